//! Running the automaton of pieces, and following up what it finds.

use std::ops::Range;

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
/// Repeats can make pieces occur everywhere. Once following them up has cost this share of what the
/// engine of last resort would, that takes over, so no text costs much more than it does.
const SHARE_OF_LAST_RESORT: f64 = 0.5;
/// A stretch is filtered in up to so many *legs*. Giving up wastes the work on only one of them, which
/// leaves room for estimates that are off by a factor of two.
const MOST_LEGS: usize = 4;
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
    /// False only in tests that force this engine.
    may_give_up: bool,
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
            may_give_up: true,
            index,
            leads,
            blocks,
            confirmer,
            last_resort,
        }
    }

    pub(super) fn never_give_up(&mut self) {
        self.may_give_up = false;
    }

    /// False if it has given up.
    fn filter(
        &self,
        stretch: &Stretch,
        allowance_ns: f64,
        state: &mut [u64],
        scratch: &mut [u32],
        out: &mut Candidates,
    ) -> bool {
        let (of_spans, scratch) = scratch.split_at_mut(self.of_confirmer.scratch);
        let (of_batch, trace) = scratch.split_at_mut(blocks::SCRATCH);
        let mut follower = Follower {
            engine: self,
            stretch,
            spans: self.confirmer.begin(stretch, state, of_spans, out).with_allowance(allowance_ns),
            batch: Batch::new(&self.blocks, self.block_letters, of_batch),
            pieces: [0; _],
            ends: [0; _],
            queued: 0,
            waiting: [Find::default(); BATCH],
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
        if !is_done {
            return false;
        }
        follower.follow();
        follower.test_blocks();
        follower.spans.finish();
        !follower.spans.has_given_up()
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
        let Range { start, end } = stretch.range;
        let letters = end - start;
        let shortest_leg = FEWEST_LETTERS.max(STRETCH_OVER_LOOKBACK * self.lookback);
        let legs = (letters / shortest_leg).clamp(1, MOST_LEGS);
        let allowance_ns = if self.may_give_up {
            SHARE_OF_LAST_RESORT * self.last_resort.search_ns(letters) / legs as f64
        } else {
            f64::INFINITY
        };
        let start_of = |leg: usize| start + letters * leg / legs;
        for leg in 0..legs {
            let own = Stretch { range: start_of(leg)..start_of(leg + 1), ..*stretch };
            let is_done = self.filter(&own, allowance_ns, state, scratch, out);
            if out.overflowed() {
                return;
            }
            if !is_done {
                debug_assert!(self.may_give_up, "a forced engine does its own work");
                let rest = Stretch { range: start_of(leg)..end, ..*stretch };
                return self.last_resort.search(&rest, state, scratch, out);
            }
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
}

impl Follower<'_> {
    /// Takes the pieces that end at `end`. False if it has given up.
    #[inline(always)]
    fn take(&mut self, end: usize, pieces: Outputs) -> bool {
        let mut copied = 0;
        loop {
            if self.queued + Outputs::AT_ONCE > QUEUE {
                self.follow();
                if self.spans.has_given_up() {
                    return false;
                }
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
        self.spans.charge(FIND_NS * queued as f64);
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
