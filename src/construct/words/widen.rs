//! The words within some errors of a language, by (node, errors left).
//!
//! Write N(n, e) for the words within e errors of node n, and U for the union of N(c, e - 1) over
//! n's children c. After a first letter σ, what is left of N(n, e) is the union of
//!
//! | If σ | Then |
//! | --- | --- |
//! | matched | N(child(n, σ), e) |
//! | was substituted | U |
//! | was inserted | N(n, e - 1) |
//! | follows a deletion | child(U, σ) |
//!
//! Each round works out one more error for all the nodes, children first.

use super::forest::{Descendants, Forest};
use super::node::Node;
use crate::budget::Buf;
use crate::dfa::outputs::NO_MARKS;
use crate::error::Result;
use crate::motif::Pattern;

/// The errors that a pattern allows, as they apply in one direction of reading.
#[derive(Clone, Copy)]
pub(super) struct Tolerance<'a> {
    pub(super) pattern: Pattern<'a>,
    /// Whether the pattern is read from its last position to its first.
    pub(super) flipped: bool,
}

impl Tolerance<'_> {
    /// Whether the two patterns can be merged before they are widened.
    pub(super) fn is_like(self, other: Tolerance) -> bool {
        let (a, b) = (self.pattern, other.pattern);
        let is_aligned = self.flipped == other.flipped && a.shape.longest == b.shape.longest;
        a.distance == b.distance
            && a.protected.iter().eq(b.protected)
            && (a.protected.is_empty() || is_aligned)
    }
}

/// Widens `exact` by the errors of `tolerance`.
pub(super) fn build(forest: &mut Forest, exact: Node, tolerance: Tolerance) -> Result<Node> {
    let errors = tolerance.pattern.distance.errors();
    if errors == 0 || exact == Node::DEAD {
        return Ok(exact);
    }
    let meter = forest.meter();
    let mut rounds = Rounds::new(forest, exact, tolerance)?;
    for rounds_left in (0..errors).rev() {
        let before = meter.steps_left();
        for place in (0..rounds.exact.nodes.len()).rev() {
            rounds.current[place] = rounds.widen(forest, place)?;
        }
        std::mem::swap(&mut rounds.fewer, &mut rounds.current);
        // Each further error costs more than the last, until nearly every word matches. So half of
        // the rounds left are taken to cost as much as this, and a hopeless build fails early.
        let spent = before - meter.steps_left();
        meter.expect_steps(spent as f64 * (rounds_left / 2) as f64)?;
    }
    Ok(rounds.fewer[rounds.exact.place(exact)])
}

/// The tables are by a node's place in `exact`, with a last entry for the dead node.
struct Rounds<'a, 'm> {
    tolerance: Tolerance<'a>,
    exact: Descendants<'m>,
    /// Only protection needs depths, and it implies one length, so that a node has just one.
    depths: Buf<'m, u32>,
    /// N(n, e - 1) and N(n, e).
    fewer: Buf<'m, Node>,
    current: Buf<'m, Node>,
    /// The children of the node in the making.
    row: Buf<'m, Node>,
}

impl<'a, 'm> Rounds<'a, 'm> {
    fn new(forest: &Forest<'m>, root: Node, tolerance: Tolerance<'a>) -> Result<Self> {
        let meter = forest.meter();
        let exact = forest.descendants(root)?;
        let mut depths = Buf::new(meter);
        if !tolerance.pattern.protected.is_empty() {
            depths.resize(exact.nodes.len() + 1, 0)?;
            for (place, &node) in exact.nodes.iter().enumerate() {
                meter.tick(forest.width())?;
                let below = depths[place] + 1;
                forest.children(node).iter().for_each(|&child| depths[exact.place(child)] = below);
            }
        }
        let fewer = Buf::collect(meter, exact.nodes.iter().copied().chain([Node::DEAD]))?;
        let current = Buf::filled(meter, fewer.len(), Node::DEAD)?;
        let row = Buf::filled(meter, forest.width(), Node::DEAD)?;
        Ok(Rounds { tolerance, exact, depths, fewer, current, row })
    }

    /// N(n, e) for the node at `place`.
    fn widen(&mut self, forest: &mut Forest, place: usize) -> Result<Node> {
        let Tolerance { pattern, flipped } = self.tolerance;
        let node = self.exact.nodes[place];
        if forest.is_everything(node) {
            return Ok(node);
        }
        let depth = self.depths.get(place).map_or(0, |&depth| depth as usize);
        let has_indels = pattern.distance.indels() > 0;
        let only_child = only_child(forest.children(node));

        // The U of the module's table.
        let mut substituted = Node::DEAD;
        if !pattern.protects(depth, flipped) {
            for class in 0..forest.width() {
                let child = forest.child(node, class);
                substituted = forest.union(substituted, self.fewer[self.exact.place(child)])?;
            }
        }
        let deleted = if has_indels { substituted } else { Node::DEAD };
        if forest.is_everything(deleted) {
            return Ok(deleted);
        }
        let may_insert = has_indels && pattern.allows_insertion(depth, flipped);
        let inserted = if may_insert { self.fewer[place] } else { Node::DEAD };
        let with_error = forest.union(substituted, inserted)?;

        // Where there is only one way on, a match is at least as good as any error: the error can
        // as well be made one position later, unless that is protected or the word can end here.
        let is_match_best =
            !has_indels || (pattern.protected.is_empty() && forest.marks(node) == NO_MARKS);
        for class in 0..forest.width() {
            let child = forest.child(node, class);
            let matched = self.current[self.exact.place(child)];
            self.row[class] = if is_match_best && only_child == Some(child) {
                matched
            } else {
                let unmatched = forest.union(with_error, forest.child(deleted, class))?;
                forest.union(matched, unmatched)?
            };
        }
        // The empty word is within e errors if it matches, or if all that is left can be deleted.
        let marks = forest.mark_sets.union(forest.marks(node), forest.marks(deleted))?;
        forest.node(marks, |_, class| self.row[class])
    }
}

/// The live node in `children`, if there is just one, however many classes lead to it.
fn only_child(children: &[Node]) -> Option<Node> {
    let mut live = children.iter().copied().filter(|&child| child != Node::DEAD);
    let first = live.next()?;
    live.all(|child| child == first).then_some(first)
}
