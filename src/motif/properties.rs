//! What a motif tells of its occurrences: their lengths, anchors, scores and p-values.

use super::Shape;
use super::label::Strand;
use super::pattern::{Anchors, Pattern};
use super::pvalue::Pvalues;
use super::storage::{Body, Motif};
use crate::budget::{Budget, Task};
use crate::error::{Error, Result};
use crate::memory::try_concat;

impl Motif {
    /// Whether this is a matrix rather than a pattern.
    pub fn is_matrix(&self) -> bool {
        self.matrix().is_some()
    }

    /// Whether this is a pattern that was written as a regular expression.
    pub fn is_regex(&self) -> bool {
        self.pattern().is_some_and(|pattern| pattern.regex.is_some())
    }

    /// Whether the pattern has `<` or `>`, or as a regular expression `^` or `$`.
    pub fn has_anchor(&self) -> bool {
        self.pattern().is_some_and(|pattern| pattern.shape.at_start || pattern.shape.at_end)
    }

    /// No occurrence has more letters than this.
    pub fn max_length(&self) -> usize {
        match self.body() {
            Body::Pattern(pattern) => pattern.shape.longest as usize + pattern.distance.indels(),
            Body::Matrix(matrix) => matrix.width(),
        }
    }

    /// No occurrence has fewer letters than this.
    pub fn min_length(&self) -> usize {
        match self.body() {
            Body::Pattern(pattern) => {
                (pattern.shape.shortest as usize).saturating_sub(pattern.distance.indels()).max(1)
            }
            Body::Matrix(matrix) => matrix.width(),
        }
    }

    /// A pattern as it was read, or a matrix's consensus: the pattern of its best words.
    ///
    /// # Errors
    /// If the system refuses memory.
    pub fn text(&self) -> Result<Vec<u8>> {
        match self.body() {
            Body::Pattern(pattern) => Ok(try_concat(&[pattern.text()])?),
            Body::Matrix(matrix) => matrix.consensus(self.alphabet()),
        }
    }

    /// A matrix's threshold. None for a pattern, and for a matrix that matches nothing.
    pub fn threshold(&self) -> Option<i32> {
        self.matrix()?.threshold
    }

    /// The probability that a random word reaches a matrix's threshold; 0 if none can.
    pub fn pvalue(&self) -> Option<f64> {
        Some(self.matrix()?.pvalue)
    }

    /// The p-value of a matrix's highest score: the lowest that it can be asked for.
    pub fn best_pvalue(&self) -> Option<f64> {
        Some(self.matrix()?.best_pvalue())
    }

    /// The p-values of the scores at which a matrix matches.
    ///
    /// # Errors
    /// If the motif is a pattern, or the table exceeds the budget.
    pub fn pvalues(&self, budget: &Budget) -> Result<Pvalues> {
        let matrix = self.matrix().ok_or_else(|| Error::argument("a pattern has no scores"))?;
        Pvalues::new(matrix, &budget.meter(Task::Threshold))
    }

    /// The length that all occurrences have, if there is one.
    pub(crate) fn fixed_length(&self) -> Option<usize> {
        let varies = |p: Pattern| p.shape.shortest != p.shape.longest || p.distance.indels() > 0;
        (!self.pattern().is_some_and(varies)).then(|| self.max_length())
    }

    /// The ends of the text that some alternative is tied to, on `strand`.
    pub(crate) fn anchors(&self, strand: Strand) -> Anchors {
        let Some(pattern) = self.pattern() else { return Anchors::NONE };
        let Shape { at_start, at_end, .. } = pattern.shape;
        match strand {
            Strand::Forward => Anchors { at_start, at_end },
            Strand::Reverse => Anchors { at_start: at_end, at_end: at_start },
        }
    }
}
