//! The second test of a piece that was found: whether its block is there too. Each lane of
//! [Myers's algorithm](crate::scan::myers) takes one find, with its own block and its own letters.

use crate::scan::engine::lanes::{CHAINS, WORD};
use crate::scan::kernel::{Bits, MOST_WORD_ENTRIES, Operation, Vectors, WordTable};
use crate::scan::myers::Slopes;

/// The finds that are tested at once: the lanes of the widest kernel.
pub(super) const BATCH: usize = 64;
/// A block's positions, and on either side its allowance, which is less than those.
const MOST_LETTERS: usize = 3 * WORD;
pub(super) const SCRATCH: usize = BATCH * MOST_LETTERS;

pub(super) struct Block {
    pub(super) masks: WordTable,
    pub(super) positions: u32,
    pub(super) allowance: u32,
}

/// Finds that wait to be tested.
pub(super) struct Batch<'a> {
    /// For each letter of the finds' windows, the positions of each find's block that it matches.
    matches: &'a mut [[u32; BATCH]],
    /// The letters of every window.
    letters: usize,
    /// Each lane's start, as in the engine of last resort.
    rises: [u32; BATCH],
    excess: [u32; BATCH],
    count: usize,
}

impl<'a> Batch<'a> {
    pub(super) fn new(letters: usize, scratch: &'a mut [u32]) -> Batch<'a> {
        let matches = &mut scratch.as_chunks_mut().0[..letters];
        Batch { matches, letters, rises: [0; _], excess: [0; _], count: 0 }
    }

    /// Adds a find whose window is at the start of `codes`, and returns its lane.
    #[inline]
    pub(super) fn push(&mut self, block: &Block, codes: &[u8]) -> usize {
        let lane = self.count % BATCH;
        for (row, &code) in self.matches.iter_mut().zip(&codes[..self.letters]) {
            row[lane] = block.masks[usize::from(code) % MOST_WORD_ENTRIES];
        }
        self.rises[lane] = u32::MAX << (WORD as u32 - block.positions);
        self.excess[lane] = block.positions.wrapping_sub(block.allowance + 1);
        self.count += 1;
        lane
    }

    pub(super) fn is_full(&self) -> bool {
        self.count == BATCH
    }
}

/// Empties the batch, and gives a bit for each lane whose block occurs in its window.
impl Operation for &mut Batch<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<V: Vectors>(self, v: V) -> u64 {
        let (count, width, zero) =
            (std::mem::take(&mut self.count), V::TRAITS.words, v.splat_word(0));
        let (level, mut passed) = (Slopes { rises: zero, falls: zero }, 0);
        for first in (0..count).step_by(CHAINS * width) {
            let (mut columns, mut excess, mut matched) =
                ([level; CHAINS], [zero; CHAINS], [zero; CHAINS]);
            for chain in 0..CHAINS {
                columns[chain].rises = v.load_words(&self.rises[first + chain * width..]);
                excess[chain] = v.load_words(&self.excess[first + chain * width..]);
            }
            for row in self.matches.iter() {
                let row = &row[first..][..CHAINS * width];
                for chain in 0..CHAINS {
                    let across = columns[chain].advance(v.load_words(&row[chain * width..]), level);
                    excess[chain] =
                        excess[chain].plus(across.rises.top()).minus(across.falls.top());
                    matched[chain] = matched[chain] | excess[chain];
                }
            }
            for (chain, &matched) in matched.iter().enumerate() {
                passed |= v.top_bits(matched) << (first + chain * width);
            }
        }
        passed & crate::scan::kernel::low_bits(count)
    }
}
