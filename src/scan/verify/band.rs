//! What one alternative costs from each start to a given end, by dynamic programming.
//!
//! The alternative is taken from its last part to its first. After each part, `row[n]` is the fewest
//! errors with which the parts so far match exactly the last n letters. Only the band of lengths
//! from the first to the last that is within the limit is kept (Ukkonen's cut-off), so a false
//! candidate dies after a few columns. A repeat is one step, however wide.

use std::collections::VecDeque;
use std::ops::Range;

use super::groups::{Groups, Row, TOO_MANY};
use crate::error::{Error, Result};
use crate::limits::MAX_ERRORS;
use crate::memory::try_filled;
use crate::motif::Bracket;
use crate::scan::probe::{Branch, Column, Columns, FORBIDDEN, Part, Probe, Step};

/// A length at which a repeat may begin.
#[derive(Clone, Copy)]
struct Entry {
    length: usize,
    /// Its cost less its `misses`. Adding the misses of a later length gives that one's cost.
    base: i64,
}

pub(super) struct Band {
    row: Vec<u8>,
    /// The lengths for which `row` holds.
    live: Range<usize>,
    next_row: Vec<u8>,
    /// During a repeat: how many letters up to each length its column does not allow.
    misses: Vec<u32>,
    /// During a repeat: the entries that may yet be the cheapest. Their lengths and bases both
    /// rise, and bases differ by no more than the limit, so they never outgrow the first capacity.
    entries: VecDeque<Entry>,
    groups: Groups,
}

/// The letters, and what may be spent on them.
#[derive(Clone, Copy)]
struct Task<'a> {
    codes: &'a [u8],
    limit: u32,
    indels: usize,
}

impl Task<'_> {
    /// The first of the last `length` codes.
    #[inline]
    fn code(&self, length: usize) -> u8 {
        self.codes[self.codes.len() - length]
    }
}

impl Band {
    pub(super) fn memory_usage(longest: usize, depth: usize) -> usize {
        longest * (2 * size_of::<u8>() + size_of::<u32>()) + Groups::memory_usage(longest, depth)
    }

    /// For up to `longest` letters, and groups that nest so deep.
    pub(super) fn new(longest: usize, depth: usize) -> Result<Band> {
        let mut entries = VecDeque::new();
        entries.try_reserve(MAX_ERRORS as usize + 1).map_err(|_| Error::OUT_OF_MEMORY)?;
        Ok(Band {
            row: try_filled(longest + 1, 0)?,
            live: 0..0,
            next_row: try_filled(longest + 1, 0)?,
            misses: try_filled(longest + 1, 0)?,
            entries,
            groups: Groups::new(longest, depth)?,
        })
    }

    /// Each length at which the last of `codes` match `branch` within the limit, with its cost.
    pub(super) fn costs(
        &mut self,
        probe: Probe,
        branch: Branch,
        codes: &[u8],
    ) -> impl Iterator<Item = (usize, u32)> {
        let task = Task { codes, limit: probe.limit(), indels: probe.indels() };
        // Before any part, letters can only be insertions.
        self.live = 0..task.indels.min(codes.len()) + 1;
        self.live.clone().for_each(|length| self.row[length] = length as u8);
        if branch.has_groups() {
            self.take_steps(task, branch);
        } else {
            branch.parts().rev().for_each(|part| self.take_part(task, part, false));
        }
        let costs = self.live.clone().map(|length| (length, u32::from(self.row[length])));
        costs.filter(move |&(_, cost)| cost <= task.limit)
    }

    #[inline(never)]
    fn take_steps(&mut self, task: Task, branch: Branch) {
        self.groups.clear();
        for step in branch.steps().rev() {
            let row = Row { costs: &mut self.row, live: &mut self.live };
            match step {
                _ if Range::is_empty(row.live) && self.groups.is_empty() => return,
                Step::Part { part, follows_protected } => {
                    self.take_part(task, part, follows_protected);
                }
                Step::Bracket(Bracket::Close) => self.groups.enter(row),
                Step::Bracket(Bracket::Or) => self.groups.begin_next_choice(row),
                Step::Bracket(Bracket::Open) => self.groups.leave(row),
            }
        }
    }

    #[inline]
    fn take_part(&mut self, task: Task, part: Part, follows_protected: bool) {
        match part {
            _ if self.live.is_empty() => {}
            Part::Columns(columns) => self.take_columns(task, columns, follows_protected),
            Part::Repeat { column, min, max } => self.take_repeat(task, column, min, max),
        }
    }

    fn take_columns(&mut self, task: Task, columns: Columns, follows_protected: bool) {
        for index in (0..columns.len()).rev() {
            let column = columns.get(index);
            if task.indels == 0 {
                self.take_column(task, column);
            } else {
                let before = index.checked_sub(1).map(|before| columns.get(before));
                let follows_protected = before.map_or(follows_protected, Column::is_protected);
                self.take_column_with_edits(task, column, follows_protected);
            }
            self.trim(task.limit);
            if self.live.is_empty() {
                return;
            }
        }
    }

    /// Every length grows by one letter.
    #[inline]
    fn take_column(&mut self, task: Task, column: Column) {
        self.live = self.live.start + 1..self.live.end.min(task.codes.len()) + 1;
        for length in self.live.clone().rev() {
            let cost = u32::from(self.row[length - 1]) + column.cost(task.code(length));
            self.row[length] = cost.min(TOO_MANY) as u8;
        }
    }

    /// The recurrence of edit distance:
    ///
    /// ```text
    /// new[n] = min(old[n - 1] + the letter's cost, old[n] + deletion, new[n - 1] + insertion)
    /// ```
    fn take_column_with_edits(&mut self, task: Task, column: Column, follows_protected: bool) {
        let deletion = if column.is_protected() { FORBIDDEN } else { 1 };
        let insertion = if column.is_protected() && follows_protected { FORBIDDEN } else { 1 };
        let old_end = self.live.end;
        // `old[n - 1]` and `new[n - 1]`, since the row is overwritten as it goes.
        let (mut old_shorter, mut new_shorter) = (TOO_MANY, TOO_MANY);
        for length in self.live.start..=task.codes.len() {
            let old = if length < old_end { u32::from(self.row[length]) } else { TOO_MANY };
            let aligned = match length {
                0 => TOO_MANY,
                _ => old_shorter + column.cost(task.code(length)),
            };
            let new = aligned.min(old + deletion).min(new_shorter + insertion).min(TOO_MANY);
            // Past the old band, only insertions go on, and they only add.
            if length >= old_end && new > task.limit {
                break;
            }
            self.row[length] = new as u8;
            self.live.end = length + 1;
            old_shorter = old;
            new_shorter = new;
        }
    }

    /// A repeat that covers t letters, of which its column does not allow m, costs
    ///
    /// ```text
    /// m                  if min <= t <= max
    /// m + (min - t)      if t < min: the other copies are deleted
    /// max(m, t - max)    if t > max: the surplus is inserted, the letters that miss first
    /// ```
    ///
    /// The first case is a minimum over a sliding window of lengths, which a queue gives in
    /// constant time for each. The others span at most the allowed edits.
    fn take_repeat(&mut self, task: Task, column: Column, min: usize, max: usize) {
        let old = self.live.clone();
        let end = self.count_misses(task, column, max);
        let start = old.start + min.saturating_sub(task.indels);
        self.entries.clear();
        for length in start..end {
            if let Some(entered) = length.checked_sub(min).filter(|at| old.contains(at)) {
                self.enter(entered, task.limit);
            }
            while self.entries.front().is_some_and(|entry| entry.length + max < length) {
                self.entries.pop_front();
            }
            let misses = self.misses[length];
            let cheapest = self.entries.front().map(|entry| entry.base + i64::from(misses));
            let mut cost = cheapest.map_or(TOO_MANY, |cost| cost as u32);
            // The cost before a repeat of `covered` letters, and the misses among them.
            let before = |covered: usize| {
                let at = length.checked_sub(covered).filter(|at| old.contains(at))?;
                Some((u32::from(self.row[at]), misses - self.misses[at]))
            };
            for edits in 1..=task.indels {
                if let Some((earlier, missed)) = min.checked_sub(edits).and_then(before) {
                    cost = cost.min(earlier + missed + edits as u32);
                }
                if let Some((earlier, missed)) = before(max + edits) {
                    cost = cost.min(earlier + missed.max(edits as u32));
                }
            }
            self.next_row[length] = cost.min(TOO_MANY) as u8;
        }
        std::mem::swap(&mut self.row, &mut self.next_row);
        self.live = start..end.max(start);
        self.trim(task.limit);
    }

    /// Fills `misses` as far as a repeat can reach, and returns the first length that it cannot.
    fn count_misses(&mut self, task: Task, column: Column, max: usize) -> usize {
        let longest = self.live.end - 1;
        let end = (longest + max + task.indels).min(task.codes.len()) + 1;
        let mut misses = 0;
        self.misses[self.live.start] = 0;
        for length in self.live.start + 1..end {
            misses += column.cost(task.code(length));
            // Even a repeat that begins at the longest live length has too many misses from here on.
            if length > longest && misses - self.misses[longest] > task.limit {
                return length;
            }
            self.misses[length] = misses;
        }
        end
    }

    /// An earlier entry that is no cheaper would also leave the window first, so it can go.
    #[inline]
    fn enter(&mut self, length: usize, limit: u32) {
        if u32::from(self.row[length]) <= limit {
            let base = i64::from(self.row[length]) - i64::from(self.misses[length]);
            while self.entries.back().is_some_and(|entry| entry.base >= base) {
                self.entries.pop_back();
            }
            self.entries.push_back(Entry { length, base });
        }
    }

    #[inline]
    fn trim(&mut self, limit: u32) {
        let is_dead = |length: usize| u32::from(self.row[length]) > limit;
        while !self.live.is_empty() && is_dead(self.live.start) {
            self.live.start += 1;
        }
        while !self.live.is_empty() && is_dead(self.live.end - 1) {
            self.live.end -= 1;
        }
    }
}
