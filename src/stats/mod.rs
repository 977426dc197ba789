//! The exact distribution of a motif's count in random texts.
//!
//! The DFA and the text [`model`] make a Markov [`chain`]. Small problems go to dynamic
//! programming ([`dp`]). Long texts go to the [`generating`] function, whose cost hardly grows
//! with their length, and its inversion on a [`contour`]; if that cannot vouch for its accuracy,
//! they go to the DP after all, or get an error.

mod exact;
mod model;
mod sample;

use std::ops::RangeInclusive;

pub use model::Model;
pub use sample::Sample;

use crate::budget::{Budget, Buf, Meter, Task};
use crate::dfa::{Dfa, StateId};
use crate::error::{Error, ErrorKind, Result};
use exact::chain::Chain;
use exact::{contour, dp, moments};

/// Up to this many steps, a few hundredths of a second, the DP is simply run.
const CHEAP_DP: f64 = 2e7;
/// Counts and lengths stay exact in a double.
const MAX_TOTAL_LENGTH: u64 = 1 << 53;

/// Both tails of a count, as natural logarithms, so that they reach far below 1e-308.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tails {
    /// ln P(N ≥ count).
    pub ln_at_least: f64,
    /// ln P(N ≤ count).
    pub ln_at_most: f64,
}

/// The number N of positions at which an automaton accepts, summed over independent random texts.
///
/// Probabilities have a relative error of at most 1e-6, or else are refused.
#[derive(Debug)]
pub struct Statistics {
    chain: Chain,
    /// Rising positive lengths, each with how many texts have it.
    lengths: Vec<(u64, u64)>,
    total_length: u64,
    mean: f64,
    standard_deviation: f64,
}

impl Statistics {
    /// The statistics of texts of the given lengths.
    pub fn new(dfa: &Dfa, model: &Model, lengths: &[u64], budget: &Budget) -> Result<Statistics> {
        let meter = &budget.meter(Task::Statistics);
        let mut sorted = Buf::collect(meter, lengths.iter().copied())?;
        sorted.sort_unstable();
        let grouped = sorted.chunk_by(u64::eq).map(|equal| (equal[0], equal.len() as u64));
        Statistics::of(dfa, model, grouped, meter)
    }

    /// The statistics of texts as long as the sample's stretches of known letters.
    pub fn for_sample(
        dfa: &Dfa,
        model: &Model,
        sample: &Sample,
        budget: &Budget,
    ) -> Result<Statistics> {
        let meter = &budget.meter(Task::Statistics);
        meter.charge(sample.memory_usage())?;
        Statistics::of(dfa, model, sample.lengths(), meter)
    }

    fn of(
        dfa: &Dfa,
        model: &Model,
        lengths: impl Iterator<Item = (u64, u64)>,
        meter: &Meter,
    ) -> Result<Statistics> {
        let lengths = Buf::collect(meter, lengths.filter(|&(length, _)| length > 0))?.into_vec();
        let total = lengths
            .iter()
            .fold(0u64, |sum, &(length, times)| sum.saturating_add(length.saturating_mul(times)));
        if total > MAX_TOTAL_LENGTH {
            return Err(Error::limit(format_args!(
                "the texts may have {MAX_TOTAL_LENGTH} letters in all"
            )));
        }
        let chain = Chain::new(dfa, model, meter)?;
        let (mean, variance) = moments::mean_and_variance(&chain, &lengths, meter)?;
        Ok(Statistics {
            chain,
            lengths,
            total_length: total,
            mean,
            standard_deviation: variance.max(0.0).sqrt(),
        })
    }

    /// The expected count.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The count's standard deviation.
    pub fn standard_deviation(&self) -> f64 {
        self.standard_deviation
    }

    /// P(N ≥ `count`) and P(N ≤ `count`).
    pub fn tails(&self, count: u64, budget: &Budget) -> Result<Tails> {
        let meter = &self.meter(budget)?;
        let possible = self.possible_counts(meter)?;
        if !possible.contains(&count) || possible.start() == possible.end() {
            let ln = |is_certain: bool| if is_certain { 0.0 } else { f64::NEG_INFINITY };
            return Ok(Tails {
                ln_at_least: ln(count <= *possible.start()),
                ln_at_most: ln(count >= *possible.end()),
            });
        }
        let by_dp = || dp::tails(self, count, meter);
        let tails = self.choose(dp::cost(self, count, count), meter, by_dp, || {
            contour::tails(self, count, meter)
        })?;
        let unless_certain = |ln: f64, end: &u64| if count == *end { 0.0 } else { ln.min(0.0) };
        let ln_at_least = unless_certain(tails.ln_at_least, possible.start());
        Ok(Tails { ln_at_least, ln_at_most: unless_certain(tails.ln_at_most, possible.end()) })
    }

    /// ln P(N = k) for k from 0 to `max_count`.
    pub fn ln_distribution(&self, max_count: u64, budget: &Budget) -> Result<Vec<f64>> {
        let meter = &self.meter(budget)?;
        let entries =
            usize::try_from(max_count).map_or(usize::MAX, |count| count.saturating_add(1));
        let mut logs = Buf::filled(meter, entries, f64::NEG_INFINITY)?;
        let possible = self.possible_counts(meter)?;
        let (first, last) = (*possible.start(), max_count.min(*possible.end()));
        if first == *possible.end() && first <= last {
            logs[first as usize] = 0.0;
        } else if first <= last {
            let by_dp = || dp::distribution(self, first, last, meter);
            let part = self.choose(dp::cost(self, first, last), meter, by_dp, || {
                contour::distribution(self, first, last, meter)
            })?;
            logs[first as usize..=last as usize]
                .iter_mut()
                .zip(part.iter())
                .for_each(|(log, ln)| *log = ln.min(0.0));
        }
        Ok(logs.into_vec())
    }

    fn meter<'b>(&self, budget: &'b Budget) -> Result<Meter<'b>> {
        let meter = budget.meter(Task::Statistics);
        meter.charge(self.chain.memory_usage() + size_of_val(&*self.lengths)).map(|()| meter)
    }

    /// A range that holds every count with a probability above 0.
    fn possible_counts(&self, meter: &Meter) -> Result<RangeInclusive<u64>> {
        let fewest = moments::extreme_count(&self.chain, &self.lengths, -1, meter)?;
        let most = moments::extreme_count(&self.chain, &self.lengths, 1, meter)?;
        Ok(fewest.unwrap_or(0)..=most.unwrap_or(self.total_length))
    }

    fn choose<T>(
        &self,
        dp_cost: f64,
        meter: &Meter,
        by_dp: impl Fn() -> Result<T>,
        by_contour: impl Fn() -> Result<T>,
    ) -> Result<T> {
        if dp_cost <= CHEAP_DP {
            return by_dp();
        }
        match by_contour() {
            Err(error) if matches!(error.kind(), ErrorKind::Accuracy | ErrorKind::Limit) => {
                meter.expect_steps(dp_cost).map_or(Err(error), |()| by_dp())
            }
            outcome => outcome,
        }
    }
}

impl Dfa {
    /// The count that [`Statistics`] is about: the positions of `text` at which the automaton
    /// accepts. Each stretch between unknown bytes is a text of its own, also for `<` and `>`.
    pub fn count_ends(&self, text: &[u8]) -> u64 {
        let (map, letters) = (self.alphabet().byte_map(), self.alphabet().letter_count());
        let in_stretch = |stretch: &[u8]| {
            let Some((last, others)) = stretch.split_last() else { return 0 };
            let step = |state: StateId, byte: &u8| {
                StateId(
                    self.transitions()
                        [state.index() * letters + usize::from(map[usize::from(*byte)])],
                )
            };
            let (state, count) = others.iter().fold((StateId::START, 0), |(state, count), byte| {
                let next = step(state, byte);
                (next, count + u64::from(self.is_accepting(next)))
            });
            count + u64::from(self.is_accepting_at_end(step(state, last)))
        };
        sample::stretches(self.alphabet(), text).map(in_stretch).sum()
    }
}
