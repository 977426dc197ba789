//! The occurrences of motifs, as one node of a forest: the layered DFA.
//!
//! Patterns that allow the same errors are merged while exact and then widened together, which
//! is what makes a large barcode set with mismatches cheap.

use super::classes::Classes;
use super::forest::Forest;
use super::intervals;
use super::node::Node;
use super::trie::Trie;
use super::unions::Unions;
use super::widen::{self, Tolerance};
use crate::alphabet::LetterSet;
use crate::budget::Buf;
use crate::construct::job::Job;
use crate::dfa::outputs::{Mark, NO_MARKS};
use crate::error::Result;
use crate::motif::{Anchors, Body, Branch, Label, Parsed, Strand};

/// Below this many motifs, sorting plain words is not worth its buffers.
const FEWEST_FOR_TRIE: usize = 4;

/// Which alternatives of the patterns to take. A matrix counts as floating.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Alternatives {
    All,
    /// Those without `<`.
    Floating,
    /// Those with `<`.
    AtStart,
}

impl Alternatives {
    fn include(self, anchors: Anchors, job: &Job) -> bool {
        let is_wanted = match self {
            Alternatives::All => true,
            Alternatives::Floating => !anchors.at_start,
            Alternatives::AtStart => anchors.at_start,
        };
        is_wanted && (!job.floating_only || anchors == Anchors::NONE)
    }
}

/// The job's occurrences with their marks.
pub(crate) fn forwards(
    forest: &mut Forest,
    classes: &Classes,
    job: &Job,
    wanted: Alternatives,
) -> Result<Node> {
    collect(forest, classes, job, false, |forest, member, anchors| {
        if !wanted.include(anchors, job) {
            return Ok(Node::DEAD);
        }
        let marks = forest.mark_sets.of(job.marks(member, anchors.at_end).into_iter().flatten())?;
        forest.leaf(marks)
    })
}

/// The occurrences that carry `mark`, each from its last letter to its first, in a forest without
/// labels. Any text may precede a floating occurrence, so those go on with all words.
pub(crate) fn backwards(
    forest: &mut Forest,
    classes: &Classes,
    job: &Job,
    mark: Mark,
    wanted: Alternatives,
) -> Result<Node> {
    let accept = forest.mark_sets.of([Mark::ACCEPT].into_iter())?;
    let end = match wanted {
        Alternatives::Floating => forest.everything(accept)?,
        Alternatives::AtStart | Alternatives::All => forest.leaf(accept)?,
    };
    collect(forest, classes, job, true, |_, _, anchors| {
        let has_mark = mark.is_at_end() || !anchors.at_end;
        Ok(if has_mark && wanted.include(anchors, job) { end } else { Node::DEAD })
    })
}

/// `end_of` gives the node that follows a member's alternative with these anchors.
fn collect(
    forest: &mut Forest,
    classes: &Classes,
    job: &Job,
    backwards: bool,
    end_of: impl Fn(&mut Forest, Label, Anchors) -> Result<Node>,
) -> Result<Node> {
    let meter = forest.meter();
    let is_flipped = |member: Label| (member.strand() == Strand::Reverse) != backwards;
    let (mut all, mut parsed) = (Unions::new(), Parsed::new(meter));
    let (mut postponed, mut taken) = (Buf::new(meter), Buf::new(meter));
    let mut members = job.members;
    // Each round takes the patterns that are widened like its first one.
    while !members.is_empty() {
        let mut model: Option<Tolerance> = None;
        let (mut exact, mut trie) = (Unions::new(), Trie::new(meter));
        for &member in members {
            meter.tick(4)?;
            let pattern = match job.motif(member).body() {
                Body::Pattern(pattern) => pattern,
                Body::Matrix(matrix) => {
                    let leaf = end_of(forest, member, Anchors::NONE)?;
                    if leaf == Node::DEAD {
                        continue;
                    }
                    let words = intervals::build(forest, matrix, member.strand(), backwards, leaf)?;
                    all.add(forest, words)?;
                    continue;
                }
            };
            let own = Tolerance { pattern, flipped: is_flipped(member) };
            if !model.get_or_insert(own).is_like(own) {
                postponed.push(member)?;
                continue;
            }
            parsed.load(job.alphabet, pattern, member.strand())?;
            if backwards {
                parsed.reverse();
            }
            let is_many = members.len().max(parsed.branches().len()) >= FEWEST_FOR_TRIE;
            for branch in parsed.branches() {
                let anchors = Anchors { at_start: branch.at_start, at_end: branch.at_end };
                let leaf = end_of(forest, member, anchors)?;
                if leaf == Node::DEAD {
                    continue;
                }
                if !(is_many && trie.add_if_plain(classes, branch, leaf)?) {
                    let words = chain(forest, classes, branch, leaf)?;
                    exact.add(forest, words)?;
                }
            }
        }
        if let Some(tolerance) = model {
            let (plain, others) = (trie.finish(forest)?, exact.finish(forest)?);
            let exact = forest.union(plain, others)?;
            let widened = widen::build(forest, exact, tolerance)?;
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
