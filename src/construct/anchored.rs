//! The DFA that accepts the occurrences alone.
//!
//! A forest's nodes are distinct languages, so those that the root leads to are the minimal DFA
//! already, with the dead node as its dead state. They only need their numbers.

use super::rows::Rows;
use super::words::forest::Forest;
use super::words::node::Node;
use crate::error::Result;

pub(super) fn build<'m>(forest: &Forest<'m>, root: Node) -> Result<Rows<'m>> {
    Rows::new(&forest.mark_sets, forest.meter()).fill_breadth_first(
        root.0,
        forest.len(),
        |node| forest.children(Node(node)).iter().map(|child| child.0),
        |node| forest.marks(Node(node)),
    )
}
