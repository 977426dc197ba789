//! CIS-BP's bulk download: some facts, and then a numbered row for each position. Many entries have
//! no rows, since their matrices are licensed.
//!
//! ```text
//! TF       T000676_1.02
//! TF Name  ANT
//! Gene     AT4G37750
//! Motif    M2364_1.02
//! Family   AP2
//! Species  Arabidopsis_thaliana
//! Pos  A     C     G     T
//! 1    0.18  0.12  0.35  0.35
//! ```

use super::row::{as_letter, words};
use crate::error::{Error, Result};
use crate::memory::try_collect;
use crate::motif::file::collector::Collector;
use crate::motif::file::format::Format;
use crate::motif::file::grid::{Grid, Layout};
use crate::motif::file::lines::{next_filled, split_tag};
use crate::text::Lines;
use crate::wording::quote;

pub(in crate::motif::file) const FORMAT: Format = Format {
    name: "cisbp",
    recognises: |mut lines, _| {
        let mut next = || next_filled(&mut lines).map(|own| own.unwrap_or_default().1);
        Ok(split_tag(next()?).0 == "TF" && next()?.starts_with("TF Name"))
    },
    read,
};

/// The facts that name a motif, with the one that does so best first. A line is matched by its start,
/// so `TF Name` must precede `TF`.
const NAMES: [&str; 4] = ["Motif", "Gene", "TF Name", "TF"];

struct Entry<'a> {
    names: [&'a str; NAMES.len()],
    grid: Grid<'a>,
}

impl<'a> Entry<'a> {
    fn new(out: &Collector<'a>) -> Self {
        Entry { names: [""; _], grid: Grid::new(Layout::PositionRows, out.meter) }
    }

    fn finish(&mut self, out: &mut Collector<'a>) -> Result<()> {
        let Entry { names, grid } = std::mem::replace(self, Entry::new(out));
        match names.iter().find(|name| !name.is_empty()).map(quote) {
            _ if grid.row_count() > 0 => out.matrix(&names, &grid),
            Some(name) => out.notes.add(name, format_args!("the matrix of {name} is empty")),
            None => Ok(()),
        }
    }
}

fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let mut entry = Entry::new(out);
    while let Some((number, line)) = next_filled(&mut lines)? {
        let (tag, rest) = split_tag(line);
        let fact = NAMES.iter().position(|key| line.starts_with(key));
        let has_heading = !entry.grid.letters.is_empty();
        if has_heading && (fact.is_some() || tag == "Pos") {
            entry.finish(out)?;
        }
        if let Some(slot) = fact {
            entry.names[slot] = line[NAMES[slot].len()..].trim();
        } else if tag == "Pos" {
            entry.grid.letters = try_collect(words(rest).filter_map(as_letter))?;
        } else if has_heading {
            entry.grid.push_numbered_row(number, tag, rest.split_whitespace(), out.options)?;
        } else if tag.parse::<usize>().is_ok() {
            return Err(Error::format("a row of numbers before the Pos line").on_line(number));
        } else if !["Family", "Species"].contains(&tag) {
            out.pass_over(number, line)?;
        }
    }
    entry.finish(out)
}
