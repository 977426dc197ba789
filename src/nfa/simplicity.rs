//! Whether an NFA is simple (Definition 4 of the paper), in linear time unless it has `>`.
//!
//! Two states share a word exactly if two paths with the same letters run from them to
//! acceptance. Those either end in two accepting states, or join somewhere, and then one state is
//! entered from two on the same letter. So a trim NFA is simple exactly when its reverse is
//! deterministic, and a breadth-first search of the reverse meets the shortest shared word first.

use super::automaton::{Arc, Incoming, Nfa};
use crate::alphabet::Letter;
use crate::budget::{Budget, Buf, ListSet, Meter};
use crate::dfa::StateId;
use crate::dfa::outputs::Mark;
use crate::error::Result;
use crate::limits::MAX_LETTERS;

const NO_STATE: u32 = StateId::NONE.0;

/// The first transition on a state's shortest way to acceptance.
#[derive(Clone, Copy)]
struct Step {
    letter: Letter,
    to: u32,
}

/// Two states that both accept a word.
struct Overlap {
    states: [u32; 2],
    word: Vec<u8>,
}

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
    ///
    /// # Errors
    /// If the work exceeds the budget.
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
        let Some(Overlap { states, word }) = self.shortest_overlap(meter)? else {
            return Ok(Simplicity::Simple);
        };
        let [a, b] = states.map(|state| self.source_number(state));
        Ok(Simplicity::SharedWord(a.min(b), a.max(b), word))
    }

    /// Searches the reverse of a trim automaton, breadth-first from its accepting states.
    fn shortest_overlap(&self, meter: &Meter) -> Result<Option<Overlap>> {
        // Each new mark adds one state to the queue, so a mark's number is its state's place there.
        let mut queue = Buf::new(meter);
        let mut marks = ListSet::new(meter);
        for (state, mark) in self.accepting() {
            let place = marks.intern(&[mark.0])?;
            if let Some(&other) = queue.get(place) {
                return Ok(Some(Overlap { states: [other, state], word: Vec::new() }));
            }
            queue.push(state)?;
        }
        let incoming = self.incoming(meter)?;
        // None for accepting states, and for those that the search has not met yet.
        let mut onward: Buf<Option<Step>> = Buf::filled(meter, self.state_count(), None)?;
        /// The latest transition met on a letter. A state's incoming ones are met together, so a
        /// second on one letter finds the first here, and nothing needs clearing between states.
        #[derive(Clone, Copy)]
        struct Latest {
            parent: u32,
            child: u32,
        }
        let mut latest = [Latest { parent: NO_STATE, child: NO_STATE }; MAX_LETTERS];
        let mut next = 0;
        while let Some(&state) = queue.get(next) {
            next += 1;
            for &Arc { letter, state: parent } in incoming.get(state as usize) {
                meter.tick(4)?;
                let step = Step { letter: Letter(letter), to: state };
                let earlier = latest[usize::from(letter)];
                if earlier.child == state {
                    let steps = std::iter::successors(Some(step), |step| onward[step.to as usize]);
                    let bytes = steps.map(|step| self.alphabet.spell(step.letter));
                    let word = Buf::collect(meter, bytes)?.into_vec();
                    return Ok(Some(Overlap { states: [earlier.parent, parent], word }));
                }
                latest[usize::from(letter)] = Latest { parent, child: state };
                if onward[parent as usize].is_none() && self.marks[parent as usize].is_none() {
                    onward[parent as usize] = Some(step);
                    queue.push(parent)?;
                }
            }
        }
        let masked = self.masked_end_mark(&incoming, meter)?;
        Ok(masked.map(|states| Overlap { states, word: Vec::new() }))
    }

    /// Two accepting states whose marks a DFA's outputs cannot keep apart.
    ///
    /// What holds now also holds at the end. So of a label's two marks, "now" alone and "now and at
    /// the end" are one output, and Theorem 1 is safe only if texts do not give both.
    fn masked_end_mark(&self, incoming: &Incoming, meter: &Meter) -> Result<Option<[u32; 2]>> {
        let mut by_mark =
            Buf::collect(meter, self.accepting().map(|(state, mark)| (mark.0, state)))?;
        by_mark.sort_unstable();
        // Marks are distinct by now, so two of one label are its "now" and its "at the end".
        for pair in by_mark.windows(2) {
            let (first, now) = pair[0];
            let (second, at_end) = pair[1];
            let is_one_label = Mark(first).label() == Mark(second).label();
            if is_one_label && self.is_reached_with_and_without(now, at_end, incoming, meter)? {
                return Ok(Some([now, at_end]));
            }
        }
        Ok(None)
    }

    /// Whether some text leads to `state` and `other`, and some to `state` but not `other`.
    ///
    /// The reverse is deterministic, so reading a text backwards from both takes one path of pairs.
    /// Where the path from `other` has run out, the pair has `NO_STATE`.
    fn is_reached_with_and_without(
        &self,
        state: u32,
        other: u32,
        incoming: &Incoming,
        meter: &Meter,
    ) -> Result<bool> {
        let is_start = |state: u32| self.starts.binary_search(&state).is_ok();
        let mut with = false;
        let mut without = false;
        let mut pairs = ListSet::new(meter);
        pairs.intern(&[state, other])?;
        let mut next = 0;
        while next < pairs.len() && !(with && without) {
            let state = pairs.get(next)[0];
            let other = pairs.get(next)[1];
            next += 1;
            with |= is_start(state) && is_start(other);
            without |= is_start(state) && !is_start(other);
            let others = if other == NO_STATE { &[] } else { incoming.get(other as usize) };
            for &Arc { letter, state: parent } in incoming.get(state as usize) {
                meter.tick(others.len())?;
                let same_letter = others.iter().find(|arc| arc.letter == letter);
                pairs.intern(&[parent, same_letter.map_or(NO_STATE, |arc| arc.state)])?;
            }
        }
        Ok(with && without)
    }
}
