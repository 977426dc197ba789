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

/// A transition as one of its states sees it. Arcs are ordered by their letters first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arc {
    pub(super) letter: u8,
    /// The state at the other end.
    pub(super) state: u32,
}

/// For each state, the transitions that enter it.
pub(super) type Incoming<'m> = Groups<'m, Arc>;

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
///
/// ```
/// # use motifdfa::*;
/// // The word "ab", and a state that nothing leads to.
/// let alphabet = Alphabet::from_letters("ab")?;
/// let budget = Budget::default();
/// let transitions = [
///     Transition { from: StateId(0), letter: Letter(0), to: StateId(1) },
///     Transition { from: StateId(1), letter: Letter(1), to: StateId(2) },
/// ];
/// let nfa = Nfa::new(&alphabet, 4, transitions, &[StateId(0)], &[StateId(2)], &budget)?;
/// assert_eq!(nfa.simplicity(&budget)?, Simplicity::Unreachable(StateId(3)));
/// assert_eq!(nfa.trim(&budget)?.simplicity(&budget)?, Simplicity::Simple);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct Nfa {
    pub(super) alphabet: Alphabet,
    pub(crate) motifs: MotifList,
    pub(crate) labelled: bool,
    /// The arcs of state `q` are `arcs[first_arc[q]..first_arc[q + 1]]`, sorted and distinct.
    pub(super) first_arc: Vec<u32>,
    pub(super) arcs: Vec<Arc>,
    /// Sorted and distinct.
    pub(crate) starts: Vec<u32>,
    /// What each state reports, if it accepts.
    pub(crate) marks: Vec<Option<Mark>>,
    /// The number that each state first came with.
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
        own.iter().map(|arc| (Letter(arc.letter), arc.state))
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
        // An entry in each of `first_arc`, `marks` and `source_numbers`.
        let per_state = size_of::<u32>() + size_of::<Option<Mark>>() + size_of::<u32>();
        size_of_val(&*self.arcs)
            + size_of_val(&*self.starts)
            + per_state * self.state_count()
            + names
    }

    /// A meter that has been charged for this automaton.
    pub(super) fn meter<'b>(&self, budget: &'b Budget) -> Result<Meter<'b>> {
        let meter = budget.meter(Task::Check);
        meter.charge(self.memory_usage())?;
        Ok(meter)
    }

    pub(super) fn incoming<'m>(&self, meter: &'m Meter<'m>) -> Result<Incoming<'m>> {
        let pairs =
            self.transitions().map(|t| (t.to.index(), Arc { letter: t.letter.0, state: t.from.0 }));
        Groups::new(meter, self.state_count(), pairs)
    }

    /// For each state, whether some text leads to it.
    pub(super) fn accessible<'m>(&self, meter: &'m Meter<'m>) -> Result<Buf<'m, bool>> {
        let next = |state| self.arcs(state).map(|(_, to)| to);
        reachable(meter, self.state_count(), self.starts.iter().copied(), next)
    }

    /// For each state, whether it accepts some word.
    pub(super) fn coaccessible<'m>(&self, meter: &'m Meter<'m>) -> Result<Buf<'m, bool>> {
        let incoming = self.incoming(meter)?;
        let next = |state| incoming.get(state).iter().map(|arc| arc.state);
        reachable(meter, self.state_count(), self.accepting().map(|(state, _)| state), next)
    }
}
