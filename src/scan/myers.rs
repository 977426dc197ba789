//! Edit distance in bits, after Myers's "A fast bit-vector algorithm for approximate string matching
//! based on dynamic programming". Its cost does not grow with the errors allowed.
//!
//! The table has a row for each position of a pattern, and a column for each letter of a text.
//! Neighbouring cells differ by at most 1, so a column is two words of bits: the rows in which it
//! rises from the row above, and those in which it falls.
//!
//! ```text
//!              old column        new column
//!  row i - 1     [    ] --across--> [    ]
//!                   |                  |
//!               old down           new down
//!                   v                  v
//!  row i         [    ] --across--> [    ]
//! ```
//!
//! A cell equals the one diagonally before it if the letter matches, or if the way round either
//! corner falls; otherwise it is 1 more. A fall across passes down a run of rises, which is what
//! the carry of an addition does.

use super::columns::Column;
use super::kernel::Bits;
use crate::budget::Buf;
use crate::error::Result;

/// For each row, whether the table goes up by 1 there, or down.
#[derive(Clone, Copy)]
pub(super) struct Slopes<W> {
    pub(super) rises: W,
    pub(super) falls: W,
}

impl<W: Bits> Slopes<W> {
    /// Turns a column's slopes down into those of the next column, and returns the slopes across.
    /// Bit 0 of `above` is the slope across in the row above this word.
    #[inline(always)]
    pub(super) fn advance(&mut self, matches: W, above: Slopes<W>) -> Slopes<W> {
        let Slopes { rises, falls } = *self;
        let seeds = matches | above.falls;
        // The rows whose cell equals its diagonal neighbour, by a match or by a fall across above it.
        let level_by_above = ((seeds & rises).plus(rises) ^ rises) | seeds;
        let across = Slopes {
            rises: falls.or_neither(level_by_above, rises),
            falls: rises & level_by_above,
        };
        // Doubling moves each row's slope to the row below.
        let rises_above = across.rises.plus(across.rises) | above.rises;
        let falls_above = across.falls.plus(across.falls) | above.falls;
        let level_by_left = matches | falls;
        self.rises = falls_above.or_neither(level_by_left, rises_above);
        self.falls = rises_above & level_by_left;
        across
    }

    /// The slopes in the word's last row, as bit 0.
    #[inline(always)]
    pub(super) fn last(self) -> Slopes<W> {
        Slopes { rises: self.rises.top(), falls: self.falls.top() }
    }

    /// `cost`, changed by the slope in bit 0.
    #[inline(always)]
    pub(super) fn applied_to(self, cost: W) -> W {
        cost.plus(self.rises).minus(self.falls)
    }
}

const BITS: usize = u64::BITS as usize;

/// A pattern of any length, for one text at a time.
///
/// Its last position is the top bit of the last word. The bits before its first are padding, which
/// stays level and just hands the top row down: a level one by matching, a rising one by not.
#[derive(Clone, Copy)]
pub(super) struct Masks<'a> {
    /// For each code, the words with the positions that it matches.
    pub(super) words: &'a [u64],
    pub(super) positions: usize,
}

/// Where an alignment may start, and so how far it can lag behind the main diagonal.
#[derive(Clone, Copy)]
pub(super) enum Start {
    /// Before the first letter.
    Fixed,
    /// After any number of letters up to this.
    Within(usize),
}

impl Masks<'_> {
    pub(super) fn word_count(positions: usize) -> usize {
        positions.div_ceil(BITS)
    }

    /// Appends the words of each of `codes` codes, for the positions `columns`.
    pub(super) fn append<'c>(
        columns: impl ExactSizeIterator<Item = Column<'c>>,
        codes: usize,
        out: &mut Buf<u64>,
    ) -> Result<()> {
        let (first, words) = (out.len(), Masks::word_count(columns.len()));
        out.meter().tick(codes * columns.len())?;
        out.resize(first + codes * words, 0)?;
        for (bit, column) in (words * BITS - columns.len()..).zip(columns) {
            for code in column.codes().filter(|&code| column.cost(code) == 0) {
                out[first + usize::from(code) * words + bit / BITS] |= 1 << (bit % BITS);
            }
        }
        Ok(())
    }

    /// Calls `visit` with each number of `codes` after which the whole pattern has matched within
    /// `limit` edits, and with those edits. `column` has room for two of each word.
    #[inline(always)]
    pub(super) fn run(
        self,
        codes: impl Iterator<Item = u8>,
        start: Start,
        limit: u32,
        column: &mut [u64],
        visit: impl FnMut(usize, u32),
    ) {
        match Masks::word_count(self.positions) {
            // As a constant, it puts the column into registers.
            1 => self.run_words(1, codes, start, limit, &mut [0; 2], visit),
            words => self.run_words(words, codes, start, limit, column, visit),
        }
    }

    /// Only the words that meet the band of diagonals within reach are kept up (Ukkonen). The cells
    /// outside it are taken as high as they could be, which spoils no cell that is within the limit.
    #[inline(always)]
    fn run_words(
        self,
        words: usize,
        codes: impl Iterator<Item = u8>,
        start: Start,
        limit: u32,
        column: &mut [u64],
        mut visit: impl FnMut(usize, u32),
    ) {
        // Each word's rises and falls.
        let column = column[..2 * words].as_chunks_mut().0;
        let padding = words * BITS - self.positions;
        // From a fixed start, each letter is an insertion in the top row. Otherwise that row is level.
        let (top_rises, matching_padding, lag) = match start {
            Start::Fixed => (1, 0, limit as usize),
            Start::Within(letters) => (0, !(u64::MAX << padding), letters + limit as usize),
        };
        column[0] = [u64::MAX << padding, 0];
        // The words up to `end` have begun, and `cost` is in the last row of those.
        let mut end = 1;
        let mut cost = (BITS - padding) as u64;
        for (letters, code) in (1..).zip(codes) {
            // By deletions, an alignment can be up to `limit` rows ahead of its letters.
            while end < words && end * BITS < padding + letters + limit as usize {
                column[end] = [u64::MAX, 0];
                end += 1;
                cost += BITS as u64;
            }
            // The words before this one have fallen behind the band, so the row above it only rises.
            let first = ((padding + letters).saturating_sub(lag + 1) / BITS).min(end - 1);
            let matches = &self.words[usize::from(code) * words..][..words];
            let (rises, mut padded) =
                if first == 0 { (top_rises, matching_padding) } else { (1, 0) };
            let mut above = Slopes { rises, falls: 0 };
            for (stored, &matches) in column[first..end].iter_mut().zip(&matches[first..end]) {
                let mut down = Slopes { rises: stored[0], falls: stored[1] };
                above = down.advance(matches | padded, above).last();
                // Only the first word has padding.
                padded = 0;
                *stored = [down.rises, down.falls];
            }
            cost = above.applied_to(cost);
            if end == words && cost <= u64::from(limit) {
                visit(letters, cost as u32);
            }
        }
    }
}
