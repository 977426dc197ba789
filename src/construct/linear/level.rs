//! The states of one depth, numbered as they come.
//!
//! Whether a pair is new is a coin toss to the CPU, and where it is kept is far from the cache. So
//! a block's requests are first all located, which prefetches, and then all served, without a
//! branch on whether they are new.
//!
//! Nothing is cleared between depths. Each number in the tables here is offset by the depth's
//! first state, so what an earlier depth left is below that, and reads as empty.

use std::hint::select_unpredictable;

use super::tops::Request;
use crate::budget::{AHEAD, Buf, Meter, hash_words, prefetch};
use crate::error::{Error, Result};

/// With more tops than this, a row for each tail would be mostly empty, and pairs are hashed.
const MOST_TOPS_IN_A_ROW: usize = 12;
/// Beyond this, mapping and fetching the direct layout's empty slots costs more than the second
/// look-up that it saves.
const MOST_DIRECT_SLOTS: usize = 1 << 20;
/// A hash table grows once more than this many fifths of it could fill, to so many slots for each pair.
const MOST_FIFTHS_FULL: usize = 2;
const SLOTS_PER_PAIR: usize = 4;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Pair {
    /// The top's place among the nodes of its depth.
    pub(super) top: u32,
    pub(super) tail: u32,
}

impl Pair {
    /// Where its search starts in a hash table of this many slots. The hash, as a fraction of 2^32,
    /// is scaled to the table, which may thus have any size.
    fn home(self, slots: usize) -> usize {
        ((u128::from(hash_words([self.top, self.tail])) * slots as u128) >> 32) as usize
    }
}

/// What `stored` means in a depth that starts at `first` and has `count` things so far: the place
/// of one of them, or else `count`, which a new one would get. A number below `first` wraps round
/// to a huge one.
#[inline(always)]
fn place_or_next(stored: u32, first: u32, count: u32) -> u32 {
    let place = stored.wrapping_sub(first);
    select_unpredictable(place < count, place, count)
}

/// How a depth's `slots` are laid out. Each slot holds a state, or is empty.
#[derive(Clone, Copy)]
enum Layout {
    /// A row for each earlier state as a tail, with a column for each top.
    Direct,
    /// The same, but only the tails that are met get a row.
    Rows,
    /// A hash table with linear probing, at most 2/5 full.
    Hashed,
}

pub(super) struct Level<'m> {
    /// The number of its first state. Only the start state's depth, which has no requests, has 0.
    first: u32,
    /// The first `count` are its states, and the others are room to write.
    pairs: Buf<'m, Pair>,
    count: u32,
    top_count: usize,
    layout: Layout,
    slots: Buf<'m, u32>,
    /// Each tail's row in [`Layout::Rows`]. Neighbouring states have neighbouring tails, so this
    /// is kinder to the cache than hashing.
    row_of_tail: Buf<'m, u32>,
    row_count: u32,
    /// The slot of each request of the block at hand, or where its search starts.
    located: Buf<'m, usize>,
}

impl<'m> Level<'m> {
    /// Depth 0, which holds the start state: the root, with itself as its tail.
    pub(super) fn new(meter: &'m Meter<'m>) -> Result<Self> {
        Ok(Level {
            first: 0,
            pairs: Buf::filled(meter, 1, Pair { top: 0, tail: 0 })?,
            count: 1,
            top_count: 1,
            layout: Layout::Direct,
            slots: Buf::new(meter),
            row_of_tail: Buf::new(meter),
            row_count: 0,
            located: Buf::new(meter),
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The states of this depth and all before it.
    pub(super) fn states_so_far(&self) -> usize {
        self.first as usize + self.count as usize
    }

    /// Moves on to a depth of `top_count` nodes, and returns this one's pairs, in `spare`.
    pub(super) fn descend<'s>(
        &mut self,
        top_count: usize,
        spare: &'s mut Buf<'m, Pair>,
    ) -> &'s [Pair] {
        std::mem::swap(&mut self.pairs, spare);
        let finished = &spare[..self.count as usize];
        self.first += self.count;
        self.count = 0;
        self.row_count = 0;
        self.top_count = top_count;
        self.layout = if top_count > MOST_TOPS_IN_A_ROW {
            Layout::Hashed
        } else if self.first as usize * top_count > MOST_DIRECT_SLOTS {
            Layout::Rows
        } else {
            Layout::Direct
        };
        finished
    }

    /// Finds or creates each request's state, in order, and enters it in the block's `entries`.
    pub(super) fn serve(&mut self, requests: &[Request], entries: &mut [u32]) -> Result<()> {
        if self.states_so_far() + requests.len() >= u32::MAX as usize {
            return Err(Error::limit("more states than 32 bits can number; use fewer errors"));
        }
        self.pairs.grow_to(self.count as usize + requests.len(), Pair::default())?;
        match self.layout {
            Layout::Direct => {
                self.slots.grow_to(self.first as usize * self.top_count, 0)?;
                self.enter(Layout::Direct, requests, entries);
            }
            Layout::Rows => {
                self.locate_in_rows(requests, entries)?;
                self.enter(Layout::Rows, requests, entries);
            }
            Layout::Hashed => {
                self.locate_by_hash(requests, entries)?;
                self.enter(Layout::Hashed, requests, entries);
            }
        }
        Ok(())
    }

    /// Gives a row to each tail that has none, and fills `located` with the requests' slots.
    fn locate_in_rows(&mut self, requests: &[Request], entries: &[u32]) -> Result<()> {
        let (first, columns) = (self.first, self.top_count);
        // Tails are of earlier depths, and the deepest states are seldom among them.
        let mut highest_tail = 0;
        for request in requests {
            let tail = entries[request.entry()];
            prefetch(&self.row_of_tail, tail as usize);
            highest_tail = highest_tail.max(tail);
        }
        self.located.grow_to(requests.len(), 0)?;
        self.row_of_tail.grow_to(highest_tail as usize + 1, 0)?;
        self.slots.grow_to((self.row_count as usize + requests.len()) * columns, 0)?;
        let (row_of_tail, slots) = (&mut *self.row_of_tail, &*self.slots);
        let mut row_count = self.row_count;
        for (request, slot) in requests.iter().zip(self.located.iter_mut()) {
            let stored = &mut row_of_tail[entries[request.entry()] as usize];
            let row = place_or_next(*stored, first, row_count);
            row_count += u32::from(row == row_count);
            // There are no more rows than states, so the next depth will read this as empty.
            *stored = first + row;
            *slot = row as usize * columns + request.top() as usize;
            prefetch(slots, *slot);
        }
        self.row_count = row_count;
        Ok(())
    }

    /// Makes room for all the requests to be new, and fills `located` with where their searches start.
    fn locate_by_hash(&mut self, requests: &[Request], entries: &[u32]) -> Result<()> {
        let most = self.count as usize + requests.len();
        if most * 5 > self.slots.len() * MOST_FIFTHS_FULL {
            self.rehash(SLOTS_PER_PAIR * most)?;
        }
        self.located.grow_to(requests.len(), 0)?;
        let located = &mut self.located[..requests.len()];
        for (request, slot) in requests.iter().zip(located.iter_mut()) {
            let pair = Pair { top: request.top(), tail: entries[request.entry()] };
            *slot = pair.home(self.slots.len());
            prefetch(&self.slots, *slot);
        }
        // By now the slots have arrived, and say which pairs the searches will compare first.
        for &slot in located.iter() {
            prefetch(&self.pairs, self.slots[slot].saturating_sub(self.first) as usize);
        }
        Ok(())
    }

    /// Enters this depth's states in a table of zeros, which are empty since `first` is above 0.
    fn rehash(&mut self, size: usize) -> Result<()> {
        self.slots.clear();
        self.slots.resize(size, 0)?;
        let slots = &mut *self.slots;
        for (place, pair) in self.pairs[..self.count as usize].iter().enumerate() {
            self.pairs.meter().tick(2)?;
            if let Some(later) = self.pairs.get(place + AHEAD) {
                prefetch(slots, later.home(size));
            }
            let free = (pair.home(size)..size).chain(0..size).find(|&slot| slots[slot] == 0);
            slots[free.expect("the table is not full")] = self.first + place as u32;
        }
        Ok(())
    }

    /// Serves requests that have been located. It is inlined so that each layout gets a loop of its own.
    #[inline(always)]
    fn enter(&mut self, layout: Layout, requests: &[Request], entries: &mut [u32]) {
        let (first, columns) = (self.first, self.top_count);
        let mut count = self.count;
        let (pairs, slots, located) = (&mut *self.pairs, &mut *self.slots, &*self.located);
        for (index, request) in requests.iter().enumerate() {
            let entry = &mut entries[request.entry()];
            let pair = Pair { top: request.top(), tail: *entry };
            let mut slot = match layout {
                Layout::Direct => pair.tail as usize * columns + pair.top as usize,
                Layout::Rows | Layout::Hashed => located[index],
            };
            // The pair goes where a new state's would, and stays if it is new. Thus an empty slot
            // also ends a search, as if it held this pair.
            pairs[count as usize] = pair;
            let mut place = place_or_next(slots[slot], first, count);
            while matches!(layout, Layout::Hashed) && pairs[place as usize] != pair {
                slot = if slot + 1 == slots.len() { 0 } else { slot + 1 };
                place = place_or_next(slots[slot], first, count);
            }
            count += u32::from(place == count);
            slots[slot] = first + place;
            *entry = first + place;
        }
        self.count = count;
    }
}
