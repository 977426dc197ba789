//! MEME's minimal format and its full text output. Both give each motif as a `MOTIF` line and,
//! later, a letter-probability matrix.

use super::{Collector, Grid, is_blank, parse_number, split_tag};
use crate::error::{Error, Result};
use crate::memory::try_collect;
use crate::text::Lines;
use crate::wording::quote;

const MATRIX: &str = "letter-probability matrix";

pub(super) fn recognises(line: &str) -> bool {
    line.starts_with(MATRIX)
        || (split_tag(line).0 == "MEME" && split_tag(split_tag(line).1).0 == "version")
}

/// The number in `key= 12` or `key = 12`.
fn attribute(line: &str, key: &str) -> Option<f64> {
    let mut words = line.split([' ', '\t', '=', ':']).filter(|word| !word.is_empty());
    words.find(|word| *word == key)?;
    parse_number(words.next()?)
}

pub(super) fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let mut letters = "";
    let mut pending: Option<(usize, [&str; 2])> = None;
    let lacks_matrix = |(line, [name, _]): (usize, [&str; 2])| {
        Err(Error::format(format_args!("motif {} has no {MATRIX}", quote(name))).on_line(line))
    };
    while let Some((number, line)) = lines.next()? {
        let line = line.trim();
        if let Some(given) = line.strip_prefix("ALPHABET=") {
            letters = given.trim();
        } else if let ("MOTIF", rest) = split_tag(line) {
            let (name, rest) = split_tag(rest);
            let other = Some(split_tag(rest).0).filter(|word| !["width", "MEME"].contains(word));
            pending.replace((number, [name, other.unwrap_or("")])).map_or(Ok(()), lacks_matrix)?;
        } else if line.starts_with(MATRIX) {
            let mut grid = read_rows(&mut lines, out)?;
            let width = attribute(line, "w").unwrap_or(grid.rows().max(1) as f64);
            if width != grid.rows() as f64 || grid.rows() == 0 {
                let message = format_args!("the matrix has {} rows, not {width}", grid.rows());
                return Err(Error::format(message).on_line(number));
            }
            grid.sites = attribute(line, "nsites").filter(|&sites| sites > 0.0);
            // The columns are in alphabetical order, however the ALPHABET line is written.
            grid.labels = try_collect(letters.bytes().take(256))?;
            grid.labels.sort_unstable();
            out.matrix(&pending.take().unwrap_or_default().1, &grid)?;
        }
    }
    pending.map_or(Ok(()), lacks_matrix)
}

/// Reads up to the first line that is not numbers, and leaves that unread.
fn read_rows<'a>(lines: &mut Lines<'a>, out: &Collector<'a>) -> Result<Grid<'a>> {
    let (mut grid, mut ahead) = (Grid::new(out.meter), lines.clone());
    while let Some((number, line)) = ahead.next()? {
        let numbers = line.split_whitespace().filter(|word| word.parse::<f64>().is_ok()).count();
        if numbers * 2 > line.split_whitespace().count()
            || parse_number(split_tag(line).0).is_some()
        {
            grid.push_row(number, line.split_whitespace(), out.reader)?;
            *lines = ahead.clone();
        } else if !is_blank(line.trim()) {
            break;
        }
    }
    Ok(grid)
}
