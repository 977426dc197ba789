//! The complex arithmetic that `num-complex` lacks.

use std::f64::consts::TAU;

pub(super) use num_complex::Complex64 as Complex;

use crate::budget::Meter;
use crate::error::Result;

/// Below this size of z, 1 + z stays clear of 0, and [`ln_1p`] keeps more digits than a plain logarithm.
pub(super) const SMALL: f64 = 0.5;

/// ln(1 + z), accurate for small z.
pub(super) fn ln_1p(z: Complex) -> Complex {
    // The real part is half of ln |1 + z|², and |1 + z|² - 1 = x (2 + x) + y².
    Complex::new((z.re * (2.0 + z.re) + z.im * z.im).ln_1p() / 2.0, z.im.atan2(1.0 + z.re))
}

/// eᶻ - 1, accurate for small z.
pub(super) fn exp_m1(z: Complex) -> Complex {
    // The real part is eˣ cos y - 1 = (eˣ - 1) cos y + (cos y - 1), and cos y - 1 = -2 sin²(y / 2).
    let half_sine = (z.im / 2.0).sin();
    Complex::new(z.re.exp_m1() * z.im.cos() - 2.0 * half_sine * half_sine, z.re.exp() * z.im.sin())
}

/// The discrete Fourier transform in place, for a length that is a power of two above 1. It is
/// here rather than from a crate so that it allocates nothing and can be cancelled.
pub(super) fn fourier(values: &mut [Complex], meter: &Meter) -> Result<()> {
    // Cooley and Tukey: after reversing the indices' bits, each level joins pairs of transforms of
    // `half` values.
    let bits = values.len().ilog2();
    for index in 0..values.len() {
        meter.tick(2)?;
        let mirrored = index.reverse_bits() >> (usize::BITS - bits);
        if index < mirrored {
            values.swap(index, mirrored);
        }
    }
    for half in (0..bits).map(|level| 1 << level) {
        for offset in 0..half {
            let twiddle = Complex::cis(-TAU * offset as f64 / (2 * half) as f64);
            for low in (offset..values.len()).step_by(2 * half) {
                meter.tick(4)?;
                let turned = values[low + half] * twiddle;
                values[low + half] = values[low] - turned;
                values[low] += turned;
            }
        }
    }
    Ok(())
}
