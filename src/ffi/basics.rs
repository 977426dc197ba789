//! The version, errors, buffers, budgets and alphabets.

use std::ptr;

use libc::{c_char, c_void};

use super::guard::{self, required, unknown_constant};
use super::results::{mdfa_buffer, mdfa_error, mdfa_status};
use crate::error::Result;
use crate::{Alphabet as mdfa_alphabet, Budget as mdfa_budget, Unknown};

/// ACGT, in either case, with U as T. Patterns may use the IUPAC codes.
pub const MDFA_ALPHABET_DNA: u32 = 0;
/// ACDEFGHIKLMNPQRSTVWY, in either case, with U as C and O as K. Patterns may use B, Z, J and X.
pub const MDFA_ALPHABET_PROTEIN: u32 = 1;

/// No hit covers a byte that is no letter, and automata are over the letters alone.
pub const MDFA_UNKNOWN_BREAK: u32 = 0;
/// Bytes that are no letter are one more, last, letter. A position that allows every letter
/// accepts it; elsewhere it costs an error, or a matrix column's lowest score.
pub const MDFA_UNKNOWN_MISMATCH: u32 = 1;
/// The same letter, with the rule of PROSITE's own scanner: `x` and `{...}` accept it, and elsewhere
/// it costs an error. In a protein, U and O are unknown too.
pub const MDFA_UNKNOWN_PROSITE: u32 = 2;

/// Hears the states made so far in the current phase, and the bytes of the budget in use.
/// It returns 0 to go on and anything else to cancel. It must not throw, `longjmp`, or change
/// the objects that the call is using.
pub type mdfa_progress_fn =
    Option<unsafe extern "C" fn(data: *mut c_void, states: u64, bytes: u64) -> i32>;

/// The library's version, such as "1.0.0".
///
/// Ownership: static. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_version() -> *const c_char {
    guard::value(ptr::null(), || Some(concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()))
}

/// The cause and the place, in UTF-8; "" for NULL. The wording may change.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_error_message(error: Option<&mdfa_error>) -> *const c_char {
    guard::value(c"".as_ptr(), || Some(error?.message()))
}

/// The index, from 0, of the motif at fault in its file or builder; -1 if there is none.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_error_motif(error: Option<&mdfa_error>) -> i64 {
    guard::value(-1, || Some(error?.cause.motif()? as i64))
}

/// The index, from 0, of the byte of a pattern or the entry of an array at fault; -1 if there is
/// none.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_error_offset(error: Option<&mdfa_error>) -> i64 {
    guard::value(-1, || Some(error?.cause.offset()? as i64))
}

/// The line, from 1, of the text at fault; -1 if there is none.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_error_line(error: Option<&mdfa_error>) -> i64 {
    guard::value(-1, || Some(error?.cause.line()? as i64))
}

/// Whether a larger budget may help, unlike with a fixed limit. A caller can then add how its own
/// users set that.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_error_is_over_budget(error: Option<&mdfa_error>) -> bool {
    guard::value(false, || Some(error?.cause.is_over_budget()))
}

/// Ownership: frees the error. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_error_free(error: *mut mdfa_error) {
    // SAFETY: the caller vouches that it is NULL or came from this library.
    guard::free(unsafe { mdfa_error::from_raw(error) })
}

/// The bytes, followed by a NUL.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_buffer_data(buffer: Option<&mdfa_buffer>) -> *const c_char {
    guard::value(ptr::null(), || Some(buffer?.bytes_and_nul.as_ptr().cast()))
}

/// The number of bytes, without the NUL.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_buffer_length(buffer: Option<&mdfa_buffer>) -> usize {
    guard::value(0, || Some(buffer?.bytes_and_nul.len() - 1))
}

/// Ownership: frees the buffer. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_buffer_free(buffer: Option<Box<mdfa_buffer>>) {
    guard::free(buffer)
}

/// The default budget: 1 GiB and no callback.
///
/// Ownership: the caller frees `*budget`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_budget_new(
    budget: Option<&mut *mut mdfa_budget>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(budget, error, || Ok(mdfa_budget::default()))
}

/// Sets the bytes that each call may use. That also bounds its time, in proportion.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_budget_set_max_memory(
    budget: Option<&mut mdfa_budget>,
    bytes: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        required(budget, "budget")?.set_max_memory(bytes);
        Ok(())
    })
}

/// Has `callback` called with `data`, on the thread of a call with this budget, at its start and
/// about every 10 ms. A NULL callback removes it; `data` may be anything.
///
/// Ownership: `data` stays the caller's, and must outlive those calls. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_budget_set_progress(
    budget: Option<&mut mdfa_budget>,
    callback: mdfa_progress_fn,
    data: *mut c_void,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let budget = required(budget, "budget")?;
        // SAFETY: the caller keeps the callback and its data valid while the budget is in use.
        unsafe { budget.set_foreign_progress(callback, data) };
        Ok(())
    })
}

/// Ownership: frees the budget. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_budget_free(budget: Option<Box<mdfa_budget>>) {
    guard::free(budget)
}

pub(super) fn builtin_alphabet(kind: u32) -> Result<mdfa_alphabet> {
    match kind {
        MDFA_ALPHABET_DNA => Ok(mdfa_alphabet::dna()),
        MDFA_ALPHABET_PROTEIN => Ok(mdfa_alphabet::protein()),
        _ => Err(unknown_constant("alphabet", kind)),
    }
}

fn policy(unknown: u32) -> Result<Unknown> {
    match unknown {
        MDFA_UNKNOWN_BREAK => Ok(Unknown::Break),
        MDFA_UNKNOWN_MISMATCH => Ok(Unknown::Mismatch),
        MDFA_UNKNOWN_PROSITE => Ok(Unknown::Prosite),
        _ => Err(unknown_constant("policy for unknown bytes", unknown)),
    }
}

/// The alphabet of an `MDFA_ALPHABET_` constant, with an `MDFA_UNKNOWN_` policy.
///
/// Ownership: the caller frees `*alphabet`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_alphabet_new(
    kind: u32,
    unknown: u32,
    alphabet: Option<&mut *mut mdfa_alphabet>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(alphabet, error, || Ok(builtin_alphabet(kind)?.with_unknown(policy(unknown)?)))
}

/// The alphabet of 1 to 255 distinct bytes, numbered in that order, with an `MDFA_UNKNOWN_`
/// policy. Case matters, and in a pattern a backslash makes a syntax character a letter.
///
/// Ownership: the caller frees `*alphabet`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_alphabet_from_letters(
    letters: *const c_char,
    length: usize,
    unknown: u32,
    alphabet: Option<&mut *mut mdfa_alphabet>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(alphabet, error, || {
        // SAFETY: the caller vouches for the buffer.
        let letters = unsafe { guard::bytes(letters, length, "letters") }?;
        Ok(mdfa_alphabet::from_letters(letters)?.with_unknown(policy(unknown)?))
    })
}

/// "dna", "protein" or "custom".
///
/// Ownership: static. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_alphabet_name(alphabet: Option<&mdfa_alphabet>) -> *const c_char {
    guard::value(ptr::null(), || Some(alphabet?.c_name().as_ptr()))
}

/// The alphabet's `MDFA_UNKNOWN_` policy.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_alphabet_unknown(alphabet: Option<&mdfa_alphabet>) -> u32 {
    guard::value(MDFA_UNKNOWN_BREAK, || {
        Some(match alphabet?.unknown() {
            Unknown::Break => MDFA_UNKNOWN_BREAK,
            Unknown::Mismatch => MDFA_UNKNOWN_MISMATCH,
            Unknown::Prosite => MDFA_UNKNOWN_PROSITE,
        })
    })
}

/// The width of a transition table: the letters, and one more except under `MDFA_UNKNOWN_BREAK`.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_alphabet_letter_count(alphabet: Option<&mdfa_alphabet>) -> u32 {
    guard::value(0, || Some(alphabet?.letter_count() as u32))
}

/// The letters in order, without the unknown letter and without a NUL. Sets `*length` to their
/// number.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_alphabet_letters(
    alphabet: Option<&mdfa_alphabet>,
    length: Option<&mut usize>,
) -> *const c_char {
    guard::value(ptr::null(), || guard::lend(alphabet.map(mdfa_alphabet::letters), length)).cast()
}

/// Ownership: frees the alphabet. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_alphabet_free(alphabet: Option<Box<mdfa_alphabet>>) {
    guard::free(alphabet)
}
