//! Checks on automata, and their verdicts.

use std::ptr;

use libc::c_char;

use super::dfa::MDFA_NO_STATE;
use super::guard::{self, or_default, required};
use super::results::{mdfa_error, mdfa_status};
use crate::error::Result;
use crate::memory::try_concat;
use crate::{Budget as mdfa_budget, Dfa as mdfa_dfa, Nfa as mdfa_nfa, Simplicity, StateId};

/// The automaton passed the check. No verdict is 0, which is what NULL gives.
pub const MDFA_VERDICT_PASSED: u32 = 1;
/// The two automata differ on the word.
pub const MDFA_VERDICT_DIFFERENT: u32 = 2;
/// No text tells the two states apart.
pub const MDFA_VERDICT_EQUIVALENT_STATES: u32 = 3;
/// No text leads to the state.
pub const MDFA_VERDICT_UNREACHABLE: u32 = 4;
/// The state accepts no word.
pub const MDFA_VERDICT_EMPTY_LANGUAGE: u32 = 5;
/// The two states both accept the word.
pub const MDFA_VERDICT_SHARED_WORD: u32 = 6;
/// The word, a single letter, leads from the first state to the second, which is a start state.
pub const MDFA_VERDICT_START_ENTERED: u32 = 7;

pub(super) struct mdfa_verdict {
    kind: u32,
    states: Vec<StateId>,
    word_and_nul: Vec<u8>,
    minimal_states: u32,
}

impl mdfa_verdict {
    pub(super) fn new(kind: u32, states: &[StateId], word: &[u8]) -> Result<mdfa_verdict> {
        Ok(mdfa_verdict {
            kind,
            states: try_concat(&[states])?,
            word_and_nul: try_concat(&[word, b"\0"])?,
            minimal_states: 0,
        })
    }
}

/// Whether two DFAs over equal alphabets accept the same texts, by `mdfa_dfa_is_accepting_at_end`.
/// If both are labelled, their labels must agree too. The verdict is `MDFA_VERDICT_PASSED`, or
/// `MDFA_VERDICT_DIFFERENT` with a shortest word.
///
/// Ownership: the caller frees `*verdict`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_check_equivalent(
    dfa: Option<&mdfa_dfa>,
    other: Option<&mdfa_dfa>,
    budget: Option<&mdfa_budget>,
    verdict: Option<&mut *mut mdfa_verdict>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(verdict, error, || {
        match required(dfa, "dfa")?.difference(required(other, "other")?, &or_default(budget))? {
            None => mdfa_verdict::new(MDFA_VERDICT_PASSED, &[], b""),
            Some(word) => mdfa_verdict::new(MDFA_VERDICT_DIFFERENT, &[], &word),
        }
    })
}

/// Whether a DFA is minimal, in O(m log m). The verdict is `MDFA_VERDICT_PASSED`,
/// `MDFA_VERDICT_EQUIVALENT_STATES` or else `MDFA_VERDICT_UNREACHABLE`, and has the minimal size.
///
/// Ownership: the caller frees `*verdict`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_dfa_check_minimal(
    dfa: Option<&mdfa_dfa>,
    budget: Option<&mdfa_budget>,
    verdict: Option<&mut *mut mdfa_verdict>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(verdict, error, || {
        let found = required(dfa, "dfa")?.minimality(&or_default(budget))?;
        let verdict = match (found.equivalent, found.unreachable) {
            (Some((a, b)), _) => mdfa_verdict::new(MDFA_VERDICT_EQUIVALENT_STATES, &[a, b], b""),
            (None, Some(state)) => mdfa_verdict::new(MDFA_VERDICT_UNREACHABLE, &[state], b""),
            (None, None) => mdfa_verdict::new(MDFA_VERDICT_PASSED, &[], b""),
        };
        Ok(mdfa_verdict { minimal_states: found.minimal_states as u32, ..verdict? })
    })
}

/// Whether an NFA is simple: all states accessible, with non-empty and pairwise disjoint languages.
/// The verdict is `MDFA_VERDICT_PASSED`, `MDFA_VERDICT_UNREACHABLE`, `MDFA_VERDICT_EMPTY_LANGUAGE`,
/// or `MDFA_VERDICT_SHARED_WORD` with a shortest word.
///
/// Ownership: the caller frees `*verdict`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_nfa_check_simple(
    nfa: Option<&mdfa_nfa>,
    budget: Option<&mdfa_budget>,
    verdict: Option<&mut *mut mdfa_verdict>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(verdict, error, || {
        match required(nfa, "nfa")?.simplicity(&or_default(budget))? {
            Simplicity::Simple => mdfa_verdict::new(MDFA_VERDICT_PASSED, &[], b""),
            Simplicity::Unreachable(state) => {
                mdfa_verdict::new(MDFA_VERDICT_UNREACHABLE, &[state], b"")
            }
            Simplicity::EmptyLanguage(state) => {
                mdfa_verdict::new(MDFA_VERDICT_EMPTY_LANGUAGE, &[state], b"")
            }
            Simplicity::SharedWord(a, b, word) => {
                mdfa_verdict::new(MDFA_VERDICT_SHARED_WORD, &[a, b], &word)
            }
        }
    })
}

/// An `MDFA_VERDICT_` constant.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_verdict_kind(verdict: Option<&mdfa_verdict>) -> u32 {
    guard::value(0, || Some(verdict?.kind))
}

/// The verdict's first or second state, for `index` 0 or 1, by the number that it had when the
/// automaton was built or loaded. `MDFA_NO_STATE` if there is none, and for a dead state that was
/// added to complete a table.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_verdict_state(verdict: Option<&mdfa_verdict>, index: u32) -> u32 {
    guard::value(MDFA_NO_STATE, || Some(verdict?.states.get(index as usize)?.0))
}

/// The verdict's word, as text and followed by a NUL; "" if it has none.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_verdict_word(verdict: Option<&mdfa_verdict>) -> *const c_char {
    guard::value(ptr::null(), || Some(verdict?.word_and_nul.as_ptr().cast()))
}

/// The length of the verdict's word.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_verdict_word_length(verdict: Option<&mdfa_verdict>) -> usize {
    guard::value(0, || Some(verdict?.word_and_nul.len() - 1))
}

/// After `mdfa_dfa_check_minimal`, the states of the smallest complete DFA with the same outputs;
/// otherwise 0.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_verdict_minimal_states(verdict: Option<&mdfa_verdict>) -> u32 {
    guard::value(0, || Some(verdict?.minimal_states))
}

/// Ownership: frees the verdict. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_verdict_free(verdict: Option<Box<mdfa_verdict>>) {
    guard::free(verdict)
}
