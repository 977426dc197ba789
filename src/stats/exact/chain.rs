//! The Markov chain of a DFA that reads a random text, and the iteration of vectors over it.

use super::complex::Complex;
use super::model::Model;
use crate::budget::{Buf, ListSet, Meter};
use crate::dfa::{Dfa, StateId};
use crate::error::{Error, Result};
use crate::wording::quote;

/// A vector has settled when no entry moves by more than this part of itself in a window that is
/// a quarter of all steps so far. Convergence is geometric, so the rest is then far smaller.
const SETTLED: f64 = 1e-11;
/// An entry this small that keeps shrinking is a transient that has died out. Any larger, and it
/// could still outweigh the others once they are multiplied by a small z.
const VANISHED: f64 = 1e-280;
/// How many steps a vector gets before the cost of never settling is counted against it.
const PATIENCE: u64 = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub(in crate::stats) struct Edge {
    pub(in crate::stats) from: u32,
    pub(in crate::stats) to: u32,
    pub(in crate::stats) probability: f64,
}

/// The reachable pairs of a DFA state and a context. State 0 is the start.
#[derive(Debug)]
pub(in crate::stats) struct Chain {
    pub(in crate::stats) states: usize,
    pub(in crate::stats) edges: Vec<Edge>,
    /// The states whose every visit counts, and those that count only at a text's end.
    pub(in crate::stats) accepting: Vec<u32>,
    pub(in crate::stats) at_end: Vec<u32>,
}

impl Chain {
    pub(in crate::stats) fn new(dfa: &Dfa, model: &Model, meter: &Meter) -> Result<Chain> {
        let (own, modelled) = (dfa.alphabet().letters(), model.alphabet.letters());
        if own != modelled {
            let message = format_args!(
                "the model is over {}, but the automaton over {}",
                quote(modelled),
                quote(own)
            );
            return Err(Error::argument(message));
        }
        meter.charge(dfa.memory_usage() + size_of_val(&*model.probabilities))?;
        let (mut edges, mut accepting, mut at_end) =
            (Buf::<Edge>::new(meter), Buf::new(meter), Buf::new(meter));
        let mut pairs = ListSet::new(meter);
        pairs.intern(&[0, 0])?;
        let mut from = 0;
        while (from as usize) < pairs.len() {
            meter.set_states(pairs.len());
            let (state, context) =
                (StateId(pairs.get(from as usize)[0]), pairs.get(from as usize)[1] as usize);
            if dfa.is_accepting(state) {
                accepting.push(from)?;
            } else if dfa.is_accepting_at_end(state) {
                at_end.push(from)?;
            }
            let (first, row) =
                (edges.len(), &model.probabilities[context * own.len()..][..own.len()]);
            for (letter, &probability) in
                row.iter().enumerate().filter(|(_, probability)| **probability > 0.0)
            {
                let next =
                    [dfa.row(state.index())[letter], model.contexts.next(context, letter) as u32];
                let to = pairs.intern(&next)? as u32;
                match edges[first..].iter_mut().find(|edge| edge.to == to) {
                    Some(parallel) => parallel.probability += probability,
                    None => edges.push(Edge { from, to, probability })?,
                }
            }
            from += 1;
        }
        Ok(Chain {
            states: pairs.len(),
            edges: edges.into_vec(),
            accepting: accepting.into_vec(),
            at_end: at_end.into_vec(),
        })
    }

    pub(in crate::stats) fn memory_usage(&self) -> usize {
        size_of_val(&*self.edges) + 4 * (self.accepting.len() + self.at_end.len())
    }

    /// The meter's steps for one letter.
    pub(in crate::stats) fn step_cost(&self) -> usize {
        self.edges.len() + self.states + 16
    }
}

/// A vector over a chain's states that moves letter by letter.
pub(in crate::stats) struct Walk<'a, 'm> {
    chain: &'a Chain,
    pub(in crate::stats) vector: Buf<'m, Complex>,
    previous: Buf<'m, Complex>,
    /// The vector at the last checkpoint.
    earlier: Buf<'m, Complex>,
    pub(in crate::stats) letters: u64,
    next_checkpoint: u64,
}

impl<'a, 'm> Walk<'a, 'm> {
    pub(in crate::stats) fn new(chain: &'a Chain, meter: &'m Meter<'m>) -> Result<Self> {
        let zeros = || Buf::filled(meter, chain.states, Complex::ZERO);
        let mut walk = Walk {
            chain,
            vector: zeros()?,
            previous: zeros()?,
            earlier: zeros()?,
            letters: 0,
            next_checkpoint: 8,
        };
        walk.vector[0] = Complex::ONE;
        Ok(walk)
    }

    pub(in crate::stats) fn step(&mut self) -> Result<()> {
        std::mem::swap(&mut self.vector, &mut self.previous);
        let (meter, next, current) = (self.vector.meter(), &mut *self.vector, &*self.previous);
        next.fill(Complex::ZERO);
        meter.tick(self.chain.step_cost() - self.chain.edges.len())?;
        for edges in self.chain.edges.chunks(1 << 16) {
            meter.tick(edges.len())?;
            edges.iter().for_each(|edge| {
                next[edge.to as usize] += current[edge.from as usize] * edge.probability
            });
        }
        self.letters += 1;
        Ok(())
    }

    pub(in crate::stats) fn sum_over(&self, states: &[u32]) -> Complex {
        states.iter().map(|&state| self.vector[state as usize]).sum()
    }

    pub(in crate::stats) fn is_at_checkpoint(&self) -> bool {
        self.letters == self.next_checkpoint
    }

    /// At a checkpoint: whether the vector has stopped changing. It is compared with the last
    /// step as well as the last checkpoint, or a cycle could pass for a rest.
    pub(in crate::stats) fn has_settled(&mut self) -> bool {
        let rests = |new: Complex, old: Complex| (new - old).l1_norm() <= SETTLED * new.l1_norm();
        let has_settled = self.vector.iter().zip(&*self.previous).zip(&*self.earlier).all(
            |((&new, &previous), &earlier)| {
                let has_vanished =
                    earlier.l1_norm() <= VANISHED && new.l1_norm() <= earlier.l1_norm() / 2.0;
                rests(new, previous) && rests(new, earlier) || has_vanished
            },
        );
        self.earlier.copy_from_slice(&self.vector);
        self.next_checkpoint += (self.letters / 4).max(8);
        has_settled
    }

    /// Fails once it looks as if all of `length` must be walked and the budget cannot pay for it.
    pub(in crate::stats) fn expect_to_reach(&self, length: u64) -> Result<()> {
        if self.letters < PATIENCE + 4 * self.chain.states as u64 {
            return Ok(());
        }
        self.vector
            .meter()
            .expect_steps((length - self.letters) as f64 * self.chain.step_cost() as f64)
    }
}
