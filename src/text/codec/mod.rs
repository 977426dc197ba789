//! Compressions and encodings, each undone a buffer at a time.
//!
//! The decompressors are used through their C-style interfaces, which report refused memory where
//! their Rust readers would abort.

#[cfg(feature = "compression")]
mod bzip2;
mod gzip;
mod utf16;
pub(super) mod wrapping;
#[cfg(feature = "compression")]
mod xz;
#[cfg(feature = "compression")]
mod zstd;

use std::ffi::c_uint;
use std::fmt::Display;

use crate::error::{Error, Result};

/// A codec can go on whenever it has this much input, and this much room for output. It is the part
/// of a gzip member's header that shows whether bgzip wrote it.
pub(super) const SMALLEST_STEP: usize = 14;

/// The bytes that one call has taken and written.
pub(super) struct Step {
    pub(super) consumed: usize,
    pub(super) produced: usize,
}

/// As much of a buffer's length as a C interface can be told. The rest waits for the next call.
fn c_length(buffer: &[u8]) -> c_uint {
    c_uint::try_from(buffer.len()).unwrap_or(c_uint::MAX)
}

pub(super) trait Codec: Send {
    /// Converts what it can. `input` is empty only at the end of the data.
    fn convert(&mut self, input: &[u8], output: &mut [u8]) -> Result<Step>;

    /// Whether the data may end here.
    fn is_complete(&self) -> bool;

    /// Whether zero bytes that come next are padding, as tapes and some archivers add.
    fn skips_zeros(&self) -> bool {
        self.is_complete()
    }

    /// Called at the end of complete data, for a last check.
    fn finish(&self) -> Result<()> {
        Ok(())
    }
}

pub(super) fn damaged(cause: impl Display) -> Error {
    Error::format(format_args!("the file is damaged or cut off: {cause}"))
}

#[cfg(feature = "compression")]
fn over_budget(format: &str) -> Error {
    Error::limit(format_args!("this {format} data needs more memory to unpack; raise the budget"))
        .over_budget()
}
