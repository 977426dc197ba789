//! BED, as far as it says where to look: each row's name, start and end.
//!
//! ```text
//! track name=peaks
//! chr1  100  300  peak1  960
//! chr2  0    50
//! ```

use std::fmt;
use std::ops::Range;

use crate::budget::{Budget, Buf, Task, sort_by_key};
use crate::error::{Error, Result};
use crate::text::{self, Lines};
use crate::wording::quote;

/// After sorting, each row's name is far from the last in the text.
const STEPS_PER_ROW: usize = 16;

/// One record's parts of a [`RegionFile`]'s `names` and `regions`.
struct Entry {
    name: Range<usize>,
    regions: Range<usize>,
}

/// The intervals of a BED file, by the names of their records.
///
/// ```
/// # use motifdfa::*;
/// let peaks = RegionFile::read(b"chr1\t100\t300\nchr2\t0\t50\n", &Budget::default())?;
/// assert_eq!(peaks.regions(b"chr1"), [100..300]);
/// let mut scope = Scope::default();
/// scope.set_regions(peaks.regions(b"chr2").iter().cloned())?;
/// # Ok::<(), Error>(())
/// ```
pub struct RegionFile {
    /// In order of their names.
    entries: Vec<Entry>,
    names: Vec<u8>,
    regions: Vec<Range<u64>>,
}

struct Row<'a> {
    name: &'a str,
    region: Range<u64>,
}

/// R and spreadsheets put quotes around fields.
fn fields(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace().map(|field| field.trim_matches('"')).filter(|field| !field.is_empty())
}

/// Whether a line is blank, a comment, a browser's setting, or has the columns' headings.
fn is_no_row(line: &str) -> bool {
    let mut fields = fields(line);
    let Some(first) = fields.next() else { return true };
    let second = fields.next().unwrap_or("");
    // A record may be called "track" too, but then a position follows.
    let is_setting = ["track", "browser"].contains(&first) && second.parse::<u64>().is_err();
    let is_heading = ["start", "chromStart"].iter().any(|word| word.eq_ignore_ascii_case(second));
    first.starts_with('#') || is_setting || is_heading
}

fn row(line: &str) -> Result<Row<'_>> {
    let mut fields = fields(line);
    let (Some(name), Some(start), Some(end)) = (fields.next(), fields.next(), fields.next()) else {
        return Err(Error::format(format_args!(
            "a row of BED has a name, a start and an end, with tabs between them, unlike {}",
            quote(line)
        )));
    };
    let number = |field: &str| {
        let rule = "BED has whole numbers from 0 in its second and third columns";
        let refusal = |_| Error::format(format_args!("{} is no position; {rule}", quote(field)));
        field.parse::<u64>().map_err(refusal)
    };
    let region = number(start)?..number(end)?;
    if region.start > region.end {
        return Err(Error::format(format_args!("the end {end} comes before the start {start}")));
    }
    Ok(Row { name, region })
}

impl RegionFile {
    /// Reads a whole file, which may be compressed.
    ///
    /// # Errors
    /// If a row is malformed, with its line, or the file exceeds the budget.
    pub fn read(data: &[u8], budget: &Budget) -> Result<RegionFile> {
        let meter = &budget.meter(Task::Read);
        let text = text::decode(data, meter)?;
        let mut lines = Lines::new(&text, meter);
        let mut rows = Buf::new(meter);
        while let Some((number, line)) = lines.next()? {
            if !is_no_row(line) {
                rows.push(row(line).map_err(|error| error.on_line(number))?)?;
            }
        }
        sort_by_key(&mut rows, meter, &|row| (row.name, row.region.start, row.region.end))?;

        let mut entries = Buf::new(meter);
        let mut names = Buf::new(meter);
        let mut taken = 0;
        for own in rows.chunk_by(|a, b| a.name == b.name) {
            meter.tick(STEPS_PER_ROW * own.len())?;
            let name = names.len()..names.len() + own[0].name.len();
            names.extend_from_slice(own[0].name.as_bytes())?;
            entries.push(Entry { name, regions: taken..taken + own.len() })?;
            taken += own.len();
        }
        let regions = Buf::collect(meter, rows.iter().map(|row| row.region.clone()))?.into_vec();
        Ok(RegionFile { entries: entries.into_vec(), names: names.into_vec(), regions })
    }

    fn name_of(&self, entry: &Entry) -> &[u8] {
        &self.names[entry.name.clone()]
    }

    /// The names that have regions, each once, in the order of their bytes.
    pub fn record_names(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.entries.iter().map(|entry| self.name_of(entry))
    }

    pub(crate) fn record_name(&self, index: usize) -> Option<&[u8]> {
        self.entries.get(index).map(|entry| self.name_of(entry))
    }

    /// The regions of the record with this name, from 0 and half-open, in order of their starts.
    pub fn regions(&self, name: &[u8]) -> &[Range<u64>] {
        let found = self.entries.binary_search_by(|entry| self.name_of(entry).cmp(name));
        found.map_or(&[], |index| &self.regions[self.entries[index].regions.clone()])
    }
}

impl fmt::Debug for RegionFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RegionFile").field("regions", &self.regions.len()).finish_non_exhaustive()
    }
}
