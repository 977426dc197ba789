//! About how many states a labelled DFA will have, without building it.
//!
//! These are rules of thumb, fitted to the sizes in `docs/feasibility.md` and mostly right to a
//! factor of four. The benchmarks' section `planner` prints them beside the true sizes.

use std::ops::Add;

use super::odds::ErrorChances;
use crate::motif::Motif;
use crate::scan::probe::{Branch, Columns, Part, Position, Probe};

/// Each mismatch, and each edit, multiplies the states of one motif by this.
const GROWTH_PER_MISMATCH: f64 = 5.5;
const GROWTH_PER_EDIT: f64 = 6.0;
/// Among n motifs, each takes n to some power times the states that it takes alone. Each mismatch,
/// each edit, and each doubling by wildcards adds this much to the power.
const CROWDING_PER_MISMATCH: f64 = 0.2;
const CROWDING_PER_EDIT: f64 = 0.3;
const CROWDING_PER_DOUBLING: f64 = 0.22;
/// While it passes a wildcard, the automaton must remember where the p letters before have
/// occurred. Each wildcard multiplies the possibilities by the root of r^p = r^(p-1) + 1, and
/// log2 r is close to p to this power.
const WILDCARD_POWER: f64 = -0.57;
/// The prefixes of a matrix's words, for each word and in any case.
const PREFIXES_PER_WORD: f64 = 2.5;
const FEWEST_PREFIXES: f64 = 20.0;
/// An edit gives a word this many times the prefixes that a mismatch does.
const PREFIXES_PER_EDIT: f64 = 2.0;
/// Counting stops here, far beyond any automaton.
const HOPELESS: f64 = 1e12;

/// One probe's part in an automaton.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Share {
    /// Its states in an automaton of its own.
    alone: f32,
    /// Among n probes, those are multiplied by n to this power.
    crowding: f32,
    /// The prefixes of its words, if they are known. Each state has one of its own.
    most: f32,
}

impl Share {
    pub(super) fn new(probe: Probe, motif: &Motif) -> Share {
        if let Some(matrix) = motif.matrix() {
            let prefixes = (PREFIXES_PER_WORD * matrix.word_count() + FEWEST_PREFIXES) as f32;
            return Share { alone: prefixes, crowding: 0.0, most: prefixes };
        }
        let (errors, has_edits) = (probe.limit(), probe.indels() > 0);
        let of_branch = |branch: Branch| match branch.columns() {
            // The automaton is that of the groups themselves, taken here as if one followed another.
            _ if branch.has_groups() => {
                let positions = || branch.parts_of_steps().flat_map(Part::positions);
                Share::of(positions().count(), doublings(positions(), errors), errors, has_edits)
            }
            Some(columns) => Share::of_columns(columns, errors, has_edits),
            None => Share::of(
                branch.position_count(),
                doublings(branch.positions(), errors),
                errors,
                has_edits,
            ),
        };
        probe.alternatives().map(of_branch).fold(Share::default(), Add::add)
    }

    pub(super) fn of_columns(columns: Columns, errors: u32, has_edits: bool) -> Share {
        let positions = columns.iter().map(|column| Position { column, is_optional: false });
        let share = Share::of(columns.len(), doublings(positions, errors), errors, has_edits);
        let by_edits = if has_edits { PREFIXES_PER_EDIT.powi(errors as i32) } else { 1.0 };
        Share { most: (by_edits * prefixes(columns, errors)) as f32, ..share }
    }

    fn of(positions: usize, doublings: f64, errors: u32, has_edits: bool) -> Share {
        let (growth, crowding) = match has_edits {
            false => (GROWTH_PER_MISMATCH, CROWDING_PER_MISMATCH),
            true => (GROWTH_PER_EDIT, CROWDING_PER_EDIT),
        };
        Share {
            alone: (positions as f64 * growth.powi(errors as i32) * doublings.exp2()) as f32,
            crowding: (crowding * f64::from(errors) + CROWDING_PER_DOUBLING * doublings) as f32,
            most: f32::INFINITY,
        }
    }

    /// Its states in an automaton of `count` motifs.
    pub(super) fn among(self, count: f64) -> f64 {
        let crowding = if self.crowding == 0.0 { 1.0 } else { count.powf(self.crowding.into()) };
        (f64::from(self.alone) * crowding).min(self.most.into())
    }
}

impl Add for Share {
    type Output = Share;

    fn add(self, other: Share) -> Share {
        let crowding = self.crowding.max(other.crowding);
        Share { alone: self.alone + other.alone, crowding, most: self.most + other.most }
    }
}

/// How often the positions that allow several letters double the states.
fn doublings<'a>(positions: impl Iterator<Item = Position<'a>>, errors: u32) -> f64 {
    // How many letters' worth the positions so far tell. Errors make them tell less.
    let (mut told, mut doublings) = (0.0f64, 0.0);
    // In the optional part of a gap, only the latest occurrence matters, so nothing multiplies.
    for Position { column, .. } in positions.filter(|position| !position.is_optional) {
        let vagueness = match column.count(0) {
            ..=1 => 0.0,
            allowed => (allowed as f64).log(column.known().len() as f64),
        };
        if vagueness > 0.0 && told > 0.0 {
            doublings += vagueness * told.max(1.0).powf(WILDCARD_POWER);
        }
        told += (1.0 - vagueness) / (1.0 + f64::from(errors) / 2.0);
    }
    doublings
}

/// How many words are within `limit` mismatches of some first columns.
fn prefixes(columns: Columns, limit: u32) -> f64 {
    let mut chances = ErrorChances::new(limit);
    // Of the length so far: the words that match if no error is allowed, and otherwise all words.
    let mut words = 1.0;
    let mut total = 0.0;
    for column in columns.iter() {
        if limit == 0 {
            words *= column.count(0) as f64;
            total += words;
        } else {
            chances.add(column);
            words *= column.known().len() as f64;
            total += words * chances.total();
        }
        // With hundreds of columns, the product can also leave the range of floats.
        if total > HOPELESS || total.is_nan() {
            return f64::INFINITY;
        }
    }
    total
}
