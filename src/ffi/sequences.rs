//! Sequence files.

use std::ffi::CStr;
use std::fs::File;
use std::io::{self, Read};
use std::ptr;

use libc::{c_char, c_void};

use super::guard::{self, or_default, required};
use super::results::{mdfa_error, mdfa_status};
use crate::error::Error;
use crate::wording::{join, lossy_chars};
use crate::{Alphabet as mdfa_alphabet, Budget as mdfa_budget, SequenceReader};

/// Puts up to `capacity` bytes into `buffer`, and returns how many: 0 only at the end, and less than
/// 0 on failure. It must not throw, `longjmp`, or use the reader that calls it.
pub type mdfa_read_fn =
    Option<unsafe extern "C" fn(data: *mut c_void, buffer: *mut c_char, capacity: usize) -> i64>;

pub(super) struct mdfa_sequence_reader(pub(super) SequenceReader<'static>);

struct Callback {
    function: unsafe extern "C" fn(*mut c_void, *mut c_char, usize) -> i64,
    /// A reader's source must be `Send`, which a pointer is not.
    data_address: usize,
}

impl Read for Callback {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let data = ptr::with_exposed_provenance_mut(self.data_address);
        // SAFETY: the caller keeps the callback and its data valid while the reader is in use.
        let count = unsafe { (self.function)(data, buffer.as_mut_ptr().cast(), buffer.len()) };
        // Less than 0 is a failure, and so is a claim to have filled more than the buffer.
        let count = usize::try_from(count).ok().filter(|&count| count <= buffer.len());
        count.ok_or(io::ErrorKind::Other.into())
    }
}

/// The standard library would allocate to copy a long path.
#[cfg(unix)]
fn open(path: &CStr) -> io::Result<File> {
    // SAFETY: the path ends in a NUL.
    match unsafe { libc::open(path.as_ptr(), libc::O_RDONLY | libc::O_CLOEXEC) } {
        ..0 => Err(io::Error::last_os_error()),
        // SAFETY: the descriptor is open, and nothing else has it.
        descriptor => Ok(unsafe { std::os::fd::FromRawFd::from_raw_fd(descriptor) }),
    }
}

#[cfg(not(unix))]
fn open(path: &CStr) -> io::Result<File> {
    File::open(path.to_str().map_err(|_| io::ErrorKind::InvalidInput)?)
}

/// A reader of the file at the NUL-terminated `path`, a record at a time and each record a chunk at a
/// time, so that memory does not depend on their lengths.
///
/// It recognises FASTA, FASTQ, GenBank, EMBL, SAM, BAM, and bare letters, which are one record. Of SAM
/// and BAM it gives each read once, as it was sequenced, and holds one whole read within the budget.
///
/// The file may be UTF-8 or UTF-16, and compressed with gzip; with the Cargo feature `compression`,
/// which is on by default, also with bzip2, xz or zstd. The budget bounds the window of the last two.
/// Line ends, blank lines, lines that start with `;` or `#` outside a FASTQ record, and spaces and
/// position numbers among the letters make no difference, nor does a `*` at a protein's end. A letter
/// of the alphabet is never taken for any of those.
///
/// Ownership: the caller frees `*reader`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_sequence_reader_from_path(
    alphabet: Option<&mdfa_alphabet>,
    path: *const c_char,
    budget: Option<&mdfa_budget>,
    reader: Option<&mut *mut mdfa_sequence_reader>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(reader, error, || {
        // SAFETY: the caller vouches for the NUL.
        let path = unsafe { guard::string(path, "path") }?;
        let alphabet = required(alphabet, "alphabet")?;
        let file = open(path).map_err(|error| Error::io(&error));
        let opened = file.and_then(|file| SequenceReader::new(file, alphabet, &or_default(budget)));
        let shown = join(lossy_chars(path.to_bytes()), "");
        opened.map(mdfa_sequence_reader).map_err(|error| error.within(shown))
    })
}

/// The same for the bytes that `callback` gives, when it is called with `data`, which may be anything.
/// The first calls come before this function returns.
///
/// Ownership: the caller frees `*reader`. `data` stays the caller's, and must outlive the calls on
/// the reader. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_sequence_reader_from_callback(
    alphabet: Option<&mdfa_alphabet>,
    callback: mdfa_read_fn,
    data: *mut c_void,
    budget: Option<&mdfa_budget>,
    reader: Option<&mut *mut mdfa_sequence_reader>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(reader, error, || {
        let source = Callback {
            function: required(callback, "callback")?,
            data_address: data.expose_provenance(),
        };
        SequenceReader::new(source, required(alphabet, "alphabet")?, &or_default(budget))
            .map(mdfa_sequence_reader)
    })
}

/// Goes on to the next record, past any letters left of this one. Sets `*found` to false at the
/// file's end. An error names the record, and after one, every further call fails.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sequence_reader_next_record(
    reader: Option<&mut mdfa_sequence_reader>,
    found: Option<&mut bool>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let found = required(found, "found")?;
        *found = false;
        *found = required(reader, "reader")?.0.next_record()?;
        Ok(())
    })
}

/// The record's first line, without its `>` or `@` and without a NUL; NULL if that is empty. In other
/// formats, what FASTA would have there. Sets `*length` to its bytes.
///
/// Ownership: borrowed, until the next record. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sequence_reader_header(
    reader: Option<&mdfa_sequence_reader>,
    length: Option<&mut usize>,
) -> *const c_char {
    guard::value(ptr::null(), || guard::lend(reader.map(|reader| reader.0.header()), length)).cast()
}

/// The first word of the header, or "." if it has none, without a NUL. Sets `*length` to its bytes.
///
/// Ownership: borrowed, until the next record. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sequence_reader_name(
    reader: Option<&mdfa_sequence_reader>,
    length: Option<&mut usize>,
) -> *const c_char {
    guard::value(ptr::null(), || guard::lend(reader.map(|reader| reader.0.name()), length)).cast()
}

/// Sets `*letters` to the record's next letters, as they are written and without a NUL, and
/// `*length` to their number, which is 0 only at the record's end.
///
/// Ownership: `*letters` is borrowed, until the next letters or record. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sequence_reader_next_letters(
    reader: Option<&mut mdfa_sequence_reader>,
    letters: Option<&mut *const c_char>,
    length: Option<&mut usize>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let letters = required(letters, "letters")?;
        let length = required(length, "length")?;
        *letters = ptr::null();
        *length = 0;
        let chunk = required(reader, "reader")?.0.next_letters()?;
        *letters = chunk.as_ptr().cast();
        *length = chunk.len();
        Ok(())
    })
}

/// Has the reader keep each record's text, which must then fit its budget. It must come before the
/// first record.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sequence_reader_keep_raw(
    reader: Option<&mut mdfa_sequence_reader>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || required(reader, "reader")?.0.keep_raw().map(drop))
}

/// Goes past any letters that are left. Sets `*text` to the whole record as the file has it, in UTF-8,
/// with a last line end and without a NUL, and `*length` to its bytes. SAM and BAM give FASTQ.
///
/// Ownership: `*text` is borrowed, until the next record. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sequence_reader_raw(
    reader: Option<&mut mdfa_sequence_reader>,
    text: Option<&mut *const c_char>,
    length: Option<&mut usize>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let text = required(text, "text")?;
        let length = required(length, "length")?;
        *text = ptr::null();
        *length = 0;
        let whole = required(reader, "reader")?.0.raw()?;
        *text = whole.as_ptr().cast();
        *length = whole.len();
        Ok(())
    })
}

/// Checks that two readers of paired reads are in step, after each has gone to its next record. It is
/// an error, which names the record, if only one has a record, or if their names differ in more than a
/// last `/1` and `/2`, `.1` and `.2`, or `_1` and `_2`.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sequence_reader_check_mate(
    reader: Option<&mdfa_sequence_reader>,
    mate: Option<&mdfa_sequence_reader>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || required(reader, "reader")?.0.check_mate(&required(mate, "mate")?.0))
}

/// What the user should know about how the file has been read so far, as a NUL-terminated line; NULL
/// if nothing.
///
/// Ownership: static. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sequence_reader_note(reader: Option<&mdfa_sequence_reader>) -> *const c_char {
    guard::value(ptr::null(), || Some(reader?.0.c_note()?.as_ptr()))
}

/// Ownership: frees the reader, and closes its file. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sequence_reader_free(reader: Option<Box<mdfa_sequence_reader>>) {
    guard::free(reader)
}
