//! A block of states gets its tails' rows, and asks for the pairs that replace some entries.

use crate::budget::{AHEAD, prefetch};
use crate::construct::words::forest::Forest;
use crate::construct::words::node::Node;

/// State 0 is the pair of the root and itself: only the empty suffix is live.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Pair {
    pub(super) top: Node,
    pub(super) tail: u32,
}

/// A table entry that is to become the state of a pair.
#[derive(Clone, Copy, Default)]
pub(super) struct Request {
    pub(super) pair: Pair,
    /// The entry's place in its block.
    pub(super) entry: usize,
    /// That of the pair's union, once it is fetched.
    pub(super) fingerprint: u64,
}

/// Gives each state of `block` its tail's row, out of `done`. Lists the entries to replace in
/// `requests`, and returns how many they are.
pub(super) fn copy_rows(
    forest: &Forest,
    block: &[Pair],
    done: &[u32],
    entries: &mut [u32],
    requests: &mut [Request],
) -> usize {
    let (width, children) = (forest.width(), forest.all_children());
    let mut count = 0;
    for (index, (pair, row)) in block.iter().zip(entries.chunks_exact_mut(width)).enumerate() {
        if let Some(later) = block.get(index + AHEAD) {
            prefetch(done, later.tail as usize * width);
            prefetch(children, later.top.index() * width);
        }
        let tails = &done[pair.tail as usize * width..][..width];
        let tops = &children[pair.top.index() * width..][..width];
        for class in 0..width {
            row[class] = tails[class];
            // No branch: every request is written, and the next overwrites it if its top is dead.
            requests[count].pair = Pair { top: tops[class], tail: tails[class] };
            requests[count].entry = index * width + class;
            count += usize::from(tops[class] != Node::DEAD);
        }
    }
    count
}
