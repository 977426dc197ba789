//! The numbers of a matrix, as a file has them.

use std::fmt;

use super::lines::parse_number;
use super::options::Options;
use crate::alphabet::Alphabet;
use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};
use crate::limits::{MAX_LETTERS, MAX_MATRIX_WIDTH};
use crate::memory::{try_collect, try_with_capacity};
use crate::wording::{display, join, lossy_chars, quote};

/// The pairs of bases.
pub(super) const DINUCLEOTIDES: usize = 16;
pub(super) const DINUCLEOTIDE_MATRIX: &str = "this is a dinucleotide matrix, which is not read; give \
    the motif's mononucleotide matrix, which its database has too";

/// What each row of a matrix is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    LetterRows,
    PositionRows,
}

pub(super) struct Grid<'m> {
    pub(super) values: Buf<'m, f64>,
    /// The length of a row.
    pub(super) across: usize,
    pub(super) layout: Layout,
    /// The letters in the file's order; empty for the alphabet's.
    pub(super) letters: Vec<u8>,
    /// How many sites frequencies stand for.
    pub(super) sites: Option<f64>,
    /// Whether the file says that the values are scores.
    pub(super) holds_scores: bool,
    /// Whether the file says that the motif is for one strand.
    pub(super) is_for_one_strand: bool,
    /// That of its first row.
    pub(super) line: usize,
    /// The number of its first row, if rows are numbered: 0 or 1.
    pub(super) first_position: usize,
}

impl<'m> Grid<'m> {
    pub(super) fn new(layout: Layout, meter: &'m Meter<'m>) -> Self {
        Grid {
            values: Buf::new(meter),
            across: 0,
            layout,
            letters: Vec::new(),
            sites: None,
            holds_scores: false,
            is_for_one_strand: false,
            line: 0,
            first_position: 0,
        }
    }

    pub(super) fn row_count(&self) -> usize {
        self.values.len().checked_div(self.across).unwrap_or(0)
    }

    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.values.chunks(self.across.max(1))
    }

    pub(super) fn push_row<'a>(
        &mut self,
        line: usize,
        words: impl Iterator<Item = &'a str>,
        options: &Options,
    ) -> Result<()> {
        let before = self.values.len();
        let refuse = |message: fmt::Arguments| Err(Error::format(message).on_line(line));
        for word in words {
            match parse_number(word).filter(|value| value.is_finite()) {
                None if word.eq_ignore_ascii_case("-inf") => {
                    return refuse(format_args!(
                        "a score is finite; for {word}, write one such as -100"
                    ));
                }
                None => return refuse(format_args!("{} is not a number", quote(word))),
                Some(value) if options.integer_scores && value.fract() != 0.0 => {
                    return refuse(format_args!(
                        "the score {word} is not an integer; for real scores, give --scores"
                    ));
                }
                Some(value) => self.values.push(value)?,
            }
            if self.values.len() > MAX_MATRIX_WIDTH * MAX_LETTERS {
                let message = format_args!("a matrix has at most {MAX_MATRIX_WIDTH} positions");
                return Err(Error::limit(message).on_line(line));
            }
        }
        let length = self.values.len() - before;
        if before == 0 {
            self.across = length;
            self.line = line;
        }
        match (self.across, length) {
            (_, 0) => refuse(format_args!("this row has no numbers")),
            (first, _) if first == length => Ok(()),
            // BaMM's models have a row of each order for each position.
            (4, DINUCLEOTIDES) if self.letters.is_empty() => {
                refuse(format_args!("{DINUCLEOTIDE_MATRIX}"))
            }
            (first, _) => {
                refuse(format_args!("this row has {length} numbers, but the first has {first}"))
            }
        }
    }

    /// The number that the next row should have.
    pub(super) fn next_position(&self) -> usize {
        self.first_position + self.row_count()
    }

    /// Takes a row whose first word is its position. The first row may count from 0 or from 1.
    pub(super) fn push_numbered_row<'a>(
        &mut self,
        line: usize,
        position: &str,
        words: impl Iterator<Item = &'a str>,
        options: &Options,
    ) -> Result<()> {
        let rows = self.row_count();
        let number = position.parse::<usize>().ok();
        if rows == 0 {
            self.first_position = number.unwrap_or(1).min(1);
        }
        let cause = match number {
            Some(number) if number == self.next_position() => {
                return self.push_row(line, words, options);
            }
            Some(number) => Error::format(format_args!("row {number} follows {rows} rows")),
            None => Error::format(format_args!("{} is not a row number", quote(position))),
        };
        Err(cause.on_line(line))
    }

    /// The values position by position, in the alphabet's order.
    pub(super) fn by_position(&self, alphabet: &Alphabet) -> Result<Vec<f64>> {
        let rows = self.row_count();
        let across = self.across;
        let (letters, width) = match self.layout {
            Layout::LetterRows => (rows, across),
            Layout::PositionRows => (across, rows),
        };
        let wanted = alphabet.letters().len();
        if rows == 0 {
            return Err(Error::format("the matrix is empty: it has no rows"));
        } else if alphabet.is_dna() && letters == DINUCLEOTIDES && self.letters.is_empty() {
            return Err(Error::format(DINUCLEOTIDE_MATRIX));
        } else if letters != wanted {
            let name = alphabet.name();
            let own = quote(alphabet.letters());
            let advice = self.advice(alphabet);
            return Err(Error::format(format_args!(
                "the matrix has {letters} letters, but the {name} alphabet {own} has {wanted}{advice}"
            )));
        }
        let mut sources = try_with_capacity(letters)?;
        for letter in 0..letters {
            sources.push(self.source_of(letter, alphabet)?);
        }
        let at = |position: usize, letter: usize| match self.layout {
            Layout::LetterRows => self.values[letter * across + position],
            Layout::PositionRows => self.values[position * across + letter],
        };
        let column = |position| sources.iter().map(move |&letter| at(position, letter));
        Ok(try_collect((0..width).flat_map(column))?)
    }

    /// The row or column that has a letter of the alphabet.
    fn source_of(&self, letter: usize, alphabet: &Alphabet) -> Result<usize> {
        if self.letters.is_empty() {
            return Ok(letter);
        }
        let is_it = |&byte: &u8| usize::from(alphabet.byte_map()[usize::from(byte)]) == letter;
        let found = self.letters.iter().take(alphabet.letters().len()).position(is_it);
        found.ok_or_else(|| {
            let own = quote(&self.letters);
            let missing = quote([alphabet.letters()[letter]]);
            let advice = self.advice(alphabet);
            Error::format(format_args!("the matrix's letters {own} lack {missing}{advice}"))
        })
    }

    /// The option for the alphabet that the matrix is over, if that is another.
    fn advice(&self, alphabet: &Alphabet) -> impl fmt::Display {
        let is_over = |other: &Alphabet| {
            self.letters.len() == other.letters().len()
                && self.letters.iter().all(|&byte| other.is_known(byte))
                && other.name() != alphabet.name()
        };
        let is_foreign = self.letters.iter().any(|&byte| !alphabet.is_known(byte));
        let built_in = [Alphabet::dna(), Alphabet::protein()].into_iter().find(is_over);
        display(move |f| match &built_in {
            Some(other) => write!(f, "; give -a {}", other.name()),
            None if is_foreign => {
                write!(
                    f,
                    "; for its own letters, give --letters {}",
                    join(lossy_chars(&self.letters), "")
                )
            }
            None => Ok(()),
        })
    }
}
