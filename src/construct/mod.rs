//! From motifs to minimal DFAs. `docs/theory.md` has the proofs.
//!
//! The paper's route is [`simple_nfa`] and then [`subset`]. The tuned route puts the motifs'
//! [`words`] into a forest, and goes on by [`linear`] if each label's words have one length.
//! Otherwise it takes [`bitsets`] if the simple NFA is small, and [`residual`] for all the rest.

mod bitsets;
mod builder;
mod job;
mod linear;
mod residual;
mod route;
mod rows;
mod simple_nfa;
mod subset;
mod words;

pub use builder::{Builder, Method};
pub(crate) use job::Job;
