//! The engine of last resort: [Myers's algorithm](crate::scan::myers) in vectors, whose lanes are
//! pieces of the text, as in Beeloo and Groot Koerkamp's sassy.
//!
//! Every run of columns of an occurrence is within the limit by itself. So only a *segment* of each
//! alternative is run: as many words of 32 positions as it takes for random text to fail.

use super::candidates::Candidates;
use super::interface::{Cost, Demands, Engine, Kind, Listing, Role, Setting, Stretch};
use super::odds::ErrorChances;
use super::spans::{Confirmer, ConfirmerDraft, Distance, Spans, TargetId, span_ns};
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::memory::try_box;
use crate::scan::kernel::{Bits, MOST_WORD_ENTRIES, Operation, Vectors, WordTable};
use crate::scan::myers::Slopes;
use crate::scan::probe::{Branch, Columns, Part, Probe, ProbeId};
use crate::scan::window::LONGEST_STRETCH;

pub(super) const LISTING: Listing = Listing {
    name: "Myers in vectors",
    role: Role::Separate,
    survey: |setting| Ok(try_box(Survey(setting))?),
};

pub(super) const WORD: usize = u32::BITS as usize;
/// Enough for the most errors in random DNA.
const MOST_WORDS: usize = 24;
/// Vectors that are stepped in turn, since each step waits for the one before.
pub(super) const CHAINS: usize = 4;
/// The codes that travel in one word of a lane.
const CODES_PER_WORD: usize = size_of::<u32>();
/// The entries of a look-up that one instruction does everywhere.
const FEW_ENTRIES: usize = 8;
/// Each lane has to warm up, so it should be this many times as long as that takes.
const LANE_OVER_WARM_UP: usize = 16;
/// Small chunks are gathered until they are this many times as long as what starting on them costs.
const CHUNKS_OVER_WARM_UP: usize = 4;
/// A stretch of fewer warm-ups than this is faster without vectors.
const FEWEST_WARM_UPS: usize = 2;
/// Making the masks of one position.
const POSITION_NS: f64 = 30.0;
/// Dealing a letter to its lane. All probes share that, but each is charged as if it had one other.
const DEALING_NS: f64 = 0.05;

/// Some columns of an alternative.
#[derive(Clone, Copy)]
struct Choice<'a> {
    columns: Columns<'a>,
    distance: Distance,
    per_letter: f64,
}

pub(super) struct Survey<'a>(pub(super) &'a Setting<'a>);

impl Survey<'_> {
    /// The cheapest segment that ends where a part does.
    fn choose<'p>(&self, probe: Probe, branch: Branch<'p>) -> Option<Choice<'p>> {
        let step_ns = self.0.kernel.traits().step_ns;
        let (mut best, mut after) = (None::<Choice>, Distance::default());
        for part in branch.parts().rev() {
            if let Part::Columns(all) = part {
                // Even with edits, the last columns end where their occurrence does.
                let distance = if after.most == 0 { after } else { after.with_edits(probe) };
                let false_ns = span_ns(probe, branch, distance);
                let mut chances = ErrorChances::unprotected(probe.limit());
                for words in 1..=all.len().div_ceil(WORD).min(MOST_WORDS) {
                    let pass_ns = DEALING_NS + words as f64 * step_ns;
                    if best.is_some_and(|best| best.per_letter < pass_ns) {
                        break;
                    }
                    let start = all.len().saturating_sub(words * WORD);
                    chances = chances.with(all.slice(start..all.len() - (words - 1) * WORD));
                    let per_letter = pass_ns + chances.total_by_edits() * false_ns;
                    if best.is_none_or(|best| per_letter < best.per_letter) {
                        best = Some(Choice {
                            columns: all.slice(start..all.len()),
                            distance,
                            per_letter,
                        });
                    }
                }
            }
            after = after.over(part);
        }
        best
    }

    pub(super) fn build_lanes(&self, probes: &[ProbeId], meter: &Meter) -> Result<Lanes> {
        let entries = if usize::from(self.0.probes.unknown) < FEW_ENTRIES {
            FEW_ENTRIES
        } else {
            MOST_WORD_ENTRIES
        };
        let (mut confirmer, mut segments, mut tables) =
            (ConfirmerDraft::new(meter), Buf::new(meter), Buf::new(meter));
        let (mut warm_up, mut lookback, mut per_letter) = (0, 0, 0.0);
        for &id in probes {
            let probe = self.0.probes.get(id);
            for branch in probe.alternatives() {
                let choice = self.choose(probe, branch).expect("it has an estimate");
                let (Choice { columns, distance, .. }, first) = (choice, tables.len());
                meter.tick(columns.len() * (entries + probe.limit() as usize / 8))?;
                let words = columns.len().div_ceil(WORD);
                for end in (0..words).rev().map(|word| columns.len() - word * WORD) {
                    tables
                        .push(word_masks(columns.slice(end.saturating_sub(WORD)..end), entries))?;
                }
                let target = confirmer.add(id, probe, branch)?;
                segments.push(Segment {
                    target,
                    first,
                    positions: columns.len(),
                    limit: probe.limit(),
                    distance,
                })?;
                warm_up = warm_up.max(columns.len() + probe.indels());
                lookback = lookback.max(distance.most as usize);
                per_letter += choice.per_letter;
            }
        }
        Ok(Lanes {
            confirmer: confirmer.finish(),
            segments: segments.into_vec(),
            tables: tables.into_vec(),
            entries,
            lanes: CHAINS * self.0.kernel.traits().words,
            warm_up: warm_up.next_multiple_of(CODES_PER_WORD),
            lookback,
            per_letter,
        })
    }
}

/// For each code, the positions that it matches, the last in the top bit. The bits before the first
/// are padding, which matches everything. Codes that are equal modulo `entries` share their matches.
pub(super) fn word_masks(columns: Columns, entries: usize) -> WordTable {
    let padding = WORD - columns.len();
    let mut masks = [!(u32::MAX << padding); MOST_WORD_ENTRIES];
    for (bit, column) in (padding..).zip(columns.iter()) {
        for code in column.codes().filter(|&code| column.cost(code) == 0) {
            masks[usize::from(code) % entries] |= 1 << bit;
        }
    }
    masks
}

impl Kind for Survey<'_> {
    fn estimate(&self, probes: &[ProbeId]) -> Option<Cost> {
        let mut cost = Cost::default();
        for probe in probes.iter().map(|&id| self.0.probes.get(id)) {
            if probe.is_matrix() {
                return None;
            }
            for branch in probe.alternatives() {
                cost.per_letter += self.choose(probe, branch)?.per_letter;
                cost.prepare += POSITION_NS * branch.position_count() as f64;
            }
        }
        Some(cost)
    }

    fn build(&self, probes: &[ProbeId], meter: &Meter) -> Result<Box<dyn Engine>> {
        Ok(try_box(self.build_lanes(probes, meter)?)?)
    }
}

struct Segment {
    target: TargetId,
    /// The place of its first word's masks.
    first: usize,
    positions: usize,
    limit: u32,
    distance: Distance,
}

pub(super) struct Lanes {
    confirmer: Confirmer,
    segments: Vec<Segment>,
    tables: Vec<WordTable>,
    entries: usize,
    lanes: usize,
    /// No segment's occurrence is longer, and none ends further before its alternative's.
    warm_up: usize,
    lookback: usize,
    /// The estimate, in nanoseconds.
    pub(super) per_letter: f64,
}

/// How letters are dealt to the lanes: lane i has `warm_up + length` of them from `first + i * length`.
#[derive(Clone, Copy)]
struct Deal {
    first: usize,
    length: usize,
}

impl Lanes {
    fn lane_length(&self, letters: usize) -> usize {
        letters.div_ceil(self.lanes).next_multiple_of(CODES_PER_WORD)
    }

    /// Lays the lanes side by side, a word of each at a time.
    fn deal(&self, deal: Deal, codes: &[u8], dealt: &mut [u32]) {
        for lane in 0..self.lanes {
            // The last lanes may run past the window. What they keep of earlier stretches is harmless.
            let own = codes.get(deal.first + lane * deal.length..).unwrap_or_default();
            for (row, &word) in dealt.chunks_exact_mut(self.lanes).zip(own.as_chunks().0) {
                row[lane] = u32::from_le_bytes(word);
            }
        }
    }
}

impl Engine for Lanes {
    fn demands(&self) -> Demands {
        let (own, warm_ups) = (self.confirmer.demands(), self.lanes * self.warm_up);
        let stretch = (LANE_OVER_WARM_UP * warm_ups).min(LONGEST_STRETCH);
        let dealt = self.lanes * (self.warm_up + self.lane_length(LONGEST_STRETCH + self.lookback));
        Demands {
            scratch: own.scratch + dealt / CODES_PER_WORD,
            stretch,
            fewest: CHUNKS_OVER_WARM_UP * (warm_ups + self.lookback),
            ..own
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
        let (of_spans, dealt) = scratch.split_at_mut(self.confirmer.scratch());
        let mut spans = self.confirmer.begin(stretch, state, of_spans, out);
        let first = stretch.range.start.saturating_sub(self.lookback + self.warm_up);
        let first = first.max(stretch.window.earliest());
        if stretch.range.len() < FEWEST_WARM_UPS * self.warm_up {
            spans.add_everything();
        } else {
            let deal =
                Deal { first, length: self.lane_length(stretch.range.end - first - self.warm_up) };
            let dealt = &mut dealt[..self.lanes * (self.warm_up + deal.length) / CODES_PER_WORD];
            self.deal(deal, stretch.window.codes(), dealt);
            stretch.kernel.run(Sweep { engine: self, deal, dealt, spans: &mut spans });
        }
        spans.finish();
    }
}

struct Sweep<'a, 's> {
    engine: &'a Lanes,
    deal: Deal,
    dealt: &'a [u32],
    spans: &'a mut Spans<'s>,
}

impl Operation for Sweep<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vectors>(mut self, v: V) {
        let engine = self.engine;
        for segment in &engine.segments {
            // With one word, everything stays in registers.
            match (segment.positions <= WORD, engine.entries == FEW_ENTRIES) {
                (true, true) => self.follow::<V, 1, FEW_ENTRIES>(v, segment),
                (true, false) => self.follow::<V, 1, MOST_WORD_ENTRIES>(v, segment),
                (false, true) => self.follow::<V, MOST_WORDS, FEW_ENTRIES>(v, segment),
                (false, false) => self.follow::<V, MOST_WORDS, MOST_WORD_ENTRIES>(v, segment),
            }
            if self.spans.overflowed() {
                return;
            }
        }
    }
}

impl Sweep<'_, '_> {
    /// Runs a segment of up to `WORDS` words down all the lanes.
    #[inline(always)]
    fn follow<V: Vectors, const WORDS: usize, const ENTRIES: usize>(
        &mut self,
        v: V,
        segment: &Segment,
    ) {
        let words = if WORDS == 1 { 1 } else { segment.positions.div_ceil(WORD) };
        let (tables, zero) = (&self.engine.tables[segment.first..][..words], v.splat_word(0));
        let mut columns = [[Slopes { rises: !zero, falls: zero }; CHAINS]; WORDS];
        let unpadded = v.splat_word(u32::MAX << (words * WORD - segment.positions));
        columns[0] = [Slopes { rises: unpadded, falls: zero }; CHAINS];
        // The last row's cost less the least that is too much, so that the sign tells of a match.
        let mut excess =
            [v.splat_word((segment.positions as u32).wrapping_sub(segment.limit + 1)); CHAINS];

        for (index, row) in self.dealt.chunks_exact(CHAINS * V::TRAITS.words).enumerate() {
            let (mut codes, mut matched) = ([zero; CHAINS], [zero; CHAINS]);
            for (chain, codes) in codes.iter_mut().enumerate() {
                *codes = v.load_words(&row[chain * V::TRAITS.words..]);
            }
            for _ in 0..CODES_PER_WORD {
                // An occurrence may start anywhere, so the top row is level.
                let mut above = [Slopes { rises: zero, falls: zero }; CHAINS];
                for (column, table) in columns.iter_mut().zip(tables) {
                    for chain in 0..CHAINS {
                        let matches = v.look_up_words::<ENTRIES>(table, codes[chain]);
                        above[chain] = column[chain].advance(matches, above[chain]).last();
                    }
                }
                for chain in 0..CHAINS {
                    excess[chain] = above[chain].applied_to(excess[chain]);
                    matched[chain] = matched[chain] | excess[chain];
                    codes[chain] = codes[chain].shifted_right(u8::BITS);
                }
            }
            let mut any = zero;
            for &matched in &matched {
                any = any | matched;
            }
            if v.top_bits(any) != 0 {
                let mut lanes = 0;
                for (chain, &matched) in matched.iter().enumerate() {
                    lanes |= v.top_bits(matched) << (chain * V::TRAITS.words);
                }
                self.report(segment, index * CODES_PER_WORD, lanes);
            }
        }
    }

    /// For each bit of `lanes`: the segment has matched at one of a word's letters from `step` on.
    #[cold]
    #[inline(never)]
    fn report(&mut self, segment: &Segment, step: usize, mut lanes: u64) {
        while lanes != 0 {
            let letter =
                self.deal.first + lanes.trailing_zeros() as usize * self.deal.length + step;
            self.spans.add(
                segment.target,
                letter + 1..letter + 1 + CODES_PER_WORD,
                segment.distance,
            );
            lanes &= lanes - 1;
        }
    }
}
