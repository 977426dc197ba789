//! The books of a subset construction on an NFA without loops.
//!
//! A subset's height is that of its tallest member, and its successors are lower. Subsets are
//! stepped from the tallest down, so one that has been stepped never comes up again, and only
//! those that wait need their members kept. Those are a few heights' worth at a time.

use std::ops::Range;

use super::nfa::SimpleNfa;
use crate::budget::{Buf, Index};
use crate::construct::words::forest::Forest;
use crate::construct::words::node::Node;
use crate::dfa::outputs::{MarkSet, NO_MARKS};
use crate::error::Result;

/// The numbers of the empty subset, which is never stepped, and of the start state's.
const EMPTY: u32 = 0;
const START: u32 = 1;

/// Where a waiting subset's content is: a range of the `contents` of its height's shelf.
#[derive(Clone, Copy, Default)]
struct Place {
    height: u32,
    length: u32,
    start: usize,
}

impl Place {
    fn range(self) -> Range<usize> {
        self.start..self.start + self.length as usize
    }
}

/// The waiting subsets of one height. A subset's *content* spells out its members, so that two
/// are equal exactly if the subsets are.
pub(super) struct Shelf<'m> {
    pub(super) subsets: Buf<'m, u32>,
    contents: Buf<'m, u64>,
}

#[derive(Clone, Copy)]
struct Stepped {
    subset: u32,
    accepts: bool,
}

pub(super) struct Subsets<'m> {
    width: usize,
    places: Buf<'m, Place>,
    index: Index<'m>,
    /// By height, up to the tallest that is not yet taken.
    shelves: Buf<'m, Shelf<'m>>,
    /// The successors of each subset.
    rows: Buf<'m, u32>,
    stepped: Buf<'m, Stepped>,
}

impl<'m> Subsets<'m> {
    /// `start` is the content of the subset that holds the start state alone.
    pub(super) fn new(nfa: &SimpleNfa<'m>, start: &[u64]) -> Result<Self> {
        let (meter, tallest) = (nfa.meter(), nfa.height(nfa.start()));
        let shelf = |_| Shelf { subsets: Buf::new(meter), contents: Buf::new(meter) };
        let mut subsets = Subsets {
            width: nfa.width(),
            places: Buf::filled(meter, 1, Place::default())?,
            index: Index::new(meter),
            shelves: Buf::collect(meter, (0..=tallest).map(shelf))?,
            rows: Buf::new(meter),
            stepped: Buf::new(meter),
        };
        // It is the only subset of its height, so any hash will do.
        subsets.find_or_add(tallest, start, 0)?;
        Ok(subsets)
    }

    /// The tallest of the waiting subsets, which the caller is to step.
    pub(super) fn take_shelf(&mut self) -> Option<Shelf<'m>> {
        self.shelves.pop()
    }

    /// Hands a stepped shelf's memory to the one that is about to fill, two heights down. Fresh
    /// pages would cost more than the work done in them.
    pub(super) fn recycle(&mut self, mut shelf: Shelf<'m>) -> Result<()> {
        if let [.., later, _] = &mut *self.shelves
            && later.contents.len() < shelf.contents.len()
        {
            shelf.contents.clear();
            shelf.contents.extend_from_slice(&later.contents)?;
            later.contents = shelf.contents;
        }
        Ok(())
    }

    pub(super) fn content<'s>(&self, shelf: &'s Shelf, subset: u32) -> &'s [u64] {
        &shelf.contents[self.places[subset as usize].range()]
    }

    /// The number of the subset with this content, which is added if it is new.
    pub(super) fn find_or_add(&mut self, height: usize, content: &[u64], hash: u32) -> Result<u32> {
        let (places, shelf) = (&mut self.places, &mut self.shelves[height]);
        let subset = self.index.find_or_insert(hash, places.len(), |other| {
            let other = places[other];
            // The height comes first: another's range is of its own shelf, which may be gone.
            other.height as usize == height && shelf.contents[other.range()] == *content
        })?;
        if subset == places.len() {
            let (length, start) = (content.len() as u32, shelf.contents.len());
            places.push(Place { height: height as u32, length, start })?;
            places.meter().set_states(places.len());
            self.rows.resize(places.len() * self.width, EMPTY)?;
            shelf.subsets.push(subset as u32)?;
            shelf.contents.extend_from_slice(content)?;
        }
        Ok(subset as u32)
    }

    /// A successor that is never set is [`EMPTY`].
    pub(super) fn set_successor(&mut self, subset: u32, class: usize, successor: u32) {
        self.rows[subset as usize * self.width + class] = successor;
    }

    pub(super) fn note_stepped(&mut self, subset: u32, accepts: bool) -> Result<()> {
        self.stepped.push(Stepped { subset, accepts })
    }

    /// The start state's language as a node of `forest`, each word with `marks`.
    pub(super) fn into_forest(self, forest: &mut Forest<'m>, marks: MarkSet) -> Result<Node> {
        let mut nodes = Buf::filled(forest.meter(), self.places.len(), Node::DEAD)?;
        // The last to be stepped are the lowest, so going backwards makes children first.
        for &Stepped { subset, accepts } in self.stepped.iter().rev() {
            let row = &self.rows[subset as usize * self.width..];
            let marks = if accepts { marks } else { NO_MARKS };
            nodes[subset as usize] = forest.node(marks, |_, class| nodes[row[class] as usize])?;
        }
        Ok(nodes[START as usize])
    }
}
