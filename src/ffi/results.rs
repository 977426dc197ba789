//! What calls of every kind give back: statuses, errors, buffers and strings.

use std::fmt::Display;
use std::ptr;

use libc::c_char;

use crate::error::{Error, ErrorKind, Result};
use crate::memory::{try_box, try_format};
use crate::wording::join;

/// `MDFA_OK` or an `MDFA_ERROR_` code. Later releases may add codes.
pub type mdfa_status = i32;

/// Success.
pub const MDFA_OK: mdfa_status = 0;
/// An argument is NULL, out of range, or does not go with another.
pub const MDFA_ERROR_ARGUMENT: mdfa_status = 1;
/// A pattern is malformed.
pub const MDFA_ERROR_PATTERN: mdfa_status = 2;
/// A motif file, an automaton's text or a table is malformed.
pub const MDFA_ERROR_FORMAT: mdfa_status = 3;
/// The work exceeds the budget or a fixed limit.
pub const MDFA_ERROR_LIMIT: mdfa_status = 4;
/// The system refused memory that the budget allowed.
pub const MDFA_ERROR_OUT_OF_MEMORY: mdfa_status = 5;
/// The progress callback asked to stop.
pub const MDFA_ERROR_CANCELLED: mdfa_status = 6;
/// A probability cannot be computed to the stated accuracy.
pub const MDFA_ERROR_ACCURACY: mdfa_status = 7;
/// A bug in the library. Objects that the call was changing may only be freed.
pub const MDFA_ERROR_INTERNAL: mdfa_status = 8;
/// A file cannot be opened or read.
pub const MDFA_ERROR_IO: mdfa_status = 9;

pub(super) fn status_of(kind: ErrorKind) -> mdfa_status {
    match kind {
        ErrorKind::Argument => MDFA_ERROR_ARGUMENT,
        ErrorKind::Pattern => MDFA_ERROR_PATTERN,
        ErrorKind::Format => MDFA_ERROR_FORMAT,
        ErrorKind::Limit => MDFA_ERROR_LIMIT,
        ErrorKind::OutOfMemory => MDFA_ERROR_OUT_OF_MEMORY,
        ErrorKind::Cancelled => MDFA_ERROR_CANCELLED,
        ErrorKind::Accuracy => MDFA_ERROR_ACCURACY,
        ErrorKind::Io => MDFA_ERROR_IO,
    }
}

/// UTF-8 that ends in its only NUL.
pub(super) struct CText(String);

impl CText {
    /// A NUL in `text` is written as an escape.
    pub(super) fn new(text: impl Display) -> Result<CText> {
        let text = try_format(text)?;
        Ok(CText(try_format(format_args!("{}\0", join(text.split('\0'), "\\0")))?))
    }

    pub(super) fn as_ptr(&self) -> *const c_char {
        self.0.as_ptr().cast()
    }
}

pub(super) struct mdfa_error {
    /// None in `NO_MEMORY`.
    message: Option<CText>,
    pub(super) cause: Error,
}

/// Stands in for any error that there is no memory for. It is never written to or freed.
static NO_MEMORY: mdfa_error = mdfa_error { message: None, cause: Error::OUT_OF_MEMORY };

impl mdfa_error {
    /// A handle for `cause`; none if there is no memory for one.
    pub(super) fn raw(cause: Error) -> Option<*mut mdfa_error> {
        let message = Some(CText::new(&cause).ok()?);
        try_box(mdfa_error { message, cause }).ok().map(Box::into_raw)
    }

    pub(super) fn no_memory() -> *mut mdfa_error {
        ptr::from_ref(&NO_MEMORY).cast_mut()
    }

    /// Takes a handle back, if there is anything to free.
    ///
    /// # Safety
    /// `error` is NULL or a handle from this type's functions that is not used again.
    pub(super) unsafe fn from_raw(error: *mut mdfa_error) -> Option<Box<mdfa_error>> {
        let is_boxed = !error.is_null() && error != mdfa_error::no_memory();
        // SAFETY: every other handle was a box.
        is_boxed.then(|| unsafe { Box::from_raw(error) })
    }

    pub(super) fn message(&self) -> *const c_char {
        self.message.as_ref().map_or(Error::OUT_OF_MEMORY_MESSAGE.as_ptr(), CText::as_ptr)
    }
}

pub(super) struct mdfa_buffer {
    pub(super) bytes_and_nul: Vec<u8>,
}
