//! The search DFA for words of any lengths: gaps, edits, mixed sets and `<`.
//!
//! States are pairs, as on the [linear](super::linear) route, but over the
//! [shortest](super::words::shortest) occurrences. Then a text that ends in an occurrence ends in
//! just one of those, so the tops down a state's chain of tails have no word in common, and the
//! state is known by their disjoint union. Different pairs can still make the same union. So each
//! new pair is looked up by its union's [`fingerprint`], and takes the place of a state that has
//! the same only after a [`proof`]. States with equal unions are thus one, and all others differ
//! on some continuation: the DFA is minimal.

mod block;
mod fingerprint;
mod parity;
mod proof;

use super::rows::{BLOCK, Rows};
use super::words::forest::Forest;
use super::words::node::Node;
use super::words::shortest::Shortest;
use crate::budget::{Buf, Index, prefetch};
use crate::error::Result;
use block::{Pair, Request};
use proof::Prover;

/// The steps of one look-up of a pair: three cache misses, overlapped with others.
const STEPS_PER_REQUEST: usize = 12;
/// The states get room for a sixteenth more at a time, which is all that can go to waste.
const RESERVED_SHARE: usize = 16;

/// The automaton, and how many equalities were proved on the way.
pub(super) fn build<'m>(
    forest: &mut Forest<'m>,
    words: &Shortest,
    hash_mask: u64,
) -> Result<(Rows<'m>, usize)> {
    let (meter, width) = (forest.meter(), forest.width());
    let mut states = States::new(forest, words.floating, hash_mask)?;
    // Words with `<` begin only at the text's start: they are one more top, on the empty text.
    let start = match words.at_start {
        Node::DEAD => 0,
        top => {
            let pair = Pair { top, tail: 0 };
            states.find_or_add(forest, pair, states.fingerprint(pair))?
        }
    };

    let mut rows = Rows::new(&forest.mark_sets, meter);
    let mut requests = Buf::new(meter);
    // The states that have their rows, and those that the table has room for.
    let mut done = 0;
    let mut reserved = 0;
    while done < states.pairs.len() {
        // A block ends before the first state whose tail has no row yet. A tail is older than its
        // state, so the first can always go.
        let most_in_block = BLOCK / width;
        let waiting = states.pairs[done + 1..].iter().take(most_in_block - 1);
        let ready = 1 + waiting.take_while(|pair| (pair.tail as usize) < done).count();
        let block = &states.pairs[done..][..ready];
        if done + ready > reserved {
            reserved = states.pairs.len();
            rows.table.reserve_to_fill((reserved - done) * width)?;
        }
        rows.add_marks(forest, block.iter().map(|pair| (pair.top, pair.tail)))?;
        requests.grow_to(ready * width, Request::default())?;
        let (earlier, entries) = rows.append(ready * width)?;
        let count = block::copy_rows(forest, block, earlier, entries, &mut requests);
        meter.set_states(states.pairs.len());
        meter.tick(ready * (4 + width) + count * STEPS_PER_REQUEST)?;
        states.serve(forest, &mut requests[..count], entries)?;
        done += ready;
    }
    let proved = states.prover.proved();
    drop(states);
    if start == 0 {
        return Ok((rows, proved));
    }
    // With `<`, some states were needed only as tails, and no text leads to them.
    let reachable = Rows::new(&forest.mark_sets, meter).fill_breadth_first(
        start,
        done,
        |state| rows.table[state as usize * width..][..width].iter().copied(),
        |state| rows.marks.get(state as usize),
    )?;
    Ok((reachable, proved))
}

/// The states so far, no two with the same union.
///
/// The root is live after every text, so unions leave it out, and that of state 0 is empty.
struct States<'m> {
    /// The first pair that made each state.
    pairs: Buf<'m, Pair>,
    /// That of each state's union. The low half is its hash in `index`.
    fingerprints: Buf<'m, u64>,
    /// The number of states that those two have room for, in mapped pages.
    reserved: usize,
    /// Holds all but state 0, which no pair with a live top can equal.
    index: Index<'m>,
    node_fingerprints: Buf<'m, u64>,
    prover: Prover<'m>,
}

impl<'m> States<'m> {
    fn new(forest: &Forest<'m>, root: Node, hash_mask: u64) -> Result<Self> {
        let meter = forest.meter();
        Ok(States {
            pairs: Buf::filled(meter, 1, Pair { top: root, tail: 0 })?,
            fingerprints: Buf::filled(meter, 1, 0)?,
            reserved: 0,
            index: Index::new(meter),
            node_fingerprints: fingerprint::of_nodes(forest, hash_mask)?,
            prover: Prover::new(meter),
        })
    }

    #[inline]
    fn fingerprint(&self, pair: Pair) -> u64 {
        self.node_fingerprints[pair.top.index()] ^ self.fingerprints[pair.tail as usize]
    }

    /// Finds or adds each request's state, in order, and enters it in the block's `entries`.
    fn serve(
        &mut self,
        forest: &Forest,
        requests: &mut [Request],
        entries: &mut [u32],
    ) -> Result<()> {
        if self.pairs.len() + requests.len() > self.reserved {
            let more = requests.len().max(self.pairs.len() / RESERVED_SHARE);
            self.pairs.reserve_to_fill(more)?;
            self.fingerprints.reserve_to_fill(more)?;
            self.reserved = self.pairs.len() + more;
        }
        // A request takes three misses, each of which says where the next is. Each gets a pass of
        // its own: only in so short a loop does the CPU overlap their walks of the page table.
        for request in requests.iter_mut() {
            request.fingerprint = self.fingerprint(request.pair);
        }
        for request in requests.iter() {
            self.index.prefetch(request.fingerprint as u32);
        }
        for request in requests.iter() {
            prefetch(&self.pairs, self.index.guess(request.fingerprint as u32));
        }
        for request in requests.iter() {
            entries[request.entry] = self.find_or_add(forest, request.pair, request.fingerprint)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn find_or_add(&mut self, forest: &Forest, pair: Pair, fingerprint: u64) -> Result<u32> {
        let States { pairs, fingerprints, index, prover, .. } = self;
        let state = index.try_find_or_insert(fingerprint as u32, pairs.len(), |state| {
            // Most requests repeat the very pair that made their state, which needs no proof.
            if pairs[state] == pair {
                return Ok(true);
            }
            Ok(fingerprints[state] == fingerprint
                && prover.is_same_union(forest, pairs, pair, state as u32)?)
        })?;
        if state == pairs.len() {
            pairs.push(pair)?;
            fingerprints.push(fingerprint)?;
        }
        Ok(state as u32)
    }
}
