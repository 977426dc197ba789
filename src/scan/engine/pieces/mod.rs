//! The filter automaton: the minimal labelled DFA of the probes' *pieces*.
//!
//! Where the DFA of whole motifs would be too large, that of their pieces is small, and one pass
//! serves them all. A piece that is found leads to a test of its block, and then to a span.

mod blocks;
mod cut;
mod search;
mod survey;

use super::interface::{Listing, Role};
use crate::memory::try_box;
#[cfg(test)]
pub(in crate::scan) use survey::FIND_NS;

pub(super) const LISTING: Listing = Listing {
    name: "automaton of pieces",
    role: Role::Shared,
    survey: |setting| Ok(try_box(survey::Survey::new(setting)?)?),
};
