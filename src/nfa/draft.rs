//! Making an NFA from transitions in any order.

use super::{Names, Nfa, Transition};
use crate::alphabet::{Alphabet, Letter};
use crate::budget::{Budget, Buf, Meter, Task};
use crate::dfa::StateId;
use crate::dfa::graph::Groups;
use crate::dfa::outputs::Mark;
use crate::dfa::table::check_states;
use crate::error::{Error, Result};
use crate::memory::try_share;
use crate::motif::MotifList;

/// An [`Nfa`] under construction.
pub(crate) struct Draft<'m> {
    pub(crate) transitions: Buf<'m, Transition>,
    pub(crate) starts: Buf<'m, u32>,
    /// One entry for each state.
    pub(crate) marks: Buf<'m, Option<Mark>>,
}

impl<'m> Draft<'m> {
    pub(crate) fn new(meter: &'m Meter<'m>) -> Self {
        Draft { transitions: Buf::new(meter), starts: Buf::new(meter), marks: Buf::new(meter) }
    }

    /// Adds a transition. The paper would say that `Parent(to, letter) = from`.
    pub(crate) fn connect(&mut self, from: usize, letter: Letter, to: usize) -> Result<()> {
        self.marks.meter().tick(2)?;
        self.transitions.push(Transition {
            from: StateId(from as u32),
            letter,
            to: StateId(to as u32),
        })
    }

    /// Equation (1) of the paper.
    pub(crate) fn add_self_loops(&mut self, alphabet: &Alphabet) -> Result<()> {
        for index in 0..self.starts.len() {
            let start = self.starts[index] as usize;
            alphabet.columns().try_for_each(|letter| self.connect(start, letter, start))?;
        }
        Ok(())
    }

    pub(crate) fn finish(mut self, alphabet: &Alphabet, names: Option<Names>) -> Result<Nfa> {
        let (meter, states) = (self.marks.meter(), self.marks.len());
        let pairs = self.transitions.iter().map(|t| (t.from.index(), (t.letter.0, t.to.0)));
        let mut by_source = Groups::new(meter, states, pairs)?;
        let mut first_arc = Buf::with_capacity(meter, states + 1)?;
        let mut arcs = Buf::with_capacity(meter, self.transitions.len())?;
        first_arc.push(0)?;
        for state in 0..states {
            meter.tick(2)?;
            let own = by_source.get_mut(state);
            own.sort_unstable();
            arcs.extend(own.chunk_by(|a, b| a == b).map(|equal| equal[0]))?;
            first_arc.push(arcs.len() as u32)?;
        }
        self.starts.sort_unstable();
        self.starts.dedup();
        Ok(Nfa {
            alphabet: alphabet.clone(),
            motifs: MotifList::default(),
            labelled: false,
            first_arc: first_arc.into_vec(),
            arcs: arcs.into_vec(),
            starts: self.starts.into_vec(),
            marks: self.marks.into_vec(),
            source_numbers: Buf::collect(meter, 0..states as u32)?.into_vec(),
            names: names.map(try_share).transpose()?,
        })
    }
}

impl Nfa {
    /// An automaton with the states `0..state_count`.
    pub fn new(
        alphabet: &Alphabet,
        state_count: u32,
        transitions: impl IntoIterator<Item = Transition>,
        starts: &[StateId],
        accepting: &[StateId],
        budget: &Budget,
    ) -> Result<Nfa> {
        let (meter, states) = (&budget.meter(Task::Read), state_count as usize);
        check_states("the start states", starts, states)?;
        check_states("the accepting states", accepting, states)?;
        let mut draft = Draft::new(meter);
        draft
            .marks
            .resize(states, None)
            .map_err(|error| error.within(format_args!("{states} states")))?;
        for (at, Transition { from, letter, to }) in transitions.into_iter().enumerate() {
            let cause = if from.max(to).index() >= states {
                Error::format(format_args!("there is no state {} among {states}", from.max(to).0))
            } else if letter.index() >= alphabet.letter_count() {
                let letters = alphabet.letter_count();
                Error::format(format_args!("there is no letter {} among {letters}", letter.0))
            } else {
                draft.connect(from.index(), letter, to.index())?;
                continue;
            };
            return Err(cause.within(format_args!("transition {at}")).at_offset(at));
        }
        draft.starts.extend(starts.iter().map(|start| start.0))?;
        accepting.iter().for_each(|state| draft.marks[state.index()] = Some(Mark::ACCEPT));
        draft.finish(alphabet, None)
    }
}
