//! The public face of both methods, and the choice between them.

use super::answers::{Moments, Tails};
use super::approximate::{CompoundPoisson, Scorers};
use super::exact::Problem;
use super::lengths::Lengths;
use super::model::Model;
use super::sample::Sample;
use crate::budget::{Budget, Buf, Meter, Task};
use crate::construct::Builder;
use crate::dfa::Dfa;
use crate::error::{Error, ErrorKind, Result};
use crate::motif::{Motif, charge_motifs};

/// A state of DNA's chain and of a walk over it take over three times the bytes that building it does. So
/// an automaton that needs more than this share of the budget could not be used.
const SHARE_FOR_BUILDING: usize = 3;
/// A small budget would go mostly on what any build takes, so a build may always use this much of it.
const FEWEST_BYTES_FOR_BUILDING: usize = 16 << 20;
/// Where there is a choice, the exact method gets a state for so many bytes of the budget: 131,072 by
/// default, which take about as long as the approximation does.
const BYTES_PER_CHEAP_STATE: usize = 8192;
/// Such an automaton gets so many bytes a state to be built in, twice what is usual.
const BYTES_TO_BUILD_A_STATE: usize = 96;

/// The random texts.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Texts<'a> {
    /// One of each of these lengths.
    Lengths(&'a [u64]),
    /// As long as the sample's stretches of known letters.
    Sample(&'a Sample),
}

impl Texts<'_> {
    fn lengths(self, meter: &Meter) -> Result<Lengths> {
        match self {
            Texts::Lengths(lengths) => Lengths::of_each(lengths, meter),
            Texts::Sample(sample) => sample.lengths(meter),
        }
    }
}

/// When to do without an automaton. Only a matrix can, or a pattern that has one length and mismatches,
/// and no alternatives or anchors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Approximation {
    /// A motif that is too large is an error.
    #[default]
    Never,
    /// If the motif can, and its automaton has more than one state for each 8 KiB of the budget.
    IfLarge,
    /// A motif that cannot is an error.
    Always,
}

#[derive(Debug)]
enum Method {
    Exact(Problem),
    Approximate(CompoundPoisson),
}

/// The number N of positions at which a motif ends, summed over independent random texts.
///
/// Unless they are [approximate](Statistics::is_approximate), probabilities have a relative error of at
/// most 1e-6, or else are refused.
///
/// ```
/// # use motifdfa::*;
/// let (dna, budget) = (Alphabet::dna(), Budget::default());
/// let chi = Dfa::compile(&dna, "GCTGGTGG", 0)?;
/// let statistics = Statistics::new(&chi, &Model::uniform(&dna), &[4_639_675], &budget)?;
/// assert_eq!(statistics.mean().round(), 71.0);
/// assert_eq!(statistics.tails(499, &budget)?.ln_at_least.round(), -550.0);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct Statistics(Method);

/// None if it takes more than `bytes`, or their share of the meter's steps.
fn build_within(builder: &Builder, bytes: usize, meter: &Meter) -> Result<Option<Dfa>> {
    let members = builder.members(meter)?;
    let share = (bytes as f64 / meter.bytes_left().max(1) as f64).min(1.0);
    let steps = (meter.steps_left() as f64 * share) as u64;
    // `attempt` takes refused memory for too small an account, but that says nothing of the motif's
    // size. So it passes through inside `Ok`.
    let build = |trial: &Meter| match builder.job(&members).build(trial) {
        Err(error) if error.kind() == ErrorKind::OutOfMemory => Ok(Err(error)),
        outcome => outcome.map(Ok),
    };
    meter.attempt(bytes, steps, build)?.transpose()
}

impl Statistics {
    /// The exact statistics of an automaton, in texts of the given lengths.
    ///
    /// # Errors
    /// If the model has other letters, the texts have more than 2^53 letters in all, or the work
    /// exceeds the budget or is cancelled.
    pub fn new(dfa: &Dfa, model: &Model, lengths: &[u64], budget: &Budget) -> Result<Statistics> {
        Statistics::exact(dfa, model, Texts::Lengths(lengths), budget)
    }

    /// The same for texts as long as the sample's stretches of known letters.
    ///
    /// # Errors
    /// As for [`new`](Statistics::new).
    pub fn for_sample(
        dfa: &Dfa,
        model: &Model,
        sample: &Sample,
        budget: &Budget,
    ) -> Result<Statistics> {
        Statistics::exact(dfa, model, Texts::Sample(sample), budget)
    }

    fn exact(dfa: &Dfa, model: &Model, texts: Texts, budget: &Budget) -> Result<Statistics> {
        let meter = &budget.meter(Task::Statistics);
        let lengths = texts.lengths(meter)?;
        let problem = Problem::new(dfa, model, lengths, meter)?;
        Ok(Statistics(Method::Exact(problem)))
    }

    /// The statistics of one motif. It gives up early on an automaton that would be too large.
    ///
    /// ```
    /// # use motifdfa::*;
    /// let dna = Alphabet::dna();
    /// let spaced = Motif::from_pattern(&dna, "ACN(60)GG")?;
    /// let (model, texts) = (Model::uniform(&dna), Texts::Lengths(&[319]));
    /// let statistics =
    ///     Statistics::for_motif(&spaced, false, &model, texts, Approximation::IfLarge, &Budget::default())?;
    /// assert!(statistics.is_approximate() && statistics.mean() == 1.0);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`new`](Statistics::new); if both strands are asked of an alphabet other than DNA; or
    /// if no method that is allowed can do it.
    pub fn for_motif(
        motif: &Motif,
        both_strands: bool,
        model: &Model,
        texts: Texts,
        approximation: Approximation,
        budget: &Budget,
    ) -> Result<Statistics> {
        model.expect_alphabet(motif.alphabet(), "the motif")?;
        let meter = &budget.meter(Task::Statistics);
        let mut builder = Builder::new(motif.alphabet());
        builder.add(motif.try_clone()?)?;
        builder.set_both_strands(both_strands);
        // The approximation builds nothing, but it too needs a reverse strand that exists, and has
        // the motif in memory. A build charges once more, as the builder's motif is a copy.
        builder.check_options()?;
        charge_motifs(builder.motifs(), meter)?;
        let scorers = match approximation {
            Approximation::Never => None,
            _ => Scorers::new(motif, both_strands, meter)?,
        };
        let Some(scorers) = scorers else {
            if approximation == Approximation::Always {
                return Err(Error::argument(
                    "only a matrix can be approximated, or a pattern of one length without edits, \
                     alternatives or anchors",
                ));
            }
            let share = if motif.alphabet().is_dna() { SHARE_FOR_BUILDING } else { 1 };
            let bytes = (meter.bytes_left() / share).max(FEWEST_BYTES_FOR_BUILDING);
            let dfa = build_within(&builder, bytes, meter)?.ok_or_else(|| meter.out_of_bytes())?;
            return Statistics::exact(&dfa, model, texts, budget);
        };
        if approximation == Approximation::IfLarge {
            let most_states = budget.max_memory() / BYTES_PER_CHEAP_STATE;
            let dfa = build_within(&builder, most_states * BYTES_TO_BUILD_A_STATE, meter)?;
            if let Some(dfa) = dfa.filter(|dfa| dfa.state_count() <= most_states) {
                match Statistics::exact(&dfa, model, texts, budget) {
                    // The model's contexts can make the chain of a small automaton too large.
                    Err(error) if error.kind() == ErrorKind::Limit => {}
                    outcome => return outcome,
                }
            }
        }
        let lengths = texts.lengths(meter)?;
        let law = CompoundPoisson::fit(&scorers, model, &lengths, meter)?;
        Ok(Statistics(Method::Approximate(law)))
    }

    /// Whether the probabilities are those of a compound Poisson law with the count's mean and variance.
    pub fn is_approximate(&self) -> bool {
        matches!(self.0, Method::Approximate(_))
    }

    fn moments(&self) -> Moments {
        match &self.0 {
            Method::Exact(problem) => problem.moments,
            Method::Approximate(law) => law.moments,
        }
    }

    /// The expected count.
    pub fn mean(&self) -> f64 {
        self.moments().mean
    }

    /// The count's standard deviation.
    pub fn standard_deviation(&self) -> f64 {
        self.moments().standard_deviation()
    }

    /// P(N ≥ `count`) and P(N ≤ `count`).
    ///
    /// # Errors
    /// If they cannot be computed accurately within the budget.
    pub fn tails(&self, count: u64, budget: &Budget) -> Result<Tails> {
        match &self.0 {
            Method::Exact(problem) => problem.tails(count, budget),
            Method::Approximate(law) => law.tails(count, &budget.meter(Task::Statistics)),
        }
    }

    /// ln P(N = k) for k from 0 to `max_count`.
    ///
    /// # Errors
    /// As for [`tails`](Statistics::tails).
    pub fn ln_distribution(&self, max_count: u64, budget: &Budget) -> Result<Vec<f64>> {
        let meter = &budget.meter(Task::Statistics);
        let entries =
            usize::try_from(max_count).map_or(usize::MAX, |count| count.saturating_add(1));
        let mut logs = Buf::filled(meter, entries, f64::NEG_INFINITY)?;
        match &self.0 {
            Method::Exact(problem) => problem.ln_distribution(&mut logs, budget)?,
            Method::Approximate(law) => law.ln_distribution(&mut logs, meter)?,
        }
        Ok(logs.into_vec())
    }
}
