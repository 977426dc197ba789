//! What a route hands back.

use std::hint::select_unpredictable;

use super::words::forest::Forest;
use super::words::node::Node;
use crate::budget::{Buf, Meter};
use crate::dfa::outputs::{MarkSet, MarkSets, NO_MARKS, StateMarks, acceptance_bits};
use crate::error::Result;
use crate::limits::MAX_LETTERS;

/// States go through in blocks of this many table entries, in passes that prefetch for the next.
/// What a block fetches still fits the CPU's second cache.
pub(super) const BLOCK: usize = 1024;

/// A DFA over classes of letters, row by row.
pub(super) struct Rows<'m> {
    pub(super) table: Buf<'m, u32>,
    pub(super) marks: StateMarks<'m>,
    /// This many of the first states are known to report nothing.
    silent: usize,
}

impl<'m> Rows<'m> {
    pub(super) fn new(mark_sets: &MarkSets<'m>, meter: &'m Meter<'m>) -> Self {
        Rows { table: Buf::new(meter), marks: StateMarks::new(mark_sets), silent: 0 }
    }

    /// Appends a block of `entries` to the table. Returns the rows that its tails may have, and
    /// the block.
    pub(super) fn append(&mut self, entries: usize) -> Result<(&[u32], &mut [u32])> {
        let start = self.table.len();
        self.table.resize(start + entries, 0)?;
        let (done, block) = self.table.split_at_mut(start);
        // State 0 is its own tail: a letter that starts no occurrence leads back to it.
        Ok((if start == 0 { &[0; MAX_LETTERS] } else { done }, block))
    }

    /// Appends the marks of a block of states, given as their tops and tails. A state reports what
    /// either does.
    #[inline]
    pub(super) fn add_marks(
        &mut self,
        forest: &mut Forest,
        block: impl ExactSizeIterator<Item = (Node, u32)>,
    ) -> Result<()> {
        // The first block is state 0 alone. It reports nothing, as no motif matches the empty word.
        if self.marks.len() == 0 {
            return self.marks.push(NO_MARKS);
        }
        if let StateMarks::Plain(all) = &mut self.marks {
            let start = all.len();
            all.resize(start + block.len(), 0)?;
            let (done, new) = all.split_at_mut(start);
            // Most tails come before the first state that reports. They all read state 0's marks,
            // which are in the cache.
            self.silent += done[self.silent..].iter().take_while(|&&bits| bits == 0).count();
            for (bits, (top, tail)) in new.iter_mut().zip(block) {
                let tail = select_unpredictable((tail as usize) < self.silent, 0, tail as usize);
                *bits = acceptance_bits(forest.marks(top)) | done[tail];
            }
            return Ok(());
        }
        for (top, tail) in block {
            let own = forest.marks(top);
            let inherited = self.marks.get(tail as usize);
            let both = forest.mark_sets.union(own, inherited)?;
            self.marks.push(both)?;
        }
        Ok(())
    }

    /// Fills the rows with what `start` leads to in a graph of `count` vertices, numbered
    /// breadth-first. Nothing is merged.
    pub(super) fn fill_breadth_first<Row: Iterator<Item = u32>>(
        mut self,
        start: u32,
        count: usize,
        row_of: impl Fn(u32) -> Row,
        marks_of: impl Fn(u32) -> MarkSet,
    ) -> Result<Self> {
        const UNNUMBERED: u32 = u32::MAX;
        let meter = self.table.meter();
        let mut vertices = Buf::filled(meter, 1, start)?;
        let mut state_of = Buf::filled(meter, count, UNNUMBERED)?;
        state_of[start as usize] = 0;
        let mut state = 0;
        while let Some(&vertex) = vertices.get(state) {
            self.marks.push(marks_of(vertex))?;
            for next in row_of(vertex) {
                meter.tick(4)?;
                if state_of[next as usize] == UNNUMBERED {
                    state_of[next as usize] = vertices.len() as u32;
                    vertices.push(next)?;
                }
                self.table.push(state_of[next as usize])?;
            }
            meter.set_states(vertices.len());
            state += 1;
        }
        Ok(self)
    }
}
