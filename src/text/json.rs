//! Reading JSON within a budget.
//!
//! serde_json can be neither cancelled nor charged, so it gets small pieces only. The outer object
//! and its arrays are cut at their commas here.

use serde::de::DeserializeOwned;

use super::line_of;
use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};

/// The most bytes that one byte of JSON can turn into.
const GROWTH: usize = 8;

/// A JSON object, which places the errors in its parts.
pub(crate) struct Document<'a> {
    text: &'a str,
    /// Keys, with their quotes, and values.
    members: Buf<'a, (&'a str, &'a str)>,
}

fn malformed(cause: impl std::fmt::Display) -> Error {
    Error::format(format_args!("malformed JSON: {cause}"))
}

impl<'a> Document<'a> {
    pub(crate) fn new(text: &'a str, meter: &'a Meter<'a>) -> Result<Self> {
        let (mut document, mut members) =
            (Document { text, members: Buf::new(meter) }, Buf::new(meter));
        document.split(text.trim(), *b"{}", |member| {
            let key = member.match_indices('"').nth(1).map_or("", |(end, _)| &member[..=end]);
            let value =
                member[key.len()..].trim_start().strip_prefix(':').filter(|_| key.starts_with('"'));
            members.push((
                key,
                value.ok_or_else(|| malformed("expected a key and a colon"))?.trim_start(),
            ))
        })?;
        document.members = members;
        Ok(document)
    }

    pub(crate) fn meter(&self) -> &'a Meter<'a> {
        self.members.meter()
    }

    fn member(&self, key: &str) -> Result<&'a str> {
        let found = self.members.iter().find(|member| member.0.trim_matches('"') == key);
        found
            .map(|member| member.1)
            .ok_or_else(|| malformed(format_args!("'{key}' is missing")).on_line(1))
    }

    /// Reads a small member, and has `convert` check it.
    pub(crate) fn get<T: DeserializeOwned, U>(
        &self,
        key: &str,
        convert: impl FnOnce(T) -> Result<U>,
    ) -> Result<U> {
        let part = self.member(key)?;
        self.read(part).and_then(convert).map_err(|error| error.on_line(self.line_of(part)))
    }

    /// Reads each element of a member that is an array, and calls `visit` on it.
    pub(crate) fn for_each<T: DeserializeOwned>(
        &self,
        key: &str,
        mut visit: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        self.split(self.member(key)?, *b"[]", |element| self.read(element).and_then(&mut visit))
    }

    fn read<T: DeserializeOwned>(&self, part: &str) -> Result<T> {
        self.meter().expect_bytes(part.len().saturating_mul(GROWTH))?;
        self.meter().tick(16 + part.len())?;
        serde_json::from_str(part).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            let line = self.line_of(part) + error.line().saturating_sub(1);
            malformed(&cause.chars().take(200).collect::<String>()).on_line(line)
        })
    }

    /// Calls `visit` on each item between the brackets of `part`.
    fn split(
        &self,
        part: &'a str,
        [open, close]: [u8; 2],
        mut visit: impl FnMut(&'a str) -> Result<()>,
    ) -> Result<()> {
        let refuse =
            |at: usize, cause: &str| Err(malformed(cause).on_line(self.line_of(&part[at..])));
        if part.as_bytes().first() != Some(&open) {
            return refuse(0, &format!("expected '{}'", char::from(open)));
        }
        let (mut start, mut depth, mut in_string, mut is_escaped) = (1, 0usize, false, false);
        for (at, &byte) in part.as_bytes().iter().enumerate().skip(1) {
            if at % 4096 == 0 {
                self.meter().tick(4096)?;
            }
            match byte {
                _ if in_string => {
                    (in_string, is_escaped) =
                        (is_escaped || byte != b'"', !is_escaped && byte == b'\\')
                }
                b'"' => in_string = true,
                b'[' | b'{' => depth += 1,
                b']' | b'}' if depth > 0 => depth -= 1,
                b',' | b']' | b'}' if depth == 0 => {
                    let item = part[start..at].trim();
                    if !(item.is_empty() && start == 1 && byte == close) {
                        visit(item).map_err(|error| error.on_line(self.line_of(item)))?;
                    }
                    match byte {
                        b',' => start = at + 1,
                        _ if byte == close && at + 1 == part.len() => return Ok(()),
                        _ => return refuse(at, "the brackets do not match"),
                    }
                }
                _ => {}
            }
        }
        refuse(part.len(), "the text is cut off")
    }

    fn line_of(&self, part: &str) -> usize {
        line_of(self.text, part.as_ptr().addr() - self.text.as_ptr().addr())
    }
}
