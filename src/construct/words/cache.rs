//! Recent results of one operation on pairs of nodes.
//!
//! Each pair has one slot, and a newcomer evicts whatever is there. Forgetting a result costs
//! only time, so the cache can keep in proportion to the forest, however many pairs are met.

use super::node::Node;
use crate::budget::{Buf, Meter, hash_words, prefetch};
use crate::error::Result;

const FIRST_SLOTS: usize = 64;
/// Even a small forest can meet this many pairs, as it does under a wide gap.
const SLOTS_ALWAYS_ALLOWED: usize = 1 << 16;
/// With many edits there are some ten pairs for each node, of which the recent ones recur.
const SLOTS_PER_NODE: usize = 4;

/// An unused slot holds two dead nodes, which is a pair that nobody asks for.
#[derive(Clone, Copy, Default)]
struct Slot {
    operands: [Node; 2],
    result: Node,
}

pub(super) struct Cache<'m> {
    /// None, or a power of two.
    slots: Buf<'m, Slot>,
    insertions: usize,
}

fn hash(operands: [Node; 2]) -> usize {
    hash_words(operands.map(|node| node.0)) as usize
}

impl<'m> Cache<'m> {
    pub(super) fn new(meter: &'m Meter<'m>) -> Self {
        Cache { slots: Buf::new(meter), insertions: 0 }
    }

    /// Out of range while there are no slots.
    #[inline]
    fn slot_of(&self, operands: [Node; 2]) -> usize {
        hash(operands) & self.slots.len().saturating_sub(1)
    }

    #[inline]
    pub(super) fn prefetch(&self, operands: [Node; 2]) {
        prefetch(&self.slots, self.slot_of(operands));
    }

    #[inline]
    pub(super) fn get(&self, operands: [Node; 2]) -> Option<Node> {
        let slot = self.slots.get(self.slot_of(operands))?;
        (slot.operands == operands).then_some(slot.result)
    }

    /// `nodes` is the size of the forest.
    #[inline]
    pub(super) fn insert(&mut self, operands: [Node; 2], result: Node, nodes: usize) -> Result<()> {
        self.insertions += 1;
        // Evicted and repeated pairs count too, so this errs towards growing.
        let is_crowded = self.insertions * 2 > self.slots.len();
        if is_crowded && self.slots.len() < (SLOTS_PER_NODE * nodes).max(SLOTS_ALWAYS_ALLOWED) {
            self.grow()?;
        }
        let slot = self.slot_of(operands);
        self.slots[slot] = Slot { operands, result };
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let old = self.slots.len();
        let new = (2 * old).max(FIRST_SLOTS);
        self.slots.reserve_exact(new - old)?;
        self.slots.resize(new, Slot::default())?;
        // Doubling adds one bit to the slot number, so an entry stays or moves to the new half.
        // If it is simply in both, the copy that no pair leads to does no harm.
        for start in (0..old).step_by(FIRST_SLOTS) {
            self.slots.meter().tick(FIRST_SLOTS)?;
            self.slots.copy_within(start..start + FIRST_SLOTS, old + start);
        }
        Ok(())
    }
}
