//! UniPROBE's full form: for each seed word three matrices, of which the last is the motif.
//!
//! ```text
//! 1   GTAATAAA   0.494153
//!
//! Enrichment score matrix
//! A:  -0.0135  -0.0680
//! ...
//! Energy matrix for enoLOGOS
//! PO  1  2
//! ...
//! Probability matrix
//! A:  0.1932  0.0984
//! ...
//! ```

use super::row::Row;
use crate::error::{Error, Result};
use crate::memory::TryVec;
use crate::motif::file::collector::Collector;
use crate::motif::file::format::Format;
use crate::motif::file::grid::{Grid, Layout};
use crate::motif::file::lines::{has_mark, is_number, next_filled, split_tag};
use crate::text::Lines;

pub(in crate::motif::file) const FORMAT: Format = Format {
    name: "uniprobe",
    recognises: |lines, _| {
        let mut follows_seed = false;
        has_mark(lines, |line| {
            let is_mark = OTHER_MATRICES.contains(&line) || (follows_seed && line == PROBABILITIES);
            follows_seed = seed(line).is_some();
            is_mark
        })
    },
    read,
};

const OTHER_MATRICES: [&str; 2] = ["Enrichment score matrix", "Energy matrix for enoLOGOS"];
const PROBABILITIES: &str = "Probability matrix";

/// The word in a line of a rank, a word and a score.
fn seed(line: &str) -> Option<&str> {
    let (rank, rest) = split_tag(line);
    let (word, score) = split_tag(rest);
    (is_number(rank) && !is_number(word) && is_number(score)).then_some(word)
}

fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    // The seed's line and word, until its probabilities have come.
    let mut pending = None;
    let mut is_in_other_matrix = false;
    let lacks_matrix = |(line, _): (usize, &str)| {
        Err(Error::format("this seed has no probability matrix; is the file cut off?")
            .on_line(line))
    };
    while let Some((number, line)) = next_filled(&mut lines)? {
        if let Some(word) = seed(line) {
            pending.map_or(Ok(()), lacks_matrix)?;
            pending = Some((number, word));
        } else if OTHER_MATRICES.contains(&line) {
            is_in_other_matrix = true;
        } else if line == PROBABILITIES {
            let mut grid = Grid { line: number, ..Grid::new(Layout::LetterRows, out.meter) };
            let mut ahead = lines.clone();
            while let Some((number, line)) = next_filled(&mut ahead)?
                && let row @ Row { label: Some(letter), .. } = Row::new(line)
            {
                grid.letters.try_push(letter)?;
                grid.push_row(number, row.words(), out.options)?;
                lines = ahead.clone();
            }
            let (_, word) = pending.take().unwrap_or_default();
            out.matrix(&[word], &grid)?;
            is_in_other_matrix = false;
        } else if !(is_in_other_matrix && Row::new(line).numbers > 0) {
            out.pass_over(number, line)?;
        }
    }
    pending.map_or(Ok(()), lacks_matrix)
}
