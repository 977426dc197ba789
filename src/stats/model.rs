//! Markov models of a text.

use super::contexts::Contexts;
use crate::alphabet::Alphabet;
use crate::budget::{Budget, Buf, Meter, Task};
use crate::error::{Error, Result};
use crate::memory::try_filled;
use crate::motif::check_distribution;
use crate::wording::quote;

/// A model of random texts: a Markov chain of order 0 to 5 over the known letters.
///
/// ```
/// # use motifdfa::*;
/// let dna = Alphabet::dna();
/// let at_rich = Model::from_frequencies(&dna, &[0.4, 0.1, 0.1, 0.4])?;
/// let dfa = Dfa::compile(&dna, "AT", 0)?;
/// let statistics = Statistics::new(&dfa, &at_rich, &[101], &Budget::default())?;
/// // Each of 100 places has a chance of 0.4 × 0.4.
/// assert!((statistics.mean() - 16.0).abs() < 1e-9);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct Model {
    pub(super) alphabet: Alphabet,
    pub(super) contexts: Contexts,
    /// For each context, each letter's probability. The short contexts serve a text's start.
    pub(super) probabilities: Vec<f64>,
}

impl Model {
    /// Independent letters, all equally likely.
    ///
    /// # Panics
    /// If the system refuses a few bytes of memory.
    pub fn uniform(alphabet: &Alphabet) -> Model {
        Model::try_uniform(alphabet).expect("memory for a model")
    }

    pub(crate) fn try_uniform(alphabet: &Alphabet) -> Result<Model> {
        let letters = alphabet.letters().len();
        let probabilities = try_filled(letters, 1.0 / letters as f64)?;
        let contexts = Contexts { letters, order: 0 };
        Ok(Model { alphabet: alphabet.clone(), contexts, probabilities })
    }

    /// Independent letters with these frequencies, in the alphabet's order.
    ///
    /// # Errors
    /// Unless there is one for each letter, each is from 0 to 1, and their sum is within 0.005 of 1.
    pub fn from_frequencies(alphabet: &Alphabet, frequencies: &[f64]) -> Result<Model> {
        Model::markov(alphabet, 0, &[], frequencies, &Budget::default())
    }

    /// A Markov chain in which a letter depends on the `order` letters before it.
    ///
    /// `transitions` has a row for each word of `order` letters, in the alphabet's order, with each
    /// next letter's probability. `initial` gives each such word's probability of starting a
    /// text; if it is empty, all are equally likely. Sums within 0.005 of 1 are scaled to 1.
    ///
    /// # Errors
    /// If the order is above 5 or too high for so many letters, a slice has the wrong length, a row
    /// or `initial` is no distribution, or the work exceeds the budget or is cancelled.
    pub fn markov(
        alphabet: &Alphabet,
        order: u32,
        initial: &[f64],
        transitions: &[f64],
        budget: &Budget,
    ) -> Result<Model> {
        let meter = &budget.meter(Task::Statistics);
        let contexts = Contexts::new(alphabet, order)?;
        let letters = contexts.letters;
        let words = letters.pow(order);
        let wrong_size = |what: &str, wanted: usize, given: usize| {
            Err(Error::argument(format_args!(
                "order {order} over {letters} letters needs {wanted} {what}, not {given}"
            )))
        };
        if transitions.len() != words * letters {
            return wrong_size("probabilities", words * letters, transitions.len());
        } else if !initial.is_empty() && initial.len() != words {
            return wrong_size("initial probabilities", words, initial.len());
        } else if !initial.is_empty() {
            check_distribution(initial, "the initial probabilities")?;
        }
        let mut weights = Buf::filled(meter, contexts.first(order) * letters, 0.0)?;
        weights.reserve_exact(transitions.len())?;
        for (index, row) in transitions.chunks(letters).enumerate() {
            meter.tick(8 * letters)?;
            check_distribution(row, format_args!("row {index} of the model")).map_err(|error| {
                match error.offset() {
                    Some(at) => error.at_offset(index * letters + at),
                    None => error,
                }
            })?;
            weights.extend_from_slice(row)?;
        }
        // The short contexts' rows spell out `initial`, letter by letter. The entry that leads to a
        // context has that context's number, less one, and weighs as much as all the first words
        // that start so. Longer contexts come first, so that a shorter one can add up its row.
        for context in (1..contexts.count()).rev() {
            meter.tick(letters)?;
            weights[context - 1] = match context.checked_sub(contexts.first(order)) {
                Some(word) => initial.get(word).copied().unwrap_or(1.0),
                None => weights[context * letters..][..letters].iter().sum(),
            };
        }
        Model::from_weights(alphabet, contexts, weights, meter)
    }

    pub(crate) fn order(&self) -> u32 {
        self.contexts.order
    }

    /// Sets the arguments from which [`markov`](Model::markov) makes this model. `initial` may be empty.
    pub(crate) fn arguments(&self, initial: &mut [f64], transitions: &mut [f64]) -> Result<()> {
        let Contexts { letters, order } = self.contexts;
        let first = self.contexts.first(order);
        let words = letters.pow(order);
        if transitions.len() != words * letters || ![0, words].contains(&initial.len()) {
            return Err(Error::argument(format_args!(
                "the model has {words} initial probabilities and {} transitions",
                words * letters
            )));
        }
        transitions.copy_from_slice(&self.probabilities[first * letters..]);
        for (word, probability) in initial.iter_mut().enumerate() {
            // The entry that leads to a context has that context's number, less one.
            let earlier = |entry: &usize| (entry / letters).checked_sub(1);
            let entries = std::iter::successors((first + word).checked_sub(1), earlier);
            *probability = entries.map(|entry| self.probabilities[entry]).product();
        }
        Ok(())
    }

    /// Each letter that can follow a context, with its probability.
    pub(super) fn letters_after(&self, context: usize) -> impl Iterator<Item = (usize, f64)> {
        let letters = self.contexts.letters;
        let row = self.probabilities[context * letters..][..letters].iter().copied();
        row.enumerate().filter(|&(_, probability)| probability > 0.0)
    }

    /// Fails unless `other`, the alphabet of `what`, has the same letters.
    pub(super) fn expect_alphabet(&self, other: &Alphabet, what: &str) -> Result<()> {
        if self.alphabet.letters() == other.letters() {
            return Ok(());
        }
        let (own, other) = (quote(self.alphabet.letters()), quote(other.letters()));
        Err(Error::argument(format_args!("the model is over {own}, but {what} over {other}")))
    }

    /// Scales each row to 1. An empty row becomes that of its context without the oldest letter.
    pub(super) fn from_weights(
        alphabet: &Alphabet,
        contexts: Contexts,
        mut weights: Buf<f64>,
        meter: &Meter,
    ) -> Result<Model> {
        let letters = contexts.letters;
        for length in 0..=contexts.order {
            for word in 0..letters.pow(length) {
                meter.tick(4 * letters)?;
                let start = (contexts.first(length) + word) * letters;
                let sum: f64 = weights[start..][..letters].iter().sum();
                if sum > 0.0 {
                    weights[start..][..letters].iter_mut().for_each(|weight| *weight /= sum);
                } else if let Some(shorter) = length.checked_sub(1) {
                    let source = (contexts.first(shorter) + word % letters.pow(shorter)) * letters;
                    weights.copy_within(source..source + letters, start);
                } else {
                    return Err(Error::argument(
                        "the text has no known letter to estimate a model from",
                    ));
                }
            }
        }
        Ok(Model { alphabet: alphabet.clone(), contexts, probabilities: weights.into_vec() })
    }
}
