//! A finished NFA, and the ways to go through it.

use crate::alphabet::{Alphabet, Letter};
use crate::budget::{Budget, Buf, Lists, Meter, Task};
use crate::dfa::StateId;
use crate::dfa::graph::{Groups, reachable};
use crate::dfa::outputs::Mark;
use crate::error::Result;
use crate::memory::Shared;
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

impl Names {
    pub(super) fn lists(&self) -> &Lists {
        let (Names::Position(lists)
        | Names::Set(lists)
        | Names::Grid(lists)
        | Names::Numbered(lists)) = self;
        lists
    }
}

/// A non-deterministic automaton with any number of start states (Definition 3 of the paper).
///
/// Verdicts name states by the numbers that they first came with, also after
/// [`trim`](Nfa::trim) has renumbered them.
#[derive(Debug)]
pub struct Nfa {
    pub(super) alphabet: Alphabet,
    pub(crate) motifs: MotifList,
    pub(crate) labelled: bool,
    /// The arcs of state `q` are `arcs[first_arc[q]..first_arc[q + 1]]`, sorted and distinct.
    pub(super) first_arc: Vec<u32>,
    pub(super) arcs: Vec<(u8, u32)>,
    /// Sorted and distinct.
    pub(crate) starts: Vec<u32>,
    pub(crate) marks: Vec<Option<Mark>>,
    pub(super) source_numbers: Vec<u32>,
    /// Indexed by source number.
    pub(super) names: Option<Shared<Names>>,
}

impl Nfa {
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

    pub(super) fn transitions(&self) -> impl Iterator<Item = Transition> + Clone {
        (0..self.state_count() as u32).map(StateId).flat_map(|from| {
            self.arcs(from.index()).map(move |(letter, to)| Transition {
                from,
                letter,
                to: StateId(to),
            })
        })
    }

    pub(super) fn accepting(&self) -> impl Iterator<Item = (u32, Mark)> {
        self.marks.iter().enumerate().filter_map(|(state, mark)| Some((state as u32, (*mark)?)))
    }

    pub(super) fn source_number(&self, state: u32) -> StateId {
        StateId(self.source_numbers[state as usize])
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let names = self.names.as_deref().map_or(0, |names| names.lists().heap_size());
        size_of_val(&*self.arcs) + size_of_val(&*self.starts) + 16 * self.state_count() + names
    }

    pub(super) fn meter<'b>(&self, budget: &'b Budget) -> Result<Meter<'b>> {
        let meter = budget.meter(Task::Check);
        meter.charge(self.memory_usage()).map(|()| meter)
    }

    pub(super) fn incoming<'m>(&self, meter: &'m Meter<'m>) -> Result<Groups<'m, (u8, u32)>> {
        let pairs = self.transitions().map(|t| (t.to.index(), (t.letter.0, t.from.0)));
        Groups::new(meter, self.state_count(), pairs)
    }

    pub(super) fn accessible<'m>(&self, meter: &'m Meter<'m>) -> Result<Buf<'m, bool>> {
        let next = |state| self.arcs(state).map(|(_, to)| to);
        reachable(meter, self.state_count(), self.starts.iter().copied(), next)
    }

    pub(super) fn coaccessible<'m>(&self, meter: &'m Meter<'m>) -> Result<Buf<'m, bool>> {
        let incoming = self.incoming(meter)?;
        let next = |state| incoming.get(state).iter().map(|&(_, from)| from);
        reachable(meter, self.state_count(), self.accepting().map(|(state, _)| state), next)
    }
}
