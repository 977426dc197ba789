//! The search DFA in constant time per transition, where each label's words have one length.
//!
//! A state is a pair: `top`, the layered node of the longest suffix of the text that may still
//! become an occurrence, and `tail`, the state for all the shorter ones. Its row is its tail's
//! row, except that where `top` goes on to a live node, the entry becomes the state (that node,
//! the entry). Different pairs have different languages and each is reached, so the DFA is
//! minimal, and the order of creation is breadth-first.

use super::Rows;
use super::forest::{DEAD, Forest, Node};
use crate::budget::{Buf, Index, hash_words};
use crate::dfa::outputs::StateMarks;
use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
struct Pair {
    top: Node,
    tail: u32,
}

pub(super) fn build<'m>(forest: &mut Forest<'m>, root: Node, layers: usize) -> Result<Rows<'m>> {
    let (meter, width) = (forest.meter(), forest.width());
    let mut table = Buf::filled(meter, width, 0u32)?;
    let mut marks = StateMarks::new(&forest.mark_sets);
    let (mut current, mut next) =
        (Buf::filled(meter, 1, Pair { top: root, tail: 0 })?, Buf::<Pair>::new(meter));
    let mut slots = Buf::new(meter);
    let mut overflow = Index::new(meter);
    let mut state = 0;
    for depth in 0..=layers {
        let first_new = state + current.len();
        table.resize(first_new * width, 0)?;
        if depth < layers {
            slots.resize(first_new, 0u32)?;
        }
        for &Pair { top, tail } in current.iter() {
            meter.tick(4 + width)?;
            meter.set_states(first_new + next.len());
            if first_new + next.len() + width >= u32::MAX as usize {
                return Err(Error::limit("too many"));
            }
            for class in 0..width {
                let mut entry = table[tail as usize * width + class];
                let pair = Pair { top: forest.child(top, class), tail: entry };
                if pair.top != DEAD {
                    let slot = slots[entry as usize] as usize;
                    let at = if slot < first_new {
                        slots[entry as usize] = (first_new + next.len()) as u32;
                        next.len()
                    } else if next[slot - first_new].top == pair.top {
                        slot - first_new
                    } else {
                        overflow.find_or_insert(
                            hash_words(&[pair.top, pair.tail]),
                            next.len(),
                            |at| next[at] == pair,
                        )?
                    };
                    if at == next.len() {
                        next.push(pair)?;
                    }
                    entry = (first_new + at) as u32;
                }
                table[state * width + class] = entry;
            }
            let own = forest.marks(top);
            let inherited = if state > 0 && forest.mark_sets.is_labelled() {
                marks.get(tail as usize)
            } else {
                0
            };
            marks.push(forest.mark_sets.union(own, inherited)?)?;
            state += 1;
        }
        std::mem::swap(&mut current, &mut next);
        next.clear();
        overflow.clear()?;
    }
    Ok(Rows { table, marks })
}
