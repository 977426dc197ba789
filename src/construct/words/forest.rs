//! Finite languages as shared decision diagrams.
//!
//! A node is a row of children, one per class of letters, and the marks of the empty word. A
//! node is made only from existing ones, and never twice. So equal languages are the same node,
//! every node is the start of a minimal acyclic DFA, and children have lower numbers than their
//! parents. Nothing here recurses, since a motif may be a million letters long.

use super::classes::Classes;
use crate::alphabet::LetterSet;
use crate::budget::{Buf, Index, Meter, hash_words};
use crate::dfa::outputs::{MarkSet, MarkSets};
use crate::error::{Error, Result};

pub(crate) type Node = u32;

/// The empty language.
pub(crate) const DEAD: Node = 0;
/// In a table indexed by node, an entry that is not yet known.
pub(crate) const UNSET: u32 = u32::MAX;
/// Tells a difference from a union in the cache. Node numbers stay below it.
const MINUS: u32 = 1 << 31;

#[derive(Clone, Copy, Default)]
struct Cached {
    operands: [u32; 2],
    result: Node,
}

pub(crate) struct Forest<'m> {
    width: usize,
    /// For each node, its children and then its marks.
    cells: Buf<'m, u32>,
    count: usize,
    index: Index<'m>,
    pub(crate) mark_sets: MarkSets<'m>,
    /// Recent results. Forgetting one costs only time, so it keeps in proportion to the nodes.
    cache: Buf<'m, Cached>,
    misses: usize,
    /// The operations in progress, and the parts of their rows that are done.
    pending: Buf<'m, [Node; 2]>,
    partial: Buf<'m, u32>,
    /// The node of all words, once it exists: the one exception to being finite.
    everything: Option<Node>,
}

impl<'m> Forest<'m> {
    pub(crate) fn new(width: usize, mark_sets: MarkSets<'m>, meter: &'m Meter<'m>) -> Result<Self> {
        let mut forest = Forest {
            width,
            cells: Buf::new(meter),
            count: 0,
            index: Index::new(meter),
            mark_sets,
            cache: Buf::new(meter),
            misses: 0,
            pending: Buf::new(meter),
            partial: Buf::new(meter),
            everything: None,
        };
        forest.leaf(0)?;
        Ok(forest)
    }

    pub(crate) fn meter(&self) -> &'m Meter<'m> {
        self.cells.meter()
    }

    pub(crate) fn into_mark_sets(self) -> MarkSets<'m> {
        self.mark_sets
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    #[inline]
    pub(crate) fn child(&self, node: Node, class: usize) -> Node {
        self.cells[node as usize * (self.width + 1) + class]
    }

    #[inline]
    pub(crate) fn children(&self, node: Node) -> &[Node] {
        &self.cells[node as usize * (self.width + 1)..][..self.width]
    }

    #[inline]
    pub(crate) fn marks(&self, node: Node) -> MarkSet {
        self.child(node, self.width)
    }

    /// The node with these marks whose child for each class is `child(self, class)`.
    #[inline]
    pub(crate) fn node(
        &mut self,
        marks: MarkSet,
        mut child: impl FnMut(&Self, usize) -> Node,
    ) -> Result<Node> {
        for class in 0..self.width {
            self.partial.push(child(self, class))?;
        }
        self.finish_row(marks)
    }

    /// Makes a node of the last `width` entries of `partial`, and removes them.
    #[inline]
    fn finish_row(&mut self, marks: MarkSet) -> Result<Node> {
        let stride = self.width + 1;
        // Once the forest has outgrown the cache, a node costs several misses.
        self.meter().tick(if self.count < 1 << 16 { 16 } else { 64 } + 2 * stride)?;
        self.partial.push(marks)?;
        let start = self.partial.len() - stride;
        let (row, cells) = (&self.partial[start..], &self.cells);
        let is_row = |node: usize| cells[node * stride..][..stride].iter().eq(row);
        let node = self.index.find_or_insert(hash_words(row), self.count, is_row)?;
        if node == self.count {
            if node >= MINUS as usize {
                return Err(Error::limit("more states than 31 bits can number; use fewer errors"));
            }
            self.cells.extend_from_slice(row)?;
            self.count += 1;
            self.meter().set_states(self.count);
        }
        self.partial.truncate(start);
        Ok(node as Node)
    }

    /// The empty word with these marks.
    pub(crate) fn leaf(&mut self, marks: MarkSet) -> Result<Node> {
        self.node(marks, |_, _| DEAD)
    }

    /// A letter of `set`, then a word of `rest`.
    pub(crate) fn prepend(
        &mut self,
        classes: &Classes,
        set: LetterSet,
        rest: Node,
    ) -> Result<Node> {
        self.node(0, |_, class| if set.contains(classes.letters()[class]) { rest } else { DEAD })
    }

    /// All words, each with these marks. It absorbs in unions, so there must be no other marks.
    pub(crate) fn everything(&mut self, marks: MarkSet) -> Result<Node> {
        let itself = self.everything.unwrap_or(self.count as Node);
        self.everything = Some(itself);
        self.node(marks, |_, _| itself)
    }

    /// Each word with the marks that it has in `a` or in `b`.
    #[inline]
    pub(crate) fn union(&mut self, a: Node, b: Node) -> Result<Node> {
        self.known::<false>(a, b).map_or_else(|| self.combine::<false>(a, b), Ok)
    }

    /// Each word with the marks that it has in `a` but not in `b`.
    pub(crate) fn minus(&mut self, a: Node, b: Node) -> Result<Node> {
        self.known::<true>(a, b).map_or_else(|| self.combine::<true>(a, b), Ok)
    }

    #[inline]
    fn cache_key<const IS_MINUS: bool>(&self, a: Node, b: Node) -> (usize, [u32; 2]) {
        let operands = if IS_MINUS { [a, b | MINUS] } else { [a.min(b), a.max(b)] };
        (hash_words(&operands) as usize & self.cache.len().wrapping_sub(1), operands)
    }

    #[inline]
    fn known<const IS_MINUS: bool>(&self, a: Node, b: Node) -> Option<Node> {
        if a == DEAD || b == DEAD || a == b {
            return Some(if IS_MINUS { a & !b } else { a | b });
        }
        if let Some(everything) = self.everything.filter(|&all| !IS_MINUS && (all == a || all == b))
        {
            return Some(everything);
        }
        let (slot, operands) = self.cache_key::<IS_MINUS>(a, b);
        self.cache
            .get(slot)
            .filter(|cached| cached.operands == operands)
            .map(|cached| cached.result)
    }

    fn combine<const IS_MINUS: bool>(&mut self, a: Node, b: Node) -> Result<Node> {
        let base = self.partial.len();
        let (mut a, mut b) = (a, b);
        // In `partial`, the entry that a pending operation waits for holds its class meanwhile.
        let mut class = 0;
        loop {
            while class < self.width {
                let (x, y) = (self.child(a, class), self.child(b, class));
                if let Some(result) = self.known::<IS_MINUS>(x, y) {
                    self.partial.push(result)?;
                    class += 1;
                } else {
                    self.pending.push([a, b])?;
                    self.partial.push(class as u32)?;
                    (a, b, class) = (x, y, 0);
                }
            }
            let (x, y) = (self.marks(a), self.marks(b));
            let marks =
                if IS_MINUS { self.mark_sets.minus(x, y)? } else { self.mark_sets.union(x, y)? };
            let result = self.finish_row(marks)?;
            self.remember::<IS_MINUS>(a, b, result)?;
            if self.partial.len() == base {
                return Ok(result);
            }
            [a, b] = self.pending.pop().expect("a row is open");
            let place = self.partial.last_mut().expect("a row is open");
            class = std::mem::replace(place, result) as usize + 1;
        }
    }

    #[inline]
    fn remember<const IS_MINUS: bool>(&mut self, a: Node, b: Node, result: Node) -> Result<()> {
        self.misses += 1;
        if self.misses * 2 > self.cache.len() && self.cache.len() < (2 * self.count).max(1 << 16) {
            self.grow_cache()?;
        }
        let (slot, operands) = self.cache_key::<IS_MINUS>(a, b);
        self.cache[slot] = Cached { operands, result };
        Ok(())
    }

    #[cold]
    fn grow_cache(&mut self) -> Result<()> {
        let old = self.cache.len();
        self.cache.reserve_exact(old.max(64))?;
        self.cache.resize(old + old.max(64), Cached::default())?;
        // Doubling adds one bit to the slot number, so an entry stays or moves to the new half.
        for slot in 0..old {
            self.meter().tick(1)?;
            if hash_words(&self.cache[slot].operands) as usize & old != 0 {
                self.cache.swap(slot, slot + old);
            }
        }
        Ok(())
    }

    /// The nodes that `root` leads to, parents before children, and each one's place among them.
    pub(crate) fn descendants(&self, root: Node) -> Result<(Buf<'m, Node>, Buf<'m, u32>)> {
        let mut place = Buf::filled(self.meter(), root as usize + 1, UNSET)?;
        let mut nodes = Buf::new(self.meter());
        place[root as usize] = 0;
        for node in (1..=root).rev() {
            self.meter().tick(1)?;
            if place[node as usize] != UNSET {
                self.children(node).iter().for_each(|&child| place[child as usize] = 0);
                place[node as usize] = nodes.len() as u32;
                nodes.push(node)?;
            }
        }
        // Callers give their tables one more entry, for the dead node.
        place[DEAD as usize] = nodes.len() as u32;
        Ok((nodes, place))
    }
}

/// A union of many nodes, taken in pairs of like size so that none is copied more than log n times.
pub(crate) struct Union {
    count: usize,
    by_size: [Node; usize::BITS as usize],
}

impl Union {
    pub(crate) fn new() -> Union {
        Union { count: 0, by_size: [DEAD; _] }
    }

    pub(crate) fn add(&mut self, forest: &mut Forest, mut node: Node) -> Result<()> {
        let carries = self.count.trailing_ones() as usize;
        for other in &mut self.by_size[..carries] {
            node = forest.union(node, std::mem::take(other))?;
        }
        self.by_size[carries] = node;
        self.count += 1;
        Ok(())
    }

    pub(crate) fn finish(&self, forest: &mut Forest) -> Result<Node> {
        let used = (usize::BITS - self.count.leading_zeros()) as usize;
        self.by_size[..used].iter().try_fold(DEAD, |all, &node| forest.union(all, node))
    }
}
