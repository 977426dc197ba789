//! Position weight matrices: integer scores and an integer threshold.

use super::label::Strand;
use super::syntax;
use crate::alphabet::{Alphabet, Letter, LetterSet};
use crate::error::{Error, Result};
use crate::limits::{MAX_MATRIX_WIDTH, MAX_SCORE};
use crate::memory::try_concat;

/// Checks that no word's score can pass the limit, either way.
fn check_range(scores: &[i32], letters: usize) -> Result<()> {
    let mut reach = 0;
    for (position, column) in scores.chunks(letters).enumerate() {
        let by_size = column.iter().enumerate().max_by_key(|(_, score)| score.unsigned_abs());
        let (letter, score) = by_size.expect("an alphabet has a letter");
        reach += i64::from(score.unsigned_abs());
        if reach > MAX_SCORE.into() {
            let message = format_args!(
                "position {}: with the score {score}, a word's could pass ±{MAX_SCORE}",
                position + 1
            );
            return Err(Error::limit(message).at_offset(position * letters + letter));
        }
    }
    Ok(())
}

/// Checks that `entries` fill whole columns, and returns the height of one.
pub(super) fn check_shape(alphabet: &Alphabet, entries: usize) -> Result<usize> {
    let letters = alphabet.letters().len();
    if entries == 0 || !entries.is_multiple_of(letters) {
        return Err(Error::argument(format_args!(
            "a matrix has {letters} entries for each of one or more positions, not {entries} in all"
        )));
    }
    if entries / letters > MAX_MATRIX_WIDTH {
        let width = entries / letters;
        let message =
            format_args!("a matrix has at most {MAX_MATRIX_WIDTH} positions, not {width}");
        return Err(Error::limit(message));
    }
    Ok(letters)
}

#[derive(Debug)]
pub(crate) struct Matrix {
    /// Position by position, a score per known letter.
    pub(super) scores: Vec<i32>,
    /// A frequency per known letter, so its length is the height of a column.
    pub(super) background: Vec<f64>,
    /// None if no word matches.
    pub(crate) threshold: Option<i32>,
    /// That of the threshold, or 0 without one.
    pub(super) pvalue: f64,
}

impl Matrix {
    /// It matches nothing until it is given a threshold.
    pub(super) fn new(alphabet: &Alphabet, scores: &[i32], background: Vec<f64>) -> Result<Matrix> {
        let letters = check_shape(alphabet, scores.len())?;
        check_range(scores, letters)?;
        Ok(Matrix { scores: try_concat(&[scores])?, background, threshold: None, pvalue: 0.0 })
    }

    pub(crate) fn width(&self) -> usize {
        self.scores.len() / self.background.len()
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = &[i32]> {
        self.scores.chunks(self.background.len())
    }

    /// The score of a forward-strand letter at a position of an occurrence on `strand`. The
    /// unknown letter gets the column's lowest.
    pub(crate) fn score(&self, strand: Strand, position: usize, letter: Letter) -> i32 {
        let letters = self.background.len();
        // The other strand reads the positions backwards. In the order ACGT, a letter's complement is
        // its mirror image too.
        let flip =
            |index, count: usize| if strand == Strand::Reverse { count - 1 - index } else { index };
        let column = &self.scores[flip(position, self.width()) * letters..][..letters];
        if letter.index() < letters {
            column[flip(letter.index(), letters)]
        } else {
            lowest(column)
        }
    }

    pub(crate) fn best_score(&self) -> i32 {
        self.columns().map(highest).sum()
    }

    pub(crate) fn worst_score(&self) -> i32 {
        self.columns().map(lowest).sum()
    }

    /// How far a hit's score may fall short of the best; none if no word matches.
    pub(crate) fn slack(&self) -> Option<u32> {
        Some(self.best_score().abs_diff(self.threshold?.max(self.worst_score())))
    }

    pub(super) fn best_pvalue(&self) -> f64 {
        let chance_of_best = |column: &[i32]| -> f64 {
            let best = highest(column);
            column.iter().zip(&self.background).filter(|(s, _)| **s == best).map(|(_, f)| f).sum()
        };
        self.columns().map(chance_of_best).product()
    }

    /// The pattern of the words with the best score.
    pub(super) fn consensus(&self, alphabet: &Alphabet) -> Result<Vec<u8>> {
        let mut pattern = Vec::new();
        for column in self.columns() {
            let best = alphabet.columns().zip(column).filter(|(_, own)| **own == highest(column));
            let set = best.fold(LetterSet::NONE, |set, (own, _)| set.union(LetterSet::single(own)));
            syntax::spell(alphabet, set, &mut pattern)?;
        }
        Ok(pattern)
    }

    /// About how many words match, were the background uniform.
    pub(crate) fn word_count(&self) -> f64 {
        self.pvalue * (self.background.len() as f64).powi(self.width() as i32)
    }

    pub(super) fn heap_size(&self) -> usize {
        size_of::<Matrix>() + size_of_val(&*self.scores) + size_of_val(&*self.background)
    }
}

pub(super) fn highest(column: &[i32]) -> i32 {
    column.iter().copied().fold(i32::MIN, i32::max)
}

pub(super) fn lowest(column: &[i32]) -> i32 {
    column.iter().copied().fold(i32::MAX, i32::min)
}
