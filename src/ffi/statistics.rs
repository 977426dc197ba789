//! Text models and the statistics of counts.

use libc::c_char;

use super::guard::{self, or_default, required};
use super::results::{mdfa_error, mdfa_status};
use crate::error::{Error, Result};
use crate::{
    Alphabet as mdfa_alphabet, Approximation, Budget as mdfa_budget, Dfa as mdfa_dfa,
    Model as mdfa_model, Motif as mdfa_motif, Sample as mdfa_sample, Statistics as mdfa_statistics,
    Texts,
};

/// Count the ends on both strands.
pub const MDFA_STATS_BOTH_STRANDS: u32 = 1;
/// Approximate, if the motif allows that and its automaton has more than one state for each 8 KiB of the
/// budget. A matrix allows it, and so does a pattern of one length without edits, alternatives or anchors.
pub const MDFA_STATS_APPROXIMATE_IF_LARGE: u32 = 2;
/// Approximate in any case. A motif that does not allow that is an error.
pub const MDFA_STATS_APPROXIMATE_ALWAYS: u32 = 4;

fn for_motif(
    motif: Option<&mdfa_motif>,
    model: Option<&mdfa_model>,
    texts: Texts,
    flags: u32,
    budget: Option<&mdfa_budget>,
) -> Result<mdfa_statistics> {
    let approximating = MDFA_STATS_APPROXIMATE_IF_LARGE | MDFA_STATS_APPROXIMATE_ALWAYS;
    guard::check_flags(flags, MDFA_STATS_BOTH_STRANDS | approximating)?;
    let approximation = match flags & approximating {
        0 => Approximation::Never,
        MDFA_STATS_APPROXIMATE_IF_LARGE => Approximation::IfLarge,
        MDFA_STATS_APPROXIMATE_ALWAYS => Approximation::Always,
        _ => return Err(Error::argument("two of the flags contradict each other")),
    };
    let motif = required(motif, "motif")?;
    let model = required(model, "model")?;
    let both_strands = flags & MDFA_STATS_BOTH_STRANDS != 0;
    mdfa_statistics::for_motif(
        motif,
        both_strands,
        model,
        texts,
        approximation,
        &or_default(budget),
    )
}

/// Independent letters, all equally likely.
///
/// Ownership: the caller frees `*model`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_model_uniform(
    alphabet: Option<&mdfa_alphabet>,
    model: Option<&mut *mut mdfa_model>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(model, error, || required(alphabet, "alphabet").and_then(mdfa_model::try_uniform))
}

/// A Markov chain in which a letter depends on the `order` letters before it, from 0 to 5.
///
/// `transitions` has a row for each word of `order` letters, in the alphabet's order, with each next
/// letter's probability; for order 0 that is just the letters' frequencies. `initial` gives each
/// such word's probability of starting a text; if it is empty, all are equally likely. Sums within
/// 0.005 of 1 are scaled to 1.
///
/// Ownership: the caller frees `*model`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_model_markov(
    alphabet: Option<&mdfa_alphabet>,
    order: u32,
    initial: *const f64,
    initial_count: usize,
    transitions: *const f64,
    transition_count: usize,
    budget: Option<&mdfa_budget>,
    model: Option<&mut *mut mdfa_model>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(model, error, || {
        // SAFETY: the caller vouches for the buffer.
        let initial = unsafe { guard::slice(initial, initial_count, "initial") }?;
        // SAFETY: likewise.
        let transitions = unsafe { guard::slice(transitions, transition_count, "transitions") }?;
        mdfa_model::markov(
            required(alphabet, "alphabet")?,
            order,
            initial,
            transitions,
            &or_default(budget),
        )
    })
}

/// The number of letters on which the next depends.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_model_order(model: Option<&mdfa_model>) -> u32 {
    guard::value(0, || model.map(mdfa_model::order))
}

/// Writes the arrays from which `mdfa_model_markov` makes this model. Their lengths must be those that it
/// takes, so `initial_count` may be 0.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_model_probabilities(
    model: Option<&mdfa_model>,
    initial: *mut f64,
    initial_count: usize,
    transitions: *mut f64,
    transition_count: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the array.
        let initial = unsafe { guard::filled(initial, initial_count, 0.0, "initial") }?;
        // SAFETY: likewise.
        let transitions =
            unsafe { guard::filled(transitions, transition_count, 0.0, "transitions") }?;
        required(model, "model")?.arguments(initial, transitions)
    })
}

/// Ownership: frees the model. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_model_free(model: Option<Box<mdfa_model>>) {
    guard::free(model)
}

/// An empty sample, for a model of an order from 0 to 5.
///
/// Ownership: the caller frees `*sample`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sample_new(
    alphabet: Option<&mdfa_alphabet>,
    order: u32,
    budget: Option<&mdfa_budget>,
    sample: Option<&mut *mut mdfa_sample>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(sample, error, || {
        mdfa_sample::new(required(alphabet, "alphabet")?, order, &or_default(budget))
    })
}

/// Adds a whole record. Each stretch between unknown bytes is a text of its own.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_sample_add(
    sample: Option<&mut mdfa_sample>,
    text: *const c_char,
    length: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the buffer.
        required(sample, "sample")?.try_add(unsafe { guard::bytes(text, length, "text") }?)
    })
}

/// The maximum-likelihood model, without pseudocounts. A text's first letters follow the estimates
/// of the lower orders, and a context that no letter followed takes that of its longest suffix
/// that one did.
///
/// Ownership: the caller frees `*model`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sample_estimate(
    sample: Option<&mdfa_sample>,
    budget: Option<&mdfa_budget>,
    model: Option<&mut *mut mdfa_model>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(model, error, || required(sample, "sample")?.estimate(&or_default(budget)))
}

/// The sample's stretches of known letters, as pairs of a length and how many have it, by rising length;
/// NULL if there are none. Sets `*count` to the entries, which are twice the pairs.
///
/// Ownership: borrowed, until the sample changes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sample_length_counts(
    sample: Option<&mdfa_sample>,
    count: Option<&mut usize>,
) -> *const u64 {
    guard::value(std::ptr::null(), || {
        let count = count?;
        let pairs = guard::lend(sample.map(mdfa_sample::groups), Some(count))?;
        *count *= 2;
        Some(pairs.cast())
    })
}

/// Ownership: frees the sample. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_sample_free(sample: Option<Box<mdfa_sample>>) {
    guard::free(sample)
}

/// Sets `*count` to the count that statistics are about: the positions of a whole record at which
/// the automaton accepts. Each stretch between unknown bytes is a text of its own.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_dfa_count_ends(
    dfa: Option<&mdfa_dfa>,
    text: *const c_char,
    length: usize,
    count: Option<&mut u64>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let dfa = required(dfa, "dfa")?;
        // SAFETY: the caller vouches for the buffer.
        let text = unsafe { guard::bytes(text, length, "text") }?;
        *required(count, "count")? = dfa.count_ends(text);
        Ok(())
    })
}

/// The statistics of N, the automaton's count summed over independent random texts of the given
/// lengths.
///
/// Ownership: the caller frees `*statistics`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_statistics_new(
    dfa: Option<&mdfa_dfa>,
    model: Option<&mdfa_model>,
    lengths: *const u64,
    text_count: usize,
    budget: Option<&mdfa_budget>,
    statistics: Option<&mut *mut mdfa_statistics>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(statistics, error, || {
        // SAFETY: the caller vouches for the buffer.
        let lengths = unsafe { guard::slice(lengths, text_count, "lengths") }?;
        mdfa_statistics::new(
            required(dfa, "dfa")?,
            required(model, "model")?,
            lengths,
            &or_default(budget),
        )
    })
}

/// Like `mdfa_statistics_new`, for texts as long as the sample's.
///
/// Ownership: the caller frees `*statistics`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_statistics_for_sample(
    dfa: Option<&mdfa_dfa>,
    model: Option<&mdfa_model>,
    sample: Option<&mdfa_sample>,
    budget: Option<&mdfa_budget>,
    statistics: Option<&mut *mut mdfa_statistics>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(statistics, error, || {
        mdfa_statistics::for_sample(
            required(dfa, "dfa")?,
            required(model, "model")?,
            required(sample, "sample")?,
            &or_default(budget),
        )
    })
}

/// Like `mdfa_statistics_new`, for one motif, with `MDFA_STATS_` flags. It gives up early on an automaton
/// that would be too large.
///
/// Ownership: the caller frees `*statistics`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_statistics_for_motif(
    motif: Option<&mdfa_motif>,
    model: Option<&mdfa_model>,
    lengths: *const u64,
    text_count: usize,
    flags: u32,
    budget: Option<&mdfa_budget>,
    statistics: Option<&mut *mut mdfa_statistics>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(statistics, error, || {
        // SAFETY: the caller vouches for the buffer.
        let lengths = unsafe { guard::slice(lengths, text_count, "lengths") }?;
        for_motif(motif, model, Texts::Lengths(lengths), flags, budget)
    })
}

/// The same for texts as long as the sample's.
///
/// Ownership: the caller frees `*statistics`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_statistics_for_motif_in_sample(
    motif: Option<&mdfa_motif>,
    model: Option<&mdfa_model>,
    sample: Option<&mdfa_sample>,
    flags: u32,
    budget: Option<&mdfa_budget>,
    statistics: Option<&mut *mut mdfa_statistics>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(statistics, error, || {
        for_motif(motif, model, Texts::Sample(required(sample, "sample")?), flags, budget)
    })
}

/// Whether its probabilities are those of a compound Poisson law with the count's mean and variance.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_statistics_is_approximate(statistics: Option<&mdfa_statistics>) -> bool {
    guard::value(false, || Some(statistics?.is_approximate()))
}

/// Turns the natural logarithms of `count` p-values into those of their q-values, by Benjamini and
/// Hochberg's adjustment. On failure they are unchanged.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_statistics_adjust(
    ln_pvalues: *mut f64,
    count: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the buffer.
        mdfa_statistics::adjust(unsafe { guard::slice_mut(ln_pvalues, count, "ln_pvalues") }?)
    })
}

/// The expected count; NaN for NULL.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_statistics_mean(statistics: Option<&mdfa_statistics>) -> f64 {
    guard::value(f64::NAN, || Some(statistics?.mean()))
}

/// The count's standard deviation; NaN for NULL.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_statistics_standard_deviation(statistics: Option<&mdfa_statistics>) -> f64 {
    guard::value(f64::NAN, || Some(statistics?.standard_deviation()))
}

/// The natural logarithms of P(N >= count) and P(N <= count); minus infinity for 0. Unless they are
/// approximate, the probabilities have a relative error of at most 1e-6, or else the call fails.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_statistics_tails(
    statistics: Option<&mdfa_statistics>,
    count: u64,
    budget: Option<&mdfa_budget>,
    ln_at_least: Option<&mut f64>,
    ln_at_most: Option<&mut f64>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let ln_at_least = required(ln_at_least, "ln_at_least")?;
        let ln_at_most = required(ln_at_most, "ln_at_most")?;
        let tails = required(statistics, "statistics")?.tails(count, &or_default(budget))?;
        *ln_at_least = tails.ln_at_least;
        *ln_at_most = tails.ln_at_most;
        Ok(())
    })
}

/// Sets `ln_probabilities[k]` to the natural logarithm of P(N = k), for each k below `length`, as
/// accurately as `mdfa_statistics_tails`.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_statistics_ln_distribution(
    statistics: Option<&mdfa_statistics>,
    budget: Option<&mdfa_budget>,
    ln_probabilities: *mut f64,
    length: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the buffer.
        let room = unsafe { guard::uninit(ln_probabilities, length, "ln_probabilities") }?;
        let statistics = required(statistics, "statistics")?;
        let max_count = length.saturating_sub(1) as u64;
        let logs = statistics.ln_distribution(max_count, &or_default(budget))?;
        for (slot, ln) in room.iter_mut().zip(logs) {
            slot.write(ln);
        }
        Ok(())
    })
}

/// Ownership: frees the statistics. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_statistics_free(statistics: Option<Box<mdfa_statistics>>) {
    guard::free(statistics)
}
