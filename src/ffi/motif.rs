//! Motifs and their scoring.

use std::ffi::CStr;
use std::ptr;

use libc::c_char;

use super::guard::{self, or_default, required};
use super::results::{mdfa_buffer, mdfa_error, mdfa_status};
use crate::error::{Error, Result};
use crate::{
    Alphabet as mdfa_alphabet, Budget as mdfa_budget, Motif as mdfa_motif, Scoring as mdfa_scoring,
};

/// # Safety
/// `name` is NULL or ends in a NUL.
pub(super) unsafe fn utf8<'a>(name: *const c_char) -> Result<&'a str> {
    // SAFETY: passed on from the caller.
    let name = unsafe { guard::string(name, "name") }?;
    name.to_str()
        .map_err(|error| Error::argument("the name is not UTF-8").at_offset(error.valid_up_to()))
}

/// The default scoring: a pseudocount of 0.1, a uniform background and a p-value of 1e-4.
///
/// Ownership: the caller frees `*scoring`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scoring_new(
    scoring: Option<&mut *mut mdfa_scoring>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(scoring, error, || Ok(mdfa_scoring::default()))
}

/// Sets the pseudocount, which each column shares out by the background.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scoring_set_pseudocount(
    scoring: Option<&mut mdfa_scoring>,
    pseudocount: f64,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || required(scoring, "scoring")?.set_pseudocount(pseudocount).map(drop))
}

/// Sets the letters' frequencies, in the alphabet's order: each above 0, together 1.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scoring_set_background(
    scoring: Option<&mut mdfa_scoring>,
    frequencies: *const f64,
    count: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the buffer.
        let frequencies = unsafe { guard::slice(frequencies, count, "frequencies") }?;
        required(scoring, "scoring")?.set_background(frequencies).map(drop)
    })
}

/// Takes as threshold the lowest attainable score whose tail probability is at most `pvalue`.
/// If there is none, the matrix matches nothing.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scoring_set_pvalue(
    scoring: Option<&mut mdfa_scoring>,
    pvalue: f64,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || required(scoring, "scoring")?.set_pvalue(pvalue).map(drop))
}

/// Takes this threshold in place of a p-value. Scores from counts are thousandths of a bit.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scoring_set_threshold(
    scoring: Option<&mut mdfa_scoring>,
    threshold: i32,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        required(scoring, "scoring")?.set_threshold(threshold);
        Ok(())
    })
}

/// Takes as threshold the lowest possible score plus `share`, from 0 to 1, of the range up to the
/// highest.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scoring_set_relative_threshold(
    scoring: Option<&mut mdfa_scoring>,
    share: f64,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || required(scoring, "scoring")?.set_relative_threshold(share).map(drop))
}

/// Ownership: frees the scoring. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scoring_free(scoring: Option<Box<mdfa_scoring>>) {
    guard::free(scoring)
}

/// Parses a pattern, such as `TATAWAWR` or `C-x(2,4)-C-{P}>`. Its text is its name. Spaces, and what
/// vendors write at an oligo's ends, are left out: `5'-/5Phos/ACG TAC-3'` is `ACGTAC`.
///
/// Ownership: the caller frees `*motif`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_motif_from_pattern(
    alphabet: Option<&mdfa_alphabet>,
    pattern: *const c_char,
    length: usize,
    motif: Option<&mut *mut mdfa_motif>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(motif, error, || {
        // SAFETY: the caller vouches for the buffer.
        let pattern = unsafe { guard::bytes(pattern, length, "pattern") }?;
        mdfa_motif::from_pattern(required(alphabet, "alphabet")?, pattern)
    })
}

/// Parses a regular expression, such as `^M?[^P]K(R|.{2}$)`. Its text is its name. Letter codes keep
/// their meaning, and `^` and `$` may stand wherever a match can start or end. `*`, `+` and `{n,}`
/// take at most `max_repeat` copies, and are an error if that is 0.
///
/// Ownership: the caller frees `*motif`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_motif_from_regex(
    alphabet: Option<&mdfa_alphabet>,
    expression: *const c_char,
    length: usize,
    max_repeat: u32,
    motif: Option<&mut *mut mdfa_motif>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(motif, error, || {
        // SAFETY: the caller vouches for the buffer.
        let expression = unsafe { guard::bytes(expression, length, "expression") }?;
        let max_repeat = Some(max_repeat).filter(|&bound| bound > 0);
        mdfa_motif::from_regex(required(alphabet, "alphabet")?, expression, max_repeat)
    })
}

/// A matrix of `count` integer scores in all, given position by position, a score per letter.
///
/// Ownership: the caller frees `*motif`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_motif_from_scores(
    alphabet: Option<&mdfa_alphabet>,
    scores: *const i32,
    count: usize,
    scoring: Option<&mdfa_scoring>,
    budget: Option<&mdfa_budget>,
    motif: Option<&mut *mut mdfa_motif>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(motif, error, || {
        // SAFETY: the caller vouches for the buffer.
        let scores = unsafe { guard::slice(scores, count, "scores") }?;
        mdfa_motif::from_scores(
            required(alphabet, "alphabet")?,
            scores,
            &or_default(scoring),
            &or_default(budget),
        )
    })
}

/// The same for real scores, which are kept in thousandths of their own unit.
///
/// Ownership: the caller frees `*motif`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_motif_from_real_scores(
    alphabet: Option<&mdfa_alphabet>,
    scores: *const f64,
    count: usize,
    scoring: Option<&mdfa_scoring>,
    budget: Option<&mdfa_budget>,
    motif: Option<&mut *mut mdfa_motif>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(motif, error, || {
        // SAFETY: the caller vouches for the buffer.
        let scores = unsafe { guard::slice(scores, count, "scores") }?;
        let (scoring, budget) = (or_default(scoring), or_default(budget));
        mdfa_motif::from_real_scores(required(alphabet, "alphabet")?, scores, &scoring, &budget)
    })
}

/// A matrix of `count` counts in all, given position by position, a count per letter. They become
/// log-odds scores in thousandths of a bit. Frequencies, whose positions sum to 1, count as 20 sites.
///
/// Ownership: the caller frees `*motif`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_motif_from_counts(
    alphabet: Option<&mdfa_alphabet>,
    counts: *const f64,
    count: usize,
    scoring: Option<&mdfa_scoring>,
    budget: Option<&mdfa_budget>,
    motif: Option<&mut *mut mdfa_motif>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(motif, error, || {
        // SAFETY: the caller vouches for the buffer.
        let counts = unsafe { guard::slice(counts, count, "counts") }?;
        mdfa_motif::from_counts(
            required(alphabet, "alphabet")?,
            counts,
            &or_default(scoring),
            &or_default(budget),
        )
    })
}

/// A copy, which can be changed and kept where the original is borrowed.
///
/// Ownership: the caller frees `*copy`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_copy(
    motif: Option<&mdfa_motif>,
    copy: Option<&mut *mut mdfa_motif>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(copy, error, || required(motif, "motif")?.try_clone())
}

/// Names the motif, with NUL-terminated UTF-8.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_motif_set_name(
    motif: Option<&mut mdfa_motif>,
    name: *const c_char,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the NUL.
        let name = unsafe { utf8(name) }?;
        required(motif, "motif")?.set_name(name).map(drop)
    })
}

/// Allows a pattern up to `mismatches` substituted letters, in place of any errors allowed before.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_set_mismatches(
    motif: Option<&mut mdfa_motif>,
    mismatches: u32,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || required(motif, "motif")?.set_mismatches(mismatches).map(drop))
}

/// Allows a pattern up to `edits` substituted, inserted or deleted letters, in place of any errors
/// allowed before. One that could then match the empty word is refused, so protect positions first.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_set_edits(
    motif: Option<&mut mdfa_motif>,
    edits: u32,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || required(motif, "motif")?.set_edits(edits).map(drop))
}

/// Protects the positions `first` to `last`, counted from 1, of a pattern of fixed length: none is
/// substituted or deleted, and nothing is inserted between two protected neighbours. Calls add up.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_protect(
    motif: Option<&mut mdfa_motif>,
    first: u32,
    last: u32,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || required(motif, "motif")?.protect(first, last).map(drop))
}

/// The name, as NUL-terminated UTF-8.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_name(motif: Option<&mdfa_motif>) -> *const c_char {
    guard::value(ptr::null(), || Some(motif?.c_name().as_ptr()))
}

/// Whether the NUL-terminated `name` is the motif's name, or an accession that its file gave it.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_motif_is_called(motif: Option<&mdfa_motif>, name: *const c_char) -> bool {
    guard::value(false, || {
        if name.is_null() {
            return None;
        }
        // SAFETY: it is not NULL, and the caller vouches for the NUL.
        let name = unsafe { CStr::from_ptr(name) };
        Some(motif?.is_called(name.to_str().ok()?))
    })
}

/// The alphabet.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_alphabet(motif: Option<&mdfa_motif>) -> *const mdfa_alphabet {
    guard::value(ptr::null(), || Some(ptr::from_ref(motif?.alphabet())))
}

/// Whether the motif is a matrix rather than a pattern.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_is_matrix(motif: Option<&mdfa_motif>) -> bool {
    guard::value(false, || Some(motif?.is_matrix()))
}

/// Whether the motif is a pattern that was written as a regular expression.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_is_regex(motif: Option<&mdfa_motif>) -> bool {
    guard::value(false, || Some(motif?.is_regex()))
}

/// A pattern as it was read, or a matrix's consensus: the pattern of its best words.
///
/// Ownership: the caller frees `*text`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_text(
    motif: Option<&mdfa_motif>,
    text: Option<&mut *mut mdfa_buffer>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(text, error, || {
        let bytes = required(motif, "motif")?.text()?;
        guard::written(None, |out| out.write_all(&bytes))
    })
}

/// No occurrence has fewer letters than this.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_min_length(motif: Option<&mdfa_motif>) -> usize {
    guard::value(0, || Some(motif?.min_length()))
}

/// No occurrence has more letters than this.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_max_length(motif: Option<&mdfa_motif>) -> usize {
    guard::value(0, || Some(motif?.max_length()))
}

/// A matrix's threshold; `INT32_MAX` for one that matches nothing, a pattern or NULL.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_threshold(motif: Option<&mdfa_motif>) -> i32 {
    guard::value(i32::MAX, || motif?.threshold())
}

/// The probability that a random word reaches a matrix's threshold, which is 0 if none can; NaN
/// for a pattern or NULL.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_pvalue(motif: Option<&mdfa_motif>) -> f64 {
    guard::value(f64::NAN, || motif?.pvalue())
}

/// The p-value of a matrix's highest score, the lowest that it can be asked for; NaN for a pattern
/// or NULL.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_best_pvalue(motif: Option<&mdfa_motif>) -> f64 {
    guard::value(f64::NAN, || motif?.best_pvalue())
}

/// Writes the motif as JSON, with its alphabet.
///
/// Ownership: the caller frees `*text`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_to_json(
    motif: Option<&mdfa_motif>,
    budget: Option<&mdfa_budget>,
    text: Option<&mut *mut mdfa_buffer>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(text, error, || {
        let motif = required(motif, "motif")?;
        guard::written(budget, |out| motif.to_json(out))
    })
}

/// Loads what `mdfa_motif_to_json` wrote, plain or gzipped.
///
/// Ownership: the caller frees `*motif`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_motif_from_json(
    data: *const c_char,
    length: usize,
    budget: Option<&mdfa_budget>,
    motif: Option<&mut *mut mdfa_motif>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(motif, error, || {
        // SAFETY: the caller vouches for the buffer.
        mdfa_motif::from_json(unsafe { guard::bytes(data, length, "data") }?, &or_default(budget))
    })
}

/// Ownership: frees the motif. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_motif_free(motif: Option<Box<mdfa_motif>>) {
    guard::free(motif)
}
