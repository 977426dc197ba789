//! Pieces of messages, which are written where they are needed and so allocate nothing.

use std::fmt::{self, Display, Formatter, Write};

/// Whatever `write` writes.
pub(crate) fn display(write: impl Fn(&mut Formatter) -> fmt::Result) -> impl Display {
    struct Lazy<F>(F);

    impl<F: Fn(&mut Formatter) -> fmt::Result> Display for Lazy<F> {
        fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
            self.0(f)
        }
    }

    Lazy(write)
}

/// The items, with `separator` between them.
pub(crate) fn join(items: impl Iterator<Item: Display> + Clone, separator: &str) -> impl Display {
    display(move |f| {
        let mut items = items.clone().enumerate();
        items.try_for_each(|(index, item)| {
            write!(f, "{}{item}", if index == 0 { "" } else { separator })
        })
    })
}

/// The characters of `bytes`, with U+FFFD for what is not UTF-8.
pub(crate) fn lossy_chars(bytes: &[u8]) -> impl Iterator<Item = char> + Clone {
    bytes.utf8_chunks().flat_map(|chunk| {
        let replacement = chunk.invalid().first().map(|_| char::REPLACEMENT_CHARACTER);
        chunk.valid().chars().chain(replacement)
    })
}

/// The most bytes of input that a message repeats.
const LONGEST_QUOTE: usize = 60;

/// User input in a message: in quotes, on one line, and cut short if long.
#[derive(Clone, Copy)]
pub(crate) struct Quote {
    bytes: [u8; LONGEST_QUOTE],
    length: usize,
    is_cut: bool,
}

pub(crate) fn quote(input: impl AsRef<[u8]>) -> Quote {
    Quote::from_iter(input.as_ref().iter().copied())
}

impl FromIterator<u8> for Quote {
    fn from_iter<I: IntoIterator<Item = u8>>(input: I) -> Quote {
        let mut input = input.into_iter().fuse();
        let mut bytes = [0; LONGEST_QUOTE];
        let mut length = 0;
        // The slots come first, so that `zip` takes no byte for which there is none.
        for (slot, byte) in bytes.iter_mut().zip(&mut input) {
            *slot = byte;
            length += 1;
        }
        Quote { bytes, length, is_cut: input.next().is_some() }
    }
}

impl Display for Quote {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('\'')?;
        for c in lossy_chars(&self.bytes[..self.length]) {
            if c.is_control() { c.escape_default().fmt(f)? } else { f.write_char(c)? }
        }
        f.write_str(if self.is_cut { "...'" } else { "'" })
    }
}
