//! Sequence files, many records at a time.

use std::ptr;

use libc::c_char;

use super::guard::{self, required};
use super::results::{mdfa_error, mdfa_status};
use super::sequences::mdfa_sequence_reader;
use crate::error::Error;
use crate::sequence::Batch as mdfa_record_batch;

/// A record's name, as `mdfa_sequence_reader_name` gives it.
pub const MDFA_FIELD_NAME: u32 = 0;
/// Its letters.
pub const MDFA_FIELD_LETTERS: u32 = 1;
/// Its text, if the reader keeps that.
pub const MDFA_FIELD_RAW: u32 = 2;

/// Reads the next whole records, until they take `bytes` of memory, and at least one unless the file has
/// ended. No budget bounds a record's letters. `mate` is NULL, or another reader with the other reads of
/// pairs. Each record is then followed by its mate, checked as by `mdfa_sequence_reader_check_mate`.
///
/// Ownership: the caller frees `*batch`, which may outlive the readers. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_record_batch_read(
    reader: *mut mdfa_sequence_reader,
    mate: *mut mdfa_sequence_reader,
    bytes: usize,
    batch: Option<&mut *mut mdfa_record_batch>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(batch, error, || {
        if !mate.is_null() && mate == reader {
            return Err(Error::argument("a reader cannot be its own mate"));
        }
        // SAFETY: the caller vouches for the handles, and they differ.
        let (reader, mate) = unsafe { (reader.as_mut(), mate.as_mut()) };
        let reader = &mut required(reader, "reader")?.0;
        let mate = mate.map(|mate| &mut mate.0);
        mdfa_record_batch::read(reader, mate, bytes)
    })
}

/// The number of records, which is 0 at the file's end.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_record_batch_record_count(batch: Option<&mdfa_record_batch>) -> usize {
    guard::value(0, || batch.map(mdfa_record_batch::record_count))
}

/// Sets `*data` to an `MDFA_FIELD_` field of all the records, with nothing in between, and `*lengths` to
/// an array with its length in each.
///
/// Ownership: both are borrowed from the batch. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_record_batch_field(
    batch: Option<&mdfa_record_batch>,
    field: u32,
    data: Option<&mut *const c_char>,
    lengths: Option<&mut *const usize>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let data = required(data, "data")?;
        let lengths = required(lengths, "lengths")?;
        *data = ptr::null();
        *lengths = ptr::null();
        let batch = required(batch, "batch")?;
        let field = match field {
            MDFA_FIELD_NAME => &batch.names,
            MDFA_FIELD_LETTERS => &batch.letters,
            MDFA_FIELD_RAW => batch.texts()?,
            other => return Err(guard::unknown_constant("field", other)),
        };
        *data = field.bytes.as_ptr().cast();
        *lengths = field.lengths.as_ptr();
        Ok(())
    })
}

/// Ownership: frees the batch. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_record_batch_free(batch: Option<Box<mdfa_record_batch>>) {
    guard::free(batch)
}
