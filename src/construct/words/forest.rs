//! Finite languages as shared decision diagrams.
//!
//! A node is a row of children, one per class of letters, and the marks of the empty word. A
//! node is made only from existing ones, and never twice. So equal languages are the same node,
//! every node is the start of a minimal acyclic DFA, and children have lower numbers than their
//! parents. Nothing here recurses, since a motif may be a million letters long.

use super::cache::Cache;
use super::node::Node;
use crate::budget::{Buf, Index, Meter, hash_words, prefetch};
use crate::dfa::outputs::{MarkSet, MarkSets, NO_MARKS};
use crate::error::Result;

/// The steps that making or combining a node costs, apart from its row: while the forest fits
/// the CPU's cache, and once it takes several misses.
const STEPS_IN_CACHE: usize = 16;
const STEPS_IN_MEMORY: usize = 48;
const MOST_NODES_IN_CACHE: usize = 1 << 16;

/// What a node has besides its children.
#[derive(Clone, Copy)]
struct Facts {
    marks: MarkSet,
    lengths: Lengths,
}

/// Those of a finite node's shortest and longest word. Nodes whose ranges do not meet have no
/// common word, which settles most differences at once.
#[derive(Clone, Copy)]
struct Lengths {
    shortest: u32,
    longest: u32,
}

impl Lengths {
    /// The dead node's, which meets no other and adds nothing to one.
    const NONE: Lengths = Lengths { shortest: u32::MAX, longest: 0 };

    fn of_node(marks: MarkSet, children: impl Iterator<Item = Lengths>) -> Lengths {
        let mut all = Lengths::NONE;
        for child in children {
            all.shortest = all.shortest.min(child.shortest);
            all.longest = all.longest.max(child.longest);
        }
        let has_live_child = all.shortest <= all.longest;
        Lengths {
            shortest: if marks == NO_MARKS { all.shortest.saturating_add(1) } else { 0 },
            longest: all.longest + u32::from(has_live_child),
        }
    }

    fn meet(self, other: Lengths) -> bool {
        self.shortest.max(other.shortest) <= self.longest.min(other.longest)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Union,
    Difference,
}

/// An operation on two nodes that waits for the result on their children of one class.
#[derive(Clone, Copy)]
struct Frame {
    operands: [Node; 2],
    class: usize,
}

pub(crate) struct Forest<'m> {
    width: usize,
    /// A row of `width` for each node.
    children: Buf<'m, Node>,
    facts: Buf<'m, Facts>,
    index: Index<'m>,
    pub(crate) mark_sets: MarkSets<'m>,
    /// The node of all words, once it exists: the one exception to being finite.
    everything: Option<Node>,
    /// One for each [`Operation`].
    caches: [Cache<'m>; 2],
    /// The operations in progress, outermost first.
    frames: Buf<'m, Frame>,
    /// The rows in the making: one for each frame, or that of [`node`](Forest::node).
    open_rows: Buf<'m, Node>,
}

/// The live nodes that a root leads to.
pub(crate) struct Descendants<'m> {
    /// Parents before children, so the root is first.
    pub(crate) nodes: Buf<'m, Node>,
    places: Buf<'m, u32>,
}

impl Descendants<'_> {
    /// A node's place in `nodes`. That of the dead node is one past the last, so a table by
    /// place needs one more entry.
    #[inline]
    pub(crate) fn place(&self, node: Node) -> usize {
        self.places[node.index()] as usize
    }
}

impl<'m> Forest<'m> {
    pub(crate) fn new(width: usize, labelled: bool, meter: &'m Meter<'m>) -> Result<Self> {
        let mut forest = Forest {
            width,
            children: Buf::new(meter),
            facts: Buf::new(meter),
            index: Index::new(meter),
            mark_sets: MarkSets::new(labelled, meter)?,
            everything: None,
            caches: [Cache::new(meter), Cache::new(meter)],
            frames: Buf::new(meter),
            open_rows: Buf::new(meter),
        };
        let dead = forest.leaf(NO_MARKS)?;
        debug_assert_eq!(dead, Node::DEAD);
        Ok(forest)
    }

    pub(crate) fn meter(&self) -> &'m Meter<'m> {
        self.children.meter()
    }

    pub(crate) fn into_mark_sets(self) -> MarkSets<'m> {
        self.mark_sets
    }

    /// Frees what only making nodes needs, so none may be made afterwards.
    pub(crate) fn stop_growing(&mut self) {
        let meter = self.meter();
        self.index = Index::new(meter);
        self.caches = [Cache::new(meter), Cache::new(meter)];
    }

    /// The number of classes of letters.
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn len(&self) -> usize {
        self.facts.len()
    }

    #[inline]
    pub(crate) fn child(&self, node: Node, class: usize) -> Node {
        self.children[node.index() * self.width + class]
    }

    #[inline]
    pub(crate) fn children(&self, node: Node) -> &[Node] {
        &self.children[node.index() * self.width..][..self.width]
    }

    /// The rows of all nodes, one after the other.
    #[inline]
    pub(crate) fn all_children(&self) -> &[Node] {
        &self.children
    }

    #[inline]
    pub(crate) fn marks(&self, node: Node) -> MarkSet {
        self.facts[node.index()].marks
    }

    #[inline]
    fn prefetch(&self, node: Node) {
        prefetch(&self.children, node.index() * self.width);
        prefetch(&self.facts, node.index());
    }

    /// The node with these marks whose child for each class is `child(self, class)`.
    #[inline]
    pub(crate) fn node(
        &mut self,
        marks: MarkSet,
        mut child: impl FnMut(&Self, usize) -> Node,
    ) -> Result<Node> {
        debug_assert!(self.frames.is_empty());
        self.open_rows.resize(self.width, Node::DEAD)?;
        for class in 0..self.width {
            self.open_rows[class] = child(self, class);
        }
        self.tick()?;
        self.intern_last_row(marks)
    }

    #[inline]
    fn tick(&self) -> Result<()> {
        let steps = if self.len() < MOST_NODES_IN_CACHE { STEPS_IN_CACHE } else { STEPS_IN_MEMORY };
        self.meter().tick(steps + 2 * self.width)
    }

    /// Finds or makes the node of the last open row.
    #[inline]
    fn intern_last_row(&mut self, marks: MarkSet) -> Result<Node> {
        let Forest { width, children, facts, index, open_rows, .. } = self;
        let row = &open_rows[open_rows.len() - *width..];
        let hash = hash_words(row.iter().map(|child| child.0).chain([marks]));
        let is_it = |node: usize| {
            children[node * *width..][..*width].iter().eq(row) && facts[node].marks == marks
        };
        let node = index.find_or_insert(hash, facts.len(), is_it)?;
        if node == facts.len() {
            // Only the dead node and `everything` are their own children, and have no facts yet.
            let known = row.iter().filter_map(|child| facts.get(child.index()));
            let lengths = Lengths::of_node(marks, known.map(|child| child.lengths));
            children.extend_from_slice(row)?;
            facts.push(Facts { marks, lengths })?;
            facts.meter().set_states(facts.len());
        }
        Ok(Node(node as u32))
    }

    /// The empty word with these marks.
    pub(crate) fn leaf(&mut self, marks: MarkSet) -> Result<Node> {
        self.node(marks, |_, _| Node::DEAD)
    }

    /// All words, each with these marks. It absorbs in unions, so there must be no other marks.
    pub(crate) fn everything(&mut self, marks: MarkSet) -> Result<Node> {
        // Its row names the node itself, which on the first call is the next to be made.
        let itself = *self.everything.get_or_insert(Node(self.facts.len() as u32));
        self.node(marks, |_, _| itself)
    }

    pub(crate) fn is_everything(&self, node: Node) -> bool {
        self.everything == Some(node)
    }

    /// Each word with the marks that it has in `a` or in `b`.
    #[inline]
    pub(crate) fn union(&mut self, a: Node, b: Node) -> Result<Node> {
        match self.obvious(Operation::Union, a, b) {
            Node::UNKNOWN => self.combine_union(a, b),
            result => Ok(result),
        }
    }

    /// Each word with the marks that it has in `a` but not in `b`. Both are finite.
    pub(crate) fn difference(&mut self, a: Node, b: Node) -> Result<Node> {
        match self.obvious(Operation::Difference, a, b) {
            Node::UNKNOWN => self.combine(Operation::Difference, a, b),
            result => Ok(result),
        }
    }

    #[inline(never)]
    fn combine_union(&mut self, a: Node, b: Node) -> Result<Node> {
        self.combine(Operation::Union, a, b)
    }

    /// The result, if it takes no look at the children; otherwise [`Node::UNKNOWN`].
    #[inline(always)]
    fn obvious(&self, operation: Operation, a: Node, b: Node) -> Node {
        let lengths = |node: Node| self.facts[node.index()].lengths;
        match operation {
            Operation::Union if a == b || b == Node::DEAD || self.is_everything(a) => a,
            Operation::Union if a == Node::DEAD || self.is_everything(b) => b,
            Operation::Difference if a == b => Node::DEAD,
            Operation::Difference if !lengths(a).meet(lengths(b)) => a,
            _ => Node::UNKNOWN,
        }
    }

    /// Applies `operation` child by child, depth first. It is inlined so that each operation gets
    /// a copy of its own.
    #[inline(always)]
    fn combine(&mut self, operation: Operation, a: Node, b: Node) -> Result<Node> {
        // `node` leaves its row behind.
        self.open_rows.clear();
        let mut operands = operation.operands(a, b);
        loop {
            // The pair is either in the cache, or becomes the innermost frame.
            let mut result = self.caches[operation as usize].get(operands);
            if result.is_none() {
                self.open(operation, operands)?;
            }
            // Hand results outwards, until some frame lacks one.
            operands = loop {
                let Some(frame) = self.frames.last_mut() else {
                    return Ok(result.expect("the outermost frame has just closed"));
                };
                let row_start = self.open_rows.len() - self.width;
                let row = &mut self.open_rows[row_start..];
                if let Some(result) = result {
                    row[frame.class] = result;
                }
                match (frame.class..row.len()).find(|&class| row[class] == Node::UNKNOWN) {
                    Some(class) => {
                        frame.class = class;
                        let [a, b] = frame.operands;
                        break operation.operands(self.child(a, class), self.child(b, class));
                    }
                    None => result = Some(self.close(operation)?),
                }
            };
        }
    }

    /// Starts a frame, with the obvious entries of its row. What the others will need is fetched
    /// at once, so that their cache misses overlap.
    #[inline(always)]
    fn open(&mut self, operation: Operation, operands: [Node; 2]) -> Result<()> {
        self.tick()?;
        self.frames.push(Frame { operands, class: 0 })?;
        for class in 0..self.width {
            let [a, b] = operands.map(|node| self.child(node, class));
            let entry = self.obvious(operation, a, b);
            self.open_rows.push(entry)?;
            self.caches[operation as usize].prefetch(operation.operands(a, b));
            self.prefetch(a);
            self.prefetch(b);
        }
        Ok(())
    }

    /// Ends the innermost frame, whose row is complete.
    #[inline(always)]
    fn close(&mut self, operation: Operation) -> Result<Node> {
        let Frame { operands, .. } = self.frames.pop().expect("a frame is open");
        let [a, b] = operands.map(|node| self.marks(node));
        let marks = match operation {
            Operation::Union => self.mark_sets.union(a, b)?,
            Operation::Difference => self.mark_sets.difference(a, b)?,
        };
        let row_start = self.open_rows.len() - self.width;
        // Often one operand holds the other, or they are disjoint. That saves the look-up.
        let is_result = |&node: &Node| {
            self.children(node).iter().eq(&self.open_rows[row_start..]) && self.marks(node) == marks
        };
        let result = match operands.into_iter().find(is_result) {
            Some(operand) => operand,
            None => self.intern_last_row(marks)?,
        };
        self.open_rows.truncate(row_start);
        self.caches[operation as usize].insert(operands, result, self.facts.len())?;
        Ok(result)
    }

    pub(crate) fn descendants(&self, root: Node) -> Result<Descendants<'m>> {
        const NOT_REACHED: u32 = u32::MAX;
        const REACHED: u32 = 0;
        let mut places = Buf::filled(self.meter(), root.index() + 1, NOT_REACHED)?;
        let mut nodes = Buf::new(self.meter());
        places[root.index()] = REACHED;
        // Going down the numbers meets each node after all its parents. So its entry is one of the two
        // constants until then, and no later node takes its place for a mark, or overwrites it.
        for node in (1..=root.0).rev().map(Node) {
            self.meter().tick(1)?;
            if places[node.index()] == REACHED {
                self.children(node).iter().for_each(|child| places[child.index()] = REACHED);
                places[node.index()] = nodes.len() as u32;
                nodes.push(node)?;
            }
        }
        places[Node::DEAD.index()] = nodes.len() as u32;
        Ok(Descendants { nodes, places })
    }
}

impl Operation {
    /// A union's operands go in order, so that both orders share a slot of the cache.
    #[inline(always)]
    fn operands(self, a: Node, b: Node) -> [Node; 2] {
        match self {
            Operation::Union => [a.min(b), a.max(b)],
            Operation::Difference => [a, b],
        }
    }
}
