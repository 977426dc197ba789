//! Reading, loading and exporting DFAs.

use std::ptr;

use libc::c_char;

use super::guard::{self, or_default, required};
use super::results::{mdfa_buffer, mdfa_error, mdfa_status};
use crate::error::{Error, Result};
use crate::{
    Alphabet as mdfa_alphabet, Budget as mdfa_budget, Dfa as mdfa_dfa, Format, Motif as mdfa_motif,
    StateId,
};

/// No state: a missing transition in a partial table, and the neutral value among states.
pub const MDFA_NO_STATE: u32 = 0xFFFF_FFFF;

/// Everything, with a version. It loads back unchanged.
pub const MDFA_FORMAT_JSON: u32 = 0;
/// OpenFst's acceptor text, with letter i as label i + 1. It holds the language alone.
pub const MDFA_FORMAT_ATT: u32 = 1;
/// A drawing for Graphviz.
pub const MDFA_FORMAT_DOT: u32 = 2;

pub(super) fn text_format(format: u32) -> Result<Format> {
    match format {
        MDFA_FORMAT_JSON => Ok(Format::Json),
        MDFA_FORMAT_ATT => Ok(Format::Att),
        MDFA_FORMAT_DOT => Ok(Format::Dot),
        _ => Err(guard::unknown_constant("format", format)),
    }
}

/// None if the automaton is NULL, or has no such state.
fn with_state(dfa: Option<&mdfa_dfa>, state: u32) -> Option<(&mdfa_dfa, StateId)> {
    dfa.filter(|dfa| (state as usize) < dfa.state_count()).map(|dfa| (dfa, StateId(state)))
}

/// The number of states.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_state_count(dfa: Option<&mdfa_dfa>) -> u32 {
    guard::value(0, || Some(dfa?.state_count() as u32))
}

/// The table's width: the alphabet's letters, and one more except under `MDFA_UNKNOWN_BREAK`.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_letter_count(dfa: Option<&mdfa_dfa>) -> u32 {
    guard::value(0, || Some(dfa?.alphabet().letter_count() as u32))
}

/// The table: the next state is at `state * letter_count + letter`, computed as `size_t`.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_transitions(dfa: Option<&mdfa_dfa>) -> *const u32 {
    guard::value(ptr::null(), || Some(dfa?.transitions().as_ptr()))
}

/// The letter of each of the 256 bytes. Under `MDFA_UNKNOWN_BREAK`, a byte that is no letter maps
/// to `letter_count`, which has no column: a search goes on from state 0 after it, though `<` then
/// holds there too.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_byte_map(dfa: Option<&mdfa_dfa>) -> *const u8 {
    guard::value(ptr::null(), || Some(dfa?.alphabet().byte_map().as_ptr()))
}

/// The state after `letter`, which is a letter's number and not a byte; `MDFA_NO_STATE` if an
/// argument is NULL or out of range.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_step(dfa: Option<&mdfa_dfa>, state: u32, letter: u32) -> u32 {
    guard::value(MDFA_NO_STATE, || {
        let (dfa, state) = with_state(dfa, state)?;
        dfa.row(state.index()).get(letter as usize).copied()
    })
}

/// Whether an occurrence ends in this state, whatever follows.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_is_accepting(dfa: Option<&mdfa_dfa>, state: u32) -> bool {
    guard::value(false, || with_state(dfa, state).map(|(dfa, state)| dfa.is_accepting(state)))
}

/// Whether an occurrence ends in this state if the text does. Unless a motif has `>`, this is
/// `mdfa_dfa_is_accepting`.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_is_accepting_at_end(dfa: Option<&mdfa_dfa>, state: u32) -> bool {
    guard::value(false, || {
        with_state(dfa, state).map(|(dfa, state)| dfa.is_accepting_at_end(state))
    })
}

/// Whether the states list their motifs.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_is_labelled(dfa: Option<&mdfa_dfa>) -> bool {
    guard::value(false, || Some(dfa?.is_labelled()))
}

/// What ends in this state of a labelled automaton, in rising order: each label is twice a motif's
/// index, plus its `MDFA_STRAND_` constant. Sets `*count`; NULL if that is 0.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_labels(
    dfa: Option<&mdfa_dfa>,
    state: u32,
    count: Option<&mut usize>,
) -> *const u32 {
    guard::value(ptr::null(), || {
        guard::lend(with_state(dfa, state).map(|(dfa, state)| dfa.label_lists(state).0), count)
    })
}

/// Like `mdfa_dfa_labels`, for what else ends in this state if the text does.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_labels_at_end(
    dfa: Option<&mdfa_dfa>,
    state: u32,
    count: Option<&mut usize>,
) -> *const u32 {
    guard::value(ptr::null(), || {
        guard::lend(with_state(dfa, state).map(|(dfa, state)| dfa.label_lists(state).1), count)
    })
}

/// The alphabet.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_alphabet(dfa: Option<&mdfa_dfa>) -> *const mdfa_alphabet {
    guard::value(ptr::null(), || Some(ptr::from_ref(dfa?.alphabet())))
}

/// The number of motifs that the automaton was built from.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_motif_count(dfa: Option<&mdfa_dfa>) -> u32 {
    guard::value(0, || Some(dfa?.motifs().len() as u32))
}

/// A motif that the automaton was built from, by its index.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_motif(dfa: Option<&mdfa_dfa>, index: u32) -> *const mdfa_motif {
    guard::value(ptr::null(), || dfa?.motifs().get(index as usize).map(ptr::from_ref))
}

/// Loads a row-major table of `entry_count` entries in all, with a column for each letter.
///
/// An entry of `MDFA_NO_STATE` is a missing transition. Those go to a dead state, which is added
/// unless the table has one. `start` trades numbers with state 0, but verdicts use the table's own.
///
/// Ownership: the caller frees `*dfa`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_dfa_from_table(
    alphabet: Option<&mdfa_alphabet>,
    table: *const u32,
    entry_count: usize,
    start: u32,
    accepting: *const u32,
    accepting_count: usize,
    budget: Option<&mdfa_budget>,
    dfa: Option<&mut *mut mdfa_dfa>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(dfa, error, || {
        // SAFETY: the caller vouches for the buffer.
        let table = unsafe { guard::slice(table, entry_count, "table") }?;
        // SAFETY: likewise.
        let accepting = unsafe { guard::states(accepting, accepting_count, "accepting") }?;
        mdfa_dfa::from_table(
            required(alphabet, "alphabet")?,
            table,
            StateId(start),
            accepting,
            &or_default(budget),
        )
    })
}

/// Loads a deterministic acceptor from OpenFst's text, plain or gzipped, and completes it as
/// `mdfa_dfa_from_table` does. `mdfa_nfa_from_att` takes any acceptor.
///
/// Ownership: the caller frees `*dfa`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_dfa_from_att(
    alphabet: Option<&mdfa_alphabet>,
    data: *const c_char,
    length: usize,
    budget: Option<&mdfa_budget>,
    dfa: Option<&mut *mut mdfa_dfa>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(dfa, error, || {
        // SAFETY: the caller vouches for the buffer.
        let data = unsafe { guard::bytes(data, length, "data") }?;
        mdfa_dfa::from_att(required(alphabet, "alphabet")?, data, &or_default(budget))
    })
}

/// Loads what `MDFA_FORMAT_JSON` wrote for a DFA, in this release or an earlier one.
///
/// Ownership: the caller frees `*dfa`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_dfa_from_json(
    data: *const c_char,
    length: usize,
    budget: Option<&mdfa_budget>,
    dfa: Option<&mut *mut mdfa_dfa>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(dfa, error, || {
        // SAFETY: the caller vouches for the buffer.
        mdfa_dfa::from_json(unsafe { guard::bytes(data, length, "data") }?, &or_default(budget))
    })
}

/// Which construction made the automaton, with the sizes of its stages, in words for people. The
/// wording may change.
///
/// Ownership: the caller frees `*text`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_describe(
    dfa: Option<&mdfa_dfa>,
    text: Option<&mut *mut mdfa_buffer>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(text, error, || {
        let description = required(dfa, "dfa")?.description();
        guard::written(None, |out| write!(out, "{description}"))
    })
}

/// Writes the automaton in an `MDFA_FORMAT_` format.
///
/// Ownership: the caller frees `*text`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_export(
    dfa: Option<&mdfa_dfa>,
    format: u32,
    budget: Option<&mdfa_budget>,
    text: Option<&mut *mut mdfa_buffer>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(text, error, || {
        let dfa = required(dfa, "dfa")?;
        let format = text_format(format)?;
        guard::written(budget, |out| dfa.export(format, out))
    })
}

/// Writes the automaton as a C99 header that needs no library. Its identifiers start with the
/// NUL-terminated `prefix`, which is a letter and then letters, digits or `_`.
///
/// Ownership: the caller frees `*text`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_dfa_export_c(
    dfa: Option<&mdfa_dfa>,
    prefix: *const c_char,
    budget: Option<&mdfa_budget>,
    text: Option<&mut *mut mdfa_buffer>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(text, error, || {
        // SAFETY: the caller vouches for the NUL.
        let prefix = unsafe { guard::string(prefix, "prefix") }?.to_str();
        let prefix = prefix.map_err(|_| Error::argument("prefix is not UTF-8"))?;
        let header = required(dfa, "dfa")?.export_c(prefix)?;
        guard::written(budget, |out| write!(out, "{header}"))
    })
}

/// Ownership: frees the automaton. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_free(dfa: Option<Box<mdfa_dfa>>) {
    guard::free(dfa)
}
