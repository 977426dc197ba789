//! Whether a DFA is minimal, by Hopcroft's partition refinement in O(m log m) per letter.
//!
//! This is for checking automata. No construction calls it, and it yields no automaton.

use super::graph::{Groups, reachable};
use super::{Dfa, StateId};
use crate::budget::{Budget, Buf, Meter, Task};
use crate::error::Result;

/// The verdict on a DFA's size.
///
/// States have the numbers that the table or text gave them. A dead state that was added to
/// complete it is [`StateId::NONE`].
///
/// ```
/// # use motifdfa::*;
/// // Two states that swap on the one letter, and both accept.
/// let alphabet = Alphabet::from_letters("a")?;
/// let budget = Budget::default();
/// let both = [StateId(0), StateId(1)];
/// let dfa = Dfa::from_table(&alphabet, &[1, 0], StateId::START, &both, &budget)?;
/// let verdict = dfa.minimality(&budget)?;
/// assert_eq!(verdict.minimal_states, 1);
/// assert_eq!(verdict.equivalent, Some((StateId(0), StateId(1))));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Minimality {
    /// The states of the smallest complete DFA with the same outputs.
    pub minimal_states: usize,
    /// Two states that no text tells apart, if there are any.
    pub equivalent: Option<(StateId, StateId)>,
    /// A state that no text reaches, if there is one.
    pub unreachable: Option<StateId>,
}

impl Minimality {
    /// Whether no complete DFA with the same outputs has fewer states (Lemma 2 of the paper).
    pub fn is_minimal(&self) -> bool {
        self.equivalent.is_none() && self.unreachable.is_none()
    }
}

/// A range of `Partition::states`, with the marked ones in front.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    /// Where the unmarked ones start.
    unmarked: u32,
    end: u32,
}

impl Block {
    /// With no state marked.
    fn new(start: u32, end: u32) -> Block {
        Block { start, unmarked: start, end }
    }

    fn len(self) -> u32 {
        self.end - self.start
    }
}

/// A state's block, and its index in `Partition::states`.
#[derive(Clone, Copy, Default)]
struct Place {
    block: u32,
    index: u32,
}

/// The states, in blocks of those that have not been told apart yet.
struct Partition<'m> {
    states: Buf<'m, u32>,
    places: Buf<'m, Place>,
    blocks: Buf<'m, Block>,
    /// The blocks that have a marked state.
    touched: Buf<'m, u32>,
}

impl<'m> Partition<'m> {
    fn by_output(dfa: &Dfa, meter: &'m Meter<'m>) -> Result<Self> {
        let classes = dfa.states().map(|state| dfa.outputs.class(state) + 1).max().unwrap_or(0);
        let pairs =
            (0..dfa.state_count() as u32).map(|state| (dfa.outputs.class(StateId(state)), state));
        let groups = Groups::new(meter, classes, pairs)?;
        let mut states = Buf::with_capacity(meter, dfa.state_count())?;
        let mut places = Buf::filled(meter, dfa.state_count(), Place::default())?;
        let mut blocks = Buf::new(meter);
        for members in
            (0..classes).map(|class| groups.get(class)).filter(|members| !members.is_empty())
        {
            let start = states.len() as u32;
            for &state in members {
                meter.tick(1)?;
                places[state as usize] =
                    Place { block: blocks.len() as u32, index: states.len() as u32 };
                states.push(state)?;
            }
            blocks.push(Block::new(start, states.len() as u32))?;
        }
        Ok(Partition { states, places, blocks, touched: Buf::new(meter) })
    }

    fn members(&self, block: usize) -> &[u32] {
        &self.states[self.blocks[block].start as usize..self.blocks[block].end as usize]
    }

    /// Marks a state that is not yet marked.
    fn mark(&mut self, state: u32) -> Result<()> {
        let Place { block: id, index } = self.places[state as usize];
        let block = &mut self.blocks[id as usize];
        if block.unmarked == block.start {
            self.touched.push(id)?;
        }
        let displaced = self.states[block.unmarked as usize];
        self.states.swap(index as usize, block.unmarked as usize);
        self.places[displaced as usize].index = index;
        self.places[state as usize].index = block.unmarked;
        block.unmarked += 1;
        Ok(())
    }

    /// Parts marked from unmarked states. The smaller part becomes the new block.
    fn split(&mut self) -> Result<()> {
        while let Some(id) = self.touched.pop() {
            let Block { start, unmarked, end } = self.blocks[id as usize];
            let mut smaller = Block::new(start, unmarked);
            let mut larger = Block::new(unmarked, end);
            if smaller.len() > larger.len() {
                std::mem::swap(&mut smaller, &mut larger);
            }
            self.blocks[id as usize] = larger;
            // If all were marked, the block stays whole.
            if smaller.len() > 0 {
                let new_id = self.blocks.len() as u32;
                for index in smaller.start..smaller.end {
                    self.places.meter().tick(1)?;
                    let state = self.states[index as usize];
                    self.places[state as usize].block = new_id;
                }
                self.blocks.push(smaller)?;
            }
        }
        Ok(())
    }
}

impl Dfa {
    /// Tests whether the automaton is minimal.
    ///
    /// # Errors
    /// If the work exceeds the budget.
    pub fn minimality(&self, budget: &Budget) -> Result<Minimality> {
        let meter = &budget.meter(Task::Check);
        meter.charge(self.memory_usage())?;
        let partition = self.equivalence_classes(meter)?;
        let targets = |state| self.row(state).iter().copied();
        let is_reached =
            reachable(meter, self.state_count(), [StateId::START.0].into_iter(), targets)?;
        let named =
            |state: u32| StateId(self.source_numbers.get(state as usize).copied().unwrap_or(state));
        let unreachable =
            is_reached.iter().position(|reached| !reached).map(|state| named(state as u32));
        let mut verdict = Minimality { minimal_states: 0, equivalent: None, unreachable };
        for members in (0..partition.blocks.len()).map(|block| partition.members(block)) {
            meter.tick(4)?;
            // The minimal DFA has a state for each class that some text reaches.
            verdict.minimal_states +=
                usize::from(members.iter().any(|&state| is_reached[state as usize]));
            if let (None, &[a, b, ..]) = (verdict.equivalent, members) {
                verdict.equivalent = Some((named(a).min(named(b)), named(a).max(named(b))));
            }
        }
        Ok(verdict)
    }

    /// The states, in blocks of those that no text tells apart.
    fn equivalence_classes<'m>(&self, meter: &'m Meter<'m>) -> Result<Partition<'m>> {
        let letters = self.alphabet.letter_count();
        // The sources of the transitions, grouped by target and letter.
        let key = |target: u32, letter: usize| target as usize * letters + letter;
        let entries = self.table.iter().enumerate();
        let arcs = entries.map(|(at, &to)| (key(to, at % letters), (at / letters) as u32));
        let sources = Groups::new(meter, self.table.len(), arcs)?;
        let mut partition = Partition::by_output(self, meter)?;
        // Each block is a splitter once. What it loses later is a smaller half, with its own turn.
        let mut waiting = Buf::collect(meter, 0..partition.blocks.len())?;
        let mut splitter = Buf::new(meter);
        while let Some(block) = waiting.pop() {
            // A copy, since marking reorders the block and splitting may shrink it.
            splitter.clear();
            splitter.extend(partition.members(block).iter().copied())?;
            let known = partition.blocks.len();
            for letter in 0..letters {
                for &target in splitter.iter() {
                    meter.tick(1)?;
                    // A state has one target on this letter, so none is marked twice.
                    for &source in sources.get(key(target, letter)) {
                        meter.tick(2)?;
                        partition.mark(source)?;
                    }
                }
                partition.split()?;
            }
            waiting.extend(known..partition.blocks.len())?;
            meter.set_states(partition.blocks.len());
        }
        Ok(partition)
    }
}
