//! Tail probabilities from the generating function, by Cauchy's integral over a circle.
//!
//! F = (G - 1) / (z - 1) has the coefficients P(N > j), and F = G / (1 - z) has P(N ≤ j). On a
//! circle near the saddle point for j, that coefficient is among the largest terms, so a discrete
//! Fourier transform of M points gives it with a small *relative* error however tiny it is.
//!
//! The transform adds the terms j ± M, j ± 2M, ... to it. All are positive, so F on a slightly
//! larger and a slightly smaller circle bounds them. Rounding is estimated from the values' own
//! errors. A result whose error could pass the tolerance is refused.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use super::complex::{Complex, exp_m1, fourier};
use super::generating::{NEGLIGIBLE, Value, evaluate};
use super::{Statistics, Tails};
use crate::budget::{Buf, Meter};
use crate::error::{Error, ErrorKind, Result};

/// The estimated relative error that a result may have; 1e-6 is promised.
const TOLERANCE: f64 = 3e-7;
/// The circles that bound the aliases have log radii this over M away.
const ALIAS_DISTANCE: f64 = 45.0;
/// M is doubled until the aliases are below e to the minus this of F.
const ALIAS_DEPTH: f64 = 34.0;
/// Up to e to this of accuracy is traded for a circle nearer to 1. Walks settle faster there and
/// need fewer points, above all for a motif that overlaps itself.
const SLACK: f64 = 3.0;
/// The range of ln z. Outside it, entries that matter could overflow or underflow.
const EXPONENTS: RangeInclusive<f64> = -60.0..=500.0;

fn inaccurate() -> Error {
    let message = "this probability cannot be computed to a relative error of 1e-6 within the \
                   budget; raise the budget, or use a shorter text or a less extreme count";
    Error::new(ErrorKind::Accuracy, message)
}

/// F, for one of the two tails.
#[derive(Clone, Copy)]
struct Series<'a, 'm> {
    statistics: &'a Statistics,
    /// Whether the coefficients are P(N > j) rather than P(N ≤ j).
    is_upper: bool,
    meter: &'m Meter<'m>,
}

impl<'m> Series<'_, 'm> {
    /// F at e^`exponent`, divided by e^`ln_scale`, and its absolute error.
    fn at(self, exponent: Complex, g: Value, ln_scale: f64) -> (Complex, f64) {
        let scaled = (g.ln - ln_scale).exp();
        let numerator = match self.is_upper {
            false => -scaled,
            true if g.ln.re.abs() < 1.0 => exp_m1(g.ln) * (-ln_scale).exp(),
            true => scaled - (-ln_scale).exp(),
        };
        let denominator = exp_m1(exponent);
        (
            numerator.fdiv(denominator),
            (scaled.norm() * g.error + numerator.norm() * 1e-15) / denominator.norm(),
        )
    }

    /// ln F at a real point; infinite where the series diverges or cannot be evaluated.
    fn ln_at(self, ln_radius: f64) -> Result<f64> {
        if !EXPONENTS.contains(&ln_radius) || (!self.is_upper && ln_radius >= 0.0) {
            return Ok(f64::INFINITY);
        }
        let g = evaluate(self.statistics, ln_radius.into(), None, self.meter)?.0;
        let ln_scale = if self.is_upper { g.ln.re.max(0.0) } else { g.ln.re };
        let ln = self.at(ln_radius.into(), g, ln_scale).0.re.ln() + ln_scale;
        Ok(if ln.is_finite() { ln } else { f64::INFINITY })
    }

    /// The log of the radius for coefficient `j`.
    fn choose_radius(self, j: u64) -> Result<f64> {
        let sign = if self.is_upper { 1.0 } else { -1.0 };
        // A distance from the unit circle, and the log of the bound that it puts on the
        // coefficient. The bound is convex, and the saddle point is where it is least.
        let point = |distance: f64| {
            Ok::<_, Error>((distance, self.ln_at(sign * distance)? - j as f64 * sign * distance))
        };
        let before = self.meter.steps_left();
        let nearest = point(1.0 / (self.statistics.standard_deviation + 1.0))?;
        let evaluations = 20.0 + 40f64.min(4.0 * (j as f64).sqrt());
        self.meter.expect_steps(evaluations * (before - self.meter.steps_left()) as f64)?;
        let (mut inner, mut middle) = (point(nearest.0 / 2.0)?, nearest);
        if inner.1 <= middle.1 {
            return Ok(sign * inner.0);
        }
        let mut outer = point(2.0 * nearest.0)?;
        while outer.1 < middle.1 - 0.01 {
            (inner, middle, outer) = (middle, outer, point(2.0 * outer.0)?);
        }
        for _ in 0..60 {
            // The line through the middle point and one neighbour bounds the other side.
            let gain = |from: (f64, f64), to: f64| {
                (from.1 - middle.1) / (from.0 - middle.0) * (middle.0 - to)
            };
            if gain(outer, inner.0).max(gain(inner, outer.0)) < 1.0 {
                break;
            }
            let is_outward = outer.0 - middle.0 > middle.0 - inner.0;
            let probe = point((middle.0 + if is_outward { outer.0 } else { inner.0 }) / 2.0)?;
            match (probe.1 < middle.1, is_outward) {
                (true, true) => (inner, middle) = (middle, probe),
                (true, false) => (outer, middle) = (middle, probe),
                (false, true) => outer = probe,
                (false, false) => inner = probe,
            }
        }
        let (mut too_near, mut good) =
            (nearest, if nearest.1 <= middle.1 + SLACK { nearest } else { middle });
        for _ in 0..30 {
            if good == nearest || good.1 > middle.1 + SLACK / 2.0 {
                break;
            }
            let probe = point((too_near.0 + good.0) / 2.0)?;
            *if probe.1 <= middle.1 + SLACK { &mut good } else { &mut too_near } = probe;
        }
        Ok(sign * good.0)
    }

    /// Enough points for coefficient `j` and its neighbours, with the bounds on their aliases.
    fn choose_points(self, j: u64, ln_radius: f64) -> Result<Aliases> {
        let ln_sum = self.ln_at(ln_radius)?;
        let fewest =
            ((4.0 * self.statistics.standard_deviation.min((j as f64).sqrt())) as u64).max(16);
        for points in
            (fewest.ilog2()..32).map(|bits| 1u64 << bits).take_while(|_| ln_sum.is_finite())
        {
            self.meter
                .expect_steps(points as f64 * (200 + self.statistics.chain.states / 8) as f64)?;
            let distance = ALIAS_DISTANCE / points as f64;
            let ln_inside =
                if 2 * j < points { f64::INFINITY } else { self.ln_at(ln_radius - distance)? };
            let aliases =
                Aliases { points, ln_inside, ln_outside: self.ln_at(ln_radius + distance)? };
            if aliases.bound(j, ln_sum).max(aliases.bound(j + 1, ln_sum)) < (-ALIAS_DEPTH).exp() {
                return Ok(aliases);
            }
        }
        Err(inaccurate())
    }

    /// The transform of F on a circle, divided by G(radius); its rounding error; and ln G(radius).
    fn transform(
        self,
        j: u64,
        ln_radius: f64,
        points: usize,
    ) -> Result<(Buf<'m, Complex>, f64, f64)> {
        let Series { statistics, meter, .. } = self;
        let (center, envelope) = evaluate(statistics, ln_radius.into(), None, meter)?;
        if center.error.is_nan() || center.error > 1e3 * TOLERANCE {
            return Err(inaccurate());
        }
        // The standard deviation of the count, tilted by the radius. G's peaks are its inverse wide.
        let angle = 0.3 / (statistics.standard_deviation + (j as f64).sqrt() + 1.0);
        let nearby = evaluate(statistics, Complex::new(ln_radius, angle), None, meter)?.0;
        let spread = (2.0 * (center.ln.re - nearby.ln.re).max(0.0)).sqrt() / angle + 1.0;

        let mut terms = Buf::filled(meter, points, Complex::ZERO)?;
        let (mut rounding, mut negligible_until) = (0.0, 0.0);
        for index in 0..=points / 2 {
            meter.tick(100)?;
            let exponent = Complex::new(ln_radius, TAU * index as f64 / points as f64);
            let mut g = Value { ln: (center.ln.re - NEGLIGIBLE).into(), error: 2.0 };
            if exponent.im >= negligible_until {
                let before = meter.steps_left();
                let found = evaluate(statistics, exponent, envelope.as_ref(), meter)?.0;
                let depth = center.ln.re - found.ln.re;
                if index == 8 {
                    // Fail now if the points up to where G becomes negligible cannot be paid for.
                    let needed = (8.0 * (NEGLIGIBLE / depth).sqrt()).min(points as f64 / 2.0) - 8.0;
                    meter.expect_steps(needed * (before - meter.steps_left()) as f64)?;
                }
                if depth > NEGLIGIBLE {
                    // A peak falls off about like a normal curve, so far below the top none is
                    // near. Skip a quarter of that distance, but look at least 32 times.
                    let distance = ((2.0 * depth).sqrt() - (2.0 * NEGLIGIBLE).sqrt()) / spread;
                    negligible_until = exponent.im + (distance / 4.0).min(PI / 32.0);
                } else {
                    g = found;
                }
            }
            let (term, error) = self.at(exponent, g, center.ln.re);
            (terms[(points - index) % points], terms[index]) = (term.conj(), term);
            rounding += 2.0 * error / points as f64;
        }
        fourier(&mut terms, meter)?;
        Ok((terms, rounding, center.ln.re))
    }
}

/// ln F on the circles just inside and outside that of a transform.
struct Aliases {
    points: u64,
    ln_inside: f64,
    ln_outside: f64,
}

impl Aliases {
    /// Bounds the terms that the transform adds to term `j`, divided by e^`ln_scale`.
    fn bound(&self, j: u64, ln_scale: f64) -> f64 {
        let tilt = ALIAS_DISTANCE / self.points as f64 * j as f64;
        let below = if j < self.points {
            0.0
        } else {
            (self.ln_inside + tilt - ALIAS_DISTANCE - ln_scale).exp()
        };
        below + (self.ln_outside - tilt - ALIAS_DISTANCE - ln_scale).exp()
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
    fn ln(self) -> Result<f64> {
        let error = self.error / self.value + self.ln_scale.abs() * 2.0 * f64::EPSILON;
        if self.value > 0.0 && error <= TOLERANCE {
            Ok(self.value.ln() + self.ln_scale)
        } else {
            Err(inaccurate())
        }
    }

    fn complement(self) -> Estimate {
        let unscaled = |number: f64| (number.abs().ln() + self.ln_scale).exp();
        Estimate {
            value: 1.0 - unscaled(self.value),
            error: unscaled(self.error) + f64::EPSILON,
            ln_scale: 0.0,
        }
    }
}

/// The coefficients around one.
struct Circle<'m> {
    is_upper: bool,
    ln_radius: f64,
    ln_center: f64,
    terms: Buf<'m, Complex>,
    rounding: f64,
    aliases: Aliases,
}

impl<'m> Circle<'m> {
    /// A circle that suits the smaller tail at `count`.
    fn new(statistics: &Statistics, count: u64, meter: &'m Meter<'m>) -> Result<Self> {
        let is_upper = count as f64 > statistics.mean;
        let (series, j) = (Series { statistics, is_upper, meter }, count - u64::from(is_upper));
        let ln_radius = series.choose_radius(j)?;
        let aliases = series.choose_points(j, ln_radius)?;
        let (terms, rounding, ln_center) =
            series.transform(j, ln_radius, aliases.points as usize)?;
        Ok(Circle { is_upper, ln_radius, ln_center, terms, rounding, aliases })
    }

    /// The coefficients at `count` - 1 and `count`, on one scale.
    fn around(&self, count: u64) -> [Estimate; 2] {
        let (ln_scale, points) =
            (self.ln_center - count as f64 * self.ln_radius, self.aliases.points);
        let estimate = |j: u64, factor: f64| Estimate {
            value: self.terms[(j % points) as usize].re / points as f64 * factor,
            error: (self.aliases.bound(j, self.ln_center) + self.rounding) * factor,
            ln_scale,
        };
        let nothing = Estimate { value: 0.0, error: 0.0, ln_scale };
        [
            count.checked_sub(1).map_or(nothing, |j| estimate(j, self.ln_radius.exp())),
            estimate(count, 1.0),
        ]
    }

    fn ln_probability(&self, count: u64) -> Result<f64> {
        let [before, at] = self.around(count);
        let value = if self.is_upper { before.value - at.value } else { at.value - before.value };
        Estimate { value, error: before.error + at.error, ..at }.ln()
    }
}

pub(in crate::stats) fn tails(statistics: &Statistics, count: u64, meter: &Meter) -> Result<Tails> {
    let circle = Circle::new(statistics, count, meter)?;
    let [before, at] = circle.around(count);
    let (at_least, at_most) =
        if circle.is_upper { (before, at.complement()) } else { (before.complement(), at) };
    Ok(Tails { ln_at_least: at_least.ln()?, ln_at_most: at_most.ln()? })
}

pub(in crate::stats) fn distribution<'m>(
    statistics: &Statistics,
    first: u64,
    last: u64,
    meter: &'m Meter<'m>,
) -> Result<Buf<'m, f64>> {
    let (mut logs, mut circle) = (Buf::new(meter), Circle::new(statistics, first, meter)?);
    for count in first..=last {
        meter.tick(40)?;
        let ln = circle.ln_probability(count).or_else(|_| {
            let before = meter.steps_left();
            circle = Circle::new(statistics, count, meter)?;
            // A circle serves some standard deviations, which are about the root of the count.
            let circles_left = ((last as f64).sqrt() - (count as f64).sqrt()) / 8.0;
            meter.expect_steps(circles_left * (before - meter.steps_left()) as f64)?;
            circle.ln_probability(count)
        })?;
        logs.push(ln)?;
    }
    Ok(logs)
}
