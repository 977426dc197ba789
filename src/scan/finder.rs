//! Running the engines over a window, and the verifier over their candidates.

use super::codes::Encoder;
use super::engine::{Candidate, Candidates, Stretch};
use super::hit::Hit;
use super::kernel::Kernel;
use super::plan::Plan;
use super::probe::{Probe, ProbeId, Probes};
use super::record::Record;
use super::scope::Regions;
use super::verify::{Fit, Site, Verifier};
use super::window::{LONGEST_STRETCH, Needs, USUAL_STRETCH, Window};
use crate::error::Result;
use crate::memory::{Shared, try_filled};

/// What all the scanners of a search share.
pub(super) struct Machinery {
    pub(super) kernel: Kernel,
    pub(super) encoder: Encoder,
    pub(super) probes: Probes,
    pub(super) plan: Plan,
}

/// A stretch whose candidates overflow is cut to this many times fewer letters.
const RETREAT: usize = 4;

/// How much of a hit is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    All,
    /// Its motif and its end. That spares verifying an exact candidate.
    Existence,
    /// All of it, but only if it may be the best of its record. A site with edits gives a cluster of
    /// hits, of which this mostly verifies one. A record's hits then come in no order, and all those
    /// with its fewest errors are among them.
    Contenders,
}

/// A hit in the stream's positions, and its record's place in the window.
#[derive(Clone, Copy, Default)]
pub(super) struct Found {
    pub(super) hit: Hit,
    pub(super) record: usize,
}

pub(super) struct Finder {
    pub(super) window: Window,
    /// Those of the latest request.
    pub(super) regions: Option<Shared<Regions>>,
    verifier: Verifier,
    candidates: Candidates,
    /// The place in the window of the latest candidate's record.
    record: usize,
    /// The fewest errors of that record's contenders so far.
    errors_to_beat: u32,
    /// The letters to search at a time: fewer where candidates are dense.
    stretch: usize,
    longest_stretch: usize,
    /// The engines' states in a row, and a copy to go back to if a stretch overflows.
    states: Vec<u64>,
    states_before: Vec<u64>,
    scratch: Vec<u32>,
    /// How many candidates have been taken, for the test that filters do filter.
    #[cfg(test)]
    pub(super) taken: usize,
}

/// Where a candidate's hit may lie in its record.
#[inline(always)]
fn site<'w>(
    window: &'w Window,
    regions: Option<&Regions>,
    record: &Record,
    probe: Probe,
    candidate: Candidate,
) -> Site<'w> {
    let end = window.position(candidate.end);
    let mut reach = record.reach(end).min(probe.longest() as u64);
    if let Some(regions) = regions.filter(|_| record.bounds.has_regions) {
        reach = reach.min(regions.reach(record.own(end) as u64));
    }
    Site {
        codes: &window.codes()[candidate.end - reach as usize..candidate.end],
        is_at_start: end - reach == record.begin && record.bounds.has_start,
        is_at_end: end == record.end && record.bounds.has_end,
        is_vouched: candidate.is_exact,
    }
}

impl Finder {
    /// `rival_reach` is how far before and after a hit [`Finder::verify`] may be asked about others.
    pub(super) fn new(machinery: &Machinery, rival_reach: usize) -> Result<Finder> {
        let probes = &machinery.probes;
        let demands = machinery.plan.demands();
        let stretch = demands.stretch.clamp(USUAL_STRETCH, LONGEST_STRETCH);
        let needs = Needs {
            history: probes.span + rival_reach,
            lookahead: demands.lookahead + rival_reach,
            symbols: demands.symbols,
            stretch,
            fewest: demands.fewest.min(stretch),
        };
        Ok(Finder {
            window: Window::new(needs)?,
            regions: None,
            verifier: Verifier::new(probes)?,
            candidates: Candidates::new(demands.candidates)?,
            record: 0,
            errors_to_beat: u32::MAX,
            stretch,
            longest_stretch: stretch,
            states: try_filled(demands.state, 0)?,
            states_before: try_filled(demands.state, 0)?,
            scratch: try_filled(demands.scratch, 0)?,
            #[cfg(test)]
            taken: 0,
        })
    }

    /// For tests, which want many ends of stretches in a short text.
    #[cfg(test)]
    pub(super) fn shorten_stretches(&mut self, letters: usize) {
        self.longest_stretch = self.longest_stretch.min(letters);
        self.stretch = self.longest_stretch;
    }

    /// The part that grows with the motifs, apart from the engines' states. It is for the widest
    /// window, where rivals reach a whole span, and for a candidate of each probe.
    pub(super) fn memory_usage(probes: &Probes) -> usize {
        let needs = Needs {
            history: 2 * probes.span,
            lookahead: probes.span,
            symbols: true,
            stretch: USUAL_STRETCH,
            fewest: 0,
        };
        needs.memory_usage() + Verifier::memory_usage(probes) + size_of::<u64>() * probes.len()
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.window.clear();
        self.candidates.clear();
        self.record = 0;
        self.errors_to_beat = u32::MAX;
        self.states.iter_mut().for_each(|word| *word = 0);
    }

    #[inline]
    pub(super) fn record(&self, found: &Found) -> &Record {
        &self.window.records()[found.record]
    }

    /// No hit that is still to come ends before this, once `next` has given none.
    pub(super) fn frontier(&self) -> u64 {
        let window = &self.window;
        if window.is_open() { window.position(window.unsearched().start) + 1 } else { u64::MAX }
    }

    #[inline]
    pub(super) fn is_exhausted(&self) -> bool {
        self.candidates.are_all_taken() && self.window.unsearched().is_empty()
    }

    /// The next hit in the letters so far: by end and probe, unless only contenders are wanted.
    #[inline(always)]
    pub(super) fn next(&mut self, machinery: &Machinery, detail: Detail) -> Option<Found> {
        loop {
            while let Some(candidate) = self.candidates.take() {
                #[cfg(test)]
                {
                    self.taken += 1;
                }
                let end = self.window.position(candidate.end);
                while self.window.records()[self.record].end < end {
                    self.record += 1;
                    self.errors_to_beat = u32::MAX;
                }
                let is_contest = detail == Detail::Contenders;
                // One that can only equal the best still counts, as a rival or by the order of ties.
                if is_contest && candidate.least_errors > self.errors_to_beat {
                    continue;
                }
                if let Some(hit) = self.verify(&machinery.probes, self.record, candidate, detail) {
                    // One in a piece's margin, or a copy on a circle, is dropped and must beat none.
                    if is_contest && self.window.records()[self.record].report(hit).is_some() {
                        self.errors_to_beat = self.errors_to_beat.min(hit.errors);
                    }
                    return Some(Found { hit, record: self.record });
                }
            }
            if self.window.unsearched().is_empty() {
                return None;
            }
            self.search(machinery);
            if detail == Detail::Contenders {
                // With the most promising first, the rest are mostly beaten without being verified.
                let records = self.window.records()[self.record..].iter();
                self.candidates.rank_within(records.map(|record| self.window.index(record.end)));
            }
        }
    }

    /// The hit of a candidate that ends in the window's record of this number.
    #[inline(always)]
    pub(super) fn verify(
        &mut self,
        probes: &Probes,
        record: usize,
        candidate: Candidate,
        detail: Detail,
    ) -> Option<Hit> {
        let probe = probes.get(candidate.probe);
        let record = &self.window.records()[record];
        let end = self.window.position(candidate.end);
        let site = site(&self.window, self.regions.as_deref(), record, probe, candidate);
        // On a circle, it is the start that tells whether a hit counts.
        let is_enough =
            detail == Detail::Existence && site.is_certain(probe) && !record.is_circular();
        // Nobody then reads the start or the cost, and a length of 1 keeps the hit inside its record.
        let fit =
            if is_enough { Fit { length: 1, cost: 0 } } else { self.verifier.fit(probe, site)? };
        let (errors, score) = match probe.best_score() {
            None => (fit.cost, 0),
            Some(best) => (0, best - fit.cost as i32),
        };
        let motif = probe.label().motif() as u32;
        let strand = probe.label().strand();
        Some(Hit { start: end - fit.length as u64, end, motif, strand, errors, score })
    }

    /// All the ways in which a probe that is not fixed ends where `found` does.
    pub(super) fn for_each_fit(
        &mut self,
        probes: &Probes,
        probe: ProbeId,
        found: &Found,
        visit: impl FnMut(Fit),
    ) {
        let candidate = Candidate::guess(self.window.index(found.hit.end), probe);
        let probe = probes.get(probe);
        let record = &self.window.records()[found.record];
        let site = site(&self.window, self.regions.as_deref(), record, probe, candidate);
        self.verifier.for_each_fit(probe, site, visit);
    }

    /// Finds the candidates of the next stretch, or shortens it if they are too many.
    #[inline(never)]
    fn search(&mut self, machinery: &Machinery) {
        let &Machinery { kernel, ref probes, ref plan, .. } = machinery;
        let unsearched = self.window.unsearched();
        let range = unsearched.start..unsearched.end.min(unsearched.start + self.stretch);
        self.window.pack(kernel, range.end);
        self.candidates.clear();
        // Most engines have no state, and copying nothing would still be a call.
        if !self.states.is_empty() {
            self.states_before.copy_from_slice(&self.states);
        }

        let stretch = Stretch { probes, kernel, window: &self.window, range: range.clone() };
        let mut states = &mut self.states[..];
        for entry in &plan.entries {
            let state = states.split_off_mut(..entry.demands.state).expect("each has its share");
            self.candidates.set_exact(entry.engine.is_exact());
            entry.engine.search(&stretch, state, &mut self.scratch, &mut self.candidates);
            if self.candidates.overflowed() {
                assert!(range.len() > 1, "the candidates of one letter fit");
                self.candidates.clear();
                std::mem::swap(&mut self.states, &mut self.states_before);
                self.stretch = range.len().div_ceil(RETREAT);
                return;
            }
        }
        if self.candidates.is_sparse() {
            self.stretch = self.longest_stretch.min(2 * self.stretch);
        }
        self.candidates.sort();
        self.window.set_searched(range.end);
    }
}
