//! The distribution of a matrix's score under its background, by exact convolution.
//!
//! Scores are handled as deficits from the best one. Only the upper tail matters, and a deficit
//! never shrinks from column to column, so the convolution is cut off at the deficit of interest.

use std::cmp::Reverse;

use super::matrix::{Cutoff, Matrix, highest};
use crate::budget::{Buf, Meter, prefetch};
use crate::error::Result;

/// Lets a tail that equals the p-value count as "at most" despite rounding.
const ROUNDING: f64 = 1.0 + 1e-13;
/// Far above any rounding in the sums of two convolutions.
const ROUGH_MARGIN: f64 = 1.0 + 1e-9;
/// Multiplications that make a step of the meter.
const ENTRIES_PER_STEP: usize = 8;
/// Entries that are convolved at a time, so that they stay in the cache.
const TILE: usize = 256;

/// Following the attainable deficits one by one is faster while they are this many times fewer than
/// all, as they are for the first columns.
const SPARSE_RATIO: usize = 16;
/// Steps of the rough distribution for each column. Rounding adds about half a step a column, so
/// this overshoots by under 1% of the range of scores.
const ROUGH_STEPS_PER_COLUMN: usize = 64;

/// The chance of each deficit, as far as some columns go.
struct Convolution<'m> {
    deepest: usize,
    current: Buf<'m, f64>,
    /// All zeros between the sparse steps.
    next: Buf<'m, f64>,
}

/// What a column's letters fall short by, in units of `step` and rounded up, with their chances.
fn shortfalls<'a>(
    column: &'a [i32],
    background: &'a [f64],
    step: usize,
) -> impl Iterator<Item = (usize, f64)> + Clone + 'a {
    let best = highest(column);
    let shortfall = move |score: &i32| ((best - score) as usize).div_ceil(step);
    column.iter().map(shortfall).zip(background.iter().copied())
}

impl<'m> Convolution<'m> {
    /// Takes a column. `attained` lists the deficits that have a chance, before and after.
    fn add_sparse(
        &mut self,
        letters: impl Iterator<Item = (usize, f64)>,
        attained: &mut Buf<'m, u32>,
    ) -> Result<()> {
        let mut reached = Buf::new(attained.meter());
        for (shortfall, frequency) in letters {
            attained.meter().tick(attained.len())?;
            for &from in attained.iter() {
                let to = from as usize + shortfall;
                let Some(chance) = self.next.get_mut(to) else { continue };
                let was_zero = *chance == 0.0;
                *chance += self.current[from as usize] * frequency;
                if was_zero && *chance > 0.0 {
                    reached.push(to as u32)?;
                }
            }
        }
        attained.iter().for_each(|&from| self.current[from as usize] = 0.0);
        std::mem::swap(&mut self.current, &mut self.next);
        *attained = reached;
        Ok(())
    }

    fn add_dense(&mut self, letters: impl Iterator<Item = (usize, f64)> + Clone) -> Result<()> {
        let meter = self.current.meter();
        let letters = Buf::collect(meter, letters)?;
        for (start, targets) in (0..).step_by(TILE).zip(self.next.chunks_mut(TILE)) {
            meter.tick(letters.len() * (targets.len() / ENTRIES_PER_STEP + 1))?;
            if let Some([a, b, c, d]) =
                sources_of_four(&letters, &self.current, start, targets.len())
            {
                // The same sums in the same order as below, with a quarter of the stores.
                let sums = a.terms().zip(b.terms()).zip(c.terms()).zip(d.terms());
                for (target, (((a, b), c), d)) in targets.iter_mut().zip(sums) {
                    *target = a + b + c + d;
                }
                continue;
            }
            targets.fill(0.0);
            for &(shortfall, frequency) in letters.iter() {
                let unreached = shortfall.saturating_sub(start);
                let sources = &self.current[start.saturating_sub(shortfall)..];
                let targets = targets.get_mut(unreached..).unwrap_or_default();
                targets.iter_mut().zip(sources).for_each(|(to, from)| *to += from * frequency);
            }
        }
        std::mem::swap(&mut self.current, &mut self.next);
        Ok(())
    }
}

/// What one letter adds to a tile.
struct Source<'a> {
    chances: &'a [f64],
    frequency: f64,
}

impl Source<'_> {
    #[inline]
    fn terms(&self) -> impl Iterator<Item = f64> {
        self.chances.iter().map(|chance| chance * self.frequency)
    }
}

/// For the tile of `length` deficits from `start`, if there are four letters and each reaches all of
/// it or none.
#[inline]
fn sources_of_four<'a>(
    letters: &[(usize, f64)],
    current: &'a [f64],
    start: usize,
    length: usize,
) -> Option<[Source<'a>; 4]> {
    let source = |(shortfall, frequency): (usize, f64)| {
        let unreached = (shortfall >= start + length).then_some(&[0.0; TILE][..]);
        let chances = start.checked_sub(shortfall).map(|first| &current[first..]).or(unreached)?;
        Some(Source { chances: &chances[..length], frequency })
    };
    let &[a, b, c, d] = letters else { return None };
    Some([source(a)?, source(b)?, source(c)?, source(d)?])
}

/// The probability of each deficit up to `deepest`, counted in units of `step`.
fn deficits<'m>(
    matrix: &Matrix,
    step: usize,
    deepest: usize,
    meter: &'m Meter<'m>,
) -> Result<Buf<'m, f64>> {
    let steps_per_column = deepest * matrix.background.len() / ENTRIES_PER_STEP;
    meter.expect_steps(steps_per_column as f64 * matrix.width() as f64 / 2.0)?;
    let [current, next] = [(); 2].map(|()| Buf::filled(meter, deepest + 1, 0.0));
    let mut sums = Convolution { deepest, current: current?, next: next? };
    sums.current[0] = 1.0;
    let mut attained = Some(Buf::filled(meter, 1, 0)?);
    // The most telling columns first, since they leave the fewest deficits within reach.
    let mut columns = Buf::collect(meter, matrix.columns().enumerate())?;
    columns.sort_unstable_by_key(|&(position, column)| {
        let reached = shortfalls(column, &matrix.background, step).map(|(own, _)| own.min(deepest));
        (Reverse(reached.sum::<usize>()), position)
    });
    for &(_, column) in columns.iter() {
        let letters = shortfalls(column, &matrix.background, step);
        attained = attained.filter(|attained| attained.len() * SPARSE_RATIO <= sums.deepest);
        match &mut attained {
            Some(attained) => sums.add_sparse(letters, attained)?,
            None => sums.add_dense(letters)?,
        }
    }
    Ok(sums.current)
}

/// A deficit whose tail is above `pvalue`, and not much deeper than the first such; or else `range`.
///
/// It comes from a rough distribution in which every deficit is rounded up, so that its tails are
/// never above the true ones.
fn deep_enough(matrix: &Matrix, pvalue: f64, range: usize, meter: &Meter) -> Result<usize> {
    let step = range / (ROUGH_STEPS_PER_COLUMN * matrix.width()) + 1;
    if step == 1 {
        return Ok(range);
    }
    let (rough, mut tail) = (deficits(matrix, step, range / step, meter)?, 0.0);
    let is_enough = |chance: &f64| {
        tail += chance;
        tail > pvalue * ROUGH_MARGIN
    };
    Ok(rough.iter().position(is_enough).map_or(range, |steps| steps * step))
}

/// Each attainable score, from the best down, with its tail probability.
fn tails(best: i32, deficits: &[f64]) -> impl Iterator<Item = (i32, f64)> {
    let attainable = deficits.iter().enumerate().filter(|(_, mass)| **mass > 0.0);
    attainable.scan(0.0, move |tail: &mut f64, (deficit, mass)| {
        *tail += mass;
        Some((best - deficit as i32, tail.min(1.0)))
    })
}

/// The threshold that `cutoff` asks for and the p-value it achieves; none if no word matches.
pub(super) fn settle(matrix: &Matrix, cutoff: Cutoff, meter: &Meter) -> Result<Option<(i32, f64)>> {
    let (best, worst) = (matrix.best_score(), matrix.worst_score());
    match cutoff {
        Cutoff::Relative(share) => {
            // A product such as 0.6 × 11400 may come out a little above its whole number.
            let above_worst = (share * f64::from(best - worst) / ROUNDING).ceil();
            settle(matrix, Cutoff::Threshold(worst + above_worst as i32), meter)
        }
        Cutoff::Threshold(threshold) if threshold > best => Ok(None),
        Cutoff::Threshold(threshold) if threshold <= worst => Ok(Some((threshold, 1.0))),
        Cutoff::Threshold(threshold) => {
            let tail: f64 = deficits(matrix, 1, (best - threshold) as usize, meter)?.iter().sum();
            Ok(Some((threshold, tail.min(1.0))))
        }
        Cutoff::Pvalue(1.0) => Ok(Some((worst, 1.0))),
        Cutoff::Pvalue(pvalue) => {
            let deepest = deep_enough(matrix, pvalue, (best - worst) as usize, meter)?;
            let allowed = |&(_, tail): &(i32, f64)| tail <= pvalue * ROUNDING;
            Ok(tails(best, &deficits(matrix, 1, deepest, meter)?).take_while(allowed).last())
        }
    }
}

/// Which of 64 neighbouring deficits are attainable, and how many smaller ones are.
#[derive(Clone, Copy, Debug, Default)]
struct Block {
    attainable: u64,
    before: usize,
}

const BLOCK: usize = u64::BITS as usize;

/// The p-values of the scores at which a matrix matches.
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
        let deficits = deficits(matrix, 1, deepest as usize, meter)?;
        let mut before = 0;
        let blocks = deficits.chunks(BLOCK).map(|chances| {
            let attainable =
                chances.iter().rev().fold(0, |bits, &chance| bits << 1 | u64::from(chance > 0.0));
            let block = Block { attainable, before };
            before += attainable.count_ones() as usize;
            block
        });
        let blocks = Buf::collect(meter, blocks)?.into_vec();
        let mut kept = Buf::with_capacity(meter, before)?;
        kept.extend(tails(best, &deficits).map(|(_, tail)| tail))?;
        Ok(Pvalues { best, threshold, blocks, tails: kept.into_vec() })
    }

    /// About the bytes that a matrix's table will take: an entry for each word, or each score.
    pub(crate) fn expected_size(matrix: &Matrix) -> usize {
        let scores = matrix.slack().map_or(0, |slack| slack as usize + 1);
        scores.min(matrix.word_count() as usize) * size_of::<f64>()
            + scores / BLOCK * size_of::<Block>()
    }

    /// The probability that a random word scores at least `score`; none below the threshold.
    pub fn get(&self, score: i32) -> Option<f64> {
        if score < self.threshold || score > self.best {
            return (score >= self.threshold).then_some(0.0);
        }
        Some(self.tails[..self.reaching(score)].last().copied().unwrap_or(0.0))
    }

    /// How many attainable scores are at least `score`, which is at most the best.
    #[inline]
    fn reaching(&self, score: i32) -> usize {
        let deficit = self.best.abs_diff(score) as usize;
        self.blocks.get(deficit / BLOCK).map_or(self.tails.len(), |block| {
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
