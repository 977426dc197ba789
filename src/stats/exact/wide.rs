//! Probabilities with an exponent of their own, so that they cannot underflow.

use std::f64::consts::LN_2;

/// A double holds products of up to three mantissas that are no smaller than 2 to the minus this.
const UNIT_BITS: u64 = 256;
/// That power, from the bits of its biased exponent.
const UNIT: f64 = f64::from_bits((1023 - UNIT_BITS) << 52);

/// `mantissa · UNIT^scale`.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    mantissa: f64,
    scale: i64,
}

impl Wide {
    /// Its scale is above any other, and can still be added to itself.
    pub(super) const ZERO: Wide = Wide { mantissa: 0.0, scale: i64::MAX / 4 };

    pub(super) fn new(value: f64) -> Wide {
        Wide { mantissa: value, scale: 0 }.normal()
    }

    /// The same number with a mantissa of at least `UNIT`, so that a product cannot underflow.
    #[inline]
    pub(super) fn normal(mut self) -> Wide {
        while self.mantissa < UNIT {
            if self.mantissa == 0.0 {
                return Wide::ZERO;
            }
            self = Wide { mantissa: self.mantissa / UNIT, scale: self.scale + 1 };
        }
        self
    }

    #[inline]
    pub(super) fn times(self, other: Wide) -> Wide {
        Wide { mantissa: self.mantissa * other.mantissa, scale: self.scale + other.scale }
    }

    #[inline]
    pub(super) fn plus(self, other: Wide) -> Wide {
        // By the difference of scales. A mantissa is at least UNIT², as after one product, so from 4
        // on the smaller number is far below the larger's rounding.
        const SHRINK: [f64; 5] = [1.0, UNIT, UNIT * UNIT, UNIT * UNIT * UNIT, 0.0];
        let scale = self.scale.min(other.scale);
        let aligned = |of: Wide| of.mantissa * SHRINK[(of.scale - scale).min(4) as usize];
        Wide { mantissa: aligned(self) + aligned(other), scale }
    }

    pub(super) fn ln(self) -> f64 {
        self.mantissa.ln() - self.scale as f64 * UNIT_BITS as f64 * LN_2
    }
}
