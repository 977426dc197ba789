//! NFAs, and the paper's operations on them.

use libc::c_char;

use super::check::{MDFA_VERDICT_PASSED, MDFA_VERDICT_START_ENTERED, mdfa_verdict};
use super::dfa::text_format;
use super::guard::{self, or_default, required};
use super::results::{mdfa_buffer, mdfa_error, mdfa_status};
use crate::error::Error;
use crate::memory::try_box;
use crate::{
    Alphabet as mdfa_alphabet, Budget as mdfa_budget, Dfa as mdfa_dfa, Letter, Nfa as mdfa_nfa,
    StateId, Transition,
};

/// An automaton with the states below `state_count`. `transitions` holds `transition_count`
/// triples: a state, a letter's number, and the next state.
///
/// Ownership: the caller frees `*nfa`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_nfa_new(
    alphabet: Option<&mdfa_alphabet>,
    state_count: u32,
    transitions: *const u32,
    transition_count: usize,
    starts: *const u32,
    start_count: usize,
    accepting: *const u32,
    accepting_count: usize,
    budget: Option<&mdfa_budget>,
    nfa: Option<&mut *mut mdfa_nfa>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(nfa, error, || {
        let triples = transitions.cast::<[u32; 3]>();
        // SAFETY: the caller vouches for the buffer.
        let triples = unsafe { guard::slice(triples, transition_count, "transitions") }?;
        // SAFETY: likewise.
        let starts = unsafe { guard::states(starts, start_count, "starts") }?;
        // SAFETY: likewise.
        let accepting = unsafe { guard::states(accepting, accepting_count, "accepting") }?;
        // `Nfa::new` checks letters against the alphabet, but only those that fit a `Letter`.
        for (at, &[_, letter, _]) in triples.iter().enumerate() {
            if letter > u32::from(u8::MAX) {
                let message = format_args!("transition {at}: there is no letter {letter}");
                return Err(Error::format(message).at_offset(at));
            }
        }
        let transitions = triples.iter().map(|&[from, letter, to]| Transition {
            from: StateId(from),
            letter: Letter(letter as u8),
            to: StateId(to),
        });
        mdfa_nfa::new(
            required(alphabet, "alphabet")?,
            state_count,
            transitions,
            starts,
            accepting,
            &or_default(budget),
        )
    })
}

/// Loads any acceptor from OpenFst's text, plain or gzipped. Epsilon arcs are resolved, and states
/// that had no other purpose go.
///
/// Ownership: the caller frees `*nfa`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_nfa_from_att(
    alphabet: Option<&mdfa_alphabet>,
    data: *const c_char,
    length: usize,
    budget: Option<&mdfa_budget>,
    nfa: Option<&mut *mut mdfa_nfa>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(nfa, error, || {
        // SAFETY: the caller vouches for the buffer.
        let data = unsafe { guard::bytes(data, length, "data") }?;
        mdfa_nfa::from_att(required(alphabet, "alphabet")?, data, &or_default(budget))
    })
}

/// Loads what `MDFA_FORMAT_JSON` wrote for an NFA, in this release or an earlier one.
///
/// Ownership: the caller frees `*nfa`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_nfa_from_json(
    data: *const c_char,
    length: usize,
    budget: Option<&mdfa_budget>,
    nfa: Option<&mut *mut mdfa_nfa>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(nfa, error, || {
        // SAFETY: the caller vouches for the buffer.
        mdfa_nfa::from_json(unsafe { guard::bytes(data, length, "data") }?, &or_default(budget))
    })
}

/// The number of states.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_nfa_state_count(nfa: Option<&mdfa_nfa>) -> u32 {
    guard::value(0, || Some(nfa?.state_count() as u32))
}

/// A copy without the states that are unreachable or have an empty language.
///
/// Ownership: the caller frees `*trimmed`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_nfa_trim(
    nfa: Option<&mdfa_nfa>,
    budget: Option<&mdfa_budget>,
    trimmed: Option<&mut *mut mdfa_nfa>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(trimmed, error, || required(nfa, "nfa")?.trim(&or_default(budget)))
}

/// A copy with a loop on every letter at each start state, which turns it into a search automaton.
///
/// The verdict is `MDFA_VERDICT_PASSED` if the paper's self-transition lemma applies, so that a
/// simple NFA stays simple. It is `MDFA_VERDICT_START_ENTERED` if a start state is entered from
/// another state; the loops may then also add texts that do not end in a word of the language.
/// The lemma does not cover states that accept only at the text's end; check such a result anew.
///
/// Ownership: the caller frees `*looped` and `*verdict`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_nfa_with_self_loops(
    nfa: Option<&mdfa_nfa>,
    budget: Option<&mdfa_budget>,
    looped: Option<&mut *mut mdfa_nfa>,
    verdict: Option<&mut *mut mdfa_verdict>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // Both are set to NULL before the lack of either is reported.
        let looped_out = guard::output(looped);
        let verdict_out = guard::output(verdict);
        let nfa = required(nfa, "nfa")?;
        let looped_out = looped_out?;
        let verdict_out = verdict_out?;

        let (looped, entering) = nfa.with_self_loops(&or_default(budget))?;
        let verdict = match entering {
            None => mdfa_verdict::new(MDFA_VERDICT_PASSED, &[], b"")?,
            Some(transition) => mdfa_verdict::new(
                MDFA_VERDICT_START_ENTERED,
                &[transition.from, transition.to],
                &[nfa.alphabet().spell(transition.letter)],
            )?,
        };
        // Neither is handed over until nothing more can fail.
        let verdict = try_box(verdict)?;
        let looped = try_box(looped)?;
        *looped_out = Box::into_raw(looped);
        *verdict_out = Box::into_raw(verdict);
        Ok(())
    })
}

/// The DFA of the subset construction. Sets `*vouched` to whether Theorem 1 of the paper vouches
/// that it is minimal, which it does if the NFA is simple.
///
/// Ownership: the caller frees `*dfa`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_nfa_determinize(
    nfa: Option<&mdfa_nfa>,
    budget: Option<&mdfa_budget>,
    dfa: Option<&mut *mut mdfa_dfa>,
    vouched: Option<&mut bool>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(dfa, error, || {
        let vouched = required(vouched, "vouched")?;
        let (dfa, is_simple) = required(nfa, "nfa")?.determinize(&or_default(budget))?;
        *vouched = is_simple;
        Ok(dfa)
    })
}

/// Writes the automaton in an `MDFA_FORMAT_` format.
///
/// Ownership: the caller frees `*text`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_nfa_export(
    nfa: Option<&mdfa_nfa>,
    format: u32,
    budget: Option<&mdfa_budget>,
    text: Option<&mut *mut mdfa_buffer>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(text, error, || {
        let nfa = required(nfa, "nfa")?;
        let format = text_format(format)?;
        guard::written(budget, |out| nfa.export(format, out))
    })
}

/// Ownership: frees the automaton. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_nfa_free(nfa: Option<Box<mdfa_nfa>>) {
    guard::free(nfa)
}
