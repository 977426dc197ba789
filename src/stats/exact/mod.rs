//! The exact method. The DFA and the text model make a Markov [`chain`] (Nuel 2008, "Pattern Markov
//! chains"), and the first of these that can vouch for its result gives it:
//!
//! 1. For a small problem, dynamic programming over states and counts ([`dp`]).
//! 2. Cauchy's integral on a [`circle`], of the generating function as one walk's [`polynomials`] give it.
//! 3. The same, [`walking`] the chain anew for each point.
//! 4. Dynamic programming after all, if the budget allows.
//!
//! Each module below imports only from those before it.

mod chain;
mod complex;
mod wide;

mod problem;
mod walk;

mod dp;
mod generating;
mod moments;
mod range;

mod series;
mod squaring;

mod radius;
mod walking;

mod circle;

mod polynomials;

#[cfg(test)]
mod tests;

use super::answers::Tails;
use super::lengths::Lengths;
use super::model::Model;
use crate::budget::{Budget, Buf, Meter, Task};
use crate::dfa::Dfa;
use crate::error::{Error, ErrorKind, Result};
use chain::Chain;
use polynomials::Polynomials;
pub(super) use problem::Problem;
use walking::Walking;

/// Up to this many steps, a few hundredths of a second, the DP is simply run.
const CHEAP_DP: f64 = 2e7;

/// Whether another way might do better.
fn is_refusal(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Accuracy | ErrorKind::Limit)
}

impl Problem {
    pub(super) fn new(
        dfa: &Dfa,
        model: &Model,
        lengths: Lengths,
        meter: &Meter,
    ) -> Result<Problem> {
        let chain = Chain::new(dfa, model, meter)?;
        let moments = moments::of_count(&chain, &lengths, meter)?;
        Ok(Problem { chain, lengths, moments })
    }

    /// A new account, with the problem's own memory charged.
    fn meter<'b>(&self, budget: &'b Budget) -> Result<Meter<'b>> {
        let meter = budget.meter(Task::Statistics);
        meter.charge(self.chain.memory_usage() + size_of_val(&*self.lengths.groups))?;
        Ok(meter)
    }

    pub(super) fn tails(&self, count: u64, budget: &Budget) -> Result<Tails> {
        // This comes before the range of possible counts is known, which would cost as much again.
        let quick = self.by_polynomials(count, count, budget, |polynomials| {
            polynomials.circle(count)?.tails(count)
        });
        if let Some(tails) = quick? {
            return Ok(tails.capped());
        }
        let meter = &self.meter(budget)?;
        let (fewest, most) = range::possible_counts(self, meter)?.into_inner();
        if count < fewest || count > most || fewest == most {
            return Ok(Tails::of_certainty(count, fewest, most));
        }
        let by_walking = || Walking::new(self, meter).circle(count)?.tails(count);
        let by_dp = || dp::tails(self, count, meter);
        let dp_cost = dp::cost(self, count, count);
        let tails = by_walking_or_dp(dp_cost, meter, by_walking, by_dp)?.capped();
        // At either end of the range one tail is certain, whatever rounding has made of it.
        Ok(Tails {
            ln_at_least: if count == fewest { 0.0 } else { tails.ln_at_least },
            ln_at_most: if count == most { 0.0 } else { tails.ln_at_most },
        })
    }

    /// Sets the entries of the possible counts to the logarithms of their probabilities.
    pub(super) fn ln_distribution(&self, logs: &mut [f64], budget: &Budget) -> Result<()> {
        let meter = &self.meter(budget)?;
        meter.charge(size_of_val(logs))?;
        let (first, most) = range::possible_counts(self, meter)?.into_inner();
        let last = most.min(logs.len() as u64 - 1);
        if first > last {
            return Ok(());
        }
        let logs = &mut logs[first as usize..=last as usize];
        // Only one count is possible.
        if first == most {
            logs.fill(0.0);
            return Ok(());
        }
        let mut keep = |found: Buf<f64>| {
            logs.iter_mut().zip(found.iter()).for_each(|(log, ln)| *log = ln.min(0.0))
        };
        let quick = self.by_polynomials(first, last, budget, |polynomials| {
            let meter = polynomials.meter();
            circle::distribution(first, last, meter, |count| polynomials.circle(count))
                .map(&mut keep)
        });
        if quick?.is_none() {
            let walking = Walking::new(self, meter);
            let by_walking =
                || circle::distribution(first, last, meter, |count| walking.circle(count));
            let by_dp = || dp::distribution(self, first, last, meter);
            let dp_cost = dp::cost(self, first, last);
            let found = by_walking_or_dp(dp_cost, meter, by_walking, by_dp)?;
            keep(found);
        }
        Ok(())
    }

    /// None if the polynomials do not serve these counts. They have a meter of their own, so that trying
    /// them takes nothing from the other ways.
    fn by_polynomials<T>(
        &self,
        first: u64,
        last: u64,
        budget: &Budget,
        work: impl FnOnce(&mut Polynomials) -> Result<T>,
    ) -> Result<Option<T>> {
        if last > self.lengths.total
            || self.moments.variance <= 0.0
            || dp::cost(self, first, last) <= CHEAP_DP
        {
            return Ok(None);
        }
        let meter = &self.meter(budget)?;
        match Polynomials::new(self, meter).and_then(|mut polynomials| work(&mut polynomials)) {
            Err(error) if is_refusal(&error) => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}

/// The DP if it is cheap. Otherwise walking, and if that refuses, the DP if the steps left can pay for it.
fn by_walking_or_dp<T>(
    dp_cost: f64,
    meter: &Meter,
    by_walking: impl FnOnce() -> Result<T>,
    by_dp: impl FnOnce() -> Result<T>,
) -> Result<T> {
    if dp_cost <= CHEAP_DP {
        return by_dp();
    }
    match by_walking() {
        Err(error) if is_refusal(&error) && meter.expect_steps(dp_cost).is_ok() => by_dp(),
        outcome => outcome,
    }
}
