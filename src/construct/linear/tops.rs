//! The nodes of one depth of the layered DFA, laid out for the states that have them as tops.

use crate::budget::Buf;
use crate::construct::words::forest::Forest;
use crate::construct::words::node::Node;
use crate::error::Result;

/// A table entry that is to become the state of a pair. The pair's tail is what the entry holds
/// until then.
///
/// The low half is the entry's place, and the high half the place of the pair's top among the
/// nodes of its depth. As one number, a row of requests can be moved by vector additions.
#[derive(Clone, Copy, Default)]
pub(super) struct Request(u64);

impl Request {
    fn new(entry: usize, top: u32) -> Request {
        Request(u64::from(top) << 32 | entry as u64)
    }

    /// The request of the entry that is `distance` places further on.
    #[inline]
    pub(super) fn moved(self, distance: usize) -> Request {
        Request(self.0 + distance as u64)
    }

    #[inline]
    pub(super) fn entry(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline]
    pub(super) fn top(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

const UNPLACED: u32 = u32::MAX;

pub(super) struct Tops<'m> {
    /// Those of this depth, and those of the next.
    pub(super) nodes: Buf<'m, Node>,
    pub(super) children: Buf<'m, Node>,
    /// A row for each node, which starts with a request for each of its live children. The rest
    /// of the row is padding.
    pub(super) requests: Buf<'m, Request>,
    /// For each node, how many requests its row has.
    pub(super) live_children: Buf<'m, u32>,
    /// By node. Each label's words have one length, so a node has one depth and one place.
    places: Buf<'m, u32>,
}

impl<'m> Tops<'m> {
    /// The depth before the root's.
    pub(super) fn new(forest: &Forest<'m>, root: Node) -> Result<Self> {
        let meter = forest.meter();
        Ok(Tops {
            nodes: Buf::new(meter),
            children: Buf::filled(meter, 1, root)?,
            requests: Buf::new(meter),
            live_children: Buf::new(meter),
            places: Buf::filled(meter, forest.len(), UNPLACED)?,
        })
    }

    /// Makes the children the nodes, and lists and places their own children.
    pub(super) fn descend(&mut self, forest: &Forest) -> Result<()> {
        std::mem::swap(&mut self.nodes, &mut self.children);
        self.children.clear();
        self.live_children.clear();
        self.requests.resize(self.nodes.len() * forest.width(), Request::default())?;
        for (&node, row) in self.nodes.iter().zip(self.requests.chunks_exact_mut(forest.width())) {
            forest.meter().tick(4 + row.len())?;
            let mut live = 0;
            for (class, &child) in forest.children(node).iter().enumerate() {
                if child == Node::DEAD {
                    continue;
                }
                if self.places[child.index()] == UNPLACED {
                    self.places[child.index()] = self.children.len() as u32;
                    self.children.push(child)?;
                }
                row[live] = Request::new(class, self.places[child.index()]);
                live += 1;
            }
            self.live_children.push(live as u32)?;
        }
        Ok(())
    }
}
