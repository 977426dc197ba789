//! From "an alternative may end somewhere here" to candidates.
//!
//! Filters that see only part of an alternative name *spans* of ends. Those that overlap are merged
//! before they are looked at, so a repeat that sets a filter off everywhere costs one pass.
//!
//! A filter that has another engine to turn to sets an *allowance*. Its work is charged to that, by
//! its estimates, and stops when it is used up. A check that finds an occurrence is free.

use std::ops::Range;

use super::candidates::Candidates;
use super::interface::{Demands, Stretch};
use super::odds::{CANDIDATE_NS, CELL_NS, COLUMN_NS, COLUMNS_TO_REJECT, rejection_ns, sum_ns};
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::scan::myers::{Masks, Start};
use crate::scan::probe::{Branch, Part, Probe, ProbeId};

/// Myers's step for one word of one text.
pub(in crate::scan) const SCALAR_STEP_NS: f64 = 3.0;
/// The spans that can wait to be merged, beside two for each alternative.
const USUAL_SPANS: usize = 4096;
/// Under an allowance, a span is confirmed in portions of this many times its alternative's length.
/// Each reads the letters before it again.
const PORTION_OVER_LENGTH: usize = 16;

/// An alternative without anchors, by its number in a [`Confirmer`].
#[derive(Clone, Copy)]
pub(super) struct TargetId(u32);

/// How many letters after some position of an alternative its occurrence ends.
#[derive(Clone, Copy, Default)]
pub(super) struct Distance {
    pub(super) least: u32,
    pub(super) most: u32,
}

impl Distance {
    /// From the position before `part`, if this is from the one after it.
    pub(super) fn over(self, part: Part) -> Distance {
        Distance {
            least: self.least + part.shortest() as u32,
            most: self.most + part.longest() as u32,
        }
    }

    pub(super) fn plus(self, positions: usize) -> Distance {
        Distance { least: self.least + positions as u32, most: self.most + positions as u32 }
    }

    /// With the letters that edits can add or take away.
    pub(super) fn with_edits(self, probe: Probe) -> Distance {
        let indels = probe.indels() as u32;
        Distance { least: self.least.saturating_sub(indels), most: self.most + indels }
    }

    pub(super) fn spread(self) -> usize {
        (self.most - self.least) as usize
    }
}

/// The nanoseconds that a span at `distance` takes, if it holds no hit.
pub(super) fn span_ns(probe: Probe, branch: Branch, distance: Distance) -> f64 {
    let ends = distance.spread() + 1;
    match (probe.fixed(), branch.columns()) {
        (Some(columns), _) => sum_ns(columns),
        (None, Some(columns)) if probe.indels() > 0 => {
            // Only the band of diagonals that the ends and the edits can reach is kept up.
            let words = Masks::word_count(columns.len().min(ends + 4 * probe.indels()));
            CANDIDATE_NS + SCALAR_STEP_NS * ((probe.longest() + ends) * words) as f64
        }
        _ => rejection_ns(probe) + ends as f64 * end_ns(probe, branch),
    }
}

/// The nanoseconds that each end of a very long span takes.
pub(super) fn end_ns(probe: Probe, branch: Branch) -> f64 {
    match (probe.fixed(), branch.columns()) {
        (Some(columns), _) => CANDIDATE_NS + sum_ns(columns),
        (None, Some(columns)) if probe.indels() > 0 => {
            SCALAR_STEP_NS * Masks::word_count(columns.len()) as f64
        }
        // At most ends, the verifier's band dies within its first columns.
        _ => CANDIDATE_NS + CELL_NS * (2 + probe.limit()).pow(2) as f64,
    }
}

struct Target {
    probe: ProbeId,
    /// If it is one run of columns with edits: their number, and the place of their masks.
    positions: usize,
    masks: Range<usize>,
    /// Its [`end_ns`].
    end_ns: f64,
}

/// The alternatives of one engine.
pub(super) struct Confirmer {
    targets: Vec<Target>,
    masks: Vec<u64>,
}

pub(super) struct ConfirmerDraft<'m> {
    targets: Buf<'m, Target>,
    masks: Buf<'m, u64>,
}

impl<'m> ConfirmerDraft<'m> {
    pub(super) fn new(meter: &'m Meter<'m>) -> Self {
        ConfirmerDraft { targets: Buf::new(meter), masks: Buf::new(meter) }
    }

    pub(super) fn add(&mut self, id: ProbeId, probe: Probe, branch: Branch) -> Result<TargetId> {
        let first = self.masks.len();
        let mut positions = 0;
        if let Some(columns) = branch.columns().filter(|_| probe.indels() > 0) {
            Masks::append(columns.iter(), columns.get(0).codes().len(), &mut self.masks)?;
            positions = columns.len();
        }
        // Each scanner has room for its spans.
        self.targets.meter().charge(2 * size_of::<Span>())?;
        let masks = first..self.masks.len();
        self.targets.push(Target { probe: id, positions, masks, end_ns: end_ns(probe, branch) })?;
        Ok(TargetId(self.targets.len() as u32 - 1))
    }

    pub(super) fn finish(self) -> Confirmer {
        Confirmer { targets: self.targets.into_vec(), masks: self.masks.into_vec() }
    }
}

/// The target, the first end and the last, which is also their order. It is an array since spans lie
/// in the scanner's scratch words.
type Span = [u32; 3];

impl Confirmer {
    /// There is room for every alternative's span at one letter, so none is named twice there.
    pub(super) fn scratch(&self) -> usize {
        size_of::<Span>() / size_of::<u32>() * (USUAL_SPANS + 2 * self.targets.len())
    }

    pub(super) fn demands(&self) -> Demands {
        let longest = self.targets.iter().map(|target| target.positions).max().unwrap_or(0);
        Demands {
            // Myers's column. It is state only for its width, and carries nothing between stretches.
            state: 2 * Masks::word_count(longest),
            scratch: self.scratch(),
            candidates: self.targets.len(),
            ..Demands::default()
        }
    }

    /// `state` and `scratch` are as long as it demands.
    pub(super) fn begin<'a>(
        &'a self,
        stretch: &'a Stretch<'a>,
        state: &'a mut [u64],
        scratch: &'a mut [u32],
        out: &'a mut Candidates,
    ) -> Spans<'a> {
        Spans {
            confirmer: self,
            stretch,
            column: state,
            spans: scratch.as_chunks_mut().0,
            count: 0,
            allowance_ns: f64::INFINITY,
            out,
        }
    }
}

/// The spans of one stretch.
pub(super) struct Spans<'a> {
    confirmer: &'a Confirmer,
    stretch: &'a Stretch<'a>,
    column: &'a mut [u64],
    spans: &'a mut [Span],
    count: usize,
    /// What is left of it.
    allowance_ns: f64,
    out: &'a mut Candidates,
}

impl Spans<'_> {
    pub(super) fn with_allowance(self, allowance_ns: f64) -> Self {
        Spans { allowance_ns, ..self }
    }

    pub(super) fn charge(&mut self, ns: f64) {
        self.allowance_ns -= ns;
    }

    /// Whether the allowance is used up. Spans may then have been dropped.
    pub(super) fn has_given_up(&self) -> bool {
        self.allowance_ns < 0.0
    }

    /// Notes that a part of `target` ends somewhere in `ends`, at `distance` from the target's end.
    #[inline]
    pub(super) fn add(&mut self, target: TargetId, ends: Range<usize>, distance: Distance) {
        let range = &self.stretch.range;
        let first = (ends.start + distance.least as usize).max(range.start + 1);
        let last = (ends.end - 1 + distance.most as usize).min(range.end);
        if first > last {
            return;
        }
        if self.count == self.spans.len() {
            self.merge();
            // If merging frees less than half, it would soon be repeated for little gain.
            if 2 * self.count > self.spans.len() {
                self.confirm();
            }
        }
        self.spans[self.count] = [target.0, first as u32, last as u32];
        self.count += 1;
        self.charge(CANDIDATE_NS);
    }

    /// Names a fixed probe at once, if it ends at `end` and that is in the stretch.
    #[inline]
    pub(super) fn check_fixed(&mut self, id: ProbeId, end: usize) {
        let probe = self.stretch.probes.get(id);
        let is_in_stretch = self.stretch.range.contains(&(end - 1));
        let Some(columns) = probe.fixed().filter(|_| is_in_stretch) else { return };
        let sum = columns.add_up(&self.stretch.window.codes()[..end], probe.limit());
        if sum.total.is_some() {
            self.out.push(end, id);
        } else if sum.columns_read > COLUMNS_TO_REJECT {
            // The usual columns are in the price of the find that led here.
            self.charge(COLUMN_NS * (sum.columns_read - COLUMNS_TO_REJECT) as f64);
        }
    }

    /// Leaves the whole stretch of every alternative to be confirmed.
    pub(super) fn add_everything(&mut self) {
        let Range { start, end } = self.stretch.range;
        for target in 0..self.confirmer.targets.len() as u32 {
            self.add(TargetId(target), start + 1..end + 1, Distance::default());
        }
    }

    pub(super) fn overflowed(&self) -> bool {
        self.out.overflowed()
    }

    pub(super) fn finish(&mut self) {
        self.merge();
        self.confirm();
    }

    fn merge(&mut self) {
        let spans = &mut self.spans[..self.count];
        spans.sort_unstable();
        let mut kept = 0;
        for index in 0..spans.len() {
            let [target, first, last] = spans[index];
            // Confirming goes over the letters before a span too, so a gap that short is no saving.
            let reach = self.confirmer.targets[target as usize].positions as u32 + 1;
            match spans[..kept].last_mut() {
                Some([kept_target, _, kept_last])
                    if *kept_target == target && first <= *kept_last + reach =>
                {
                    *kept_last = last.max(*kept_last);
                }
                _ => {
                    spans[kept] = spans[index];
                    kept += 1;
                }
            }
        }
        self.count = kept;
    }

    /// Turns all the spans into candidates, as far as the allowance goes.
    fn confirm(&mut self) {
        for index in 0..std::mem::take(&mut self.count) {
            let [target, first, last] = self.spans[index];
            let target = &self.confirmer.targets[target as usize];
            let (mut first, last) = (first as usize, last as usize);
            let is_divided = self.allowance_ns.is_finite() && target.positions > 0;
            let portion =
                if is_divided { PORTION_OVER_LENGTH * target.positions } else { usize::MAX };
            while first <= last {
                if self.out.overflowed() || self.has_given_up() {
                    return;
                }
                let ends = first..first + portion.min(last + 1 - first);
                first = ends.end;
                self.confirm_ends(target, ends);
            }
        }
    }

    /// A target without masks leaves each end to the verifier.
    fn confirm_ends(&mut self, target: &Target, ends: Range<usize>) {
        let Target { probe: id, positions, ref masks, end_ns } = *target;
        let ns = (positions + ends.len()) as f64 * end_ns;
        if masks.is_empty() {
            // Few of the ends can be hits, so all are charged, and before the verifier gets them.
            self.charge(ns);
            if !self.has_given_up() {
                ends.for_each(|end| self.out.push(end, id));
            }
            return;
        }
        let probe = self.stretch.probes.get(id);
        let window = self.stretch.window;
        let (first, last) = (ends.start, ends.end - 1);
        // The longest occurrence at the first end starts earliest, and the shortest at the last end
        // latest. The latter is counted from the former.
        let from = first.saturating_sub(positions + probe.indels()).max(window.earliest());
        let latest_start = (last + probe.indels()).saturating_sub(positions + from);
        let masks = Masks { words: &self.confirmer.masks[masks.clone()], positions };
        let letters = window.codes()[from..last].iter().copied();
        let mut is_in_vain = true;
        // The masks know nothing of protection, groups or where a start may lie. Each of those can
        // only add errors, so the verifier finds at least these.
        let name = |read: usize, errors: u32| {
            if from + read >= first {
                self.out.push_with_errors(from + read, id, errors);
                is_in_vain = false;
            }
        };
        masks.run(letters, Start::Within(latest_start), probe.limit(), self.column, name);
        if is_in_vain {
            self.charge(ns);
        }
    }
}
