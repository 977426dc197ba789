//! Of the cheapest alignments, the one whose insertions and deletions are leftmost.
//!
//! With gaps and alternatives, a choice cannot be judged until later. So all the cheapest alignments
//! are followed side by side, an operation at a time. Whenever some can go on with an insertion or a
//! deletion, the others are dropped.

use super::table::{Move, State, Table};
use crate::budget::{Buf, Meter};
use crate::error::Result;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    Match,
    Mismatch,
    Insertion,
    Deletion,
}

impl Operation {
    pub(super) fn of_letter(cost: u32) -> Operation {
        if cost == 0 { Operation::Match } else { Operation::Mismatch }
    }

    fn of(kind: Move) -> Option<Operation> {
        match kind {
            Move::Pass => None,
            Move::Letter(cost) => Some(Operation::of_letter(cost)),
            Move::Insertion => Some(Operation::Insertion),
            Move::Deletion => Some(Operation::Deletion),
        }
    }

    /// As SAM has them.
    pub(super) fn symbol(self) -> char {
        match self {
            Operation::Match => '=',
            Operation::Mismatch => 'X',
            Operation::Insertion => 'I',
            Operation::Deletion => 'D',
        }
    }
}

/// A state, and how it was reached from the visit with this index.
#[derive(Clone, Copy)]
struct Visit {
    state: State,
    by: Move,
    from: usize,
}

struct Trace<'a, 'm> {
    table: &'a Table<'a, 'm>,
    visits: Buf<'m, Visit>,
    /// By cell. Whichever alignment comes to a state first has its further insertions and deletions no
    /// later than another would.
    is_visited: Buf<'m, bool>,
}

impl Trace<'_, '_> {
    /// Adds the states to which the wanted moves lead from a visit.
    fn go_on(&mut self, from: usize, is_wanted: fn(Move) -> bool) -> Result<()> {
        self.visits.meter().tick(1)?;
        let moves = self.table.best_moves(self.visits[from].state);
        for (by, state) in moves.filter(|&(by, _)| is_wanted(by)) {
            let cell = self.table.cell(state).expect("a best move leads to a cell");
            if !std::mem::replace(&mut self.is_visited[cell], true) {
                self.visits.push(Visit { state, by, from })?;
            }
        }
        Ok(())
    }

    /// The index of the visit that ends the alignment.
    fn run(&mut self) -> Result<Option<usize>> {
        // The visits from here on have all taken the same number of operations.
        let mut front = 0;
        while front < self.visits.len() {
            let mut end = front;
            while end < self.visits.len() {
                if self.table.is_last(self.visits[end].state) {
                    return Ok(Some(end));
                }
                self.go_on(end, |by| by == Move::Pass)?;
                end += 1;
            }
            for from in front..end {
                self.go_on(from, |by| matches!(by, Move::Insertion | Move::Deletion))?;
            }
            if self.visits.len() == end {
                for from in front..end {
                    self.go_on(from, |by| matches!(by, Move::Letter(_)))?;
                }
            }
            front = end;
        }
        Ok(None)
    }
}

/// None if no alignment is within the limit.
pub(super) fn follow<'m>(
    table: &Table<'_, 'm>,
    meter: &'m Meter<'m>,
) -> Result<Option<Buf<'m, Operation>>> {
    let is_visited = Buf::filled(meter, table.cell_count(), false)?;
    let mut trace = Trace { table, visits: Buf::new(meter), is_visited };
    trace.visits.push(Visit { state: Table::START, by: Move::Pass, from: 0 })?;
    let Some(last) = trace.run()? else { return Ok(None) };
    let backwards =
        std::iter::successors(Some(last), |&at| (at > 0).then(|| trace.visits[at].from));
    let mut operations =
        Buf::collect(meter, backwards.filter_map(|at| Operation::of(trace.visits[at].by)))?;
    operations.reverse();
    Ok(Some(operations))
}
