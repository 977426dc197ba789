//! Reading JSON within a budget: large arrays stay raw and are visited an element at a time.

use std::fmt;

use serde::de::{Deserialize, Deserializer, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::line_of;
use crate::budget::Meter;
use crate::error::{Error, Result};

/// A whole JSON text, which places the errors in its parts.
#[derive(Clone, Copy)]
pub(crate) struct Document<'a> {
    pub(crate) text: &'a str,
    pub(crate) meter: &'a Meter<'a>,
}

impl<'a> Document<'a> {
    /// Reads `part` of the text. What it allocates is bounded by its length, and must fit.
    pub(crate) fn read<T: Deserialize<'a>>(&self, part: &'a str, growth: usize) -> Result<T> {
        self.meter.expect_bytes(part.len().saturating_mul(growth))?;
        self.meter.tick(16 + part.len())?;
        serde_json::from_str(part).map_err(|error| self.malformed(part, &error))
    }

    /// Reads each element of an array, and calls `visit` on it.
    pub(crate) fn for_each<T: Deserialize<'a>>(
        &self,
        array: &'a RawValue,
        growth: usize,
        mut visit: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let mut failure = None;
        let visit = |element: &'a RawValue| {
            let outcome = self.read(element.get(), growth).and_then(&mut visit);
            failure = outcome.err().map(|error| error.on_line(self.line_of(element.get())));
            failure.is_none()
        };
        let outcome =
            serde_json::Deserializer::from_str(array.get()).deserialize_seq(Elements(visit));
        outcome.map_err(|error| failure.unwrap_or_else(|| self.malformed(array.get(), &error)))
    }

    pub(crate) fn line_of(&self, part: &str) -> usize {
        line_of(self.text, part.as_ptr().addr() - self.text.as_ptr().addr())
    }

    fn malformed(&self, part: &str, error: &serde_json::Error) -> Error {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let cause: String = cause.chars().take(200).collect();
        Error::format(format!("malformed JSON: {cause}"))
            .on_line(self.line_of(part) + error.line().saturating_sub(1))
    }
}

struct Elements<F>(F);

impl<'a, F: FnMut(&'a RawValue) -> bool> Visitor<'a> for Elements<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut elements: A) -> Result<(), A::Error> {
        while let Some(element) = elements.next_element()? {
            if !self.0(element) {
                return Err(serde::de::Error::custom("refused"));
            }
        }
        Ok(())
    }
}
