//! The states of one depth of the [`linear`](super) construction, numbered as they come.
//!
//! Whether a pair is new is a coin toss to the CPU, and where it is kept is far from the cache. So
//! requests come in blocks, and go through passes that prefetch for the next and do not branch on it.

use std::hint::select_unpredictable;

use crate::budget::{Buf, Meter, prefetch};
use crate::construct::pairs::{AHEAD, Pair, Request};
use crate::construct::words::forest::Forest;
use crate::construct::words::node::Node;
use crate::error::{Error, Result};

/// With more tops than this, a row for each tail would be mostly empty, and pairs are hashed.
const MOST_TOPS_IN_A_ROW: usize = 12;

/// Where a pair's search starts in a hash table of this many slots.
fn home(pair: Pair, slots: usize) -> usize {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = (u64::from(pair.top.0) << 32 | u64::from(pair.tail)).wrapping_mul(ODD);
    ((u128::from((mixed ^ mixed >> 32).wrapping_mul(ODD)) * slots as u128) >> 64) as usize
}

pub(super) struct Level<'m> {
    /// The number of its first state.
    pub(super) first: usize,
    pub(super) pairs: Buf<'m, Pair>,
    /// The layered nodes of this depth and of the one before, and each node's place among its own.
    tops: Buf<'m, Node>,
    earlier_tops: Buf<'m, Node>,
    place_of_top: Buf<'m, u8>,
    /// State numbers: either a row for each tail with a column for each top, or a hash table. A
    /// number below `first` is an empty slot, so they never need clearing.
    slots: Buf<'m, u32>,
    /// Each tail's row, counted from `first` in the same way. Neighbouring states have
    /// neighbouring tails, so this is kinder to the cache than hashing.
    row_of_tail: Buf<'m, u32>,
    rows: usize,
}

impl<'m> Level<'m> {
    /// Depth 0, which holds the start state.
    pub(super) fn new(forest: &Forest, root: Node, meter: &'m Meter<'m>) -> Result<Self> {
        let mut level = Level {
            first: 0,
            pairs: Buf::new(meter),
            tops: Buf::new(meter),
            earlier_tops: Buf::new(meter),
            place_of_top: Buf::filled(meter, forest.len(), u8::MAX)?,
            slots: Buf::new(meter),
            row_of_tail: Buf::new(meter),
            rows: 0,
        };
        level.pairs.push(Pair { top: root, tail: 0 })?;
        level.tops.push(root)?;
        Ok(level)
    }

    /// Moves on to the next depth, and puts the finished one's pairs into `finished`.
    pub(super) fn descend(&mut self, forest: &Forest, finished: &mut Buf<'m, Pair>) -> Result<()> {
        std::mem::swap(&mut self.pairs, finished);
        std::mem::swap(&mut self.tops, &mut self.earlier_tops);
        (self.first, self.rows) = (self.first + finished.len(), 0);
        self.pairs.clear();
        self.tops.clear();
        for &child in self.earlier_tops.iter().flat_map(|&top| forest.children(top)) {
            self.tops.meter().tick(1)?;
            if child != Node::DEAD && self.place_of_top[child.index()] == u8::MAX {
                self.place_of_top[child.index()] = self.tops.len().min(MOST_TOPS_IN_A_ROW) as u8;
                self.tops.push(child)?;
            }
        }
        Ok(())
    }

    /// Finds or creates each request's state, in order, and enters it in the table.
    pub(super) fn serve(&mut self, requests: &mut [Request], table: &mut [u32]) -> Result<()> {
        let mut count = self.pairs.len();
        if self.first + count + requests.len() >= u32::MAX as usize {
            return Err(Error::limit("more states than 32 bits can number; use fewer errors"));
        }
        let is_hashed = self.tops.len() > MOST_TOPS_IN_A_ROW;
        if is_hashed {
            self.locate_by_hash(requests)?
        } else {
            self.locate_in_rows(requests)?
        }
        self.pairs.resize(count + requests.len(), Pair::default())?;
        let (pairs, slots, first) = (&mut *self.pairs, &mut *self.slots, self.first);
        for &Request { pair, entry, key } in requests.iter() {
            let mut slot = key as usize;
            // With the pair put in its place beforehand, an empty slot looks like a match.
            pairs[count] = pair;
            let index = loop {
                let occupant = (slots[slot] as usize).wrapping_sub(first);
                let index = select_unpredictable(occupant < count, occupant, count);
                if !is_hashed || pairs[index] == pair {
                    break index;
                }
                slot = if slot + 1 == slots.len() { 0 } else { slot + 1 };
            };
            count += usize::from(index == count);
            (slots[slot], table[entry as usize]) = ((first + index) as u32, (first + index) as u32);
        }
        self.pairs.truncate(count);
        Ok(())
    }

    fn locate_in_rows(&mut self, requests: &mut [Request]) -> Result<()> {
        let (columns, mut highest_tail) = (self.tops.len(), 0);
        for request in requests.iter() {
            prefetch(&self.row_of_tail, request.pair.tail as usize);
            highest_tail = (request.pair.tail as usize).max(highest_tail);
        }
        self.row_of_tail.resize(self.row_of_tail.len().max(highest_tail + 1), 0)?;
        self.slots.resize(self.slots.len().max((self.rows + requests.len()) * columns), 0)?;
        let (row_of_tail, place_of_top, slots) =
            (&mut *self.row_of_tail, &*self.place_of_top, &*self.slots);
        let (first, mut rows) = (self.first, self.rows);
        for Request { pair, key, .. } in requests {
            let known = (row_of_tail[pair.tail as usize] as usize).wrapping_sub(first);
            let row = select_unpredictable(known < rows, known, rows);
            rows += usize::from(row == rows);
            row_of_tail[pair.tail as usize] = (first + row) as u32;
            let slot = row * columns + usize::from(place_of_top[pair.top.index()]);
            *key = slot as u32;
            prefetch(slots, slot);
        }
        self.rows = rows;
        Ok(())
    }

    /// Keeps the hash table at most 2/5 full.
    fn locate_by_hash(&mut self, requests: &mut [Request]) -> Result<()> {
        let most = self.pairs.len() + requests.len();
        if most * 5 > self.slots.len() * 2 {
            self.slots.clear();
            self.slots.resize(4 * most, 0)?;
            let (size, slots) = (4 * most, &mut *self.slots);
            for (index, pair) in self.pairs.iter().enumerate() {
                self.pairs.meter().tick(2)?;
                prefetch(
                    slots,
                    self.pairs.get(index + AHEAD).map_or(0, |later| home(*later, size)),
                );
                let free = (home(*pair, size)..size).chain(0..size).find(|&slot| slots[slot] == 0);
                slots[free.expect("the table is not full")] = (self.first + index) as u32;
            }
        }
        for request in requests.iter_mut() {
            request.key = home(request.pair, self.slots.len()) as u32;
            prefetch(&self.slots, request.key as usize);
        }
        for request in requests.iter() {
            prefetch(
                &self.pairs,
                (self.slots[request.key as usize] as usize).saturating_sub(self.first),
            );
        }
        Ok(())
    }
}
