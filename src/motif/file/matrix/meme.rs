//! MEME's minimal format, and the reports of its programs, which have the same lines among others.
//! A motif has probabilities, log-odds or both.
//!
//! ```text
//! MEME version 5
//! ALPHABET= ACGT
//! strands: + -
//! Background letter frequencies
//! A 0.3 C 0.2 G 0.2 T 0.3
//!
//! MOTIF MA0004.1 Arnt
//! letter-probability matrix: alength= 4 w= 2 nsites= 20
//! 0.20 0.80 0.00 0.00
//! 0.95 0.00 0.05 0.00
//! ```
//!
//! An alphabet of the file's own is a block, with a line for each letter or complementary pair:
//!
//! ```text
//! ALPHABET "methylated" DNA-LIKE
//! A "Adenine" CC0000 ~ T "Thymine" 008000
//! m ~ 1
//! N = ACGT
//! END ALPHABET
//! ```

use crate::error::{Error, Result};
use crate::limits::MAX_LETTERS;
use crate::memory::{TryVec, try_collect, try_concat};
use crate::motif::file::collector::Collector;
use crate::motif::file::format::Format;
use crate::motif::file::grid::{Grid, Layout};
use crate::motif::file::lines::{has_mark, is_number, next_filled, parse_number, split_tag};
use crate::text::Lines;
use crate::wording::quote;

pub(in crate::motif::file) const FORMAT: Format = Format {
    name: "meme",
    recognises: |lines, _| has_mark(lines, |line| is_version(line) || Kind::of(line).is_some()),
    read,
};

/// The reports are divided by lines of stars.
const RULE: &str = "********";

fn is_version(line: &str) -> bool {
    split_tag(line).0 == "MEME" && split_tag(split_tag(line).1).0 == "version"
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Probabilities,
    LogOdds,
}

impl Kind {
    fn of(line: &str) -> Option<Kind> {
        let is_log_odds = line.starts_with("log-odds matrix").then_some(Kind::LogOdds);
        line.starts_with("letter-probability matrix").then_some(Kind::Probabilities).or(is_log_odds)
    }
}

/// A matrix that is read only if it is the one wanted.
struct Unread<'a> {
    number: usize,
    heading: &'a str,
    rows: Lines<'a>,
}

#[derive(Default)]
struct Entry<'a> {
    /// That of its `MOTIF` line.
    line: Option<usize>,
    names: [&'a str; 2],
    probabilities: Option<Unread<'a>>,
    log_odds: Option<Unread<'a>>,
}

/// What holds for the motifs that follow.
#[derive(Default)]
struct Preamble {
    letters: Vec<u8>,
    is_for_one_strand: bool,
}

/// The number in `key= 12` or `key = 12`.
fn attribute(line: &str, key: &str) -> Option<f64> {
    let mut words = line.split([' ', '\t', '=', ':']).filter(|word| !word.is_empty());
    words.find(|word| *word == key)?;
    parse_number(words.next()?)
}

/// Moves past the next line if it is a row of a matrix, even a faulty one.
fn next_row<'a>(lines: &mut Lines<'a>) -> Result<Option<(usize, &'a str)>> {
    let mut ahead = lines.clone();
    let is_row = |line: &str| {
        let numbers = line.split_whitespace().filter(|word| word.parse::<f64>().is_ok()).count();
        numbers * 2 > line.split_whitespace().count() || is_number(split_tag(line).0)
    };
    let row = next_filled(&mut ahead)?.filter(|(_, line)| is_row(line) && Kind::of(line).is_none());
    let row = row.filter(|(_, line)| split_tag(line).0 != "MOTIF");
    if row.is_some() {
        *lines = ahead;
    }
    Ok(row)
}

/// The letters of a block, up to its end.
fn read_alphabet(start: usize, lines: &mut Lines) -> Result<Vec<u8>> {
    let mut letters = Vec::new();
    while let Some((_, line)) = next_filled(lines)?.filter(|_| letters.len() < MAX_LETTERS) {
        if line.starts_with("END ALPHABET") || line.starts_with(RULE) {
            return Ok(letters);
        }
        // The letters' names are in quotes, and may hold any sign.
        let unquoted =
            || line.split('"').step_by(2).flat_map(str::bytes).take_while(|&own| own != b'#');
        // A line with '=' defines a code, which has no column.
        if !unquoted().any(|byte| byte == b'=') {
            let mut after_tilde = unquoted().skip_while(|&byte| byte != b'~').skip(1);
            let complement = after_tilde.find(|byte| !byte.is_ascii_whitespace());
            unquoted().take(1).chain(complement).try_for_each(|own| letters.try_push(own))?;
        }
    }
    Err(Error::format("this alphabet has no 'END ALPHABET' line").on_line(start))
}

/// Columns come in this order, however the alphabet is written: A-Z, a-z, 0-9, and then signs.
fn column_order(letter: &u8) -> impl Ord + use<> {
    (!letter.is_ascii_alphabetic(), !letter.is_ascii_digit(), *letter)
}

impl<'a> Entry<'a> {
    fn matrix(&mut self, kind: Kind) -> &mut Option<Unread<'a>> {
        match kind {
            Kind::Probabilities => &mut self.probabilities,
            Kind::LogOdds => &mut self.log_odds,
        }
    }

    fn finish(&mut self, preamble: &Preamble, out: &mut Collector<'a>) -> Result<()> {
        let Entry { line, names, probabilities, log_odds } = std::mem::take(self);
        let name = quote(names[0]);
        let wants_scores = out.options.wants_scores();
        let (Unread { number, heading, mut rows }, kind) = match (probabilities, log_odds, line) {
            (Some(matrix), None, _) => (matrix, Kind::Probabilities),
            (Some(matrix), _, _) if !wants_scores => (matrix, Kind::Probabilities),
            (_, Some(matrix), _) => (matrix, Kind::LogOdds),
            (None, None, None) => return Ok(()),
            (None, None, Some(line)) => {
                return Err(Error::format(format_args!("motif {name} has no matrix")).on_line(line));
            }
        };
        if wants_scores && kind == Kind::Probabilities {
            let message =
                format_args!("motif {name} has no log-odds, so its probabilities serve as scores");
            out.notes.add(name, message)?;
        }
        let mut grid = Grid { line: number, ..Grid::new(Layout::PositionRows, out.meter) };
        while let Some((number, line)) = next_row(&mut rows)? {
            grid.push_row(number, line.split_whitespace(), out.options)?;
        }
        if let Some(width) = attribute(heading, "w").filter(|&own| own != grid.row_count() as f64) {
            let message = format_args!("the matrix has {} rows, not {width}", grid.row_count());
            return Err(Error::format(message).on_line(number));
        }
        grid.letters = try_concat(&[&preamble.letters])?;
        grid.letters.sort_unstable_by_key(column_order);
        if grid.letters.is_empty() && !out.alphabet().letters().is_sorted_by_key(column_order) {
            let message = format_args!(
                "motif {name} has no ALPHABET, so its columns are taken in the order of --letters, \
                 which is not MEME's"
            );
            out.notes.add(name, message)?;
        }
        grid.sites = attribute(heading, "nsites").filter(|&sites| sites > 0.0);
        grid.holds_scores = kind == Kind::LogOdds;
        grid.is_for_one_strand = preamble.is_for_one_strand;
        out.matrix(&names, &grid)
    }
}

/// Whether a line of the minimal format says something that is not used.
fn is_unused(line: &str) -> bool {
    let mut frequencies = line.split_whitespace().skip(1).step_by(2).peekable();
    ["Background", "URL", "BL"].contains(&split_tag(line).0)
        || (split_tag(line).0.len() == 1
            && !is_number(split_tag(line).0)
            && frequencies.peek().is_some()
            && frequencies.all(is_number))
}

fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let mut preamble = Preamble::default();
    let mut entry = Entry::default();
    let is_report = has_mark(lines.clone(), |line| line.starts_with(RULE))?;
    while let Some((number, line)) = next_filled(&mut lines)? {
        let (tag, rest) = split_tag(line);
        if tag == "MOTIF" || tag.starts_with("ALPHABET") || is_version(line) {
            entry.finish(&preamble, out)?;
        }
        if is_version(line) {
            preamble.is_for_one_strand = false;
        } else if let Some(letters) = line.strip_prefix("ALPHABET").map(str::trim_start) {
            preamble.letters = match letters.strip_prefix('=') {
                Some(letters) => try_collect(letters.trim().bytes().take(MAX_LETTERS))?,
                None => read_alphabet(number, &mut lines)?,
            };
        } else if let Some(strands) = line.strip_prefix("strands:") {
            preamble.is_for_one_strand = !strands.contains('-');
        } else if tag == "MOTIF" {
            let (name, rest) = split_tag(rest);
            // In a report, these words may stand where the second name would.
            let other = Some(split_tag(rest).0).filter(|word| !["width", "MEME"].contains(word));
            entry.line = Some(number);
            entry.names = [name, other.unwrap_or("")];
        } else if let Some(kind) = Kind::of(line) {
            // A second one of its kind is a further motif, without a `MOTIF` line.
            if entry.matrix(kind).is_some() {
                entry.finish(&preamble, out)?;
            }
            *entry.matrix(kind) = Some(Unread { number, heading: line, rows: lines.clone() });
            while next_row(&mut lines)?.is_some() {}
        } else if !is_report && !is_unused(line) {
            out.pass_over(number, line)?;
        }
    }
    entry.finish(&preamble, out)
}
