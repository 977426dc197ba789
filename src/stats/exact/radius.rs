//! Which circle to integrate on.
//!
//! All of F's coefficients are positive, so each radius r bounds the wanted one by F(r) / r^j. The
//! logarithm of that bound is convex in ln r, and least at the saddle point, where the wanted term is among
//! the largest (Flajolet and Sedgewick, "Analytic Combinatorics", VIII.2). Whatever the bound is above its
//! least is lost in accuracy.

use super::generating::Generating;
use super::series::{Series, Side};
use crate::error::Result;

/// A bound that falls by less than this when the distance doubles is as good as level.
const LEVEL: f64 = 0.01;
/// The least bound is sought to within this.
const NEAR_ENOUGH: f64 = 1.0;
/// Up to e to this of accuracy is traded for a circle nearer to 1. Walks settle faster there and need
/// fewer points, above all for a motif that overlaps itself.
const SLACK: f64 = 3.0;
/// After so many halvings a double has no digits left.
const MOST_HALVINGS: usize = 60;
/// No circle takes fewer evaluations: to find it, and for its peak unless the count is tiny.
const EVALUATIONS_TO_SEARCH: f64 = 20.0;
const EVALUATIONS_OF_PEAK: f64 = 40.0;

#[derive(Clone, Copy, PartialEq)]
struct Point {
    /// |ln r|.
    distance: f64,
    ln_bound: f64,
}

/// The middle point has the least bound of the three.
struct Bracket {
    inner: Point,
    middle: Point,
    outer: Point,
}

impl Bracket {
    /// How far below the middle's the least bound can be. By convexity, the line through the middle and
    /// one neighbour lies under the curve on the other side.
    fn most_to_gain(&self) -> f64 {
        let Bracket { inner, middle, outer } = *self;
        let gain = |from: Point, to: Point| {
            let slope = (from.ln_bound - middle.ln_bound) / (from.distance - middle.distance);
            slope * (middle.distance - to.distance)
        };
        gain(outer, inner).max(gain(inner, outer))
    }
}

impl<G: Generating> Series<'_, '_, G> {
    /// The upper tail's saddle point is outside the unit circle, and the lower one's inside.
    fn ln_radius(&self, distance: f64) -> f64 {
        if self.side == Side::Upper { distance } else { -distance }
    }

    fn point(&self, distance: f64) -> Result<Point> {
        let ln_radius = self.ln_radius(distance);
        Ok(Point { distance, ln_bound: self.ln_at(ln_radius)? - self.j as f64 * ln_radius })
    }

    /// Doubles the distance until the bound stops falling.
    fn bracket(&self, mut inner: Point, mut middle: Point) -> Result<Bracket> {
        let mut outer = self.point(2.0 * middle.distance)?;
        while outer.ln_bound < middle.ln_bound - LEVEL {
            inner = middle;
            middle = outer;
            outer = self.point(2.0 * middle.distance)?;
        }
        Ok(Bracket { inner, middle, outer })
    }

    /// Halves the bracket's wider side until its middle is near enough to the saddle point.
    fn narrow(&self, mut bracket: Bracket) -> Result<Point> {
        for _ in 0..MOST_HALVINGS {
            if bracket.most_to_gain() < NEAR_ENOUGH {
                break;
            }
            let Bracket { inner, middle, outer } = bracket;
            let is_outward = outer.distance - middle.distance > middle.distance - inner.distance;
            let far = if is_outward { outer } else { inner };
            let probe = self.point((middle.distance + far.distance) / 2.0)?;
            bracket = match (probe.ln_bound < middle.ln_bound, is_outward) {
                (true, true) => Bracket { inner: middle, middle: probe, outer },
                (true, false) => Bracket { inner, middle: probe, outer: middle },
                (false, true) => Bracket { inner, middle, outer: probe },
                (false, false) => Bracket { inner: probe, middle, outer },
            };
        }
        Ok(bracket.middle)
    }

    /// Goes back from the saddle point towards `nearest`, until half the slack is spent.
    fn retreat(&self, saddle: Point, nearest: Point) -> Result<Point> {
        let is_good = |point: Point| point.ln_bound <= saddle.ln_bound + SLACK;
        if is_good(nearest) {
            return Ok(nearest);
        }
        let (mut too_near, mut good) = (nearest, saddle);
        for _ in 0..MOST_HALVINGS {
            if good.ln_bound > saddle.ln_bound + SLACK / 2.0 {
                break;
            }
            let probe = self.point((too_near.distance + good.distance) / 2.0)?;
            if is_good(probe) { good = probe } else { too_near = probe }
        }
        Ok(good)
    }

    /// The logarithm of the radius.
    pub(super) fn choose_radius(&self) -> Result<f64> {
        let steps_before = self.meter.steps_left();
        // This distance suits a count that is one standard deviation from the mean.
        let nearest = self.point(1.0 / (self.problem.moments.standard_deviation() + 1.0))?;
        // One evaluation shows what the others will cost, so a hopeless search fails now.
        let steps_for_one = (steps_before - self.meter.steps_left()) as f64;
        let evaluations =
            EVALUATIONS_TO_SEARCH + EVALUATIONS_OF_PEAK.min(4.0 * (self.j as f64).sqrt());
        self.meter.expect_steps(evaluations * steps_for_one)?;

        let inner = self.point(nearest.distance / 2.0)?;
        // If the bound does not fall outwards, the saddle point is about as near to 1 as is of use.
        if inner.ln_bound <= nearest.ln_bound {
            return Ok(self.ln_radius(inner.distance));
        }
        let bracket = self.bracket(inner, nearest)?;
        let saddle = self.narrow(bracket)?;
        let chosen = self.retreat(saddle, nearest)?;
        Ok(self.ln_radius(chosen.distance))
    }
}
