//! How often random text passes for a probe, and what it costs to find that it is no hit.
//!
//! The times here and in the engines are measured by the benchmarks' section `planner`. They need
//! only be right to a factor of two: a wrong one costs time, and never changes a hit.

use crate::limits::MAX_ERRORS;
use crate::scan::probe::{Branch, Column, Columns, Part, Probe};

/// Naming, sorting and taking a candidate, apart from its columns.
pub(in crate::scan) const CANDIDATE_NS: f64 = 30.0;
/// Adding up one column of a fixed probe.
pub(in crate::scan) const COLUMN_NS: f64 = 0.6;
/// One length of the verifier's band, for one column or repeat.
pub(in crate::scan) const CELL_NS: f64 = 4.0;
/// Real texts pass a filter more often than random ones, by repeats and by their composition.
pub(super) const MARGIN_FOR_REAL_TEXT: f64 = 2.0;
/// A sum is over its limit within about this many columns of random text, if it ever is.
pub(super) const COLUMNS_TO_REJECT: usize = 32;
/// Candidates this rare cost less than any engine's pass does.
const NEGLIGIBLE_CHANCE: f64 = 1e-5;
/// An edit lets e^(0.76 - 1.7 r²) times as many ends of random text pass as a mismatch does, where r
/// is the errors' share of the length, up to a half. That is fitted to counts on random words of 6
/// to 640 letters.
const LN_EDIT_ADVANTAGE: f64 = 0.76;
const ADVANTAGE_LOST: f64 = 1.7;
const HIGHEST_SHARE: f64 = 0.5;

/// The nanoseconds that adding up `columns` takes on random text.
pub(super) fn sum_ns(columns: Columns) -> f64 {
    COLUMN_NS * columns.len().min(COLUMNS_TO_REJECT) as f64
}

/// The nanoseconds that a false candidate takes.
pub(super) fn rejection_ns(probe: Probe) -> f64 {
    // In a group, the band dies within the first columns of each choice.
    let steps = || probe.branches().map(|branch| branch.steps().count()).sum::<usize>();
    let cells = || ((probe.longest() + steps()) * (1 + probe.indels())) as f64;
    CANDIDATE_NS + probe.fixed().map_or_else(|| CELL_NS * cells(), sum_ns)
}

/// The chance of each number of errors, within a limit, of random letters in a pattern's columns.
pub(super) struct ErrorChances {
    chances: [f64; MAX_ERRORS as usize + 1],
    limit: usize,
    /// Those so far that are not wildcards.
    pub(super) telling_columns: usize,
    /// Whether protected columns are taken as such.
    protects: bool,
}

impl ErrorChances {
    pub(super) fn new(limit: u32) -> ErrorChances {
        let mut chances = [0.0; _];
        chances[0] = 1.0;
        ErrorChances { chances, limit: limit as usize, telling_columns: 0, protects: true }
    }

    /// For an engine that allows errors everywhere.
    pub(super) fn unprotected(limit: u32) -> ErrorChances {
        ErrorChances { protects: false, ..ErrorChances::new(limit) }
    }

    pub(super) fn add(&mut self, column: Column) {
        let right = column.count(0) as f64 / column.known().len() as f64;
        let wrong = if self.protects && column.is_protected() { 0.0 } else { 1.0 - right };
        for errors in (1..=self.limit).rev() {
            self.chances[errors] = self.chances[errors] * right + self.chances[errors - 1] * wrong;
        }
        self.chances[0] *= right;
        self.telling_columns += usize::from(right < 1.0);
    }

    pub(super) fn with(mut self, columns: Columns) -> ErrorChances {
        columns.iter().for_each(|column| self.add(column));
        self
    }

    /// The chance of being within the limit, by mismatches.
    pub(super) fn total(&self) -> f64 {
        self.chances[..=self.limit].iter().sum()
    }

    /// About the chance that the columns end at a given letter within the limit, by edits.
    pub(super) fn total_by_edits(&self) -> f64 {
        let share = (self.limit as f64 / self.telling_columns.max(1) as f64).min(HIGHEST_SHARE);
        let ln_advantage = LN_EDIT_ADVANTAGE - ADVANTAGE_LOST * share * share;
        (self.total() * (ln_advantage * self.limit as f64).exp()).min(1.0)
    }
}

/// About the chance that a branch's outline ends at a given letter.
pub(super) fn outline_chance(probe: Probe, branch: Branch) -> f64 {
    let mut chances = ErrorChances::new(probe.limit());
    let required = branch.positions().filter(|position| !position.is_optional);
    required.for_each(|position| chances.add(position.column));
    let slack = branch.position_count() - branch.parts().map(Part::shortest).sum::<usize>();
    (chances.total() * (1 + slack) as f64).min(1.0)
}

/// What a probe's tail is worth as a filter.
pub(super) struct TailOdds {
    /// How many columns, wildcards aside, it takes to rule out nearly all that the tail does.
    pub(super) telling_columns: usize,
    /// The chance that a window passes it and is no hit.
    pub(super) false_chance: f64,
}

impl TailOdds {
    pub(super) fn new(probe: Probe, tail: Columns) -> TailOdds {
        if probe.is_matrix() {
            return TailOdds { telling_columns: tail.len(), false_chance: 0.0 };
        }
        let mut chances = ErrorChances::new(probe.limit());
        for column in tail.iter().rev().filter(|column| !column.is_wildcard()) {
            chances.add(column);
            if chances.total() < NEGLIGIBLE_CHANCE {
                break;
            }
        }
        let false_chance = if probe.fixed().is_some() { 0.0 } else { chances.total() };
        TailOdds { telling_columns: chances.telling_columns, false_chance }
    }
}
