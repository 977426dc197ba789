//! Motif files.

use std::ptr;

use libc::c_char;

use super::guard::{self, or_default, required};
use super::motif::utf8;
use super::results::{CText, mdfa_error, mdfa_status};
use crate::error::{Error, Result};
use crate::wording::display;
use crate::{
    Alphabet as mdfa_alphabet, Budget as mdfa_budget, Motif as mdfa_motif,
    MotifReader as mdfa_motif_reader, Scoring as mdfa_scoring,
};

/// Matrices hold integer scores instead of counts or frequencies.
pub const MDFA_READ_INTEGER_SCORES: u32 = 1;
/// Matrices hold real scores. One with a negative entry is taken so in any case, with a note.
pub const MDFA_READ_REAL_SCORES: u32 = 2;
/// The patterns of tables and FASTA are regular expressions.
pub const MDFA_READ_REGEX: u32 = 4;
/// A table starts with a row of headings. Without this flag or the next, that is guessed.
pub const MDFA_READ_HEADER: u32 = 8;
/// A table has no headings.
pub const MDFA_READ_NO_HEADER: u32 = 16;
/// The file has pairs of primers, for an `mdfa_pcr`. Its motifs are then each forward primer and its
/// reverse one, both with the pair's name. A pair is a row of a table, or has names such as `1_LEFT`
/// and `1_RIGHT`, or is all that the file holds.
pub const MDFA_READ_PAIRS: u32 = 32;

pub(super) struct mdfa_motif_file {
    motifs: Vec<mdfa_motif>,
    notes: CText,
    format: CText,
}

fn set_flags(reader: &mut mdfa_motif_reader, flags: u32) -> Result<()> {
    let scores = MDFA_READ_INTEGER_SCORES | MDFA_READ_REAL_SCORES;
    let headers = MDFA_READ_HEADER | MDFA_READ_NO_HEADER;
    guard::check_flags(flags, scores | headers | MDFA_READ_REGEX | MDFA_READ_PAIRS)?;
    if flags & scores == scores || flags & headers == headers {
        return Err(Error::argument("two of the flags contradict each other"));
    }
    let has = |flag: u32| flags & flag != 0;
    reader
        .set_integer_scores(has(MDFA_READ_INTEGER_SCORES))
        .set_real_scores(has(MDFA_READ_REAL_SCORES))
        .set_regex(has(MDFA_READ_REGEX))
        .set_pairs(has(MDFA_READ_PAIRS))
        .set_header(has(headers).then(|| has(MDFA_READ_HEADER)));
    Ok(())
}

fn read(
    reader: &mdfa_motif_reader,
    data: &[u8],
    budget: Option<&mdfa_budget>,
) -> Result<mdfa_motif_file> {
    let file = reader.read(data, &or_default(budget))?;
    let lines = display(|f| file.notes.iter().try_for_each(|note| writeln!(f, "{note}")));
    let notes = CText::new(lines)?;
    Ok(mdfa_motif_file { motifs: file.motifs, notes, format: CText::new(file.format)? })
}

/// Reads a whole motif file from memory, in the format that its content shows. It may be compressed.
/// `flags` is 0 or `MDFA_READ_` flags. For further options, make an `mdfa_motif_reader`.
///
/// Ownership: the caller frees `*file`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_motif_file_read(
    alphabet: Option<&mdfa_alphabet>,
    data: *const c_char,
    length: usize,
    flags: u32,
    scoring: Option<&mdfa_scoring>,
    budget: Option<&mdfa_budget>,
    file: Option<&mut *mut mdfa_motif_file>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(file, error, || {
        let mut reader = mdfa_motif_reader::new(required(alphabet, "alphabet")?);
        reader.set_scoring(&or_default(scoring));
        set_flags(&mut reader, flags)?;
        // SAFETY: the caller vouches for the buffer.
        read(&reader, unsafe { guard::bytes(data, length, "data") }?, budget)
    })
}

/// A reader of motif files, which gives matrices this scoring.
///
/// Ownership: the caller frees `*reader`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_reader_new(
    alphabet: Option<&mdfa_alphabet>,
    scoring: Option<&mdfa_scoring>,
    reader: Option<&mut *mut mdfa_motif_reader>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(reader, error, || {
        let mut reader = mdfa_motif_reader::new(required(alphabet, "alphabet")?);
        reader.set_scoring(&or_default(scoring));
        Ok(reader)
    })
}

/// Sets the `MDFA_READ_` flags, in place of those set before.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_reader_set_flags(
    reader: Option<&mut mdfa_motif_reader>,
    flags: u32,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || set_flags(required(reader, "reader")?, flags))
}

/// Reads files as the format with this NUL-terminated name, whatever they look like. With "", each
/// is recognised by its content. The error for an unknown name lists all.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_motif_reader_set_format(
    reader: Option<&mut mdfa_motif_reader>,
    name: *const c_char,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the NUL.
        let name = Some(unsafe { utf8(name) }?).filter(|name| !name.is_empty());
        required(reader, "reader")?.set_format(name).map(drop)
    })
}

/// Sets the most copies that `*`, `+` and `{n,}` take in regular expressions. With 0, as at first,
/// they are an error.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_reader_set_max_repeat(
    reader: Option<&mut mdfa_motif_reader>,
    max_repeat: u32,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        required(reader, "reader")?.set_max_repeat(Some(max_repeat).filter(|&bound| bound > 0));
        Ok(())
    })
}

/// Reads a whole motif file from memory. It may be compressed.
///
/// Ownership: the caller frees `*file`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_motif_reader_read(
    reader: Option<&mdfa_motif_reader>,
    data: *const c_char,
    length: usize,
    budget: Option<&mdfa_budget>,
    file: Option<&mut *mut mdfa_motif_file>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(file, error, || {
        // SAFETY: the caller vouches for the buffer.
        read(required(reader, "reader")?, unsafe { guard::bytes(data, length, "data") }?, budget)
    })
}

/// Ownership: frees the reader. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_reader_free(reader: Option<Box<mdfa_motif_reader>>) {
    guard::free(reader)
}

/// The number of motifs in the file.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_file_motif_count(file: Option<&mdfa_motif_file>) -> u32 {
    guard::value(0, || Some(file?.motifs.len() as u32))
}

/// A motif of the file, by its index.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_file_motif(
    file: Option<&mdfa_motif_file>,
    index: u32,
) -> *const mdfa_motif {
    guard::value(ptr::null(), || file?.motifs.get(index as usize).map(ptr::from_ref))
}

/// What the user should know about how the file was read, such as entries passed over: lines of
/// UTF-8, each ended by a newline, and then a NUL.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_file_notes(file: Option<&mdfa_motif_file>) -> *const c_char {
    guard::value(ptr::null(), || Some(file?.notes.as_ptr()))
}

/// The name of the format that the file was read as, such as "jaspar" or "table".
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_file_format(file: Option<&mdfa_motif_file>) -> *const c_char {
    guard::value(ptr::null(), || Some(file?.format.as_ptr()))
}

/// Ownership: frees the file and its motifs. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_file_free(file: Option<Box<mdfa_motif_file>>) {
    guard::free(file)
}
