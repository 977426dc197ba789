//! The one error type.

use std::ffi::CStr;
use std::fmt::{self, Display};
use std::io;

use crate::memory::{Refused, try_box, try_format};
#[cfg(unix)]
use crate::wording::{join, lossy_chars};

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
    /// A file cannot be opened or read.
    Io,
}

/// An error, with its place where it has one. The message repeats the place.
///
/// ```
/// # use motifdfa::*;
/// let error = Motif::from_pattern(&Alphabet::dna(), "TA[TA").unwrap_err();
/// assert_eq!((error.kind(), error.offset()), (ErrorKind::Pattern, Some(2)));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    /// None if the system has refused memory: for the work, or for the details of another error.
    details: Option<Box<Details>>,
}

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    motif: Option<usize>,
    offset: Option<usize>,
    line: Option<usize>,
    is_over_budget: bool,
}

impl Error {
    pub(crate) const OUT_OF_MEMORY: Error = Error { details: None };
    pub(crate) const OUT_OF_MEMORY_MESSAGE: &CStr = c"out of memory: the system refused more";

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Error {
        let details = try_format(&message as &dyn Display).and_then(|message| {
            try_box(Details {
                kind,
                message,
                motif: None,
                offset: None,
                line: None,
                is_over_budget: false,
            })
        });
        Error { details: details.ok() }
    }

    pub(crate) fn argument(message: impl Display) -> Error {
        Error::new(ErrorKind::Argument, message)
    }

    pub(crate) fn format(message: impl Display) -> Error {
        Error::new(ErrorKind::Format, message)
    }

    pub(crate) fn limit(message: impl Display) -> Error {
        Error::new(ErrorKind::Limit, message)
    }

    pub(crate) fn io(error: &io::Error) -> Error {
        // The standard library would allocate for the system's message.
        #[cfg(unix)]
        if let Some(code) = error.raw_os_error() {
            let mut buffer = [0u8; 256];
            // SAFETY: the buffer has the length given.
            unsafe { libc::strerror_r(code, buffer.as_mut_ptr().cast(), buffer.len()) };
            let message = CStr::from_bytes_until_nul(&buffer).unwrap_or_default();
            return Error::new(ErrorKind::Io, join(lossy_chars(message.to_bytes()), ""));
        }
        Error::new(ErrorKind::Io, error)
    }

    /// Puts `place` in front of the message.
    pub(crate) fn within(self, place: impl Display) -> Error {
        let details = self.details.and_then(|mut details| {
            details.message = try_format(format_args!("{place}: {}", details.message)).ok()?;
            Some(details)
        });
        Error { details }
    }

    /// Puts `more` after the message.
    pub(crate) fn followed_by(self, more: impl Display) -> Error {
        let details = self.details.and_then(|mut details| {
            details.message = try_format(format_args!("{}{more}", details.message)).ok()?;
            Some(details)
        });
        Error { details }
    }

    /// Notes that a larger budget may help.
    pub(crate) fn over_budget(mut self) -> Error {
        if let Some(details) = &mut self.details {
            details.is_over_budget = true;
        }
        self
    }

    pub(crate) fn in_motif(mut self, index: usize) -> Error {
        if let Some(details) = &mut self.details {
            details.motif = Some(index);
        }
        self
    }

    pub(crate) fn at_offset(mut self, offset: usize) -> Error {
        if let Some(details) = &mut self.details {
            details.offset = Some(offset);
        }
        self
    }

    /// Places the error in a text, unless it has a line already. What is a bad argument in a
    /// call is bad content in a file.
    pub(crate) fn on_line(mut self, line: usize) -> Error {
        let Some(details) = self.details.as_mut().filter(|details| details.line.is_none()) else {
            return self;
        };
        if details.kind == ErrorKind::Argument {
            details.kind = ErrorKind::Format;
        }
        details.line = Some(line);
        self.within(format_args!("line {line}"))
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.details.as_ref().map_or(ErrorKind::OutOfMemory, |details| details.kind)
    }

    /// Whether a larger [`Budget`](crate::Budget) may help, unlike with a fixed limit. A caller can
    /// then add how its own users set that.
    pub fn is_over_budget(&self) -> bool {
        self.details.as_ref().is_some_and(|details| details.is_over_budget)
    }

    /// The index, from 0, of the motif at fault in its file or builder.
    pub fn motif(&self) -> Option<usize> {
        self.details.as_ref()?.motif
    }

    /// The index, from 0, of the byte of a pattern or the entry of an array at fault.
    pub fn offset(&self) -> Option<usize> {
        self.details.as_ref()?.offset
    }

    /// The line, from 1, of the text at fault.
    pub fn line(&self) -> Option<usize> {
        self.details.as_ref()?.line
    }
}

impl From<Refused> for Error {
    fn from(_: Refused) -> Error {
        Error::OUT_OF_MEMORY
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.details {
            Some(details) => f.write_str(&details.message),
            None => f.write_str(Error::OUT_OF_MEMORY_MESSAGE.to_str().map_err(|_| fmt::Error)?),
        }
    }
}

impl std::error::Error for Error {}
