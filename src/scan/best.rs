//! Selection: dropping each hit that overlaps a better one of the same motif.
//!
//! Hits come and go in order of their ends, so each waits until no later one can overlap it, and
//! all after it wait too. They wait in a ring of fixed size, where the latest also serve as rivals.
//! The ring only saves work: where it is too short, the verifier is asked about every end at which
//! a rival could be. So memory does not depend on how many hits there are.

use std::cmp::Reverse;
use std::ops::Range;

use super::engine::Candidate;
use super::finder::{Detail, Finder, Found, Machinery};
use super::hit::Hit;
use super::probe::{ProbeId, Probes};
use crate::error::Result;
use crate::memory::try_filled;

/// Under a megabyte, and more hits than end within a motif's length in any usual search.
pub(super) const RING: usize = 1 << 13;

/// Which hits can beat each other.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rivalry {
    /// Those of a motif, on either strand.
    OfMotif,
    /// Those of a motif on one strand, and only if it has edits, which give one site a cluster of hits.
    OfProbeWithEdits,
}

impl Rivalry {
    /// The probes fall into groups of rivals, each of so many neighbours.
    fn group_size(self, probes: &Probes) -> usize {
        if self == Rivalry::OfMotif { probes.strands } else { 1 }
    }

    /// The number of a hit's group, unless it has no rivals.
    fn group(self, hit: &Hit, probes: &Probes) -> Option<usize> {
        match self {
            Rivalry::OfMotif => Some(hit.motif as usize),
            Rivalry::OfProbeWithEdits => {
                let probe = probes.of_hit(hit);
                (probes.get(probe).indels() > 0).then_some(probe.index())
            }
        }
    }

    /// Whether a rival that ends in `ends` overlaps `found` and is better.
    fn is_beaten_among(
        self,
        found: &Found,
        ends: Range<u64>,
        finder: &mut Finder,
        probes: &Probes,
    ) -> bool {
        let Some(group) = self.group(&found.hit, probes) else { return false };
        let last = finder.record(found).end;
        let size = self.group_size(probes);
        ends.take_while(|&end| end <= last).any(|end| {
            (group * size..(group + 1) * size).any(|index| {
                let candidate = Candidate::guess(finder.window.index(end), ProbeId(index as u32));
                let rival = finder.verify(probes, found.record, candidate, Detail::All);
                rival.is_some_and(|rival| {
                    rival.start < found.hit.end && rank(&rival) < rank(&found.hit)
                })
            })
        })
    }
}

/// Refers to a hit that may have left the ring. The default refers to none, as it overlaps nothing.
#[derive(Clone, Copy, Default)]
struct Link {
    serial: u64,
    end: u64,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    found: Found,
    is_beaten: bool,
    /// The previous hit of its group of rivals.
    previous: Link,
}

pub(super) struct Best {
    rivalry: Rivalry,
    /// Each hit at its serial number, modulo the length.
    ring: Vec<Entry>,
    /// The serial numbers of those that wait.
    waiting: Range<u64>,
    /// By group of rivals.
    latest: Vec<Link>,
    /// No hit that is still to come ends before this.
    frontier: u64,
}

/// Lower is better. Different hits of a motif never tie.
pub(super) fn rank(hit: &Hit) -> impl Ord + use<> {
    (hit.errors, Reverse(hit.score), Reverse(hit.end - hit.start), hit.start, hit.strand)
}

impl Best {
    pub(super) fn new(probes: &Probes, rivalry: Rivalry, ring: usize) -> Result<Best> {
        assert!(ring.is_power_of_two());
        let groups = probes.len() / rivalry.group_size(probes);
        let ring = try_filled(ring, Entry::default())?;
        let latest = try_filled(groups, Link::default())?;
        Ok(Best { rivalry, ring, waiting: 0..0, latest, frontier: 0 })
    }

    /// Drops the hits that wait. They need not be forgotten as rivals: the stream goes on, so no
    /// later hit overlaps them.
    pub(super) fn clear(&mut self) {
        self.waiting.start = self.waiting.end;
    }

    fn entry(&mut self, serial: u64) -> &mut Entry {
        let last = self.ring.len() - 1;
        &mut self.ring[serial as usize & last]
    }

    /// The next survivor in the letters so far.
    ///
    /// It is lent, since a returned one would share a place in memory with the caller's other hits,
    /// which are better kept in registers.
    #[inline(never)]
    pub(super) fn next(&mut self, finder: &mut Finder, machinery: &Machinery) -> Option<&Found> {
        let probes = &machinery.probes;
        let serial = loop {
            if let Some(serial) = self.pop(self.frontier, finder, probes) {
                break serial;
            }
            match finder.next(machinery, Detail::All) {
                Some(found) => self.push(found, finder, probes),
                None => break self.pop(finder.frontier(), finder, probes)?,
            }
        };
        Some(&self.entry(serial).found)
    }

    /// Lets a hit wait, after comparing it with the earlier rivals that it overlaps.
    fn push(&mut self, found: Found, finder: &mut Finder, probes: &Probes) {
        let hit = &found.hit;
        let serial = self.waiting.end;
        let previous = match self.rivalry.group(hit, probes) {
            Some(group) => {
                std::mem::replace(&mut self.latest[group], Link { serial, end: hit.end })
            }
            None => Link::default(),
        };
        let mut is_beaten = false;
        // The links lead back through ever earlier ends, so the first that does not overlap is the last.
        let mut link = previous;
        while link.end > hit.start {
            if serial - link.serial > self.ring.len() as u64 {
                // What has left the ring is settled itself, but may still beat this one.
                let ends = hit.start + 1..link.end + 1;
                is_beaten = is_beaten || self.rivalry.is_beaten_among(&found, ends, finder, probes);
                break;
            }
            let rival = self.entry(link.serial);
            if rank(hit) < rank(&rival.found.hit) {
                rival.is_beaten = true;
            } else {
                is_beaten = true;
                // Whatever earlier hit this one would beat, the rival has overlapped and beaten.
                if rival.found.hit.start <= hit.start {
                    break;
                }
            }
            link = rival.previous;
        }
        *self.entry(serial) = Entry { found, is_beaten, previous };
        self.waiting.end += 1;
        self.frontier = hit.end;
    }

    /// The serial number of the first survivor whose fate is settled. If there is none, the ring has
    /// room for a hit.
    fn pop(&mut self, frontier: u64, finder: &mut Finder, probes: &Probes) -> Option<u64> {
        while !self.waiting.is_empty() {
            let is_full = self.waiting.end - self.waiting.start == self.ring.len() as u64;
            let Entry { found, mut is_beaten, .. } = *self.entry(self.waiting.start);
            let rival_ends = frontier..horizon(&found.hit, probes);
            if !is_beaten && !rival_ends.is_empty() {
                if !is_full {
                    return None;
                }
                // It cannot wait for its later rivals, so they are looked for ahead of the engines.
                is_beaten = self.rivalry.is_beaten_among(&found, rival_ends, finder, probes);
            }
            self.waiting.start += 1;
            if !is_beaten {
                return Some(self.waiting.start - 1);
            }
        }
        None
    }
}

/// No hit that comes after `hit`, and ends here or later, beats it.
fn horizon(hit: &Hit, probes: &Probes) -> u64 {
    let probe = probes.get(probes.of_hit(hit));
    // Without errors there are no insertions, so none that is as good is longer, and the earlier wins.
    let is_perfect = hit.errors == 0
        && hit.score == probe.best_score().unwrap_or(0)
        && hit.end - hit.start == (probe.longest() - probe.indels()) as u64;
    if is_perfect { hit.end } else { hit.end + probe.longest() as u64 }
}
