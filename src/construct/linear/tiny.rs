//! The [`linear`](super) construction for a plain automaton of up to 256 states.
//!
//! Motif discovery builds these by the million, and at this size blocks, prefetching and growing
//! buffers cost more than the work. So all is in small arrays, and the states that share a tail
//! are simply chained.

use crate::construct::rows::Rows;
use crate::construct::words::forest::Forest;
use crate::construct::words::node::Node;
use crate::error::Result;

const MOST_STATES: usize = 256;
const MOST_CLASSES: usize = 4;

/// None if the automaton is not that small.
pub(crate) fn build<'m>(forest: &Forest<'m>, root: Node) -> Result<Option<Rows<'m>>> {
    let width = forest.width();
    if forest.len() > MOST_STATES || width > MOST_CLASSES || forest.mark_sets.is_labelled() {
        return Ok(None);
    }
    let mut rows = [[0u8; MOST_CLASSES]; MOST_STATES];
    // State 0 is in no chain, so it can end them.
    let [mut tops, mut tails, mut latest_with_tail, mut previous] = [[0u8; MOST_STATES]; 4];
    tops[0] = root.0 as u8;
    let (mut state, mut count) = (0, 1);
    while state < count {
        let mut row = rows[usize::from(tails[state])];
        for (entry, &top) in row.iter_mut().zip(forest.children(Node(tops[state].into()))) {
            if top == Node::DEAD {
                continue;
            }
            let latest = &mut latest_with_tail[usize::from(*entry)];
            let mut found = usize::from(*latest);
            while found != 0 && tops[found] != top.0 as u8 {
                found = previous[found].into();
            }
            if found == 0 {
                if count == MOST_STATES {
                    return Ok(None);
                }
                (tops[count], tails[count], previous[count]) = (top.0 as u8, *entry, *latest);
                (*latest, found, count) = (count as u8, count, count + 1);
            }
            *entry = found as u8;
        }
        rows[state] = row;
        state += 1;
    }
    let mut result = Rows::new(&forest.mark_sets, forest.meter());
    result.table.resize(count * width, 0)?;
    for (entries, row) in result.table.chunks_exact_mut(width).zip(&rows) {
        entries.iter_mut().zip(row).for_each(|(entry, &target)| *entry = target.into());
    }
    result.marks.extend(tops[..count].iter().map(|&top| forest.marks(Node(top.into()))))?;
    Ok(Some(result))
}
