//! Choosing how to find the [shortest](super::shortest) occurrences.

use super::classes::Classes;
use super::collect::{self, Alternatives};
use super::exact::Exact;
use super::forest::Forest;
use crate::budget::Meter;
use crate::construct::job::Job;
use crate::dfa::outputs::{Mark, NOW};
use crate::error::Result;
use crate::motif::{Label, Pattern, Strand};

/// Read backwards, each letter of slack in a pattern's length can double the NFA. This much can do
/// no harm, and is too little for subtraction to be slow on its account.
const MOST_HARMLESS_SLACK: u32 = 4;
/// Without errors, this much can do no harm either, and a trial would cost as much as the reversal.
const MOST_UNTRIED_SLACK: u32 = 8;
/// The steps that a pattern with more may take to be read backwards, for each of its letters. A
/// gap between two words takes some hundreds, and an exponential one is past this at once.
const TRIAL_STEPS_PER_LETTER: u64 = 4000;
/// A few milliseconds, in which an NFA gets some thousand states.
const JOINT_TRIAL_STEPS: u64 = 1 << 20;
/// A trial gets at most a quarter of the steps that are left, so the build itself keeps most.
const TRIAL_SHARE: u64 = 4;
/// On sets of random words of 18 to 30 letters, the two ways are about level at these numbers of
/// errors. With one error, subtraction is twice as fast.
const FEWEST_EDITS_FOR_REVERSAL: usize = 2;
const FEWEST_MISMATCHES_FOR_REVERSAL: usize = 3;
/// Each reversal has a fixed cost of some tens of microseconds. Many short motifs would not earn
/// that back, since their neighbourhoods overlap and make a small automaton.
const MOST_MEMBERS_FOR_REVERSAL: usize = 4096;

/// How the longer occurrences are removed. All ways give the same node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pruning {
    /// By differences in the forest. It never reads a motif backwards, which with gaps can take
    /// exponentially more states than the DFA has, as it does for `A[CG](25)CN(0,25)T`.
    Subtraction,
    /// By [reversal](super::reversal) for each motif and strand, and by subtraction between them.
    /// Many errors and wide gaps make a motif's words overlap in many ways, and this is then several
    /// times faster. The NFA of all the motifs together would be near the product of theirs.
    Reversal,
    /// By one reversal for all the motifs of a label. It serves where one motif is too large to
    /// read forwards, but its words end in those of a shorter one, as in `TN(0,25)AN(25)G|G`.
    JointReversal,
}

impl Pruning {
    pub(crate) fn fastest(job: &Job, classes: &Classes, meter: &Meter) -> Result<Pruning> {
        if job.members.len() > MOST_MEMBERS_FOR_REVERSAL {
            return Ok(Pruning::Subtraction);
        }
        let patterns = || job.members.iter().map(|&member| job.motif(member).pattern());
        if patterns().flatten().any(has_wide_gap) && is_joint_nfa_small(job, classes, meter)? {
            return Ok(Pruning::JointReversal);
        }
        let mut has_overlaps = false;
        for (pattern, member) in patterns().zip(job.members) {
            // The NFA of a matrix or of many alternatives has sparse subsets, which bits do not suit.
            let Some(pattern) = pattern.filter(|pattern| !pattern.shape.has_alternatives) else {
                return Ok(Pruning::Subtraction);
            };
            if needs_trial(pattern)
                && !is_small_backwards(job, classes, pattern, member.strand(), meter)?
            {
                return Ok(Pruning::Subtraction);
            }
            has_overlaps |= has_wide_gap(pattern) || has_many_errors(pattern);
        }
        Ok(if has_overlaps { Pruning::Reversal } else { Pruning::Subtraction })
    }

    /// What may still fit the budget if this does not.
    pub(crate) fn fallback(self, job: &Job) -> Pruning {
        let is_joint_already = job.labelled || job.members.len() == 1;
        match self {
            Pruning::Subtraction => Pruning::JointReversal,
            Pruning::Reversal if !is_joint_already => Pruning::JointReversal,
            Pruning::Reversal | Pruning::JointReversal => Pruning::Subtraction,
        }
    }
}

fn has_many_errors(pattern: Pattern) -> bool {
    pattern.distance.indels() >= FEWEST_EDITS_FOR_REVERSAL
        || pattern.distance.errors() >= FEWEST_MISMATCHES_FOR_REVERSAL
}

/// By how many letters its exact words can differ in length.
fn slack(pattern: Pattern) -> u32 {
    pattern.shape.longest - pattern.shape.shortest
}

fn has_wide_gap(pattern: Pattern) -> bool {
    slack(pattern) > MOST_HARMLESS_SLACK
}

fn needs_trial(pattern: Pattern) -> bool {
    has_wide_gap(pattern) && (slack(pattern) > MOST_UNTRIED_SLACK || pattern.distance.errors() > 0)
}

/// Whether a short trial reads all the motifs backwards together. Then none need be read forwards by
/// itself. False if there is nothing to join.
fn is_joint_nfa_small(job: &Job, classes: &Classes, meter: &Meter) -> Result<bool> {
    let has_alternatives = |&member: &Label| {
        job.motif(member).pattern().is_some_and(|pattern| pattern.shape.has_alternatives)
    };
    let has_several_motifs =
        job.members.iter().any(|member| member.motif() != job.members[0].motif());
    if job.labelled || !(has_several_motifs || job.members.iter().any(has_alternatives)) {
        return Ok(false);
    }
    let steps = JOINT_TRIAL_STEPS.min(meter.steps_left() / TRIAL_SHARE);
    let outcome = meter.attempt(usize::MAX, steps, |trial| {
        let mut forest = Forest::new(classes.len(), false, trial)?;
        collect::backwards(&mut forest, classes, job, Mark::ACCEPT, Alternatives::Floating)
    })?;
    Ok(outcome.is_some())
}

/// Whether a short trial reads the pattern backwards, without its errors.
fn is_small_backwards(
    job: &Job,
    classes: &Classes,
    pattern: Pattern,
    strand: Strand,
    meter: &Meter,
) -> Result<bool> {
    let steps = TRIAL_STEPS_PER_LETTER * u64::from(pattern.shape.longest);
    let steps = steps.min(meter.steps_left() / TRIAL_SHARE);
    let outcome = meter.attempt(usize::MAX, steps, |trial| {
        let mut forest = Forest::new(classes.len(), false, trial)?;
        let end = forest.everything(NOW.into())?;
        let backwards = true;
        let mut exact = Exact::new(classes, job.alphabet, backwards, 1, trial);
        exact.add(&mut forest, pattern, strand, |_, _| Ok(end))
    })?;
    Ok(outcome.is_some())
}
