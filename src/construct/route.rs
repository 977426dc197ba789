//! Choosing a route from motifs to their DFA.

use super::job::Job;
use super::linear::{self, tiny};
use super::rows::Rows;
use super::words::classes::Classes;
use super::words::collect::{Selection, collect};
use super::words::forest::Forest;
use super::words::node::Node;
use super::{bitsets, residual, simple_nfa};
use crate::budget::Meter;
use crate::dfa::Dfa;
use crate::dfa::outputs::Mark;
use crate::error::Result;
use crate::motif::Label;
use crate::nfa::Nfa;

impl Job<'_> {
    /// The general simple NFA, if it is small enough for [`bitsets`].
    fn small_nfa(&self, meter: &Meter) -> Result<Option<Nfa>> {
        let letters: usize =
            self.members.iter().map(|&member| self.motif(member).max_length()).sum();
        if letters > bitsets::MOST_NFA_STATES {
            return Ok(None);
        }
        let nfa = meter.attempt(4 << 20, 4 << 20, |trial| simple_nfa::build(self, trial))?;
        let nfa = nfa.filter(|nfa| (1..=bitsets::MOST_NFA_STATES).contains(&nfa.state_count()));
        meter.charge(nfa.as_ref().map_or(0, Nfa::memory_usage))?;
        Ok(nfa)
    }

    /// The members' occurrences: those with `<`, those without, or all.
    fn words(
        &self,
        forest: &mut Forest,
        classes: &Classes,
        at_start: Option<bool>,
    ) -> Result<Node> {
        let marks = |member: Label, branch_at_start: bool, branch_at_end: bool| {
            let wanted = at_start.is_none_or(|at_start| at_start == branch_at_start)
                && !(self.floating_only && (branch_at_start || branch_at_end));
            let has_end = !self.labelled || self.motif(member).anchors(member.strand()).1;
            let now = (wanted && !branch_at_end).then(|| Mark::new(member, false));
            [now, (wanted && has_end).then(|| Mark::new(member, true))]
        };
        collect(forest, classes, self, Selection { marks, backwards: false })
    }

    /// The minimal DFA, by the fastest route that applies.
    pub(crate) fn build(&self, meter: &Meter) -> Result<Dfa> {
        let classes = Classes::of(self, meter)?;
        let mut forest = Forest::new(classes.len(), self.labelled, meter)?;
        let mut words = |at_start| self.words(&mut forest, &classes, at_start);
        let Rows { mut table, marks } = if self.anchored {
            let all = words(None)?;
            residual::build(&mut forest, all, Node::DEAD)?
        } else if self.anchors().0 {
            let (at_start, floating) = (words(Some(true))?, words(Some(false))?);
            residual::build(&mut forest, at_start, floating)?
        } else if self.has_layers() {
            let all = words(None)?;
            tiny::build(&forest, all)?.map_or_else(|| linear::build(&mut forest, all), Ok)?
        } else if let Some(nfa) = self.small_nfa(meter)? {
            bitsets::build(&nfa, &classes, &mut forest.mark_sets, meter)?
        } else {
            let all = words(None)?;
            residual::build(&mut forest, Node::DEAD, all)?
        };
        let outputs = marks.finish(&forest.into_mark_sets())?;
        classes.expand(&mut table)?;
        Ok(Dfa::new(self.alphabet, self.motifs.clone(), table.into_vec(), outputs))
    }
}
