//! Engines, which name candidates: the ends at which probes may occur.
//!
//! An engine may name too many, but never too few. A new one is a file here and a line in [`KINDS`].

mod anchors;
mod automaton;
mod bit_nfa;
mod candidates;
mod filter;
mod interface;
mod lanes;
mod odds;
mod pieces;
mod spans;
mod state_count;
mod sums;
mod walk;
mod words;

pub(super) use candidates::{Candidate, Candidates};
pub(super) use interface::{Cost, Demands, Engine, Kind, Listing, Role, Setting, Stretch};

pub(super) const KINDS: &[Listing] = &[
    anchors::LISTING,
    automaton::LISTING,
    bit_nfa::LISTING,
    filter::LISTING,
    lanes::LISTING,
    pieces::IN_AN_AUTOMATON,
    pieces::IN_A_TABLE,
    sums::LISTING,
    words::LISTING,
];

/// The constants that [`calibration`](super::calibration) measures.
#[cfg(test)]
pub(super) mod constants {
    pub(in crate::scan) use super::bit_nfa::{LETTER_NS, WORD_NS};
    pub(in crate::scan) use super::filter::{DESIGN_NS, DESIGN_NS_PER_COST};
    pub(in crate::scan) use super::lanes::ROWS_OF_OVERHEAD;
    pub(in crate::scan) use super::odds::{CANDIDATE_NS, CELL_NS, COLUMN_NS};
    pub(in crate::scan) use super::pieces::FIND_NS;
    pub(in crate::scan) use super::spans::SCALAR_STEP_NS;
    pub(in crate::scan) use super::walk::{FIXED_STATE_NS, VARIED_STATE_NS, WALK_NS};
    pub(in crate::scan) use super::words::{ENTRY_NS, LOOK_UP_NS};
}
