//! The rows that the [band](super::band) sets aside while it is inside groups.
//!
//! Each choice of a group starts from the same row, and the group's result is the least of theirs
//! at each length. So a group costs as much as its choices do together.

use std::ops::Range;

use crate::error::Result;
use crate::memory::{try_filled, try_with_capacity};

/// Stands for every cost above the limit, which is at most [`MAX_ERRORS`](crate::limits::MAX_ERRORS).
pub(super) const TOO_MANY: u32 = u8::MAX as u32;

/// The cost of each length. Those outside `live` are too many, whatever is written there.
pub(super) struct Row<'a> {
    pub(super) costs: &'a mut [u8],
    pub(super) live: &'a mut Range<usize>,
}

impl Row<'_> {
    fn copy_from(&mut self, other: &Row) {
        let live = other.live.clone();
        if !live.is_empty() {
            self.costs[live.clone()].copy_from_slice(&other.costs[live.clone()]);
        }
        *self.live = live;
    }

    /// Takes the lesser cost at each length.
    fn merge(&mut self, other: &Row) {
        if Range::is_empty(other.live) {
            return;
        } else if Range::is_empty(self.live) {
            return self.copy_from(other);
        }
        let both = self.live.start.min(other.live.start)..self.live.end.max(other.live.end);
        self.costs[both.start..self.live.start].fill(TOO_MANY as u8);
        self.costs[self.live.end..both.end].fill(TOO_MANY as u8);
        for length in other.live.clone() {
            self.costs[length] = self.costs[length].min(other.costs[length]);
        }
        *self.live = both;
    }
}

struct Saved {
    costs: Vec<u8>,
    live: Range<usize>,
}

impl Saved {
    fn row(&mut self) -> Row<'_> {
        Row { costs: &mut self.costs, live: &mut self.live }
    }
}

struct Level {
    /// The row from which each choice starts.
    entry: Saved,
    /// The least of the rows that the choices so far have ended with.
    least: Saved,
}

pub(super) struct Groups {
    levels: Vec<Level>,
    /// How many of them are in use.
    depth: usize,
}

impl Groups {
    pub(super) fn memory_usage(longest: usize, depth: usize) -> usize {
        depth * (size_of::<Level>() + 2 * longest)
    }

    pub(super) fn new(longest: usize, depth: usize) -> Result<Groups> {
        let saved = || try_filled(longest + 1, 0).map(|costs| Saved { costs, live: 0..0 });
        let mut levels = try_with_capacity(depth)?;
        for _ in 0..depth {
            levels.push(Level { entry: saved()?, least: saved()? });
        }
        Ok(Groups { levels, depth: 0 })
    }

    pub(super) fn clear(&mut self) {
        self.depth = 0;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.depth == 0
    }

    pub(super) fn enter(&mut self, row: Row) {
        let level = &mut self.levels[self.depth];
        level.entry.row().copy_from(&row);
        level.least.live = 0..0;
        self.depth += 1;
    }

    pub(super) fn begin_next_choice(&mut self, mut row: Row) {
        let level = &mut self.levels[self.depth - 1];
        level.least.row().merge(&row);
        row.copy_from(&level.entry.row());
    }

    pub(super) fn leave(&mut self, mut row: Row) {
        self.depth -= 1;
        row.merge(&self.levels[self.depth].least.row());
    }
}
