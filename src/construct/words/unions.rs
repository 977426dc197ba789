//! The union of many nodes.

use super::forest::Forest;
use super::node::Node;
use crate::error::Result;

/// Joins nodes in pairs of like size, so that none is copied more than log n times.
///
/// It works like a binary counter: where bit i of `count` is set, `by_size[i]` is the union of
/// 2^i nodes, and adding one more carries.
pub(super) struct Unions {
    count: usize,
    by_size: [Node; usize::BITS as usize],
}

impl Unions {
    pub(super) fn new() -> Unions {
        Unions { count: 0, by_size: [Node::DEAD; _] }
    }

    pub(super) fn add(&mut self, forest: &mut Forest, mut node: Node) -> Result<()> {
        let carries = self.count.trailing_ones() as usize;
        for other in &mut self.by_size[..carries] {
            node = forest.union(node, std::mem::replace(other, Node::DEAD))?;
        }
        self.by_size[carries] = node;
        self.count += 1;
        Ok(())
    }

    pub(super) fn finish(&self, forest: &mut Forest) -> Result<Node> {
        let used = (usize::BITS - self.count.leading_zeros()) as usize;
        self.by_size[..used].iter().try_fold(Node::DEAD, |all, &node| forest.union(all, node))
    }
}
