//! One automaton's motifs, strands and options.

use std::sync::Arc;

use crate::alphabet::Alphabet;
use crate::motif::{Label, Motif};

/// What to build.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) alphabet: &'a Alphabet,
    pub(crate) motifs: &'a Arc<Vec<Motif>>,
    /// The motifs and strands that take part.
    pub(crate) members: &'a [Label],
    pub(crate) anchored: bool,
    pub(crate) labelled: bool,
    /// Leaves out the alternatives with `<` or `>`, which the scanner checks by itself.
    pub(crate) floating_only: bool,
}

impl Job<'_> {
    pub(super) fn motif(&self, member: Label) -> &Motif {
        &self.motifs[member.motif()]
    }

    /// Whether some member has `<`, and whether some has `>`.
    pub(super) fn anchors(&self) -> (bool, bool) {
        let each = self.members.iter().map(|&member| self.motif(member).anchors(member.strand()));
        each.filter(|_| !self.floating_only).fold((false, false), |a, b| (a.0 | b.0, a.1 | b.1))
    }

    /// Whether each label's words have one length.
    pub(super) fn has_layers(&self) -> bool {
        let mut lengths = self.members.iter().map(|&member| self.motif(member).fixed_length());
        let first = lengths.next().flatten();
        first.is_some()
            && lengths.all(|length| length.is_some() && (self.labelled || length == first))
    }
}
