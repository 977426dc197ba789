//! One alternative of any pattern as a bit-parallel NFA, after Wu and Manber.
//!
//! There is a row of bits for each number of errors. Bit i is set if the letters so far match
//! the first i positions within that many. Run forwards, it finds where occurrences end; built
//! and run backwards from an end, it finds their starts.

use std::ops::Range;

use crate::alphabet::Alphabet;
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::motif::{Branch, Pattern, Strand};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

/// The masks that come before those of the letters. Bit i of each is about position i.
const OPTIONAL: usize = 0;
const FALLIBLE: usize = 1;
const INSERTABLE: usize = 2;
const FIRST_LETTER: usize = 3;

pub(super) struct BitNfa {
    positions: usize,
    words: usize,
    rows: usize,
    /// Codes from here on break the text.
    letters: usize,
    indels: usize,
    pub(super) at_start: bool,
    pub(super) at_end: bool,
    masks: Vec<u64>,
    /// The rows before any letter.
    initial: Vec<u64>,
}

/// Sets the bits that skipping optional positions leads to. An addition carries a bit along a
/// run of them, and `carry` on into the next word.
#[inline]
fn skip_optional(bits: u64, optional: u64, carry: &mut bool) -> u64 {
    let (sum, first) = (bits & optional).overflowing_add(optional);
    let (sum, second) = sum.overflowing_add(u64::from(*carry));
    *carry = first | second;
    bits | sum ^ optional
}

/// Shifts a word of a row by one position, with `carry` from and to its neighbours.
#[inline]
fn advance(bits: u64, carry: &mut u64) -> u64 {
    bits << 1 | std::mem::replace(carry, bits >> 63)
}

impl BitNfa {
    pub(super) fn new(
        alphabet: &Alphabet,
        pattern: Pattern,
        branch: Branch,
        strand: Strand,
        direction: Direction,
        meter: &Meter,
    ) -> Result<BitNfa> {
        let backward = direction == Direction::Backward;
        let flipped = (strand == Strand::Reverse) != backward;
        let positions = branch.elements.iter().map(|element| element.max as usize).sum::<usize>();
        let (words, rows, letters) =
            (positions / 64 + 1, pattern.distance.errors() + 1, alphabet.letter_count());
        let indels = pattern.distance.indels();
        let mut masks = Buf::filled(meter, (FIRST_LETTER + letters) * words, 0u64)?;
        let mut set = |mask: usize, bit: usize, on: bool| {
            masks[mask * words + bit / 64] |= u64::from(on) << (bit % 64)
        };
        for (index, (letter_set, is_optional)) in branch.positions().enumerate() {
            meter.tick(letters)?;
            let position = if backward { positions - 1 - index } else { index };
            set(OPTIONAL, position, is_optional);
            set(FALLIBLE, position, !pattern.protects(position, flipped));
            set(INSERTABLE, position, indels > 0 && pattern.allows_insertion(position, flipped));
            alphabet
                .columns()
                .for_each(|l| set(FIRST_LETTER + l.index(), position, letter_set.contains(l)));
        }
        set(INSERTABLE, positions, indels > 0);

        let mut initial = Buf::filled(meter, rows * words, 0u64)?;
        for row in 0..rows {
            let (mut shifted, mut skipped) = (0, false);
            for word in 0..words {
                let above =
                    if row > 0 && indels > 0 { initial[(row - 1) * words + word] } else { 0 };
                let bits = u64::from(word == 0)
                    | above
                    | advance(above & masks[FALLIBLE * words + word], &mut shifted);
                initial[row * words + word] =
                    skip_optional(bits, masks[OPTIONAL * words + word], &mut skipped);
            }
        }
        let Branch { at_start, at_end, .. } = branch;
        let (masks, initial) = (masks.into_vec(), initial.into_vec());
        Ok(BitNfa { positions, words, rows, letters, indels, at_start, at_end, masks, initial })
    }

    /// The rows, and one more for a step's own use.
    pub(super) fn scratch_size(&self) -> usize {
        (self.rows + 1) * self.words
    }

    /// About how many nanoseconds a letter takes.
    pub(super) fn cost(&self) -> f64 {
        1.0 + 1.5 * (self.rows * self.words) as f64
    }

    fn longest(&self) -> usize {
        self.positions + self.indels
    }

    /// Reads a letter. With `RESTART`, an occurrence may also begin at it.
    #[inline(always)]
    fn step<const RESTART: bool>(&self, words: usize, code: u8, scratch: &mut [u64]) {
        let (rows, old_above) = scratch[..(self.rows + 1) * words].split_at_mut(self.rows * words);
        let mask = |which: usize| &self.masks[which * words..][..words];
        let (matching, optional) = (mask(FIRST_LETTER + usize::from(code)), mask(OPTIONAL));
        let (fallible, insertable) = (mask(FALLIBLE), mask(INSERTABLE));
        for row in 0..self.rows {
            let (mut shifted, mut skipped) = (0, false);
            for word in 0..words {
                let at = row * words + word;
                let old = rows[at] | if RESTART { self.initial[at] } else { 0 };
                let (mut moving, mut staying) = (old & matching[word], 0);
                if row > 0 {
                    let deleting = if self.indels > 0 { rows[at - words] } else { 0 };
                    moving |= (old_above[word] | deleting) & fallible[word];
                    staying = old_above[word] & insertable[word];
                }
                old_above[word] = old;
                rows[at] = skip_optional(
                    advance(moving, &mut shifted) | staying,
                    optional[word],
                    &mut skipped,
                );
            }
        }
    }

    #[inline(always)]
    fn accepts(&self, words: usize, row: usize, scratch: &[u64]) -> bool {
        scratch[(row + 1) * words - 1] >> (self.positions % 64) & 1 == 1
    }

    /// For a forward NFA: calls `found` with each end whose last letter is in `range`. Nothing
    /// before `floor` belongs to the record.
    pub(super) fn find_ends(
        &self,
        codes: &[u8],
        floor: usize,
        range: Range<usize>,
        scratch: &mut [u64],
        mut found: impl FnMut(usize),
    ) {
        scratch[..self.scratch_size()].fill(0);
        let from = range.start.saturating_sub(self.longest()).max(floor);
        for (at, &code) in (from..).zip(&codes[from..range.end]) {
            match self.words {
                _ if usize::from(code) >= self.letters => scratch[..self.scratch_size()].fill(0),
                1 => self.step::<true>(1, code, scratch),
                words => self.step::<true>(words, code, scratch),
            }
            if self.accepts(self.words, self.rows - 1, scratch) && at >= range.start {
                found(at + 1);
            }
        }
    }

    /// For a backward NFA: the fewest errors of an occurrence that ends at position `end`, and
    /// the greatest length with that many.
    pub(super) fn best_fit(
        &self,
        before: &[u8],
        end: u64,
        is_last: bool,
        scratch: &mut [u64],
    ) -> Option<(u32, usize)> {
        if self.at_end && !is_last || self.at_start && end > self.longest() as u64 {
            return None;
        }
        scratch[..self.initial.len()].copy_from_slice(&self.initial);
        let (mut best, mut rows_of_interest) = (None, self.rows);
        let letters = before.iter().rev().take_while(|&&code| usize::from(code) < self.letters);
        for (length, &code) in (1..).zip(letters) {
            match self.words {
                1 => self.step::<false>(1, code, scratch),
                words => self.step::<false>(words, code, scratch),
            }
            if scratch[(rows_of_interest - 1) * self.words..][..self.words]
                .iter()
                .all(|&word| word == 0)
            {
                break;
            }
            let errors = (0..rows_of_interest).find(|&row| self.accepts(self.words, row, scratch));
            if let Some(errors) = errors.filter(|_| !self.at_start || length as u64 == end) {
                (best, rows_of_interest) = (Some((errors as u32, length)), errors + 1);
            }
        }
        best
    }
}
