//! From motifs to minimal DFAs. `docs/theory.md` has the proofs.
//!
//! The paper's route is [`simple_nfa`] and then [`subset`]. The tuned routes first put the motifs'
//! [`words`] into a forest, and [`route`] picks the way on from there:
//!
//! | The automaton | Route |
//! | --- | --- |
//! | Accepts the occurrences alone | [`anchored`] |
//! | Searches, and each label's words have one length | [`linear`] |
//! | Searches, and lengths vary or a motif has `<` | [`general`] |

mod anchored;
mod builder;
mod general;
mod job;
mod linear;
mod route;
mod rows;
mod simple_nfa;
mod subset;
#[cfg(test)]
mod tests;
mod words;

pub use builder::{Builder, Method};
pub(crate) use job::Job;
