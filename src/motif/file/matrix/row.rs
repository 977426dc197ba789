//! One line of a matrix: `A [ 4 19 0 ]`, `A: 0.1 0.9`, `3,0,1,2` or `0 0 9 1 G`.

use crate::alphabet::Alphabet;
use crate::motif::file::lines::{is_number, parse_number};

/// A row of DNA has so many numbers, so a letter after fewer is a fault and not a consensus.
const FEWEST_BEFORE_CONSENSUS: usize = 4;
/// Lets equal values count as no rarer than their computed mean.
const ROUNDING: f64 = 1e-9;

pub(super) fn words(line: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    let separates =
        |c: char| c.is_whitespace() || matches!(c, '[' | ']' | '|' | ':' | ',' | ';' | '"');
    line.split(separates).filter(|word| !word.is_empty())
}

pub(super) fn as_letter(word: &str) -> Option<u8> {
    if let [letter @ (b'A'..=b'Z' | b'a'..=b'z')] = word.as_bytes() { Some(*letter) } else { None }
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) line: &'a str,
    /// The letter in front of its numbers.
    pub(super) label: Option<u8>,
    /// How many other words it has, less a consensus letter after the numbers.
    pub(super) length: usize,
    /// How many of those are numbers.
    pub(super) numbers: usize,
}

impl<'a> Row<'a> {
    pub(super) fn new(line: &'a str) -> Row<'a> {
        let first = words(line).next().unwrap_or("");
        let count = words(line).count();
        let label = as_letter(first);
        let has_consensus = is_number(first)
            && count > FEWEST_BEFORE_CONSENSUS
            && words(line).next_back().and_then(as_letter).is_some();
        let length = count - usize::from(label.is_some() || has_consensus);
        let row = Row { line, label, length, numbers: 0 };
        Row { numbers: row.words().filter(|word| is_number(word)).count(), ..row }
    }

    pub(super) fn words(self) -> impl Iterator<Item = &'a str> + Clone {
        words(self.line).skip(usize::from(self.label.is_some())).take(self.length)
    }

    pub(super) fn is_all_numbers(self) -> bool {
        self.numbers > 0 && self.numbers == self.length && !self.has_decimal_comma()
    }

    /// Whether it is numbers and what is meant as such: `-inf`, or one with a typeset minus.
    pub(super) fn is_meant_as_numbers(self) -> bool {
        let is_meant = |word: &str| word.trim_start_matches('−').parse::<f64>().is_ok();
        self.line.contains(|c: char| c.is_ascii_digit())
            && self.length > 0
            && self.words().all(is_meant)
    }

    pub(super) fn has_brackets(self) -> bool {
        self.line.contains('[')
    }

    /// Whether commas stand between digits although something else separates the numbers.
    pub(super) fn has_decimal_comma(self) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        let mut cells = self.line.split([' ', '\t', ';']).filter(|cell| cell.contains(is_digit));
        let has_comma = |cell: &str| cell.trim_matches(|c| !is_digit(c)).contains(',');
        self.line.contains(',') && cells.clone().nth(1).is_some() && cells.any(has_comma)
    }

    /// Whether it can be a position with its consensus in front.
    pub(super) fn may_have_consensus(self, alphabet: &Alphabet) -> bool {
        let values = self.words().filter_map(parse_number);
        self.is_all_numbers()
            && !self.has_brackets()
            && self.length == alphabet.letters().len()
            && self.label.is_some_and(|label| is_consensus(label, values, alphabet))
    }
}

/// Tools differ in the code that they choose, but it always has a letter that is no rarer than the
/// mean.
fn is_consensus(code: u8, values: impl Iterator<Item = f64> + Clone, alphabet: &Alphabet) -> bool {
    let mean = values.clone().sum::<f64>() / alphabet.letters().len() as f64;
    let mut letters = alphabet.columns().zip(values);
    letters.any(|(letter, value)| alphabet.code(code).contains(letter) && value >= mean - ROUNDING)
}

/// Whether `labels` are the alphabet's letters, each once.
pub(super) fn are_all_letters(labels: &[u8], alphabet: &Alphabet) -> bool {
    let code = |byte: &u8| alphabet.byte_map()[usize::from(*byte)];
    let has = |letter: &u8| labels.iter().any(|label| code(label) == code(letter));
    labels.len() == alphabet.letters().len() && alphabet.letters().iter().all(has)
}

/// Whether numbers count up from 0 or 1, as positions do.
pub(super) fn are_positions(numbers: impl Iterator<Item = Option<f64>> + Clone) -> bool {
    [0, 1].into_iter().any(|first| {
        numbers.clone().zip(first..).all(|(number, position)| number == Some(position.into()))
    })
}
