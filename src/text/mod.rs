//! Turning a file's bytes into lines of text, for every reader in the library.

mod codec;
mod input;
pub(crate) mod json;

use std::borrow::Cow;

pub(crate) use input::Input;

use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};
use crate::wording::lossy_chars;

pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A whole file as text, without its compression, its encoding and a byte-order mark. Bytes that
/// are not UTF-8 become U+FFFD.
pub(crate) fn decode<'a>(data: &'a [u8], meter: &Meter) -> Result<Cow<'a, str>> {
    meter.charge(data.len())?;
    let text = if codec::Wrapping::of(data).is_none() {
        let plain = data.strip_prefix(BYTE_ORDER_MARK).unwrap_or(data);
        str::from_utf8(plain).map(Cow::from).or_else(|_| repair(plain, meter))?
    } else {
        let plain = String::from_utf8(unpack(data, meter)?);
        plain.map(Cow::from).or_else(|error| repair(error.as_bytes(), meter))?
    };
    meter.tick(text.len() / 8)?;
    match memchr::memchr(0, text.as_bytes()) {
        None => Ok(text),
        Some(at) => Err(Error::format("a NUL byte: this is not text").on_line(line_of(&text, at))),
    }
}

fn unpack(data: &[u8], meter: &Meter) -> Result<Vec<u8>> {
    // Only as much of a window is touched as has been unpacked, and that is charged. So a small
    // file may come with a large window.
    let (mut input, mut plain) = (Input::new(data, usize::MAX)?, Buf::new(meter));
    if input.peek(BYTE_ORDER_MARK.len())?.starts_with(BYTE_ORDER_MARK) {
        input.consume(BYTE_ORDER_MARK.len());
    }
    while let piece @ [_, ..] = input.peek(1)? {
        let length = piece.len();
        meter.tick(length)?;
        plain.extend_from_slice(piece)?;
        input.consume(length);
    }
    Ok(plain.into_vec())
}

fn repair(data: &[u8], meter: &Meter) -> Result<Cow<'static, str>> {
    let mut bytes = Buf::new(meter);
    for c in lossy_chars(data) {
        meter.tick(1)?;
        bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes())?;
    }
    Ok(String::from_utf8(bytes.into_vec()).expect("encoded from chars").into())
}

/// The line, from 1, that holds the byte at `offset`.
pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    memchr::memchr_iter(b'\n', &text.as_bytes()[..offset]).count() + 1
}

/// The lines with their numbers. LF, CRLF and CR all end one.
#[derive(Clone)]
pub(crate) struct Lines<'a> {
    rest: &'a str,
    number: usize,
    meter: &'a Meter<'a>,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a str, meter: &'a Meter<'a>) -> Self {
        Lines { rest: text, number: 0, meter }
    }

    /// The text from here to where a copy has got, with the line ends inside it.
    pub(crate) fn up_to(&self, later: &Lines<'a>) -> &'a str {
        let text = &self.rest[..self.rest.len() - later.rest.len()];
        text.trim_start_matches('\u{feff}').trim_end_matches(['\n', '\r'])
    }

    /// The next line; an error if the meter says stop.
    pub(crate) fn next(&mut self) -> Result<Option<(usize, &'a str)>> {
        if self.rest.is_empty() {
            return Ok(None);
        }
        let end = memchr::memchr2(b'\n', b'\r', self.rest.as_bytes()).unwrap_or(self.rest.len());
        let (line, rest) = self.rest.split_at(end);
        self.rest = rest.strip_prefix("\r\n").or_else(|| rest.get(1..)).unwrap_or("");
        self.number += 1;
        self.meter.tick(8 + line.len())?;
        // Files that were joined with `cat` have byte-order marks in the middle.
        Ok(Some((self.number, line.trim_start_matches('\u{feff}'))))
    }
}
