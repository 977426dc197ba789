//! Tail probabilities from the generating function, by Cauchy's integral over a circle.
//!
//! (G - 1) / (z - 1) has the coefficients P(N > j), and G / (1 - z) has P(N ≤ j). On a circle
//! near the saddle point for j, that coefficient is among the largest terms, so a discrete Fourier
//! transform gives it with a small *relative* error however tiny it is. Its two errors are
//! estimated, not assumed: aliasing by doubling the points, rounding from the values' own errors.

use std::f64::consts::{PI, TAU};

use super::complex::{Complex, exp_m1, fourier};
use super::generating::{Envelope, NEGLIGIBLE, Value, evaluate};
use super::{Statistics, Tails};
use crate::budget::{Buf, Meter};
use crate::error::{Error, ErrorKind, Result};

/// The estimated relative error that a result may have; 1e-6 is promised.
const TOLERANCE: f64 = 3e-7;
/// The points are doubled until a coefficient moves by less than this.
const ALIASING: f64 = 1e-10;
/// Up to e to this of accuracy is traded for a circle nearer to 1. Walks settle faster there and
/// need fewer points, above all for a motif that overlaps itself.
const SLACK: f64 = 3.0;
/// z stays within e to the plus or minus this.
const LARGEST_EXPONENT: f64 = 600.0;

fn inaccurate() -> Error {
    let message = "this probability cannot be computed to a relative error of 1e-6 within the budget; \
                   raise the budget, or use a shorter text or a less extreme count";
    Error::new(ErrorKind::Accuracy, message)
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    /// The coefficients are P(N > j).
    Above,
    /// The coefficients are P(N ≤ j).
    Below,
}

impl Side {
    /// The side on which the tail at `count` is the small one.
    fn of(statistics: &Statistics, count: u64) -> Side {
        if count as f64 > statistics.mean { Side::Above } else { Side::Below }
    }

    /// This side's function at e^`exponent`, divided by e^`ln_scale`, and its absolute error.
    fn function(self, exponent: Complex, g: Value, ln_scale: f64) -> (Complex, f64) {
        let scaled = (g.ln - ln_scale).exp();
        let numerator = match self {
            Side::Below => -scaled,
            Side::Above if g.ln.re.abs() < 1.0 => exp_m1(g.ln) * (-ln_scale).exp(),
            Side::Above => scaled - (-ln_scale).exp(),
        };
        let denominator = exp_m1(exponent);
        (
            numerator.fdiv(denominator),
            (scaled.norm() * g.error + numerator.norm() * 1e-15) / denominator.norm(),
        )
    }
}

/// The log of the radius for coefficient `j`.
fn choose_radius(statistics: &Statistics, side: Side, j: u64, meter: &Meter) -> Result<f64> {
    let sign = if side == Side::Above { 1.0 } else { -1.0 };
    // A distance from the unit circle, and the log of the bound that it puts on the coefficient.
    // The bound is convex, and the saddle point is where it is least.
    let point = |distance: f64| -> Result<(f64, f64)> {
        let exponent = Complex::from(sign * distance);
        let g = evaluate(statistics, exponent, None, meter)?.0;
        let bound =
            side.function(exponent, g, g.ln.re).0.re.ln() + g.ln.re - j as f64 * exponent.re;
        Ok((distance, if bound.is_nan() { f64::INFINITY } else { bound }))
    };
    let nearest = point(1.0 / (statistics.standard_deviation + 1.0))?;
    let (mut inner, mut middle) = (nearest, nearest);
    let mut outer = point(2.0 * nearest.0)?;
    while outer.1 < middle.1 - 0.01 {
        if outer.0 >= LARGEST_EXPONENT {
            return Err(inaccurate());
        }
        (inner, middle, outer) = (middle, outer, point(LARGEST_EXPONENT.min(2.0 * outer.0))?);
    }
    for _ in 0..60 {
        // By convexity, the line through two points bounds what lies beyond the middle one.
        let gain =
            |from: (f64, f64), to: f64| (from.1 - middle.1) / (from.0 - middle.0) * (middle.0 - to);
        let (inward, outward) = (gain(outer, inner.0), gain(inner, outer.0));
        if inward.max(if outward.is_nan() { 0.0 } else { outward }) < 1.0
            && outer.1 - middle.1 < 1e3
        {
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
    if !middle.1.is_finite() {
        return Err(inaccurate());
    }
    let (mut too_near, mut good) = (nearest, middle);
    for _ in 0..30 {
        if too_near.1 <= middle.1 + SLACK {
            return Ok(sign * too_near.0);
        } else if good.1 > middle.1 + SLACK / 2.0 {
            break;
        }
        let probe = point((too_near.0 + good.0) / 2.0)?;
        *if probe.1 <= middle.1 + SLACK { &mut good } else { &mut too_near } = probe;
    }
    Ok(sign * good.0)
}

/// A circle's values of G, on its upper half, at ever more points.
struct Sweep<'a, 'm> {
    statistics: &'a Statistics,
    ln_radius: f64,
    center: Value,
    envelope: Option<Envelope<'m>>,
    /// The standard deviation of the count when tilted by the radius. G's peaks are its inverse wide.
    spread: f64,
    /// None where G is taken as negligible without a look.
    values: Buf<'m, Option<Value>>,
}

impl<'a, 'm> Sweep<'a, 'm> {
    fn new(
        statistics: &'a Statistics,
        ln_radius: f64,
        j: u64,
        meter: &'m Meter<'m>,
    ) -> Result<Self> {
        let (center, envelope) = evaluate(statistics, ln_radius.into(), None, meter)?;
        let angle = 0.3
            / (statistics.standard_deviation.min(10.0 * (j as f64).sqrt())
                + (j as f64).sqrt()
                + 1.0);
        let nearby = evaluate(statistics, Complex::new(ln_radius, angle), None, meter)?.0;
        let spread = (2.0 * (center.ln.re - nearby.ln.re).max(0.0)).sqrt() / angle;
        Ok(Sweep { statistics, ln_radius, center, envelope, spread, values: Buf::new(meter) })
    }

    /// Goes to `points` points on the whole circle: twice as many as before, after the first call.
    fn refine(&mut self, points: usize) -> Result<()> {
        let meter = self.values.meter();
        let mut values = Buf::with_capacity(meter, points / 2 + 1)?;
        let (mut negligible_until, before) = (0.0, meter.steps_left());
        for index in 0..=points / 2 {
            meter.tick(20)?;
            let angle = TAU * index as f64 / points as f64;
            let mut value =
                self.values.get(index / 2).copied().flatten().filter(|_| index % 2 == 0);
            if value.is_none() && angle >= negligible_until {
                let exponent = Complex::new(self.ln_radius, angle);
                value = Some(evaluate(self.statistics, exponent, self.envelope.as_ref(), meter)?.0);
            }
            if let Some(value) = value {
                // A peak falls off about like a normal curve, so far below the top none is near.
                // Step a quarter of that distance, and look at least 32 times.
                let depth = (self.center.ln.re - value.ln.re).max(0.0);
                let distance =
                    ((2.0 * depth).sqrt() - (2.0 * NEGLIGIBLE).sqrt()) / (self.spread + 1.0);
                negligible_until =
                    f64::max(negligible_until, angle + (distance / 4.0).min(PI / 32.0));
            }
            values.push(value)?;
        }
        self.values = values;
        // Fail now, rather than in the middle of it, if another round could not be paid for.
        meter.expect_steps((before - meter.steps_left()) as f64)
    }

    fn transform(&self, side: Side) -> Result<Coefficients<'m>> {
        let (meter, points) = (self.values.meter(), 2 * (self.values.len() - 1));
        let mut terms = Buf::filled(meter, points, Complex::ZERO)?;
        let mut rounding = 0.0;
        for (index, value) in self.values.iter().enumerate() {
            meter.tick(100)?;
            let exponent = Complex::new(self.ln_radius, TAU * index as f64 / points as f64);
            let value = value
                .filter(|value| self.center.ln.re - value.ln.re < NEGLIGIBLE || value.ln.is_nan());
            let value =
                value.unwrap_or(Value { ln: (self.center.ln.re - NEGLIGIBLE).into(), error: 2.0 });
            let (term, error) = side.function(exponent, value, self.center.ln.re);
            (terms[(points - index) % points], terms[index]) = (term.conj(), term);
            rounding += 2.0 * error / points as f64;
        }
        fourier(&mut terms, meter)?;
        Ok(Coefficients {
            scaled: Buf::collect(meter, terms.iter().map(|term| term.re / points as f64))?,
            rounding,
        })
    }
}

/// Coefficient j times radius^j over G(radius), with all that alias it, at j modulo the length.
struct Coefficients<'m> {
    scaled: Buf<'m, f64>,
    rounding: f64,
}

impl Coefficients<'_> {
    fn get(&self, j: u64) -> f64 {
        self.scaled[(j % self.scaled.len() as u64) as usize]
    }
}

/// The coefficients around one.
struct Circle<'m> {
    side: Side,
    count: u64,
    ln_radius: f64,
    ln_center: f64,
    fine: Coefficients<'m>,
    coarse: Coefficients<'m>,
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
        let unscaled = |number: f64| (number.max(0.0).ln() + self.ln_scale).exp();
        Estimate {
            value: 1.0 - unscaled(self.value),
            error: unscaled(self.error) + f64::EPSILON,
            ln_scale: 0.0,
        }
    }
}

impl<'m> Circle<'m> {
    /// A circle that suits the tail at `count`.
    fn new(statistics: &Statistics, count: u64, meter: &'m Meter<'m>) -> Result<Self> {
        let side = Side::of(statistics, count);
        let j = count - u64::from(side == Side::Above);
        let ln_radius = choose_radius(statistics, side, j, meter)?;
        let mut sweep = Sweep::new(statistics, ln_radius, j, meter)?;
        if sweep.center.error.is_nan() || sweep.center.error > 1e3 * TOLERANCE || sweep.spread > 1e8
        {
            return Err(inaccurate());
        }
        let mut points = ((8.0 * sweep.spread) as usize).next_power_of_two().max(16);
        sweep.refine(points)?;
        let mut coarse = sweep.transform(side)?;
        loop {
            points *= 2;
            sweep.refine(points)?;
            let fine = sweep.transform(side)?;
            let (value, change) = (fine.get(j), (fine.get(j) - coarse.get(j)).abs());
            if change.is_nan() || fine.rounding > TOLERANCE * value {
                return Err(inaccurate());
            } else if change <= ALIASING * value + fine.rounding {
                return Ok(Circle {
                    side,
                    count,
                    ln_radius,
                    ln_center: sweep.center.ln.re,
                    fine,
                    coarse,
                });
            }
            coarse = fine;
        }
    }

    /// The coefficients at `count` - 1 and `count`, on one scale.
    fn around(&self, count: u64) -> [Estimate; 2] {
        let ln_scale = self.ln_center - count as f64 * self.ln_radius;
        // Further off, both transforms could hold the same alias and agree.
        let is_near = count.abs_diff(self.count) < self.coarse.scaled.len() as u64 / 2;
        let estimate = |j: u64, factor: f64| {
            let error = (self.fine.get(j) - self.coarse.get(j)).abs() + self.fine.rounding;
            Estimate {
                value: self.fine.get(j) * factor,
                error: if is_near { error * factor } else { f64::INFINITY },
                ln_scale,
            }
        };
        let nothing = Estimate { value: 0.0, error: 0.0, ln_scale };
        [
            count.checked_sub(1).map_or(nothing, |j| estimate(j, self.ln_radius.exp())),
            estimate(count, 1.0),
        ]
    }

    fn ln_probability(&self, count: u64) -> Result<f64> {
        let [before, at] = self.around(count);
        let value = if self.side == Side::Above {
            before.value - at.value
        } else {
            at.value - before.value
        };
        Estimate { value, error: before.error + at.error, ..at }.ln()
    }
}

pub(super) fn tails(statistics: &Statistics, count: u64, meter: &Meter) -> Result<Tails> {
    let circle = Circle::new(statistics, count, meter)?;
    let [before, at] = circle.around(count);
    Ok(match circle.side {
        Side::Above => Tails { ln_at_least: before.ln()?, ln_at_most: at.complement().ln()? },
        Side::Below => Tails { ln_at_least: before.complement().ln()?, ln_at_most: at.ln()? },
    })
}

pub(super) fn distribution<'m>(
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
