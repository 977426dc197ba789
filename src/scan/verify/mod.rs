//! The verifier, which alone knows what a hit is.
//!
//! Given a probe, an end, and the letters in which a start may lie, it finds the fewest errors,
//! and the leftmost start that has them. Its time is linear in the letters that it has to look at.

mod band;
mod groups;

use std::cmp::Reverse;

use super::myers::{Masks, Start};
use super::probe::{Probe, Probes};
use crate::error::Result;
use crate::memory::try_filled;
use band::Band;

/// Where a hit would end, and where it may start.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    /// From the earliest start that is allowed, or that the probe can reach, up to the end.
    pub(super) codes: &'a [u8],
    /// Whether the record starts with the first of them, and whether it ends with the last.
    pub(super) is_at_start: bool,
    pub(super) is_at_end: bool,
    /// Whether an engine vouches that the probe occurs here, given all the letters that it reaches.
    pub(super) is_vouched: bool,
}

impl Site<'_> {
    /// Whether there is a hit for certain. An engine knows nothing of where a start may lie, so
    /// its word counts only if no start is ruled out. Nor need it know more than an outline.
    #[inline]
    pub(super) fn is_certain(&self, probe: Probe) -> bool {
        self.is_vouched && self.codes.len() >= probe.longest() && !probe.has_groups()
    }
}

/// A hit, apart from its place.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub(super) length: usize,
    /// Errors, or what a matrix's score falls short of the best.
    pub(super) cost: u32,
}

/// One thread's work space.
pub(super) struct Verifier {
    band: Band,
    column: Vec<u64>,
    /// The code that no hit covers, if there is one.
    breaking_code: Option<u8>,
}

/// The longest hit of the probes that need the band.
fn widest_band(probes: &Probes) -> usize {
    let varied = probes.ids().map(|id| probes.get(id)).filter(|probe| probe.branches().len() > 0);
    varied.map(Probe::longest).max().unwrap_or(0)
}

impl Verifier {
    pub(super) fn new(probes: &Probes) -> Result<Verifier> {
        let breaking_code = probes.unknown_breaks.then_some(probes.unknown);
        let longest = widest_band(probes);
        let column = try_filled(2 * Masks::word_count(longest), 0)?;
        Ok(Verifier { band: Band::new(longest, probes.depth)?, column, breaking_code })
    }

    pub(super) fn memory_usage(probes: &Probes) -> usize {
        Band::memory_usage(widest_band(probes), probes.depth)
    }

    #[inline(always)]
    pub(super) fn fit(&mut self, probe: Probe, site: Site) -> Option<Fit> {
        let Some(columns) = probe.fixed() else { return self.fit_branches(probe, site) };
        // With a limit of 0, a certain hit can only cost 0.
        let is_free = probe.limit() == 0 && site.is_certain(probe);
        let cost = if is_free { 0 } else { columns.total(site.codes, probe.limit())? };
        Some(Fit { length: columns.len(), cost })
    }

    #[inline(never)]
    fn fit_branches(&mut self, probe: Probe, site: Site) -> Option<Fit> {
        let mut best = None::<Fit>;
        self.for_each_fit(probe, site, |fit| {
            if best.is_none_or(|best| rank(&fit) < rank(&best)) {
                best = Some(fit);
            }
        });
        best
    }

    /// Every length at which each branch of a probe is within its limit.
    #[inline(always)]
    pub(super) fn for_each_fit(
        &mut self,
        probe: Probe,
        mut site: Site,
        mut visit: impl FnMut(Fit),
    ) {
        // A hit must start after the last byte that breaks the text.
        if let Some(at) = self.breaking_code.and_then(|code| memchr::memrchr(code, site.codes)) {
            site.codes = &site.codes[at + 1..];
            site.is_at_start = false;
        }
        let possible = probe.branches().filter(|branch| {
            (site.is_at_start || !branch.at_start) && (site.is_at_end || !branch.at_end)
        });
        for branch in possible {
            // No hit is empty, and one of `<` has all the letters back to the record's start.
            let shortest = if branch.at_start { site.codes.len().max(1) } else { 1 };
            let mut offer = |length: usize, cost: u32| {
                if length >= shortest {
                    visit(Fit { length, cost });
                }
            };
            // Myers's algorithm takes 64 positions at a time, but knows no repeats or protection.
            match branch.reversed_masks() {
                Some(masks) => {
                    let backwards = site.codes.iter().rev().copied();
                    masks.run(backwards, Start::Fixed, probe.limit(), &mut self.column, offer);
                }
                None => self
                    .band
                    .costs(probe, branch, site.codes)
                    .for_each(|(length, cost)| offer(length, cost)),
            }
        }
    }
}

/// Lower is better.
fn rank(fit: &Fit) -> (u32, Reverse<usize>) {
    (fit.cost, Reverse(fit.length))
}
