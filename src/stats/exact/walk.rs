//! A vector that moves over a chain, and how to tell that it has come to rest.

use super::chain::Chain;
use super::complex::Complex;
use crate::budget::{Buf, Meter};
use crate::error::Result;

/// A vector has settled when no entry moves by more than this part of itself in a window that is
/// a quarter of all steps so far. Convergence is geometric, so the rest is then far smaller.
const SETTLED: f64 = 1e-11;
/// An entry this small that keeps shrinking is a transient that has died out. Any larger, and it
/// could still outweigh the others once they are multiplied by a small z.
const VANISHED: f64 = 1e-280;
/// How many steps a vector gets before the cost of never settling is counted against it.
const PATIENCE: u64 = 1 << 16;
/// It gets so many more for each state, since a long chain takes that long just to fill.
const PATIENCE_PER_STATE: u64 = 4;
/// Checkpoints are at least so many letters apart.
const SHORTEST_WINDOW: u64 = 8;

/// A vector over a chain's states that moves letter by letter.
pub(super) struct Walk<'a, 'm> {
    chain: &'a Chain,
    pub(super) vector: Buf<'m, Complex>,
    /// The vector a letter ago.
    previous: Buf<'m, Complex>,
    /// The vector at the last checkpoint.
    earlier: Buf<'m, Complex>,
    pub(super) letters: u64,
    next_checkpoint: u64,
}

impl<'a, 'm> Walk<'a, 'm> {
    pub(super) fn new(chain: &'a Chain, meter: &'m Meter<'m>) -> Result<Self> {
        let zeros = || Buf::filled(meter, chain.states, Complex::ZERO);
        let mut walk = Walk {
            chain,
            vector: zeros()?,
            previous: zeros()?,
            earlier: zeros()?,
            letters: 0,
            next_checkpoint: SHORTEST_WINDOW,
        };
        walk.vector[0] = Complex::ONE;
        Ok(walk)
    }

    pub(super) fn step(&mut self) -> Result<()> {
        std::mem::swap(&mut self.vector, &mut self.previous);
        let meter = self.vector.meter();
        let (next, current) = (&mut *self.vector, &*self.previous);
        next.fill(Complex::ZERO);
        meter.tick(self.chain.step_cost() - self.chain.edges.len())?;
        for edges in self.chain.edge_runs() {
            meter.tick(edges.len())?;
            edges.iter().for_each(|edge| {
                next[edge.to as usize] += current[edge.from as usize] * edge.probability
            });
        }
        self.letters += 1;
        Ok(())
    }

    pub(super) fn sum_over(&self, states: &[u32]) -> Complex {
        states.iter().map(|&state| self.vector[state as usize]).sum()
    }

    pub(super) fn is_at_checkpoint(&self) -> bool {
        self.letters == self.next_checkpoint
    }

    /// At a checkpoint: whether the vector has stopped changing. It is compared with the last
    /// step as well as the last checkpoint, or a cycle could pass for a rest.
    pub(super) fn has_settled(&mut self) -> bool {
        let rests = |new: Complex, old: Complex| (new - old).l1_norm() <= SETTLED * new.l1_norm();
        let is_done = |state: usize| {
            let new = self.vector[state];
            let previous = self.previous[state];
            let earlier = self.earlier[state];
            let has_vanished =
                earlier.l1_norm() <= VANISHED && new.l1_norm() <= earlier.l1_norm() / 2.0;
            (rests(new, previous) && rests(new, earlier)) || has_vanished
        };
        let has_settled = (0..self.chain.states).all(is_done);
        self.earlier.copy_from_slice(&self.vector);
        self.next_checkpoint += (self.letters / 4).max(SHORTEST_WINDOW);
        has_settled
    }

    /// Fails once it looks as if all of `length` must be walked and the budget cannot pay for it.
    pub(super) fn expect_to_reach(&self, length: u64) -> Result<()> {
        if self.letters < PATIENCE + PATIENCE_PER_STATE * self.chain.states as u64 {
            return Ok(());
        }
        let steps = (length - self.letters) as f64 * self.chain.step_cost() as f64;
        self.vector.meter().expect_steps(steps)
    }
}
