//! The second test of a piece that was found: whether its block is there too. Each lane of
//! [Myers's algorithm](crate::scan::myers) takes one find, with its own block and its own letters.

use crate::scan::kernel::{Bits, Operation, Vectors, low_bits};
use crate::scan::myers::Slopes;
use crate::scan::probe::Columns;

/// The most positions in a block.
pub(super) const WORD: usize = u32::BITS as usize;
/// Vectors that are stepped in turn, since each step waits for the one before.
const CHAINS: usize = 4;
/// The finds that are tested at once: the lanes of the widest kernel.
pub(super) const BATCH: usize = 64;
/// A block's positions, and on either side its allowance, which is less than those.
const MOST_LETTERS: usize = 3 * WORD;
pub(super) const SCRATCH: usize = BATCH * MOST_LETTERS;

/// The codes in a word of a lane.
const CODES_PER_WORD: usize = size_of::<u32>();

#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) positions: u32,
    pub(super) allowance: u32,
}

/// The blocks of one engine.
pub(super) struct Blocks {
    pub(super) blocks: Vec<Block>,
    /// For each block and each code modulo `entries`, the positions that it matches.
    pub(super) masks: Vec<u32>,
    /// [`BASES`] for an alphabet that has no more letters, and otherwise [`MOST_ENTRIES`].
    pub(super) entries: usize,
}

pub(super) const BASES: usize = 4;
pub(super) const MOST_ENTRIES: usize = 32;

/// For each code, the positions that it matches, the last in the top bit. The bits before the first
/// are padding, which matches everything. Codes that are equal modulo `entries` share their matches.
pub(super) fn masks_of(columns: Columns, entries: usize) -> [u32; MOST_ENTRIES] {
    let padding = WORD - columns.len();
    let mut masks = [!(u32::MAX << padding); MOST_ENTRIES];
    for (bit, column) in (padding..).zip(columns.iter()) {
        for code in column.codes().filter(|&code| column.cost(code) == 0) {
            masks[usize::from(code) % entries] |= 1 << bit;
        }
    }
    masks
}

/// Finds that wait to be tested.
pub(super) struct Batch<'a> {
    blocks: &'a Blocks,
    /// For each letter of the finds' windows, the positions of each find's block that it matches. With
    /// bases, the vectors can pick those from `by_base`, and a row is just a word of codes.
    rows: &'a mut [[u32; BATCH]],
    by_base: [[u32; BATCH]; BASES],
    /// Each lane's first column, and its last row's cost less the least that is too much.
    rises: [u32; BATCH],
    excess: [u32; BATCH],
    count: usize,
}

impl<'a> Batch<'a> {
    /// For windows of so many letters.
    pub(super) fn new(blocks: &'a Blocks, letters: usize, scratch: &'a mut [u32]) -> Batch<'a> {
        let rows = if blocks.entries == BASES { letters.div_ceil(CODES_PER_WORD) } else { letters };
        let rows = &mut scratch.as_chunks_mut().0[..rows];
        Batch { blocks, rows, by_base: [[0; _]; _], rises: [0; _], excess: [0; _], count: 0 }
    }

    /// Adds a find whose window is at the start of `codes`, and returns its lane.
    #[inline(always)]
    pub(super) fn push(&mut self, block: usize, codes: &[u8]) -> usize {
        // A full batch is emptied before the next push, so the remainder only spares checks of bounds.
        let lane = self.count % BATCH;
        let Block { positions, allowance } = self.blocks.blocks[block];
        if self.blocks.entries == BASES {
            for (row, &mask) in
                self.by_base.iter_mut().zip(&self.blocks.masks.as_chunks::<BASES>().0[block])
            {
                row[lane] = mask;
            }
            for (row, &word) in self.rows.iter_mut().zip(codes.as_chunks().0) {
                row[lane] = u32::from_le_bytes(word);
            }
        } else {
            let masks = &self.blocks.masks.as_chunks::<MOST_ENTRIES>().0[block];
            for (row, &code) in self.rows.iter_mut().zip(codes) {
                row[lane] = masks[usize::from(code) % MOST_ENTRIES];
            }
        }
        self.rises[lane] = u32::MAX << (WORD as u32 - positions);
        self.excess[lane] = positions.wrapping_sub(allowance + 1);
        self.count += 1;
        lane
    }

    pub(super) fn is_full(&self) -> bool {
        self.count == BATCH
    }

    /// The masks of the lanes from `lane` on, for the bases in the lowest bits of `codes`.
    #[inline(always)]
    fn pick<V: Vectors>(&self, v: V, lane: usize, codes: V::Words) -> V::Words {
        let (zero, one) = (v.splat_word(0), v.splat_word(1));
        // Negating a bit spreads it over its word.
        let is_odd = zero.minus(codes & one);
        let is_high = zero.minus(codes.shifted_right(1) & one);
        let low = choose(
            is_odd,
            v.load_words(&self.by_base[1][lane..]),
            v.load_words(&self.by_base[0][lane..]),
        );
        let high = choose(
            is_odd,
            v.load_words(&self.by_base[3][lane..]),
            v.load_words(&self.by_base[2][lane..]),
        );
        choose(is_high, high, low)
    }
}

/// Bit by bit.
#[inline(always)]
fn choose<W: Bits>(condition: W, then: W, otherwise: W) -> W {
    otherwise ^ (condition & (then ^ otherwise))
}

/// One vector of finds on its way through their windows.
#[derive(Clone, Copy)]
struct Chain<W> {
    column: Slopes<W>,
    excess: W,
    /// Its top bit is set once the excess has been negative.
    matched: W,
}

impl<W: Bits> Chain<W> {
    #[inline(always)]
    fn step(&mut self, matches: W, level: Slopes<W>) {
        self.excess = self.column.advance(matches, level).last().applied_to(self.excess);
        self.matched = self.matched | self.excess;
    }
}

/// Empties the batch, and gives a bit for each lane whose block occurs in its window.
impl Operation for &mut Batch<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<V: Vectors>(self, v: V) -> u64 {
        let count = std::mem::take(&mut self.count);
        let width = V::TRAITS.words;
        let zero = v.splat_word(0);
        // A block may start anywhere in its window, so the top row is level.
        let level = Slopes { rises: zero, falls: zero };
        let mut passed = 0;
        for first in (0..BATCH).step_by(CHAINS * width).take_while(|&first| first < count) {
            let mut chains = [Chain { column: level, excess: zero, matched: zero }; CHAINS];
            for (index, chain) in chains.iter_mut().enumerate() {
                chain.column.rises = v.load_words(&self.rises[first + index * width..]);
                chain.excess = v.load_words(&self.excess[first + index * width..]);
            }
            for row in self.rows.iter() {
                let mut words = [zero; CHAINS];
                for (index, words) in words.iter_mut().enumerate() {
                    *words = v.load_words(&row[first + index * width..]);
                }
                if self.blocks.entries != BASES {
                    for index in 0..CHAINS {
                        chains[index].step(words[index], level);
                    }
                    continue;
                }
                for _ in 0..CODES_PER_WORD {
                    for index in 0..CHAINS {
                        chains[index]
                            .step(self.pick(v, first + index * width, words[index]), level);
                        words[index] = words[index].shifted_right(u8::BITS);
                    }
                }
            }
            for (index, chain) in chains.iter().enumerate() {
                passed |= v.top_bits(chain.matched) << (first + index * width);
            }
        }
        // The lanes from `count` on hold earlier finds.
        passed & low_bits(count)
    }
}
