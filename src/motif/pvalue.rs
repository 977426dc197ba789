//! The p-values of a matrix's scores, as a table that is quick to look up.

use super::convolution::{Distribution, distribution};
use super::matrix::Matrix;
use crate::budget::{Buf, Meter, prefetch};
use crate::error::Result;

/// Which of 64 neighbouring deficits are attainable, and how many smaller ones are.
#[derive(Clone, Copy, Debug, Default)]
struct Block {
    attainable: u64,
    before: usize,
}

const BLOCK: usize = u64::BITS as usize;

/// The p-values of the scores at which a matrix matches.
///
/// ```
/// # use motifdfa::*;
/// let budget = Budget::default();
/// let mut scoring = Scoring::default();
/// scoring.set_threshold(3);
/// // A scores 2 at the first position, and C scores 3 at the second.
/// let motif = Motif::from_scores(&Alphabet::dna(), &[2, 0, 0, 0, 0, 3, 0, 0], &scoring, &budget)?;
/// let pvalues = motif.pvalues(&budget)?;
/// assert_eq!(pvalues.get(5), Some(1.0 / 16.0));
/// assert_eq!(pvalues.get(3), Some(1.0 / 4.0));
/// assert_eq!(pvalues.get(2), None);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pvalues {
    best: i32,
    threshold: i32,
    /// These find a score's place in `tails` at once, where a search would miss the cache ten times.
    blocks: Vec<Block>,
    /// For each attainable score, from the best down.
    tails: Vec<f64>,
}

impl Pvalues {
    pub(super) fn new(matrix: &Matrix, meter: &Meter) -> Result<Pvalues> {
        let best = matrix.best_score();
        let Some((threshold, deepest)) = matrix.threshold.zip(matrix.slack()) else {
            return Ok(Pvalues {
                best,
                threshold: i32::MAX,
                blocks: Vec::new(),
                tails: Vec::new(),
            });
        };
        let Distribution { deficits, mut chances } =
            distribution(matrix, 1, deepest as usize, meter)?;
        let mut blocks = Buf::with_capacity(meter, deepest as usize / BLOCK + 1)?;
        let mut before = 0;
        for first in (0..=deepest).step_by(BLOCK) {
            let bits = deficits[before..].iter().map(|deficit| deficit - first);
            let attainable = bits
                .take_while(|&bit| bit < u64::BITS)
                .fold(0, |attainable: u64, bit| attainable | 1 << bit);
            blocks.push(Block { attainable, before })?;
            let count = attainable.count_ones() as usize;
            meter.tick(1 + count)?;
            before += count;
        }
        // The chances become the tails.
        let mut tail = 0.0f64;
        for chances in chances.chunks_mut(BLOCK) {
            meter.tick(BLOCK)?;
            for chance in chances {
                tail += *chance;
                *chance = tail.min(1.0);
            }
        }
        Ok(Pvalues { best, threshold, blocks: blocks.into_vec(), tails: chances.into_vec() })
    }

    /// About the bytes that a matrix's table will take: an entry for each word, or each score.
    pub(crate) fn expected_size(matrix: &Matrix) -> usize {
        let scores = matrix.slack().map_or(0, |slack| slack as usize + 1);
        scores.min(matrix.word_count() as usize) * size_of::<f64>()
            + scores / BLOCK * size_of::<Block>()
    }

    /// The probability that a random word scores at least `score`; none below the threshold.
    pub fn get(&self, score: i32) -> Option<f64> {
        if score < self.threshold {
            return None;
        }
        if score > self.best {
            return Some(0.0);
        }
        Some(self.tails[..self.reaching(score)].last().copied().unwrap_or(0.0))
    }

    /// How many attainable scores are at least `score`, which is at most the best.
    #[inline]
    fn reaching(&self, score: i32) -> usize {
        let deficit = self.best.abs_diff(score) as usize;
        // The blocks end at the worst score, and a threshold may be below that.
        self.blocks.get(deficit / BLOCK).map_or(self.tails.len(), |block| {
            // The shift drops the bits of the larger deficits.
            let up_to_it = block.attainable << (BLOCK - 1 - deficit % BLOCK);
            block.before + up_to_it.count_ones() as usize
        })
    }

    /// Starts the first of the two loads that a look-up makes.
    #[inline]
    pub(crate) fn prefetch_block(&self, score: i32) {
        prefetch(&self.blocks, self.best.abs_diff(score) as usize / BLOCK);
    }

    /// Starts the second, whose place the first tells.
    #[inline]
    pub(crate) fn prefetch_tail(&self, score: i32) {
        prefetch(&self.tails, self.reaching(score).saturating_sub(1));
    }

    /// The bytes that the table takes.
    pub fn memory_usage(&self) -> usize {
        size_of::<Pvalues>() + size_of_val(&*self.blocks) + size_of_val(&*self.tails)
    }
}
