//! The occurrences of motifs, as one node of a forest: the layered DFA.
//!
//! Patterns that allow the same errors are merged while exact and then widened together, which
//! is what makes a large barcode set with mismatches cheap.

use super::classes::Classes;
use super::exact::Exact;
use super::forest::Forest;
use super::intervals;
use super::node::Node;
use super::unions::Unions;
use super::widen::{self, Tolerance};
use crate::budget::Buf;
use crate::construct::job::Job;
use crate::dfa::outputs::Mark;
use crate::error::Result;
use crate::motif::{Anchors, Body, Label, Strand};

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
        // Every occurrence holds at the end, and one with `>` only there.
        let has_mark = mark.is_at_end() || !anchors.at_end;
        Ok(if has_mark && wanted.include(anchors, job) { end } else { Node::DEAD })
    })
}

/// `end_of` gives the node that follows a member's alternative with these anchors, or the dead
/// node to leave it out.
fn collect(
    forest: &mut Forest,
    classes: &Classes,
    job: &Job,
    backwards: bool,
    end_of: impl Fn(&mut Forest, Label, Anchors) -> Result<Node>,
) -> Result<Node> {
    let meter = forest.meter();
    let mut all = Unions::new();
    // The members that are left for the next round, and those that the last one left for this.
    let mut postponed = Buf::new(meter);
    let mut taken = Buf::new(meter);
    let mut members = job.members;
    // Each round takes the patterns that are widened like its first one.
    while !members.is_empty() {
        let mut model = None;
        let mut exact = Exact::new(classes, job.alphabet, backwards, members.len(), meter);
        for &member in members {
            meter.tick(4)?;
            let end_of = |forest: &mut Forest, anchors| end_of(forest, member, anchors);
            match job.motif(member).body() {
                Body::Matrix(matrix) => {
                    let end = end_of(forest, Anchors::NONE)?;
                    let words = intervals::build(forest, matrix, member.strand(), backwards, end)?;
                    all.add(forest, words)?;
                }
                Body::Pattern(pattern) => {
                    let flipped = (member.strand() == Strand::Reverse) != backwards;
                    let own = Tolerance { pattern, flipped };
                    let first = *model.get_or_insert(own);
                    if first.is_like(own) {
                        exact.add(forest, pattern, member.strand(), end_of)?;
                    } else {
                        postponed.push(member)?;
                    }
                }
            }
        }
        if let Some(tolerance) = model {
            let exact = exact.finish(forest)?;
            let widened = widen::build(forest, exact, tolerance)?;
            all.add(forest, widened)?;
        }
        std::mem::swap(&mut taken, &mut postponed);
        postponed.clear();
        members = &taken;
    }
    all.finish(forest)
}
