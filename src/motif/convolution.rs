//! The distribution of a matrix's score under its background, by exact convolution.
//!
//! Scores are handled as deficits from the best one. Only the upper tail matters, and a deficit
//! never shrinks from column to column, so the convolution is cut off at the deficit of interest.
//!
//! Taking a column is `next[d] = Σ current[d - shortfall] × frequency`, over its letters. The first
//! columns attain few deficits, and so do all those of a narrow matrix. These are kept as a list,
//! and only later is there an entry for every deficit. Both forms add the same terms in the same order.

use std::cmp::Reverse;
use std::hint::black_box;

use super::matrix::{Matrix, highest};
use crate::budget::{Buf, Meter};
use crate::error::Result;

/// Multiplications that make a step of the meter.
const ENTRIES_PER_STEP: usize = 8;
/// Entries that are convolved at a time, so that they stay in the cache.
const TILE: usize = 256;
/// Entries that have a word's bits between them.
const BLOCK: usize = u64::BITS as usize;

/// For each letter, an entry of the list takes as long as so many of the full table. Measured on JASPAR.
const LIST_ENTRY_COST: usize = 8;
/// Merging a longer list would leave no chance to cancel for over some milliseconds.
const LONGEST_LIST: usize = 1 << 16;

/// The attainable deficits in rising order, and the chance of each, which is above 0.
pub(super) struct Distribution<'m> {
    pub(super) deficits: Buf<'m, u32>,
    pub(super) chances: Buf<'m, f64>,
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

#[derive(Clone, Copy, Default)]
struct Attained {
    deficit: u32,
    chance: f64,
}

impl Attained {
    #[inline]
    fn after(self, letter: Choice) -> Attained {
        Attained {
            deficit: self.deficit + letter.shortfall as u32,
            chance: self.chance * letter.frequency,
        }
    }
}

/// A convolution as the deficits that it attains, in rising order.
struct List<'m> {
    current: Buf<'m, Attained>,
    /// The terms of a column's letters so far, and room to add those of one more.
    sum: Buf<'m, Attained>,
    merged: Buf<'m, Attained>,
    deepest: usize,
}

impl<'m> List<'m> {
    /// Before any column, the deficit is 0.
    fn new(deepest: usize, meter: &'m Meter<'m>) -> Result<List<'m>> {
        let current = Buf::filled(meter, 1, Attained { deficit: 0, chance: 1.0 })?;
        Ok(List { current, sum: Buf::new(meter), merged: Buf::new(meter), deepest })
    }

    /// Those that stay within the deepest deficit after `letter`.
    fn sources(&self, letter: Choice) -> &[Attained] {
        let stays = |own: &Attained| own.deficit as usize + letter.shortfall <= self.deepest;
        &self.current[..self.current.partition_point(stays)]
    }

    fn add(&mut self, letters: impl Iterator<Item = Choice>) -> Result<()> {
        self.sum.clear();
        for letter in letters {
            let count = self.sources(letter).len();
            self.merged.resize(self.sum.len() + count, Attained::default())?;
            self.merged.meter().tick(self.merged.len())?;
            let length = merge(&self.sum, &self.current[..count], letter, &mut self.merged);
            self.merged.truncate(length);
            std::mem::swap(&mut self.sum, &mut self.merged);
        }
        std::mem::swap(&mut self.current, &mut self.sum);
        Ok(())
    }

    fn finish(mut self) -> Result<Distribution<'m>> {
        let meter = self.current.meter();
        // Over many columns, a chance can become too small for a double.
        self.current.retain(|own| own.chance > 0.0);
        Ok(Distribution {
            deficits: Buf::collect(meter, self.current.iter().map(|own| own.deficit))?,
            chances: Buf::collect(meter, self.current.iter().map(|own| own.chance))?,
        })
    }
}

/// Writes `sum`, with the terms added that `letter` makes of `sources`, and returns its new length.
fn merge(sum: &[Attained], sources: &[Attained], letter: Choice, out: &mut [Attained]) -> usize {
    // Choosing between doubles takes a branch, and the compiler would turn known weights into a choice.
    let weights = black_box([0.0, 1.0]);
    let kept_if = |is_kept: bool, chance: f64| chance * weights[usize::from(is_kept)];
    let (mut in_sum, mut in_sources, mut length) = (0, 0, 0);
    while in_sum < sum.len() && in_sources < sources.len() {
        let (old, new) = (sum[in_sum], sources[in_sources].after(letter));
        // The lower is taken, or both if they are equal. Which it is cannot be foreseen.
        let (takes_old, takes_new) = (old.deficit <= new.deficit, new.deficit <= old.deficit);
        let chance = kept_if(takes_old, old.chance) + kept_if(takes_new, new.chance);
        out[length] = Attained { deficit: old.deficit.min(new.deficit), chance };
        in_sum += usize::from(takes_old);
        in_sources += usize::from(takes_new);
        length += 1;
    }
    // One of the two is used up.
    let terms = sources[in_sources..].iter().map(|source| source.after(letter));
    let rest = sum[in_sum..].iter().copied().chain(terms);
    rest.for_each(|own| {
        out[length] = own;
        length += 1;
    });
    length
}

/// A convolution as the chance of every deficit.
struct Table<'m> {
    current: Buf<'m, f64>,
    next: Buf<'m, f64>,
}

impl<'m> Table<'m> {
    /// That of a list with one more column, whose terms need no merging here.
    fn new(list: List<'m>, letters: impl Iterator<Item = Choice>) -> Result<Table<'m>> {
        let meter = list.current.meter();
        let mut current = Buf::filled(meter, list.deepest + 1, 0.0)?;
        for letter in letters {
            for sources in list.sources(letter).chunks(TILE) {
                meter.tick(sources.len())?;
                for term in sources.iter().map(|source| source.after(letter)) {
                    current[term.deficit as usize] += term.chance;
                }
            }
        }
        Ok(Table { current, next: Buf::new(meter) })
    }

    fn add(&mut self, letters: impl Iterator<Item = Choice>) -> Result<()> {
        let meter = self.current.meter();
        let letters = Buf::collect(meter, letters)?;
        self.next.grow_to(self.current.len(), 0.0)?;
        for (start, targets) in (0..).step_by(TILE).zip(self.next.chunks_mut(TILE)) {
            meter.tick(letters.len() * (targets.len() / ENTRIES_PER_STEP + 1))?;
            convolve_tile(&letters, &self.current, start, targets);
        }
        std::mem::swap(&mut self.current, &mut self.next);
        Ok(())
    }

    fn finish(self) -> Result<Distribution<'m>> {
        let Table { current: mut chances, next } = self;
        drop(next);
        let meter = chances.meter();
        let mut deficits = Buf::filled(meter, chances.len(), 0)?;
        let mut count = 0;
        for start in (0..chances.len()).step_by(BLOCK) {
            meter.tick(BLOCK)?;
            let (chances, deficits) = (&mut chances[..], &mut deficits[..]);
            // Which deficits are attainable cannot be foreseen, so they are found without a branch for each.
            let mut attainable = above_zero(&chances[start..chances.len().min(start + BLOCK)]);
            while attainable != 0 {
                let deficit = start + attainable.trailing_zeros() as usize;
                chances[count] = chances[deficit];
                deficits[count] = deficit as u32;
                count += 1;
                attainable &= attainable - 1;
            }
        }
        chances.truncate(count);
        deficits.truncate(count);
        Ok(Distribution { deficits, chances })
    }
}

/// A bit for each of at most [`BLOCK`] chances, with the first in the lowest.
#[inline]
fn above_zero(chances: &[f64]) -> u64 {
    /// Unlike shifts, these can be applied in any processor's vectors.
    const BITS: [u64; BLOCK] = {
        let mut bits = [0; BLOCK];
        let mut place = 0;
        while place < BLOCK {
            bits[place] = 1 << place;
            place += 1;
        }
        bits
    };
    let own_bit = |(&chance, bit): (&f64, &u64)| bit & u64::from(chance > 0.0).wrapping_neg();
    chances.iter().zip(&BITS).map(own_bit).fold(0, |bits, bit| bits | bit)
}

/// Works out `targets`: the chances of the deficits from `start` on, after a column of `letters`.
#[inline]
fn convolve_tile(letters: &[Choice], current: &[f64], start: usize, targets: &mut [f64]) {
    if let Some([a, b, c, d]) = sources_of_four(letters, current, start, targets.len()) {
        // The same sums in the same order as below, with a quarter of the stores.
        let sums = a.terms().zip(b.terms()).zip(c.terms()).zip(d.terms());
        for (target, (((a, b), c), d)) in targets.iter_mut().zip(sums) {
            *target = a + b + c + d;
        }
        return;
    }
    targets.fill(0.0);
    for &Choice { shortfall, frequency } in letters {
        // This letter gives no deficit below its own shortfall.
        let unreached = shortfall.saturating_sub(start);
        let sources = &current[start.saturating_sub(shortfall)..];
        let targets = targets.get_mut(unreached..).unwrap_or_default();
        targets.iter_mut().zip(sources).for_each(|(to, from)| *to += from * frequency);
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

/// That of the deficits up to `deepest`, counted in units of `step`.
pub(super) fn distribution<'m>(
    matrix: &Matrix,
    step: usize,
    deepest: usize,
    meter: &'m Meter<'m>,
) -> Result<Distribution<'m>> {
    let letters = |column| choices(column, &matrix.background, step);
    // The most telling columns first, since they leave the fewest deficits within reach.
    let ranked = matrix.columns().enumerate().map(|(position, column)| {
        let shortfalls: usize = letters(column).map(|own| own.shortfall.min(deepest)).sum();
        (Reverse(shortfalls), position, column)
    });
    let mut columns = Buf::collect(meter, ranked)?;
    columns.sort_unstable();
    let mut columns = columns.iter().map(|&(_, _, column)| letters(column));

    let height = matrix.background.len();
    let longest_list = (deepest / (height * LIST_ENTRY_COST)).min(LONGEST_LIST);
    let mut list = List::new(deepest, meter)?;
    while let Some(column) = columns.next() {
        if list.current.len() > longest_list {
            let steps_per_column = deepest * height / ENTRIES_PER_STEP;
            meter.expect_steps(steps_per_column as f64 * columns.len() as f64)?;
            let mut table = Table::new(list, column)?;
            columns.try_for_each(|column| table.add(column))?;
            return table.finish();
        }
        list.add(column)?;
    }
    list.finish()
}
