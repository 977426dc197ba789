//! Which bytes of a sequence's lines count as its letters.

use super::lines::is_line_end;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::text::{BYTE_ORDER_MARK, Input};

/// The most bytes that `is_invisible` looks at.
const LONGEST_INVISIBLE: usize = 3;

/// Whether `text` starts with the byte-order mark or a space beyond ASCII: U+00A0, one of the
/// typesetters' from U+2000 to U+200B, or U+202F.
fn is_invisible(text: &[u8]) -> bool {
    text.starts_with(BYTE_ORDER_MARK)
        || matches!(text, [0xc2, 0xa0, ..] | [0xe2, 0x80, 0x80..=0x8b | 0xaf, ..])
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    /// A letter of the alphabet, whatever else it might look like.
    Known,
    /// A space, or what follows the first byte of a character beyond ASCII. Such a character so
    /// becomes one unknown letter.
    Space,
    /// A digit of a position number, as GenBank prints them.
    Digit,
    Other,
}

/// Why copying has stopped.
pub(super) enum Stop {
    LineEnd,
    /// A FASTA header in the middle of a line, from joining files that lack a final newline.
    Header,
    /// The output has no more room.
    Full,
}

pub(super) struct Letters {
    classes: [Class; 256],
}

impl Letters {
    pub(super) fn new(alphabet: &Alphabet) -> Letters {
        // Where some digits are letters, the others are more likely mistakes than positions.
        let has_digits = alphabet.letters().iter().any(u8::is_ascii_digit);
        let classify = |byte: usize| match byte as u8 {
            byte if alphabet.is_known(byte) => Class::Known,
            // With the vertical tab, the form feed, and the mark with which DOS ends a file.
            b' ' | b'\t' | b'\x0b' | b'\x0c' | b'\x1a' | 0x80..0xc0 => Class::Space,
            b'0'..=b'9' if !has_digits => Class::Digit,
            _ => Class::Other,
        };
        Letters { classes: std::array::from_fn(classify) }
    }

    pub(super) fn is_known(&self, byte: u8) -> bool {
        self.classes[usize::from(byte)] == Class::Known
    }

    pub(super) fn is_space(&self, byte: u8) -> bool {
        self.classes[usize::from(byte)] == Class::Space
    }

    /// Moves the letters of the current line to `out`, within its capacity.
    #[inline]
    pub(super) fn copy_line(
        &self,
        input: &mut Input,
        may_meet_header: bool,
        out: &mut Vec<u8>,
    ) -> Result<Stop> {
        loop {
            let room = out.capacity() - out.len();
            if room == 0 {
                return Ok(Stop::Full);
            }
            let text = input.peek(LONGEST_INVISIBLE)?;
            let plain = count_plain(&text[..text.len().min(room)]);
            if plain > 0 {
                out.extend_from_slice(&text[..plain]);
                let is_at_line_end = text.get(plain).copied().is_some_and(is_line_end);
                input.consume(plain);
                if is_at_line_end {
                    return Ok(Stop::LineEnd);
                }
                continue;
            }
            let Some(&byte) = text.first().filter(|&&byte| !is_line_end(byte)) else {
                return Ok(Stop::LineEnd);
            };
            match (self.classes[usize::from(byte)], byte) {
                (_, 0) => {
                    return Err(Error::format("a NUL byte among the letters: the file is damaged"));
                }
                (Class::Other, b'>') if may_meet_header => return Ok(Stop::Header),
                // Its further bytes are of the class `Space`, so they go too.
                (Class::Other, _) if is_invisible(text) => {}
                (Class::Known | Class::Other, _) => out.push(byte),
                (Class::Space | Class::Digit, _) => {}
            }
            input.consume(1);
        }
    }
}

/// How many bytes at the start are from 'A' to 127. All that needs a second look is outside that.
#[inline]
fn count_plain(text: &[u8]) -> usize {
    const EACH_BYTE: u64 = u64::MAX / 0xff;
    let (words, rest) = text.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        // A byte's top bit is set already, or else by the subtraction if the byte is below 'A'.
        // Borrows spoil only the bytes after the first such byte.
        let word = u64::from_le_bytes(word);
        let odd = (word | word.wrapping_sub(u64::from(b'A') * EACH_BYTE)) & (0x80 * EACH_BYTE);
        if odd != 0 {
            return 8 * index + odd.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + rest.iter().take_while(|byte| (b'A'..0x80).contains(*byte)).count()
}
