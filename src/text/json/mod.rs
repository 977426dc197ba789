//! JSON within a budget.
//!
//! serde_json can be neither cancelled nor charged, and aborts if it is refused memory. So it
//! only writes, which takes no memory. Reading cuts arrays and objects at their commas, and builds
//! no tree.

mod scalars;

use std::fmt::Display;
use std::io::{self, Write};

use serde::Serialize;

use super::lines::line_of;
use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};
use crate::memory::TryVec;
use crate::wording::quote;

/// The most bytes that one byte of JSON can turn into.
const GROWTH: usize = 8;
/// The meter is ticked once for this many bytes of an array or object.
const BYTES_PER_TICK: usize = 4096;

/// Writes `value` without spaces.
pub(crate) fn write(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    /// Hides a failure from serde_json, which would allocate to report it.
    struct Shield<W> {
        out: W,
        outcome: io::Result<()>,
    }

    impl<W: Write> Write for Shield<W> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            if self.outcome.is_ok() {
                self.outcome = self.out.write_all(bytes);
            }
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let mut shield = Shield { out, outcome: Ok(()) };
    serde_json::to_writer(&mut shield, value)?;
    shield.outcome
}

fn malformed(cause: impl Display) -> Error {
    Error::format(format_args!("malformed JSON: {cause}"))
}

/// A member that must be there.
pub(crate) fn required<T>(member: Option<T>, key: &str) -> Result<T> {
    member.ok_or_else(|| malformed(format_args!("'{key}' is missing")))
}

/// What can be read from a JSON value.
pub(crate) trait FromJson: Sized {
    fn from_json(value: Value) -> Result<Self>;
}

/// The text of one value, not yet checked.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    text: &'a str,
    /// The whole text, in which errors are placed.
    document: &'a str,
    meter: &'a Meter<'a>,
}

impl<'a> Value<'a> {
    /// Reads the value, if the budget has room for what it may turn into. That is not charged:
    /// the caller charges for what it keeps.
    pub(crate) fn read<T: FromJson>(self) -> Result<T> {
        self.meter.expect_bytes(self.text.len().saturating_mul(GROWTH))?;
        self.meter.tick(4 + self.text.len())?;
        T::from_json(self)
    }

    /// Reads a member into its `slot`, which must still be empty.
    pub(crate) fn read_into<T: FromJson>(self, slot: &mut Option<T>) -> Result<()> {
        match slot.replace(self.read()?) {
            None => Ok(()),
            Some(_) => Err(malformed("a key comes twice")),
        }
    }

    pub(crate) fn is_not(self, expected: &str) -> Error {
        malformed(format_args!("expected {expected}, not {}", quote(self.text)))
    }

    pub(crate) fn for_each_item(self, visit: impl FnMut(Value<'a>) -> Result<()>) -> Result<()> {
        self.split(*b"[]", visit)
    }

    /// Calls `visit` with each key, without its quotes, and its value.
    pub(crate) fn for_each_member(
        self,
        mut visit: impl FnMut(&'a str, Value<'a>) -> Result<()>,
    ) -> Result<()> {
        self.split(*b"{}", |member| {
            let parts = member.text.strip_prefix('"').and_then(|rest| {
                let (key, rest) = rest.split_once('"')?;
                Some((key, rest.trim_start().strip_prefix(':')?))
            });
            let (key, value) = parts.ok_or_else(|| malformed("expected a key and a colon"))?;
            visit(key, self.part(value))
        })
    }

    fn part(self, text: &'a str) -> Value<'a> {
        Value { text: text.trim(), ..self }
    }

    /// Calls `visit` on each item between the brackets.
    fn split(
        self,
        [open, close]: [u8; 2],
        mut visit: impl FnMut(Value<'a>) -> Result<()>,
    ) -> Result<()> {
        let text = self.text;
        let refuse = |at: usize, cause: &str| {
            Err(Value { text: &text[at..], ..self }.place(malformed(cause)))
        };
        if text.as_bytes().first() != Some(&open) {
            return refuse(0, if open == b'[' { "expected '['" } else { "expected '{'" });
        }
        let mut item_start = 1;
        // The brackets open within the item. Whether their kinds match shows when it is read.
        let mut depth = 0usize;
        let mut in_string = false;
        let mut is_escaped = false;
        for (at, &byte) in text.as_bytes().iter().enumerate().skip(1) {
            if at % BYTES_PER_TICK == 0 {
                self.meter.tick(BYTES_PER_TICK)?;
            }
            match byte {
                _ if in_string => {
                    in_string = is_escaped || byte != b'"';
                    is_escaped = !is_escaped && byte == b'\\';
                }
                b'"' => in_string = true,
                b'[' | b'{' => depth += 1,
                b']' | b'}' if depth > 0 => depth -= 1,
                b',' | b']' | b'}' if depth == 0 => {
                    let item = self.part(&text[item_start..at]);
                    let has_no_items = item.text.is_empty() && item_start == 1 && byte == close;
                    if !has_no_items {
                        visit(item).map_err(|error| item.place(error))?;
                    }
                    match byte {
                        b',' => item_start = at + 1,
                        _ if byte == close && at + 1 == text.len() => return Ok(()),
                        _ => return refuse(at, "the brackets do not match"),
                    }
                }
                _ => {}
            }
        }
        refuse(text.len(), "the text is cut off")
    }

    /// Gives `error` the line on which this value starts, unless it has a line.
    fn place(self, error: Error) -> Error {
        // Every value's text is a slice of the document.
        let offset = self.text.as_ptr().addr() - self.document.as_ptr().addr();
        error.on_line(line_of(self.document, offset))
    }
}

impl<T: FromJson> FromJson for Option<T> {
    fn from_json(value: Value) -> Result<Self> {
        if value.text == "null" { Ok(None) } else { T::from_json(value).map(Some) }
    }
}

impl<T: FromJson> FromJson for Vec<T> {
    fn from_json(value: Value) -> Result<Self> {
        let mut items = Vec::new();
        value.for_each_item(|item| Ok(items.try_push(T::from_json(item)?)?))?;
        Ok(items)
    }
}

impl<const N: usize> FromJson for [u32; N] {
    fn from_json(value: Value) -> Result<Self> {
        let mut numbers = [0; N];
        let mut count = 0;
        let wrong_length = || malformed(format_args!("expected {N} numbers"));
        value.for_each_item(|item| {
            let number = u32::from_json(item)?;
            let slot = numbers.get_mut(count).ok_or_else(wrong_length)?;
            *slot = number;
            count += 1;
            Ok(())
        })?;
        if count == N { Ok(numbers) } else { Err(wrong_length()) }
    }
}

/// The outer object, whose members can be read in any order.
pub(crate) struct Document<'a> {
    members: Buf<'a, (&'a str, Value<'a>)>,
}

impl<'a> Document<'a> {
    pub(crate) fn new(text: &'a str, meter: &'a Meter<'a>) -> Result<Self> {
        let mut members = Buf::new(meter);
        let whole = Value { text: text.trim(), document: text, meter };
        whole.for_each_member(|key, value| members.push((key, value)))?;
        Ok(Document { members })
    }

    pub(crate) fn meter(&self) -> &'a Meter<'a> {
        self.members.meter()
    }

    fn member(&self, key: &str) -> Result<Value<'a>> {
        let found = self.members.iter().find(|(own, _)| *own == key);
        required(found.map(|&(_, value)| value), key).map_err(|error| error.on_line(1))
    }

    /// Reads a small member, and has `convert` check it.
    pub(crate) fn get<T: FromJson, U>(
        &self,
        key: &str,
        convert: impl FnOnce(T) -> Result<U>,
    ) -> Result<U> {
        let value = self.member(key)?;
        value.read().and_then(convert).map_err(|error| value.place(error))
    }

    /// Reads each element of a member that is an array, and calls `visit` on it.
    pub(crate) fn for_each<T: FromJson>(
        &self,
        key: &str,
        mut visit: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        self.member(key)?.for_each_item(|element| element.read().and_then(&mut visit))
    }
}
