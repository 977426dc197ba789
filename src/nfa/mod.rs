//! Non-deterministic automata: the paper's simple ones, and any that a user brings.

mod epsilon;
mod formats;
pub(crate) mod hamming;
pub(crate) mod set;
mod simplicity;
pub(crate) mod string;

pub use simplicity::Simplicity;

use crate::alphabet::{Alphabet, Letter};
use crate::budget::{Budget, Buf, Lists, Meter, Task};
use crate::dfa::graph::{Groups, reachable};
use crate::dfa::outputs::Mark;
use crate::dfa::table::check_states;
use crate::dfa::{StateId, att};
use crate::error::{Error, Result};
use crate::memory::{Shared, try_share};
use crate::motif::MotifList;

/// One transition of an [`Nfa`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Transition {
    /// The state that it leaves.
    pub from: StateId,
    /// The letter that it reads.
    pub letter: Letter,
    /// The state that it enters.
    pub to: StateId,
}

/// What a construction calls its states: for each a list that starts with its level.
#[derive(Debug)]
pub(crate) enum Names {
    /// `[k]`: `k` letters are read.
    Position(Lists),
    /// `[k, h, ...]`: the paper's (H, k).
    Set(Lists),
    /// `[k, e]`: the paper's (e, k).
    Grid(Lists),
    /// `[level, number]`, where the paper has no name.
    Numbered(Lists),
}

/// A non-deterministic automaton with any number of start states (Definition 3 of the paper).
///
/// Verdicts name states by the numbers that they first came with, also after
/// [`trim`](Nfa::trim) has renumbered them.
#[derive(Debug)]
pub struct Nfa {
    alphabet: Alphabet,
    pub(crate) motifs: MotifList,
    pub(crate) labelled: bool,
    /// The arcs of state `q` are `arcs[first_arc[q]..first_arc[q + 1]]`, sorted and distinct.
    first_arc: Vec<u32>,
    arcs: Vec<(u8, u32)>,
    /// Sorted and distinct.
    pub(crate) starts: Vec<u32>,
    pub(crate) marks: Vec<Option<Mark>>,
    source_numbers: Vec<u32>,
    /// Indexed by source number.
    names: Option<Shared<Names>>,
}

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

    /// Loads any acceptor from OpenFst's text, plain or gzipped. Epsilon arcs are resolved, and
    /// states that had no other purpose go.
    pub fn from_att(alphabet: &Alphabet, data: &[u8], budget: &Budget) -> Result<Nfa> {
        let meter = &budget.meter(Task::Read);
        epsilon::resolve(alphabet, &att::read(alphabet, data, meter)?, meter)
    }

    /// The alphabet.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.marks.len()
    }

    pub(crate) fn arcs(
        &self,
        state: usize,
    ) -> impl ExactSizeIterator<Item = (Letter, u32)> + Clone {
        let own = &self.arcs[self.first_arc[state] as usize..self.first_arc[state + 1] as usize];
        own.iter().map(|&(letter, to)| (Letter(letter), to))
    }

    fn transitions(&self) -> impl Iterator<Item = Transition> + Clone {
        (0..self.state_count() as u32).map(StateId).flat_map(|from| {
            self.arcs(from.index()).map(move |(letter, to)| Transition {
                from,
                letter,
                to: StateId(to),
            })
        })
    }

    fn accepting(&self) -> impl Iterator<Item = (u32, Mark)> {
        self.marks.iter().enumerate().filter_map(|(state, mark)| Some((state as u32, (*mark)?)))
    }

    fn source_number(&self, state: u32) -> StateId {
        StateId(self.source_numbers[state as usize])
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let names = self.names.as_deref().map_or(0, |names| names.lists().heap_size());
        size_of_val(&*self.arcs) + size_of_val(&*self.starts) + 16 * self.state_count() + names
    }

    fn meter<'b>(&self, budget: &'b Budget) -> Result<Meter<'b>> {
        let meter = budget.meter(Task::Check);
        meter.charge(self.memory_usage()).map(|()| meter)
    }

    fn incoming<'m>(&self, meter: &'m Meter<'m>) -> Result<Groups<'m, (u8, u32)>> {
        let pairs = self.transitions().map(|t| (t.to.index(), (t.letter.0, t.from.0)));
        Groups::new(meter, self.state_count(), pairs)
    }

    fn accessible<'m>(&self, meter: &'m Meter<'m>) -> Result<Buf<'m, bool>> {
        let next = |state| self.arcs(state).map(|(_, to)| to);
        reachable(meter, self.state_count(), self.starts.iter().copied(), next)
    }

    fn coaccessible<'m>(&self, meter: &'m Meter<'m>) -> Result<Buf<'m, bool>> {
        let incoming = self.incoming(meter)?;
        let next = |state| incoming.get(state).iter().map(|&(_, from)| from);
        reachable(meter, self.state_count(), self.accepting().map(|(state, _)| state), next)
    }

    /// A copy with the states for which `keep` holds, and perhaps with loops at the starts.
    fn copy(&self, keep: impl Fn(usize) -> bool, loops: bool, meter: &Meter) -> Result<Nfa> {
        let (mut draft, mut numbers) = (Draft::new(meter), Buf::new(meter));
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
    pub fn trim(&self, budget: &Budget) -> Result<Nfa> {
        let meter = &self.meter(budget)?;
        let (accessible, coaccessible) = (self.accessible(meter)?, self.coaccessible(meter)?);
        self.copy(|state| accessible[state] && coaccessible[state], false, meter)
    }

    /// The automaton with a loop on every letter at each start state (Section 3.2 of the paper).
    ///
    /// By the self-transition lemma, a simple NFA stays simple exactly if no start state is
    /// entered from another state. If one is, the second result is such a transition, and the
    /// loops may also add texts that do not end in a word of the language. The lemma knows nothing
    /// of states that accept only at the end; with those, ask the result's
    /// [`simplicity`](Nfa::simplicity).
    pub fn with_self_loops(&self, budget: &Budget) -> Result<(Nfa, Option<Transition>)> {
        let meter = &self.meter(budget)?;
        let mut violation = None;
        for Transition { from, letter, to } in self.transitions() {
            meter.tick(4)?;
            if from != to && self.starts.binary_search(&to.0).is_ok() {
                let (from, to) = (self.source_number(from.0), self.source_number(to.0));
                violation = Some(Transition { from, letter, to });
                break;
            }
        }
        Ok((self.copy(|_| true, true, meter)?, violation))
    }
}

impl Names {
    fn lists(&self) -> &Lists {
        let (Names::Position(lists)
        | Names::Set(lists)
        | Names::Grid(lists)
        | Names::Numbered(lists)) = self;
        lists
    }
}
