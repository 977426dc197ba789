//! The words of one shape, by one of their pieces.
//!
//! A word is entered under every key within the piece's allowance of its own. An entry is 16 packed
//! letters, so one XOR with the text compares it, a vector of entries at a time:
//!
//! ```text
//! | 3 letters, of which one differs from 0 for each mismatch in the key | 13 letters beside the key |
//! ```

use super::layout::{CHECKED_LETTERS, Key, MOST_ALLOWANCE};
use super::shape::EVERY_LETTER;
use crate::budget::{Buf, Meter, prefetch, sort_by_key};
use crate::error::Result;
use crate::scan::codes::PACKED_BITS;
use crate::scan::engine::candidates::Candidates;
use crate::scan::kernel::{Bits, SLACK, Vectors, low_bits};
use crate::scan::probe::ProbeId;

/// The letters whose look-ups overlap in time.
pub(super) const BLOCK: usize = 1024;
/// About as many loads as can be under way at once.
const FETCHED_AHEAD: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Word {
    pub(super) letters: u64,
    pub(super) probe: ProbeId,
}

pub(super) struct Table {
    key: Key,
    limit: u32,
    /// The letters of an entry that count.
    compared: u32,
    /// Where each bucket starts, and where the last ends.
    starts: Vec<u32>,
    /// With slack for a last vector.
    entries: Vec<u32>,
    probes: Vec<ProbeId>,
}

/// The letters of an entry that stand for so many mismatches.
fn spent(mismatches: u32) -> u32 {
    let marks = EVERY_LETTER as u32 & ((1 << (PACKED_BITS as u32 * mismatches)) - 1);
    marks << (PACKED_BITS * CHECKED_LETTERS)
}

/// Every XOR that makes up to the allowed mismatches in a key, with how many it makes.
fn changes<'m>(key: Key, meter: &'m Meter<'m>) -> Result<Buf<'m, (usize, u32)>> {
    let mut changes = Buf::filled(meter, 1, (0, 0))?;
    for shift in (0..key.letters).map(|letter| PACKED_BITS * letter) {
        for index in 0..changes.len() {
            let (change, mismatches) = changes[index];
            if mismatches < key.allowance {
                changes.extend((1..4).map(|other| (change | other << shift, mismatches + 1)))?;
            }
        }
    }
    Ok(changes)
}

/// Some letters of the text, at most a block.
#[derive(Clone, Copy)]
pub(super) struct Letters<'a> {
    /// The packed text up to each, and the end that goes with it.
    pub(super) texts: &'a [u64],
    pub(super) ends: &'a [u32],
}

/// A bucket that some letter leads to.
#[derive(Clone, Copy, Default)]
struct Visit {
    /// Its place among the letters.
    letter: u32,
    start: u32,
    end: u32,
}

/// What a search needs for a block.
pub(super) struct Workspace {
    buckets: [u32; BLOCK + FETCHED_AHEAD],
    rests: [u32; BLOCK],
    visits: [Visit; BLOCK],
}

impl Workspace {
    pub(super) fn new() -> Workspace {
        Workspace { buckets: [0; _], rests: [0; _], visits: [Visit::default(); _] }
    }
}

impl Table {
    /// `free` is the mask of the letters that tell the words apart.
    pub(super) fn new(
        key: Key,
        limit: u32,
        free: u64,
        words: &mut [Word],
        meter: &Meter,
    ) -> Result<Table> {
        // One change keeps sorted keys nearly in order, so each pass below goes through memory once.
        sort_by_key(words, meter, &|word| key.of(word.letters))?;
        let changes = changes(key, meter)?;
        let mut starts = Buf::filled_for_random_access(meter, key.bucket_count() + 1, 0u32)?;
        for &(change, _) in changes.iter() {
            meter.tick(words.len())?;
            words.iter().for_each(|word| starts[key.of(word.letters) ^ change] += 1);
        }
        // Each start begins as its bucket's end, and comes down as the bucket fills.
        let mut total = 0;
        for start in starts.iter_mut() {
            total += *start;
            *start = total;
        }
        let mut entries =
            Buf::filled_for_random_access(meter, total as usize + SLACK / size_of::<u32>(), 0)?;
        let mut probes = Buf::filled_for_random_access(meter, total as usize, ProbeId(0))?;
        for &(change, mismatches) in changes.iter() {
            meter.tick(2 * words.len())?;
            for word in words.iter() {
                let start = &mut starts[key.of(word.letters) ^ change];
                *start -= 1;
                entries[*start as usize] = spent(mismatches) | key.rest(word.letters);
                probes[*start as usize] = word.probe;
            }
        }
        Ok(Table {
            key,
            limit,
            compared: spent(MOST_ALLOWANCE) | key.rest(free),
            starts: starts.into_vec(),
            entries: entries.into_vec(),
            probes: probes.into_vec(),
        })
    }

    pub(super) fn entry_count(&self) -> usize {
        self.probes.len()
    }

    /// Names the words that may end at `letters`.
    ///
    /// Nearly every load here misses the cache. So the work goes in passes, each of which has the
    /// memory for the next fetched, and only the last has a branch.
    #[inline(always)]
    pub(super) fn search<V: Vectors>(
        &self,
        v: V,
        letters: Letters,
        space: &mut Workspace,
        out: &mut Candidates,
    ) {
        let (key, starts, entries) = (self.key, &*self.starts, &*self.entries);
        for ((bucket, rest), &text) in
            space.buckets.iter_mut().zip(&mut space.rests).zip(letters.texts)
        {
            *bucket = key.of(text) as u32;
            *rest = key.rest(text);
        }
        let mut count = 0;
        for letter in 0..letters.texts.len().min(BLOCK) {
            prefetch(starts, space.buckets[letter + FETCHED_AHEAD] as usize);
            let bucket = space.buckets[letter] as usize;
            let (end, start) = (starts[bucket + 1], starts[bucket]);
            // It is always written, but the next one overwrites it if the bucket is empty.
            space.visits[count % BLOCK] = Visit { letter: letter as u32, start, end };
            count += usize::from(start != end);
        }
        let visits = &space.visits[..count];
        let fetch = |visit: &Visit| {
            prefetch(entries, visit.start as usize);
            prefetch(entries, visit.start as usize + V::TRAITS.words - 1);
        };
        visits.iter().take(FETCHED_AHEAD).for_each(fetch);

        let compared = v.splat_word(self.compared);
        let too_many = v.splat_word(self.limit + 1);
        for (index, &Visit { letter, start, end }) in visits.iter().enumerate() {
            visits.get(index + FETCHED_AHEAD).inspect(|visit| fetch(visit));
            let text = v.splat_word(space.rests[letter as usize % BLOCK]);
            let mut first = start as usize;
            loop {
                let bits = v.load_words(&entries[first..]) ^ text;
                let mismatches = v.count_ones((bits | bits.shifted_right(1)) & compared);
                // The difference is negative for those within the limit.
                let passing = v.top_bits(mismatches.minus(too_many));
                if passing != 0 {
                    // The vector may run on into the next bucket.
                    let own = passing & low_bits(end as usize - first);
                    self.report(first, own, letters.ends[letter as usize], out);
                }
                first += V::TRAITS.words;
                if first >= end as usize {
                    break;
                }
            }
        }
    }

    /// Names the probe of each bit's entry, counted from `first`.
    #[cold]
    #[inline(never)]
    fn report(&self, first: usize, mut bits: u64, end: u32, out: &mut Candidates) {
        while bits != 0 {
            out.push(end as usize, self.probes[first + bits.trailing_zeros() as usize]);
            bits &= bits - 1;
        }
    }
}
