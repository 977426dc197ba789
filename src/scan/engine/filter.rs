//! Adding up a probe's tail at every position, cut down to what a vector does well.
//!
//! A byte shuffle looks up what a symbol's letters cost the probe, and a few look-ups are summed in
//! saturating bytes. Costs are rounded down and columns may be left out, so a filter passes every
//! hit and a few windows more.
//!
//! Before a narrow gap, a *flank* adds the least that its columns cost at any of their places.

use std::cmp::Reverse;
use std::ops::Range;

use super::candidates::Candidates;
use super::interface::{Cost, Demands, Engine, Kind, Listing, Role, Setting, Stretch};
use super::odds::{ErrorChances, MARGIN_FOR_REAL_TEXT, TailOdds, rejection_ns};
use super::spans::Distance;
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::memory::try_box;
use crate::scan::codes::{PACKED_BITS, Packing};
use crate::scan::kernel::{MOST_ENTRIES, Operation, SLACK, Table, Vectors, low_bits};
use crate::scan::probe::{Columns, Probe, ProbeId};

pub(super) const LISTING: Listing = Listing {
    name: "vector filter",
    role: Role::Separate,
    survey: |setting| Ok(try_box(Survey(setting))?),
};

/// Designing one entry of a look-up, and what each unit of the limit adds to that.
pub(in crate::scan) const DESIGN_NS: f64 = 6.0;
pub(in crate::scan) const DESIGN_NS_PER_COST: f64 = 0.025;
/// Testing the sums costs as much as this many look-ups.
const LOOKUPS_OF_OVERHEAD: f64 = 0.5;
/// It bounds the time of designing. So many tell 25 mismatches from random DNA.
const MOST_LOOKUPS: usize = 40;
/// A byte's highest value means "too much".
const HIGHEST_LIMIT: u32 = u8::MAX as u32 - 1;
/// The sums that stay in registers, on every instruction set, while the look-ups are gone through.
const MOST_SUMS: usize = 8;

/// Of a flank, only so many last columns are used, and only if it has no more places than this.
const FLANK_COLUMNS: usize = 12;
const MOST_PLACES: usize = 8;

/// The cost of the symbol that is `back` letters before a window's last.
#[derive(Clone, Copy)]
// A table that crosses a cache line takes two loads.
#[repr(C, align(64))]
struct Lookup {
    costs: Table,
    back: u32,
}

/// The last columns before a narrow gap.
struct Flank<'a> {
    columns: Columns<'a>,
    /// From their end to the probe's. Each distance that it allows is a *place*.
    distance: Distance,
}

struct Survey<'a>(&'a Setting<'a>);

impl Survey<'_> {
    fn lookup_ns(&self) -> f64 {
        let traits = self.0.kernel.traits();
        traits.lookup_ns * self.0.packing.entries.div_ceil(traits.fast_entries) as f64
    }

    /// The flank that is nearest to the tail, if there is one.
    fn flank(probe: Probe) -> Option<Flank> {
        let mut distance = Distance::default();
        for part in probe.alternatives().flat_map(|branch| branch.parts().rev()) {
            let is_before_narrow_gap = distance.most > 0 && distance.spread() < MOST_PLACES;
            if let Some(all) = part.columns().filter(|_| is_before_narrow_gap) {
                let columns = all.slice(all.len().saturating_sub(FLANK_COLUMNS)..all.len());
                return Some(Flank { columns, distance });
            }
            distance = distance.over(part);
        }
        None
    }

    /// The nanoseconds per letter of the flank, if there is one, and of false candidates.
    fn after_tail_ns(&self, probe: Probe, tail: Columns) -> f64 {
        let without_ns = TailOdds::new(probe, tail).false_chance * rejection_ns(probe);
        let Some(Flank { columns, distance }) = Self::flank(probe) else { return without_ns };
        let places = distance.spread() + 1;
        let chance = ErrorChances::new(probe.limit()).with(tail).with(columns).total();
        let own_ns = columns.len().div_ceil(self.0.packing.letters) as f64 * self.lookup_ns();
        let ns = places as f64 * (own_ns + chance * rejection_ns(probe));
        // It is looked at only where the tail passes, so it never does much harm.
        ns.min(without_ns)
    }

    fn estimate_one(&self, probe: Probe) -> Option<Cost> {
        let Packing { letters, entries } = self.0.packing;
        let tail = probe.tail().filter(|_| entries <= MOST_ENTRIES)?;
        let odds = TailOdds::new(probe, tail);
        let lookups = odds.telling_columns.div_ceil(letters);
        // Cut short, a filter may pass anything.
        let flood_ns = if lookups > MOST_LOOKUPS { rejection_ns(probe) } else { 0.0 };
        let designed = tail.len().div_ceil(letters).min(MOST_LOOKUPS) * entries;
        let entry_ns = DESIGN_NS + DESIGN_NS_PER_COST * f64::from(probe.limit().min(HIGHEST_LIMIT));
        let pass_ns = (lookups.min(MOST_LOOKUPS) as f64 + LOOKUPS_OF_OVERHEAD) * self.lookup_ns();
        let per_letter = pass_ns + self.after_tail_ns(probe, tail) + flood_ns;
        Some(Cost { prepare: designed as f64 * entry_ns, per_letter, ..Cost::default() })
    }

    /// What each symbol costs in the columns `covered`, scaled to the limit of a filter.
    fn tabulate(&self, tail: Columns, covered: Range<usize>, allowed: u32) -> Table {
        let Packing { letters, entries } = self.0.packing;
        let unknown = self.0.probes.unknown;
        let limit = allowed.min(HIGHEST_LIMIT);
        let mut costs = [0; MOST_ENTRIES];
        for (symbol, entry) in (0u8..).zip(&mut costs[..entries]) {
            let cost_at = |index: usize| {
                let shift = PACKED_BITS * (covered.end - 1 - index);
                let code =
                    if letters == 1 { symbol } else { symbol >> shift & ((1 << PACKED_BITS) - 1) };
                // With fewer than four letters, the unknown code has bits of its own.
                u64::from(tail.get(index).packed_cost(code.min(unknown)))
            };
            let cost: u64 = covered.clone().map(cost_at).sum();
            *entry = match cost {
                _ if cost > u64::from(allowed) => u8::MAX,
                _ if limit == allowed => cost as u8,
                // Rounded down, costs that are within `allowed` add up to no more than `limit`.
                _ => (cost * u64::from(limit) / u64::from(allowed)) as u8,
            };
        }
        costs
    }

    /// Appends the look-ups for `columns`, which end `back` letters before the window does.
    fn cover(
        &self,
        columns: Columns,
        back: usize,
        allowed: u32,
        lookups: &mut Buf<Lookup>,
    ) -> Result<()> {
        let Packing { letters, entries } = self.0.packing;
        let first = lookups.len();
        let mut end = columns.len();
        while end > 0 && lookups.len() - first < MOST_LOOKUPS {
            lookups.meter().tick(4)?;
            if columns.get(end - 1).is_wildcard() {
                end -= 1;
                continue;
            }
            lookups.meter().tick(entries * (allowed.min(HIGHEST_LIMIT) as usize + 16) / 8)?;
            let start = end.saturating_sub(letters);
            let costs = self.tabulate(columns, start..end, allowed);
            lookups.push(Lookup { costs, back: (back + columns.len() - end) as u32 })?;
            end = start;
        }
        Ok(())
    }

    /// Appends the tail's look-ups that pay, the most telling first, and then the flank's.
    fn design(&self, id: ProbeId, lookups: &mut Buf<Lookup>) -> Result<Filter> {
        let probe = self.0.probes.get(id);
        let first = lookups.len();
        let tail = probe.tail().expect("it has an estimate");
        let limit = probe.limit().min(HIGHEST_LIMIT) as usize;
        self.cover(tail, 0, probe.limit(), lookups)?;
        let strength = |lookup: &Lookup| -> usize {
            lookup.costs.iter().map(|&cost| usize::from(cost).min(limit + 1)).sum()
        };
        lookups[first..].sort_unstable_by_key(|lookup| (Reverse(strength(lookup)), lookup.back));
        let count = self.paying_count(&lookups[first..], limit, rejection_ns(probe));
        lookups.truncate(first + count);
        let mut places = 0;
        if let Some(Flank { columns, distance }) = Self::flank(probe) {
            self.cover(columns, distance.least as usize, probe.limit(), lookups)?;
            places = distance.spread() + 1;
        }
        let tail = first..first + count;
        let flank = tail.end..lookups.len();
        Ok(Filter { probe: id, tail, flank, places: places as u8, limit: limit as u8 })
    }

    /// How many of `lookups` make the sum of their own time and that of the candidates least.
    fn paying_count(&self, lookups: &[Lookup], limit: usize, rejection_ns: f64) -> usize {
        let entries = self.0.packing.entries;
        let lookup_ns = self.lookup_ns();
        let candidate_ns = MARGIN_FOR_REAL_TEXT * rejection_ns;
        // The chance of each sum that still passes, on random text.
        let mut chances = [0.0f32; HIGHEST_LIMIT as usize + 1];
        chances[0] = 1.0;
        let mut best_count = 0;
        let mut best_ns = candidate_ns;
        for (count, lookup) in (1..).zip(lookups) {
            if count as f64 * lookup_ns > best_ns {
                break;
            }
            let before = std::mem::replace(&mut chances, [0.0; _]);
            let share = 1.0 / entries as f32;
            // Each symbol is as likely as any other, and moves its share of each sum up by its cost.
            for &cost in &lookup.costs[..entries] {
                let targets = chances[..=limit].get_mut(usize::from(cost)..).unwrap_or_default();
                targets.iter_mut().zip(&before).for_each(|(to, from)| *to += from * share);
            }
            let passing = f64::from(chances[..=limit].iter().sum::<f32>());
            let ns = count as f64 * lookup_ns + passing * candidate_ns;
            if ns < best_ns {
                best_count = count;
                best_ns = ns;
            }
        }
        best_count
    }
}

impl Kind for Survey<'_> {
    fn estimate(&self, probes: &[ProbeId]) -> Option<Cost> {
        let add = |cost, &id| Some(cost + self.estimate_one(self.0.probes.get(id))?);
        probes.iter().try_fold(Cost::default(), add)
    }

    fn build(&self, probes: &[ProbeId], meter: &Meter) -> Result<Box<dyn Engine>> {
        let mut filters = Buf::with_capacity(meter, probes.len())?;
        let mut lookups = Buf::new(meter);
        for &id in probes {
            filters.push(self.design(id, &mut lookups)?)?;
        }
        let (filters, lookups) = (filters.into_vec(), lookups.into_vec());
        Ok(try_box(Filters { packing: self.0.packing, filters, lookups })?)
    }
}

struct Filter {
    probe: ProbeId,
    /// Their look-ups. The flank's are for its last place, and each other is a letter further back.
    tail: Range<usize>,
    flank: Range<usize>,
    places: u8,
    /// A window passes if its costs sum to at most this.
    limit: u8,
}

struct Filters {
    packing: Packing,
    filters: Vec<Filter>,
    lookups: Vec<Lookup>,
}

impl Engine for Filters {
    fn demands(&self) -> Demands {
        let symbols = self.packing.letters > 1;
        Demands { candidates: self.filters.len(), symbols, ..Demands::default() }
    }

    fn is_exact(&self) -> bool {
        false
    }

    fn search(&self, stretch: &Stretch, _: &mut [u64], _: &mut [u32], out: &mut Candidates) {
        let (symbols, range) = (stretch.window.symbols(), stretch.range.clone());
        stretch.kernel.run(Sweep { engine: self, symbols, range, out });
    }
}

struct Sweep<'a> {
    engine: &'a Filters,
    symbols: &'a [u8],
    range: Range<usize>,
    out: &'a mut Candidates,
}

impl Operation for Sweep<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vectors>(mut self, v: V) {
        let engine = self.engine;
        for filter in &engine.filters {
            match engine.packing.entries.max(V::TRAITS.fast_entries) {
                ..=16 => self.apply::<V, 16>(v, filter),
                17..=32 => self.apply::<V, 32>(v, filter),
                _ => self.apply::<V, 64>(v, filter),
            }
            if self.out.overflowed() {
                return;
            }
        }
    }
}

impl Sweep<'_> {
    /// The costs of some look-ups, for a block of windows whose first ends with the letter `first`.
    #[inline(always)]
    fn add_up<V: Vectors, const ENTRIES: usize>(
        &self,
        v: V,
        lookups: &[Lookup],
        first: usize,
    ) -> [V::Bytes; MOST_SUMS] {
        let mut sums = [v.splat(0); MOST_SUMS];
        let vectors = block_vectors::<V>();
        for lookup in lookups {
            let symbols = &self.symbols[first - lookup.back as usize..][..vectors * V::LANES];
            for (index, sum) in sums[..vectors].iter_mut().enumerate() {
                let symbols = v.load(&symbols[index * V::LANES..]);
                *sum = v.saturating_add(*sum, v.look_up::<ENTRIES>(&lookup.costs, symbols));
            }
        }
        sums
    }

    #[inline(always)]
    fn apply<V: Vectors, const ENTRIES: usize>(&mut self, v: V, filter: &Filter) {
        let tail = &self.engine.lookups[filter.tail.clone()];
        let flank = &self.engine.lookups[filter.flank.clone()];
        let limit = v.splat(filter.limit);
        let vectors = block_vectors::<V>();
        for first in self.range.clone().step_by(vectors * V::LANES) {
            let mut sums = self.add_up::<V, ENTRIES>(v, tail, first);
            if !any_at_most(v, &sums, limit) {
                continue;
            }
            if !flank.is_empty() {
                let mut least = [v.splat(u8::MAX); MOST_SUMS];
                for place in 0..usize::from(filter.places) {
                    let own = self.add_up::<V, ENTRIES>(v, flank, first - place);
                    for index in 0..vectors {
                        least[index] = v.min(least[index], own[index]);
                    }
                }
                for index in 0..vectors {
                    sums[index] = v.saturating_add(sums[index], least[index]);
                }
            }
            for (index, &sum) in sums[..vectors].iter().enumerate() {
                let start = first + index * V::LANES;
                // The last block runs on past the stretch, into letters whose ends must not be named.
                let inside = low_bits(self.range.end.saturating_sub(start));
                self.out.push_mask(start + 1, v.at_most(sum, limit) & inside, filter.probe);
            }
        }
    }
}

/// The vectors in a block of windows.
#[inline(always)]
fn block_vectors<V: Vectors>() -> usize {
    MOST_SUMS.min(SLACK / V::LANES)
}

/// Mostly no window of a block passes, which one test shows for all.
#[inline(always)]
fn any_at_most<V: Vectors>(v: V, sums: &[V::Bytes; MOST_SUMS], limit: V::Bytes) -> bool {
    let mut least = sums[0];
    for &sum in &sums[1..block_vectors::<V>()] {
        least = v.min(least, sum);
    }
    v.at_most(least, limit) != 0
}
