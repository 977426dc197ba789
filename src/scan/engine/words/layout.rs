//! Choosing the pieces by which the words of one shape are looked up.

use super::shape::{EVERY_LETTER, MOST_LETTERS, Shape};
use crate::scan::codes::PACKED_BITS;
use crate::scan::engine::interface::Cost;
use crate::scan::engine::odds::CANDIDATE_NS;

/// A key has at most this many letters, which makes 16 million buckets.
const LONGEST_KEY: usize = 12;
/// There is no gain in having more buckets than this for each entry.
const MOST_BUCKETS_PER_ENTRY: f64 = 32.0;
pub(super) const MOST_ALLOWANCE: u32 = 3;
/// The letters beside its key that an entry holds, after room for the allowance.
pub(super) const CHECKED_LETTERS: usize =
    u32::BITS as usize / PACKED_BITS - MOST_ALLOWANCE as usize;
pub(super) const MOST_PIECES: usize = 8;
/// A piece is made this many letters longer for each error that it is allowed.
const LETTERS_PER_ERROR: usize = 2;

/// For a letter of text: packing it and passing the gate; and looking up one bucket's place, in a
/// table of up to so many bytes.
const LETTER_NS: f64 = 1.5;
pub(in crate::scan) const LOOK_UP_NS: [(f64, f64); 3] = [(5e5, 1.0), (8e6, 2.0), (f64::MAX, 5.0)];
/// Going to a bucket that has entries costs this many look-ups, and each of its entries this much.
const LOOK_UPS_PER_BUCKET: f64 = 2.0;
const CHECK_NS: f64 = 0.2;
/// Building an entry and a bucket, and spelling out and sorting a word.
pub(in crate::scan) const ENTRY_NS: f64 = 12.0;
const BUCKET_NS: f64 = 3.0;
const WORD_NS: f64 = 60.0;

/// A word and its probe while the tables are built, and its place among a scanner's candidates.
const BYTES_PER_WORD: f64 = 24.0;

pub(in crate::scan::engine) fn look_up_ns(bytes: f64) -> f64 {
    LOOK_UP_NS.iter().find(|&&(most, _)| bytes <= most).map_or(f64::INFINITY, |&(_, ns)| ns)
}

/// Neighbouring letters that index a table.
#[derive(Clone, Copy, Default)]
pub(super) struct Key {
    /// The letters after it in the word.
    pub(super) back: usize,
    pub(super) letters: usize,
    pub(super) allowance: u32,
}

impl Key {
    #[inline(always)]
    pub(super) fn of(self, word: u64) -> usize {
        (word >> (PACKED_BITS * self.back)) as usize & (self.bucket_count() - 1)
    }

    #[inline(always)]
    pub(super) fn bucket_count(self) -> usize {
        1 << (PACKED_BITS * self.letters)
    }

    /// The last letters of a word or mask without the key's, as many as an entry holds.
    #[inline(always)]
    pub(super) fn rest(self, word: u64) -> u32 {
        let after = (1 << (PACKED_BITS * self.back)) - 1;
        let closed_up = word & after | word >> (PACKED_BITS * self.letters) & !after;
        closed_up as u32 & ((1 << (PACKED_BITS * CHECKED_LETTERS)) - 1)
    }
}

/// How many words are within `errors` mismatches of one of `letters` letters.
pub(super) fn neighbours(letters: usize, errors: u32) -> f64 {
    let (mut exactly, mut total) = (1.0, 1.0);
    for error in 0..letters.min(errors as usize) {
        // One more of the remaining places gets one of the three other bases, in any order.
        exactly *= 3.0 * (letters - error) as f64 / (error + 1) as f64;
        total += exactly;
    }
    total
}

/// The words of one shape, as far as their layout depends on them.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub(super) shape: Shape,
    pub(super) words: usize,
    /// The protected letters in which all agree, as a guide's PAM. Nothing is looked up without them.
    pub(super) gate: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    keys: [Key; MOST_PIECES],
    count: usize,
    pub(super) cost: Cost,
}

impl Layout {
    pub(super) fn keys(&self) -> &[Key] {
        &self.keys[..self.count]
    }
}

impl Group {
    /// The letters that tell words apart.
    pub(super) fn free(&self) -> u64 {
        let all = EVERY_LETTER >> (PACKED_BITS * (MOST_LETTERS - self.shape.letters));
        all & !self.shape.wildcards & !self.gate
    }

    /// The longest run of free letters, as a key without errors.
    fn longest_run(&self) -> Key {
        let (mut best, mut run) = (Key::default(), Key::default());
        for back in 0..self.shape.letters {
            if self.free() >> (PACKED_BITS * back) & 1 == 1 {
                run.letters += 1;
            } else {
                run = Key { back: back + 1, ..Key::default() };
            }
            best = if run.letters > best.letters { run } else { best };
        }
        best
    }

    /// With `count` pieces, whose allowances plus one add up to more than the limit.
    fn layout(&self, count: usize) -> Option<Layout> {
        // A piece takes one unit more than its allowance.
        let units = self.shape.limit as usize + 1;
        let run = self.longest_run();
        let for_errors = (LETTERS_PER_ERROR * (units - count)).min(run.letters);
        let mut layout = Layout { keys: [Key::default(); _], count, cost: Cost::default() };
        let mut back = run.back;
        // The letters that are not set aside for errors go to the pieces in equal parts.
        let mut shared = run.letters - for_errors;
        for piece in 0..count {
            let allowance = units / count + usize::from(piece < units % count) - 1;
            let own = shared / (count - piece);
            shared -= own;
            let room = (own + LETTERS_PER_ERROR * allowance).min(run.back + run.letters - back);
            let pays = |&letters: &usize| {
                let entries = self.words as f64 * neighbours(letters, allowance as u32);
                4f64.powi(letters as i32) <= MOST_BUCKETS_PER_ENTRY * entries
            };
            let letters = (allowance + 1..=room.min(LONGEST_KEY)).rfind(pays)?;
            let key = Key {
                back,
                letters,
                allowance: u32::try_from(allowance).ok().filter(|&own| own <= MOST_ALLOWANCE)?,
            };
            layout.keys[piece] = key;
            layout.cost = layout.cost + self.cost(key)?;
            back += room;
        }
        layout.cost.per_letter += LETTER_NS;
        Some(layout)
    }

    fn cost(&self, key: Key) -> Option<Cost> {
        let buckets = key.bucket_count() as f64;
        let entries = self.words as f64 * neighbours(key.letters, key.allowance);
        // A bucket has its start, and an entry its letters and its probe.
        let bytes = size_of::<u32>() as f64 * (buckets + 2.0 * entries);
        let checked = key.rest(self.free()).count_ones() as usize;
        // The chance that random text passes an entry that has spent the key's whole allowance.
        let passing =
            neighbours(checked, self.shape.limit - key.allowance) / 4f64.powi(checked as i32);
        let load = entries / buckets;
        let bucket_ns = load.min(1.0) * LOOK_UPS_PER_BUCKET * look_up_ns(bytes);
        let visit_ns = look_up_ns(size_of::<u32>() as f64 * buckets)
            + bucket_ns
            + load * (CHECK_NS + 2.0 * passing * CANDIDATE_NS);
        (entries < f64::from(u32::MAX)).then_some(Cost {
            prepare: ENTRY_NS * entries + BUCKET_NS * buckets + WORD_NS * self.words as f64,
            per_letter: visit_ns / 4f64.powi(self.gate.count_ones() as i32),
            bytes: bytes + BYTES_PER_WORD * self.words as f64,
        })
    }

    /// The cheapest for so many letters of text that takes at most `bytes`.
    pub(super) fn best_layout(&self, letters: f64, bytes: f64) -> Option<Layout> {
        let counts = 1..=MOST_PIECES.min(self.shape.limit as usize + 1);
        let layouts = counts
            .filter_map(|count| self.layout(count))
            .filter(|layout| layout.cost.bytes <= bytes);
        layouts.min_by(|a, b| a.cost.total(letters).total_cmp(&b.cost.total(letters)))
    }
}
