//! The part of a scanner's stream that is in memory.
//!
//! ```text
//! index:   0           searched          filled                capacity
//!          | history   | not yet searched | free               | slack |
//! ```
//!
//! It holds one record, along which it slides, or several short ones. The history is never shorter
//! than asked for. At a record's start it holds stale codes, which at worst make false candidates.

use std::ops::Range;

use super::codes::{Encoder, Pack};
use super::kernel::{Kernel, SLACK};
use super::record::{Extent, Record};
use crate::error::Result;
use crate::memory::{try_filled, try_with_capacity};

/// The most letters that engines take at a time, unless one asks for more. Their buffers then stay
/// in the cache. With a power of two, all of an automaton's lanes would write to the same cache set.
pub(super) const USUAL_STRETCH: usize = 7680;
pub(super) const LONGEST_STRETCH: usize = 1 << 21;
/// A usual stretch has room for records as short as barcodes, and a longer one for reads.
const FEWEST_RECORDS: usize = USUAL_STRETCH / 8;
const LETTERS_PER_RECORD: usize = 32;
/// A symbol holds up to this many letters before its own.
const PACKED_BEFORE: usize = 2;
pub(super) const CACHE_LINE: usize = 64;

/// What a window must hold around the letters being searched.
#[derive(Clone, Copy)]
pub(super) struct Needs {
    pub(super) history: usize,
    /// Letters that must have come before those in front of them are searched.
    pub(super) lookahead: usize,
    pub(super) symbols: bool,
    /// The most letters in a stretch, and the fewest unless a record has ended.
    pub(super) stretch: usize,
    pub(super) fewest: usize,
}

impl Needs {
    /// The index of the first letter after a clearing, and of the first unsearched one after a slide.
    fn floor(self) -> usize {
        (self.history + PACKED_BEFORE).next_multiple_of(CACHE_LINE)
    }

    /// A slide frees at least as many letters as it moves.
    fn capacity(self) -> usize {
        2 * (self.floor() + self.lookahead) + self.stretch
    }

    pub(super) fn memory_usage(self) -> usize {
        self.capacity() * (1 + usize::from(self.symbols))
    }
}

pub(super) struct Window {
    needs: Needs,
    codes: Vec<u8>,
    /// Empty unless they are needed. They are made up to `packed`.
    symbols: Vec<u8>,
    packed: usize,
    /// The stream's position of index 0.
    origin: u64,
    searched: usize,
    filled: usize,
    records: Vec<Record>,
}

impl Window {
    pub(super) fn new(needs: Needs) -> Result<Window> {
        let floor = needs.floor();
        let length = needs.capacity() + SLACK;
        Ok(Window {
            needs,
            codes: try_filled(length, 0)?,
            symbols: try_filled(if needs.symbols { length } else { 0 }, 0)?,
            packed: floor,
            origin: 0,
            searched: floor,
            filled: floor,
            records: try_with_capacity(FEWEST_RECORDS.max(needs.stretch / LETTERS_PER_RECORD))?,
        })
    }

    /// Drops all records. The stream goes on where it was.
    #[inline]
    pub(super) fn clear(&mut self) {
        let floor = self.needs.floor();
        self.origin += (self.filled - floor) as u64;
        self.packed = floor;
        self.searched = floor;
        self.filled = floor;
        self.records.clear();
    }

    /// Whether a further record of `length` letters would be in the same stretch.
    #[inline]
    pub(super) fn has_room_for(&self, length: usize) -> bool {
        self.records.len() < self.records.capacity()
            && self.filled - self.searched + length <= self.needs.stretch
    }

    #[inline]
    pub(super) fn open(&mut self, index: usize, extent: &Extent) {
        debug_assert!(self.records.len() < self.records.capacity() && !self.is_open());
        self.records.push(Record::open(index, self.position(self.filled), extent));
    }

    #[inline]
    pub(super) fn close(&mut self) {
        let end = self.position(self.filled);
        self.records.last_mut().expect("a record is open").end = end;
    }

    /// Whether the last record may get more letters.
    #[inline]
    pub(super) fn is_open(&self) -> bool {
        self.records.last().is_some_and(Record::is_open)
    }

    /// Adds to the open record as much of `text` as one stretch takes, and returns how much that is.
    #[inline(always)]
    pub(super) fn load(&mut self, encoder: &Encoder, text: &[u8]) -> usize {
        let waiting = self.filled - self.searched;
        let count = text.len().min(self.needs.stretch + self.needs.lookahead - waiting);
        if self.filled + count + SLACK > self.codes.len() {
            self.slide();
        }
        encoder.encode(&text[..count], &mut self.codes[self.filled..]);
        self.filled += count;
        count
    }

    /// Drops the searched letters, all but the history.
    fn slide(&mut self) {
        let dropped = self.searched - self.needs.floor();
        self.codes.copy_within(dropped..self.filled, 0);
        if self.needs.symbols {
            self.symbols.copy_within(dropped..self.packed, 0);
            self.packed -= dropped;
        }
        self.origin += dropped as u64;
        self.searched -= dropped;
        self.filled -= dropped;
    }

    /// The letters that can be searched now.
    #[inline]
    pub(super) fn unsearched(&self) -> Range<usize> {
        if !self.is_open() {
            return self.searched..self.filled;
        }
        let ready = (self.filled - self.searched).saturating_sub(self.needs.lookahead);
        self.searched..self.searched + if ready < self.needs.fewest { 0 } else { ready }
    }

    /// No hit starts before this index.
    #[inline]
    pub(super) fn earliest(&self) -> usize {
        self.records.first().map_or(0, |record| record.begin.saturating_sub(self.origin) as usize)
    }

    /// Makes the symbols up to `end`, if any are needed.
    #[inline]
    pub(super) fn pack(&mut self, kernel: Kernel, end: usize) {
        if self.needs.symbols && self.packed < end {
            let range = self.packed..end;
            kernel.run(Pack { codes: &self.codes, symbols: &mut self.symbols, range });
            self.packed = end;
        }
    }

    pub(super) fn set_searched(&mut self, end: usize) {
        self.searched = end;
    }

    /// Every one is valid, even in the slack.
    #[inline]
    pub(super) fn codes(&self) -> &[u8] {
        &self.codes
    }

    /// The codes themselves, if none are packed.
    #[inline]
    pub(super) fn symbols(&self) -> &[u8] {
        if self.needs.symbols { &self.symbols } else { &self.codes }
    }

    #[inline]
    pub(super) fn records(&self) -> &[Record] {
        &self.records
    }

    /// An index as a position of the stream.
    #[inline]
    pub(super) fn position(&self, index: usize) -> u64 {
        self.origin + index as u64
    }

    #[inline]
    pub(super) fn index(&self, position: u64) -> usize {
        (position - self.origin) as usize
    }
}
