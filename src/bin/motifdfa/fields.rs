//! Names and letters as the fields of a table.

use std::fmt::Write as _;
use std::ops::Range;

use motifdfa::Strand;

/// A name as a field of a table, in which nothing can end the field or open a quotation.
pub fn escape(name: &[u8]) -> String {
    let mut field = String::with_capacity(name.len());
    for chunk in name.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '"' => field.push_str("\\x22"),
                _ if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') => {
                    field.extend(c.escape_default())
                }
                _ => field.push(c),
            }
        }
        _ = write!(field, "{}", chunk.invalid().escape_ascii());
    }
    field
}

/// Appends a name and a tab.
pub fn push_name(out: &mut Vec<u8>, name: &[u8]) {
    push_escaped(out, name, escape);
}

/// The same for BED, many of whose readers split at spaces too.
pub fn push_bed_name(out: &mut Vec<u8>, name: &[u8]) {
    push_escaped(out, name, |name| escape(name).replace(' ', "_"));
}

#[inline]
fn push_escaped(out: &mut Vec<u8>, name: &[u8], escape: impl Fn(&[u8]) -> String) {
    // Without an early exit, this is done in vectors.
    if name.iter().fold(true, |all, &byte| all & byte.is_ascii_graphic() & (byte != b'"')) {
        out.extend_from_slice(name);
    } else {
        out.extend_from_slice(escape(name).as_bytes());
    }
    out.push(b'\t');
}

/// Appends the first `length` of `bytes`. Copying them all takes neither a call nor a branch, unlike a
/// copy whose length is not known in advance.
#[inline]
pub fn push_first<const N: usize>(out: &mut Vec<u8>, bytes: &[u8; N], length: usize) {
    let end = out.len() + length;
    out.extend_from_slice(bytes);
    out.truncate(end);
}

/// A name that has been escaped and has its tab, for the many rows that have it.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    /// Its bytes, and any that follow them.
    onwards: &'a [u8],
    length: usize,
}

impl<'a> Field<'a> {
    /// One of up to this length is quick to write, if there are so many bytes from its start on.
    pub const USUAL_LENGTH: usize = 32;

    /// The one at `place` in `bytes`.
    #[inline]
    pub fn new(bytes: &'a [u8], place: Range<usize>) -> Field<'a> {
        Field { onwards: &bytes[place.start..], length: place.len() }
    }

    #[inline]
    pub fn push(self, out: &mut Vec<u8>) {
        match self.onwards.first_chunk::<{ Field::USUAL_LENGTH }>() {
            Some(bytes) if self.length <= bytes.len() => push_first(out, bytes, self.length),
            _ => out.extend_from_slice(&self.onwards[..self.length]),
        }
    }
}

/// Makes the last field's tab the end of its row.
#[inline]
pub fn end_row(out: &mut [u8]) {
    *out.last_mut().expect("a row has a field") = b'\n';
}

#[inline]
pub fn sign(strand: Strand) -> u8 {
    if strand == Strand::Forward { b'+' } else { b'-' }
}

/// A byte of a text, unless it could end a field or open a quotation.
#[inline]
pub fn printable(byte: u8) -> u8 {
    const SHOWN: [u8; 256] = {
        let mut shown = [b'?'; 256];
        let mut byte = b' ';
        while byte <= b'~' {
            shown[byte as usize] = if byte == b'"' { b'?' } else { byte };
            byte += 1;
        }
        shown
    };
    SHOWN[usize::from(byte)]
}

pub fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}
