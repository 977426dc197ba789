//! Making an NFA from transitions in any order.

use super::automaton::{Arc, Names, Nfa, Transition};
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

    /// Sorts the transitions and the start states, and drops their repeats.
    pub(crate) fn finish(mut self, alphabet: &Alphabet, names: Option<Names>) -> Result<Nfa> {
        let meter = self.marks.meter();
        let states = self.marks.len();
        let pairs = self
            .transitions
            .iter()
            .map(|t| (t.from.index(), Arc { letter: t.letter.0, state: t.to.0 }));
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

fn check_transition(transition: Transition, states: usize, letters: usize) -> Result<()> {
    let Transition { from, letter, to } = transition;
    let highest = from.max(to);
    if highest.index() >= states {
        return Err(Error::format(format_args!("there is no state {} among {states}", highest.0)));
    }
    if letter.index() >= letters {
        return Err(Error::format(format_args!("there is no letter {} among {letters}", letter.0)));
    }
    Ok(())
}

impl Nfa {
    /// An automaton with the states `0..state_count`.
    ///
    /// # Errors
    /// If a state or a letter is out of range, or the automaton exceeds the budget.
    pub fn new(
        alphabet: &Alphabet,
        state_count: u32,
        transitions: impl IntoIterator<Item = Transition>,
        starts: &[StateId],
        accepting: &[StateId],
        budget: &Budget,
    ) -> Result<Nfa> {
        let meter = &budget.meter(Task::Read);
        let states = state_count as usize;
        check_states("the start states", starts, states)?;
        check_states("the accepting states", accepting, states)?;
        let mut draft = Draft::new(meter);
        draft
            .marks
            .resize(states, None)
            .map_err(|error| error.within(format_args!("{states} states")))?;
        for (at, transition) in transitions.into_iter().enumerate() {
            check_transition(transition, states, alphabet.letter_count())
                .map_err(|error| error.within(format_args!("transition {at}")).at_offset(at))?;
            draft.connect(transition.from.index(), transition.letter, transition.to.index())?;
        }
        draft.starts.extend(starts.iter().map(|start| start.0))?;
        accepting.iter().for_each(|state| draft.marks[state.index()] = Some(Mark::ACCEPT));
        draft.finish(alphabet, None)
    }
}
