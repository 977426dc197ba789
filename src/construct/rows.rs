//! What a route hands back.

use crate::budget::Buf;
use crate::dfa::outputs::StateMarks;

/// A DFA over classes of letters, row by row.
pub(super) struct Rows<'m> {
    pub(super) table: Buf<'m, u32>,
    pub(super) marks: StateMarks<'m>,
}
