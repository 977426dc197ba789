//! The contexts of a Markov model: the last few letters of a text, as one number.

use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::limits::MAX_ORDER;

/// Above this many words of a context and a letter, a model's table would take over 8 GiB. Below it,
/// contexts are numbered in 32 bits.
const MOST_WORDS: u64 = 1 << 30;

/// Numbers the contexts of 0 to `order` letters: shorter ones first, then alphabetically. As in a
/// heap, context c followed by letter l is c × letters + 1 + l.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contexts {
    pub(super) letters: usize,
    pub(super) order: u32,
}

impl Contexts {
    pub(super) fn new(alphabet: &Alphabet, order: u32) -> Result<Contexts> {
        let letters = alphabet.letters().len();
        if order > MAX_ORDER {
            return Err(Error::argument(format_args!(
                "a Markov model's order is 0 to {MAX_ORDER}, not {order}"
            )));
        }
        if (letters as u64).pow(order + 1) > MOST_WORDS {
            return Err(Error::limit(format_args!(
                "order {order} is too high for {letters} letters"
            )));
        }
        Ok(Contexts { letters, order })
    }

    /// The first context of `length` letters.
    pub(super) fn first(&self, length: u32) -> usize {
        (0..length).map(|shorter| self.letters.pow(shorter)).sum()
    }

    pub(super) fn count(&self) -> usize {
        self.first(self.order + 1)
    }

    /// A context's letters, from the latest back.
    pub(super) fn letters_of(&self, context: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let letters = self.letters;
        // Undoing c × letters + 1 + l gives c as the quotient and l as the remainder. 0 is empty.
        let shorter = move |own: &usize| own.checked_sub(1).map(|rest| rest / letters);
        let prefixes = std::iter::successors(Some(context), shorter);
        prefixes.filter_map(move |own| own.checked_sub(1).map(|rest| rest % letters))
    }

    /// One entry for each context and next letter.
    pub(super) fn entries(&self) -> usize {
        self.count() * self.letters
    }

    /// The context after one more letter, which pushes out the oldest if there is no room.
    pub(super) fn next(&self, context: usize, letter: usize) -> usize {
        let longer = context * self.letters + 1 + letter;
        let first_too_long = self.first(self.order + 1);
        // Among contexts of one length, a word's oldest letter is its highest digit.
        match longer.checked_sub(first_too_long) {
            None => longer,
            Some(word) => self.first(self.order) + word % self.letters.pow(self.order),
        }
    }
}
