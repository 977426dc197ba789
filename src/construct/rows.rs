//! What a route hands back.

use crate::budget::{Buf, Meter};
use crate::dfa::outputs::{MarkSet, MarkSets, StateMarks};
use crate::error::Result;

/// A DFA over classes of letters, row by row.
pub(super) struct Rows<'m> {
    pub(super) table: Buf<'m, u32>,
    pub(super) marks: StateMarks<'m>,
}

impl<'m> Rows<'m> {
    pub(super) fn new(mark_sets: &MarkSets<'m>, meter: &'m Meter<'m>) -> Self {
        Rows { table: Buf::new(meter), marks: StateMarks::new(mark_sets) }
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
