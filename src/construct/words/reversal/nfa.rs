//! The simple NFA of the shortest occurrences.

use crate::budget::{Buf, Meter};
use crate::construct::words::forest::Forest;
use crate::construct::words::node::Node;
use crate::dfa::graph::Groups;
use crate::error::Result;

/// The one accepting state.
pub(super) const ACCEPTING: usize = 0;

/// It has no loops. A state's *height* is the length of its longest word, and states are numbered
/// in order of height, so the accepting state is the first and the start state the last.
pub(crate) struct SimpleNfa<'m> {
    width: usize,
    heights: Buf<'m, u32>,
    /// For each class, what [`parents`](SimpleNfa::parents) gives.
    parents: Buf<'m, u32>,
}

impl<'m> SimpleNfa<'m> {
    /// The reverse of `root`, which is live, and whose words all run into `everything`.
    pub(crate) fn new(backwards: &Forest<'m>, root: Node) -> Result<Self> {
        let (meter, width) = (backwards.meter(), backwards.width());
        let descendants = backwards.descendants(root)?;
        let count = descendants.nodes.len();
        let children_of = |place: usize| {
            let node = descendants.nodes[place];
            let without_loop = move |&child: &Node| if child == node { Node::DEAD } else { child };
            backwards.children(node).iter().map(without_loop).map(|child| descendants.place(child))
        };

        // A state's height is its node's longest path from the root. Places put parents first.
        let mut height_of_place = Buf::filled(meter, count + 1, 0u32)?;
        for place in 0..count {
            meter.tick(2 * width)?;
            for child in children_of(place) {
                height_of_place[child] = height_of_place[child].max(height_of_place[place] + 1);
            }
        }
        let by_height = (0..count).map(|place| (height_of_place[place] as usize, place as u32));
        let places = Groups::new(meter, count, by_height)?.into_values();
        let heights = places.iter().map(|&place| height_of_place[place as usize]);
        let heights = Buf::collect(meter, heights)?;

        // The dead node has the last place, and keeps `count`, which is no state.
        let mut state_of_place = Buf::filled(meter, count + 1, count as u32)?;
        for (state, &place) in (0..).zip(places.iter()) {
            meter.tick(1)?;
            state_of_place[place as usize] = state;
        }
        let mut parents = Buf::filled(meter, width * count, 0)?;
        for (state, &place) in places.iter().enumerate() {
            meter.tick(2 * width)?;
            for (class, child) in children_of(place as usize).enumerate() {
                parents[class * count + state] = state_of_place[child];
            }
        }
        Ok(SimpleNfa { width, heights, parents })
    }

    pub(super) fn meter(&self) -> &'m Meter<'m> {
        self.heights.meter()
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn state_count(&self) -> usize {
        self.heights.len()
    }

    pub(super) fn start(&self) -> usize {
        self.state_count() - 1
    }

    pub(super) fn height(&self, state: usize) -> usize {
        self.heights[state] as usize
    }

    /// The paper's `Parent`, by state: the one state that enters it on `class`. Where there is
    /// none, the number of states.
    pub(super) fn parents(&self, class: usize) -> &[u32] {
        &self.parents[class * self.state_count()..][..self.state_count()]
    }

    /// Every transition, as the state that it leaves and the state that it enters.
    pub(super) fn arcs(&self) -> impl Iterator<Item = (usize, usize)> {
        let parents = self.parents.iter().map(|&parent| parent as usize);
        let arcs = parents.zip((0..self.state_count()).cycle());
        arcs.filter(|&(parent, _)| parent != self.state_count())
    }
}
