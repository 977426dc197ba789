//! The generating function G(z) = E\[z^N\], as its logarithm.
//!
//! Walking the chain with each accepting visit multiplied by z gives G for every length in turn.
//! The walk's direction soon settles, and from there each letter multiplies G by the same factor.
//! Where it does not settle, a small chain is raised to its power by squaring, and a large one is
//! walked to the end if the budget allows.

use super::Statistics;
use super::chain::Walk;
use super::complex::{Complex, exp_m1, ln_1p};
use crate::budget::{Buf, Meter};
use crate::error::Result;

/// A value of G below e to the minus this, relative to G(|z|), is taken as 0.
pub(super) const NEGLIGIBLE: f64 = 45.0;
/// The relative error of a factor's logarithm.
const ROUNDING: f64 = 2e-15;

#[derive(Clone, Copy)]
pub(super) struct Value {
    /// If G is negligible, this is only a guess at how much so.
    pub(super) ln: Complex,
    /// An estimate of the absolute error of `ln`.
    pub(super) error: f64,
}

impl Value {
    const ONE: Value = Value { ln: Complex::ZERO, error: 0.0 };

    fn times_power(self, other: Value, exponent: u64) -> Value {
        let exponent = exponent as f64;
        Value { ln: self.ln + other.ln * exponent, error: self.error + other.error * exponent }
    }
}

/// A settled walk at a real z, which bounds the walks on its circle.
pub(super) struct Envelope<'m> {
    vector: Buf<'m, Complex>,
    letters: u64,
    ln_sum: f64,
    ln_factor: f64,
    ln_total: f64,
}

impl Envelope<'_> {
    /// The log of the largest ratio of a walk's entry to the envelope's. Later letters cannot
    /// raise it, so it bounds |G(z)| / G(|z|).
    fn ln_ratio(&self, walk: &Walk, ln_sum: f64) -> f64 {
        let ratios =
            walk.vector.iter().zip(&*self.vector).map(|(own, bound)| own.l1_norm() / bound.re);
        let own_sum = self.ln_sum + (walk.letters - self.letters) as f64 * self.ln_factor;
        ratios.fold(0.0, f64::max).ln() + ln_sum - own_sum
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
    let (inverse, mut size) = (sum.finv(), 0.0);
    for entry in vector {
        *entry *= inverse;
        size += entry.l1_norm();
    }
    // For a rare motif the sum is 1 + change, and all that matters is the change, whose digits the
    // sum has lost. But where the entries cancel, only their actual sum matches the scaling.
    if change.l1_norm() < 0.5 && size < 4.0 {
        Value { ln: ln_1p(change), error: ROUNDING * change.l1_norm() }
    } else {
        Value { ln: sum.ln(), error: ROUNDING / 4.0 * (size + sum.ln().l1_norm()) }
    }
}

/// G at z = e^`exponent`, and the envelope if the walk settled.
pub(super) fn evaluate<'m>(
    statistics: &Statistics,
    exponent: Complex,
    envelope: Option<&Envelope>,
    meter: &'m Meter<'m>,
) -> Result<(Value, Option<Envelope<'m>>)> {
    let Statistics { chain, lengths, .. } = statistics;
    let (z, z_minus_1) = (exponent.exp(), exp_m1(exponent));
    let longest = lengths.last().map_or(1, |last| last.0);
    let squaring_cost = (chain.states as f64).powi(2)
        * (chain.states + lengths.len()) as f64
        * f64::from(longest.ilog2() + 1);
    let is_dearer_than_squaring =
        |letters: u64| letters as f64 * chain.step_cost() as f64 > squaring_cost;

    // The vector is kept with a sum of 1, and `own` is what it was divided by.
    let mut walk = Walk::new(chain, meter)?;
    let (mut own, mut per_letter, mut total, mut has_settled) =
        (Value::ONE, Value::ONE, Value::ONE, false);
    for &(length, times) in lengths {
        while walk.letters < length && !has_settled {
            walk.step()?;
            per_letter = count_visits(&mut walk.vector, &chain.accepting, z, z_minus_1);
            own = own.times_power(per_letter, 1);
            if !own.ln.is_finite() {
                return Ok((own, None));
            } else if !walk.is_at_checkpoint() {
                continue;
            }
            if let Some(envelope) = envelope.filter(|envelope| envelope.letters <= walk.letters) {
                let ln_ratio = envelope.ln_ratio(&walk, own.ln.re);
                if ln_ratio < -NEGLIGIBLE {
                    let guess =
                        envelope.ln_total + ln_ratio * (length as f64 / walk.letters as f64);
                    return Ok((Value { ln: guess.into(), error: 1.0 }, None));
                }
            }
            has_settled = walk.has_settled();
            if !has_settled
                && walk.letters > 1000
                && is_dearer_than_squaring(walk.letters.min(longest - walk.letters))
            {
                return Ok((by_squaring(statistics, z, meter)?, None));
            }
            walk.expect_to_reach(if has_settled { walk.letters } else { length })?;
        }
        let mut at_end = Value::ONE;
        if !chain.at_end.is_empty() {
            let mut last = Buf::collect(meter, walk.vector.iter().copied())?;
            at_end = count_visits(&mut last, &chain.at_end, z, z_minus_1);
        }
        total = total.times_power(
            own.times_power(per_letter, length - walk.letters).times_power(at_end, 1),
            times,
        );
    }
    let Walk { vector, letters, .. } = walk;
    let envelope = Envelope {
        vector,
        letters,
        ln_sum: own.ln.re,
        ln_factor: per_letter.ln.re,
        ln_total: total.ln.re,
    };
    Ok((total, has_settled.then_some(envelope)))
}

/// Rows of numbers that share a scale, so that their powers cannot overflow.
struct Scaled<'m> {
    entries: Buf<'m, Complex>,
    ln_scale: f64,
}

impl<'m> Scaled<'m> {
    fn times(&self, square: &Scaled, size: usize) -> Result<Scaled<'m>> {
        let meter = self.entries.meter();
        let mut entries = Buf::filled(meter, self.entries.len(), Complex::ZERO)?;
        for (product, row) in entries.chunks_mut(size).zip(self.entries.chunks(size)) {
            meter.tick(size * size)?;
            for (&weight, other) in row.iter().zip(square.entries.chunks(size)) {
                product.iter_mut().zip(other).for_each(|(to, &from)| *to += weight * from);
            }
        }
        let largest = entries.iter().map(Complex::l1_norm).fold(f64::MIN_POSITIVE, f64::max);
        entries.iter_mut().for_each(|entry| *entry /= largest);
        Ok(Scaled { entries, ln_scale: self.ln_scale + square.ln_scale + largest.ln() })
    }
}

fn by_squaring(statistics: &Statistics, z: Complex, meter: &Meter) -> Result<Value> {
    let Statistics { chain, lengths, .. } = statistics;
    // Outside the unit circle, one more state sums the visits that count, each as it was before its
    // own factor z. G - 1 is z - 1 times that sum, which keeps its digits where G is close to 1.
    let (visits, size) = (chain.states, chain.states + 1);
    let mut power =
        Scaled { entries: Buf::filled(meter, size * size, Complex::ZERO)?, ln_scale: 0.0 };
    for edge in &chain.edges {
        let row = &mut power.entries[edge.from as usize * size..];
        row[edge.to as usize] = edge.probability.into();
        if chain.accepting.binary_search(&edge.to).is_ok() {
            row[edge.to as usize] *= z;
            row[visits] += edge.probability;
        }
    }
    let sums_visits = z.norm() > 1.0;
    power.entries[size * size - 1] = f64::from(sums_visits).into();
    let mut vectors = Buf::new(meter);
    for _ in lengths {
        let start = (0..size).map(|state| if state == 0 { Complex::ONE } else { Complex::ZERO });
        vectors.push(Scaled { entries: Buf::collect(meter, start)?, ln_scale: 0.0 })?;
    }
    for bit in 0..=lengths.last().map_or(0, |last| last.0.ilog2()) {
        for (vector, _) in
            vectors.iter_mut().zip(lengths).filter(|(_, (length, _))| length >> bit & 1 == 1)
        {
            *vector = vector.times(&power, size)?;
        }
        power = power.times(&power, size)?;
    }
    Ok(vectors.iter().zip(lengths).fold(Value::ONE, |total, (vector, &(length, times))| {
        let weight =
            |state: u32| if chain.at_end.binary_search(&state).is_ok() { z } else { Complex::ONE };
        let at_end: Complex =
            chain.at_end.iter().map(|&state| vector.entries[state as usize]).sum();
        let change = (z - 1.0) * (vector.entries[visits] + at_end) * vector.ln_scale.exp();
        if sums_visits && change.l1_norm() < 0.5 {
            let error = f64::EPSILON * length as f64 * change.l1_norm();
            return total.times_power(Value { ln: ln_1p(change), error }, times);
        }
        let terms =
            (0..).zip(&vector.entries[..visits]).map(|(state, entry)| entry * weight(state));
        let (sum, size) = terms
            .fold((Complex::ZERO, 0.0), |(sum, size), term| (sum + term, size + term.l1_norm()));
        let ln = sum.ln() + vector.ln_scale;
        let error = f64::EPSILON * (length as f64 * size / sum.norm() + ln.l1_norm());
        total.times_power(Value { ln, error }, times)
    }))
}
