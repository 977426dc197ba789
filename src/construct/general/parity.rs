//! A set of numbers in which adding one twice removes it, and whose highest is soon found.

use crate::budget::{Buf, Meter};
use crate::error::Result;

const BITS: usize = u64::BITS as usize;

pub(super) struct ParitySet<'m> {
    /// A bit for each number.
    words: Buf<'m, u64>,
    /// A bit for each word that may not be zero.
    touched: Buf<'m, u64>,
    /// From this one on, `touched` is zero.
    touched_end: usize,
    /// How many numbers the set holds.
    len: usize,
}

impl<'m> ParitySet<'m> {
    pub(super) fn new(meter: &'m Meter<'m>) -> Self {
        ParitySet { words: Buf::new(meter), touched: Buf::new(meter), touched_end: 0, len: 0 }
    }

    /// Allows the numbers below `bound`.
    pub(super) fn make_room(&mut self, bound: usize) -> Result<()> {
        self.words.resize(bound.div_ceil(BITS), 0)?;
        self.touched.resize(self.words.len().div_ceil(BITS), 0)
    }

    /// Adds each number that is absent, and removes each that is present.
    #[inline]
    pub(super) fn toggle(&mut self, numbers: &[u32]) {
        let (words, touched) = (&mut *self.words, &mut *self.touched);
        let mut added = 0;
        let mut highest_word = 0;
        for &number in numbers {
            let (word, bit) = (number as usize / BITS, number as usize % BITS);
            words[word] ^= 1 << bit;
            touched[word / BITS] |= 1 << (word % BITS);
            added += (words[word] >> bit & 1) as usize;
            highest_word = highest_word.max(word);
        }
        let removed = numbers.len() - added;
        self.len = self.len + added - removed;
        self.touched_end = self.touched_end.max(highest_word / BITS + 1);
    }

    /// `toggle` never clears a bit of `touched`. This does, for the empty words that it passes.
    #[inline]
    pub(super) fn highest(&mut self) -> Option<u32> {
        while self.len > 0 {
            let group = self.touched_end - 1;
            let Some(bit) = self.touched[group].checked_ilog2() else {
                self.touched_end = group;
                continue;
            };
            let word = group * BITS + bit as usize;
            match self.words[word].checked_ilog2() {
                Some(bit) => return Some((word * BITS) as u32 + bit),
                None => self.touched[group] ^= 1 << bit,
            }
        }
        None
    }
}
