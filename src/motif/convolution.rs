//! The distribution of a matrix's score under its background, by exact convolution.
//!
//! Scores are handled as deficits from the best one. Only the upper tail matters, and a deficit
//! never shrinks from column to column, so the convolution is cut off at the deficit of interest.

use std::cmp::Reverse;

use super::matrix::{Matrix, highest};
use crate::budget::{Buf, Meter};
use crate::error::Result;

/// Multiplications that make a step of the meter.
const ENTRIES_PER_STEP: usize = 8;
/// Entries that are convolved at a time, so that they stay in the cache.
const TILE: usize = 256;

/// Following the attainable deficits one by one is faster while they are this many times fewer than
/// all, as they are for the first columns.
const SPARSE_RATIO: usize = 16;

/// The chance of each deficit, as far as some columns go.
///
/// Taking a column is `next[d] = Σ current[d - shortfall] × frequency`, over its letters.
struct Convolution<'m> {
    current: Buf<'m, f64>,
    /// All zeros between the sparse steps.
    next: Buf<'m, f64>,
}

/// What a letter does in a column.
#[derive(Clone, Copy)]
struct Choice {
    /// By how much its score is below the column's best.
    shortfall: usize,
    frequency: f64,
}

/// A column's letters, with their shortfalls in units of `step` and rounded up.
fn choices<'a>(
    column: &'a [i32],
    background: &'a [f64],
    step: usize,
) -> impl Iterator<Item = Choice> + Clone + 'a {
    let best = highest(column);
    column.iter().zip(background).map(move |(score, &frequency)| Choice {
        shortfall: ((best - score) as usize).div_ceil(step),
        frequency,
    })
}

impl<'m> Convolution<'m> {
    /// Takes a column. `attained` lists the deficits that have a chance, before and after.
    fn add_sparse(
        &mut self,
        letters: impl Iterator<Item = Choice>,
        attained: &mut Buf<'m, u32>,
    ) -> Result<()> {
        let mut reached = Buf::new(attained.meter());
        for Choice { shortfall, frequency } in letters {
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

    /// Takes a column by going through all deficits. It leaves old sums in `next`, so no sparse step
    /// may follow.
    fn add_dense(&mut self, letters: impl Iterator<Item = Choice> + Clone) -> Result<()> {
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
            for &Choice { shortfall, frequency } in letters.iter() {
                // This letter gives no deficit below its own shortfall.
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
    letters: &[Choice],
    current: &'a [f64],
    start: usize,
    length: usize,
) -> Option<[Source<'a>; 4]> {
    let source = |Choice { shortfall, frequency }: Choice| {
        let chances = if shortfall <= start {
            &current[start - shortfall..]
        } else if shortfall >= start + length {
            &[0.0; TILE][..]
        } else {
            return None;
        };
        Some(Source { chances: &chances[..length], frequency })
    };
    let &[a, b, c, d] = letters else { return None };
    Some([source(a)?, source(b)?, source(c)?, source(d)?])
}

/// The probability of each deficit up to `deepest`, counted in units of `step`.
pub(super) fn deficits<'m>(
    matrix: &Matrix,
    step: usize,
    deepest: usize,
    meter: &'m Meter<'m>,
) -> Result<Buf<'m, f64>> {
    let steps_per_column = deepest * matrix.background.len() / ENTRIES_PER_STEP;
    // Only a part is certain to be spent, since the first columns are sparse.
    meter.expect_steps(steps_per_column as f64 * matrix.width() as f64 / 2.0)?;
    let zeros = || Buf::filled(meter, deepest + 1, 0.0);
    let mut sums = Convolution { current: zeros()?, next: zeros()? };
    // Before any column, the deficit is 0.
    sums.current[0] = 1.0;
    // None from the first dense step on.
    let mut attained = Some(Buf::filled(meter, 1, 0)?);
    // The most telling columns first, since they leave the fewest deficits within reach.
    let mut columns = Buf::collect(meter, matrix.columns().enumerate())?;
    columns.sort_unstable_by_key(|&(position, column)| {
        let reached =
            choices(column, &matrix.background, step).map(|own| own.shortfall.min(deepest));
        (Reverse(reached.sum::<usize>()), position)
    });
    for &(_, column) in columns.iter() {
        let letters = choices(column, &matrix.background, step);
        attained = attained.filter(|attained| attained.len() * SPARSE_RATIO <= deepest);
        match &mut attained {
            Some(attained) => sums.add_sparse(letters, attained)?,
            None => sums.add_dense(letters)?,
        }
    }
    Ok(sums.current)
}
