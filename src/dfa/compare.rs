//! Equivalence of two DFAs, by Hopcroft and Karp's merging of states.
//!
//! Pairs are taken breadth-first, and a pair is skipped if earlier ones already imply it. A word
//! that tells a skipped pair apart also tells apart one of those, which is no deeper, so the
//! first difference found is a shortest one.

use super::{Dfa, StateId};
use crate::alphabet::Letter;
use crate::budget::{Budget, Buf, Task};
use crate::error::{Error, Result};

/// The states that one word leads to in the two automata.
#[derive(Clone, Copy)]
struct Pair {
    states: [StateId; 2],
    /// The index of the pair that `letter` leads here from. The first pair has neither.
    previous: u32,
    letter: Letter,
}

/// The root of a class in a union-find forest. Halving the path on the way keeps the trees flat.
fn representative(parents: &mut [u32], mut member: usize) -> usize {
    while parents[member] as usize != member {
        parents[member] = parents[parents[member] as usize];
        member = parents[member] as usize;
    }
    member
}

impl Dfa {
    /// A shortest text that exactly one of the two accepts; none if they are equivalent.
    ///
    /// A text is accepted if it leads to a state that [accepts at the end](Dfa::is_accepting_at_end).
    /// If both automata are labelled, their labels must agree too.
    ///
    /// # Errors
    /// If the alphabets differ, or the work exceeds the budget.
    pub fn difference(&self, other: &Dfa, budget: &Budget) -> Result<Option<Vec<u8>>> {
        self.alphabet.expect_same(&other.alphabet, "the automaton to compare")?;
        let meter = &budget.meter(Task::Check);
        meter.charge(self.memory_usage() + other.memory_usage())?;
        // In the forest, the states of `other` come after these.
        let offset = self.state_count();
        let total = u32::try_from(offset + other.state_count()).map_err(|_| {
            Error::limit("together the automata have more states than 32 bits can number")
        })?;
        let agree = |[a, b]: [StateId; 2]| match self.is_labelled() && other.is_labelled() {
            true => self.label_lists(a) == other.label_lists(b),
            false => self.is_accepting_at_end(a) == other.is_accepting_at_end(b),
        };
        let mut parents = Buf::collect(meter, 0..total)?;
        // The start states are the first to be merged.
        parents[offset] = 0;
        let mut pairs = Buf::new(meter);
        pairs.push(Pair { states: [StateId::START; 2], previous: 0, letter: Letter(0) })?;
        let mut next = 0;
        while let Some(&Pair { states: [a, b], .. }) = pairs.get(next) {
            if !agree([a, b]) {
                return self.word_to(&pairs, next).map(Some);
            }
            meter.set_states(next);
            for letter in self.alphabet.columns() {
                meter.tick(8)?;
                let states = [self.step(a, letter), other.step(b, letter)];
                let first = representative(&mut parents, states[0].index());
                let second = representative(&mut parents, offset + states[1].index());
                if first != second {
                    parents[first.max(second)] = first.min(second) as u32;
                    pairs.push(Pair { states, previous: next as u32, letter })?;
                }
            }
            next += 1;
        }
        Ok(None)
    }

    /// The word that leads from the first of `pairs` to the one at `index`.
    fn word_to(&self, pairs: &Buf<Pair>, mut index: usize) -> Result<Vec<u8>> {
        let mut word = Buf::new(pairs.meter());
        while index > 0 {
            word.push(self.alphabet.spell(pairs[index].letter))?;
            index = pairs[index].previous as usize;
        }
        word.reverse();
        Ok(word.into_vec())
    }
}
