//! The power series whose coefficients are a tail (Feller, volume 1, XI.1):
//!
//! ```text
//! F(z) = (G(z) - 1) / (z - 1) = Σ P(N > j) z^j            F(z) = G(z) / (1 - z) = Σ P(N ≤ j) z^j
//! ```

use std::ops::RangeInclusive;

use super::complex::{Complex, exp_m1};
use super::generating::{Generating, Value};
use super::problem::Problem;
use crate::budget::Meter;
use crate::error::Result;

/// The range of ln z. Outside it, entries that matter could overflow or underflow.
const LN_RADII: RangeInclusive<f64> = -60.0..=500.0;
/// The relative error of working out F from G: a few roundings.
const ROUNDING: f64 = 1e-15;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// P(N > j).
    Upper,
    /// P(N ≤ j).
    Lower,
}

/// F, and the one of its coefficients that is wanted.
pub(super) struct Series<'a, 'm, G> {
    pub(super) problem: &'a Problem,
    pub(super) generating: &'a G,
    pub(super) side: Side,
    pub(super) j: u64,
    pub(super) meter: &'m Meter<'m>,
}

impl<'a, 'm, G: Generating> Series<'a, 'm, G> {
    /// For the smaller tail at `count`, whose digits the larger one's complement would lose.
    pub(super) fn new(
        problem: &'a Problem,
        generating: &'a G,
        count: u64,
        meter: &'m Meter<'m>,
    ) -> Self {
        // P(N ≥ count) is P(N > count - 1). A count above the mean is above 0.
        let (side, j) = match count as f64 > problem.moments.mean {
            true => (Side::Upper, count - 1),
            false => (Side::Lower, count),
        };
        Series { problem, generating, side, j, meter }
    }

    /// F, given G at the same point, divided by e^`ln_scale`; and its absolute error.
    pub(super) fn at(&self, ln_z: Complex, g: Value, ln_scale: f64) -> (Complex, f64) {
        let scaled = (g.ln - ln_scale).exp();
        // Both sides are written over z - 1.
        let numerator = match self.side {
            Side::Lower => -scaled,
            // Near 1, subtracting 1 would lose G's digits.
            Side::Upper if g.ln.re.abs() < 1.0 => exp_m1(g.ln) * (-ln_scale).exp(),
            Side::Upper => scaled - (-ln_scale).exp(),
        };
        let denominator = exp_m1(ln_z);
        let error = scaled.norm() * g.error + numerator.norm() * ROUNDING;
        (numerator.fdiv(denominator), error / denominator.norm())
    }

    /// ln F at a real point; infinite where the series diverges or cannot be evaluated.
    pub(super) fn ln_at(&self, ln_radius: f64) -> Result<f64> {
        if !LN_RADII.contains(&ln_radius) || (self.side == Side::Lower && ln_radius >= 0.0) {
            return Ok(f64::INFINITY);
        }
        let g = self.generating.at(ln_radius.into())?;
        // The scale is that of the numerator's larger part: G, or on the upper side the 1.
        let ln_scale = if self.side == Side::Upper { g.ln.re.max(0.0) } else { g.ln.re };
        let (scaled, _) = self.at(ln_radius.into(), g, ln_scale);
        let ln = scaled.re.ln() + ln_scale;
        Ok(if ln.is_finite() { ln } else { f64::INFINITY })
    }
}
