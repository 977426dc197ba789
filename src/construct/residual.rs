//! The minimal DFA for words of any lengths: gaps, edits, mixed sets and anchors.
//!
//! After a text, a continuation w is reported either because w itself ends in an occurrence,
//! which is the same for every text, or because it completes one that has begun. So a state is
//! known by the finite set of continuations that are of the second kind *only*. In a forest, equal
//! sets are one node, so taking those nodes as the states makes the DFA minimal.
//!
//! This is the subset construction on the general simple NFA, with each subset held as the
//! union of its members' languages. Subsets that differ little then share most of their work.

use super::rows::Rows;
use super::words::forest::Forest;
use super::words::node::Node;
use crate::budget::Buf;
use crate::dfa::outputs::StateMarks;
use crate::error::Result;

const UNSET: u32 = u32::MAX;

/// `at_start` holds the occurrences that must begin the text, and `floating` the others. An
/// anchored automaton has only the former, and is then the layered DFA itself.
pub(super) fn build<'m>(
    forest: &mut Forest<'m>,
    at_start: Node,
    floating: Node,
) -> Result<Rows<'m>> {
    let (meter, width) = (forest.meter(), forest.width());
    // What is left, after each first letter, of the occurrences that end in no shorter one.
    let mut begun = [Node::DEAD; 256];
    let mut pruner = Pruner { floating, pruned: Buf::new(meter) };
    for (class, rest) in begun[..width].iter_mut().enumerate() {
        *rest = pruner.prune(forest, forest.child(floating, class))?;
    }
    let start = pruner.prune(forest, at_start)?;
    drop(pruner);

    let mut rows = Rows { table: Buf::new(meter), marks: StateMarks::new(&forest.mark_sets) };
    let mut nodes = Buf::filled(meter, 1, start)?;
    let mut state_of = Buf::filled(meter, forest.len(), UNSET)?;
    state_of[start.index()] = 0;
    let mut state = 0;
    while let Some(&node) = nodes.get(state) {
        rows.marks.push(forest.marks(node))?;
        for (class, &begun) in begun[..width].iter().enumerate() {
            let next = forest.union(forest.child(node, class), begun)?;
            state_of.resize(forest.len(), UNSET)?;
            if state_of[next.index()] == UNSET {
                state_of[next.index()] = nodes.len() as u32;
                nodes.push(next)?;
            }
            rows.table.push(state_of[next.index()])?;
        }
        meter.set_states(nodes.len());
        meter.tick(4 * width)?;
        state += 1;
    }
    Ok(rows)
}

/// Removes from a language the words that end in one of `floating`.
struct Pruner<'m> {
    floating: Node,
    /// The results so far, by node.
    pruned: Buf<'m, Node>,
}

impl Pruner<'_> {
    fn known(&self, node: Node) -> Option<Node> {
        let trivial = (node == Node::DEAD || self.floating == Node::DEAD).then_some(node);
        trivial.or_else(|| {
            self.pruned.get(node.index()).copied().filter(|&result| result != Node::UNKNOWN)
        })
    }

    /// A word ends in an occurrence if it is one, or if it does without its first letter.
    fn prune(&mut self, forest: &mut Forest, root: Node) -> Result<Node> {
        let mut pending = Buf::filled(forest.meter(), 1, (root, Node::UNKNOWN))?;
        while let Some((node, rest)) = pending.pop() {
            let result = if rest != Node::UNKNOWN {
                let pruned = |forest: &Forest, class| {
                    self.known(forest.child(rest, class)).expect("children come first")
                };
                forest.node(forest.marks(rest), pruned)?
            } else if self.known(node).is_none() {
                let rest = forest.difference(node, self.floating)?;
                pending.push((node, rest))?;
                pending
                    .extend(forest.children(rest).iter().map(|&child| (child, Node::UNKNOWN)))?;
                continue;
            } else {
                continue;
            };
            self.pruned.resize(forest.len(), Node::UNKNOWN)?;
            self.pruned[node.index()] = result;
        }
        Ok(self.known(root).expect("the root was finished last"))
    }
}
