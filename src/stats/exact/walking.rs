//! G at one point, by one walk.
//!
//! Walking the chain with each accepting visit multiplied by z gives G for every length in turn. The
//! walk's direction soon settles, as in the power method, and from there each letter multiplies G by the
//! same factor. Where it does not settle, a small chain is raised to its power by
//! [squaring](super::squaring), and a large one is walked to the end if the budget allows.

use super::complex::{Complex, SMALL, exp_m1, ln_1p};
use super::generating::{Generating, NEGLIGIBLE, Value};
use super::problem::Problem;
use super::squaring;
use super::walk::Walk;
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::stats::lengths::Group;

/// The relative error of a factor's logarithm: about ten roundings.
const ROUNDING: f64 = 2e-15;
/// Where the entries' sizes add up to this many times their sum, they are said to cancel.
const CANCELLING: f64 = 4.0;
/// A walk that is going to settle has mostly done so by now, and is then the more accurate way.
const LETTERS_BEFORE_SQUARING: u64 = 1000;

/// A settled walk at a real z, which bounds the walks on its circle.
pub(super) struct Envelope<'m> {
    vector: Buf<'m, Complex>,
    letters: u64,
    /// The logarithms of G after those letters, of its factor for each further one, and of G for all texts.
    ln_walked: f64,
    ln_factor: f64,
    ln_total: f64,
}

impl Envelope<'_> {
    /// A guess at G for texts of about `length`, if this walk shows that it is negligible.
    ///
    /// Later letters cannot raise the largest ratio of a walk's entry to the envelope's, so that bounds
    /// |G(z)| / G(|z|).
    fn dismiss(&self, walk: &Walk, walked: Value, length: u64) -> Option<Value> {
        let further = walk.letters.checked_sub(self.letters)?;
        let ratios =
            walk.vector.iter().zip(&*self.vector).map(|(own, bound)| own.l1_norm() / bound.re);
        let own_scale = self.ln_walked + further as f64 * self.ln_factor;
        let ln_ratio = ratios.fold(0.0, f64::max).ln() + walked.ln.re - own_scale;
        // The ratio is taken to go on falling at the same rate, to the text's end.
        let guess = self.ln_total + ln_ratio * (length as f64 / walk.letters as f64);
        (ln_ratio < -NEGLIGIBLE).then_some(Value { ln: guess.into(), error: 1.0 })
    }
}

/// Multiplies the entries of `counted` by z, scales the vector back to a sum of 1, and returns the
/// factor by which G has grown.
fn count_visits(vector: &mut [Complex], counted: &[u32], z: Complex, z_minus_1: Complex) -> Value {
    let mut change = Complex::ZERO;
    for &state in counted {
        change += z_minus_1 * vector[state as usize];
        vector[state as usize] *= z;
    }
    let sum: Complex = vector.iter().sum();
    let inverse = sum.finv();
    let mut size = 0.0;
    for entry in vector {
        *entry *= inverse;
        size += entry.l1_norm();
    }
    // For a rare motif the sum is 1 + change, and all that matters is the change, whose digits the
    // sum has lost. But where the entries cancel, only their actual sum matches the scaling.
    if change.l1_norm() < SMALL && size < CANCELLING {
        Value { ln: ln_1p(change), error: ROUNDING * change.l1_norm() }
    } else {
        Value { ln: sum.ln(), error: ROUNDING / CANCELLING * (size + sum.ln().l1_norm()) }
    }
}

pub(super) struct Walking<'a, 'm> {
    pub(super) problem: &'a Problem,
    pub(super) meter: &'m Meter<'m>,
}

impl<'a, 'm> Walking<'a, 'm> {
    pub(super) fn new(problem: &'a Problem, meter: &'m Meter<'m>) -> Self {
        Walking { problem, meter }
    }

    /// Whether walking has cost more than squaring would, and would go on to.
    fn is_better_squared(&self, walk: &Walk) -> bool {
        let letters = walk.letters.min(self.problem.lengths.longest() - walk.letters);
        let cost = letters as f64 * self.problem.chain.step_cost() as f64;
        walk.letters > LETTERS_BEFORE_SQUARING && cost > squaring::cost(self.problem)
    }

    /// G, and the envelope if the walk has settled.
    fn evaluate(
        &self,
        ln_z: Complex,
        envelope: Option<&Envelope>,
    ) -> Result<(Value, Option<Envelope<'m>>)> {
        let Problem { chain, lengths, .. } = self.problem;
        let (z, z_minus_1) = (ln_z.exp(), exp_m1(ln_z));
        // The vector is kept with a sum of 1, and `walked` is what it was divided by.
        let mut walk = Walk::new(chain, self.meter)?;
        let mut walked = Value::ONE;
        let mut per_letter = Value::ONE;
        let mut total = Value::ONE;
        let mut has_settled = false;
        for &Group { length, texts } in &lengths.groups {
            while walk.letters < length && !has_settled {
                walk.step()?;
                per_letter = count_visits(&mut walk.vector, &chain.accepting, z, z_minus_1);
                walked = walked.times_power(per_letter, 1);
                if !walked.ln.is_finite() {
                    return Ok((walked, None));
                }
                if !walk.is_at_checkpoint() {
                    continue;
                }
                if let Some(guess) = envelope.and_then(|own| own.dismiss(&walk, walked, length)) {
                    return Ok((guess, None));
                }
                has_settled = walk.has_settled();
                if has_settled {
                    break;
                }
                if self.is_better_squared(&walk) {
                    return Ok((squaring::evaluate(self.problem, z, self.meter)?, None));
                }
                walk.expect_to_reach(length)?;
            }
            let mut of_one_text = walked.times_power(per_letter, length - walk.letters);
            if !chain.at_end.is_empty() {
                // On a copy, since the walk goes on for the longer texts.
                let mut last = Buf::collect(self.meter, walk.vector.iter().copied())?;
                let at_end = count_visits(&mut last, &chain.at_end, z, z_minus_1);
                of_one_text = of_one_text.times_power(at_end, 1);
            }
            total = total.times_power(of_one_text, texts);
        }
        let own_envelope = Envelope {
            vector: walk.vector,
            letters: walk.letters,
            ln_walked: walked.ln.re,
            ln_factor: per_letter.ln.re,
            ln_total: total.ln.re,
        };
        Ok((total, has_settled.then_some(own_envelope)))
    }
}

impl<'m> Generating for Walking<'_, 'm> {
    type Envelope = Option<Envelope<'m>>;

    const FEWEST_POINTS: u64 = 16;

    fn at(&self, ln_z: Complex) -> Result<Value> {
        self.on_circle(ln_z, &None)
    }

    fn at_center(&self, ln_radius: f64) -> Result<(Value, Self::Envelope)> {
        self.evaluate(ln_radius.into(), None)
    }

    fn on_circle(&self, ln_z: Complex, envelope: &Self::Envelope) -> Result<Value> {
        Ok(self.evaluate(ln_z, envelope.as_ref())?.0)
    }
}
