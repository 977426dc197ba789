//! The distribution of a matrix's score under its background, by exact convolution.
//!
//! Scores are handled as deficits from the best one. Only the upper tail matters, and a deficit
//! never shrinks from column to column, so the convolution is cut off at the deficit of interest.

use super::matrix::{Cutoff, Matrix, highest, lowest};
use crate::budget::{Buf, Meter};
use crate::error::Result;

/// Lets a tail that equals the p-value count as "at most" despite rounding.
const ROUNDING: f64 = 1.0 + 1e-13;
/// Entries that are convolved at a time, so that they stay in the cache.
const TILE: usize = 2048;

/// The probability of each deficit up to `deepest`.
fn deficits<'m>(matrix: &Matrix, deepest: usize, meter: &'m Meter<'m>) -> Result<Buf<'m, f64>> {
    let cost = |entries: usize| entries * matrix.background.len() / 8 + 1;
    meter.expect_steps(cost(deepest) as f64 * matrix.width() as f64 / 2.0)?;
    let mut current = Buf::with_capacity(meter, deepest + 1)?;
    let mut next = Buf::with_capacity(meter, deepest + 1)?;
    current.push(1.0)?;
    for column in matrix.columns() {
        let best = highest(column);
        next.clear();
        next.resize((current.len() + (best - lowest(column)) as usize).min(deepest + 1), 0.0)?;
        for (tile, sources) in current.chunks(TILE).enumerate() {
            meter.tick(cost(sources.len()))?;
            for (score, frequency) in column.iter().zip(&matrix.background) {
                let targets =
                    next.get_mut(tile * TILE + (best - score) as usize..).unwrap_or_default();
                targets.iter_mut().zip(sources).for_each(|(to, from)| *to += from * frequency);
            }
        }
        std::mem::swap(&mut current, &mut next);
    }
    Ok(current)
}

/// Each attainable score, from the best down, with its tail probability.
fn tails(best: i32, deficits: &[f64]) -> impl Iterator<Item = (i32, f64)> {
    let attainable = deficits.iter().enumerate().filter(|(_, mass)| **mass > 0.0);
    attainable.scan(0.0, move |tail: &mut f64, (deficit, mass)| {
        *tail += mass;
        Some((best - deficit as i32, tail.min(1.0)))
    })
}

/// The threshold that `cutoff` asks for and the p-value it achieves; none if no word matches.
pub(super) fn settle(matrix: &Matrix, cutoff: Cutoff, meter: &Meter) -> Result<Option<(i32, f64)>> {
    let (best, worst) = (matrix.best_score(), matrix.worst_score());
    match cutoff {
        Cutoff::Threshold(threshold) if threshold > best => Ok(None),
        Cutoff::Threshold(threshold) if threshold <= worst => Ok(Some((threshold, 1.0))),
        Cutoff::Threshold(threshold) => {
            let tail: f64 = deficits(matrix, (best - threshold) as usize, meter)?.iter().sum();
            Ok(Some((threshold, tail.min(1.0))))
        }
        Cutoff::Pvalue(1.0) => Ok(Some((worst, 1.0))),
        Cutoff::Pvalue(pvalue) => {
            let range = (best - worst) as usize;
            let mut deepest = range.min(2 * TILE);
            loop {
                let deficits = deficits(matrix, deepest, meter)?;
                if deepest == range || deficits.iter().sum::<f64>() > pvalue * ROUNDING {
                    let allowed = |&(_, tail): &(i32, f64)| tail <= pvalue * ROUNDING;
                    return Ok(tails(best, &deficits).take_while(allowed).last());
                }
                deepest = range.min(deepest * 2);
            }
        }
    }
}

/// The p-values of the scores at which a matrix matches.
#[derive(Clone, Debug)]
pub struct Pvalues {
    /// Falling scores, and their tails.
    scores: Vec<i32>,
    tails: Vec<f64>,
    threshold: i32,
}

impl Pvalues {
    pub(super) fn new(matrix: &Matrix, meter: &Meter) -> Result<Pvalues> {
        let Some((threshold, deepest)) = matrix.threshold.zip(matrix.slack()) else {
            return Ok(Pvalues { scores: Vec::new(), tails: Vec::new(), threshold: i32::MAX });
        };
        let best = matrix.best_score();
        let deficits = deficits(matrix, deepest as usize, meter)?;
        let scores = Buf::collect(meter, tails(best, &deficits).map(|entry| entry.0))?.into_vec();
        let tails = Buf::collect(meter, tails(best, &deficits).map(|entry| entry.1))?.into_vec();
        Ok(Pvalues { scores, tails, threshold })
    }

    /// About the bytes that a matrix's table will take: an entry for each word, or each score.
    pub(crate) fn expected_size(matrix: &Matrix) -> usize {
        let scores = matrix.slack().map_or(0, |slack| slack as usize + 1);
        scores.min(matrix.word_count() as usize) * (size_of::<i32>() + size_of::<f64>())
    }

    /// The probability that a random word scores at least `score`; none below the threshold.
    pub fn get(&self, score: i32) -> Option<f64> {
        let reaching = self.scores.partition_point(|&other| other >= score);
        (score >= self.threshold).then(|| self.tails[..reaching].last().copied().unwrap_or(0.0))
    }

    /// The bytes that the table takes.
    pub fn memory_usage(&self) -> usize {
        size_of::<Pvalues>() + 4 * self.scores.capacity() + 8 * self.tails.capacity()
    }
}
