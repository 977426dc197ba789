//! Whether an NFA is simple (Definition 4 of the paper), in linear time unless it has `>`.
//!
//! Two states share a word exactly if two paths with the same letters run from them to
//! acceptance. Those either end in two accepting states, or join somewhere, and then one state is
//! entered from two on the same letter. So a trim NFA is simple exactly when its reverse is
//! deterministic, and a breadth-first search of the reverse meets the shortest shared word first.

use super::Nfa;
use crate::alphabet::Letter;
use crate::budget::{Budget, Buf, ListSet, Meter};
use crate::dfa::StateId;
use crate::dfa::graph::Groups;
use crate::dfa::outputs::Mark;
use crate::error::Result;

/// For each state, the letter and the source of each transition that enters it.
type Incoming<'m> = Groups<'m, (u8, u32)>;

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
    /// a word if they report different things for it. "Now" and "at the end" count as different
    /// only if the texts that report a label now all report it at the end too, or none does.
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
        match self.masked_end_mark(&incoming, meter)? {
            Some((now, at_end)) => shared(now, at_end, Vec::new()),
            None => Ok(Simplicity::Simple),
        }
    }

    /// Two accepting states whose marks a DFA's outputs cannot keep apart.
    ///
    /// What holds now also holds at the end. So of a label's two marks, "now" alone and "now and at
    /// the end" are one output, and Theorem 1 is safe only if texts do not give both.
    fn masked_end_mark(&self, incoming: &Incoming, meter: &Meter) -> Result<Option<(u32, u32)>> {
        let mut by_mark =
            Buf::collect(meter, self.accepting().map(|(state, mark)| (mark.0, state)))?;
        by_mark.sort_unstable();
        for pair in by_mark.windows(2) {
            let ((first, now), (second, at_end)) = (pair[0], pair[1]);
            let is_one_label = Mark(first).label() == Mark(second).label();
            if is_one_label && self.is_reached_with_and_without(now, at_end, incoming, meter)? {
                return Ok(Some((now, at_end)));
            }
        }
        Ok(None)
    }

    /// Whether some text leads to `state` and `other`, and some to `state` but not `other`.
    ///
    /// The reverse is deterministic, so reading a text backwards from both takes one path of pairs.
    fn is_reached_with_and_without(
        &self,
        state: u32,
        other: u32,
        incoming: &Incoming,
        meter: &Meter,
    ) -> Result<bool> {
        const NO_STATE: u32 = StateId::NONE.0;
        let is_start = |state: u32| self.starts.binary_search(&state).is_ok();
        let (mut with, mut without) = (false, false);
        let mut pairs = ListSet::new(meter);
        pairs.intern(&[state, other])?;
        let mut next = 0;
        while next < pairs.len() && !(with && without) {
            let (state, other) = (pairs.get(next)[0], pairs.get(next)[1]);
            next += 1;
            with |= is_start(state) && is_start(other);
            without |= is_start(state) && !is_start(other);
            let others = if other == NO_STATE { &[] } else { incoming.get(other as usize) };
            for &(letter, parent) in incoming.get(state as usize) {
                meter.tick(others.len())?;
                let same_letter = others.iter().find(|arc| arc.0 == letter);
                pairs.intern(&[parent, same_letter.map_or(NO_STATE, |arc| arc.1)])?;
            }
        }
        Ok(with && without)
    }
}
