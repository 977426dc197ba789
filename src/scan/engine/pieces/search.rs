//! Running the automaton of pieces, and following up what it finds.

use super::blocks::{self, BATCH, Batch, Block};
use super::survey::FIND_NS;
use crate::scan::engine::candidates::Candidates;
use crate::scan::engine::interface::{Demands, Engine, Stretch};
use crate::scan::engine::lanes::{Lanes, WORD};
use crate::scan::engine::spans::{Confirmer, Distance, Spans, TargetId};
use crate::scan::engine::walk::Walker;
use crate::scan::probe::ProbeId;

/// Repeats can make pieces occur everywhere. Once the finds of a stretch have cost this share of what
/// the engine of last resort would, that takes over, so no text costs much more than it does.
const SHARE_OF_LAST_RESORT: f64 = 0.5;
/// A short stretch is allowed a few finds all the same.
const FEWEST_FINDS: usize = 64;
/// The letters before a stretch are walked again, so it should be this many times as long.
const STRETCH_OVER_LOOKBACK: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct BlockTest {
    pub(super) block: u32,
    /// The most letters of the block's occurrence up to the piece's end.
    pub(super) before: u32,
}

/// What finding a piece leads to.
#[derive(Clone, Copy)]
pub(super) struct Lead {
    pub(super) target: TargetId,
    pub(super) distance: Distance,
    pub(super) test: Option<BlockTest>,
    /// Its probe, if that has a fixed length. The one end is then checked at once.
    pub(super) fixed: Option<ProbeId>,
}

pub(super) struct Pieces {
    walker: Walker,
    /// By piece.
    leads: Vec<Lead>,
    blocks: Vec<Block>,
    confirmer: Confirmer,
    last_resort: Lanes,
    /// The finds for each letter after which it takes over.
    most_finds: f64,
    /// The demands of those two.
    of_confirmer: Demands,
    of_last_resort: Demands,
    /// No piece starts further before its alternative's end.
    lookback: usize,
    /// The most letters in which a block can lie, given where one of its pieces ends.
    block_letters: usize,
}

impl Pieces {
    pub(super) fn new(
        walker: Walker,
        leads: Vec<Lead>,
        blocks: Vec<Block>,
        confirmer: Confirmer,
        last_resort: Lanes,
    ) -> Pieces {
        let furthest = leads.iter().map(|lead| lead.distance.most as usize).max().unwrap_or(0);
        let block_letters = blocks.iter().map(|block| block.positions + 2 * block.allowance).max();
        Pieces {
            lookback: furthest + walker.span(),
            block_letters: block_letters.unwrap_or(0) as usize,
            of_confirmer: confirmer.demands(),
            of_last_resort: last_resort.demands(),
            most_finds: SHARE_OF_LAST_RESORT * last_resort.per_letter / FIND_NS,
            walker,
            leads,
            blocks,
            confirmer,
            last_resort,
        }
    }

    pub(super) fn never_give_up(&mut self) {
        self.most_finds = f64::INFINITY;
    }

    /// False if it has given up, for too many finds.
    fn filter(
        &self,
        stretch: &Stretch,
        state: &mut [u64],
        scratch: &mut [u32],
        out: &mut Candidates,
    ) -> bool {
        let (of_spans, scratch) = scratch.split_at_mut(self.of_confirmer.scratch);
        let (of_batch, trace) = scratch.split_at_mut(blocks::SCRATCH);
        let mut follower = Follower {
            engine: self,
            stretch,
            spans: self.confirmer.begin(stretch, state, of_spans, out),
            batch: Batch::new(self.block_letters, of_batch),
            waiting: [Find::default(); BATCH],
            finds_left: FEWEST_FINDS
                .saturating_add((self.most_finds * stretch.range.len() as f64) as usize),
        };
        let first =
            stretch.range.start.saturating_sub(self.lookback).max(stretch.window.earliest());
        let walked = Stretch { range: first..stretch.range.end, ..*stretch };
        let is_done =
            self.walker.run(&walked, &mut 0, trace, |end, pieces| follower.follow(end, pieces));
        if is_done {
            follower.test_blocks();
            follower.spans.finish();
        }
        is_done
    }
}

impl Engine for Pieces {
    fn demands(&self) -> Demands {
        let (own, other) = (self.of_confirmer, self.of_last_resort);
        Demands {
            state: own.state.max(other.state),
            scratch: other.scratch.max(own.scratch + blocks::SCRATCH + Walker::SCRATCH),
            candidates: self.leads.len() + own.candidates + other.candidates,
            stretch: other.stretch.max(STRETCH_OVER_LOOKBACK * self.lookback),
            fewest: WORD * self.walker.span() + self.lookback,
            ..Demands::default()
        }
    }

    fn is_exact(&self) -> bool {
        false
    }

    fn search(
        &self,
        stretch: &Stretch,
        state: &mut [u64],
        scratch: &mut [u32],
        out: &mut Candidates,
    ) {
        if !self.filter(stretch, state, scratch, out) && !out.overflowed() {
            self.last_resort.search(stretch, state, scratch, out);
        }
    }

    fn size(&self) -> Option<(usize, &'static str)> {
        Some((self.walker.state_count(), "states"))
    }
}

#[derive(Clone, Copy, Default)]
struct Find {
    piece: u32,
    end: u32,
}

/// The work on one stretch.
struct Follower<'a> {
    engine: &'a Pieces,
    stretch: &'a Stretch<'a>,
    spans: Spans<'a>,
    batch: Batch<'a>,
    /// By lane of the batch.
    waiting: [Find; BATCH],
    finds_left: usize,
}

impl Follower<'_> {
    /// Takes the pieces that end at `end`. False if they are too many.
    #[inline]
    fn follow(&mut self, end: usize, pieces: &[u32]) -> bool {
        let Some(finds_left) = self.finds_left.checked_sub(pieces.len()) else { return false };
        self.finds_left = finds_left;
        for &piece in pieces {
            let lead = &self.engine.leads[piece as usize];
            if let Some(probe) = lead.fixed {
                self.spans.check_fixed(probe, end + lead.distance.least as usize);
            } else if let Some(BlockTest { block, before }) = lead.test {
                let window = &self.stretch.window.codes()[end.saturating_sub(before as usize)..];
                let lane = self.batch.push(&self.engine.blocks[block as usize], window);
                self.waiting[lane] = Find { piece, end: end as u32 };
                if self.batch.is_full() {
                    self.test_blocks();
                }
            } else {
                self.spans.add(lead.target, end..end + 1, lead.distance);
            }
        }
        true
    }

    fn test_blocks(&mut self) {
        let mut passed = self.stretch.kernel.run(&mut self.batch);
        while passed != 0 {
            let Find { piece, end } = self.waiting[passed.trailing_zeros() as usize];
            let (lead, end) = (&self.engine.leads[piece as usize], end as usize);
            self.spans.add(lead.target, end..end + 1, lead.distance);
            passed &= passed - 1;
        }
    }
}
