//! The lines of a text that is in memory, and their numbers.

use crate::budget::Meter;
use crate::error::Result;

/// The line, from 1, that holds the byte at `offset`.
pub(super) fn line_of(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    let ends_a_line = |&at: &usize| !bytes[at..].starts_with(b"\r\n");
    memchr::memchr2_iter(b'\n', b'\r', &bytes[..offset]).filter(ends_a_line).count() + 1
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
        // What is left starts with a line end of two bytes or one, or is empty.
        self.rest = rest.strip_prefix("\r\n").or_else(|| rest.get(1..)).unwrap_or("");
        self.number += 1;
        self.meter.tick(8 + line.len())?;
        // Files that were joined with `cat` have byte-order marks in the middle.
        Ok(Some((self.number, line.trim_start_matches('\u{feff}'))))
    }
}

#[test]
fn each_kind_of_line_end_counts_once() {
    for text in ["a\nb\nc", "a\r\nb\r\nc", "a\rb\rc"] {
        assert_eq!(line_of(text, text.len() - 1), 3, "{text:?}");
    }
}
