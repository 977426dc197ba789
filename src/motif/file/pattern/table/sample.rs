//! A table's first rows, from which its layout is guessed.

use std::borrow::Cow;

use super::cell::{Look, heads_patterns, is_decorated_dna};
use crate::alphabet::Alphabet;
use crate::error::{ErrorKind, Result};
use crate::memory::{TryVec, try_with_capacity};
use crate::motif::decoration::Core;
use crate::motif::file::collector::Collector;
use crate::motif::file::lines::split_tag;
use crate::motif::file::rows::{self, Cells, Row, SEPARATORS, find_separator};
use crate::text::Lines;

const ROWS_THAT_VOTE: usize = 200;
/// What it costs the meter to look at a cell in all the ways of a [`Look`].
const STEPS_PER_BYTE: usize = 16;
/// Titles and headings together.
pub(super) const MOST_LEADING_ROWS: usize = 5;

pub(super) struct Sampled<'a> {
    pub(super) line: usize,
    pub(super) cells: Cells<'a>,
    pub(super) looks: Vec<Look>,
}

pub(super) struct Sample<'a> {
    pub(super) separator: Option<u8>,
    pub(super) rows: Vec<Sampled<'a>>,
    /// The last comment that may hold the headings, as in `#name<TAB>sequence`.
    pub(super) comment: Option<Sampled<'a>>,
}

/// A row without a separator, as a name, which may be empty, and a sequence with spaces in it.
fn as_spaced_sequence<'a>(row: &'a str, alphabet: &Alphabet) -> Option<[&'a str; 2]> {
    let is_spaced = |text: &str| {
        let core = Core::of(alphabet, text);
        let has_end_marks = core.text.len() < text.len();
        text.contains(' ')
            && is_decorated_dna(text, alphabet)
            && (has_end_marks || core.is_in_triplets())
    };
    let (name, rest) = split_tag(row);
    [["", row.trim()], [name, rest]].into_iter().find(|[_, text]| is_spaced(text))
}

/// True if spaces were taken as part of a sequence, where they might have separated cells.
pub(super) fn split<'a>(
    row: Row<'a>,
    separator: Option<u8>,
    alphabet: &Alphabet,
    cells: &mut Cells<'a>,
) -> Result<bool> {
    row.split(separator, cells)?;
    let is_split_at_spaces =
        cells.len() > 1 && separator.is_none_or(|own| find_separator(row.text, own).is_none());
    let Some(parts) = is_split_at_spaces.then(|| as_spaced_sequence(row.text, alphabet)).flatten()
    else {
        return Ok(false);
    };
    // There were at least two cells, so this allocates nothing.
    cells.clear();
    cells.extend(parts.into_iter().filter(|part| !part.is_empty()).map(Cow::from));
    Ok(true)
}

impl<'a> Sampled<'a> {
    fn new(row: Row<'a>, separator: Option<u8>, out: &Collector) -> Result<Sampled<'a>> {
        let mut cells = Vec::new();
        split(row, separator, out.alphabet(), &mut cells)?;
        let mut looks = try_with_capacity(cells.len())?;
        for cell in &cells {
            out.meter.tick(STEPS_PER_BYTE * cell.len())?;
            looks.push(Look::of(cell, out.options)?);
        }
        Ok(Sampled { line: row.line, cells, looks })
    }
}

impl<'a> Sample<'a> {
    pub(super) fn new(mut lines: Lines<'a>, out: &Collector) -> Result<Sample<'a>> {
        let mut filled = Vec::new();
        let mut comment = None;
        while let Some(row) = rows::next(&mut lines)?.filter(|_| filled.len() < ROWS_THAT_VOTE) {
            let may_be_headings = |text: &&str| {
                filled.is_empty() || (heads_patterns(text) && filled.len() <= MOST_LEADING_ROWS)
            };
            if !row.is_blank() {
                filled.try_push(row)?;
            } else if let Some(text) = row.text.strip_prefix('#').filter(may_be_headings) {
                comment = Some(Row { text, ..row });
            }
        }
        // The first that half the rows have.
        let separator = SEPARATORS.into_iter().find(|&separator| {
            let having = filled.iter().filter(|row| find_separator(row.text, separator).is_some());
            !out.alphabet().is_known(separator) && having.count() * 2 >= filled.len()
        });
        let mut rows = try_with_capacity(filled.len())?;
        for row in filled {
            rows.push(Sampled::new(row, separator, out)?);
        }
        let comment = match comment.map(|row| Sampled::new(row, separator, out)).transpose() {
            // It has too many words to be headings.
            Err(error) if error.kind() == ErrorKind::Limit && error.line().is_some() => None,
            outcome => outcome?,
        };
        Ok(Sample { separator, rows, comment })
    }
}
