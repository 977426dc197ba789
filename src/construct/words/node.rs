//! The numbers of a forest's nodes.

/// A node of a [`Forest`](super::forest::Forest), and so a language. Children have lower numbers
/// than their parents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Node(pub(crate) u32);

impl Node {
    /// The empty language.
    pub(crate) const DEAD: Node = Node(0);
    /// No node: an entry that is not yet worked out.
    pub(crate) const UNKNOWN: Node = Node(u32::MAX);

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}
