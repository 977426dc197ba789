//! Whether a bare matrix has a row for each letter, or for each position.
//!
//! These rules are asked in turn, and the first that has an answer decides.
//!
//! | Rule | It goes by |
//! | --- | --- |
//! | [`by_marks`] | Letters above the columns, or HOMER's header |
//! | [`by_shape`] | There being only one way in which the numbers and their letters fit the alphabet |
//! | [`by_symmetry`] | Both ways giving the same matrix |
//! | [`by_sums`] | The entries of each position adding up to the same |
//! | [`Census::by_neighbours`] | All the file's other matrices being one way |
//! | [`by_labels`] | Letters in front of rows mostly being the rows' own |

use super::blocks::Block;
use super::row::{are_all_letters, are_positions};
use crate::alphabet::Alphabet;
use crate::motif::file::grid::Layout;

/// The share by which equal sums may differ. Frequencies may be rounded to two digits.
const SUM_TOLERANCE: f64 = 0.025;

pub(super) fn by_marks(block: &Block) -> Option<Layout> {
    let has_marks = block.heading.is_some() || (block.has_homers_header && block.labels.is_empty());
    has_marks.then_some(Layout::PositionRows)
}

/// Whether its rows, without a heading, seem to start with their positions.
pub(super) fn is_numbered(block: &Block, alphabet: &Alphabet) -> bool {
    block.heading.is_none()
        && block.labels.is_empty()
        && block.grid.across == alphabet.letters().len() + 1
        && block.grid.row_count() > 1
        && are_positions(block.grid.rows().map(|row| Some(row[0])))
}

pub(super) fn fits(block: &Block, layout: Layout, alphabet: &Alphabet) -> bool {
    let letters = alphabet.letters().len();
    match (layout, block.labels.is_empty()) {
        (Layout::LetterRows, true) => block.grid.row_count() == letters,
        (Layout::PositionRows, true) => {
            block.grid.across == letters || is_numbered(block, alphabet)
        }
        (Layout::LetterRows, false) => {
            block.labels.chunks(letters).all(|labels| are_all_letters(labels, alphabet))
        }
        (Layout::PositionRows, false) => block.may_have_consensus,
    }
}

pub(super) fn by_shape(block: &Block, alphabet: &Alphabet) -> Option<Layout> {
    match [Layout::LetterRows, Layout::PositionRows].map(|layout| fits(block, layout, alphabet)) {
        [true, false] => Some(Layout::LetterRows),
        [false, true] => Some(Layout::PositionRows),
        // The grid then says which letter is missing or foreign.
        [false, false] if !block.labels.is_empty() => Some(Layout::LetterRows),
        _ => None,
    }
}

pub(super) fn by_symmetry(block: &Block, alphabet: &Alphabet) -> Option<Layout> {
    let grid = &block.grid;
    let size = alphabet.letters().len();
    let row_of = |letter: usize| {
        let is_it = |&label: &u8| usize::from(alphabet.byte_map()[usize::from(label)]) == letter;
        block.labels.iter().position(is_it).unwrap_or(letter)
    };
    // Read as a row for each position, against read as a row for each letter.
    let is_same = |at: usize| {
        let (position, letter) = (at / size, at % size);
        grid.values[position * size + letter] == grid.values[row_of(letter) * size + position]
    };
    let is_square = grid.row_count() == size && grid.across == size;
    (is_square && (0..size * size).all(is_same)).then_some(Layout::LetterRows)
}

fn are_equal(sums: impl Iterator<Item = f64> + Clone) -> bool {
    let least = sums.clone().fold(f64::MAX, f64::min);
    let most = sums.fold(0.0, f64::max);
    most > 0.0 && most - least <= SUM_TOLERANCE * most
}

/// Sums say nothing of scores.
pub(super) fn by_sums(block: &Block, alphabet: &Alphabet) -> Option<Layout> {
    let grid = &block.grid;
    let first = usize::from(is_numbered(block, alphabet));
    let of_rows = grid.rows().map(|row| row[first..].iter().sum());
    let of_columns = (0..grid.across).map(|column| grid.rows().map(|row| row[column]).sum());
    match (are_equal(of_rows), are_equal(of_columns)) {
        _ if grid.values.iter().any(|&value| value < 0.0) => None,
        (true, false) => Some(Layout::PositionRows),
        (false, true) => Some(Layout::LetterRows),
        _ => None,
    }
}

/// Several matrices in a run would have their letters in one order, and no header for all.
pub(super) fn by_labels(block: &Block, alphabet: &Alphabet) -> Option<Layout> {
    let mut runs = block.labels.chunks(alphabet.letters().len());
    let first = runs.next()?;
    let are_own = runs.all(|run| run == first && block.header.is_none());
    Some(if are_own { Layout::LetterRows } else { Layout::PositionRows })
}

/// How many of a file's matrices are each way beyond doubt.
#[derive(Default)]
pub(super) struct Census {
    letter_rows: usize,
    position_rows: usize,
}

impl Census {
    pub(super) fn add(&mut self, block: &Block, alphabet: &Alphabet) {
        match by_marks(block).or_else(|| by_shape(block, alphabet)) {
            Some(Layout::LetterRows) => self.letter_rows += 1,
            Some(Layout::PositionRows) => self.position_rows += 1,
            None => {}
        }
    }

    pub(super) fn count(&self, layout: Layout) -> usize {
        if layout == Layout::LetterRows { self.letter_rows } else { self.position_rows }
    }

    pub(super) fn by_neighbours(&self) -> Option<Layout> {
        match (self.letter_rows, self.position_rows) {
            (1.., 0) => Some(Layout::LetterRows),
            (0, 1..) => Some(Layout::PositionRows),
            _ => None,
        }
    }
}
