//! Choosing how to find the [shortest](super::shortest) occurrences.

use super::classes::Classes;
use super::exact::Exact;
use super::forest::Forest;
use crate::budget::Meter;
use crate::construct::job::Job;
use crate::dfa::outputs::NOW;
use crate::error::Result;
use crate::motif::{Pattern, Strand};

/// Read backwards, each letter of slack in a pattern's length can double the NFA. This much can do
/// no harm, and is too little for subtraction to be slow on its account.
const MOST_HARMLESS_SLACK: u32 = 4;
/// The steps that a pattern with more may take to be read backwards, for each of its letters. A
/// gap between two words takes some hundreds, and an exponential one is past this at once.
const TRIAL_STEPS_PER_LETTER: u64 = 4000;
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
    /// Errors and wide gaps make a motif's words overlap in many ways, and this is then several
    /// times faster. The NFA of all the motifs together would be near the product of theirs.
    Reversal,
    /// By one reversal for all the motifs of a label. It is the last resort, for where one motif
    /// is too large to read forwards, but its words all end in those of a shorter one.
    JointReversal,
}

impl Pruning {
    pub(crate) fn fastest(job: &Job, classes: &Classes, meter: &Meter) -> Result<Pruning> {
        if job.members.len() > MOST_MEMBERS_FOR_REVERSAL {
            return Ok(Pruning::Subtraction);
        }
        let mut has_overlaps = false;
        for &member in job.members {
            // The NFA of a matrix or of many alternatives has sparse subsets, which bits do not suit.
            let pattern = job.motif(member).pattern();
            let Some(pattern) = pattern.filter(|pattern| !pattern.shape.has_alternatives) else {
                return Ok(Pruning::Subtraction);
            };
            let has_wide_gap = pattern.shape.longest - pattern.shape.shortest > MOST_HARMLESS_SLACK;
            if has_wide_gap && !is_small_backwards(job, classes, pattern, member.strand(), meter)? {
                return Ok(Pruning::Subtraction);
            }
            has_overlaps |= has_wide_gap || pattern.distance.errors() > 0;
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

/// Tries it, without the pattern's errors.
fn is_small_backwards(
    job: &Job,
    classes: &Classes,
    pattern: Pattern,
    strand: Strand,
    meter: &Meter,
) -> Result<bool> {
    let steps = TRIAL_STEPS_PER_LETTER * u64::from(pattern.shape.longest);
    let outcome = meter.attempt(usize::MAX, steps.min(meter.steps_left() / 4), |trial| {
        let mut forest = Forest::new(classes.len(), false, trial)?;
        let end = forest.everything(NOW.into())?;
        let mut exact = Exact::new(classes, job.alphabet, true, 1, trial);
        exact.add(&mut forest, pattern, strand, |_, _| Ok(end))
    })?;
    Ok(outcome.is_some())
}
