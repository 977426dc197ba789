//! One automaton's motifs, strands and options.

use crate::alphabet::Alphabet;
use crate::dfa::outputs::Mark;
use crate::motif::{Anchors, Label, Motif, MotifList};

/// What to build.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) alphabet: &'a Alphabet,
    pub(crate) motifs: &'a MotifList,
    /// The motifs and strands that take part. There is at least one.
    pub(crate) members: &'a [Label],
    pub(crate) anchored: bool,
    pub(crate) labelled: bool,
    /// Leaves out the alternatives with `<` or `>`, which the scanner checks by itself.
    pub(crate) floating_only: bool,
    /// The bits that hashes of sets and languages keep: all, except in the tests that make them
    /// collide to show that no result rests on one.
    pub(crate) hash_mask: u64,
}

impl<'a> Job<'a> {
    pub(super) fn motif(&self, member: Label) -> &'a Motif {
        &self.motifs[member.motif()]
    }

    /// The anchors that any member has.
    pub(super) fn anchors(&self) -> Anchors {
        let mut all = Anchors::NONE;
        if self.floating_only {
            return all;
        }
        for &member in self.members {
            let own = self.motif(member).anchors(member.strand());
            all.at_start |= own.at_start;
            all.at_end |= own.at_end;
        }
        all
    }

    /// No occurrence has more letters than this.
    pub(crate) fn longest(&self) -> usize {
        self.members.iter().map(|&member| self.motif(member).max_length()).fold(0, usize::max)
    }

    /// Whether each label's words have one length. A plain job has one label for all its members.
    pub(super) fn has_layers(&self) -> bool {
        let mut lengths = self.members.iter().map(|&member| self.motif(member).fixed_length());
        let first = lengths.next().flatten();
        first.is_some()
            && lengths.all(|length| length.is_some() && (self.labelled || length == first))
    }

    /// Each label with the part of the job that reports it. In a plain job, that is all of it.
    pub(super) fn by_label(&self) -> impl Iterator<Item = (Label, Job<'a>)> {
        let parts = self.members.chunks(if self.labelled { 1 } else { self.members.len() });
        parts.map(|members| {
            let label = if self.labelled { members[0] } else { Mark::ACCEPT.label() };
            (label, Job { members, ..*self })
        })
    }

    /// The marks of a member's occurrence, given whether its alternative has `>`.
    ///
    /// What holds now also holds at the end. A label says so only if it has `>` somewhere, which
    /// keeps its sets of marks small.
    pub(super) fn marks(&self, member: Label, only_at_end: bool) -> [Option<Mark>; 2] {
        let has_end_mark = !self.labelled || self.motif(member).anchors(member.strand()).at_end;
        let now = (!only_at_end).then(|| Mark::new(member, false));
        [now, has_end_mark.then(|| Mark::new(member, true))]
    }
}
