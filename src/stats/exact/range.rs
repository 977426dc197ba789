//! The fewest and the most hits that texts can have.
//!
//! Each state has the best score of a path to it. Less the best of all, these scores come round again
//! after a while, and from there the best score repeats its gains. Brent's method finds the cycle: the
//! scores are compared with those at the last power of two.

use std::ops::RangeInclusive;

use super::problem::Problem;
use crate::budget::{Buf, Meter};
use crate::error::Result;

/// The range only spares work, so the search for each end gets no more steps than this.
const MOST_STEPS: usize = 50_000_000;
/// Adding gains to it leaves it below half of itself.
const UNREACHED: i64 = i64::MIN / 2;

/// A range that holds every count with a probability above 0.
pub(super) fn possible_counts(problem: &Problem, meter: &Meter) -> Result<RangeInclusive<u64>> {
    let fewest = extreme_count(problem, -1, meter)?;
    let most = extreme_count(problem, 1, meter)?;
    Ok(fewest.unwrap_or(0)..=most.unwrap_or(problem.lengths.total))
}

/// The count of the best paths, if a hit scores `reward`; none if that is hard to find.
fn extreme_count(problem: &Problem, reward: i64, meter: &Meter) -> Result<Option<u64>> {
    let Problem { chain, lengths, .. } = problem;
    let unreached = || Buf::filled(meter, chain.states, UNREACHED);
    // By state, the best score of a path to it, less `offset`.
    let mut scores = unreached()?;
    scores[0] = 0;
    let mut offset = 0;
    let mut next = unreached()?;
    // The same at the last length that was a power of two.
    let mut earlier = unreached()?;
    let mut earlier_offset = 0;
    let mut earlier_length = 0;
    // The best score of a text of each length.
    let mut best = Buf::filled(meter, 1, 0)?;
    while best.len() as u64 <= lengths.longest() {
        let length = best.len();
        if length * chain.step_cost() > MOST_STEPS {
            return Ok(None);
        }
        meter.tick(2 * chain.step_cost())?;
        next.fill(UNREACHED);
        for edge in &chain.edges {
            next[edge.to as usize] = next[edge.to as usize].max(scores[edge.from as usize]);
        }
        chain.accepting.iter().for_each(|&state| next[state as usize] += reward);
        let highest = next.iter().copied().fold(UNREACHED, i64::max);
        for (score, &new) in scores.iter_mut().zip(&*next) {
            *score = if new < UNREACHED / 2 { UNREACHED } else { new - highest };
        }
        // These count only if the text ends here, so `scores` goes on without them.
        chain.at_end.iter().for_each(|&state| next[state as usize] += reward);
        best.push(offset + next.iter().copied().fold(UNREACHED, i64::max))?;
        offset += highest;
        if *scores == *earlier {
            break;
        } else if length.is_power_of_two() {
            earlier.copy_from_slice(&scores);
            earlier_length = length as u64;
            earlier_offset = offset;
        }
    }
    // `best` lacks a length only if a cycle was found, so the period is then above 0.
    let period = best.len() as u64 - 1 - earlier_length;
    let gain = offset - earlier_offset;
    let of_length = |length: u64| {
        best.get(length as usize).copied().unwrap_or_else(|| {
            let laps = (length - earlier_length) / period;
            let rest = (length - earlier_length) % period;
            best[(earlier_length + rest) as usize] + laps as i64 * gain
        })
    };
    let counts = lengths.groups.iter().map(|own| of_length(own.length).unsigned_abs() * own.texts);
    Ok(Some(counts.sum()))
}
