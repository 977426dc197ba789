//! The count's mean, variance and range. Each grows by a constant per letter after a while.

use super::chain::{Chain, Walk};
use super::complex::Complex;
use crate::budget::{Buf, Meter};
use crate::error::Result;

/// The range only spares work, so the search for it gets no more steps than this.
const STEPS_FOR_RANGE: usize = 50_000_000;

/// A state's entry holds its probability, and as its imaginary part E[(N - mean) · \[in the state\]].
/// Centring keeps the variance from being a difference of huge numbers.
pub(in crate::stats) fn mean_and_variance(
    chain: &Chain,
    lengths: &[(u64, u64)],
    meter: &Meter,
) -> Result<(f64, f64)> {
    // What it adds to the mean and the variance to count the visits of states with this sum.
    let gain = |sum: Complex| (sum.re, sum.re * (1.0 - sum.re) + 2.0 * sum.im);
    let mut walk = Walk::new(chain, meter)?;
    let (mut own, mut per_letter, mut total, mut has_settled) =
        ((0.0, 0.0), (0.0, 0.0), (0.0, 0.0), false);
    for &(length, times) in lengths {
        while walk.letters < length && !has_settled {
            walk.step()?;
            per_letter = gain(walk.sum_over(&chain.accepting));
            own = (own.0 + per_letter.0, own.1 + per_letter.1);
            chain.accepting.iter().for_each(|&state| {
                walk.vector[state as usize].im += walk.vector[state as usize].re
            });
            walk.vector.iter_mut().for_each(|entry| entry.im -= per_letter.0 * entry.re);
            if walk.is_at_checkpoint() {
                has_settled = walk.has_settled();
                walk.expect_to_reach(if has_settled { walk.letters } else { length })?;
            }
        }
        let (rest, at_end) = ((length - walk.letters) as f64, gain(walk.sum_over(&chain.at_end)));
        total.0 += times as f64 * (own.0 + rest * per_letter.0 + at_end.0);
        total.1 += times as f64 * (own.1 + rest * per_letter.1 + at_end.1);
    }
    Ok(total)
}

/// The highest possible count if `sign` is 1, the lowest if it is -1; none if that is hard to find.
///
/// The best score of a path to each state, less the best of all, comes round again after a while,
/// and from there the best score repeats its gains.
pub(in crate::stats) fn extreme_count(
    chain: &Chain,
    lengths: &[(u64, u64)],
    sign: i64,
    meter: &Meter,
) -> Result<Option<u64>> {
    const UNREACHED: i64 = i64::MIN / 2;
    let unreached = || Buf::filled(meter, chain.states, UNREACHED);
    let (mut scores, mut next, mut earlier) = (unreached()?, unreached()?, unreached()?);
    scores[0] = 0;
    let longest = lengths.last().map_or(0, |last| last.0);
    // The best score of a text of each length, and where the cycle starts and what it gains.
    let mut best = Buf::filled(meter, 1, 0)?;
    let (mut offset, mut cycle, mut has_cycled) = (0, (0, 0), false);
    while (best.len() as u64) <= longest && !has_cycled {
        if best.len() * chain.step_cost() > STEPS_FOR_RANGE {
            return Ok(None);
        }
        meter.tick(2 * chain.step_cost())?;
        next.fill(UNREACHED);
        for edge in &chain.edges {
            next[edge.to as usize] = next[edge.to as usize].max(scores[edge.from as usize]);
        }
        chain.accepting.iter().for_each(|&state| next[state as usize] += sign);
        let highest = next.iter().copied().fold(UNREACHED, i64::max);
        for (score, &new) in scores.iter_mut().zip(&*next) {
            *score = if new < UNREACHED / 2 { UNREACHED } else { new - highest };
        }
        chain.at_end.iter().for_each(|&state| next[state as usize] += sign);
        best.push(offset + next.iter().copied().fold(UNREACHED, i64::max))?;
        offset += highest;
        has_cycled = *scores == *earlier;
        if !has_cycled && (best.len() - 1).is_power_of_two() {
            earlier.copy_from_slice(&scores);
            cycle = (best.len() as u64 - 1, offset);
        }
    }
    let (start, gain) = (cycle.0, offset - cycle.1);
    let period = best.len() as u64 - 1 - start;
    let of_length = |length: u64| match best.get(length as usize) {
        Some(&known) => known,
        None => {
            best[(start + (length - start) % period) as usize]
                + ((length - start) / period) as i64 * gain
        }
    };
    Ok(Some(lengths.iter().map(|&(length, times)| of_length(length).unsigned_abs() * times).sum()))
}
