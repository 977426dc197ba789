//! Putting a file's primers into pairs.
//!
//! ```text
//! name  forward  reverse        amplicon_1_LEFT       ACGGTC        >515F
//! V4    ACGGTC   TGGCAA         amplicon_1_RIGHT      TGGCAA        ACGGTC
//!                               amplicon_1_RIGHT_alt  TGGCAT        >806R
//! A row has a pair.             The names tell.                     TGGCAA
//!                                                                   There are just two.
//! ```

use super::options::Options;
use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};
use crate::memory::try_format;
use crate::motif::Motif;
use crate::motif::notes::Notes;
use crate::wording::quote;

const FORWARD_WORDS: &[&str] = &["left", "forward", "fwd", "for", "fw", "f"];
const REVERSE_WORDS: &[&str] = &["right", "reverse", "rev", "rv", "r"];
const SEPARATORS: [char; 5] = ['_', '-', '.', ' ', ':'];
/// For allocating a pair's name.
const STEPS_PER_PAIR: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Forward,
    Reverse,
}

/// What a name such as `amplicon_1_LEFT_alt` says.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mark<'a> {
    /// What comes before the word for the side, and names the amplicon.
    stem: &'a str,
    side: Side,
}

/// The last word of a name that tells a side decides.
fn marked(name: &str) -> Option<Mark<'_>> {
    let mut end = name.len();
    for word in name.rsplit(SEPARATORS) {
        let start = end - word.len();
        let is_among = |words: &[&str]| words.iter().any(|own| own.eq_ignore_ascii_case(word));
        if is_among(FORWARD_WORDS) || is_among(REVERSE_WORDS) {
            let side = if is_among(FORWARD_WORDS) { Side::Forward } else { Side::Reverse };
            return Some(Mark { stem: name[..start].trim_end_matches(SEPARATORS), side });
        }
        // Each separator is one byte.
        end = start.saturating_sub(1);
    }
    None
}

/// These sort by amplicon, then with the forward primers first, and then as in the file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct MarkedPrimer<'a> {
    mark: Mark<'a>,
    index: usize,
}

#[derive(Clone, Copy)]
struct Primer<'a> {
    motif: &'a Motif,
    line: usize,
}

impl<'a> Primer<'a> {
    /// In a table of several columns of patterns, a motif's name is `row:heading`, and it also answers
    /// to `row`. These are the two parts, or empty.
    fn row_and_heading(self) -> (&'a str, &'a str) {
        let row = self.motif.names().split(|&byte| byte == 0).nth(1).unwrap_or_default();
        let (row, heading) = self.motif.name().split_at_checked(row.len()).unwrap_or_default();
        if row.is_empty() { ("", "") } else { (row, heading) }
    }

    fn refuse(self, cause: &str) -> Error {
        Error::format(format_args!("primer {} {cause}", quote(self.motif.name())))
            .on_line(self.line)
    }
}

struct Pairs<'a, 'm> {
    options: &'a Options,
    motifs: Buf<'m, Motif>,
}

impl Pairs<'_, '_> {
    /// Without a name of its own, the pair is called after both primers.
    fn add(&mut self, name: &str, forward: Primer, reverse: Primer) -> Result<()> {
        let (forward, reverse) = (forward.motif, reverse.motif);
        // A pair that is not wanted costs this too, and n primers of one amplicon make n²/4 pairs.
        self.motifs.meter().tick(STEPS_PER_PAIR + forward.name().len() + reverse.name().len())?;
        let both = try_format(format_args!("{}/{}", forward.name(), reverse.name()))?;
        let name = if name.is_empty() { &both } else { name };
        if !self.options.wanted.is_empty() && !self.options.wanted.iter().any(|own| own == name) {
            return Ok(());
        }
        for primer in [forward, reverse] {
            let mut copy = primer.try_clone()?;
            copy.set_names(&[name])?;
            self.motifs.meter().tick(copy.memory_usage())?;
            self.motifs.meter().charge(copy.memory_usage() - size_of::<Motif>())?;
            self.motifs.push(copy)?;
        }
        Ok(())
    }

    fn add_row(&mut self, row: &[Primer], notes: &mut Notes) -> Result<()> {
        let only = |side: Side| {
            let is_on_side = |primer: &&Primer| {
                let (_, heading) = primer.row_and_heading();
                marked(heading).is_some_and(|mark| mark.side == side)
            };
            let mut headed = row.iter().filter(is_on_side);
            let first = headed.next().copied();
            if headed.next().is_none() { first } else { None }
        };
        let (forward, reverse) = match (only(Side::Forward).zip(only(Side::Reverse)), row) {
            (Some(headed), _) => headed,
            (None, &[forward, reverse]) => (forward, reverse),
            (None, [lonely]) => return Err(lonely.refuse("has no partner in its row")),
            (None, _) => {
                let cause =
                    "is one of over two in its row; head two columns 'forward' and 'reverse'";
                return Err(row[0].refuse(cause));
            }
        };
        if row.len() > 2 {
            let place = format_args!("line {}", forward.line);
            notes.add(
                place,
                format_args!("{place}: only the forward and reverse columns are used"),
            )?;
        }
        let (name, _) = forward.row_and_heading();
        self.add(name, forward, reverse)
    }

    /// Each forward primer of an amplicon goes with each of its reverse ones.
    fn add_by_names(&mut self, primers: &[Primer]) -> Result<()> {
        let meter = self.motifs.meter();
        let mut sorted = Buf::with_capacity(meter, primers.len())?;
        for (index, primer) in primers.iter().enumerate() {
            let cause = "is in no pair; give a table of name, forward and reverse, or end names in _F and _R";
            let mark = marked(primer.motif.name()).ok_or_else(|| primer.refuse(cause))?;
            sorted.push(MarkedPrimer { mark, index })?;
        }
        sorted.sort_unstable();
        let mut amplicons =
            Buf::collect(meter, sorted.chunk_by(|a, b| a.mark.stem == b.mark.stem))?;
        // Back into the file's order.
        amplicons.sort_unstable_by_key(|own| own[0].index);
        for &amplicon in amplicons.iter() {
            let first = amplicon[0];
            let (forwards, reverses) =
                amplicon.split_at(amplicon.partition_point(|own| own.mark.side == Side::Forward));
            if forwards.is_empty() || reverses.is_empty() {
                return Err(primers[first.index].refuse("has no partner of the same name"));
            }
            // Several pairs cannot share the stem as their name.
            let name = if amplicon.len() == 2 { first.mark.stem } else { "" };
            for forward in forwards {
                for reverse in reverses {
                    self.add(name, primers[forward.index], primers[reverse.index])?;
                }
            }
        }
        Ok(())
    }
}

/// Each pair's forward primer and then its reverse one, both with the pair's name. `lines` are those
/// of the motifs.
pub(super) fn arrange<'m>(
    motifs: &[Motif],
    lines: &[usize],
    options: &Options,
    notes: &mut Notes,
    meter: &'m Meter<'m>,
) -> Result<Buf<'m, Motif>> {
    let primers = motifs.iter().zip(lines).map(|(motif, &line)| Primer { motif, line });
    let primers = Buf::collect(meter, primers)?;
    if let Some(matrix) = primers.iter().find(|primer| primer.motif.is_matrix()) {
        return Err(matrix.refuse("is a matrix"));
    }
    let mut pairs = Pairs { options, motifs: Buf::new(meter) };
    let mut rows = primers.chunk_by(|a, b| a.line == b.line);
    let has_marks = primers.iter().any(|primer| marked(primer.motif.name()).is_some());
    match primers[..] {
        _ if rows.clone().any(|row| row.len() > 1) => {
            rows.try_for_each(|row| pairs.add_row(row, notes))?
        }
        [first, second] if !has_marks => pairs.add("", first, second)?,
        _ => pairs.add_by_names(&primers)?,
    }
    Ok(pairs.motifs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::Alphabet;
    use crate::budget::{Budget, Task};

    #[test]
    fn pairs_that_are_not_selected_are_charged_for() {
        let dna = Alphabet::dna();
        let mut primers = Vec::new();
        for number in 0..1000 {
            let side = if number % 2 == 0 { "F" } else { "R" };
            let mut primer = Motif::from_pattern(&dna, "ACGT").unwrap();
            primer.set_name(&format!("amplicon_{side}_{number}")).unwrap();
            primers.push(primer);
        }
        let lines: Vec<usize> = (1..=primers.len()).collect();
        let options = Options { wanted: vec!["other".into()], ..Options::new(&dna) };
        let pair_up = |meter: &Meter| {
            arrange(&primers, &lines, &options, &mut Notes::default(), meter).map(drop)
        };

        let budget = Budget::default();
        let meter = budget.meter(Task::Read);
        // There are 250,000 pairs.
        assert_eq!(meter.attempt(usize::MAX, 1 << 20, pair_up).unwrap(), None);
        assert_eq!(meter.attempt(usize::MAX, 1 << 30, pair_up).unwrap(), Some(()));
    }
}
