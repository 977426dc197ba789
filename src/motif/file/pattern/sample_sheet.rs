//! Illumina's sample sheets. Version 1 has its samples in `[Data]`, and version 2 in
//! `[BCLConvert_Data]`. The other sections are about the run.
//!
//! ```text
//! [Header]
//! FileFormatVersion,2
//!
//! [BCLConvert_Data]
//! Sample_ID,Index,Index2
//! S1,GATAAGGC,CTCTCTAT
//! ```

use crate::error::{Error, Result};
use crate::memory::try_format;
use crate::motif::file::collector::{Collector, Syntax};
use crate::motif::file::format::Format;
use crate::motif::file::lines::has_mark;
use crate::motif::file::rows::{self, Cells, Row, SEPARATORS, cell, column_of, separator_of};
use crate::text::Lines;

pub(in crate::motif::file) const FORMAT: Format = Format {
    name: "sample-sheet",
    recognises: |lines, _| {
        let mut follows_title = false;
        has_mark(lines, |line| {
            let is_mark = follows_title && line.contains(SEPARATORS.map(char::from));
            follows_title = section(line).is_some_and(holds_samples);
            is_mark
        })
    },
    read,
};

/// The spellings of each column's heading, in the tools of different years.
const INDEXES: [&[&str]; 2] = [&["index", "index1"], &["index2"]];
const NAMES: [&[&str]; 2] = [&["Sample_ID", "SampleID"], &["Sample_Name", "SampleName"]];
const DEMULTIPLEXING: [&str; 2] = ["Data", "BCLConvert_Data"];

fn column_among(headings: &Cells, spellings: &[&str]) -> Option<usize> {
    spellings.iter().find_map(|spelling| column_of(headings, spelling))
}

/// The name in a section's title, which a spreadsheet may have padded with empty cells.
fn section(line: &str) -> Option<&str> {
    let title = line.trim_matches([',', ';', '\t', ' ', '"']);
    title.strip_prefix('[')?.strip_suffix(']').filter(|name| !name.contains([']', ',']))
}

fn is_for_demultiplexing(section: &str) -> bool {
    DEMULTIPLEXING.iter().any(|own| own.eq_ignore_ascii_case(section))
}

/// An analysis such as TSO500S has its own list, which counts if there is no other.
fn holds_samples(section: &str) -> bool {
    is_for_demultiplexing(section) || (section.ends_with("_Data") && section != "Cloud_Data")
}

/// Moves past the next row that is not blank, unless the section ends before it.
fn next_in_section<'a>(lines: &mut Lines<'a>) -> Result<Option<Row<'a>>> {
    let mut ahead = lines.clone();
    while let Some(row) = rows::next(&mut ahead)?.filter(|row| section(row.text).is_none()) {
        *lines = ahead.clone();
        if !row.is_blank() {
            return Ok(Some(row));
        }
    }
    Ok(None)
}

fn read_samples<'a>(lines: &mut Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let Some(first) = next_in_section(lines)? else { return Ok(()) };
    let separator = separator_of(first.text);
    let (mut headings, mut cells): (Cells, Cells) = Default::default();
    first.split(separator, &mut headings)?;
    let indexes = INDEXES.map(|spellings| column_among(&headings, spellings));
    if indexes == [None; 2] {
        return Err(Error::format("the samples have no column 'index'").on_line(first.line));
    }
    // If any sample has a second index, every motif's name says which index it is.
    let mut is_dual = false;
    let mut ahead = lines.clone();
    while let Some(row) = next_in_section(&mut ahead)? {
        row.split(separator, &mut cells)?;
        is_dual |= !cell(&cells, indexes[1]).is_empty();
    }
    while let Some(row) = next_in_section(lines)? {
        row.split(separator, &mut cells)?;
        let [id, name] = NAMES.map(|own| cell(&cells, column_among(&headings, own)));
        let mut filled =
            indexes.into_iter().filter(|&own| !cell(&cells, own).is_empty()).peekable();
        if filled.peek().is_none() {
            let place = format_args!("line {}", row.line);
            out.notes
                .add(place, format_args!("{place}: the sample has no index, and is skipped"))?;
        }
        for column in filled {
            let sample = if id.is_empty() { name } else { id };
            let heading = cell(&headings, column);
            let full = if is_dual {
                try_format(format_args!("{sample}:{heading}"))?
            } else {
                String::new()
            };
            out.pattern(
                row.line,
                &[&full, id, name],
                cell(&cells, column).as_bytes(),
                Syntax::Pattern,
            )?;
        }
    }
    Ok(())
}

fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let has_own_list =
        has_mark(lines.clone(), |line| section(line).is_some_and(is_for_demultiplexing))?;
    let is_wanted = if has_own_list { is_for_demultiplexing } else { holds_samples };
    while let Some((_, line)) = lines.next()? {
        if section(line).is_some_and(is_wanted) {
            read_samples(&mut lines, out)?;
        }
    }
    Ok(())
}
