//! Engines, which name candidates: the ends at which probes may occur.
//!
//! An engine may name too many, but never too few. A new one is a file here with three things, of
//! which [`sums`] is the shortest example:
//!
//! - a [`Listing`], to be added to [`KINDS`], which gives its name and role and makes its `Kind`;
//! - a [`Kind`], which prices probes for the planner with the help of [`odds`], and builds the engine;
//! - the [`Engine`], which all threads share, and which therefore keeps nothing of a scan in itself.
//!
//! One that sees only a part of an alternative, and so cannot tell the end, reports to [`spans`].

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
mod stacks;
mod state_count;
mod sums;
mod walk;
mod words;

pub(super) use candidates::{Candidate, Candidates};
pub(super) use interface::{Cost, Demands, Engine, Kind, Listing, Role, Setting, Stretch};

/// Of two with the same role and price, the earlier is chosen. The tests force each that is not
/// anchored, and fail if it never runs.
pub(super) const KINDS: &[Listing] = &[
    anchors::LISTING,
    automaton::LISTING,
    bit_nfa::LISTING,
    filter::LISTING,
    lanes::LISTING,
    pieces::IN_AN_AUTOMATON,
    pieces::IN_A_TABLE,
    stacks::LISTING,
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
    pub(in crate::scan) use super::stacks::{QUAD_NS, QUADS_OF_TESTING};
    pub(in crate::scan) use super::walk::{FIXED_STATE_NS, VARIED_STATE_NS, WALK_NS};
    pub(in crate::scan) use super::words::{ENTRY_NS, LOOK_UP_NS};
}
