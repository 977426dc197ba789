//! Turning a file's bytes into lines of text, for every reader in the library.

pub(crate) mod json;

use std::borrow::Cow;
use std::io;

use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};

/// Compressed or packed formats that people mistake for text, by their first bytes.
const FOREIGN: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a zip archive or an Excel workbook"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook"),
    (b"\xfd7zXZ", "xz-compressed"),
    (b"\x28\xb5\x2f\xfd", "zstd-compressed"),
    (b"BZh91AY", "bzip2-compressed"),
    (b"\xd6\xfd\xb2\x7e", "a binary OpenFst file (fstprint makes text of it)"),
];

/// Undoes gzip, UTF-16 and a byte-order mark. Bytes that are not UTF-8 become U+FFFD.
pub(crate) fn decode<'a>(data: &'a [u8], meter: &Meter) -> Result<Cow<'a, str>> {
    meter.charge(data.len())?;
    if !data.starts_with(b"\x1f\x8b") {
        return decode_plain(data, meter);
    }
    let mut plain = Buf::new(meter);
    io::copy(&mut flate2::bufread::MultiGzDecoder::new(data), &mut plain).map_err(|error| {
        error
            .downcast()
            .unwrap_or_else(|e| Error::format(format_args!("damaged or cut-off gzip data: {e}")))
    })?;
    let mark = match decode_plain(&plain, meter)? {
        Cow::Owned(text) => return Ok(text.into()),
        Cow::Borrowed(text) => plain.len() - text.len(),
    };
    let mut plain = plain.into_vec();
    plain.drain(..mark);
    Ok(String::from_utf8(plain).expect("checked above").into())
}

fn decode_plain<'a>(data: &'a [u8], meter: &Meter) -> Result<Cow<'a, str>> {
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| data.starts_with(magic)) {
        return Err(Error::format(format_args!("the input is {what}; give plain or gzipped text")));
    }
    let text = match data {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Error::format("the input is UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes, meter)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes, meter)?,
        [1..=255, 0, 1..=255, 0, ..] => utf16(data, u16::from_le_bytes, meter)?,
        [0, 1..=255, 0, 1..=255, ..] => utf16(data, u16::from_be_bytes, meter)?,
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => match str::from_utf8(rest) {
            Ok(text) => text.into(),
            Err(_) => collect(rest.utf8_chunks().flat_map(repair), meter)?,
        },
    };
    meter.tick(text.len() / 8)?;
    match memchr::memchr(0, text.as_bytes()) {
        None => Ok(text),
        Some(at) => Err(Error::format("a NUL byte: this is not text").on_line(line_of(&text, at))),
    }
}

fn repair(chunk: std::str::Utf8Chunk<'_>) -> impl Iterator<Item = char> {
    chunk.valid().chars().chain(chunk.invalid().first().map(|_| char::REPLACEMENT_CHARACTER))
}

fn utf16(data: &[u8], unit: fn([u8; 2]) -> u16, meter: &Meter) -> Result<Cow<'static, str>> {
    let (pairs, []) = data.as_chunks() else {
        return Err(Error::format("the UTF-16 text is cut off in the middle of a character"));
    };
    let chars = char::decode_utf16(pairs.iter().copied().map(unit));
    collect(chars.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)), meter)
}

fn collect(chars: impl Iterator<Item = char>, meter: &Meter) -> Result<Cow<'static, str>> {
    let mut bytes = Buf::new(meter);
    for c in chars {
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
