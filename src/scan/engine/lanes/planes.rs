//! Cutting a stretch into lanes, and turning its letters into bits.
//!
//! A *plane* is a vector with one bit for each lane, which is set if the lane has a certain code at
//! a certain step. Lane `bit * words + word` is that bit of that word. The planes of [`STEPS`] steps
//! make a *group*:
//!
//! ```text
//! | code 0: steps 0 to 3 | code 1: steps 0 to 3 | ... | all ones, four times |
//! ```

use std::cmp::Ordering;

use crate::scan::kernel::{Bits, Operation, Traits, Vectors};

/// The letters of a lane that are dealt as one word.
pub(super) const STEPS: usize = size_of::<u32>();
const WORD_BITS: usize = u32::BITS as usize;
/// Codes are told apart by at most this many of their lowest bits. Those that agree in them share
/// a plane, which only adds candidates.
const MOST_CODE_BITS: usize = 5;
/// Enough for four bases and the unknown code.
const FEW_CODE_BITS: usize = 3;
/// The groups that are dealt at a time: a cache line of each lane.
const GROUPS_PER_TILE: usize = 16;

/// What the planes of one engine look like.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The 32-bit words in a vector.
    pub(super) words: usize,
    /// The planes that stand for codes. The one after them is all ones.
    pub(super) codes: usize,
}

impl Layout {
    pub(super) fn new(traits: Traits, highest_code: u8) -> Layout {
        let codes = (usize::from(highest_code) + 1).min(1 << MOST_CODE_BITS);
        Layout { words: traits.words, codes }
    }

    pub(super) fn lanes(self) -> usize {
        self.words * WORD_BITS
    }

    pub(super) fn plane_of(self, code: u8) -> usize {
        usize::from(code) % (1 << MOST_CODE_BITS)
    }

    pub(super) fn plane_of_ones(self) -> usize {
        self.codes
    }

    /// The words in a group.
    pub(super) fn group_size(self) -> usize {
        (self.codes + 1) * STEPS * self.words
    }

    /// A row of a tile has a word for each lane. With no padding, all rows would share a cache set.
    fn row_size(self) -> usize {
        self.lanes() + self.words
    }

    /// The words that dealing needs for itself.
    pub(super) fn tile_size(self) -> usize {
        GROUPS_PER_TILE * self.row_size()
    }
}

/// Lane i starts at the letter `first + i * stride`, and overlaps the next by its warm-up.
#[derive(Clone, Copy)]
pub(super) struct Deal {
    pub(super) first: usize,
    pub(super) stride: usize,
}

impl Deal {
    pub(super) fn letter(self, lane: usize, step: usize) -> usize {
        self.first + lane * self.stride + step
    }
}

/// Fills all the groups in `planes`, by way of a *tile* that has a column for each lane and a row for
/// each group. So the text is read a cache line at a time, and a row is loaded as whole vectors.
pub(super) struct Dealer<'a> {
    pub(super) layout: Layout,
    pub(super) deal: Deal,
    pub(super) codes: &'a [u8],
    pub(super) tile: &'a mut [u32],
    pub(super) planes: &'a mut [u32],
}

impl Operation for Dealer<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vectors>(self, v: V) {
        let Dealer { layout, deal, codes, tile, planes } = self;
        // The width is the layout's own, but as a constant it lets the loops be unrolled.
        let layout = Layout { words: V::TRAITS.words, ..layout };
        let by_tile = planes.chunks_mut(GROUPS_PER_TILE * layout.group_size());
        for (index, groups) in by_tile.enumerate() {
            let step = index * GROUPS_PER_TILE * STEPS;
            for lane in 0..layout.lanes() {
                // A lane that runs past the window keeps stale letters, whose ends are not reported.
                let own = codes.get(deal.letter(lane, step)..).unwrap_or_default();
                copy_lane(own, &mut tile[lane..], layout.row_size());
            }
            let rows = tile.chunks_exact(layout.row_size());
            for (row, group) in rows.zip(groups.chunks_exact_mut(layout.group_size())) {
                if layout.codes <= 1 << FEW_CODE_BITS {
                    fill_group::<V, FEW_CODE_BITS>(v, layout, row, group);
                } else {
                    fill_group::<V, MOST_CODE_BITS>(v, layout, row, group);
                }
            }
        }
    }
}

/// Writes the first words of `codes` down a column of the tile.
#[inline(always)]
fn copy_lane(codes: &[u8], column: &mut [u32], row_size: usize) {
    let words = codes.as_chunks().0;
    let column = &mut column[..=(GROUPS_PER_TILE - 1) * row_size];
    // With its length known, the usual case is unrolled.
    if let Some(words) = words.first_chunk::<GROUPS_PER_TILE>() {
        for (row, &word) in words.iter().enumerate() {
            column[row * row_size] = u32::from_le_bytes(word);
        }
    } else {
        for (row, &word) in words.iter().enumerate() {
            column[row * row_size] = u32::from_le_bytes(word);
        }
    }
}

/// Turns a row of the tile into planes. All codes differ within their lowest `BITS`.
#[inline(always)]
fn fill_group<V: Vectors, const BITS: usize>(v: V, layout: Layout, row: &[u32], group: &mut [u32]) {
    const BYTE: usize = u8::BITS as usize;
    let words = layout.words;
    let ones = v.splat_word(u32::MAX);
    // `by_bit[bit][octet]` has a byte for each step, with that bit of the codes of eight lanes.
    let mut by_bit = [[!ones; STEPS]; BITS];
    for octet in 0..WORD_BITS / BYTE {
        for place in 0..BYTE {
            let codes = v.load_words(&row[(octet * BYTE + place) * words..]);
            let in_each_byte = v.splat_word(u32::from_le_bytes([1 << place; STEPS]));
            for (bit, gathered) in by_bit.iter_mut().enumerate() {
                // In each byte, the code's `bit` moves to `place`. The mask drops what crosses bytes.
                let moved = match place.cmp(&bit) {
                    Ordering::Less => codes.shifted_right((bit - place) as u32),
                    Ordering::Equal => codes,
                    Ordering::Greater => codes.shifted_left((place - bit) as u32),
                };
                gathered[octet] = gathered[octet] | moved & in_each_byte;
            }
        }
    }
    // Now `by_bit[bit][step]` has that bit of the codes of all lanes.
    for gathered in &mut by_bit {
        transpose_bytes(v, gathered);
    }

    // A lane has a code if it agrees with it in every bit.
    let mut outputs = group.chunks_exact_mut(STEPS * words);
    for (code, planes) in outputs.by_ref().take(layout.codes).enumerate() {
        let mut equal = [ones; STEPS];
        for (bit, of_steps) in by_bit.iter().enumerate() {
            let wanted = v.splat_word(if code >> bit & 1 == 1 { u32::MAX } else { 0 });
            for step in 0..STEPS {
                equal[step] = equal[step] & !(of_steps[step] ^ wanted);
            }
        }
        for step in 0..STEPS {
            v.store_words(equal[step], &mut planes[step * words..]);
        }
    }
    // What is left of the group is the plane of ones.
    outputs.for_each(|planes| planes.fill(u32::MAX));
}

/// The bits `lower` of vector `b` change places with those of vector `a` that are `shift` higher.
#[inline(always)]
fn swap_bits<V: Vectors>(
    v: V,
    vectors: &mut [V::Words; STEPS],
    [a, b]: [usize; 2],
    shift: u32,
    lower: u32,
) {
    let differences = (vectors[a].shifted_right(shift) ^ vectors[b]) & v.splat_word(lower);
    vectors[a] = vectors[a] ^ differences.shifted_left(shift);
    vectors[b] = vectors[b] ^ differences;
}

/// Within each lane of words: byte j of vector i changes places with byte i of vector j.
#[inline(always)]
fn transpose_bytes<V: Vectors>(v: V, vectors: &mut [V::Words; STEPS]) {
    // First the two blocks of 2 x 2 bytes off the diagonal are swapped, then the same within each block.
    for (a, b) in [(0, 2), (1, 3)] {
        swap_bits(v, vectors, [a, b], 16, 0x0000_ffff);
    }
    for (a, b) in [(0, 1), (2, 3)] {
        swap_bits(v, vectors, [a, b], 8, 0x00ff_00ff);
    }
}
