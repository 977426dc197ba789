//! About how many states a labelled DFA will have, without building it.
//!
//! These are rules of thumb, fitted to the sizes in `docs/feasibility.md` and mostly right to a
//! factor of four. The benchmarks' section `planner` prints them beside the true sizes.

use super::odds::ErrorChances;
use crate::motif::Motif;
use crate::scan::probe::{Columns, Position, Probe};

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
/// Counting stops here, far beyond any automaton.
const HOPELESS: f64 = 1e12;

/// One probe's part in an automaton.
#[derive(Clone, Copy, Default)]
pub(super) struct Share {
    alone: f32,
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
        let errors = f64::from(probe.limit());
        let (growth, crowding) = match probe.indels() {
            0 => (GROWTH_PER_MISMATCH, CROWDING_PER_MISMATCH),
            _ => (GROWTH_PER_EDIT, CROWDING_PER_EDIT),
        };
        let (mut alone, mut most_doublings) = (0.0, 0.0f64);
        let mut add = |positions: usize, doublings: f64| {
            alone += positions as f64 * growth.powf(errors) * doublings.exp2();
            most_doublings = most_doublings.max(doublings);
        };
        if let Some(columns) = probe.fixed() {
            let positions = columns.iter().map(|column| Position { column, is_optional: false });
            add(columns.len(), doublings(positions, errors));
        }
        for branch in probe.floating_branches() {
            add(branch.position_count(), doublings(branch.positions(), errors));
        }
        Share {
            alone: alone as f32,
            crowding: (crowding * errors + CROWDING_PER_DOUBLING * most_doublings) as f32,
            most: probe.fixed().map_or(f64::INFINITY, |columns| prefixes(columns, probe.limit()))
                as f32,
        }
    }
}

/// How often the positions that allow several letters double the states.
fn doublings<'a>(positions: impl Iterator<Item = Position<'a>>, errors: f64) -> f64 {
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
        told += (1.0 - vagueness) / (1.0 + errors / 2.0);
    }
    doublings
}

fn prefixes(columns: Columns, limit: u32) -> f64 {
    let (mut chances, mut words, mut total) = (ErrorChances::new(limit), 1.0, 0.0);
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

/// The states of one automaton for all of `shares`.
pub(super) fn together(shares: impl ExactSizeIterator<Item = Share>) -> f64 {
    let count = shares.len() as f64;
    // Neighbours are mostly alike, and a power is slow to work out.
    let (mut power, mut factor) = (0.0, 1.0);
    let states = shares.map(|share| {
        if share.crowding != power {
            power = share.crowding;
            factor = count.powf(power.into());
        }
        (f64::from(share.alone) * factor).min(share.most.into())
    });
    states.sum()
}
