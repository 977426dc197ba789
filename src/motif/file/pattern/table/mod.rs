//! Lists of patterns, and tables of names and patterns, split at tabs, semicolons, commas or spaces.
//!
//! ```text
//! GAATTC         EcoRI  GAATTC         My primers
//! GGATCC         BamHI  GGATCC         well,name,sequence
//!                                      A1,515F,GTGYCAGCMGCCGCGGTAA
//! ```
//!
//! Nothing marks a row as [`headings`] or one of the [`columns`] as patterns, so both are guessed
//! from a [`sample`].

mod cell;
mod columns;
mod headings;
mod sample;

use crate::error::Result;
use crate::memory::try_format;
use crate::motif::file::collector::Collector;
use crate::motif::file::format::Format;
use crate::motif::file::rows::{self, Cells, Row, cell};
use crate::text::Lines;
use cell::Look;
pub(super) use cell::resembles_pattern;
use columns::Roles;
use sample::{Sample, Sampled};

pub(in crate::motif::file) const FORMAT: Format =
    Format { name: "table", recognises: |_, _| Ok(true), read };

/// A longer comment is prose, and may have more words than a table has columns.
const LONGEST_ROW: usize = 1000;

struct Layout<'a> {
    separator: Option<u8>,
    /// The rows of motifs come after this line.
    last_heading: usize,
    headings: Cells<'a>,
    roles: Roles,
}

impl<'a> Layout<'a> {
    fn guess(lines: Lines<'a>, out: &mut Collector) -> Result<Layout<'a>> {
        let Sample { separator, mut rows, comment } = Sample::new(lines, out)?;
        let is_commented = comment.as_ref().zip(rows.first()).is_some_and(|(comment, first)| {
            comment.line < first.line
                && comment.looks.len() == first.looks.len()
                && comment.looks.iter().any(Look::has_heading_word)
        });
        let count = headings::count(&rows, is_commented, out)?;
        let (leading, body) = rows.split_at_mut(count);
        let last_heading = leading.last().map_or(0, |row| row.line);
        // A comment has the headings if it comes just before the motifs, and is wide enough.
        let mut comment = comment.filter(|comment| {
            body.first().is_some_and(|row| (last_heading..row.line).contains(&comment.line))
                && body.iter().all(|row| row.looks.len() <= comment.looks.len())
        });
        let take = |row: &mut Sampled<'a>| {
            (std::mem::take(&mut row.cells), std::mem::take(&mut row.looks))
        };
        let (headings, looks) =
            comment.as_mut().or(leading.last_mut()).map(take).unwrap_or_default();
        Ok(Layout { separator, last_heading, headings, roles: Roles::guess(body, &looks, out)? })
    }

    /// Whether a comment may be a row whose name starts with `#`.
    fn may_be_motif(&self, row: Row<'a>, cells: &mut Cells<'a>, out: &Collector) -> Result<bool> {
        let Some(text) = row.text.strip_prefix('#') else { return Ok(false) };
        if text.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(true);
        } else if self.roles.width < 2 || text.starts_with([' ', '#']) || text.len() > LONGEST_ROW {
            return Ok(false);
        }
        Row { text, ..row }.split(self.separator, cells)?;
        let look = Look::of(cell(cells, self.roles.patterns.last().copied()), out.options)?;
        Ok(cells.len() == self.roles.width
            && look.parses
            && look.resembles_pattern
            && !look.is_heading_word)
    }

    /// Each filled cell of several columns is a motif, named `row:column`.
    fn read_columns(&self, line: usize, cells: &Cells, out: &mut Collector) -> Result<()> {
        let name = cell(cells, self.roles.name);
        let accession = cell(cells, self.roles.accession);
        let is_filled = |&&place: &&usize| !cell(cells, Some(place)).is_empty();
        let mut filled = self.roles.patterns.iter().filter(is_filled).peekable();
        if filled.peek().is_none() {
            return out.pattern(line, &[name], b"", out.chosen_syntax());
        }
        for &place in filled {
            let number = try_format(place + 1)?;
            let heading = self.headings.get(place).map_or(&*number, |heading| heading);
            out.meter.expect_bytes(name.len() + heading.len())?;
            let full = match name {
                "" => String::new(),
                _ => try_format(format_args!("{name}:{heading}"))?,
            };
            out.pattern(
                line,
                &[&full, name, accession],
                cells[place].as_bytes(),
                out.chosen_syntax(),
            )?;
        }
        Ok(())
    }

    fn read_row(&self, line: usize, cells: &Cells, out: &mut Collector) -> Result<()> {
        let Roles { patterns, name, accession, width } = &self.roles;
        let syntax = out.chosen_syntax();
        match (&cells[..], &patterns[..]) {
            ([only], _) if *width == 1 || resembles_pattern(only, out.alphabet()) => {
                out.pattern(line, &[], only.as_bytes(), syntax)?;
            }
            // A list may name some of its patterns after the sampled rows.
            ([name, pattern, ..], _) if *width == 1 => {
                out.pattern(line, &[name], pattern.as_bytes(), syntax)?;
            }
            (_, &[place]) => {
                let names = [cell(cells, *name), cell(cells, *accession)];
                out.pattern(line, &names, cell(cells, Some(place)).as_bytes(), syntax)?;
            }
            _ => self.read_columns(line, cells, out)?,
        }
        // The sample had no such columns, so the guess has said nothing of them. Even a list reads
        // two.
        for (place, unseen) in cells.iter().enumerate().skip(2.max(*width)) {
            if Look::of(unseen, out.options)?.parses {
                let message = format_args!(
                    "line {line}: column {} is not read, though it could be a pattern",
                    place + 1
                );
                out.notes.add(format_args!("line {line}"), message)?;
            }
        }
        Ok(())
    }
}

fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let layout = Layout::guess(lines.clone(), out)?;
    let mut cells = Vec::new();
    while let Some(row) = rows::next(&mut lines)? {
        let place = format_args!("line {}", row.line);
        if layout.may_be_motif(row, &mut cells, out)? {
            out.notes
                .add(place, format_args!("{place} starts with '#', and is skipped as a comment"))?;
        }
        if row.line <= layout.last_heading || row.is_blank() {
            continue;
        }
        if row.last_line > row.line {
            let last = row.last_line;
            out.notes.add(place, format_args!("{place}: a quoted cell runs on to line {last}"))?;
        }
        let has_joined_spaces = sample::split(row, layout.separator, out.alphabet(), &mut cells)?;
        if has_joined_spaces {
            let message = format_args!(
                "{place}: the spaces are read as part of one sequence; to separate cells, use tabs"
            );
            out.notes.add(place, message)?;
        }
        if !cells.is_empty() {
            layout.read_row(row.line, &cells, out)?;
        }
    }
    Ok(())
}
