//! Cutting an alternative into pieces, of which every occurrence holds one within its allowance.
//!
//! That is so for any pieces that do not overlap, if their allowances plus one add up to more than
//! the limit. `docs/theory.md` has the proof. Everything else here only makes false finds rare.

use std::ops::Range;

use super::blocks::WORD;
use crate::budget::Buf;
use crate::error::Result;
use crate::scan::engine::spans::Distance;
use crate::scan::probe::{Branch, Column, Columns, Part, Probe};

/// A piece with more errors has too many states.
pub(super) const MOST_ALLOWANCE: u32 = 3;
/// An exact piece that tells this many bits occurs by chance once in 16 million letters. A longer
/// one would only add states.
const ENOUGH_BITS: f64 = 24.0;
/// What an error takes from the bits that a piece tells.
const BITS_PER_ERROR: f64 = 5.0;
/// A protected column cannot be where the error is, so it tells this much more.
const PROTECTED_GAIN: f64 = 1.5;
/// More wildcards in a row would multiply the states, so a piece stops at them.
const MOST_WILDCARDS: usize = 3;
/// A piece that is stopped early is kept if it has this share of its bits.
const FAIR_SHARE: f64 = 0.7;
/// If the pieces do not fit, their bits are cut to this share, so many times.
const RETREAT: f64 = 0.8;
const MOST_RETREATS: usize = 8;

/// Neighbouring columns of an alternative, which may have some errors.
#[derive(Clone)]
pub(super) struct Piece<'a> {
    /// The part that they are in, its number, and its distance from the alternative's end.
    part: Columns<'a>,
    part_number: usize,
    after_part: Distance,
    pub(super) range: Range<usize>,
    pub(super) allowance: u32,
}

impl<'a> Piece<'a> {
    pub(super) fn columns(&self) -> Columns<'a> {
        self.part.slice(self.range.clone())
    }

    /// From its end to the alternative's.
    pub(super) fn distance(&self, probe: Probe) -> Distance {
        self.after_part.plus(self.part.len() - self.range.end).with_edits(probe)
    }
}

fn bits(column: Column) -> f64 {
    let told = match column.count(0) {
        0 => 0.0,
        allowed => (column.known().len() as f64 / allowed as f64).log2(),
    };
    if column.is_protected() { PROTECTED_GAIN * told } else { told }
}

/// The columns from `end` backwards that tell about `wanted` bits, or as many as a piece can have;
/// and the bits that they tell. They neither start nor end in a wildcard.
fn take(columns: Columns, end: usize, wanted: f64) -> (Range<usize>, f64) {
    let end = (0..end).rfind(|&index| !columns.get(index).is_wildcard()).map_or(0, |last| last + 1);
    let mut start = end;
    let mut told = 0.0;
    for index in (end.saturating_sub(WORD)..end).rev() {
        let own = bits(columns.get(index));
        // All the columns between this one and `start` are wildcards.
        let is_cut_off = start - index > MOST_WILDCARDS + 1;
        // Stopping short of this column comes nearer to what is wanted than taking it.
        let has_enough = start < end && told + own / 2.0 > wanted;
        if is_cut_off || has_enough {
            break;
        } else if !columns.get(index).is_wildcard() {
            start = index;
            told += own;
        }
    }
    (start..end, told)
}

/// Fills `pieces`, from the alternative's end backwards, with allowances of at most `most_allowance`.
/// False if it has too few columns that tell anything.
pub(super) fn cut<'a>(
    probe: Probe,
    branch: Branch<'a>,
    most_allowance: u32,
    pieces: &mut Buf<Piece<'a>>,
) -> Result<bool> {
    // A piece takes one unit more than its allowance. The units are shared out as evenly as they go.
    let units = probe.limit() + 1;
    let count = units.div_ceil(most_allowance + 1);
    let allowance_of = |piece: u32| units / count + u32::from(piece < units % count) - 1;
    let error_bits = BITS_PER_ERROR * f64::from(units - count);
    let all_bits = branch.parts().filter_map(Part::columns).flat_map(Columns::iter).rev().map(bits);
    // More than twice enough is of no interest, however long the alternative is.
    let plenty = 2.0 * (ENOUGH_BITS * f64::from(count) + error_bits);
    let mut available = 0.0;
    for own in all_bits {
        pieces.meter().tick(4)?;
        available += own;
        if available > plenty {
            break;
        }
    }

    for _ in 0..MOST_RETREATS {
        pieces.clear();
        let mut left = available;
        let mut error_bits_left = error_bits;
        let mut after_part = Distance::default();
        for (part_number, part) in branch.parts().rev().enumerate() {
            let mut end = part.columns().map_or(0, Columns::len);
            while let Some(columns) = part.columns().filter(|_| end > 0) {
                let allowance = allowance_of(pieces.len() as u32);
                let to_come = count - pieces.len() as u32;
                // Once its errors are paid for, each piece should tell as much as the others.
                let even_share = (left - error_bits_left) / f64::from(to_come);
                let own_error_bits = BITS_PER_ERROR * f64::from(allowance);
                let wanted = even_share.min(ENOUGH_BITS) + own_error_bits;
                let (range, told) = take(columns, end, wanted);
                pieces.meter().tick(4 * (end - range.start))?;
                end = range.start;
                // A piece that is no longer than its allowance would occur everywhere.
                if range.len() > allowance as usize && told >= FAIR_SHARE * wanted {
                    pieces.push(Piece {
                        part: columns,
                        part_number,
                        after_part,
                        range,
                        allowance,
                    })?;
                    if to_come == 1 {
                        return Ok(true);
                    }
                    left -= told;
                    error_bits_left -= own_error_bits;
                }
            }
            after_part = after_part.over(part);
        }
        available *= RETREAT;
    }
    Ok(false)
}

/// Groups the pieces of one alternative into *blocks* that fit a word. A block is a piece itself,
/// with the allowance that the pigeonhole argument gives it, and holds one of its own within theirs.
pub(super) fn blocks<'p, 'a>(
    probe: Probe,
    mut pieces: &'p [Piece<'a>],
) -> impl Iterator<Item = (Piece<'a>, &'p [Piece<'a>])> + use<'p, 'a> {
    let limit = probe.limit();
    std::iter::from_fn(move || {
        let last = pieces.first()?;
        let fits = |piece: &&Piece| {
            piece.part_number == last.part_number && last.range.end - piece.range.start <= WORD
        };
        let own = pieces.split_off(..pieces.iter().take_while(fits).count())?;
        let allowance = own.iter().map(|piece| piece.allowance + 1).sum::<u32>() - 1;
        // Any columns at all are within the whole limit.
        let start = if allowance == limit {
            last.range.end.saturating_sub(WORD)
        } else {
            own.last()?.range.start
        };
        Some((Piece { range: start..last.range.end, allowance, ..last.clone() }, own))
    })
}
