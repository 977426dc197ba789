//! Pieces of DNA in a table that is indexed by the text's last letters.
//!
//! With very many pieces, or with two edits each, nearly every word of a piece's length leads the
//! automaton to a state of its own. The word itself is then the better index: there is nothing to
//! build but the entries, and no look-up waits for the one before.

use std::ops::Range;

use super::cut::MOST_ALLOWANCE;
use crate::budget::{Buf, Meter, prefetch};
use crate::error::{Error, Result};
use crate::scan::codes::PACKED_BITS;
use crate::scan::engine::interface::Cost;
use crate::scan::engine::walk::Outputs;
use crate::scan::engine::words::look_up_ns;
use crate::scan::probe::Columns;

/// The letters that a key may have.
pub(super) const KEY_LETTERS: [usize; 4] = [9, 10, 11, 12];
pub(super) const BASES: u8 = 4;
/// Finding and writing an entry, and a bucket's place.
const ENTRY_NS: f64 = 50.0;
const BUCKET_NS: f64 = 3.0;
/// The letters whose look-ups overlap in time, and how many of those are under way at once.
const BLOCK: usize = 1024;
const FETCHED_AHEAD: usize = 32;

/// A piece as a bit-parallel NFA that reads it from its last position to its first.
#[derive(Clone, Copy)]
pub(super) struct Backwards {
    /// By base, the positions that it matches; and those that are not protected.
    matches: [u64; BASES as usize],
    fallible: u64,
    positions: usize,
    allowance: usize,
    has_edits: bool,
}

/// By errors: bit i is set if the letters so far match the last i positions within that many.
type Rows = [u64; MOST_ALLOWANCE as usize + 1];

impl Backwards {
    pub(super) fn new(columns: Columns, allowance: u32, has_edits: bool) -> Backwards {
        let (mut matches, mut fallible) = ([0; _], 0);
        for (bit, column) in columns.iter().rev().enumerate() {
            (0..BASES).for_each(|base| {
                matches[usize::from(base)] |= u64::from(column.packed_cost(base) == 0) << bit
            });
            fallible |= u64::from(!column.is_protected()) << bit;
        }
        Backwards {
            matches,
            fallible,
            positions: columns.len(),
            allowance: allowance as usize,
            has_edits,
        }
    }

    fn start(&self) -> Rows {
        let mut rows = [1; _];
        for errors in (1..=self.allowance).filter(|_| self.has_edits) {
            rows[errors] |= (rows[errors - 1] & self.fallible) << 1;
        }
        rows
    }

    /// It allows insertions even between protected positions, which only adds keys.
    #[inline(always)]
    fn step(&self, old: &Rows, base: usize) -> Rows {
        let edits = if self.has_edits { u64::MAX } else { 0 };
        let mut new = old.map(|row| (row & self.matches[base]) << 1);
        // All the rows, since a loop of known length is faster than one that is shorter.
        for errors in 1..new.len() {
            let substituted_or_deleted =
                (old[errors - 1] | new[errors - 1] & edits) & self.fallible;
            new[errors] |= substituted_or_deleted << 1 | old[errors - 1] & edits;
        }
        new
    }

    /// Lists those of `keys` in which an occurrence may end. They share their latest letters, which
    /// have led to `rows`. It recurses no deeper than a key has letters.
    fn list_keys(&self, rows: &Rows, keys: Range<u32>, out: &mut Buf<Range<u32>>) -> Result<()> {
        // The latest letter is in a key's highest bits, so each letter picks a quarter of the range.
        let quarter = (keys.end - keys.start) / u32::from(BASES);
        for base in 0..u32::from(BASES) {
            let (next, first) = (self.step(rows, base as usize), keys.start + base * quarter);
            match next[self.allowance] {
                0 => {}
                // The key has no more letters, or the piece is complete whatever they are.
                row if quarter == 1 || row >> self.positions & 1 == 1 => {
                    out.push(first..first + quarter)?
                }
                _ => self.list_keys(&next, first..first + quarter, out)?,
            }
        }
        Ok(())
    }
}

/// A bucket that is not empty, and the place in its block of the letter that leads to it.
#[derive(Clone, Copy, Default)]
struct Visit {
    letter: u32,
    start: u32,
    end: u32,
}

/// A key is the text's last letters, the latest in the highest bits.
pub(super) struct Grams {
    pub(super) letters: usize,
    /// Where each key's pieces start, and where those of the last end.
    starts: Vec<u32>,
    pieces: Vec<u32>,
}

impl Grams {
    /// For keys of `letters` letters that have `load` pieces each, on average.
    pub(super) fn cost(letters: usize, load: f64) -> Cost {
        let buckets = f64::from(BASES).powi(letters as i32);
        let bytes = size_of::<u32>() as f64 * buckets * (1.0 + load);
        let per_letter = 1.0 + look_up_ns(bytes) * (1.0 + load.min(1.0));
        // While it is built, each entry may also have a range of keys.
        let bytes = bytes + size_of::<Range<u32>>() as f64 * buckets * load;
        Cost { prepare: buckets * (BUCKET_NS + ENTRY_NS * load), per_letter, bytes }
    }

    pub(super) fn new(pieces: &[Backwards], letters: usize, meter: &Meter) -> Result<Grams> {
        let buckets = 1 << (PACKED_BITS * letters);
        // The ranges of keys of all pieces in a row, and where those of each piece end.
        let mut keys = Buf::new(meter);
        let mut ends = Buf::new(meter);
        for piece in pieces {
            let before = keys.len();
            piece.list_keys(&piece.start(), 0..buckets, &mut keys)?;
            meter.tick(16 * (keys.len() - before))?;
            ends.push(keys.len())?;
        }
        let total: usize = keys.iter().map(|keys| keys.len()).sum();
        u32::try_from(total)
            .map_err(|_| Error::limit("the table has more entries than 32 bits can number"))?;
        let mut starts = Buf::filled_for_random_access(meter, buckets as usize + 1, 0u32)?;
        for keys in keys.iter() {
            meter.tick(2 * keys.len())?;
            starts[keys.start as usize..keys.end as usize].iter_mut().for_each(|count| *count += 1);
        }
        // Each start begins as its bucket's end, and comes down as the bucket fills.
        let mut end = 0;
        for start in starts.iter_mut() {
            end += *start;
            *start = end;
        }
        let mut entries = Buf::filled_for_random_access(meter, total + Outputs::AT_ONCE, 0)?;
        let mut piece = 0;
        for (place, keys) in keys.iter().enumerate() {
            meter.tick(4 * keys.len())?;
            while ends[piece] <= place {
                piece += 1;
            }
            for start in &mut starts[keys.start as usize..keys.end as usize] {
                *start -= 1;
                entries[*start as usize] = piece as u32;
            }
        }
        Ok(Grams { letters, starts: starts.into_vec(), pieces: entries.into_vec() })
    }

    pub(super) fn entry_count(&self) -> usize {
        self.pieces.len() - Outputs::AT_ONCE
    }

    /// Calls `report` with each end in `range` at which pieces may occur, if they start in it, for as
    /// long as that returns true. Returns whether it got to the end.
    #[inline(always)]
    pub(super) fn run(
        &self,
        codes: &[u8],
        range: Range<usize>,
        mut report: impl FnMut(usize, Outputs) -> bool,
    ) -> bool {
        let mut key = 0;
        let latest = PACKED_BITS * (self.letters - 1);
        let mut keys = [0u32; BLOCK + FETCHED_AHEAD];
        let mut visits = [Visit::default(); BLOCK];
        for (first_end, codes) in (range.start + 1..).step_by(BLOCK).zip(codes[range].chunks(BLOCK))
        {
            for (slot, code) in keys.iter_mut().zip(codes) {
                // An unknown byte passes for letter 0, as the packed costs expect.
                key = key >> PACKED_BITS | u32::from(code % BASES) << latest;
                *slot = key;
            }
            // No branch here waits for a load, so the loads overlap.
            let mut count = 0;
            for letter in 0..codes.len() {
                prefetch(&self.starts, keys[letter + FETCHED_AHEAD] as usize);
                let bucket = keys[letter] as usize;
                let (end, start) = (self.starts[bucket + 1], self.starts[bucket]);
                // It is always written, but the next one overwrites it if the bucket is empty.
                visits[count % BLOCK] = Visit { letter: letter as u32, start, end };
                count += usize::from(start != end);
            }
            for (index, &Visit { letter, start, end }) in visits[..count].iter().enumerate() {
                // Each visit fetches two lines. One past `count` is stale, which does no harm.
                let later = visits[(index + FETCHED_AHEAD / 2) % BLOCK];
                prefetch(&self.pieces, later.start as usize);
                prefetch(&self.pieces, later.end as usize);
                let pieces = Outputs {
                    onwards: &self.pieces[start as usize..],
                    count: (end - start) as usize,
                };
                if !report(first_end + letter as usize, pieces) {
                    return false;
                }
            }
        }
        true
    }
}
