//! The shortest occurrences, by Theorem 1 of the paper.
//!
//! Read backwards, a word ends in no shorter occurrence if it stops at the first one it meets. So
//! the minimal DFA of reverse(L)·Σ*, without the loops of its last state, accepts the shortest
//! occurrences backwards. Its reverse is a simple [`nfa`] for them, and the subset construction,
//! on [`bits`], turns that into their minimal DFA, whose states become nodes of the forest.

pub(super) mod bits;
pub(super) mod nfa;
mod subsets;
