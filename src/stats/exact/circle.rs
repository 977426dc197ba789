//! Tail probabilities by Cauchy's integral over a circle.
//!
//! The discrete Fourier transform of a [series](super::series) at M points of a circle of
//! [radius](super::radius) r gives each term f(j) r^j, with a small *relative* error for the largest ones
//! however tiny f(j) is (Abate and Whitt 1992, "Numerical inversion of probability generating functions").
//!
//! It adds the terms j ± M, j ± 2M, ... to it. All are positive, so F on a slightly larger and a slightly
//! smaller circle bounds these aliases. Rounding is estimated from the values' own errors. A result whose
//! error could pass the tolerance is refused.

use std::f64::consts::{PI, TAU};

use super::complex::{Complex, fourier};
use super::generating::{Generating, NEGLIGIBLE, Value};
use super::problem::inaccurate;
use super::series::{Series, Side};
use super::walking::Walking;
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::stats::answers::Tails;

/// The estimated relative error that a result may have; 1e-6 is promised.
const TOLERANCE: f64 = 3e-7;
/// With so large an error at the circle's real point, the others need not be tried.
const HOPELESS: f64 = 1e3 * TOLERANCE;
/// The circles that bound the aliases have log radii this over M away, which weighs a term that is M
/// places off by e to this.
const ALIAS_DISTANCE: f64 = 45.0;
/// M is doubled until the aliases are below e to the minus this of F, about a double's rounding.
const ALIAS_DEPTH: f64 = 34.0;
/// The meter's steps for a point's logarithms and powers, and as many again for its share of the transform.
const STEPS_PER_POINT: usize = 100;
/// G's peak is probed at this share of about its width, where it is still like a normal curve.
const PROBED_WIDTHS: f64 = 0.3;
/// After so many points, their cost and the peak's fall show what the others will take.
const POINTS_TO_JUDGE: usize = 8;
/// Where G is negligible, it is still looked at this often on the half circle.
const LONGEST_SKIP: f64 = PI / 32.0;
/// A circle serves about so many standard deviations of counts.
const DEVIATIONS_PER_CIRCLE: f64 = 16.0;

/// A circle, its number of points, and ln F on the circles just inside and outside it.
pub(super) struct Outline {
    ln_radius: f64,
    points: u64,
    ln_inside: f64,
    ln_outside: f64,
}

impl Outline {
    /// Its result rests on no point further out.
    pub(super) fn outermost_ln_radius(&self) -> f64 {
        self.ln_radius + ALIAS_DISTANCE / self.points as f64
    }

    /// Bounds the terms that the transform adds to term `j`, divided by e^`ln_scale`.
    ///
    /// With d = `ALIAS_DISTANCE` / M, the circle outside weighs term k by e^(d k) more, which for all
    /// k ≥ j + M is at least e^(d j + `ALIAS_DISTANCE`). Their sum is thus at most F there, over that.
    /// The circle inside does the same for k ≤ j - M, if there are any.
    fn aliases(&self, j: u64, ln_scale: f64) -> f64 {
        let tilt = ALIAS_DISTANCE / self.points as f64 * j as f64;
        let above = (self.ln_outside - tilt - ALIAS_DISTANCE - ln_scale).exp();
        let below = (self.ln_inside + tilt - ALIAS_DISTANCE - ln_scale).exp();
        if j < self.points { above } else { above + below }
    }
}

impl<'m, G: Generating> Series<'_, 'm, G> {
    /// With enough points for the wanted coefficient and its neighbours.
    pub(super) fn outline(&self) -> Result<Outline> {
        let j = self.j;
        let ln_radius = self.choose_radius()?;
        let ln_sum = self.ln_at(ln_radius)?;
        if !ln_sum.is_finite() {
            return Err(inaccurate());
        }
        // The terms that matter are several standard deviations wide.
        let deviation = self.problem.moments.standard_deviation().min((j as f64).sqrt());
        let fewest = G::FEWEST_POINTS.max((4.0 * deviation) as u64);
        for bits in fewest.ilog2()..u32::BITS {
            let points = 1u64 << bits;
            // Even where G is negligible, some of the points are evaluated.
            let steps_per_point = 2 * STEPS_PER_POINT + self.problem.chain.states / 8;
            self.meter.expect_steps(points as f64 * steps_per_point as f64)?;
            let distance = ALIAS_DISTANCE / points as f64;
            // No coefficient comes before the first, so those near it have no aliases from below.
            let ln_inside =
                if 2 * j < points { f64::INFINITY } else { self.ln_at(ln_radius - distance)? };
            let ln_outside = self.ln_at(ln_radius + distance)?;
            let outline = Outline { ln_radius, points, ln_inside, ln_outside };
            // The two tails at a count take two neighbouring coefficients.
            let aliases = outline.aliases(j, ln_sum).max(outline.aliases(j + 1, ln_sum));
            if aliases < (-ALIAS_DEPTH).exp() {
                return Ok(outline);
            }
        }
        Err(inaccurate())
    }

    /// The standard deviation of the count, tilted by the radius. At an angle t from the real point, G has
    /// fallen by about e to the (spread · t)² / 2.
    fn spread(&self, ln_radius: f64, center: Value) -> Result<f64> {
        let rough = self.problem.moments.standard_deviation() + (self.j as f64).sqrt() + 1.0;
        let angle = PROBED_WIDTHS / rough;
        let probed = self.generating.at(Complex::new(ln_radius, angle))?;
        let fall = center.ln.re - probed.ln.re;
        Ok((2.0 * fall.max(0.0)).sqrt() / angle + 1.0)
    }

    /// Evaluates F on the upper half of the circle, from its real point on, and transforms the values.
    pub(super) fn transform(&self, outline: Outline) -> Result<Circle<'m>> {
        let meter = self.meter;
        let ln_radius = outline.ln_radius;
        let points = outline.points as usize;
        let (center, envelope) = self.generating.at_center(ln_radius)?;
        if center.error.is_nan() || center.error > HOPELESS {
            return Err(inaccurate());
        }
        let ln_center = center.ln.re;
        let spread = self.spread(ln_radius, center)?;
        // It stands for any smaller value, so it may be off by twice itself.
        let negligible = Value { ln: (ln_center - NEGLIGIBLE).into(), error: 2.0 };

        let mut terms = Buf::filled(meter, points, Complex::ZERO)?;
        let mut rounding = 0.0;
        // The angle up to which G is taken to be negligible, without a look.
        let mut negligible_until = 0.0;
        for index in 0..=points / 2 {
            meter.tick(STEPS_PER_POINT)?;
            let ln_z = Complex::new(ln_radius, TAU * index as f64 / points as f64);
            let mut g = negligible;
            if ln_z.im >= negligible_until {
                let steps_before = meter.steps_left();
                let found = self.generating.on_circle(ln_z, &envelope)?;
                let fall = ln_center - found.ln.re;
                if index == POINTS_TO_JUDGE {
                    // Fail now if the points up to where G becomes negligible cannot be paid for.
                    // The fall grows as the square of the angle.
                    let needed =
                        (index as f64 * (NEGLIGIBLE / fall).sqrt()).min(points as f64 / 2.0);
                    let steps_for_one = (steps_before - meter.steps_left()) as f64;
                    meter.expect_steps((needed - index as f64) * steps_for_one)?;
                }
                if fall > NEGLIGIBLE {
                    // A peak falls off about like a normal curve, so far below the top none is near.
                    // A quarter of that distance allows for one that is four times narrower.
                    let distance = ((2.0 * fall).sqrt() - (2.0 * NEGLIGIBLE).sqrt()) / spread;
                    negligible_until = ln_z.im + (distance / 4.0).min(LONGEST_SKIP);
                } else {
                    g = found;
                }
            }
            // The coefficients are real, so the lower half of the circle mirrors the upper.
            let (term, error) = self.at(ln_z, g, ln_center);
            terms[(points - index) % points] = term.conj();
            terms[index] = term;
            rounding += 2.0 * error / points as f64;
        }
        fourier(&mut terms, meter)?;
        Ok(Circle { side: self.side, outline, ln_center, terms, rounding })
    }
}

impl<'m> Walking<'_, 'm> {
    /// One that suits `count`.
    pub(super) fn circle(&self, count: u64) -> Result<Circle<'m>> {
        let series = Series::new(self.problem, self, count, self.meter);
        series.transform(series.outline()?)
    }
}

/// A number with its absolute error, both times e to a power.
#[derive(Clone, Copy)]
struct Estimate {
    value: f64,
    error: f64,
    ln_scale: f64,
}

impl Estimate {
    /// Fails unless the number is positive and within the tolerance.
    fn ln(self) -> Result<f64> {
        // A huge logarithm lacks the digits itself.
        let error = self.error / self.value + self.ln_scale.abs() * 2.0 * f64::EPSILON;
        if self.value > 0.0 && error <= TOLERANCE {
            Ok(self.value.ln() + self.ln_scale)
        } else {
            Err(inaccurate())
        }
    }

    /// 1 less the number.
    fn complement(self) -> Estimate {
        let unscaled = |number: f64| (number.abs().ln() + self.ln_scale).exp();
        Estimate {
            value: 1.0 - unscaled(self.value),
            error: unscaled(self.error) + f64::EPSILON,
            ln_scale: 0.0,
        }
    }
}

/// The terms of a series on a circle, times their number and divided by G at the real point.
pub(super) struct Circle<'m> {
    side: Side,
    outline: Outline,
    ln_center: f64,
    terms: Buf<'m, Complex>,
    /// The absolute error that any term may have from the errors of the values.
    rounding: f64,
}

impl Circle<'_> {
    /// The coefficients at `count` - 1 and `count`, on one scale.
    fn around(&self, count: u64) -> [Estimate; 2] {
        let Outline { ln_radius, points, .. } = self.outline;
        // Term j is its coefficient times r^j. The scale undoes r^count, which is one r too many for the
        // term before.
        let ln_scale = self.ln_center - count as f64 * ln_radius;
        let estimate = |j: u64, factor: f64| Estimate {
            value: self.terms[(j % points) as usize].re / points as f64 * factor,
            error: (self.outline.aliases(j, self.ln_center) + self.rounding) * factor,
            ln_scale,
        };
        // A count of 0 is on the lower side, and P(N ≤ -1) is 0.
        let before = match count.checked_sub(1) {
            Some(j) => estimate(j, ln_radius.exp()),
            None => Estimate { value: 0.0, error: 0.0, ln_scale },
        };
        [before, estimate(count, 1.0)]
    }

    pub(super) fn tails(&self, count: u64) -> Result<Tails> {
        let [before, at] = self.around(count);
        let (at_least, at_most) = match self.side {
            Side::Upper => (before, at.complement()),
            Side::Lower => (before.complement(), at),
        };
        Ok(Tails { ln_at_least: at_least.ln()?, ln_at_most: at_most.ln()? })
    }

    /// ln P(N = `count`), as the difference of two neighbouring tails.
    fn ln_probability(&self, count: u64) -> Result<f64> {
        let [before, at] = self.around(count);
        let value = if self.side == Side::Upper {
            before.value - at.value
        } else {
            at.value - before.value
        };
        Estimate { value, error: before.error + at.error, ..at }.ln()
    }
}

/// ln P(N = count) for each count from `first` to `last`. A circle serves as long as it is accurate, and
/// then `circle_for` makes the next.
pub(super) fn distribution<'m>(
    first: u64,
    last: u64,
    meter: &'m Meter<'m>,
    mut circle_for: impl FnMut(u64) -> Result<Circle<'m>>,
) -> Result<Buf<'m, f64>> {
    let mut logs = Buf::new(meter);
    let mut circle = circle_for(first)?;
    for count in first..=last {
        meter.tick(STEPS_PER_POINT / 2)?;
        let ln = circle.ln_probability(count).or_else(|_| {
            let steps_before = meter.steps_left();
            circle = circle_for(count)?;
            // A standard deviation is about the root of the count, and so adds a half to that root.
            let deviations_left = 2.0 * ((last as f64).sqrt() - (count as f64).sqrt());
            let steps_for_one = (steps_before - meter.steps_left()) as f64;
            meter.expect_steps(deviations_left / DEVIATIONS_PER_CIRCLE * steps_for_one)?;
            circle.ln_probability(count)
        })?;
        logs.push(ln)?;
    }
    Ok(logs)
}
