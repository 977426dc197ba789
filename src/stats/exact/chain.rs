//! The Markov chain of a DFA that reads a random text.

use crate::budget::{Buf, ListSet, Meter};
use crate::dfa::{Dfa, StateId};
use crate::error::Result;
use crate::stats::model::Model;

/// So many edges take about a tenth of a millisecond, after which a call may be cancelled.
const EDGES_IN_A_RUN: usize = 1 << 16;
/// What a letter costs however small the chain is, in the meter's steps.
const STEPS_IN_ANY_CASE: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) probability: f64,
}

/// The reachable pairs of a DFA state and a context, numbered breadth first from the start.
///
/// Most edges then lead either to the next new state or back to one of the first, which stay in the cache.
#[derive(Debug)]
pub(super) struct Chain {
    pub(super) states: usize,
    /// The letters that it takes to reach every state.
    pub(super) depth: u64,
    /// By their sources.
    pub(super) edges: Vec<Edge>,
    /// The states whose every visit counts, and those that count only at a text's end. Both rise.
    pub(super) accepting: Vec<u32>,
    pub(super) at_end: Vec<u32>,
}

impl Chain {
    pub(super) fn new(dfa: &Dfa, model: &Model, meter: &Meter) -> Result<Chain> {
        model.expect_alphabet(dfa.alphabet(), "the automaton")?;
        meter.charge(dfa.memory_usage() + size_of_val(&*model.probabilities))?;
        let mut edges = Buf::<Edge>::new(meter);
        let mut accepting = Buf::new(meter);
        let mut at_end = Buf::new(meter);
        // A pair's number is its state. The first is the DFA's start with the empty context.
        let mut pairs = ListSet::new(meter);
        pairs.intern(&[0, 0])?;
        let mut from = 0;
        // The depth of `from`, and the first state that is deeper.
        let mut depth = 0;
        let mut level_end = 1;
        while (from as usize) < pairs.len() {
            meter.set_states(pairs.len());
            if from as usize == level_end {
                depth += 1;
                level_end = pairs.len();
            }
            let pair = pairs.get(from as usize);
            let (state, context) = (StateId(pair[0]), pair[1] as usize);
            if dfa.is_accepting(state) {
                accepting.push(from)?;
            } else if dfa.is_accepting_at_end(state) {
                at_end.push(from)?;
            }
            let first = edges.len();
            for (letter, probability) in model.letters_after(context) {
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
            depth,
            edges: edges.into_vec(),
            accepting: accepting.into_vec(),
            at_end: at_end.into_vec(),
        })
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.edges) + size_of_val(&*self.accepting) + size_of_val(&*self.at_end)
    }

    pub(super) fn edge_runs(&self) -> impl Iterator<Item = &[Edge]> {
        self.edges.chunks(EDGES_IN_A_RUN)
    }

    /// The meter's steps for one letter.
    pub(super) fn step_cost(&self) -> usize {
        self.edges.len() + self.states + STEPS_IN_ANY_CASE
    }
}
