//! Engines, which name candidates: the ends at which probes may occur.
//!
//! An engine may name too many, but never too few. A new one is a file here and a line in [`KINDS`].

mod anchors;
mod automaton;
mod bit_nfa;
mod candidates;
mod filter;
mod interface;
mod odds;
mod state_count;
mod sums;
mod walk;

pub(super) use candidates::{Candidate, Candidates};
pub(super) use interface::{Cost, Demands, Engine, Kind, Listing, Role, Setting, Stretch};

pub(super) const KINDS: &[Listing] =
    &[anchors::LISTING, automaton::LISTING, bit_nfa::LISTING, filter::LISTING, sums::LISTING];

/// The constants that [`calibration`](super::calibration) measures.
#[cfg(test)]
pub(super) mod constants {
    pub(in crate::scan) use super::automaton::{FIXED_STATE_NS, VARIED_STATE_NS};
    pub(in crate::scan) use super::bit_nfa::{LETTER_NS, WORD_NS};
    pub(in crate::scan) use super::filter::{DESIGN_NS, DESIGN_NS_PER_COST};
    pub(in crate::scan) use super::odds::{CANDIDATE_NS, CELL_NS, COLUMN_NS};
    pub(in crate::scan) use super::walk::WALK_NS;
}
