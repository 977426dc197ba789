//! A hash of a language that adds up: that of a disjoint union is the XOR of its parts'.
//!
//! Each mark has a key, and each letter a map of 64-bit numbers that is linear over XOR. A word
//! with a mark counts as the key, taken through the maps of its letters from last to first, and a
//! language as the XOR of its words. By linearity, a node's follows from its children's.
//!
//! Equal languages have equal fingerprints. Nothing but speed rests on the converse.

use crate::budget::{Buf, random_key};
use crate::construct::words::forest::Forest;
use crate::construct::words::node::Node;
use crate::error::Result;

/// Two generators of full period from Marsaglia's "Xorshift RNGs". Full period makes each a
/// generator of the field of 2^64 elements, so a sum of its low powers, which is what a set of
/// letters comes to, loses no bits.
fn between_classes(mut bits: u64) -> u64 {
    bits ^= bits << 13;
    bits ^= bits >> 7;
    bits ^ bits << 17
}

/// It does not commute with [`between_classes`], or else anagrams would collide.
fn between_positions(mut bits: u64) -> u64 {
    bits ^= bits >> 12;
    bits ^= bits << 25;
    bits ^ bits >> 27
}

/// The fingerprint of each node, with only the bits of `mask`.
pub(super) fn of_nodes<'m>(forest: &Forest<'m>, mask: u64) -> Result<Buf<'m, u64>> {
    let meter = forest.meter();
    let mut fingerprints = Buf::filled(meter, forest.len(), 0)?;
    for node in (1..forest.len() as u32).map(Node) {
        meter.tick(2 * forest.width())?;
        // Horner's rule gives each class its own power of `between_classes`.
        let children = forest.children(node).iter().map(|child| fingerprints[child.index()]);
        let longer = children.fold(0, |sum, child| between_classes(sum) ^ child);
        let marks = forest.mark_sets.members(forest.marks(node));
        let empty_word = marks.fold(0, |sum, mark| sum ^ random_key(mark.0));
        fingerprints[node.index()] = between_positions(longer) ^ empty_word;
    }
    if mask != u64::MAX {
        fingerprints.iter_mut().for_each(|fingerprint| *fingerprint &= mask);
    }
    Ok(fingerprints)
}
