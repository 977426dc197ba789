//! The words that a matrix matches, without listing them.
//!
//! After k letters all that matters is the score still needed. The suffixes that reach it are
//! the same for a whole interval of needs, between two neighbouring suffix scores. Each node is
//! kept with its interval, so the search visits it once however many prefixes lead to it.

use super::forest::Forest;
use super::node::Node;
use crate::alphabet::Letter;
use crate::budget::{Buf, Meter};
use crate::dfa::outputs::NO_MARKS;
use crate::error::Result;
use crate::motif::{Matrix, Strand};

/// A run splits at this length, which bounds what an insertion moves.
const LONGEST_RUN: usize = 128;

/// A node, and the needs from `low` to `high` that it serves.
#[derive(Clone, Copy)]
struct Interval {
    low: i32,
    high: i32,
    node: Node,
}

/// One level's disjoint intervals, in order, as a list of short runs.
struct Level<'m> {
    runs: Buf<'m, Buf<'m, Interval>>,
    /// The highest need in each run.
    highs: Buf<'m, i32>,
}

impl<'m> Level<'m> {
    /// Starts with the needs that no suffix reaches. That interval stays last, so every need
    /// has a run.
    fn new(best: i32, meter: &'m Meter<'m>) -> Result<Self> {
        let hopeless = Interval { low: best + 1, high: i32::MAX, node: Node::DEAD };
        let runs = Buf::collect(meter, [Buf::filled(meter, 1, hopeless)?].into_iter())?;
        Ok(Level { runs, highs: Buf::filled(meter, 1, i32::MAX)? })
    }

    /// The run, and the place in it, of the first interval that reaches up to `need`.
    fn locate(&self, need: i32) -> (usize, usize) {
        let run = self.highs.partition_point(|&high| high < need);
        (run, self.runs[run].partition_point(|interval| interval.high < need))
    }

    fn find(&self, need: i32) -> Option<Interval> {
        let (run, at) = self.locate(need);
        Some(self.runs[run][at]).filter(|interval| interval.low <= need)
    }

    fn insert(&mut self, interval: Interval) -> Result<()> {
        let (run, at) = self.locate(interval.high);
        self.runs[run].insert(at, interval)?;
        if self.runs[run].len() == LONGEST_RUN {
            // The upper half becomes the next run, and keeps the old entry of `highs`.
            let upper =
                Buf::collect(self.runs.meter(), self.runs[run][LONGEST_RUN / 2..].iter().copied())?;
            self.runs[run].truncate(LONGEST_RUN / 2);
            self.runs.meter().tick(self.runs.len() / 4)?;
            self.highs.insert(run, self.runs[run][LONGEST_RUN / 2 - 1].high)?;
            self.runs.insert(run + 1, upper)?;
        }
        Ok(())
    }
}

/// A node in the making: the need that asked for it, and its interval so far.
struct Open {
    need: i32,
    low: i32,
    high: i32,
    letters_done: usize,
}

/// The matrix's words, each followed by `leaf`. The forest must have a class for each letter.
pub(super) fn build(
    forest: &mut Forest,
    matrix: &Matrix,
    strand: Strand,
    backwards: bool,
    leaf: Node,
) -> Result<Node> {
    let Some(threshold) = matrix.threshold.filter(|_| leaf != Node::DEAD) else {
        return Ok(Node::DEAD);
    };
    let meter = forest.meter();
    let letters = forest.width();
    let width = matrix.width();
    // The scores go by level and then by letter.
    let score = |at: usize| {
        let (level, letter) = (at / letters, at % letters);
        let position = if backwards { width - 1 - level } else { level };
        matrix.score(strand, position, Letter(letter as u8))
    };
    let scores = Buf::collect(meter, (0..width * letters).map(score))?;
    // A level for each number of letters read. `best` is the most that the rest can score.
    let mut levels = Buf::new(meter);
    let mut best = matrix.best_score();
    for column in scores.chunks(letters) {
        levels.push(Level::new(best, meter)?)?;
        best -= column.iter().max().expect("an alphabet has a letter");
    }
    // After the last letter, a word matches if it needs nothing more.
    levels.push(Level::new(0, meter)?)?;
    levels[width].insert(Interval { low: i32::MIN, high: 0, node: leaf })?;

    // Depth first, with a frame in `path` and a row in `rows` for each level. `finished` hands a
    // new node back to its parent, which saves looking it up.
    let open = |need| Open { need, low: i32::MIN, high: i32::MAX, letters_done: 0 };
    let mut rows = Buf::filled(meter, width * letters, Node::DEAD)?;
    let mut path = Buf::new(meter);
    // Any lower threshold takes the same words, and could overflow as scores are taken off it.
    path.push(open(threshold.max(matrix.worst_score())))?;
    let mut finished: Option<Interval> = None;
    while let Some(level) = path.len().checked_sub(1) {
        let this = &mut path[level];
        if this.letters_done == letters {
            let node = forest.node(NO_MARKS, |_, letter| rows[level * letters + letter])?;
            let interval = Interval { low: this.low, high: this.high, node };
            levels[level].insert(interval)?;
            finished = Some(interval);
            path.pop();
            continue;
        }
        meter.tick(8)?;
        let at = level * letters + this.letters_done;
        let need = this.need - scores[at];
        if let Some(child) = finished.take().or_else(|| levels[level + 1].find(need)) {
            rows[at] = child.node;
            // The two ends of the number line stand for "unbounded", and stay where they are.
            let shift = |bound: i32| {
                if bound == i32::MIN || bound == i32::MAX { bound } else { bound + scores[at] }
            };
            // The node serves the needs for which every letter leads to the same child.
            this.low = this.low.max(shift(child.low));
            this.high = this.high.min(shift(child.high));
            this.letters_done += 1;
        } else {
            path.push(open(need))?;
        }
    }
    Ok(finished.expect("the root was finished last").node)
}
