//! Blocks of numbers with no marks of a format, as HOCOMOCO, GimmeMotifs and spreadsheets have them.
//! A block may have a `>` header or a title, and letters in front of its rows or above its columns.
//!
//! ```text
//! >AHR                    Arid3a               Pos  A  C  G  T
//! 0.02 0.44 0.02 0.52     A: 0.18 0.21         1    9  0  0  1
//! 0.00 0.00 1.00 0.00     C: 0.27 0.22         2    0  7  3  0
//! 0.00 0.99 0.00 0.01     G: 0.38 0.35
//!                         T: 0.17 0.22
//! ```

use std::fmt::Display;

use super::blocks::{Block, column_letters};
use super::layout::{self, Census};
use super::row::{Row, are_all_letters, are_positions};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::memory::{try_collect, try_concat};
use crate::motif::file::collector::Collector;
use crate::motif::file::format::Format;
use crate::motif::file::grid::{DINUCLEOTIDE_MATRIX, Grid, Layout};
use crate::motif::file::lines::{LINES_TO_RECOGNISE, next_filled};
use crate::motif::notes::Notes;
use crate::motif::scoring::FREQUENCY_TOLERANCE;
use crate::text::Lines;
use crate::wording::{display, quote};

pub(in crate::motif::file) const FORMAT: Format =
    Format { name: "matrix", recognises, read: |lines, out| read(lines, None, out) };
pub(in crate::motif::file) const LETTER_ROWS: Format = Format {
    name: "letter-rows",
    recognises: |_, _| Ok(false),
    read: |lines, out| read(lines, Some(Layout::LetterRows), out),
};
pub(in crate::motif::file) const POSITION_ROWS: Format = Format {
    name: "position-rows",
    recognises: |_, _| Ok(false),
    read: |lines, out| read(lines, Some(Layout::PositionRows), out),
};

/// A table of patterns may have an odd row of numbers, such as totals, but not so many.
const FEWEST_ROWS: usize = 4;

fn recognises(mut lines: Lines, alphabet: &Alphabet) -> Result<bool> {
    // Numbers may then be patterns.
    if alphabet.letters().iter().any(u8::is_ascii_digit) {
        return Ok(false);
    }
    let mut seen = 0;
    let mut rows = 0;
    // Whether the first line that is no comment is a '>' header.
    let mut has_headers = None;
    // Rows of one number count only if there is one for each letter.
    let mut narrow_rows = 0;
    while let Some((_, line)) = next_filled(&mut lines)?.filter(|_| seen < LINES_TO_RECOGNISE) {
        let row = Row::new(line);
        let is_row = row.is_meant_as_numbers();
        let is_narrow = is_row && row.label.is_none_or(|label| alphabet.is_known(label));
        narrow_rows = if is_narrow { narrow_rows + 1 } else { 0 };
        let heading = column_letters(line).map(try_collect).transpose()?;
        let is_heading =
            heading.is_some_and(|own| row.label.is_none() && are_all_letters(&own, alphabet));
        if is_heading || narrow_rows == alphabet.letters().len().max(2) {
            return Ok(true);
        }
        rows +=
            usize::from(is_row && (row.length > 1 || (row.label.is_some() && row.has_brackets())));
        if !line.starts_with(';') {
            has_headers.get_or_insert(line.starts_with('>'));
        }
        seen += 1;
    }
    // A matrix of few rows may have as many other lines around it, and then some.
    let is_over_a_third = rows * 3 > seen;
    Ok(is_over_a_third || rows >= FEWEST_ROWS || (rows > 0 && has_headers == Some(true)))
}

/// How a block was read, and how to have it read the other way.
fn reading(block: &Block, layout: Layout) -> impl Display {
    let (own, other) = match layout {
        Layout::LetterRows => ("letter", POSITION_ROWS.name),
        Layout::PositionRows => ("position", LETTER_ROWS.name),
    };
    let line = block.grid.line;
    display(move |f| {
        write!(
            f,
            "line {line}: the matrix is read with a row for each {own} (--file-format {other} turns it round)"
        )
    })
}

/// Notes a block that fits only one way, but may be a damaged or foreign one of the other.
fn doubt(block: &Block, layout: Layout, census: &Census, out: &mut Collector) -> Result<()> {
    let grid = &block.grid;
    let line = grid.line;
    let place = format_args!("line {line}");
    let reading = reading(block, layout);
    let sums_to_1 = |row: &[f64]| (row.iter().sum::<f64>() - 1.0).abs() <= FREQUENCY_TOLERANCE;
    let has_labels = !block.labels.is_empty();
    let is_short = grid.row_count() < out.alphabet().letters().len();
    let first_row = grid.values[..grid.across].iter().copied().map(Some);
    match layout {
        _ if !has_labels && grid.across > 2 && are_positions(first_row) => {
            let message =
                format_args!("{place} counts up as a heading does, but is read as numbers");
            out.notes.add(place, message)
        }
        Layout::PositionRows if is_short && census.count(Layout::LetterRows) > 0 => {
            out.notes.add(place, format_args!("{reading}, unlike others; is a row missing?"))
        }
        Layout::PositionRows if is_short && has_labels && census.count(layout) == 1 => {
            out.notes.add(place, format_args!("{reading}, after its consensus; is a row missing?"))
        }
        Layout::LetterRows if !has_labels && grid.rows().all(sums_to_1) => {
            if layout::by_sums(block, out.alphabet()) != Some(Layout::PositionRows) {
                return Ok(());
            }
            out.notes.add(place, format_args!("{reading}, though it is its rows that sum to 1"))
        }
        Layout::LetterRows if has_labels && grid.across == 1 && block.names[0].is_empty() => {
            let message = format_args!(
                "line {line}: letters with one number each are read as a matrix; for patterns, give \
                 --file-format table"
            );
            out.notes.add(place, message)
        }
        _ => Ok(()),
    }
}

/// None if no rule has an answer.
fn guess(block: &Block, census: &Census, out: &mut Collector) -> Result<Option<Layout>> {
    let alphabet = out.alphabet();
    if let Some(layout) = layout::by_marks(block) {
        return Ok(Some(layout));
    } else if let Some(layout) = layout::by_shape(block, alphabet) {
        doubt(block, layout, census, out)?;
        return Ok(Some(layout));
    } else if !layout::fits(block, Layout::LetterRows, alphabet) {
        return Ok(None);
    } else if let Some(layout) = layout::by_symmetry(block, alphabet) {
        return Ok(Some(layout));
    }
    // It fits both ways. The neighbours alone, or sums that a second rule bears out, need no note.
    let neighbours = census.by_neighbours();
    let sums = layout::by_sums(block, alphabet).filter(|_| !out.options.wants_scores());
    let (layout, cause) = match (sums, neighbours, layout::by_labels(block, alphabet)) {
        (None, Some(layout), _) => return Ok(Some(layout)),
        (Some(layout), _, labels) if neighbours.or(labels) == sums => return Ok(Some(layout)),
        (Some(layout), _, _) => (layout, "its sums"),
        (None, None, Some(layout)) => (layout, "its letters"),
        (None, None, None) => return Ok(None),
    };
    let message = format_args!("{}, as {cause} suggest", reading(block, layout));
    out.notes.add(format_args!("line {}", block.grid.line), message)?;
    Ok(Some(layout))
}

fn why_no_layout(block: &Block, alphabet: &Alphabet) -> Error {
    let rows = block.grid.row_count();
    let across = block.grid.across;
    let own = quote(alphabet.letters());
    let pairs = alphabet.letters().len().pow(2);
    if layout::fits(block, Layout::LetterRows, alphabet) {
        Error::format(format_args!(
            "a {rows} x {across} matrix without letters is ambiguous: its rows may be letters or \
             positions; give --file-format {} or {}",
            LETTER_ROWS.name, POSITION_ROWS.name
        ))
    } else if alphabet.is_dna() && (rows == pairs || across == pairs) {
        Error::format(DINUCLEOTIDE_MATRIX)
    } else {
        Error::format(format_args!(
            "a {rows} x {across} matrix without letters has neither a row nor a column for each of {own}"
        ))
    }
}

fn add(mut block: Block, layout: Layout, out: &mut Collector) -> Result<()> {
    let letter_count = out.alphabet().letters().len();
    let is_numbered = layout::is_numbered(&block, out.alphabet());
    block.grid.layout = layout;
    let grid = &block.grid;
    let part = || Grid { line: grid.line, ..Grid::new(layout, out.meter) };
    if layout == Layout::PositionRows && is_numbered {
        let mut bare = Grid { across: letter_count, ..part() };
        grid.rows().try_for_each(|row| bare.values.extend_from_slice(&row[1..]))?;
        return out.matrix(&block.names, &bare);
    } else if layout == Layout::PositionRows || block.labels.is_empty() {
        return out.matrix(&block.names, grid);
    }
    // A run of rows for letters may be several matrices, of which only the first has a name.
    let is_run = block.labels.len().is_multiple_of(letter_count);
    let height = if is_run { letter_count } else { block.labels.len() };
    for (labels, values) in
        block.labels.chunks(height).zip(grid.values.chunks(height * grid.across))
    {
        let letters = try_concat(&[labels])?;
        let mut own =
            Grid { across: grid.across, letters, line: grid.line, ..Grid::new(layout, out.meter) };
        own.values.extend_from_slice(values)?;
        out.matrix(&block.names, &own)?;
        block.names = [""; _];
    }
    Ok(())
}

fn read<'a>(mut lines: Lines<'a>, told: Option<Layout>, out: &mut Collector<'a>) -> Result<()> {
    // A first pass learns the layouts of the file's clear matrices. The second would repeat its notes.
    let mut census = Census::default();
    let mut ahead = lines.clone();
    let mut unheard = Notes::default();
    while let Some(block) = Block::next(&mut ahead, out.options, out.meter, &mut unheard)? {
        if block.grid.row_count() > 0 {
            census.add(&block, out.alphabet());
        }
    }
    let mut first_empty = None;
    while let Some(block) = Block::next(&mut lines, out.options, out.meter, &mut out.notes)? {
        let name = quote(block.names[0]);
        if block.grid.row_count() > 0 {
            // Letters above the columns overrule even the user.
            let by_heading = block.heading.map(|_| Layout::PositionRows);
            let layout = match by_heading.or(told) {
                Some(layout) => Some(layout),
                None => guess(&block, &census, out)?,
            };
            match layout {
                Some(layout) => add(block, layout, out)?,
                None => {
                    let fault = why_no_layout(&block, out.alphabet());
                    out.matrix_unless(&block.names, &block.grid, Some(fault))?;
                }
            }
        } else if let Some(line) = block.header {
            let message = format_args!("{name} has no matrix: it is empty");
            return Err(Error::format(message).on_line(line));
        } else if let Some(line) = block.heading {
            first_empty.get_or_insert(line);
            out.notes.add(
                format_args!("line {line}"),
                format_args!("line {line}: the matrix is empty"),
            )?;
        } else {
            out.notes.add(name, format_args!("no matrix follows the title {name}"))?;
        }
    }
    match first_empty.filter(|_| !out.has_seen_any()) {
        Some(line) => Err(Error::format("the matrix is empty: it has no rows").on_line(line)),
        None => Ok(()),
    }
}
