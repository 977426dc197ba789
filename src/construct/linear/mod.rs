//! The search DFA in constant time per transition, where each label's words have one length.
//!
//! A state is a pair: `top`, the layered node of the longest suffix of the text that may still
//! become an occurrence, and `tail`, the state for all the shorter ones. Its row is its tail's
//! row, except that where `top` goes on to a live node, the entry becomes the state (that node,
//! the entry). Different pairs have different languages and each is reached, so the DFA is
//! minimal, and the order of creation is breadth-first.

mod level;
pub(super) mod tiny;

use crate::budget::{Buf, prefetch};
use crate::construct::rows::Rows;
use crate::construct::words::forest::Forest;
use crate::construct::words::node::Node;
use crate::dfa::outputs::StateMarks;
use crate::error::Result;
use level::{AHEAD, Level, Pair, Request};

/// States are taken in blocks of this many table entries.
const BLOCK: usize = 1024;

/// Gives each of `block`, whose rows end the table, its tail's row. Lists the entries to replace,
/// and returns how many they are. A `WIDTH` of 0 stands for the forest's.
fn copy_rows<const WIDTH: usize>(
    forest: &Forest,
    block: &[Pair],
    table: &mut [u32],
    requests: &mut [Request],
) -> usize {
    let width = if WIDTH == 0 { forest.width() } else { WIDTH };
    let start = table.len() - block.len() * width;
    // Only the start state is its own tail, with a row of zeros.
    let (done, rows) = table.split_at_mut(start);
    let done = if start == 0 { &[0; 256][..] } else { done };
    let mut count = 0;
    for (index, (pair, row)) in block.iter().zip(rows.chunks_exact_mut(width)).enumerate() {
        prefetch(done, block.get(index + AHEAD).map_or(0, |later| later.tail() * width));
        row.copy_from_slice(&done[pair.tail() * width..][..width]);
        for (class, (&child, &tail)) in
            forest.children(pair.top())[..width].iter().zip(&*row).enumerate()
        {
            (requests[count].pair, requests[count].entry) =
                (Pair::new(child, tail), start + index * width + class);
            count += usize::from(child != Node::DEAD);
        }
    }
    count
}

pub(super) fn build<'m>(forest: &mut Forest<'m>, root: Node) -> Result<Rows<'m>> {
    let (meter, width) = (forest.meter(), forest.width());
    let copy_rows = match width {
        2 => copy_rows::<2>,
        3 => copy_rows::<3>,
        4 => copy_rows::<4>,
        5 => copy_rows::<5>,
        _ => copy_rows::<0>,
    };
    let Rows { mut table, mut marks } =
        Rows { table: Buf::new(meter), marks: StateMarks::new(&forest.mark_sets) };
    let (mut current, mut requests) = (Buf::new(meter), Buf::new(meter));
    let mut next = Level::new(forest, root, meter)?;
    while !next.pairs.is_empty() {
        next.descend(forest, &mut current)?;
        table.reserve(current.len() * width)?;
        requests
            .resize(requests.len().max(BLOCK.min(current.len() * width)), Request::default())?;
        for block in current.chunks(BLOCK / width) {
            meter.set_states(next.first + next.pairs.len());
            meter.tick(block.len() * (4 + width))?;
            table.resize(table.len() + block.len() * width, 0)?;
            let count = copy_rows(forest, block, &mut table, &mut requests);
            if count > 0 {
                next.serve(&mut requests[..count], &mut table)?;
            }
            add_marks(forest, block, &mut marks)?;
        }
    }
    Ok(Rows { table, marks })
}

/// A state reports what its top does and what its tail does.
fn add_marks(forest: &mut Forest, block: &[Pair], marks: &mut StateMarks) -> Result<()> {
    if !forest.mark_sets.is_labelled() {
        // With one length for all words, a tail is too short to report anything.
        return marks.extend(block.iter().map(|pair| forest.marks(pair.top())));
    }
    for pair in block {
        let (own, inherited) =
            (forest.marks(pair.top()), if pair.tail() == 0 { 0 } else { marks.get(pair.tail()) });
        marks.push(forest.mark_sets.union(own, inherited)?)?;
    }
    Ok(())
}
