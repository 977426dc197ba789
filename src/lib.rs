//! Minimal DFAs from biological motifs, built directly, with no minimization step, after Tobias
//! Marschall's "Construction of minimal DFAs from biological motifs".
//!
//! ```
//! use motifdfa::{Alphabet, Dfa};
//!
//! let dfa = Dfa::compile(&Alphabet::dna(), "TATAWAWR", 1)?;
//! assert_eq!(dfa.state_count(), 74);
//! # Ok::<(), motifdfa::Error>(())
//! ```
//!
//! A [`Builder`] takes any mix of [`Motif`]s, which a [`MotifReader`] reads from files, and gives
//! a [`Dfa`] or its simple [`Nfa`]. Both types also load and check other people's automata. Every
//! call that can be costly takes a [`Budget`].

#![cfg_attr(not(test), warn(clippy::disallowed_macros, clippy::disallowed_methods))]

mod alphabet;
mod budget;
mod construct;
mod dfa;
mod error;
mod ffi;
mod limits;
mod memory;
mod motif;
mod nfa;
mod scan;
mod sequence;
mod stats;
mod text;
mod wording;

pub use alphabet::{Alphabet, Letter, Unknown};
pub use budget::{Budget, Progress};
pub use construct::{Builder, Method};
pub use dfa::{Dfa, Format, Minimality, StateId};
pub use error::{Error, ErrorKind, Result};
pub use motif::{Label, Motif, MotifFile, MotifReader, Pvalues, Scoring, Strand};
pub use nfa::{Nfa, Simplicity, Transition};
pub use scan::{
    Assignment, BatchHits, Fed, Hit, Hits, Pcr, Product, Products, Scanner, Scope, Searcher,
    Topology,
};
pub use sequence::{RegionFile, SequenceReader};
pub use stats::{Approximation, Model, Sample, Statistics, Tails, Texts};

// Some property tests choose routes, kernels and methods that the public API does not offer, so
// they live in the crate and borrow the harness's oracles.
#[cfg(test)]
extern crate self as motifdfa;
#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;
