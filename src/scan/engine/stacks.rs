//! Many matrices at once, with a matrix in each byte of a vector.
//!
//! The [vector filter](super::filter) gives each lane a window of the text, and a shuffle looks up two
//! or three letters. Here each lane has a probe, so a plain load looks up four letters for a whole *stack*
//! of probes. Their columns are lined up at their ends, and cut into *quads*. A stack's table has a row
//! for each *key*, which is four letters:
//!
//! ```text
//! | its cost as quad 0, by probe | as quad 1, by probe | ... | as the last quad, by probe |
//! ```
//!
//! A window's sum takes one vector from each of the rows of keys that lie four letters apart. So the text
//! is gone through in four *phases*, and each key adds to all the windows of its phase that hold it.
//! Costs are rounded down to bytes, so every hit passes, and a few windows more.

use std::ops::{Range, RangeInclusive};

use super::candidates::Candidates;
use super::interface::{Cost, Demands, Engine, Kind, Listing, Role, Setting, Stretch};
use crate::budget::{Buf, Meter, sort_by_key};
use crate::error::Result;
use crate::memory::{try_box, try_filled};
use crate::scan::codes::PACKED_BITS;
use crate::scan::kernel::{Operation, Vectors};
use crate::scan::probe::{Columns, Probe, ProbeId};
use crate::scan::window::{CACHE_LINE, USUAL_STRETCH};

pub(super) const LISTING: Listing = Listing {
    name: "stacks of matrices",
    role: Role::Separate,
    survey: |setting| Ok(try_box(Survey::new(setting))?),
};

/// The letters of a key, which is a byte.
const QUAD: usize = 4;
const KEYS: usize = 1 << u8::BITS;
const BASES: usize = 1 << PACKED_BITS;
/// With more, the sums would not stay in registers.
const MOST_QUADS: usize = 8;
/// The windows of a phase are tested this many at a time. With their sums, they fill the registers.
const KEYS_PER_TEST: usize = 8;
const LETTERS_PER_TEST: usize = KEYS_PER_TEST * QUAD;
/// The letters before a stretch that the sums start on. A window's history is at least a cache line.
const WARM_UP: usize = MOST_QUADS * QUAD;
const _: () = assert!(WARM_UP + QUAD <= CACHE_LINE);
/// Each stack's table is fetched anew for each stretch, and pushes out of the cache what the other
/// engines, the verifier and the p-values need. So more probes get a longer stretch.
const STRETCHES: RangeInclusive<usize> = 4 * USUAL_STRETCH..=16 * USUAL_STRETCH;
const LETTERS_PER_PROBE: usize = 256;
/// All of JASPAR has a hit in every five letters of E. coli, and that is not to shorten the stretch.
const LETTERS_PER_CANDIDATE: usize = 4;
/// Fetching the tables would be most of the work on fewer.
const FEWEST_LETTERS: usize = 1024;
/// A sum that saturates has failed, so costs are scaled for this limit.
const LIMIT: u8 = u8::MAX - 1;

/// Adding one quad of a stack at one letter. Testing the sum, and making the key, take as long as so many.
pub(in crate::scan) const QUAD_NS: f64 = 0.2;
pub(in crate::scan) const QUADS_OF_TESTING: f64 = 1.0;
const QUADS_OF_KEYS: f64 = 4.0;
/// Working out one byte of a table.
const BYTE_NS: f64 = 2.0;

struct Survey<'a> {
    setting: &'a Setting<'a>,
    lanes: usize,
    /// How many probes of the search it could take.
    suitable: usize,
}

/// None unless the probe suits this engine.
fn columns_of(probe: Probe<'_>) -> Option<Columns<'_>> {
    let columns = probe.fixed().filter(|_| probe.is_matrix())?;
    (columns.len() <= MOST_QUADS * QUAD && columns.get(0).known().len() <= BASES).then_some(columns)
}

impl<'a> Survey<'a> {
    fn new(setting: &'a Setting<'a>) -> Survey<'a> {
        let probes = setting.probes;
        let suitable = probes.ids().filter(|&id| columns_of(probes.get(id)).is_some()).count();
        Survey { setting, lanes: setting.kernel.traits().bytes, suitable }
    }

    fn quads(&self, id: ProbeId) -> Option<usize> {
        Some(columns_of(self.setting.probes.get(id))?.len().div_ceil(QUAD))
    }

    /// Writes a probe's byte of each vector of a stack's table, which `table` starts at.
    fn fill_lane(&self, probe: Probe, quads: usize, table: &mut [u8]) {
        let columns = columns_of(probe).expect("it has an estimate");
        let padding = quads * QUAD - columns.len();
        // With fewer than four letters, the unknown code has bits of its own.
        let cost = |place: usize, base: usize| {
            let code = (base as u8).min(self.setting.probes.unknown);
            place
                .checked_sub(padding)
                .map_or(0, |own| u64::from(columns.get(own).packed_cost(code)))
        };
        // A fraction in 32 bits, rounded down, spares a division for each byte.
        let allowed = u64::from(probe.limit());
        let scale = (u64::from(LIMIT) << u32::BITS) / allowed.max(1);
        for quad in 0..quads {
            let pair = |first: usize| -> [u64; BASES * BASES] {
                std::array::from_fn(|two| cost(first, two / BASES) + cost(first + 1, two % BASES))
            };
            let (earlier, later) = (pair(quad * QUAD), pair(quad * QUAD + 2));
            for key in 0..KEYS {
                let sum = earlier[key / earlier.len()] + later[key % later.len()];
                let scaled =
                    if sum > allowed { u8::MAX } else { ((sum * scale) >> u32::BITS) as u8 };
                table[(key * quads + quad) * self.lanes] = scaled;
            }
        }
    }
}

impl Kind for Survey<'_> {
    /// Each probe pays its share of a stack, as if all that could be in one were.
    fn estimate(&self, probes: &[ProbeId]) -> Option<Cost> {
        probes.iter().try_fold(Cost::default(), |cost, &id| {
            let quads = self.quads(id)? as f64;
            let of_stack = (quads + QUADS_OF_TESTING) / self.lanes.min(self.suitable) as f64;
            let per_letter = QUAD_NS * (of_stack + QUADS_OF_KEYS / self.suitable as f64);
            let prepare = BYTE_NS * quads * KEYS as f64;
            Some(cost + Cost { prepare, per_letter, ..Cost::default() })
        })
    }

    fn build(&self, probes: &[ProbeId], meter: &Meter) -> Result<Box<dyn Engine>> {
        // A stack has the quads of its widest probe, so those of a width go together.
        let mut probes = Buf::collect(meter, probes.iter().copied())?;
        sort_by_key(&mut probes, meter, &|&id| (self.quads(id), id))?;
        let mut stacks = Buf::new(meter);
        let mut bytes = 0;
        for own in probes.chunks(self.lanes) {
            let quads = self.quads(own[own.len() - 1]).expect("it has an estimate");
            stacks.push(Stack { quads, first_byte: bytes })?;
            bytes += KEYS * quads * self.lanes;
        }

        meter.charge(bytes + CACHE_LINE)?;
        // A lane without a probe keeps this, and never passes.
        let mut tables = try_filled(bytes + CACHE_LINE, u8::MAX)?;
        // A vector that crosses a cache line takes two loads.
        let skipped = tables.as_ptr().align_offset(CACHE_LINE).min(CACHE_LINE);
        for (stack, own) in stacks.iter_mut().zip(probes.chunks(self.lanes)) {
            stack.first_byte += skipped;
            for (lane, &id) in own.iter().enumerate() {
                meter.tick(KEYS * stack.quads)?;
                let table = &mut tables[stack.first_byte + lane..];
                self.fill_lane(self.setting.probes.get(id), stack.quads, table);
            }
        }
        Ok(try_box(Stacks { stacks: stacks.into_vec(), probes: probes.into_vec(), tables })?)
    }
}

struct Stack {
    quads: usize,
    /// Of its table, in the engine's.
    first_byte: usize,
}

struct Stacks {
    stacks: Vec<Stack>,
    /// By stack and lane.
    probes: Vec<ProbeId>,
    tables: Vec<u8>,
}

/// The keys of all phases, for so many letters and their warm-up.
fn key_count(letters: usize) -> usize {
    (WARM_UP + letters).next_multiple_of(LETTERS_PER_TEST)
}

/// Fills `keys`, phase by phase, for the letters from `first` on. A key has the letters up to its own,
/// the earliest in its highest bits.
fn make_keys(codes: &[u8], first: usize, keys: &mut [u8]) {
    for (phase, own) in keys.chunks_exact_mut(keys.len() / QUAD).enumerate() {
        let quads = codes[first + phase + 1 - QUAD..].as_chunks::<QUAD>().0;
        for (key, &quad) in own.iter_mut().zip(quads) {
            *key = key_of(quad);
        }
    }
}

fn as_bytes(words: &mut [u32]) -> &mut [u8] {
    // SAFETY: the bytes are those of the words, and both types may have any bits.
    unsafe { std::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), size_of_val(words)) }
}

#[inline(always)]
fn key_of(codes: [u8; QUAD]) -> u8 {
    let bases = u32::from_le_bytes(codes) & 0x0303_0303;
    // The product has base i at bit 30 - 2i. Its other terms are beyond the word, or add up to less
    // than bit 24.
    (bases.wrapping_mul(1 << 30 | 1 << 20 | 1 << 10 | 1) >> 24) as u8
}

impl Stacks {
    fn stretch(&self) -> usize {
        let wanted = (LETTERS_PER_PROBE * self.probes.len()).next_multiple_of(USUAL_STRETCH);
        wanted.clamp(*STRETCHES.start(), *STRETCHES.end())
    }
}

impl Engine for Stacks {
    fn demands(&self) -> Demands {
        let stretch = self.stretch();
        Demands {
            scratch: key_count(stretch) / size_of::<u32>(),
            candidates: self.probes.len() + stretch / LETTERS_PER_CANDIDATE,
            stretch,
            fewest: FEWEST_LETTERS,
            ..Demands::default()
        }
    }

    fn is_exact(&self) -> bool {
        false
    }

    fn search(&self, stretch: &Stretch, _: &mut [u64], scratch: &mut [u32], out: &mut Candidates) {
        // Another engine may have asked for longer stretches.
        let longest = self.stretch();
        for start in stretch.range.clone().step_by(longest) {
            let letters = start..stretch.range.end.min(start + longest);
            let keys = &mut as_bytes(scratch)[..key_count(letters.len())];
            make_keys(stretch.window.codes(), start - WARM_UP, keys);
            stretch.kernel.run(Sweep { engine: self, keys, letters, out });
        }
    }

    fn size(&self) -> Option<(usize, &'static str)> {
        Some((self.stacks.len(), "stacks"))
    }
}

struct Sweep<'a> {
    engine: &'a Stacks,
    keys: &'a [u8],
    /// The last letters of the windows that count.
    letters: Range<usize>,
    out: &'a mut Candidates,
}

impl Operation for Sweep<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vectors>(mut self, v: V) {
        let engine = self.engine;
        for (stack, probes) in engine.stacks.iter().zip(engine.probes.chunks(V::LANES)) {
            let table = &engine.tables[stack.first_byte..];
            match stack.quads {
                1 => self.apply::<V, 1>(v, table, probes),
                2 => self.apply::<V, 2>(v, table, probes),
                3 => self.apply::<V, 3>(v, table, probes),
                4 => self.apply::<V, 4>(v, table, probes),
                5 => self.apply::<V, 5>(v, table, probes),
                6 => self.apply::<V, 6>(v, table, probes),
                7 => self.apply::<V, 7>(v, table, probes),
                _ => self.apply::<V, MOST_QUADS>(v, table, probes),
            }
            if self.out.overflowed() {
                return;
            }
        }
    }
}

impl Sweep<'_> {
    #[inline(always)]
    fn apply<V: Vectors, const QUADS: usize>(&mut self, v: V, table: &[u8], probes: &[ProbeId]) {
        let row_bytes = QUADS * V::LANES;
        // With its length known, no key needs a check.
        let table = &table[..KEYS * row_bytes];
        let limit = v.splat(LIMIT);
        for (phase, own) in self.keys.chunks_exact(self.keys.len() / QUAD).enumerate() {
            // `sums[q]` is for the window whose quad q is the latest key.
            let mut sums = [v.splat(u8::MAX); QUADS];
            for (index, keys) in own.as_chunks::<KEYS_PER_TEST>().0.iter().enumerate() {
                let mut totals = [limit; KEYS_PER_TEST];
                for (total, &key) in totals.iter_mut().zip(keys) {
                    let row = &table[usize::from(key) * row_bytes..][..row_bytes];
                    for quad in (1..QUADS).rev() {
                        sums[quad] =
                            v.saturating_add(sums[quad - 1], v.load(&row[quad * V::LANES..]));
                    }
                    sums[0] = v.load(row);
                    *total = sums[QUADS - 1];
                }
                // Mostly none passes, which one test shows for all: a sum that fails has every bit.
                let mut common = totals[0];
                for &total in &totals[1..] {
                    common = v.and(common, total);
                }
                if v.at_most(common, limit) != 0 {
                    let mut passed = [0; KEYS_PER_TEST];
                    for (lanes, &total) in passed.iter_mut().zip(&totals) {
                        *lanes = v.at_most(total, limit);
                    }
                    let first = self.letters.start - WARM_UP + phase + index * LETTERS_PER_TEST;
                    self.report(first, passed, probes);
                }
            }
        }
    }

    /// `passed` has the lanes that pass at the letter `first`, and at the next ones of its phase.
    #[inline(always)]
    fn report(&mut self, first: usize, passed: [u64; KEYS_PER_TEST], probes: &[ProbeId]) {
        // Which key has a hit cannot be foreseen, so it is found without a branch for each.
        let mut keys =
            (0..KEYS_PER_TEST).fold(0u32, |keys, at| keys | u32::from(passed[at] != 0) << at);
        while keys != 0 {
            let at = keys.trailing_zeros() as usize % KEYS_PER_TEST;
            let letter = first + at * QUAD;
            let mut lanes = if self.letters.contains(&letter) { passed[at] } else { 0 };
            while lanes != 0 {
                self.out.push(letter + 1, probes[lanes.trailing_zeros() as usize]);
                lanes &= lanes - 1;
            }
            keys &= keys - 1;
        }
    }
}
