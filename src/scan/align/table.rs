//! What is left to pay from each node of a graph, with each number of letters already taken.
//!
//! A node has a cell only for the numbers that the positions before it can have taken, and that leave
//! as many as those after it can take. So a row is a few cells wide, unless it lies between two gaps.

use std::ops::Range;

use super::graph::{Graph, Node};
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::scan::probe::{FORBIDDEN, Probe};

/// Lower is better: by errors, and then by how many of those are insertions and deletions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    errors: u8,
    indels: u8,
}

#[derive(Clone, Copy)]
pub(super) struct State {
    node: usize,
    taken: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Move {
    /// Along a fork or a jump.
    Pass,
    /// A letter at a position, with its cost there.
    Letter(u32),
    Insertion,
    Deletion,
}

/// The fewest and the most positions on some paths.
#[derive(Clone, Copy)]
struct Lengths {
    fewest: usize,
    most: usize,
}

impl Lengths {
    const OF_NO_PATH: Lengths = Lengths { fewest: usize::MAX, most: 0 };
    const OF_AN_EMPTY_PATH: Lengths = Lengths { fewest: 0, most: 0 };

    /// Takes in the paths of `other`, with `more` positions added to each.
    fn include(&mut self, other: Lengths, more: usize) {
        self.fewest = self.fewest.min(other.fewest + more);
        self.most = self.most.max(other.most + more);
    }
}

struct Edge {
    source: usize,
    target: usize,
    /// The positions on it: 0 or 1.
    positions: usize,
}

/// In order of their sources.
fn edges<'a>(nodes: &'a [Node]) -> impl DoubleEndedIterator<Item = Edge> + 'a {
    let of_node = |(source, node): (usize, &Node)| {
        let edge = |target, positions| Some(Edge { source, target, positions });
        match *node {
            Node::Position { .. } => [edge(source + 1, 1), None],
            Node::Fork(target) => [edge(source + 1, 0), edge(target, 0)],
            Node::Jump(target) => [edge(target, 0), None],
            Node::End => [None, None],
        }
    };
    nodes.iter().enumerate().flat_map(of_node).flatten()
}

struct Row {
    taken: Range<usize>,
    first_cell: usize,
}

fn rows<'m>(
    nodes: &[Node],
    letters: usize,
    indels: usize,
    meter: &'m Meter<'m>,
) -> Result<Buf<'m, Row>> {
    let mut before = Buf::filled(meter, nodes.len(), Lengths::OF_NO_PATH)?;
    let mut after = Buf::filled(meter, nodes.len(), Lengths::OF_NO_PATH)?;
    before[0] = Lengths::OF_AN_EMPTY_PATH;
    after[nodes.len() - 1] = Lengths::OF_AN_EMPTY_PATH;
    for Edge { source, target, positions } in edges(nodes) {
        let known = before[source];
        before[target].include(known, positions);
    }
    for Edge { source, target, positions } in edges(nodes).rev() {
        let known = after[target];
        after[source].include(known, positions);
    }
    let mut cells = 0;
    let row = |(before, after): (&Lengths, &Lengths)| {
        let start = before.fewest.max(letters.saturating_sub(after.most)).saturating_sub(indels);
        let leaving_enough = (letters + indels + 1).saturating_sub(after.fewest);
        let end = (before.most + indels + 1).min(leaving_enough).min(letters + 1);
        let row = Row { taken: start..end, first_cell: cells };
        cells += row.taken.len();
        row
    };
    Buf::collect(meter, before.iter().zip(after.iter()).map(row))
}

pub(super) struct Table<'a, 'm> {
    nodes: &'a [Node<'a>],
    probe: Probe<'a>,
    codes: &'a [u8],
    rows: Buf<'m, Row>,
    /// None where that is over the limit.
    cells: Buf<'m, Option<Cost>>,
}

impl<'a, 'm> Table<'a, 'm> {
    pub(super) const START: State = State { node: 0, taken: 0 };

    pub(super) fn new(
        graph: &'a Graph<'a, '_>,
        probe: Probe<'a>,
        codes: &'a [u8],
        meter: &'m Meter<'m>,
    ) -> Result<Self> {
        let rows = rows(&graph.nodes, codes.len(), probe.indels(), meter)?;
        let cells = Buf::filled(meter, rows.iter().map(|row| row.taken.len()).sum(), None)?;
        let mut table = Table { nodes: &graph.nodes, probe, codes, rows, cells };
        // Every move leads to a later node or a later letter, whose cell is filled by then.
        for node in (0..table.nodes.len()).rev() {
            let Row { taken: numbers, first_cell } = &table.rows[node];
            let (numbers, first_cell) = (numbers.clone(), *first_cell);
            meter.tick(1 + numbers.len())?;
            for taken in numbers.clone().rev() {
                table.cells[first_cell + taken - numbers.start] =
                    table.least(State { node, taken });
            }
        }
        Ok(table)
    }

    pub(super) fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn cell(&self, state: State) -> Option<usize> {
        let row = &self.rows[state.node];
        row.taken.contains(&state.taken).then(|| row.first_cell + state.taken - row.taken.start)
    }

    pub(super) fn is_last(&self, state: State) -> bool {
        state.node + 1 == self.nodes.len() && state.taken == self.codes.len()
    }

    fn moves(&self, State { node, taken }: State) -> impl Iterator<Item = (Move, State)> + use<> {
        let code = self.codes.get(taken);
        let has_edits = self.probe.indels() > 0;
        let pass = |node| Some((Move::Pass, State { node, taken }));
        let insertion = (has_edits && code.is_some())
            .then_some((Move::Insertion, State { node, taken: taken + 1 }));
        let moves = match self.nodes[node] {
            Node::Fork(target) => [pass(node + 1), pass(target), None],
            Node::Jump(target) => [pass(target), None, None],
            Node::End => [insertion, None, None],
            Node::Position { column, allows_insertion } => {
                let cost = code.map(|&code| column.cost(code)).filter(|&cost| cost != FORBIDDEN);
                let letter = cost
                    .map(|cost| (Move::Letter(cost), State { node: node + 1, taken: taken + 1 }));
                let deletion = (has_edits && !column.is_protected())
                    .then_some((Move::Deletion, State { node: node + 1, taken }));
                [letter, deletion, insertion.filter(|_| allows_insertion)]
            }
        };
        moves.into_iter().flatten()
    }

    /// What is left to pay if one goes on with this move.
    fn cost_with(&self, (kind, target): (Move, State)) -> Option<Cost> {
        let Cost { errors, indels } = self.cells[self.cell(target)?]?;
        let cost = match kind {
            Move::Pass => Cost { errors, indels },
            Move::Letter(cost) => Cost { errors: errors + cost as u8, indels },
            Move::Insertion | Move::Deletion => Cost { errors: errors + 1, indels: indels + 1 },
        };
        (u32::from(cost.errors) <= self.probe.limit()).then_some(cost)
    }

    fn least(&self, state: State) -> Option<Cost> {
        if self.is_last(state) {
            return Some(Cost { errors: 0, indels: 0 });
        }
        self.moves(state).filter_map(|own| self.cost_with(own)).min()
    }

    /// The moves with which a cheapest alignment goes on.
    pub(super) fn best_moves(&self, state: State) -> impl Iterator<Item = (Move, State)> {
        let least = self.cell(state).and_then(|cell| self.cells[cell]);
        self.moves(state).filter(move |&own| least.is_some() && self.cost_with(own) == least)
    }
}
