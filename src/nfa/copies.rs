//! Copies of an NFA: trimmed, or with loops at its start states.

use super::{Draft, Nfa, Transition};
use crate::budget::{Budget, Buf, Meter};
use crate::error::Result;

impl Nfa {
    /// A copy with the states for which `keep` holds, and perhaps with loops at the starts.
    pub(super) fn copy(
        &self,
        keep: impl Fn(usize) -> bool,
        loops: bool,
        meter: &Meter,
    ) -> Result<Nfa> {
        let mut draft = Draft::new(meter);
        let mut numbers = Buf::new(meter);
        let mut renumbered = Buf::filled(meter, self.state_count(), 0)?;
        for state in (0..self.state_count()).filter(|&state| keep(state)) {
            meter.tick(2)?;
            renumbered[state] = numbers.len();
            numbers.push(self.source_numbers[state])?;
            draft.marks.push(self.marks[state])?;
        }
        for t in self.transitions().filter(|t| keep(t.from.index()) && keep(t.to.index())) {
            draft.connect(renumbered[t.from.index()], t.letter, renumbered[t.to.index()])?;
        }
        let starts = self.starts.iter().map(|&start| start as usize).filter(|&start| keep(start));
        draft.starts.extend(starts.map(|start| renumbered[start] as u32))?;
        if loops {
            draft.add_self_loops(&self.alphabet)?;
        }
        Ok(Nfa {
            motifs: self.motifs.clone(),
            labelled: self.labelled,
            source_numbers: numbers.into_vec(),
            names: self.names.clone(),
            ..draft.finish(&self.alphabet, None)?
        })
    }

    /// The automaton without the states that are unreachable or have an empty language.
    ///
    /// # Errors
    /// If the work exceeds the budget.
    pub fn trim(&self, budget: &Budget) -> Result<Nfa> {
        let meter = &self.meter(budget)?;
        let accessible = self.accessible(meter)?;
        let coaccessible = self.coaccessible(meter)?;
        self.copy(|state| accessible[state] && coaccessible[state], false, meter)
    }

    /// The automaton with a loop on every letter at each start state (Section 3.2 of the paper).
    ///
    /// By the self-transition lemma, a simple NFA stays simple exactly if no start state is
    /// entered from another state. If one is, the second result is such a transition, and the
    /// loops may also add texts that do not end in a word of the language. The lemma knows nothing
    /// of states that accept only at the end; with those, ask the result's
    /// [`simplicity`](Nfa::simplicity).
    ///
    /// # Errors
    /// If the work exceeds the budget.
    pub fn with_self_loops(&self, budget: &Budget) -> Result<(Nfa, Option<Transition>)> {
        let meter = &self.meter(budget)?;
        let mut violation = None;
        for Transition { from, letter, to } in self.transitions() {
            meter.tick(4)?;
            if from != to && self.starts.binary_search(&to.0).is_ok() {
                let from = self.source_number(from.0);
                let to = self.source_number(to.0);
                violation = Some(Transition { from, letter, to });
                break;
            }
        }
        Ok((self.copy(|_| true, true, meter)?, violation))
    }
}
