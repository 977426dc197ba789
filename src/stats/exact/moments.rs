//! The count's mean and variance. Each grows by a constant per letter after a while.
//!
//! Let X say whether the next letter's state counts, and N be the count so far. Then
//!
//! ```text
//! E[N + X] = E[N] + P(X)          Var(N + X) = Var(N) + P(X) (1 - P(X)) + 2 E[(N - E[N]) X]
//! ```
//!
//! So a state needs two numbers, and both move along the edges alike. They ride in one complex entry:
//! P(state) as its real part, and E[(N - E[N]) · \[in the state\]] as its imaginary one. Centring keeps the
//! variance from being a difference of huge numbers.

use super::chain::Chain;
use super::complex::Complex;
use super::walk::Walk;
use crate::budget::Meter;
use crate::error::Result;
use crate::stats::answers::Moments;
use crate::stats::lengths::{Group, Lengths};

/// What it adds to count the visits of states whose entries have this sum.
fn gain(Complex { re: probability, im: covariance }: Complex) -> Moments {
    Moments { mean: probability, variance: probability * (1.0 - probability) + 2.0 * covariance }
}

/// Reads a letter, and returns what that adds.
fn step(chain: &Chain, walk: &mut Walk) -> Result<Moments> {
    walk.step()?;
    let gained = gain(walk.sum_over(&chain.accepting));
    // N grows by 1 in the accepting states, and then E[N] by `gained.mean` in all.
    for &state in &chain.accepting {
        let entry = &mut walk.vector[state as usize];
        entry.im += entry.re;
    }
    walk.vector.iter_mut().for_each(|entry| entry.im -= gained.mean * entry.re);
    Ok(gained)
}

pub(super) fn of_count(chain: &Chain, lengths: &Lengths, meter: &Meter) -> Result<Moments> {
    let mut walk = Walk::new(chain, meter)?;
    // Lengths rise, so one walk serves them all. Once it has settled, each letter adds what the last did.
    let mut walked = Moments::default();
    let mut per_letter = Moments::default();
    let mut total = Moments::default();
    let mut has_settled = false;
    for &Group { length, texts } in &lengths.groups {
        while walk.letters < length && !has_settled {
            per_letter = step(chain, &mut walk)?;
            walked = walked.plus(per_letter, 1.0);
            if walk.is_at_checkpoint() {
                has_settled = walk.has_settled();
                if !has_settled {
                    walk.expect_to_reach(length)?;
                }
            }
        }
        let before_end = walked.plus(per_letter, (length - walk.letters) as f64);
        let of_one_text = before_end.plus(gain(walk.sum_over(&chain.at_end)), 1.0);
        total = total.plus(of_one_text, texts as f64);
    }
    Ok(total)
}
