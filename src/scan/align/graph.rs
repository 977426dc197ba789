//! A pattern as a list of nodes, whose edges all lead forwards.
//!
//! ```text
//! A(C|GT)    0 A    1 Fork(4)    2 C    3 Jump(7)    4 Jump(5)    5 G    6 T    7 End
//! AN(0,2)    0 A    1 Fork(5)    2 N    3 Fork(5)    4 N    5 End
//! ```

use super::matched::Matched;
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::motif::Bracket;
use crate::scan::probe::{Branch, Column, Part, Probe, Step};

/// The target of an edge, until that is known.
const PENDING: usize = usize::MAX;

#[derive(Clone, Copy)]
pub(super) enum Node<'a> {
    /// A position, which leads to the next node, and whether a letter may be inserted before it.
    Position {
        column: Column<'a>,
        allows_insertion: bool,
    },
    /// Leads to the next node, and to this one.
    Fork(usize),
    Jump(usize),
    End,
}

/// A group that is still open.
struct Group {
    /// The fork in front of its latest choice.
    fork: usize,
    /// Where its own jumps begin among the exits.
    first_exit: usize,
}

pub(super) struct Graph<'a, 'm> {
    pub(super) nodes: Buf<'m, Node<'a>>,
    groups: Buf<'m, Group>,
    /// The jumps that end the earlier choices of open groups.
    exits: Buf<'m, usize>,
    /// No alignment uses more positions.
    most_used: usize,
}

impl<'a, 'm> Graph<'a, 'm> {
    /// None if the anchors rule out every alternative.
    pub(super) fn new(
        probe: Probe<'a>,
        matched: Matched,
        meter: &'m Meter<'m>,
    ) -> Result<Option<Self>> {
        let mut graph = Graph {
            nodes: Buf::new(meter),
            groups: Buf::new(meter),
            exits: Buf::new(meter),
            most_used: matched.codes.len() + probe.indels(),
        };
        let possible = probe.branches().filter(|branch| {
            (matched.is_at_start || !branch.at_start) && (matched.is_at_end || !branch.at_end)
        });
        // The alternatives are the choices of one outermost group.
        for branch in possible {
            graph.add_bracket(if graph.nodes.is_empty() { Bracket::Open } else { Bracket::Or })?;
            graph.add_branch(branch)?;
        }
        if graph.nodes.is_empty() {
            return Ok(None);
        }
        graph.add_bracket(Bracket::Close)?;
        graph.nodes.push(Node::End)?;
        Ok(Some(graph))
    }

    fn add_branch(&mut self, branch: Branch<'a>) -> Result<()> {
        if !branch.has_groups() {
            return branch.parts().try_for_each(|part| self.add_part(part, false));
        }
        branch.steps().try_for_each(|step| match step {
            Step::Part { part, follows_protected } => self.add_part(part, follows_protected),
            Step::Bracket(bracket) => self.add_bracket(bracket),
        })
    }

    fn add_part(&mut self, part: Part<'a>, mut follows_protected: bool) -> Result<()> {
        let first = self.nodes.len();
        // A wide gap needs no more optional copies than an alignment can use.
        let wanted = self.most_used.max(part.shortest());
        for position in part.positions().take(wanted) {
            self.nodes.meter().tick(1)?;
            if position.is_optional {
                self.nodes.push(Node::Fork(PENDING))?;
            }
            let column = position.column;
            let allows_insertion = !(follows_protected && column.is_protected());
            self.nodes.push(Node::Position { column, allows_insertion })?;
            follows_protected = column.is_protected();
        }
        // The copies of a repeat are all alike, so those that go unused may as well be the last.
        let after = self.nodes.len();
        for node in &mut self.nodes[first..] {
            if let Node::Fork(target) = node {
                *target = after;
            }
        }
        Ok(())
    }

    fn add_bracket(&mut self, bracket: Bracket) -> Result<()> {
        let here = self.nodes.len();
        if bracket == Bracket::Open {
            self.groups.push(Group { fork: here, first_exit: self.exits.len() })?;
            return self.nodes.push(Node::Fork(PENDING));
        }
        let Group { fork, first_exit } = self.groups.pop().expect("brackets match");
        if bracket == Bracket::Or {
            self.exits.push(here)?;
            self.nodes[fork] = Node::Fork(here + 1);
            self.groups.push(Group { fork: here + 1, first_exit })?;
            return self.nodes.extend_from_slice(&[Node::Jump(PENDING), Node::Fork(PENDING)]);
        }
        // The last choice has no other to fork to.
        self.nodes[fork] = Node::Jump(fork + 1);
        for &exit in &self.exits[first_exit..] {
            self.nodes[exit] = Node::Jump(here);
        }
        self.exits.truncate(first_exit);
        Ok(())
    }
}
