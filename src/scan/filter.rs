//! The direct check of a fixed-length probe at every position, cut down to what a vector does well.
//!
//! Neighbouring letters are packed into one symbol, a byte shuffle looks up what those letters
//! cost the probe, and a few look-ups are summed in saturating bytes. Costs are rounded down and
//! columns may be left out, so a filter passes every hit and a few windows more.

use std::ops::Range;

use super::check::Columns;
use super::kernel::Kernel;
use crate::budget::Buf;
use crate::error::Result;

const MOST_LOOKUPS: usize = 40;
/// The nanoseconds that sorting and checking a candidate take, with a margin for texts that are
/// less random than the estimate assumes.
const CANDIDATE_COST: f64 = 40.0;

/// How codes become symbols.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    /// Letters in a symbol. If more than one, each has two bits and an unknown byte passes for
    /// letter 0, which never costs more.
    pub(super) letters: usize,
    /// The symbols are the numbers below this.
    pub(super) entries: usize,
}

impl Packing {
    pub(super) fn new(known_letters: usize, kernel: Kernel) -> Packing {
        let (_, _, fast_entries, _) = kernel.traits();
        match known_letters {
            ..=4 => Packing { letters: fast_entries.ilog2() as usize / 2, entries: fast_entries },
            _ => Packing { letters: 1, entries: known_letters + 1 },
        }
    }

    /// Writes whole vectors, so also some symbols past the range.
    #[inline(always)]
    pub(super) fn apply(self, codes: &[u8], symbols: &mut [u8], range: Range<usize>) {
        let keep = (self.entries - 1) as u8;
        for first in range.step_by(64) {
            let codes = &codes[first - 2..][..66];
            let pack = |at: usize| {
                ((codes[at] & 3) << 4 | (codes[at + 1] & 3) << 2 | codes[at + 2] & 3) & keep
            };
            symbols[first..][..64].copy_from_slice(&std::array::from_fn::<u8, 64, _>(pack));
        }
    }
}

/// The cost of the symbol that is `back` letters before a window's last.
#[derive(Clone, Copy)]
pub(super) struct Lookup {
    pub(super) costs: [u8; 64],
    pub(super) back: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Filter<'a> {
    pub(super) probe: u32,
    pub(super) packing: Packing,
    pub(super) lookups: &'a [Lookup],
    /// A window passes if its costs sum to at most this, which is below 255.
    pub(super) limit: u8,
}

/// A filter's limit, and its nanoseconds per letter of random text.
pub(super) struct Design {
    pub(super) limit: u8,
    pub(super) cost: f64,
    /// The part of the cost that goes on windows which match all the columns.
    pub(super) cost_of_matches: f64,
}

/// Puts the look-ups that pay into `lookups`.
pub(super) fn design(
    columns: Columns,
    packing: Packing,
    kernel: Kernel,
    lookups: &mut Buf<Lookup>,
) -> Result<Design> {
    let (_, lookup_cost, _, most_entries) = kernel.traits();
    let limit = columns.limit.min(254) as usize;
    let known = columns.codes - 1;
    lookups.clear();
    let mut end = columns.len();
    while end > 0 && lookups.len() < MOST_LOOKUPS && packing.entries <= most_entries {
        lookups.meter().tick(known)?;
        if columns.column(end - 1)[..known].iter().all(|&cost| cost == 0) {
            end -= 1;
            continue;
        }
        let start = end.saturating_sub(packing.letters);
        let cost_of = |symbol: usize| {
            let code = |column: usize| {
                if packing.letters == 1 { symbol } else { symbol >> (2 * (end - 1 - column)) & 3 }
            };
            // With fewer than four letters, the unknown code has bits of its own.
            let cost: u64 = (start..end)
                .map(|column| u64::from(columns.column(column)[code(column).min(known)]))
                .sum();
            let allowed = u64::from(columns.limit);
            if cost > allowed { u8::MAX } else { (cost * limit as u64 / allowed.max(1)) as u8 }
        };
        let costs = std::array::from_fn(
            |symbol| if symbol < packing.entries { cost_of(symbol) } else { 0 },
        );
        lookups.meter().tick(2 * packing.entries)?;
        lookups.push(Lookup { costs, back: (columns.len() - end) as u32 })?;
        end = start;
    }
    let strength = |lookup: &Lookup| {
        lookup.costs.iter().map(|&cost| usize::from(cost).min(limit + 1)).sum::<usize>()
    };
    lookups.sort_by_cached_key(|lookup| std::cmp::Reverse(strength(lookup)));

    // The distribution of the sum, as far as it passes, after each further look-up.
    let mut passing = [0.0; 255];
    passing[0] = 1.0;
    let (mut best_count, mut best_cost) = (0, CANDIDATE_COST);
    for (count, lookup) in (1..).zip(lookups.iter()) {
        if count as f64 * lookup_cost > best_cost {
            break;
        }
        lookups.meter().tick(packing.entries * (limit + 4) / 4)?;
        let before = std::mem::replace(&mut passing, [0.0; 255]);
        for &cost in &lookup.costs[..packing.entries] {
            let targets = passing[..=limit].iter_mut().skip(cost.into());
            targets.zip(&before).for_each(|(to, from)| *to += from / packing.entries as f64);
        }
        let cost =
            count as f64 * lookup_cost + passing[..=limit].iter().sum::<f64>() * CANDIDATE_COST;
        if cost < best_cost {
            (best_count, best_cost) = (count, cost);
        }
    }
    let matching =
        if packing.entries <= most_entries { passing[..=limit].iter().sum() } else { 0.0 };
    lookups.truncate(best_count);
    Ok(Design {
        limit: limit as u8,
        cost: best_cost + lookup_cost / 2.0,
        cost_of_matches: matching * CANDIDATE_COST,
    })
}
