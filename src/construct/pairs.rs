//! States as pairs, which the linear and the general route share.
//!
//! A suffix of the text is *live* if it may still become an occurrence. A state is a `top`, the
//! node that the longest live suffix leads to, and a `tail`, the earlier state that stands for all
//! the shorter ones. So its row is its tail's row, except that where the top goes on to a live
//! node, the entry becomes the state of the pair (that node, the entry).
//!
//! The tail is far from the CPU's cache, and whether a child is live is a coin toss to the CPU. So
//! states go through in blocks, in passes that prefetch and do not branch on the data.

use super::words::forest::Forest;
use super::words::node::Node;
use crate::budget::{Buf, prefetch};
use crate::dfa::outputs::{NO_MARKS, StateMarks, acceptance_bits};
use crate::error::Result;
use crate::limits::MAX_LETTERS;

/// The table entries in a block. Its requests, and all that is prefetched for them, stay in the
/// CPU's first two caches.
pub(super) const BLOCK: usize = 1024;
/// How many items ahead to prefetch: about the misses that a core can have in flight.
pub(super) const AHEAD: usize = 16;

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
    /// The entry's place among those of its block.
    pub(super) entry: u32,
    /// Where the route will look for the pair. It is the route's to fill in.
    pub(super) key: u32,
}

/// Appends to `table` a copy of its tail's row for each of `block`, and returns the entries to
/// replace, in order. The tails' rows must be in the table, unless the block is state 0 alone.
pub(super) fn copy_rows<'r>(
    forest: &Forest,
    block: &[Pair],
    table: &mut Buf<u32>,
    requests: &'r mut Buf<Request>,
) -> Result<&'r mut [Request]> {
    let entries = block.len() * forest.width();
    if requests.len() < entries {
        requests.resize(entries, Request::default())?;
    }
    let start = table.len();
    table.resize(start + entries, 0)?;
    let (done, rows) = table.split_at_mut(start);
    // State 0 is its own tail: a letter that starts no occurrence leads back to it.
    let done = if start == 0 { &[0; MAX_LETTERS][..] } else { done };
    // The usual widths get loops of known length.
    let count = match forest.width() {
        2 => copy_rows_of_width(2, forest, block, done, rows, requests),
        3 => copy_rows_of_width(3, forest, block, done, rows, requests),
        4 => copy_rows_of_width(4, forest, block, done, rows, requests),
        5 => copy_rows_of_width(5, forest, block, done, rows, requests),
        width => copy_rows_of_width(width, forest, block, done, rows, requests),
    };
    Ok(&mut requests[..count])
}

#[inline(always)]
fn copy_rows_of_width(
    width: usize,
    forest: &Forest,
    block: &[Pair],
    done: &[u32],
    rows: &mut [u32],
    requests: &mut [Request],
) -> usize {
    let children = forest.all_children();
    let mut count = 0;
    for (index, (pair, row)) in block.iter().zip(rows.chunks_exact_mut(width)).enumerate() {
        if let Some(later) = block.get(index + AHEAD) {
            prefetch(done, later.tail as usize * width);
            prefetch(children, later.top.index() * width);
        }
        row.copy_from_slice(&done[pair.tail as usize * width..][..width]);
        let tops = &children[pair.top.index() * width..][..width];
        for class in 0..width {
            // Every request is written, and the next overwrites it unless its top is live.
            requests[count].pair = Pair { top: tops[class], tail: row[class] };
            requests[count].entry = (index * width + class) as u32;
            count += usize::from(tops[class] != Node::DEAD);
        }
    }
    count
}

/// Appends the marks of `block`: a state reports what its top does and what its tail does.
pub(super) fn add_marks(forest: &mut Forest, block: &[Pair], marks: &mut StateMarks) -> Result<()> {
    // State 0 is its own tail, and reports nothing, as no motif matches the empty word.
    if marks.len() == 0 {
        return marks.push(NO_MARKS);
    }
    if let StateMarks::Plain(bits) = marks {
        let start = bits.len();
        bits.resize(start + block.len(), 0)?;
        let (done, new) = bits.split_at_mut(start);
        for (bits, pair) in new.iter_mut().zip(block) {
            *bits = acceptance_bits(forest.marks(pair.top)) | done[pair.tail as usize];
        }
        return Ok(());
    }
    for pair in block {
        let (own, inherited) = (forest.marks(pair.top), marks.get(pair.tail as usize));
        marks.push(forest.mark_sets.union(own, inherited)?)?;
    }
    Ok(())
}
