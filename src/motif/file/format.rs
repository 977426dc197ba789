//! What a format of motif files is.
//!
//! To add one:
//!
//! 1. Write a file in `pattern/` or `matrix/` that shows a sample and defines a [`Format`].
//!    `pattern/elm.rs` and `matrix/stamp.rs` are short models.
//! 2. Declare it in that folder's `mod.rs`.
//! 3. List it in `FORMATS`, in `file/mod.rs`, before any format that would claim its files.
//! 4. Give it a row in `docs/motif-files.md`, and a case in `tests/program/inputs.rs`.
//!
//! `lines.rs` has helpers for lines, `rows.rs` for cells, and `grid.rs` for a matrix's numbers.

use super::collector::Collector;
use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::text::Lines;

/// Both functions get the whole file, as text, from its first line. Taking a line ticks the meter,
/// and a clone of the lines looks ahead.
pub(super) struct Format {
    /// As `--file-format` takes it.
    pub(super) name: &'static str,
    /// Whether the file has this format's marks. It is asked of other formats' files too, so what
    /// it does not understand gives false. It fails only for the budget or for memory.
    pub(super) recognises: fn(Lines, &Alphabet) -> Result<bool>,
    /// Hands each motif to [`Collector::pattern`] or [`Collector::matrix`]. A line that is no part
    /// of the format is an error, or goes to [`Collector::pass_over`]. The user can force a format,
    /// so this cannot rely on what `recognises` checks.
    pub(super) read: for<'a> fn(Lines<'a>, &mut Collector<'a>) -> Result<()>,
}
