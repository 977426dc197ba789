//! Words of DNA in two bits a letter, and what those of one table have in common.
//!
//! A word is the last letters of a probe, up to 32, with its last letter in the lowest bits. A *mask*
//! has the lower bit of each of some letters.

use crate::scan::codes::PACKED_BITS;
use crate::scan::probe::{Columns, Probe};

pub(super) const MOST_LETTERS: usize = u64::BITS as usize / PACKED_BITS;
/// The lower bit of every letter.
pub(super) const EVERY_LETTER: u64 = u64::MAX / 3;
/// A probe with codes such as R is spelled out into at most this many words.
const MOST_SPELLINGS: usize = 16;

/// Both bits of the letters of a mask.
pub(super) fn widen(mask: u64) -> u64 {
    mask | mask << 1
}

/// The mask of the letters in which two words differ.
#[inline(always)]
pub(super) fn differences(a: u64, b: u64) -> u64 {
    let bits = a ^ b;
    (bits | bits >> 1) & EVERY_LETTER
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shape {
    pub(super) letters: usize,
    pub(super) limit: u32,
    pub(super) wildcards: u64,
    /// Those that must be one certain letter.
    pub(super) protected: u64,
}

impl Shape {
    /// With the number of the probe's words. None unless it is a short list of words with mismatches.
    pub(super) fn of(probe: Probe) -> Option<(Shape, usize)> {
        let all = probe.fixed().filter(|_| !probe.is_matrix())?;
        let mut shape = Shape {
            letters: all.len().min(MOST_LETTERS),
            limit: probe.limit(),
            wildcards: 0,
            protected: 0,
        };
        let mut spellings = 1;
        for (back, column) in all.iter().rev().take(shape.letters).enumerate() {
            match (0..4).filter(|&letter| column.packed_cost(letter) == 0).count() {
                1 => shape.protected |= u64::from(column.is_protected()) << (PACKED_BITS * back),
                4 => shape.wildcards |= 1 << (PACKED_BITS * back),
                allowed => spellings = (spellings * allowed).min(MOST_SPELLINGS + 1),
            }
        }
        (spellings <= MOST_SPELLINGS).then_some((shape, spellings))
    }

    /// Calls `visit` with each word of a probe of this shape. Wildcards are letter 0.
    pub(super) fn spell<E>(
        &self,
        columns: Columns,
        mut visit: impl FnMut(u64) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut words = [0; MOST_SPELLINGS];
        let mut count = 1;
        for (back, column) in columns.iter().rev().take(self.letters).enumerate() {
            let shift = PACKED_BITS * back;
            let before = count;
            if self.wildcards >> shift & 1 == 1 {
                continue;
            }
            let mut allowed =
                (0..4).filter(|&letter| column.packed_cost(letter) == 0).map(u64::from);
            let first = allowed.next().unwrap_or(0);
            // Each further letter gets a copy of the words so far, before the first is added to those.
            for letter in allowed {
                words.copy_within(..before, count);
                words[count..count + before].iter_mut().for_each(|word| *word |= letter << shift);
                count += before;
            }
            words[..before].iter_mut().for_each(|word| *word |= first << shift);
        }
        words[..count].iter().try_for_each(|&word| visit(word))
    }
}
