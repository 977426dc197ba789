//! The search DFA in constant time per transition, where each label's words have one length.
//!
//! A suffix of the text is *live* if it may still become an occurrence. A state is a pair: `top`,
//! the node that the longest live suffix leads to, and `tail`, the earlier state that stands for
//! all the shorter ones. Its row is its tail's row, except that where the top goes on to a live
//! node, the entry becomes the state of the pair (that node, the entry).
//!
//! Different pairs have different languages and each is reached, so the DFA is minimal. Equal
//! pairs arise only within one depth, which is one [`level`], and the order of creation is
//! breadth-first.

mod level;
pub(super) mod tiny;
mod tops;

use super::rows::{BLOCK, Rows};
use super::words::forest::Forest;
use super::words::node::Node;
use crate::budget::{Buf, prefetch};
use crate::dfa::outputs::NO_MARKS;
use crate::error::Result;
use level::{Level, Pair};
use tops::{Request, Tops};

/// `longest` is the length of the longest word, and `letters` the width that the table will have
/// in the end.
pub(super) fn build<'m>(
    forest: &mut Forest<'m>,
    root: Node,
    longest: usize,
    letters: usize,
) -> Result<Rows<'m>> {
    let (meter, width) = (forest.meter(), forest.width());
    let copy_rows = match width {
        2 => copy_rows::<2>,
        3 => copy_rows::<3>,
        4 => copy_rows::<4>,
        5 => copy_rows::<5>,
        _ => copy_rows::<0>,
    };
    let mut rows = Rows::new(&forest.mark_sets, meter);
    let mut tops = Tops::new(forest, root)?;
    // The depth that the rows at hand lead into, and whose states they make.
    let mut next = Level::new(meter)?;
    let mut spare = Buf::new(meter);
    let mut requests = Buf::new(meter);
    // Whether any top so far has marks.
    let mut has_reported = false;
    for depths_left in (0..=longest).rev() {
        if next.is_empty() {
            break;
        }
        tops.descend(forest)?;
        let current = next.descend(tops.children.len(), &mut spare);
        has_reported |= tops.nodes.iter().any(|&top| forest.marks(top) != NO_MARKS);
        // Mostly all of a depth's states report what its first top does: nothing, until some top has
        // marks. Without labels only the last depth has any, so tails add none, and its tops differ
        // only by `>`.
        let marks_may_differ =
            has_reported && (forest.mark_sets.is_labelled() || tops.nodes.len() > 1);
        // Growing may copy the table, so it looks ahead: depths mostly keep their size, or grow.
        let guess = next.states_so_far() + current.len() * depths_left * 3 / 2;
        rows.table.reserve_ahead(next.states_so_far() * letters, guess * letters)?;
        rows.table.reserve_to_fill(current.len() * width)?;
        for block in current.chunks(BLOCK / width) {
            meter.set_states(next.states_so_far());
            meter.tick(block.len() * (4 + width))?;
            requests.grow_to(block.len() * width, Request::default())?;
            let (done, entries) = rows.append(block.len() * width)?;
            let count = copy_rows(&tops, block, done, entries, &mut requests);
            if count > 0 {
                next.serve(&requests[..count], entries)?;
            }
            if marks_may_differ {
                let own = |pair: &Pair| tops.nodes[pair.top as usize];
                rows.add_marks(forest, block.iter().map(|pair| (own(pair), pair.tail)))?;
            } else {
                rows.marks.extend(std::iter::repeat_n(forest.marks(tops.nodes[0]), block.len()))?;
            }
        }
    }
    Ok(rows)
}

/// Gives each state of `block` its tail's row, out of `done`. Lists the entries to replace in
/// `requests`, and returns how many they are.
///
/// The usual widths have copies of their own, with loops of known length. A `WIDTH` of 0 stands
/// for any other.
fn copy_rows<const WIDTH: usize>(
    tops: &Tops,
    block: &[Pair],
    done: &[u32],
    entries: &mut [u32],
    requests: &mut [Request],
) -> usize {
    let width = if WIDTH == 0 { entries.len() / block.len() } else { WIDTH };
    for pair in block {
        prefetch(done, pair.tail as usize * width);
    }
    let live_children = &*tops.live_children;
    let templates = &tops.requests[..live_children.len() * width];
    let mut count = 0;
    for (pair, start) in block.iter().zip((0..).step_by(width)) {
        // The padding is written too, and the next state overwrites it.
        let template = row(templates, pair.top, width);
        for (request, own) in requests[count..count + width].iter_mut().zip(template) {
            *request = own.moved(start);
        }
        count += live_children[pair.top as usize] as usize;
    }
    for (pair, own) in block.iter().zip(entries.chunks_exact_mut(width)) {
        own.copy_from_slice(row(done, pair.tail, width));
    }
    count
}

#[inline(always)]
fn row<T>(table: &[T], index: u32, width: usize) -> &[T] {
    let start = index as usize * width;
    &table[start..start + width]
}
