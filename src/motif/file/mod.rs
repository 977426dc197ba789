//! Motif files, recognised by their content.

mod counts;
mod fasta;
mod meme;
mod prosite;
mod table;
mod transfac;

use std::fmt::Display;

use super::matrix::Matrix;
use super::{Motif, Scoring};
use crate::alphabet::Alphabet;
use crate::budget::{Budget, Buf, Meter, Task};
use crate::error::{Error, Result};
use crate::limits::{MAX_MATRIX_WIDTH, MAX_MOTIFS};
use crate::memory::{TryVec, try_collect, try_format, try_with_capacity};
use crate::text::{self, Lines};
use crate::wording::{display, quote};

/// A file's first lines decide its format, apart from MEME's, which announces itself.
const LINES_TO_RECOGNISE: usize = 1000;
const MOST_NOTES: usize = 20;

/// Reads pattern lists and tables, FASTA, `prosite.dat`, JASPAR, MEME, TRANSFAC, HOMER and raw
/// matrices, plain or gzipped.
#[derive(Clone, Debug)]
pub struct MotifReader {
    alphabet: Alphabet,
    scoring: Scoring,
    integer_scores: bool,
    wanted: Vec<String>,
}

/// What a motif file held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MotifFile {
    /// The motifs, in the file's order.
    pub motifs: Vec<Motif>,
    /// What the user should know about how the file was read, such as entries passed over.
    pub notes: Vec<String>,
}

impl MotifReader {
    /// A reader of all motifs over `alphabet`, with the default [`Scoring`].
    pub fn new(alphabet: &Alphabet) -> MotifReader {
        let (alphabet, scoring) = (alphabet.clone(), Scoring::default());
        MotifReader { alphabet, scoring, integer_scores: false, wanted: Vec::new() }
    }

    /// Sets how matrices get their scores and thresholds.
    pub fn set_scoring(&mut self, scoring: &Scoring) -> &mut MotifReader {
        self.scoring = scoring.clone();
        self
    }

    /// Takes the entries of matrices as integer scores instead of counts or frequencies.
    pub fn set_integer_scores(&mut self, yes: bool) -> &mut MotifReader {
        self.integer_scores = yes;
        self
    }

    /// Keeps only the motifs with this name or accession. Calls add up. A name that the file
    /// lacks is no error, as it may be in another; see [`Motif::is_called`].
    pub fn select(&mut self, name: &str) -> &mut MotifReader {
        self.wanted.push(name.into());
        self
    }

    /// Reads a whole file. One that holds no motif is an error.
    pub fn read(&self, data: &[u8], budget: &Budget) -> Result<MotifFile> {
        let meter = &budget.meter(Task::Read);
        let text = text::decode(data, meter)?;
        let lines = Lines::new(&text, meter);
        let mut out =
            Collector { reader: self, meter, motifs: Buf::new(meter), seen: 0, notes: Vec::new() };
        recognise(lines.clone(), &self.alphabet)?(lines, &mut out)?;
        if out.seen == 0 {
            let notes = display(|f| out.notes.iter().try_for_each(|note| write!(f, " ({note})")));
            return Err(Error::format(format_args!("the file holds no pattern or matrix{notes}")));
        }
        Ok(MotifFile { motifs: out.motifs.into_vec(), notes: out.notes })
    }
}

type Parser = for<'a> fn(Lines<'a>, &mut Collector<'a>) -> Result<()>;

fn recognise(mut lines: Lines, alphabet: &Alphabet) -> Result<Parser> {
    let (mut numeric_rows, mut is_fasta, mut seen) = (0, None, 0);
    while let Some((number, line)) = lines.next()? {
        let line = line.trim();
        if is_blank(line) {
            continue;
        }
        if meme::recognises(line) {
            return Ok(meme::read);
        } else if transfac::recognises(line) {
            return Ok(transfac::read);
        } else if prosite::recognises(line) {
            return Ok(prosite::read);
        } else if seen == 0
            && ["<?xml", "<!DOCTYPE", "<html"].iter().any(|tag| line.starts_with(tag))
        {
            return Err(Error::format("this is XML or HTML; give the text form").on_line(number));
        }
        numeric_rows += usize::from(counts::recognises(line, alphabet));
        if !line.starts_with(';') {
            is_fasta.get_or_insert(line.starts_with('>'));
        }
        seen += 1;
        if seen == LINES_TO_RECOGNISE {
            break;
        }
    }
    // A table of patterns may have an odd row of numbers, such as totals.
    let has_numbers = numeric_rows * 3 > seen
        || (numeric_rows > 0 && is_fasta == Some(true))
        || numeric_rows >= 4;
    Ok(match (has_numbers, is_fasta) {
        (true, _) => counts::read,
        (false, Some(true)) => fasta::read,
        (false, _) => table::read,
    })
}

/// Whether a trimmed line is a comment, a Markdown fence, Excel's note of its separator, or holds
/// nothing but separators.
fn is_blank(line: &str) -> bool {
    ["#", "```", "sep=", "\"sep="].iter().any(|start| line.starts_with(start))
        || line.bytes().all(|byte| b",;\t \x1a".contains(&byte))
}

/// A line's first word and the rest.
fn split_tag(line: &str) -> (&str, &str) {
    let line = line.trim();
    line.split_once(char::is_whitespace).map_or((line, ""), |(tag, rest)| (tag, rest.trim_start()))
}

fn parse_number(word: &str) -> Option<f64> {
    // Rust would also take "nan" and "inf", which are as likely to be peptides.
    word.parse().ok().filter(|_| word.bytes().any(|byte| byte.is_ascii_digit()))
}

/// The numbers of a matrix, in the file's order.
struct Grid<'m> {
    values: Buf<'m, f64>,
    /// The length of a row.
    across: usize,
    /// Whether rows are letters and columns positions, rather than the other way round.
    letters_in_rows: bool,
    /// The letters in the file's order; empty for the alphabet's.
    labels: Vec<u8>,
    sites: Option<f64>,
    line: usize,
}

impl<'m> Grid<'m> {
    fn new(meter: &'m Meter<'m>) -> Self {
        let values = Buf::new(meter);
        Grid { values, across: 0, letters_in_rows: false, labels: Vec::new(), sites: None, line: 0 }
    }

    fn rows(&self) -> usize {
        self.values.len().checked_div(self.across).unwrap_or(0)
    }

    fn push_row<'a>(
        &mut self,
        line: usize,
        words: impl Iterator<Item = &'a str>,
        reader: &MotifReader,
    ) -> Result<()> {
        let before = self.values.len();
        let refuse = |message: std::fmt::Arguments| Err(Error::format(message).on_line(line));
        for word in words {
            match parse_number(word).filter(|value| value.is_finite()) {
                None => return refuse(format_args!("{} is not a number", quote(word))),
                Some(value) if reader.integer_scores && value.fract() != 0.0 => {
                    return refuse(format_args!("the score {word} is not an integer"));
                }
                Some(value) if !reader.integer_scores && value < 0.0 => {
                    return refuse(format_args!("the count {word} is negative; are these scores?"));
                }
                Some(value) => self.values.push(value)?,
            }
            if self.values.len() > MAX_MATRIX_WIDTH * 256 {
                let message = format_args!("a matrix has at most {MAX_MATRIX_WIDTH} positions");
                return Err(Error::limit(message).on_line(line));
            }
        }
        let length = self.values.len() - before;
        if before == 0 {
            (self.across, self.line) = (length, line);
        }
        match length {
            0 => refuse(format_args!("this row has no numbers")),
            _ if length == self.across => Ok(()),
            _ => refuse(format_args!(
                "this row has {length} numbers, but the first has {}",
                self.across
            )),
        }
    }

    /// The values position by position, in the alphabet's order.
    fn by_position(&self, alphabet: &Alphabet) -> Result<Vec<f64>> {
        let (rows, across) = (self.rows(), self.across);
        let (letters, width) = if self.letters_in_rows { (rows, across) } else { (across, rows) };
        let wanted = alphabet.letters().len();
        if letters != wanted {
            let (name, own) = (alphabet.name(), quote(alphabet.letters()));
            return Err(Error::format(format_args!(
                "the matrix has {letters} letters, but the {name} alphabet {own} has {wanted}"
            )));
        }
        let source = |letter: usize| {
            let is_it = |&byte: &u8| usize::from(alphabet.byte_map()[usize::from(byte)]) == letter;
            let found = if self.labels.is_empty() {
                Some(letter)
            } else {
                self.labels.iter().position(is_it)
            };
            found.filter(|&found| found < letters).ok_or_else(|| {
                let (labels, missing) = (quote(&self.labels), quote([alphabet.letters()[letter]]));
                Error::format(format_args!("the matrix's letters {labels} lack {missing}"))
            })
        };
        let mut sources = try_with_capacity(letters)?;
        for letter in 0..letters {
            sources.push(source(letter)?);
        }
        let at = |position: usize, letter: usize| match self.letters_in_rows {
            true => self.values[letter * across + position],
            false => self.values[position * across + letter],
        };
        let column = |position| sources.iter().map(move |&letter| at(position, letter));
        Ok(try_collect((0..width).flat_map(column))?)
    }
}

/// Takes what a format's parser finds.
struct Collector<'m> {
    reader: &'m MotifReader,
    meter: &'m Meter<'m>,
    motifs: Buf<'m, Motif>,
    /// Motifs so far, selected or not.
    seen: usize,
    notes: Vec<String>,
}

impl Collector<'_> {
    fn alphabet(&self) -> &Alphabet {
        &self.reader.alphabet
    }

    fn note(&mut self, note: impl Display) -> Result<()> {
        let note = match self.notes.len() {
            ..MOST_NOTES => try_format(note)?,
            MOST_NOTES => try_format("further notes are left out")?,
            _ => return Ok(()),
        };
        Ok(self.notes.try_push(note)?)
    }

    fn pattern(&mut self, line: usize, names: &[&str], text: &[u8]) -> Result<()> {
        self.meter.expect_bytes(text.len())?;
        let reader = self.reader;
        self.add(line, names, text, || Motif::from_pattern(&reader.alphabet, text))
    }

    fn matrix(&mut self, names: &[&str], grid: &Grid) -> Result<()> {
        let (MotifReader { alphabet, scoring, integer_scores, .. }, meter) =
            (self.reader, self.meter);
        let fallback = try_format(format_args!("matrix{}", self.seen + 1))?;
        let names = if names.iter().all(|name| name.is_empty()) { &[&*fallback] } else { names };
        self.add(grid.line, names, b"", || {
            let values = grid.by_position(alphabet)?;
            let scores = match integer_scores {
                true => try_collect(values.iter().map(|&score| score as i32))?,
                false => scoring.log_odds(alphabet, &values, grid.sites)?,
            };
            Motif::from_matrix(alphabet, Matrix::from_scores(alphabet, &scores, scoring, meter)?)
        })
    }

    /// Adds the motif that `make` gives, if it is wanted. Empty names are passed over.
    fn add(
        &mut self,
        line: usize,
        names: &[&str],
        text: &[u8],
        make: impl FnOnce() -> Result<Motif>,
    ) -> Result<()> {
        let index = self.seen;
        self.seen += 1;
        if self.seen > MAX_MOTIFS {
            return Err(
                Error::limit(format_args!("a file may hold {MAX_MOTIFS} motifs")).on_line(line)
            );
        }
        let names = try_collect(names.iter().copied().filter(|name| !name.is_empty()))?;
        let is_wanted = |wanted: &String| {
            names.contains(&wanted.as_str()) || (names.is_empty() && wanted.as_bytes() == text)
        };
        if !self.reader.wanted.is_empty() && !self.reader.wanted.iter().any(is_wanted) {
            return Ok(());
        }
        let named = |mut motif: Motif| {
            if names.first().is_some_and(|name| name.contains(char::REPLACEMENT_CHARACTER)) {
                return Err(Error::format("the name is not UTF-8; save the file as UTF-8"));
            }
            self.meter.expect_bytes(names.iter().map(|name| name.len()).sum())?;
            if !names.is_empty() {
                motif.set_names(&names)?;
            }
            self.meter.charge(motif.memory_usage() - size_of::<Motif>())?;
            self.motifs.push(motif)
        };
        make().and_then(named).map_err(|error| {
            let error = match names.first() {
                Some(name) => error.within(format_args!("motif {}", quote(name))),
                None => error,
            };
            error.in_motif(index).on_line(line)
        })
    }
}
