//! The table of edit distances, a cell at a time, for as many lanes as a vector has bits.
//!
//! The cell is the one drawn in [`myers`](crate::scan::myers). There a word holds a column's rows,
//! which takes an addition and four shifts to pass a slope down. Here each row has vectors of its
//! own, and a cell is eight logical operations in place of about twenty.

use super::planes::{Deal, Layout, STEPS};
use crate::scan::engine::spans::{Distance, Spans, TargetId};
use crate::scan::kernel::{Bits, MOST_WORDS, Operation, Vectors};
use crate::scan::myers::Slopes;

/// The planes that a position matches, as a set of bits that is never empty.
#[derive(Clone, Copy)]
pub(super) struct Row(pub(super) u64);

/// Neighbouring positions of an alternative.
pub(super) struct Segment<'a> {
    pub(super) rows: &'a [Row],
    pub(super) limit: u32,
    pub(super) target: TargetId,
    /// From its end to the alternative's.
    pub(super) distance: Distance,
}

/// The vectors that a segment of so many rows keeps from one step to the next: two for each row's
/// slope, and one for each bit of the last row's cost.
pub(super) fn state_vectors(rows: usize) -> usize {
    2 * rows + u32::BITS as usize
}

/// Runs one segment down all the lanes.
pub(super) struct Sweep<'a, 's> {
    pub(super) segment: Segment<'a>,
    pub(super) layout: Layout,
    pub(super) deal: Deal,
    pub(super) planes: &'a [u32],
    pub(super) state: &'a mut [u32],
    pub(super) spans: &'a mut Spans<'s>,
}

/// The slope across in one row. Keeping the complement of its rises saves negating them.
#[derive(Clone, Copy)]
struct Across<W> {
    no_rise: W,
    falls: W,
}

/// Takes the slopes into a cell, from its left and from above, and leaves those out of it.
#[inline(always)]
fn advance<W: Bits>(matches: W, down: &mut Slopes<W>, across: &mut Across<W>) {
    let left = *down;
    let above = *across;
    // Whether the cell equals the one diagonally before it.
    let level = matches | above.falls | left.falls;
    // Either way round the cell, the slopes add up to 0 if it is level, and otherwise to 1. So the new
    // slope across is that sum less `left`, and the new slope down is that sum less `above`.
    across.falls = level & left.rises;
    across.no_rise = !left.falls & (level | left.rises);
    down.falls = level & !above.no_rise;
    down.rises = above.falls | !level & above.no_rise;
}

impl Operation for Sweep<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vectors>(self, v: V) {
        let Sweep { segment, layout, deal, planes, state, spans } = self;
        let words = V::TRAITS.words;
        let zero = v.splat_word(0);
        let (column, rest) = state.split_at_mut(2 * segment.rows.len() * words);
        let excess = begin(&segment, words, column, rest);

        for (index, group) in planes.chunks_exact(layout.group_size()).enumerate() {
            // An occurrence may start anywhere, so the top row is level.
            let mut across = [Across { no_rise: !zero, falls: zero }; STEPS];
            for (&row, stored) in segment.rows.iter().zip(column.chunks_exact_mut(2 * words)) {
                let matches = matches_of(v, row, group);
                let (rises, falls) = stored.split_at_mut(words);
                let mut down = Slopes { rises: v.load_words(rises), falls: v.load_words(falls) };
                for step in 0..STEPS {
                    advance(matches[step], &mut down, &mut across[step]);
                }
                v.store_words(down.rises, rises);
                v.store_words(down.falls, falls);
            }
            // What has come out of the last row is the change in the whole segment's cost.
            let matched = count(v, excess, across);
            // A word or its negation has the top bit, unless the word is 0.
            if v.top_bits(matched | zero.minus(matched)) != 0 {
                let mut lanes = [0; MOST_WORDS];
                v.store_words(matched, &mut lanes);
                report(&segment, deal, index * STEPS, &lanes[..words], spans);
            }
        }
    }
}

/// Makes `column` the table's first, which rises in every row. Returns the part of `room` that holds
/// the *excess*: the last row's cost less the least that is too much, in two's complement, with a
/// vector for each bit. Its sign thus tells of a match.
#[inline(always)]
fn begin<'a>(
    segment: &Segment,
    words: usize,
    column: &mut [u32],
    room: &'a mut [u32],
) -> &'a mut [u32] {
    for stored in column.chunks_exact_mut(2 * words) {
        let (rises, falls) = stored.split_at_mut(words);
        rises.fill(u32::MAX);
        falls.fill(0);
    }
    // Costs lie between 0 and the number of rows, so the excess lies between `-limit - 1` and
    // `highest`, at which it starts. With a sign, the bits of `magnitude` hold both.
    let highest = segment.rows.len() as i64 - i64::from(segment.limit) - 1;
    let magnitude = highest.max(segment.limit.into());
    let bits = (i64::BITS - magnitude.leading_zeros()) as usize + 1;
    let excess = &mut room[..bits * words];
    for (bit, stored) in excess.chunks_exact_mut(words).enumerate() {
        stored.fill(if highest >> bit & 1 == 1 { u32::MAX } else { 0 });
    }
    excess
}

/// For each step of a group, the lanes whose letter the row matches.
#[inline(always)]
fn matches_of<V: Vectors>(v: V, Row(mut planes): Row, group: &[u32]) -> [V::Words; STEPS] {
    let words = V::TRAITS.words;
    let mut matches = [v.splat_word(0); STEPS];
    // Most rows have a single plane, which then takes only its loads.
    let mut own = &group[planes.trailing_zeros() as usize * STEPS * words..][..STEPS * words];
    for step in 0..STEPS {
        matches[step] = v.load_words(&own[step * words..]);
    }
    planes &= planes - 1;
    while planes != 0 {
        own = &group[planes.trailing_zeros() as usize * STEPS * words..][..STEPS * words];
        for step in 0..STEPS {
            matches[step] = matches[step] | v.load_words(&own[step * words..]);
        }
        planes &= planes - 1;
    }
    matches
}

/// Adds each step's slope to the excess, and returns the lanes in which it was negative after any.
#[inline(always)]
fn count<V: Vectors>(v: V, excess: &mut [u32], slopes: [Across<V::Words>; STEPS]) -> V::Words {
    let (lower, sign) = excess.split_at_mut(excess.len() - V::TRAITS.words);
    // The lanes in which the next bit flips. Going up, a flip passes a 1; going down, a 0.
    let mut flips = [v.splat_word(0); STEPS];
    for step in 0..STEPS {
        flips[step] = !slopes[step].no_rise | slopes[step].falls;
    }
    for stored in lower.chunks_exact_mut(V::TRAITS.words) {
        let mut bit = v.load_words(stored);
        for step in 0..STEPS {
            let passes = bit ^ slopes[step].falls;
            bit = bit ^ flips[step];
            flips[step] = flips[step] & passes;
        }
        v.store_words(bit, stored);
    }
    let mut is_negative = v.load_words(sign);
    let mut matched = v.splat_word(0);
    for flips in flips {
        is_negative = is_negative ^ flips;
        matched = matched | is_negative;
    }
    v.store_words(is_negative, sign);
    matched
}

/// For each bit of `lanes`: the segment has matched at one of the group's letters, from `step` on.
#[cold]
#[inline(never)]
fn report(segment: &Segment, deal: Deal, step: usize, lanes: &[u32], spans: &mut Spans) {
    for (word, &bits) in lanes.iter().enumerate() {
        let mut bits = bits;
        while bits != 0 {
            let lane = bits.trailing_zeros() as usize * lanes.len() + word;
            let first_end = deal.letter(lane, step) + 1;
            spans.add(segment.target, first_end..first_end + STEPS, segment.distance);
            bits &= bits - 1;
        }
    }
}
