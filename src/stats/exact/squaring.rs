//! G at one point, from the powers of the chain's matrix. It serves small chains that are periodic.
//!
//! Outside the unit circle, one more state sums the visits that count, each as it was before its own
//! factor z. G - 1 is z - 1 times that sum, which keeps its digits where G is close to 1.

use super::complex::{Complex, SMALL, ln_1p};
use super::generating::Value;
use super::problem::Problem;
use crate::budget::{Buf, Meter};
use crate::error::Result;

/// Rows of numbers that share a scale, so that their powers cannot overflow.
struct Scaled<'m> {
    entries: Buf<'m, Complex>,
    ln_scale: f64,
}

impl<'m> Scaled<'m> {
    /// These rows times a matrix of `size` by `size`, scaled so that the largest entry is 1.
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

fn bits_of_lengths(problem: &Problem) -> u32 {
    problem.lengths.longest().max(1).ilog2() + 1
}

/// In the meter's steps.
pub(super) fn cost(problem: &Problem) -> f64 {
    let (states, vectors) = (problem.chain.states as f64, problem.lengths.groups.len() as f64);
    states * states * (states + vectors) * f64::from(bits_of_lengths(problem))
}

/// Inside the unit circle G fades while that sum would not, and so would set the scale and drown it.
fn sums_visits(z: Complex) -> bool {
    z.norm() > 1.0
}

/// What one letter does: a row for each state, and a last one for the sum of the visits.
fn matrix<'m>(problem: &Problem, z: Complex, meter: &'m Meter<'m>) -> Result<Scaled<'m>> {
    let chain = &problem.chain;
    let visits = chain.states;
    let size = chain.states + 1;
    let mut entries = Buf::filled(meter, size * size, Complex::ZERO)?;
    for edge in &chain.edges {
        let row = &mut entries[edge.from as usize * size..];
        row[edge.to as usize] = edge.probability.into();
        if chain.accepting.binary_search(&edge.to).is_ok() {
            row[edge.to as usize] *= z;
            row[visits] += edge.probability;
        }
    }
    entries[visits * size + visits] = f64::from(sums_visits(z)).into();
    Ok(Scaled { entries, ln_scale: 0.0 })
}

/// G for one text, from the vector after its letters. Each of those may have added a rounding.
fn of_text(problem: &Problem, z: Complex, vector: &Scaled, length: u64) -> Value {
    let (&visits, entries) = vector.entries.split_last().expect("the last state sums the visits");
    let at_end: Complex = problem.chain.at_end.iter().map(|&state| entries[state as usize]).sum();
    let change = (z - 1.0) * (visits + at_end) * vector.ln_scale.exp();
    if sums_visits(z) && change.l1_norm() < SMALL {
        return Value { ln: ln_1p(change), error: f64::EPSILON * length as f64 * change.l1_norm() };
    }
    let mut sum = Complex::ZERO;
    let mut size = 0.0;
    for (state, &entry) in (0..).zip(entries) {
        let term =
            if problem.chain.at_end.binary_search(&state).is_ok() { entry * z } else { entry };
        sum += term;
        size += term.l1_norm();
    }
    let ln = sum.ln() + vector.ln_scale;
    Value { ln, error: f64::EPSILON * (length as f64 * size / sum.norm() + ln.l1_norm()) }
}

pub(super) fn evaluate(problem: &Problem, z: Complex, meter: &Meter) -> Result<Value> {
    let groups = &problem.lengths.groups;
    let size = problem.chain.states + 1;
    let mut vectors = Buf::new(meter);
    for _ in groups {
        let mut entries = Buf::filled(meter, size, Complex::ZERO)?;
        entries[0] = Complex::ONE;
        vectors.push(Scaled { entries, ln_scale: 0.0 })?;
    }
    let mut power = matrix(problem, z, meter)?;
    for bit in 0..bits_of_lengths(problem) {
        // `power` is the matrix to the 2^bit, and a length is the sum of its bits.
        for (vector, group) in vectors.iter_mut().zip(groups) {
            if group.length >> bit & 1 == 1 {
                *vector = vector.times(&power, size)?;
            }
        }
        power = power.times(&power, size)?;
    }
    Ok(vectors.iter().zip(groups).fold(Value::ONE, |total, (vector, group)| {
        total.times_power(of_text(problem, z, vector, group.length), group.texts)
    }))
}
