//! Building automata.

use libc::c_char;

use super::basics::builtin_alphabet;
use super::guard::{self, or_default, required};
use super::results::{mdfa_buffer, mdfa_error, mdfa_status};
use crate::{
    Alphabet as mdfa_alphabet, Budget as mdfa_budget, Builder as mdfa_builder, Dfa as mdfa_dfa,
    Method, Motif as mdfa_motif, Nfa as mdfa_nfa,
};

/// Accept the occurrences alone, rather than the texts that end in one.
pub const MDFA_BUILD_ANCHORED: u32 = 1;
/// Have each state list the motifs and strands that end there.
pub const MDFA_BUILD_LABELLED: u32 = 2;
/// Take the reverse strand too. Only DNA has one.
pub const MDFA_BUILD_BOTH_STRANDS: u32 = 4;

/// The fastest construction that applies.
pub const MDFA_METHOD_AUTO: u32 = 0;
/// The paper's route: a simple NFA, then the subset construction. It gives the same table.
pub const MDFA_METHOD_SUBSET: u32 = 1;

/// The simple case in one call: the minimal search DFA of a NUL-terminated pattern over an
/// `MDFA_ALPHABET_` constant, with up to `mismatches` mismatches, under the default budget.
///
/// Ownership: the caller frees `*dfa`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_compile(
    alphabet: u32,
    pattern: *const c_char,
    mismatches: u32,
    dfa: Option<&mut *mut mdfa_dfa>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(dfa, error, || {
        // SAFETY: the caller vouches for the NUL.
        let pattern = unsafe { guard::string(pattern, "pattern") }?;
        mdfa_dfa::compile(&builtin_alphabet(alphabet)?, pattern.to_bytes(), mismatches)
    })
}

/// A builder without motifs. By default it makes a plain search automaton for the forward strand,
/// which accepts the texts that end in an occurrence of any of its motifs.
///
/// Ownership: the caller frees `*builder`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_builder_new(
    alphabet: Option<&mdfa_alphabet>,
    builder: Option<&mut *mut mdfa_builder>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(builder, error, || required(alphabet, "alphabet").map(mdfa_builder::new))
}

/// Adds a motif over an equal alphabet. Its index is the number of those added before.
///
/// Ownership: the builder takes a copy. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_builder_add(
    builder: Option<&mut mdfa_builder>,
    motif: Option<&mdfa_motif>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        required(builder, "builder")?.add(required(motif, "motif")?.try_clone()?).map(drop)
    })
}

/// Sets all the `MDFA_BUILD_` flags at once.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_builder_set_flags(
    builder: Option<&mut mdfa_builder>,
    flags: u32,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        guard::check_flags(
            flags,
            MDFA_BUILD_ANCHORED | MDFA_BUILD_LABELLED | MDFA_BUILD_BOTH_STRANDS,
        )?;
        required(builder, "builder")?
            .set_anchored(flags & MDFA_BUILD_ANCHORED != 0)
            .set_labelled(flags & MDFA_BUILD_LABELLED != 0)
            .set_both_strands(flags & MDFA_BUILD_BOTH_STRANDS != 0);
        Ok(())
    })
}

/// Chooses the construction, by an `MDFA_METHOD_` constant.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_builder_set_method(
    builder: Option<&mut mdfa_builder>,
    method: u32,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        required(builder, "builder")?.set_method(match method {
            MDFA_METHOD_AUTO => Method::Auto,
            MDFA_METHOD_SUBSET => Method::Subset,
            _ => return Err(guard::unknown_constant("method", method)),
        });
        Ok(())
    })
}

/// Says about how many letters a searcher that is made of this builder will scan in all, so that it
/// prepares as much as pays. Without this it expects some tens of millions. No hit depends on it.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_builder_set_expected_length(
    builder: Option<&mut mdfa_builder>,
    letters: u64,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        required(builder, "builder")?.set_expected_length(letters);
        Ok(())
    })
}

/// What the user should hear about the motifs, such as a spelling that probably means something
/// else, or a matrix that matches nothing: lines of UTF-8, each ended by a newline. Each starts with
/// "warning: " or "note: ", and stands for all the motifs that it applies to. The wording may change.
///
/// Ownership: the caller frees `*text`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_builder_remarks(
    builder: Option<&mdfa_builder>,
    budget: Option<&mdfa_budget>,
    text: Option<&mut *mut mdfa_buffer>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(text, error, || {
        let remarks = required(builder, "builder")?.remarks(&or_default(budget))?;
        guard::written(None, |out| remarks.iter().try_for_each(|line| writeln!(out, "{line}")))
    })
}

/// Builds the minimal DFA: complete, and numbered breadth-first with letters in order, so that
/// equal outputs give equal tables.
///
/// Ownership: the caller frees `*dfa`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_builder_build(
    builder: Option<&mdfa_builder>,
    budget: Option<&mdfa_budget>,
    dfa: Option<&mut *mut mdfa_dfa>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(dfa, error, || required(builder, "builder")?.build(&or_default(budget)))
}

/// Builds the simple NFA from which `MDFA_METHOD_SUBSET` starts.
///
/// Ownership: the caller frees `*nfa`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_builder_build_nfa(
    builder: Option<&mdfa_builder>,
    budget: Option<&mdfa_budget>,
    nfa: Option<&mut *mut mdfa_nfa>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(nfa, error, || required(builder, "builder")?.build_nfa(&or_default(budget)))
}

/// Ownership: frees the builder. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_builder_free(builder: Option<Box<mdfa_builder>>) {
    guard::free(builder)
}
