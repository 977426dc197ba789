//! The compound Poisson law: occurrences come in clumps, whose number is Poisson, and each occurrence has
//! the same chance q that another follows in its clump. This is the Pólya-Aeppli law, which has
//!
//! ```text
//! mean = clumps / (1 - q)            variance / mean = (1 + q) / (1 - q)
//! ```
//!
//! A count that varies less than its mean gets the plain Poisson law, whose tails are then too heavy.

use super::moments;
use super::scorer::Scorers;
use crate::budget::Meter;
use crate::error::Result;
use crate::stats::answers::{Moments, Tails};
use crate::stats::lengths::Lengths;
use crate::stats::model::Model;

/// A probability is scaled back to 1 once it is this far off. The next can then neither overflow nor vanish.
const MOST_UNSCALED: f64 = 1e20;
/// The upper tail is summed until a term is this small a part of it, which is asked after so many.
const LAST_TERM: f64 = 1e-14;
const TERMS_AT_ONCE: u64 = 64;

#[derive(Debug)]
pub(in crate::stats) struct CompoundPoisson {
    pub(in crate::stats) moments: Moments,
    /// No count is higher.
    most: u64,
}

/// ln(e^a + e^b).
fn ln_sum(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low == f64::NEG_INFINITY { high } else { high + (low - high).exp().ln_1p() }
}

/// The probabilities p(n) in turn, by Panjer's recursion (1981):
///
/// ```text
/// n p(n) = clumps (1 - q) B(n)       B(n) = Σ j q^(j-1) p(n - j)       A(n) = Σ q^(j-1) p(n - j)
/// ```
///
/// The sums are over j ≥ 1, and each follows from its last value with additions of positive numbers alone.
struct Terms {
    q: f64,
    clumps: f64,
    n: u64,
    /// These three are divided by e^`ln_scale`.
    p: f64,
    a: f64,
    b: f64,
    ln_scale: f64,
}

impl Terms {
    fn new(Moments { mean, variance }: Moments) -> Terms {
        // The two equations at the top, solved for q and clumps. No clump at all has chance e^-clumps.
        let q = ((variance - mean) / (variance + mean)).max(0.0);
        let clumps = mean * (1.0 - q);
        Terms { q, clumps, n: 0, p: 1.0, a: 0.0, b: 0.0, ln_scale: -clumps }
    }

    /// ln p(n).
    fn ln(&self) -> f64 {
        self.p.ln() + self.ln_scale
    }

    /// Goes on to the next, whose scale may be another.
    #[inline]
    fn advance(&mut self) {
        self.n += 1;
        self.a = self.p + self.q * self.a;
        self.b = self.a + self.q * self.b;
        self.p = self.clumps * (1.0 - self.q) / self.n as f64 * self.b;
        if !(1.0 / MOST_UNSCALED..MOST_UNSCALED).contains(&self.p) {
            self.ln_scale += self.p.ln();
            self.a /= self.p;
            self.b /= self.p;
            self.p = 1.0;
        }
    }

    /// The logarithm of the sum of the terms from this one on, up to that of `end`.
    fn ln_sum_before(&mut self, end: u64, meter: &Meter) -> Result<f64> {
        let mut ln_total = f64::NEG_INFINITY;
        while self.n < end {
            // Terms on one scale are added as they are, which saves a logarithm for each.
            let ln_scale = self.ln_scale;
            let mut sum = 0.0;
            while self.n < end && self.ln_scale == ln_scale {
                meter.tick(1)?;
                sum += self.p;
                self.advance();
            }
            ln_total = ln_sum(ln_total, sum.ln() + ln_scale);
        }
        Ok(ln_total)
    }

    /// The same for all the rest, which must be past the mean.
    fn ln_sum_of_rest(&mut self, meter: &Meter) -> Result<f64> {
        let mut ln_total = f64::NEG_INFINITY;
        while self.ln() > ln_total + LAST_TERM.ln() {
            let ln_more = self.ln_sum_before(self.n + TERMS_AT_ONCE, meter)?;
            ln_total = ln_sum(ln_total, ln_more);
        }
        Ok(ln_total)
    }
}

impl CompoundPoisson {
    pub(in crate::stats) fn fit(
        scorers: &Scorers,
        model: &Model,
        lengths: &Lengths,
        meter: &Meter,
    ) -> Result<Self> {
        let moments = moments::of_count(scorers, model, lengths, meter)?;
        let places = |length: u64| (length + 1).saturating_sub(scorers.width() as u64);
        let most = lengths.groups.iter().map(|group| places(group.length) * group.texts).sum();
        Ok(CompoundPoisson { moments, most: if moments.mean > 0.0 { most } else { 0 } })
    }

    pub(in crate::stats) fn tails(&self, count: u64, meter: &Meter) -> Result<Tails> {
        if count > self.most || self.most == 0 {
            return Ok(Tails::of_certainty(count, 0, self.most));
        }
        meter.expect_steps(count as f64)?;
        let mut terms = Terms::new(self.moments);
        let ln_below = terms.ln_sum_before(count, meter)?;
        let ln_at_most = ln_sum(ln_below, terms.ln());
        // Up to the mean the upper tail is large, and loses no digits as a complement.
        let ln_at_least = match count as f64 > self.moments.mean {
            true => terms.ln_sum_of_rest(meter)?,
            false => (-ln_below.exp_m1()).ln(),
        };
        Ok(Tails { ln_at_least, ln_at_most }.capped())
    }

    /// Sets the entries of the possible counts to the logarithms of their probabilities.
    pub(in crate::stats) fn ln_distribution(&self, logs: &mut [f64], meter: &Meter) -> Result<()> {
        /// A logarithm takes about so many.
        const STEPS_PER_TERM: usize = 4;
        let mut terms = Terms::new(self.moments);
        for (log, _) in logs.iter_mut().zip(0..=self.most) {
            meter.tick(STEPS_PER_TERM)?;
            *log = terms.ln();
            terms.advance();
        }
        Ok(())
    }
}
