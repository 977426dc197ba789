//! A motif on a strand as columns of costs: mismatches, or what a score falls short of the best.

use crate::alphabet::Letter;
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::motif::{Body, Motif, Parsed, Strand};

/// Above any limit, and it can be added to any cost within one.
const FORBIDDEN: u32 = 1 << 30;
/// The steps of cost that a [`Prospect`] tells apart. It only guides the thinning, so it may be coarse.
const BINS: u32 = 512;

pub(super) struct Scorer<'m> {
    letters: usize,
    /// By column and letter.
    costs: Buf<'m, u32>,
    /// The most that an occurrence costs.
    pub(super) limit: u32,
}

impl<'m> Scorer<'m> {
    /// None unless an occurrence is just a window of some cost.
    fn new(motif: &Motif, strand: Strand, meter: &'m Meter<'m>) -> Result<Option<Self>> {
        let letters = motif.alphabet().letters().len();
        let known = motif.alphabet().columns().take(letters);
        let mut costs = Buf::new(meter);
        let limit = match motif.body() {
            Body::Matrix(matrix) => {
                for column in 0..matrix.width() {
                    let score = |letter: Letter| matrix.score(strand, column, letter);
                    let best = known.clone().map(score).fold(i32::MIN, i32::max);
                    // A matrix without a threshold matches nothing.
                    let cost =
                        |letter| matrix.slack().map_or(FORBIDDEN, |_| best.abs_diff(score(letter)));
                    costs.extend(known.clone().map(cost))?;
                }
                matrix.slack().unwrap_or(0)
            }
            Body::Pattern(pattern) => {
                let mut parsed = Parsed::new(meter);
                parsed.load(motif.alphabet(), pattern, strand)?;
                if !pattern.is_one_window(&parsed) {
                    return Ok(None);
                }
                let positions = parsed.branches().flat_map(|only| only.positions());
                for (column, set) in positions.enumerate() {
                    let is_protected = pattern.protects(column, strand == Strand::Reverse);
                    let mismatch = if is_protected { FORBIDDEN } else { 1 };
                    let cost = |letter| if set.contains(letter) { 0 } else { mismatch };
                    costs.extend(known.clone().map(cost))?;
                }
                pattern.distance.errors() as u32
            }
        };
        Ok(Some(Scorer { letters, costs, limit }))
    }

    pub(super) fn width(&self) -> usize {
        self.costs.len() / self.letters
    }

    #[inline]
    pub(super) fn cost(&self, column: usize, letter: usize) -> u32 {
        self.costs[column * self.letters + letter]
    }
}

/// One for each strand, or just one if the two are alike.
pub(in crate::stats) struct Scorers<'m> {
    pub(super) strands: Buf<'m, Scorer<'m>>,
    pub(super) is_matrix: bool,
}

impl<'m> Scorers<'m> {
    /// None if the motif cannot be approximated.
    pub(in crate::stats) fn new(
        motif: &Motif,
        both_strands: bool,
        meter: &'m Meter<'m>,
    ) -> Result<Option<Self>> {
        let mut strands = Buf::<Scorer>::new(meter);
        for strand in [Strand::Forward].into_iter().chain(both_strands.then_some(Strand::Reverse)) {
            let Some(scorer) = Scorer::new(motif, strand, meter)? else { return Ok(None) };
            if strands.first().is_none_or(|forward| *forward.costs != *scorer.costs) {
                strands.push(scorer)?;
            }
        }
        Ok(Some(Scorers { strands, is_matrix: motif.is_matrix() }))
    }

    pub(super) fn width(&self) -> usize {
        self.strands[0].width()
    }
}

/// About how likely a scorer's first columns are to stay within a cost, with independent letters.
///
/// Costs are rounded down, so it is 0 only where they cannot.
pub(super) struct Prospect<'m> {
    pub(super) scorer: &'m Scorer<'m>,
    /// A bin is 2 to this of cost.
    shift: u32,
    bins: usize,
    /// By the number of columns, and then the bin.
    chances: Buf<'m, f64>,
}

impl<'m> Prospect<'m> {
    pub(super) fn new(
        scorer: &'m Scorer<'m>,
        frequencies: &[f64],
        meter: &'m Meter<'m>,
    ) -> Result<Self> {
        // The narrowest bins of which `BINS` reach the limit.
        let shift = (scorer.limit / BINS + 1).next_power_of_two().ilog2();
        let bins = (scorer.limit >> shift) as usize + 1;
        // No columns cost nothing. Each further row follows from the last, by its column's letter.
        let mut chances = Buf::filled(meter, bins, 1.0)?;
        for column in 0..scorer.width() {
            meter.tick(bins * frequencies.len())?;
            for bin in 0..bins {
                let with = |(letter, frequency): (usize, &f64)| {
                    let left = bin.checked_sub((scorer.cost(column, letter) >> shift) as usize)?;
                    Some(frequency * chances[column * bins + left])
                };
                let chance = frequencies.iter().enumerate().filter_map(with).sum();
                chances.push(chance)?;
            }
        }
        Ok(Prospect { scorer, shift, bins, chances })
    }

    /// For the first `columns`, when the others have cost `spent`.
    #[inline]
    pub(super) fn chance(&self, columns: usize, spent: u32) -> f64 {
        let left = self.scorer.limit.checked_sub(spent);
        left.map_or(0.0, |left| self.chances[columns * self.bins + (left >> self.shift) as usize])
    }
}
