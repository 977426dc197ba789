//! The words within some errors of a language, by (node, errors left).
//!
//! Write N(n, e) for the words within e errors of node n, and U for the union of N(c, e - 1) over
//! n's children c. After a first letter σ, what is left of N(n, e) is N(child(n, σ), e) if the
//! letter matched, U if it was substituted, and N(n, e - 1) if it was inserted. A deletion adds U
//! itself to N(n, e).

use super::forest::Forest;
use super::node::Node;
use crate::budget::Buf;
use crate::error::Result;
use crate::motif::{Distance, Pattern};

/// Whether two patterns, each perhaps flipped, can be merged before they are widened.
pub(super) fn is_alike((a, a_flipped): (&Pattern, bool), (b, b_flipped): (&Pattern, bool)) -> bool {
    let aligned = a_flipped == b_flipped && a.shape.longest == b.shape.longest;
    a.distance == b.distance && a.protected == b.protected && (a.protected.is_empty() || aligned)
}

/// Widens `exact` by the errors that `pattern` allows.
pub(super) fn build(
    forest: &mut Forest,
    exact: Node,
    pattern: &Pattern,
    flipped: bool,
) -> Result<Node> {
    if pattern.distance.errors() == 0 || exact == Node::DEAD {
        return Ok(exact);
    }
    let (meter, width) = (forest.meter(), forest.width());
    let has_indels = matches!(pattern.distance, Distance::Edits(_));
    let descendants = forest.descendants(exact)?;
    let nodes = &descendants.nodes;
    let place_of = |node: Node| descendants.place(node);

    // Only protection needs depths, and it implies one length, so that a node has just one.
    let mut depths = Buf::new(meter);
    if !pattern.protected.is_empty() {
        depths.resize(nodes.len() + 1, 0u32)?;
        for (at, &node) in nodes.iter().enumerate() {
            meter.tick(width)?;
            let below = depths[at] + 1;
            forest.children(node).iter().for_each(|&child| depths[place_of(child)] = below);
        }
    }

    // N(n, e - 1) and N(n, e), by n's place.
    let mut fewer = Buf::collect(meter, nodes.iter().copied().chain([Node::DEAD]))?;
    let mut current = Buf::filled(meter, fewer.len(), Node::DEAD)?;
    let mut row = [Node::DEAD; 256];
    for rounds_left in (0..pattern.distance.errors()).rev() {
        let before = meter.steps_left();
        for (at, &node) in nodes.iter().enumerate().rev() {
            let depth = depths.get(at).map_or(0, |&depth| depth as usize);
            let (mut wrong, mut live, mut has_several) = (Node::DEAD, Node::DEAD, false);
            if !pattern.protects(depth, flipped) {
                for class in 0..width {
                    let child = forest.child(node, class);
                    if child != Node::DEAD && child != live {
                        wrong = forest.union(wrong, fewer[place_of(child)])?;
                        (has_several, live) = (live != Node::DEAD, child);
                    }
                }
            }
            let inserted = if has_indels && pattern.allows_insertion(depth, flipped) {
                fewer[at]
            } else {
                Node::DEAD
            };
            let otherwise = forest.union(wrong, inserted)?;
            for (class, entry) in row[..width].iter_mut().enumerate() {
                let child = forest.child(node, class);
                // N(c, e) holds N(c, e - 1), so an only child needs no union with U.
                let others = if child == live && child != Node::DEAD && !has_several {
                    inserted
                } else {
                    otherwise
                };
                *entry = forest.union(current[place_of(child)], others)?;
            }
            let widened = forest.node(forest.marks(node), |_, class| row[class])?;
            current[at] = if has_indels { forest.union(widened, wrong)? } else { widened };
        }
        std::mem::swap(&mut fewer, &mut current);
        // Each further error costs more than the last, until nearly every word matches.
        meter.expect_steps((before - meter.steps_left()) as f64 * (rounds_left / 2) as f64)?;
    }
    Ok(fewer[0])
}
