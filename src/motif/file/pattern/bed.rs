//! A primer scheme's BED, as ARTIC publishes them: each primer's place, name, pool, strand and
//! sequence. `bedtools getfasta -bedOut` writes the same.
//!
//! ```text
//! MN908947.3  47   78   SARS-CoV-2_1_LEFT   1  +  CTCTTGTAGATCTGTTCTCTAAACGAACTTT
//! MN908947.3  419  447  SARS-CoV-2_1_RIGHT  1  -  AAAACGCCTTTTTCAACTTCTACTAAGC
//! ```

use super::table::resembles_pattern;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::motif::file::collector::{Collector, Syntax};
use crate::motif::file::format::Format;
use crate::motif::file::lines::{next_filled, split_tag};
use crate::motif::syntax;
use crate::text::Lines;

pub(in crate::motif::file) const FORMAT: Format = Format { name: "bed", recognises, read };

/// Places among the fields, from 0.
const CHROMOSOME: usize = 0;
const START: usize = 1;
const END: usize = 2;
const NAME: usize = 3;
const STRAND: usize = 5;

#[derive(Clone, Copy)]
struct Feature<'a>(&'a str);

impl<'a> Feature<'a> {
    fn fields(self) -> impl Iterator<Item = &'a str> + Clone {
        let has_tabs = self.0.contains('\t');
        let separates = move |c| if has_tabs { c == '\t' } else { c == ' ' };
        self.0.split(separates).map(str::trim).filter(move |field| has_tabs || !field.is_empty())
    }

    fn field(self, place: usize) -> &'a str {
        self.fields().nth(place).unwrap_or("")
    }

    fn has_interval(self) -> bool {
        let [start, end] = [START, END].map(|place| self.field(place).parse::<u64>().ok());
        start.is_some() && start <= end
    }

    fn has_strand(self) -> bool {
        ["+", "-", "."].contains(&self.field(STRAND))
    }

    /// The place of the first field after the name that looks like a sequence, or else of a valid
    /// pattern after the strand.
    fn sequence(self, alphabet: &Alphabet) -> Option<usize> {
        let mut later = self.fields().enumerate().skip(NAME + 1);
        let first = later.find(|(_, field)| resembles_pattern(field, alphabet));
        let is_valid = syntax::validate(alphabet, self.field(STRAND + 1).as_bytes()).is_ok();
        first.map(|(place, _)| place).or((self.has_strand() && is_valid).then_some(STRAND + 1))
    }
}

/// The next line that is no heading.
fn next<'a>(lines: &mut Lines<'a>) -> Result<Option<(usize, Feature<'a>)>> {
    while let Some((number, line)) = next_filled(lines)? {
        if !["track", "browser", "chrom"].contains(&split_tag(line).0)
            || Feature(line).has_interval()
        {
            return Ok(Some((number, Feature(line))));
        }
    }
    Ok(None)
}

/// A table of names, starts and ends has two numbers too. BED has a strand, or else repeats its
/// first column. Where the names are sequences, or a row has several, the file is left to be a table.
fn recognises(mut lines: Lines, alphabet: &Alphabet) -> Result<bool> {
    let Some((_, first)) = next(&mut lines)? else { return Ok(false) };
    let has_sequence = first.sequence(alphabet).is_some();
    let is_on_same_sequence = |(_, second): (usize, Feature)| {
        second.field(CHROMOSOME) == first.field(CHROMOSOME)
            && second.field(NAME) != first.field(NAME)
    };
    let later = first.fields().skip(NAME + 1).filter(|field| resembles_pattern(field, alphabet));
    let name = first.field(NAME);
    let is_bed = match (first.has_strand(), has_sequence) {
        _ if later.count() > 1 => false,
        (true, true) => true,
        (true, false) => syntax::validate(alphabet, name.as_bytes()).is_err(),
        (false, true) => next(&mut lines)?.is_some_and(is_on_same_sequence),
        (false, false) => name.contains("_LEFT") || name.contains("_RIGHT"),
    };
    Ok(first.has_interval() && is_bed)
}

fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let mut column = None;
    while let Some((number, feature)) = next(&mut lines)? {
        column = column.or_else(|| feature.sequence(out.alphabet()));
        let refuse = |cause: &str| Err(Error::format(cause).on_line(number));
        let Some(column) = column else {
            return refuse("this BED has no sequences; add them with bedtools getfasta -s -bedOut");
        };
        if !feature.has_interval() {
            return refuse("a row of BED has a start and an end after its sequence's name");
        }
        let name = Some(feature.field(NAME)).filter(|&name| name != ".").unwrap_or("");
        let sequence = feature.field(column).as_bytes();
        out.pattern(number, &[name, feature.field(CHROMOSOME)], sequence, Syntax::Pattern)?;
    }
    Ok(())
}
