//! Non-deterministic automata: the paper's simple ones, and any that a user brings.

mod automaton;
mod copies;
mod draft;
mod epsilon;
mod formats;
pub(crate) mod hamming;
pub(crate) mod set;
mod simplicity;
pub(crate) mod string;

pub(crate) use automaton::Names;
pub use automaton::{Nfa, Transition};
pub(crate) use draft::Draft;
pub use simplicity::Simplicity;
