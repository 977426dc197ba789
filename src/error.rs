//! The one error type.

use std::fmt;

/// The result of a fallible call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is out of range, or does not go with another.
    Argument,
    /// A pattern is malformed.
    Pattern,
    /// A motif file, an automaton's text or a table is malformed.
    Format,
    /// The work exceeds the [`Budget`](crate::Budget) or a fixed limit.
    Limit,
    /// The system refused memory that the budget allowed.
    OutOfMemory,
    /// The progress callback asked to stop.
    Cancelled,
    /// A probability cannot be computed to the stated accuracy.
    Accuracy,
}

/// An error, with its place where it has one. The message repeats the place.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    motif: Option<usize>,
    offset: Option<usize>,
    line: Option<usize>,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        let message = message.into();
        Error(Box::new(Details { kind, message, motif: None, offset: None, line: None }))
    }

    pub(crate) fn argument(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Argument, message)
    }

    pub(crate) fn format(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Format, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Limit, message)
    }

    /// Puts `place` in front of the message.
    pub(crate) fn within(mut self, place: impl fmt::Display) -> Error {
        self.0.message = format!("{place}: {}", self.0.message);
        self
    }

    pub(crate) fn in_motif(mut self, index: usize) -> Error {
        self.0.motif = Some(index);
        self
    }

    pub(crate) fn at_offset(mut self, offset: usize) -> Error {
        self.0.offset = Some(offset);
        self
    }

    /// Places the error in a text, unless it has a line already. What is a bad argument in a
    /// call is bad content in a file.
    pub(crate) fn on_line(mut self, line: usize) -> Error {
        if self.0.line.is_some() {
            return self;
        }
        if self.0.kind == ErrorKind::Argument {
            self.0.kind = ErrorKind::Format;
        }
        self.0.line = Some(line);
        self.within(format_args!("line {line}"))
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The index, from 0, of the motif at fault in its file or builder.
    pub fn motif(&self) -> Option<usize> {
        self.0.motif
    }

    /// The index, from 0, of the byte of a pattern or the entry of an array at fault.
    pub fn offset(&self) -> Option<usize> {
        self.0.offset
    }

    /// The line, from 1, of the text at fault.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

/// Quotes user input for a message: on one line, and cut short if long.
pub(crate) fn quote(input: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 60;
    let input = input.as_ref();
    let mut quoted = String::from("'");
    for c in String::from_utf8_lossy(&input[..input.len().min(LONGEST)]).chars() {
        if c.is_control() { quoted.extend(c.escape_default()) } else { quoted.push(c) }
    }
    quoted + if input.len() > LONGEST { "...'" } else { "'" }
}
