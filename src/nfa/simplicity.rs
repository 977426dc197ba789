//! Whether an NFA is simple (Definition 4 of the paper), in linear time.
//!
//! Two states share a word exactly if two paths with the same letters run from them to
//! acceptance. Those either end in two accepting states, or join somewhere, and then one state is
//! entered from two on the same letter. So a trim NFA is simple exactly when its reverse is
//! deterministic, and a breadth-first search of the reverse meets the shortest shared word first.

use super::Nfa;
use crate::alphabet::Letter;
use crate::budget::{Budget, Buf, ListSet, Meter};
use crate::dfa::StateId;
use crate::error::Result;

/// Whether an [`Nfa`] is simple, and if not, why.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simplicity {
    /// All states are accessible, and their languages are non-empty and pairwise disjoint.
    Simple,
    /// No text leads to this state.
    Unreachable(StateId),
    /// This state accepts no word.
    EmptyLanguage(StateId),
    /// These two states both accept this word, and no two share a shorter one.
    SharedWord(StateId, StateId, Vec<u8>),
}

impl Nfa {
    /// Tests whether the automaton is simple. In one built with labels or `>`, states may share
    /// a word if they report different things for it.
    pub fn simplicity(&self, budget: &Budget) -> Result<Simplicity> {
        self.judge(&self.meter(budget)?)
    }

    pub(crate) fn judge(&self, meter: &Meter) -> Result<Simplicity> {
        let first_false = |flags: Buf<bool>| {
            flags.iter().position(|flag| !flag).map(|s| self.source_number(s as u32))
        };
        if let Some(state) = first_false(self.accessible(meter)?) {
            return Ok(Simplicity::Unreachable(state));
        }
        if let Some(state) = first_false(self.coaccessible(meter)?) {
            return Ok(Simplicity::EmptyLanguage(state));
        }
        let shared = |a: u32, b: u32, word| {
            let (a, b) = (self.source_number(a), self.source_number(b));
            Ok(Simplicity::SharedWord(a.min(b), a.max(b), word))
        };

        let (mut queue, mut marks) = (Buf::new(meter), ListSet::new(meter));
        for (state, mark) in self.accepting() {
            match queue.get(marks.intern(&[mark.0])?) {
                Some(&other) => return shared(other, state, Vec::new()),
                None => queue.push(state)?,
            }
        }
        let incoming = self.incoming(meter)?;
        // Each state's first step along its shortest word.
        let mut onward: Buf<Option<(Letter, u32)>> = Buf::filled(meter, self.state_count(), None)?;
        // For each letter, the last state whose parents were listed, and its parent there.
        let mut parents = [(u32::MAX, 0); 256];
        let mut next = 0;
        while let Some(&state) = queue.get(next) {
            next += 1;
            for &(letter, parent) in incoming.get(state as usize) {
                meter.tick(4)?;
                let (child, other) =
                    std::mem::replace(&mut parents[usize::from(letter)], (state, parent));
                if child == state {
                    let steps = std::iter::successors(Some((Letter(letter), state)), |step| {
                        onward[step.1 as usize]
                    });
                    let word = Buf::collect(meter, steps.map(|step| self.alphabet.spell(step.0)))?;
                    return shared(other, parent, word.into_vec());
                }
                if onward[parent as usize].is_none() && self.marks[parent as usize].is_none() {
                    onward[parent as usize] = Some((Letter(letter), state));
                    queue.push(parent)?;
                }
            }
        }
        Ok(Simplicity::Simple)
    }
}
