//! A short plain word with no name, held without an allocation.
//!
//! Whitelists have millions of these, and the motifs would otherwise take most of a build's memory.

use super::pattern::{Distance, Pattern};
use super::syntax::Shape;
use crate::alphabet::{Alphabet, BUILT_IN};

/// With its NUL and the other fields, a word then takes 32 bytes.
const MOST_LETTERS: usize = 27;

#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    /// The letters as they were written, and then NULs.
    text: [u8; MOST_LETTERS + 1],
    length: u8,
    /// Its place in [`BUILT_IN`].
    alphabet: u8,
    pub(super) distance: Distance,
}

impl Word {
    /// For a motif that is not a word.
    pub(super) const NONE: Word =
        Word { text: [0; _], length: 0, alphabet: 0, distance: Distance::Mismatches(0) };

    /// None unless the pattern fits.
    pub(super) fn new(alphabet: &Alphabet, text: &[u8], shape: Shape) -> Option<Word> {
        if !shape.is_plain || text.len() > MOST_LETTERS {
            return None;
        }
        let alphabet = BUILT_IN.iter().position(|other| other == alphabet)? as u8;
        let mut word = Word { length: text.len() as u8, alphabet, ..Word::NONE };
        word.text[..text.len()].copy_from_slice(text);
        Some(word)
    }

    pub(super) fn alphabet(&self) -> &'static Alphabet {
        &BUILT_IN[usize::from(self.alphabet)]
    }

    #[inline]
    pub(super) fn pattern(&self) -> Pattern<'_> {
        let length = usize::from(self.length);
        Pattern {
            text_with_nul: &self.text[..=length],
            shape: Shape::plain(length as u32),
            distance: self.distance,
            protected: &[],
            regex: None,
        }
    }
}
