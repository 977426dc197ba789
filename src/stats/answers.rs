//! What either method says of a count.

/// Both tails of a count, as natural logarithms, so that they reach far below 1e-308.
///
/// ```
/// # use motifdfa::*;
/// let (dna, budget) = (Alphabet::dna(), Budget::default());
/// let dfa = Dfa::compile(&dna, "A", 0)?;
/// let tails = Statistics::new(&dfa, &Model::uniform(&dna), &[3], &budget)?.tails(3, &budget)?;
/// // One text in 64 is AAA, and none has more.
/// assert!((tails.ln_at_least.exp() - 1.0 / 64.0).abs() < 1e-9);
/// assert_eq!(tails.ln_at_most, 0.0);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tails {
    /// ln P(N ≥ count).
    pub ln_at_least: f64,
    /// ln P(N ≤ count).
    pub ln_at_most: f64,
}

impl Tails {
    /// Those of a count that is not strictly between the fewest and the most that can be, if it is
    /// outside them or they are equal.
    pub(super) fn of_certainty(count: u64, fewest: u64, most: u64) -> Tails {
        let ln = |is_certain: bool| if is_certain { 0.0 } else { f64::NEG_INFINITY };
        Tails { ln_at_least: ln(count <= fewest), ln_at_most: ln(count >= most) }
    }

    /// Rounding can put a probability above 1.
    pub(super) fn capped(self) -> Tails {
        Tails { ln_at_least: self.ln_at_least.min(0.0), ln_at_most: self.ln_at_most.min(0.0) }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    pub(super) mean: f64,
    pub(super) variance: f64,
}

impl Moments {
    /// Those of this count plus `times` others, all independent.
    pub(super) fn plus(self, other: Moments, times: f64) -> Moments {
        Moments {
            mean: self.mean + times * other.mean,
            variance: self.variance + times * other.variance,
        }
    }

    pub(super) fn standard_deviation(self) -> f64 {
        self.variance.max(0.0).sqrt()
    }
}
