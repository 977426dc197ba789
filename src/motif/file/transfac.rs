//! TRANSFAC: entries of tagged lines, each ended by `//`, with a numbered row per position.

use super::{Collector, Grid, parse_number, split_tag};
use crate::error::{Error, Result};
use crate::memory::try_collect;
use crate::text::Lines;
use crate::wording::quote;

fn letters(heading: &str) -> impl Iterator<Item = &str> + Clone {
    heading.split_whitespace().filter(|word| !word.eq_ignore_ascii_case("consensus"))
}

pub(super) fn recognises(line: &str) -> bool {
    let (tag, rest) = split_tag(line);
    let mut letters = letters(rest);
    matches!(tag, "P0" | "PO") && letters.clone().count() > 1 && letters.all(|word| word.len() == 1)
}

pub(super) fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    // The accession, the identifier, the factor's name and the description's first word.
    let mut names = [""; 4];
    let (mut grid, mut entry_line, mut first_position) = (Grid::new(out.meter), 0, 0);
    loop {
        let next = lines.next()?;
        let (number, (tag, rest)) = next.map_or((0, ("//", "")), |(n, line)| (n, split_tag(line)));
        let refuse = |message: std::fmt::Arguments| Err(Error::format(message).on_line(number));
        if let Some(slot) = ["AC", "ID", "NA", "DE"].iter().position(|known| *known == tag) {
            if slot < 2 && !names[slot].is_empty() {
                return refuse(format_args!(
                    "a second {tag} line in one entry; is a '//' missing?"
                ));
            }
            names[slot] = if tag == "NA" { rest } else { split_tag(rest).0 };
            entry_line = number;
        } else if matches!(tag, "P0" | "PO") {
            if !grid.labels.is_empty() {
                return refuse(format_args!("a second matrix in one entry; is a '//' missing?"));
            }
            grid.labels = try_collect(letters(rest).take(256).map(|word| word.as_bytes()[0]))?;
            entry_line = number;
        } else if let Ok(position) = tag.parse::<usize>() {
            if grid.labels.is_empty() {
                return refuse(format_args!("a row of counts before the P0 line"));
            }
            // Some writers count from 0, so the first row sets the numbering.
            if grid.rows() == 0 {
                first_position = position.min(1);
            }
            if position != first_position + grid.rows() {
                return refuse(format_args!("row {position} follows {} rows", grid.rows()));
            }
            let words = || rest.split_whitespace();
            let has_consensus = words().count() == grid.labels.len() + 1
                && words().last().and_then(parse_number).is_none();
            let count = if has_consensus { grid.labels.len() } else { usize::MAX };
            grid.push_row(number, words().take(count), out.reader)?;
        } else if tag.ends_with(|c: char| c.is_ascii_digit()) && !grid.labels.is_empty() {
            return refuse(format_args!("{} is not a row number", quote(tag)));
        } else if tag == "//" {
            if grid.rows() > 0 {
                if next.is_none() {
                    out.note("the last entry does not end in '//'; is the file cut off?")?;
                }
                out.matrix(&names, &grid)?;
            } else if !grid.labels.is_empty() {
                return Err(Error::format("the matrix has no rows").on_line(entry_line));
            } else if let Some(name) = names[..2].iter().find(|name| !name.is_empty()) {
                out.note(format_args!("line {entry_line}: entry {} has no matrix", quote(name)))?;
            }
            if next.is_none() {
                return Ok(());
            }
            (names, grid) = ([""; 4], Grid::new(out.meter));
        }
    }
}
