//! Choosing a route from motifs to their DFA, and taking it.

use super::job::Job;
use super::linear::{self, tiny};
use super::rows::Rows;
use super::words::classes::Classes;
use super::words::collect::{self, Alternatives};
use super::words::forest::Forest;
use super::words::node::Node;
use super::words::pruning::Pruning;
use super::words::shortest;
use super::{anchored, general, simple_nfa, subset};
use crate::budget::Meter;
use crate::dfa::{Dfa, Origin};
use crate::error::{ErrorKind, Result};

/// A way to the minimal DFA. All that apply to a job give the same table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Route {
    /// For anchored jobs.
    Anchored,
    /// For searches without `<`, where each label's words have one length.
    Linear,
    /// As [`Route::Linear`], without labels. It gives way to that if the automaton is not tiny.
    Tiny,
    /// For any search, with this pruning or else the fastest.
    General(Option<Pruning>),
    /// The paper's, for any job.
    Subset,
}

impl Route {
    pub(super) fn fastest(job: &Job) -> Route {
        if job.anchored {
            Route::Anchored
        } else if job.has_layers() && !job.anchors().at_start {
            let may_be_tiny = !job.labelled && job.longest() <= tiny::LONGEST_MOTIF;
            if may_be_tiny { Route::Tiny } else { Route::Linear }
        } else {
            Route::General(None)
        }
    }

    pub(super) fn build(self, job: &Job, meter: &Meter) -> Result<Dfa> {
        match self {
            Route::Anchored => over_all_words(job, meter, |forest, root| {
                Ok((anchored::build(forest, root)?, "anchored"))
            }),
            Route::Linear | Route::Tiny => over_all_words(job, meter, |forest, root| {
                if self == Route::Tiny
                    && let Some(rows) = tiny::build(forest, root)?
                {
                    return Ok((rows, "tiny"));
                }
                let rows = linear::build(forest, root, job.longest(), job.alphabet.letter_count())?;
                Ok((rows, "linear"))
            }),
            Route::General(pruning) => over_shortest_words(job, pruning, meter),
            Route::Subset => subset::build(&simple_nfa::build(job, meter)?, meter),
        }
    }
}

impl Job<'_> {
    /// The minimal DFA, by the fastest route that applies.
    pub(crate) fn build(&self, meter: &Meter) -> Result<Dfa> {
        Route::fastest(self).build(self, meter)
    }
}

/// `route` turns the node of all the job's words into rows, and gives its own name.
fn over_all_words<'m>(
    job: &Job,
    meter: &'m Meter<'m>,
    route: impl FnOnce(&mut Forest<'m>, Node) -> Result<(Rows<'m>, &'static str)>,
) -> Result<Dfa> {
    let classes = Classes::of(job, meter)?;
    let mut forest = Forest::new(classes.len(), job.labelled, meter)?;
    let root = collect::forwards(&mut forest, &classes, job, Alternatives::All)?;
    forest.stop_growing();
    let (rows, name) = route(&mut forest, root)?;
    finish(job, &classes, forest, rows, Origin::new(name))
}

fn over_shortest_words(job: &Job, pruning: Option<Pruning>, meter: &Meter) -> Result<Dfa> {
    let classes = Classes::of(job, meter)?;
    let mut pruning = match pruning {
        Some(forced) => forced,
        None => Pruning::fastest(job, &classes, meter)?,
    };
    let collect = |pruning| -> Result<_> {
        let mut forest = Forest::new(classes.len(), job.labelled, meter)?;
        let words = shortest::collect(&mut forest, &classes, job, pruning)?;
        Ok((forest, words))
    };
    let (mut forest, words) = match collect(pruning) {
        // A language can take exponentially more nodes in one direction than in the other. With
        // steps left, it was memory that ran out, and the failed forest has given that back.
        Err(error) if error.kind() == ErrorKind::Limit && meter.steps_left() > 0 => {
            pruning = pruning.fallback(job);
            collect(pruning)?
        }
        outcome => outcome?,
    };
    forest.stop_growing();
    let (rows, proved) = general::build(&mut forest, &words, job.hash_mask)?;
    let origin = match pruning {
        Pruning::Subtraction => Origin::new("general, by subtraction"),
        Pruning::Reversal => Origin::new("general, by reversal"),
        Pruning::JointReversal => Origin::new("general, by joint reversal"),
    };
    let origin = match words.nfa_states {
        0 => origin,
        states => origin.with("simple NFA states", states),
    };
    finish(job, &classes, forest, rows, origin.with("equalities proved", proved))
}

/// Gives the rows their outputs, and a column for each letter.
fn finish<'m>(
    job: &Job,
    classes: &Classes,
    forest: Forest<'m>,
    rows: Rows<'m>,
    origin: Origin,
) -> Result<Dfa> {
    let origin =
        origin.with("forest nodes", forest.len()).with("classes of letters", classes.len());
    let Rows { mut table, marks, .. } = rows;
    let outputs = marks.finish(&forest.into_mark_sets())?;
    classes.expand(&mut table)?;
    Ok(Dfa::new(job.alphabet, job.motifs.clone(), table.into_vec(), outputs).with_origin(origin))
}
