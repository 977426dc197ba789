//! The occurrences of motifs, as one node of a forest: the layered DFA.
//!
//! Patterns that allow the same errors are merged while exact and then widened together, which
//! is what makes a large barcode set with mismatches cheap.

use super::classes::Classes;
use super::forest::Forest;
use super::node::Node;
use super::trie::Trie;
use super::unions::Unions;
use super::{intervals, widen};
use crate::alphabet::LetterSet;
use crate::budget::Buf;
use crate::construct::job::Job;
use crate::dfa::outputs::{Mark, NO_MARKS};
use crate::error::Result;
use crate::motif::{Body, Branch, Label, Parsed, Pattern, Strand};

/// Below this many motifs, sorting plain words is not worth its buffers.
const FEWEST_FOR_TRIE: usize = 4;

/// Which occurrences to take, and how.
pub(crate) struct Selection<F> {
    /// The marks of a member's alternative, given whether it has `<` and `>`. With none, it is
    /// left out.
    pub(crate) marks: F,
    /// Takes each word from its last letter to its first.
    pub(crate) backwards: bool,
}

pub(crate) fn collect<F: Fn(Label, bool, bool) -> [Option<Mark>; 2]>(
    forest: &mut Forest,
    classes: &Classes,
    job: &Job,
    selection: Selection<F>,
) -> Result<Node> {
    let meter = forest.meter();
    let is_flipped = |member: Label| (member.strand() == Strand::Reverse) != selection.backwards;
    let leaf = |forest: &mut Forest, member, at_start, at_end| {
        let marks = (selection.marks)(member, at_start, at_end);
        let marks = forest.mark_sets.of(marks.into_iter().flatten())?;
        forest.leaf(marks)
    };
    let (mut all, mut parsed) = (Unions::new(), Parsed::new(meter));
    let (mut postponed, mut taken) = (Buf::new(meter), Buf::new(meter));
    let mut members = job.members;
    // Each round takes the patterns that are widened like its first one.
    while !members.is_empty() {
        let mut model: Option<(&Pattern, bool)> = None;
        let (mut exact, mut trie) = (Unions::new(), Trie::new(meter));
        for &member in members {
            meter.tick(4)?;
            let pattern = match job.motif(member).body() {
                Body::Pattern(pattern) => pattern,
                Body::Matrix(matrix) => {
                    let leaf = leaf(forest, member, false, false)?;
                    let words = intervals::build(
                        forest,
                        matrix,
                        member.strand(),
                        selection.backwards,
                        leaf,
                    )?;
                    all.add(forest, words)?;
                    continue;
                }
            };
            let own = (pattern, is_flipped(member));
            if !widen::is_alike(*model.get_or_insert(own), own) {
                postponed.push(member)?;
                continue;
            }
            parsed.load(job.alphabet, pattern, member.strand())?;
            if selection.backwards {
                parsed.reverse();
            }
            let is_many = members.len().max(parsed.branches().len()) >= FEWEST_FOR_TRIE;
            for branch in parsed.branches() {
                let leaf = leaf(forest, member, branch.at_start, branch.at_end)?;
                if !(is_many && trie.add_if_plain(classes, branch, leaf)?) {
                    let words = chain(forest, classes, branch, leaf)?;
                    exact.add(forest, words)?;
                }
            }
        }
        if let Some((pattern, flipped)) = model {
            let (plain, others) = (trie.finish(forest)?, exact.finish(forest)?);
            let exact = forest.union(plain, others)?;
            let widened = widen::build(forest, exact, pattern, flipped)?;
            all.add(forest, widened)?;
        }
        std::mem::swap(&mut taken, &mut postponed);
        postponed.clear();
        members = &taken;
    }
    all.finish(forest)
}

/// The exact words of one alternative, built from its end.
fn chain(forest: &mut Forest, classes: &Classes, branch: Branch, leaf: Node) -> Result<Node> {
    let mut words = leaf;
    for element in branch.elements.iter().rev() {
        let without = words;
        for _ in element.min..element.max {
            let with = prepend(forest, classes, element.set, words)?;
            words = forest.union(without, with)?;
        }
        for _ in 0..element.min {
            words = prepend(forest, classes, element.set, words)?;
        }
    }
    Ok(words)
}

/// A letter of `set`, then a word of `rest`.
fn prepend(forest: &mut Forest, classes: &Classes, set: LetterSet, rest: Node) -> Result<Node> {
    let letters = classes.letters();
    forest.node(NO_MARKS, |_, class| if set.contains(letters[class]) { rest } else { Node::DEAD })
}
