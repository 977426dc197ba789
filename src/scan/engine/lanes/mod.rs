//! The engine of last resort: Myers's recurrence in vectors, whose lanes are pieces of the text, as in
//! Beeloo and Groot Koerkamp's sassy. Here a lane is a single bit.
//!
//! Every run of columns of an occurrence is within the limit by itself. So only a *segment* of each
//! alternative is run: as many positions as it takes for random text to fail. The letters are dealt
//! into [`planes`] once, each segment is [swept](sweep) over those, and where it matches, the
//! [spans](super::spans) confirm the whole alternative.

mod planes;
mod sweep;

use std::ops::Range;

use super::candidates::Candidates;
use super::interface::{Cost, Demands, Engine, Kind, Listing, Role, Setting, Stretch};
use super::odds::{ErrorChances, MARGIN_FOR_REAL_TEXT};
use super::spans::{Confirmer, ConfirmerDraft, Distance, Spans, TargetId, end_ns, span_ns};
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::memory::try_box;
use crate::scan::probe::{Branch, Column, Columns, Part, Probe, ProbeId};
use crate::scan::window::{CACHE_LINE, LONGEST_STRETCH, USUAL_STRETCH};
use planes::{Deal, Dealer, Layout, STEPS};
use sweep::{Row, Segment, Sweep, state_vectors};

pub(super) const LISTING: Listing = Listing {
    name: "Myers in vectors",
    role: Role::Separate,
    survey: |setting| Ok(try_box(Survey(setting))?),
};

/// A segment has a row for each position. So many are enough for the most errors in random DNA.
const MOST_ROWS: usize = 768;
/// The lengths that are tried for a segment differ by this many rows.
const ROWS_PER_TRY: usize = 2;
/// Keeping the last row's cost takes as long as this many rows.
pub(in crate::scan) const ROWS_OF_OVERHEAD: f64 = 3.0;
/// Each lane has to warm up, so it should be this many times as long as that takes.
const LANE_OVER_WARM_UP: usize = 16;
/// Small chunks are gathered until they are this many times as long as what starting on them costs.
const CHUNKS_OVER_WARM_UP: usize = 2;
/// Choosing the segment, and making the masks, for one position.
const POSITION_NS: f64 = 30.0;
/// Dealing a letter to its lane takes as long as this many rows. All probes share that, but each is
/// charged as if it had one other.
const ROWS_OF_DEALING: f64 = 16.0;
/// A scanner's buffers for a stretch keep to this share of what is left of the budget. For each
/// letter they have a code, a symbol, up to 33 bits of planes, and 2 bytes of the list of records.
const SHARE_FOR_STRETCH: usize = 4;
const BYTES_PER_LETTER: usize = 9;
const WORDS_PER_LINE: usize = CACHE_LINE / size_of::<u32>();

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
        let mut best: Option<Choice> = None;
        // From the end of the current part to the alternative's.
        let mut after = Distance::default();
        for part in branch.parts().rev() {
            if let Part::Columns(all) = part {
                // Even with edits, the last columns end where their occurrence does.
                let distance = if after.most == 0 { after } else { after.with_edits(probe) };
                let false_ns = MARGIN_FOR_REAL_TEXT * span_ns(probe, branch, distance);
                let mut chances = ErrorChances::unprotected(probe.limit());
                for (rows, column) in (1..=MOST_ROWS).zip(all.iter().rev()) {
                    let pass_ns = self.pass_ns(rows);
                    // More rows only make the pass dearer, so none of the longer segments can win.
                    if best.is_some_and(|best| best.per_letter < pass_ns) {
                        break;
                    }
                    chances.add(column);
                    if rows % ROWS_PER_TRY != 0 && rows < all.len() {
                        continue;
                    }
                    let per_letter = pass_ns + chances.total_by_edits() * false_ns;
                    if best.is_none_or(|best| per_letter < best.per_letter) {
                        let columns = all.slice(all.len() - rows..all.len());
                        best = Some(Choice { columns, distance, per_letter });
                    }
                }
            }
            after = after.over(part);
        }
        best
    }

    /// What a segment of so many rows takes for each letter.
    fn pass_ns(&self, rows: usize) -> f64 {
        (rows as f64 + ROWS_OF_OVERHEAD + ROWS_OF_DEALING / 2.0) * self.0.kernel.traits().row_ns
    }

    pub(super) fn build_lanes(&self, probes: &[ProbeId], meter: &Meter) -> Result<Lanes> {
        let layout = Layout::new(self.0.kernel.traits(), self.0.probes.unknown);
        let mut confirmer = ConfirmerDraft::new(meter);
        let mut segments = Buf::new(meter);
        let mut rows = Buf::new(meter);
        let mut warm_up = 0;
        let mut lookback = 0;
        let mut per_letter = 0.0;
        let mut scalar_per_letter = 0.0;
        for &id in probes {
            let probe = self.0.probes.get(id);
            for branch in probe.alternatives() {
                let choice = self.choose(probe, branch).expect("it has an estimate");
                let Choice { columns, distance, .. } = choice;
                meter.tick(columns.len() * (layout.codes + probe.limit() as usize))?;
                let first = rows.len();
                rows.extend(columns.iter().map(|column| row_of(column, layout)))?;
                let target = confirmer.add(id, probe, branch)?;
                segments.push(Stored {
                    rows: first..rows.len(),
                    limit: probe.limit(),
                    target,
                    distance,
                })?;
                warm_up = warm_up.max(columns.len() + probe.indels());
                lookback = lookback.max(distance.most as usize);
                per_letter += choice.per_letter;
                scalar_per_letter += end_ns(probe, branch);
            }
        }
        let warm_up = warm_up.next_multiple_of(STEPS);
        let wanted = LANE_OVER_WARM_UP * layout.lanes() * warm_up;
        let affordable = self.0.meter.bytes_left() / SHARE_FOR_STRETCH / BYTES_PER_LETTER;
        Ok(Lanes {
            confirmer: confirmer.finish(),
            most_rows: segments.iter().map(|segment| segment.rows.len()).max().unwrap_or(0),
            segments: segments.into_vec(),
            rows: rows.into_vec(),
            layout,
            warm_up,
            lookback,
            stretch: wanted
                .min(self.0.letters as usize)
                .min(affordable)
                .clamp(USUAL_STRETCH, LONGEST_STRETCH),
            per_letter,
            // A test that forces this engine wants its vectors, even on a short text.
            scalar_per_letter: if self.0.forced.is_some() {
                f64::INFINITY
            } else {
                scalar_per_letter
            },
        })
    }
}

/// A row may match more than its column does, since that only adds candidates.
fn row_of(column: Column, layout: Layout) -> Row {
    let matched = column.codes().filter(|&code| column.cost(code) == 0);
    let planes = matched.fold(0, |planes, code| planes | 1 << layout.plane_of(code));
    if planes == 0 || column.is_wildcard() { Row(1 << layout.plane_of_ones()) } else { Row(planes) }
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

/// A [`Segment`], with the place of its rows among the engine's.
struct Stored {
    rows: Range<usize>,
    limit: u32,
    target: TargetId,
    distance: Distance,
}

pub(super) struct Lanes {
    confirmer: Confirmer,
    segments: Vec<Stored>,
    rows: Vec<Row>,
    most_rows: usize,
    layout: Layout,
    /// No segment's occurrence is longer, so a lane misses none that ends after so many steps. It is a
    /// whole number of groups.
    warm_up: usize,
    /// No segment's occurrence ends further before its alternative's.
    lookback: usize,
    /// The most ends that are swept at once.
    stretch: usize,
    /// The estimates, in nanoseconds: with vectors, and if every end is confirmed without them.
    per_letter: f64,
    scalar_per_letter: f64,
}

impl Lanes {
    /// How far apart the lanes start, if they share so many letters after the first one's warm-up.
    fn stride(&self, letters: usize) -> usize {
        letters.div_ceil(self.layout.lanes()).max(1).next_multiple_of(STEPS)
    }

    /// The words of the planes, for lanes that each run through the warm-up and one stride.
    fn planes_size(&self, stride: usize) -> usize {
        (self.warm_up + stride) / STEPS * self.layout.group_size()
    }

    /// The words that the longest segment keeps from one step to the next.
    fn state_size(&self) -> usize {
        state_vectors(self.most_rows) * self.layout.words
    }

    /// What so many ends take with vectors, all of whose lanes have to warm up.
    fn sweeping_ns(&self, ends: usize) -> f64 {
        (self.layout.lanes() * self.warm_up + ends) as f64 * self.per_letter
    }

    fn scalar_ns(&self, ends: usize) -> f64 {
        (self.warm_up + ends) as f64 * self.scalar_per_letter
    }

    /// What a stretch of so many ends takes.
    pub(super) fn search_ns(&self, ends: usize) -> f64 {
        self.sweeping_ns(ends).min(self.scalar_ns(ends))
    }

    /// Adds the spans of all occurrences whose last letter is in `letters`.
    fn sweep(
        &self,
        stretch: &Stretch,
        letters: Range<usize>,
        scratch: &mut [u32],
        spans: &mut Spans,
    ) {
        // An occurrence that ends here may have its segment before `letters`.
        let first = letters.start.saturating_sub(self.lookback + self.warm_up);
        let first = first.max(stretch.window.earliest());
        let stride = self.stride((letters.end - first).saturating_sub(self.warm_up));
        let layout = self.layout;
        let deal = Deal { first, stride };

        // A vector that crosses a cache line takes two loads.
        let skipped = scratch.as_ptr().align_offset(CACHE_LINE).min(WORDS_PER_LINE);
        let (state, rest) = scratch[skipped..].split_at_mut(self.state_size());
        let (tile, rest) = rest.split_at_mut(layout.tile_size());
        let planes = &mut rest[..self.planes_size(stride)];
        stretch.kernel.run(Dealer { layout, deal, codes: stretch.window.codes(), tile, planes });
        for &Stored { ref rows, limit, target, distance } in &self.segments {
            let segment = Segment { rows: &self.rows[rows.clone()], limit, target, distance };
            stretch.kernel.run(Sweep { segment, layout, deal, planes, state, spans });
            if spans.overflowed() {
                return;
            }
        }
    }
}

impl Engine for Lanes {
    fn demands(&self) -> Demands {
        let own = self.confirmer.demands();
        let planes = self.planes_size(self.stride(self.stretch + self.lookback));
        // In the order in which `sweep` cuts them off, after the room for aligning them.
        let sweeping = WORDS_PER_LINE + self.state_size() + self.layout.tile_size() + planes;
        Demands {
            scratch: own.scratch + sweeping,
            stretch: self.stretch,
            fewest: CHUNKS_OVER_WARM_UP * (self.layout.lanes() * self.warm_up + self.lookback),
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
        let (of_spans, scratch) = scratch.split_at_mut(self.confirmer.scratch());
        let mut spans = self.confirmer.begin(stretch, state, of_spans, out);
        let Range { start, end } = stretch.range;
        if self.sweeping_ns(end - start) < self.scalar_ns(end - start) {
            // Another engine may have asked for longer stretches.
            for first in (start..end).step_by(self.stretch) {
                self.sweep(stretch, first..end.min(first + self.stretch), scratch, &mut spans);
            }
        } else {
            spans.add_everything();
        }
        spans.finish();
    }
}
