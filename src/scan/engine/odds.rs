//! How often random text passes for a probe, and what it costs to find that it is no hit.
//!
//! The times here and in the engines are measured by the benchmarks' section `planner`. They need
//! only be right to a factor of two: a wrong one costs time, and never changes a hit.

use super::interface::Setting;
use crate::limits::MAX_ERRORS;
use crate::scan::probe::{Column, Columns, Probe};

/// Naming, sorting and taking a candidate, apart from its columns.
pub(in crate::scan) const CANDIDATE_NS: f64 = 20.0;
/// Adding up one column of a fixed probe.
pub(in crate::scan) const COLUMN_NS: f64 = 0.4;
/// One length of the verifier's band, for one column or repeat.
pub(in crate::scan) const CELL_NS: f64 = 2.0;
/// A sum is over its limit within about this many columns of random text, if it ever is.
const COLUMNS_TO_REJECT: usize = 32;
/// Candidates this rare cost less than any engine's pass does.
const NEGLIGIBLE_CHANCE: f64 = 1e-5;

/// The nanoseconds that adding up `columns` takes on random text.
pub(super) fn sum_ns(columns: Columns) -> f64 {
    COLUMN_NS * columns.len().min(COLUMNS_TO_REJECT) as f64
}

/// The nanoseconds that a false candidate takes.
pub(super) fn rejection_ns(probe: Probe) -> f64 {
    let cells = || (probe.longest() * (1 + probe.indels())) as f64;
    CANDIDATE_NS + probe.fixed().map_or_else(|| CELL_NS * cells(), sum_ns)
}

/// The chance of each number of errors, within a limit, of random letters in a pattern's columns.
pub(super) struct ErrorChances {
    chances: [f64; MAX_ERRORS as usize + 1],
    limit: usize,
}

impl ErrorChances {
    pub(super) fn new(limit: u32) -> ErrorChances {
        let mut chances = [0.0; _];
        chances[0] = 1.0;
        ErrorChances { chances, limit: limit as usize }
    }

    pub(super) fn add(&mut self, column: Column) {
        let [right, wrong] =
            [0, 1].map(|cost| column.count(cost) as f64 / column.known().len() as f64);
        for errors in (1..=self.limit).rev() {
            self.chances[errors] = self.chances[errors] * right + self.chances[errors - 1] * wrong;
        }
        self.chances[0] *= right;
    }

    /// The chance of being within the limit.
    pub(super) fn total(&self) -> f64 {
        self.chances[..=self.limit].iter().sum()
    }
}

/// What a probe's tail is worth as a filter.
pub(super) struct TailOdds {
    /// How many columns, wildcards aside, it takes to rule out nearly all that the tail does.
    pub(super) telling_columns: usize,
    /// The nanoseconds per letter that go on windows which pass it and are no hits.
    pub(super) wasted_ns: f64,
}

impl TailOdds {
    pub(super) fn new(setting: &Setting, probe: Probe, tail: Columns) -> TailOdds {
        if setting.job.motifs[probe.label().motif()].is_matrix() {
            return TailOdds { telling_columns: tail.len(), wasted_ns: 0.0 };
        }
        let (mut chances, mut telling_columns) = (ErrorChances::new(probe.limit()), 0);
        for column in tail.iter().rev().filter(|column| !column.is_wildcard()) {
            chances.add(column);
            telling_columns += 1;
            if chances.total() < NEGLIGIBLE_CHANCE {
                break;
            }
        }
        let false_chance = if probe.fixed().is_some() { 0.0 } else { chances.total() };
        TailOdds { telling_columns, wasted_ns: false_chance * rejection_ns(probe) }
    }
}
