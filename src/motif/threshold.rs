//! Finding a matrix's threshold, and the p-value that it achieves.

use super::convolution::{Distribution, distribution};
use super::matrix::Matrix;
use crate::budget::Meter;
use crate::error::Result;

/// Lets a tail that equals the p-value count as "at most" despite rounding.
const ROUNDING: f64 = 1.0 + 1e-13;
/// Far above any rounding in the sums of two convolutions.
const ROUGH_MARGIN: f64 = 1.0 + 1e-9;
/// Steps of the rough distribution for each column. Rounding adds about half a step a column, so
/// this overshoots by under 1% of the range of scores.
const ROUGH_STEPS_PER_COLUMN: usize = 64;

/// How the threshold is asked for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cutoff {
    Pvalue(f64),
    Threshold(i32),
    /// A share of the way from the lowest score to the highest.
    Relative(f64),
}

/// Gives a new matrix the threshold that `cutoff` asks for, if any word reaches that.
pub(super) fn with_threshold(mut matrix: Matrix, cutoff: Cutoff, meter: &Meter) -> Result<Matrix> {
    if let Some((threshold, pvalue)) = settle(&matrix, cutoff, meter)? {
        matrix.threshold = Some(threshold);
        matrix.pvalue = pvalue;
    }
    Ok(matrix)
}

/// The threshold that `cutoff` asks for and the p-value it achieves; none if no word matches.
fn settle(matrix: &Matrix, cutoff: Cutoff, meter: &Meter) -> Result<Option<(i32, f64)>> {
    let (best, worst) = (matrix.best_score(), matrix.worst_score());
    match cutoff {
        Cutoff::Relative(share) => {
            // A product such as 0.6 × 11400 may come out a little above its whole number.
            let above_worst = (share * f64::from(best - worst) / ROUNDING).ceil();
            settle(matrix, Cutoff::Threshold(worst + above_worst as i32), meter)
        }
        Cutoff::Threshold(threshold) if threshold > best => Ok(None),
        Cutoff::Threshold(threshold) if threshold <= worst => Ok(Some((threshold, 1.0))),
        Cutoff::Threshold(threshold) => {
            let reaching = distribution(matrix, 1, (best - threshold) as usize, meter)?;
            // Where nothing is left, `sum` would give -0.
            let tail = reaching.chances.iter().fold(0.0, |tail: f64, chance| tail + chance);
            Ok(Some((threshold, tail.min(1.0))))
        }
        Cutoff::Pvalue(1.0) => Ok(Some((worst, 1.0))),
        Cutoff::Pvalue(pvalue) => {
            let deepest = deep_enough(matrix, pvalue, (best - worst) as usize, meter)?;
            let exact = distribution(matrix, 1, deepest, meter)?;
            Ok(deepest_within(&exact, pvalue).map(|(deficit, tail)| (best - deficit as i32, tail)))
        }
    }
}

/// The deepest attainable deficit whose tail is at most `pvalue`, and that tail.
fn deepest_within(exact: &Distribution, pvalue: f64) -> Option<(u32, f64)> {
    let chances = &exact.chances[..];
    let (mut count, mut tail) = (0, 0.0f64);
    while count < chances.len() && (tail + chances[count]).min(1.0) <= pvalue * ROUNDING {
        tail += chances[count];
        count += 1;
    }
    Some((*exact.deficits[..count].last()?, tail.min(1.0)))
}

/// A deficit whose tail is above `pvalue`, and not much deeper than the first such; or else `range`.
///
/// It comes from a rough distribution in which every deficit is rounded up, so that its tails are
/// never above the true ones.
fn deep_enough(matrix: &Matrix, pvalue: f64, range: usize, meter: &Meter) -> Result<usize> {
    let step = range / (ROUGH_STEPS_PER_COLUMN * matrix.width()) + 1;
    if step == 1 {
        // The rough distribution would be the exact one.
        return Ok(range);
    }
    let rough = distribution(matrix, step, range / step, meter)?;
    let mut tail = 0.0;
    let is_enough = |chance: &f64| {
        tail += chance;
        tail > pvalue * ROUGH_MARGIN
    };
    let place = rough.chances.iter().position(is_enough);
    Ok(place.map_or(range, |place| rough.deficits[place] as usize * step))
}
