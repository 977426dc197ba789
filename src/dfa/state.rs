//! The numbers of states.

/// A state's number, which is its row in the transition table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct StateId(pub u32);

impl StateId {
    /// The start state of every [`Dfa`](crate::Dfa).
    pub const START: StateId = StateId(0);
    /// No state: a missing transition in a partial table.
    pub const NONE: StateId = StateId(u32::MAX);

    /// The number as an index.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
