//! The words that patterns match without errors.

use super::classes::Classes;
use super::forest::Forest;
use super::node::Node;
use super::trie::Trie;
use super::unions::Unions;
use crate::alphabet::{Alphabet, Letter, LetterSet};
use crate::budget::{Buf, Meter};
use crate::dfa::outputs::NO_MARKS;
use crate::error::Result;
use crate::motif::{Anchors, Bracket, Branch, Element, Parsed, Pattern, Step, Strand};

/// Below this many, sorting plain words is not worth its buffers.
const FEWEST_FOR_TRIE: usize = 4;

/// A union of patterns in the making. Plain words go through a trie, and the others one by one.
pub(super) struct Exact<'a, 'm> {
    classes: &'a Classes,
    alphabet: &'a Alphabet,
    /// Whether each word goes from its last letter to its first.
    backwards: bool,
    has_many_patterns: bool,
    parsed: Parsed<'m>,
    plain: Trie<'m>,
    others: Unions,
}

impl<'a, 'm> Exact<'a, 'm> {
    pub(super) fn new(
        classes: &'a Classes,
        alphabet: &'a Alphabet,
        backwards: bool,
        pattern_count: usize,
        meter: &'m Meter<'m>,
    ) -> Self {
        Exact {
            classes,
            alphabet,
            backwards,
            has_many_patterns: pattern_count >= FEWEST_FOR_TRIE,
            parsed: Parsed::new(meter),
            plain: Trie::new(classes.len(), meter),
            others: Unions::new(),
        }
    }

    /// `end_of` gives the node that follows an alternative with these anchors, or the dead node to
    /// leave it out.
    pub(super) fn add(
        &mut self,
        forest: &mut Forest,
        pattern: Pattern,
        strand: Strand,
        end_of: impl Fn(&mut Forest, Anchors) -> Result<Node>,
    ) -> Result<()> {
        if self.has_many_patterns && pattern.shape.is_plain {
            return self.add_unparsed(pattern.text(), strand, end_of(forest, Anchors::NONE)?);
        }
        self.parsed.load(self.alphabet, pattern, strand)?;
        if self.backwards {
            self.parsed.reverse();
        }
        let is_many = self.has_many_patterns || self.parsed.branches().len() >= FEWEST_FOR_TRIE;
        for branch in self.parsed.branches() {
            let end = end_of(forest, Anchors { at_start: branch.at_start, at_end: branch.at_end })?;
            let is_plain = |step: &Step| {
                step.element().is_some_and(|own| own.min == own.max && own.set.len() == 1)
            };
            if end == Node::DEAD {
                continue;
            } else if is_many && branch.steps.iter().all(is_plain) {
                let letters = branch.positions().filter_map(|set| set.only());
                self.plain.add(letters.map(|letter| self.classes.class_of(letter)), end)?;
            } else {
                let words = chain(forest, self.classes, branch, end)?;
                self.others.add(forest, words)?;
            }
        }
        Ok(())
    }

    /// Adds a pattern that is nothing but letters.
    fn add_unparsed(&mut self, text: &[u8], strand: Strand, end: Node) -> Result<()> {
        if end == Node::DEAD {
            return Ok(());
        }
        let (byte_map, is_reverse) = (self.alphabet.byte_map(), strand == Strand::Reverse);
        let classes = text.iter().map(|&byte| {
            let letter = Letter(byte_map[usize::from(byte)]);
            self.classes.class_of(if is_reverse { letter.complement() } else { letter })
        });
        // The reverse strand turns the word round, and reading backwards turns it again.
        match is_reverse == self.backwards {
            true => self.plain.add(classes, end),
            false => self.plain.add(classes.rev(), end),
        }
    }

    pub(super) fn finish(self, forest: &mut Forest) -> Result<Node> {
        let plain = self.plain.finish(forest)?;
        let others = self.others.finish(forest)?;
        forest.union(plain, others)
    }
}

/// A group whose end has been passed.
struct Group {
    /// The words that follow it.
    rest: Node,
    /// Its choices so far, each with those words after it.
    choices: Unions,
}

/// The words of one alternative, built from its end. All the choices of a group lead into the one
/// node of what follows it, so groups cost their own size and not their number of words.
fn chain(forest: &mut Forest, classes: &Classes, branch: Branch, end: Node) -> Result<Node> {
    let mut words = end;
    let mut groups = Buf::new(forest.meter());
    for &step in branch.steps.iter().rev() {
        match step {
            Step::Element(element) => words = repeat(forest, classes, element, words)?,
            Step::Bracket(Bracket::Close) => {
                groups.push(Group { rest: words, choices: Unions::new() })?;
            }
            Step::Bracket(Bracket::Or) => {
                let group = groups.last_mut().expect("brackets match");
                group.choices.add(forest, words)?;
                words = group.rest;
            }
            Step::Bracket(Bracket::Open) => {
                let others = groups.pop().expect("brackets match").choices.finish(forest)?;
                words = forest.union(words, others)?;
            }
        }
    }
    Ok(words)
}

/// The letters of `element`, then a word of `rest`.
fn repeat(forest: &mut Forest, classes: &Classes, element: Element, rest: Node) -> Result<Node> {
    let mut words = rest;
    // The optional letters: up to n + 1 of them are none, or one and then up to n.
    for _ in element.min..element.max {
        let with = prepend(forest, classes, element.set, words)?;
        words = forest.union(rest, with)?;
    }
    for _ in 0..element.min {
        words = prepend(forest, classes, element.set, words)?;
    }
    Ok(words)
}

/// A letter of `set`, then a word of `rest`.
fn prepend(forest: &mut Forest, classes: &Classes, set: LetterSet, rest: Node) -> Result<Node> {
    let letters = classes.letters();
    forest.node(NO_MARKS, |_, class| if set.contains(letters[class]) { rest } else { Node::DEAD })
}
