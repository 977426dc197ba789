//! From counts or real scores to a matrix with its threshold.

use super::matrix::{Matrix, check_shape};
use super::threshold::{Cutoff, with_threshold};
use crate::alphabet::Alphabet;
use crate::budget::Meter;
use crate::error::{Error, Result};
use crate::limits::MAX_SCORE;
use crate::memory::{Shared, try_collect, try_concat, try_filled, try_share, try_with_capacity};

/// Real scores are kept as whole numbers of these parts.
const PARTS_OF_A_UNIT: f64 = 1000.0;
/// How far from 1 probabilities may sum, as they do when rounded for print.
const SUM_TOLERANCE: f64 = 0.005;
/// Frequencies count as this many sites unless a file gives a number.
const DEFAULT_SITES: f64 = 20.0;
/// How far from 1 a column of frequencies may sum. Files round them to as few as two digits.
pub(super) const FREQUENCY_TOLERANCE: f64 = 0.05;

/// How counts become scores, and how a matrix gets its threshold.
///
/// The default is a pseudocount of 0.1, a uniform background and a p-value of 1e-4.
///
/// ```
/// # use motifdfa::*;
/// let mut scoring = Scoring::default();
/// scoring.set_pvalue(0.1)?;
/// // A scores 2 at the first position, and C scores 3 at the second.
/// let scores = [2, 0, 0, 0, 0, 3, 0, 0];
/// let motif = Motif::from_scores(&Alphabet::dna(), &scores, &scoring, &Budget::default())?;
/// assert_eq!(motif.threshold(), Some(5));
/// assert_eq!(motif.pvalue(), Some(1.0 / 16.0));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scoring {
    pseudocount: f64,
    background: Option<Shared<Vec<f64>>>,
    cutoff: Cutoff,
}

impl Default for Scoring {
    fn default() -> Scoring {
        Scoring { pseudocount: 0.1, background: None, cutoff: Cutoff::Pvalue(1e-4) }
    }
}

/// Checks that `values` are probabilities that sum to 1, and returns their exact sum.
pub(crate) fn check_distribution(values: &[f64], what: impl std::fmt::Display) -> Result<f64> {
    if let Some(at) = values.iter().position(|value| !(0.0..=1.0).contains(value)) {
        let message = format_args!("{what}: {} is not a probability from 0 to 1", values[at]);
        return Err(Error::argument(message).at_offset(at));
    }
    let sum: f64 = values.iter().sum();
    if (sum - 1.0).abs() > SUM_TOLERANCE {
        return Err(Error::argument(format_args!(
            "{what}: the probabilities sum to {sum:.4}, not 1"
        )));
    }
    Ok(sum)
}

impl Scoring {
    /// Sets the pseudocount, which each column shares out by the background.
    ///
    /// # Errors
    /// If it is negative or not finite.
    pub fn set_pseudocount(&mut self, pseudocount: f64) -> Result<&mut Scoring> {
        if !(pseudocount.is_finite() && pseudocount >= 0.0) {
            let message = format_args!("a pseudocount is a number from 0 up, not {pseudocount}");
            return Err(Error::argument(message));
        }
        self.pseudocount = pseudocount;
        Ok(self)
    }

    /// Sets the letters' frequencies, in the alphabet's order: each above 0, together 1.
    ///
    /// # Errors
    /// If one is not above 0 and at most 1, or their sum is more than 0.005 from 1.
    pub fn set_background(&mut self, frequencies: &[f64]) -> Result<&mut Scoring> {
        let sum = check_distribution(frequencies, "the background")?;
        if let Some(at) = frequencies.iter().position(|&frequency| frequency == 0.0) {
            let message = "a matrix's background needs every frequency above 0";
            return Err(Error::argument(message).at_offset(at));
        }
        let mut background = try_concat(&[frequencies])?;
        background.iter_mut().for_each(|frequency| *frequency /= sum);
        self.background = Some(try_share(background)?);
        Ok(self)
    }

    /// Takes as threshold the lowest attainable score whose tail probability is at most `pvalue`.
    /// If there is none, the matrix matches nothing.
    ///
    /// # Errors
    /// Unless it is above 0 and at most 1.
    pub fn set_pvalue(&mut self, pvalue: f64) -> Result<&mut Scoring> {
        if !(pvalue > 0.0 && pvalue <= 1.0) {
            return Err(Error::argument(format_args!(
                "a p-value is above 0 and at most 1, not {pvalue}"
            )));
        }
        self.cutoff = Cutoff::Pvalue(pvalue);
        Ok(self)
    }

    /// Takes this threshold in place of a p-value. Scores from counts are thousandths of a bit.
    pub fn set_threshold(&mut self, threshold: i32) -> &mut Scoring {
        self.cutoff = Cutoff::Threshold(threshold);
        self
    }

    /// Takes as threshold the lowest possible score plus `share`, from 0 to 1, of the range up to the
    /// highest.
    ///
    /// # Errors
    /// Unless it is from 0 to 1.
    pub fn set_relative_threshold(&mut self, share: f64) -> Result<&mut Scoring> {
        if !(0.0..=1.0).contains(&share) {
            let percent = 100.0 * share;
            let message = format_args!("a relative threshold is from 0% to 100%, not {percent}%");
            return Err(Error::argument(message));
        }
        self.cutoff = Cutoff::Relative(share);
        Ok(self)
    }

    fn background(&self, alphabet: &Alphabet) -> Result<Vec<f64>> {
        let letters = alphabet.letters().len();
        match &self.background {
            None => Ok(try_filled(letters, 1.0 / letters as f64)?),
            Some(given) if given.len() == letters => Ok(try_concat(&[given])?),
            Some(given) => Err(Error::argument(format_args!(
                "the background has {} frequencies, but the alphabet has {letters} letters",
                given.len()
            ))),
        }
    }

    /// The matrix of these scores, with its threshold.
    pub(super) fn matrix(
        &self,
        alphabet: &Alphabet,
        scores: &[i32],
        meter: &Meter,
    ) -> Result<Matrix> {
        let matrix = Matrix::new(alphabet, scores, self.background(alphabet)?)?;
        with_threshold(matrix, self.cutoff, meter)
    }

    /// If `counts` are frequencies, they stand for `sites` sites.
    pub(super) fn log_odds(
        &self,
        alphabet: &Alphabet,
        counts: &[f64],
        sites: Option<f64>,
    ) -> Result<Vec<i32>> {
        let letters = check_shape(alphabet, counts.len())?;
        let background = self.background(alphabet)?;
        let refuse = |at: usize, cause: &str| {
            let message =
                format_args!("position {}: the count {} {cause}", at / letters + 1, counts[at]);
            Err(Error::argument(message).at_offset(at))
        };
        if let Some(at) = counts.iter().position(|count| !(count.is_finite() && *count >= 0.0)) {
            return refuse(at, "is not a number from 0 up; are these scores rather than counts?");
        }
        let sums_to_1 =
            |column: &&[f64]| (column.iter().sum::<f64>() - 1.0).abs() <= FREQUENCY_TOLERANCE;
        // Most positions decide, since a file may have an odd one that is empty or badly rounded.
        let width = counts.len() / letters;
        let are_frequencies = 2 * counts.chunks(letters).filter(sums_to_1).count() > width;
        let scale = if are_frequencies { sites.unwrap_or(DEFAULT_SITES) } else { 1.0 };
        let mut scores = try_with_capacity(counts.len())?;
        for column in counts.chunks(letters) {
            let total = scale * column.iter().sum::<f64>() + self.pseudocount;
            for (count, frequency) in column.iter().zip(&background) {
                let probability = (scale * count + self.pseudocount * frequency) / total;
                let odds = probability / frequency;
                let score = (odds.log2() * PARTS_OF_A_UNIT).round();
                if score.is_nan() || score.abs() > f64::from(MAX_SCORE) {
                    return refuse(scores.len(), "has no finite score; use a pseudocount above 0");
                }
                scores.push(score as i32);
            }
        }
        Ok(scores)
    }
}

/// Real scores in thousandths, rounded half away from zero.
pub(super) fn thousandths(scores: &[f64]) -> Result<Vec<i32>> {
    if let Some(at) = scores.iter().position(|score| !score.is_finite()) {
        let message = format_args!("a score is a finite number, unlike {}", scores[at]);
        return Err(Error::argument(message).at_offset(at));
    }
    // One that is too large becomes the largest integer, which a matrix refuses.
    Ok(try_collect(scores.iter().map(|score| (score * PARTS_OF_A_UNIT).round() as i32))?)
}
