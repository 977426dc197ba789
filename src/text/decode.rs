//! From a file that is in memory to its text.

use std::borrow::Cow;

use super::codec::wrapping::Wrapping;
use super::input::Input;
use super::lines::line_of;
use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};
use crate::wording::lossy_chars;

pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A whole file as text, without its compression, its encoding and a byte-order mark. Bytes that
/// are not UTF-8 become U+FFFD.
pub(crate) fn decode<'a>(data: &'a [u8], meter: &Meter) -> Result<Cow<'a, str>> {
    meter.charge(data.len())?;
    let text = if Wrapping::of(data).is_none() {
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
    let mut input = Input::new(data, usize::MAX)?;
    let mut plain = Buf::new(meter);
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

/// A copy with U+FFFD for what is not UTF-8.
fn repair(data: &[u8], meter: &Meter) -> Result<Cow<'static, str>> {
    let mut bytes = Buf::new(meter);
    for c in lossy_chars(data) {
        meter.tick(1)?;
        bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes())?;
    }
    Ok(String::from_utf8(bytes.into_vec()).expect("encoded from chars").into())
}
