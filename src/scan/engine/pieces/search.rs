//! Running the automaton of pieces, and following up what it finds.

use super::blocks::{self, BATCH, Batch, Blocks};
use super::grams::Grams;
use crate::scan::engine::candidates::Candidates;
use crate::scan::engine::interface::{Demands, Engine, Stretch};
use crate::scan::engine::lanes::Lanes;
use crate::scan::engine::spans::{Confirmer, Distance, Spans, TargetId};
use crate::scan::engine::walk::{Outputs, Walker};
use crate::scan::probe::ProbeId;

/// Taking a find, and testing its block.
pub(in crate::scan) const FIND_NS: f64 = 18.0;
/// Repeats can make pieces occur everywhere. Once the finds of a stretch have cost this share of what
/// the engine of last resort would, that takes over, so no text costs much more than it does.
const SHARE_OF_LAST_RESORT: f64 = 0.5;
/// A short stretch is allowed a few finds all the same.
const FEWEST_FINDS: usize = 64;
/// Enough for an automaton to run in lanes, and for a table to overlap its look-ups.
const FEWEST_LETTERS: usize = 1024;
/// The finds that are gathered before any is followed up.
const QUEUE: usize = 256;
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

/// What finds the pieces.
pub(super) enum Index {
    Automaton(Walker),
    Table(Grams),
}

pub(super) struct Pieces {
    index: Index,
    /// By piece.
    leads: Vec<Lead>,
    blocks: Blocks,
    confirmer: Confirmer,
    last_resort: Lanes,
    /// The finds for each letter after which the last resort takes over.
    most_finds: f64,
    /// The demands of `confirmer` and of `last_resort`.
    of_confirmer: Demands,
    of_last_resort: Demands,
    /// No piece starts further before its alternative's end.
    lookback: usize,
    /// The most letters in which a block can lie, given where one of its pieces ends.
    block_letters: usize,
}

impl Pieces {
    pub(super) fn new(
        index: Index,
        leads: Vec<Lead>,
        blocks: Blocks,
        confirmer: Confirmer,
        last_resort: Lanes,
    ) -> Pieces {
        let furthest = leads.iter().map(|lead| lead.distance.most as usize).max().unwrap_or(0);
        let span = match &index {
            Index::Automaton(walker) => walker.span(),
            Index::Table(grams) => grams.letters,
        };
        let block_letters =
            blocks.blocks.iter().map(|block| block.positions + 2 * block.allowance).max();
        Pieces {
            lookback: furthest + span,
            block_letters: block_letters.unwrap_or(0) as usize,
            of_confirmer: confirmer.demands(),
            of_last_resort: last_resort.demands(),
            most_finds: SHARE_OF_LAST_RESORT * last_resort.per_letter / FIND_NS,
            index,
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
            batch: Batch::new(&self.blocks, self.block_letters, of_batch),
            pieces: [0; _],
            ends: [0; _],
            queued: 0,
            waiting: [Find::default(); BATCH],
            finds_left: FEWEST_FINDS
                .saturating_add((self.most_finds * stretch.range.len() as f64) as usize),
        };
        // Nothing is kept from the previous stretch, so the pieces before this one are found again.
        let first =
            stretch.range.start.saturating_sub(self.lookback).max(stretch.window.earliest());
        let walked = Stretch { range: first..stretch.range.end, ..*stretch };
        let is_done = match &self.index {
            Index::Automaton(walker) => {
                walker.run(&walked, &mut 0, trace, |end, pieces| follower.take(end, pieces))
            }
            Index::Table(grams) => {
                grams.run(stretch.window.codes(), walked.range, |end, pieces| {
                    follower.take(end, pieces)
                })
            }
        };
        if is_done {
            follower.follow();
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
            // What was named before giving up stays, and the last resort names it again.
            candidates: self.leads.len() + own.candidates + other.candidates,
            stretch: other.stretch.max(STRETCH_OVER_LOOKBACK * self.lookback),
            fewest: FEWEST_LETTERS + self.lookback,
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
            debug_assert!(self.most_finds.is_finite(), "a forced engine does its own work");
            self.last_resort.search(stretch, state, scratch, out);
        }
    }

    fn size(&self) -> Option<(usize, &'static str)> {
        Some(match &self.index {
            Index::Automaton(walker) => (walker.state_count(), "states"),
            Index::Table(grams) => (grams.entry_count(), "entries"),
        })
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
    /// The queue of finds. A letter has any number of them, but from here on all are alike.
    pieces: [u32; QUEUE],
    ends: [u32; QUEUE],
    queued: usize,
    batch: Batch<'a>,
    /// By lane of the batch.
    waiting: [Find; BATCH],
    finds_left: usize,
}

impl Follower<'_> {
    /// Takes the pieces that end at `end`. False if they are too many.
    #[inline(always)]
    fn take(&mut self, end: usize, pieces: Outputs) -> bool {
        let Some(finds_left) = self.finds_left.checked_sub(pieces.count) else { return false };
        self.finds_left = finds_left;
        let mut copied = 0;
        loop {
            if self.queued + Outputs::AT_ONCE > QUEUE {
                self.follow();
            }
            self.pieces[self.queued..][..Outputs::AT_ONCE]
                .copy_from_slice(&pieces.onwards[copied..][..Outputs::AT_ONCE]);
            self.ends[self.queued..][..Outputs::AT_ONCE].fill(end as u32);
            self.queued += Outputs::AT_ONCE.min(pieces.count - copied);
            copied += Outputs::AT_ONCE;
            if copied >= pieces.count {
                return true;
            }
        }
    }

    /// Empties the queue.
    #[inline(never)]
    fn follow(&mut self) {
        // It is never more than the queue holds, but saying so spares the checks of bounds.
        let queued = std::mem::take(&mut self.queued).min(QUEUE);
        for place in 0..queued {
            let piece = self.pieces[place];
            let end = self.ends[place] as usize;
            let lead = &self.engine.leads[piece as usize];
            if let Some(probe) = lead.fixed {
                self.spans.check_fixed(probe, end + lead.distance.least as usize);
            } else if let Some(BlockTest { block, before }) = lead.test {
                let window = &self.stretch.window.codes()[end.saturating_sub(before as usize)..];
                let lane = self.batch.push(block as usize, window);
                self.waiting[lane] = Find { piece, end: end as u32 };
                if self.batch.is_full() {
                    self.test_blocks();
                }
            } else {
                self.spans.add(lead.target, end..end + 1, lead.distance);
            }
        }
    }

    fn test_blocks(&mut self) {
        let mut passed = self.stretch.kernel.run(&mut self.batch);
        while passed != 0 {
            let Find { piece, end } = self.waiting[passed.trailing_zeros() as usize];
            let lead = &self.engine.leads[piece as usize];
            let end = end as usize;
            self.spans.add(lead.target, end..end + 1, lead.distance);
            passed &= passed - 1;
        }
    }
}
