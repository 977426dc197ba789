//! Files in which a `>` line starts each matrix, and all other lines are its rows.

use super::row::Row;
use crate::error::{Error, Result};
use crate::memory::TryVec;
use crate::motif::file::collector::Collector;
use crate::motif::file::grid::{Grid, Layout};
use crate::motif::file::lines::{next_filled, split_tag};
use crate::text::Lines;
use crate::wording::quote;

/// A matrix's name, and then what else it answers to. Any may be empty.
pub(super) type Names<'a> = [&'a str; 3];

/// What follows the `>`, without what a spreadsheet adds.
pub(super) fn header(line: &str) -> Option<&str> {
    Some(line.trim_start_matches('"').strip_prefix('>')?.trim_end_matches([',', ';', '"']).trim())
}

/// The first word is the name. The motif also answers to the rest, and to its first word.
pub(super) fn plain_names(header: &str) -> Names<'_> {
    let (first, rest) = split_tag(header);
    let (second, _) = rest.split_once('\t').unwrap_or_else(|| split_tag(rest));
    [first, rest, second]
}

/// Whether there is an entry, and `is_row` holds for all lines but the headers. `is_entry` is
/// asked after each entry's rows, with its header and their number.
pub(super) fn recognises<'a>(
    mut lines: Lines<'a>,
    mut is_row: impl FnMut(Row<'a>) -> bool,
    mut is_entry: impl FnMut(&'a str, usize) -> bool,
) -> Result<bool> {
    let Some(mut current) = next_filled(&mut lines)?.and_then(|(_, line)| header(line)) else {
        return Ok(false);
    };
    let mut rows = 0;
    while let Some((_, line)) = next_filled(&mut lines)? {
        match header(line) {
            Some(next) if is_entry(current, rows) => {
                current = next;
                rows = 0;
            }
            None if is_row(Row::new(line)) => rows += 1,
            _ => return Ok(false),
        }
    }
    Ok(is_entry(current, rows))
}

/// A letter in front of a row is its own in one layout, and a consensus in the other.
pub(super) fn read<'a>(
    mut lines: Lines<'a>,
    layout: Layout,
    names_of: fn(&'a str) -> Names<'a>,
    out: &mut Collector<'a>,
) -> Result<()> {
    let mut next = next_filled(&mut lines)?;
    while let Some((header_line, line)) = next {
        let Some(names) = header(line).map(names_of) else {
            let message = format_args!("expected a '>' line, not {}", quote(line));
            return Err(Error::format(message).on_line(header_line));
        };
        let mut grid = Grid { line: header_line, ..Grid::new(layout, out.meter) };
        next = next_filled(&mut lines)?;
        while let Some((number, line)) = next.filter(|(_, line)| header(line).is_none()) {
            let row = Row::new(line);
            if let (Some(letter), Layout::LetterRows) = (row.label, layout) {
                grid.letters.try_push(letter)?;
            }
            grid.push_row(number, row.words(), out.options)?;
            next = next_filled(&mut lines)?;
        }
        out.matrix(&names, &grid)?;
    }
    Ok(())
}
