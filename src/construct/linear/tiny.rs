//! The [`linear`](super) construction for a plain automaton of up to 256 states.
//!
//! Motif discovery builds these by the million, and at this size blocks, prefetching and growing
//! buffers cost more than the work; `docs/benchmarks.md` has the gain. So all is in arrays of
//! bytes on the stack, and a pair is found in the chain of the states that share its tail.

use crate::construct::rows::Rows;
use crate::construct::words::forest::Forest;
use crate::construct::words::node::Node;
use crate::error::Result;

/// In a long word most states share a few tails, and their chains cost more than the arrays save.
pub(crate) const LONGEST_MOTIF: usize = 100;
/// States and nodes are numbered in bytes, and a row is one machine word.
const MOST_STATES: usize = 256;
const MOST_CLASSES: usize = 4;
/// State 0 is in no chain, so it can end them.
const END_OF_CHAIN: u8 = 0;

/// None if the automaton is not that small.
pub(crate) fn build<'m>(forest: &Forest<'m>, root: Node) -> Result<Option<Rows<'m>>> {
    debug_assert!(!forest.mark_sets.is_labelled());
    let width = forest.width();
    if forest.len() > MOST_STATES || width > MOST_CLASSES {
        return Ok(None);
    }
    let mut rows = [[0u8; MOST_CLASSES]; MOST_STATES];
    let mut tops = [0u8; MOST_STATES];
    let mut tails = [0u8; MOST_STATES];
    // By tail, the newest state that has it; and by state, the one before with the same tail.
    let mut newest = [END_OF_CHAIN; MOST_STATES];
    let mut previous = [END_OF_CHAIN; MOST_STATES];
    tops[0] = root.0 as u8;
    let mut state = 0;
    let mut count = 1;
    while state < count {
        // State 0 is its own tail, and starts from a row of zeros, which lead back to it.
        let mut row = rows[usize::from(tails[state])];
        for (entry, &top) in row.iter_mut().zip(forest.children(Node(tops[state].into()))) {
            if top == Node::DEAD {
                continue;
            }
            let (top, tail) = (top.0 as u8, *entry);
            let mut found = newest[usize::from(tail)];
            while found != END_OF_CHAIN && tops[usize::from(found)] != top {
                found = previous[usize::from(found)];
            }
            if found == END_OF_CHAIN {
                if count == MOST_STATES {
                    return Ok(None);
                }
                found = count as u8;
                tops[count] = top;
                tails[count] = tail;
                previous[count] = newest[usize::from(tail)];
                newest[usize::from(tail)] = found;
                count += 1;
            }
            *entry = found;
        }
        rows[state] = row;
        state += 1;
    }

    let mut result = Rows::new(&forest.mark_sets, forest.meter());
    result.table.resize(count * width, 0)?;
    for (entries, row) in result.table.chunks_exact_mut(width).zip(&rows) {
        entries.iter_mut().zip(row).for_each(|(entry, &target)| *entry = target.into());
    }
    // With one length for all words, a tail is too short to report anything.
    result.marks.extend(tops[..count].iter().map(|&top| forest.marks(Node(top.into()))))?;
    Ok(Some(result))
}
