//! The generating function G(z) = E\[z^N\], as its logarithm. That of independent texts is the sum of
//! theirs.

use super::complex::Complex;
use crate::error::Result;

/// A value of G below e to the minus this, relative to G(|z|), is taken as 0. That is 3e-20, far below a
/// double's rounding.
pub(super) const NEGLIGIBLE: f64 = 45.0;

#[derive(Clone, Copy)]
pub(super) struct Value {
    /// If G is negligible, this is only a guess at how much so.
    pub(super) ln: Complex,
    /// An estimate of the absolute error of `ln`.
    pub(super) error: f64,
}

impl Value {
    pub(super) const ONE: Value = Value { ln: Complex::ZERO, error: 0.0 };

    /// This value times `other` to the power of `exponent`.
    pub(super) fn times_power(self, other: Value, exponent: u64) -> Value {
        let exponent = exponent as f64;
        Value { ln: self.ln + other.ln * exponent, error: self.error + other.error * exponent }
    }
}

/// A way to evaluate G. Each point z is given as its logarithm.
pub(super) trait Generating {
    /// What the real point of a circle tells about its others.
    type Envelope;

    /// A circle has at least so many points.
    const FEWEST_POINTS: u64;

    /// G at any point.
    fn at(&self, ln_z: Complex) -> Result<Value>;

    /// G at the real point of a circle.
    fn at_center(&self, ln_radius: f64) -> Result<(Value, Self::Envelope)>;

    /// Like `at`, but it may stop at a guess once `envelope` shows that G is negligible.
    fn on_circle(&self, ln_z: Complex, envelope: &Self::Envelope) -> Result<Value>;
}
