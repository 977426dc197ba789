//! From motifs to minimal DFAs. `docs/theory.md` has the proofs.
//!
//! The paper's route is [`simple_nfa`] and then [`subset`]. The tuned route puts the motifs'
//! [`words`] into a [`forest`], and goes on by [`linear`] if each label's words have one length
//! and by [`residual`] otherwise.

mod builder;
mod classes;
mod forest;
mod intervals;
mod linear;
mod residual;
mod simple_nfa;
mod subset;
mod trie;
mod widen;
mod words;

use std::sync::Arc;

pub use builder::{Builder, Method};

use crate::alphabet::Alphabet;
use crate::budget::{Buf, Meter};
use crate::dfa::Dfa;
use crate::dfa::outputs::{Mark, MarkSets, StateMarks};
use crate::error::Result;
use crate::motif::{Label, Motif};
use classes::Classes;
use forest::{DEAD, Forest};
use words::Selection;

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

/// A DFA over classes of letters, row by row.
struct Rows<'m> {
    table: Buf<'m, u32>,
    marks: StateMarks<'m>,
}

impl Job<'_> {
    fn motif(&self, member: Label) -> &Motif {
        &self.motifs[member.motif()]
    }

    /// Whether some member has `<`, and whether some has `>`.
    fn anchors(&self) -> (bool, bool) {
        let each = self.members.iter().map(|&member| self.motif(member).anchors(member.strand()));
        each.filter(|_| !self.floating_only).fold((false, false), |a, b| (a.0 | b.0, a.1 | b.1))
    }

    /// The greatest length, if each label's words have just one.
    fn layers(&self) -> Option<usize> {
        let mut lengths = self.members.iter().map(|&member| self.motif(member).fixed_length());
        let first = lengths.next()??;
        lengths.try_fold(first, |longest, length| {
            length
                .filter(|&length| self.labelled || length == first)
                .map(|length| length.max(longest))
        })
    }

    /// The minimal DFA, by the tuned route.
    pub(crate) fn build(&self, meter: &Meter) -> Result<Dfa> {
        let classes = Classes::of(self, meter)?;
        let mut forest = Forest::new(classes.len(), MarkSets::new(self.labelled, meter)?, meter)?;
        let mut collect = |at_start: Option<bool>| {
            let marks = |member: Label, branch_at_start: bool, branch_at_end: bool| {
                let wanted = at_start.is_none_or(|at_start| at_start == branch_at_start)
                    && !(self.floating_only && (branch_at_start || branch_at_end));
                let has_end = !self.labelled || self.motif(member).anchors(member.strand()).1;
                let now = (wanted && !branch_at_end).then(|| Mark::new(member, false));
                [now, (wanted && has_end).then(|| Mark::new(member, true))]
            };
            words::collect(&mut forest, &classes, self, Selection { marks, backwards: false })
        };
        let (at_start, floating) = match (self.anchored, self.anchors().0) {
            (true, _) => (collect(None)?, DEAD),
            (false, true) => (collect(Some(true))?, collect(Some(false))?),
            (false, false) => (DEAD, collect(None)?),
        };
        let Rows { mut table, marks } = match self.layers() {
            Some(layers) if at_start == DEAD => linear::build(&mut forest, floating, layers)?,
            _ => residual::build(&mut forest, at_start, floating)?,
        };
        let outputs = marks.finish(&forest.into_mark_sets())?;
        classes.expand(&mut table)?;
        Ok(Dfa::new(self.alphabet, self.motifs.clone(), table.into_vec(), outputs))
    }
}
