//! The search DFA in constant time per transition, where each label's words have one length.
//!
//! A state is a pair: `top`, the layered node of the longest suffix of the text that may still
//! become an occurrence, and `tail`, the state for all the shorter ones. Its row is its tail's
//! row, except that where `top` goes on to a live node, the entry becomes the state (that node,
//! the entry). Different pairs have different languages and each is reached, so the DFA is
//! minimal, and the order of creation is breadth-first.

mod level;
pub(super) mod tiny;

use super::pairs::{self, BLOCK};
use crate::budget::Buf;
use crate::construct::rows::Rows;
use crate::construct::words::forest::Forest;
use crate::construct::words::node::Node;
use crate::error::Result;
use level::Level;

pub(super) fn build<'m>(forest: &mut Forest<'m>, root: Node) -> Result<Rows<'m>> {
    let (meter, width) = (forest.meter(), forest.width());
    let mut rows = Rows::new(&forest.mark_sets, meter);
    let (mut current, mut requests) = (Buf::new(meter), Buf::new(meter));
    let mut next = Level::new(forest, root, meter)?;
    while !next.pairs.is_empty() {
        next.descend(forest, &mut current)?;
        rows.table.reserve(current.len() * width)?;
        for block in current.chunks(BLOCK / width) {
            meter.set_states(next.first + next.pairs.len());
            meter.tick(block.len() * (4 + width))?;
            let start = rows.table.len();
            let requests = pairs::copy_rows(forest, block, &mut rows.table, &mut requests)?;
            if !requests.is_empty() {
                next.serve(requests, &mut rows.table[start..])?;
            }
            if forest.mark_sets.is_labelled() {
                pairs::add_marks(forest, block, &mut rows.marks)?;
            } else {
                // With one length for all words, a tail is too short to report anything.
                rows.marks.extend(block.iter().map(|pair| forest.marks(pair.top)))?;
            }
        }
    }
    Ok(rows)
}
