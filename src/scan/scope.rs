//! Where in a record hits may lie.
//!
//! A scope falls into *parts*: the stretches that its intervals cover without a break. No hit leaves
//! its part, so a scanner loads the parts and skips the rest. Inside a part, the intervals only raise
//! the earliest start that the verifier may choose for each end.

use std::cmp::Reverse;
use std::ops::Range;

use crate::error::{Error, Result};
use crate::memory::{Shared, TryVec, try_collect, try_share};

/// Whether a record has ends.
///
/// ```
/// # use motifdfa::*;
/// let mut builder = Builder::new(&Alphabet::dna());
/// builder.add(Motif::from_pattern(&Alphabet::dna(), "TCAT")?)?;
/// let mut scanner = Scanner::new(&Searcher::new(&builder, &Budget::default())?)?;
/// let hits = scanner.batch_hits(&["ATGGTC"], Topology::Circular)?;
/// assert!(hits.map(|(_, hit)| hit.start..hit.end).eq([4..8]));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topology {
    /// It has.
    #[default]
    Linear,
    /// A hit may run from its end into its start, and its `end` then passes the record's length.
    /// No hit uses a letter twice: its start is the best within one lap.
    Circular,
}

/// Intervals of a record, in two forms. In both, the starts rise and so do the ends.
#[derive(Debug, PartialEq)]
pub(super) struct Regions {
    /// Those that lie inside no other.
    intervals: Vec<Range<u64>>,
    /// The unions of those that overlap.
    parts: Vec<Range<u64>>,
}

impl Regions {
    fn new(mut intervals: Vec<Range<u64>>) -> Result<Regions> {
        intervals.retain(|interval| !interval.is_empty());
        intervals.sort_unstable_by_key(|interval| (interval.start, Reverse(interval.end)));
        // In this order, one that lies inside another comes after it, and ends no later.
        intervals.dedup_by(|later, earlier| later.end <= earlier.end);
        let mut parts: Vec<Range<u64>> = Vec::new();
        for interval in &intervals {
            match parts.last_mut() {
                Some(part) if interval.start < part.end => part.end = interval.end,
                _ => parts.try_push(interval.clone())?,
            }
        }
        Ok(Regions { intervals, parts })
    }

    /// The most letters that a hit may have if it ends at `end`. Of the intervals that reach so far,
    /// the first starts earliest.
    pub(super) fn reach(&self, end: u64) -> u64 {
        let first = self.intervals.partition_point(|interval| interval.end < end);
        self.intervals.get(first).map_or(0, |interval| end.saturating_sub(interval.start))
    }
}

/// Positions from 1, or from -1 backwards, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Within {
    from: i64,
    to: i64,
}

impl Within {
    /// From 0 and half-open, in a record of this length. It may be empty.
    fn resolve(self, length: u64) -> Range<u64> {
        let from_the_end = |position: i64| length.saturating_sub(position.unsigned_abs());
        let start = if self.from > 0 { self.from as u64 - 1 } else { from_the_end(self.from) };
        let end = if self.to > 0 { self.to as u64 } else { from_the_end(self.to + 1) };
        start..end.min(length)
    }
}

/// Where in a record hits may lie. The default is anywhere in a linear record.
///
/// A hit's start is chosen among those that the scope allows. Its positions stay the record's, and
/// `<` and `>` still mean the record's ends. The letters outside are not scanned.
///
/// ```
/// # use motifdfa::*;
/// let mut builder = Builder::new(&Alphabet::dna());
/// builder.add(Motif::from_pattern(&Alphabet::dna(), "TCAT")?)?;
/// let mut scanner = Scanner::new(&Searcher::new(&builder, &Budget::default())?)?;
/// let mut scope = Scope::default();
/// scope.set_within(-7, -1)?;
/// let hits = scanner.batch_hits(&["TCATCATCAT"], &scope)?;
/// assert!(hits.map(|(_, hit)| hit.start).eq([3, 6]));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scope {
    pub(super) topology: Topology,
    within: Option<Within>,
    pub(super) regions: Option<Shared<Regions>>,
}

impl From<Topology> for Scope {
    fn from(topology: Topology) -> Scope {
        Scope { topology, ..Scope::default() }
    }
}

impl From<&Scope> for Scope {
    fn from(scope: &Scope) -> Scope {
        scope.clone()
    }
}

impl Scope {
    fn expect_linear(&self) -> Result<()> {
        match self.topology {
            Topology::Linear => Ok(()),
            Topology::Circular => Err(Error::argument("a circular record is scanned only whole")),
        }
    }

    /// Allows only hits that lie wholly from `from` to `to`: positions from 1 and inclusive, on the
    /// forward strand. Negative ones count from the end, so -30 and -1 are the last 30 letters.
    ///
    /// # Errors
    /// If a position is 0, if no record could have the two in this order, or if the scope is circular.
    pub fn set_within(&mut self, from: i64, to: i64) -> Result<&mut Scope> {
        self.expect_linear()?;
        if from == 0 || to == 0 {
            return Err(Error::argument("positions count from 1, or back from -1 for the last"));
        } else if from > to && from.signum() == to.signum() {
            return Err(Error::argument(format_args!("position {from} comes after {to}")));
        }
        self.within = Some(Within { from, to });
        Ok(self)
    }

    /// Allows only hits that lie wholly in one of these intervals, in place of those set before. They
    /// count from 0, are half-open, and may come in any order, overlap, or pass the record's end.
    ///
    /// # Errors
    /// If one ends before it starts, or the scope is circular. Nothing has then changed.
    pub fn set_regions(
        &mut self,
        regions: impl IntoIterator<Item = Range<u64>>,
    ) -> Result<&mut Scope> {
        self.expect_linear()?;
        let intervals = try_collect(regions)?;
        if let Some(index) = intervals.iter().position(|own| own.start > own.end) {
            let message = format_args!("the region {:?} ends before it starts", intervals[index]);
            return Err(Error::argument(message).at_offset(index));
        }
        self.regions = Some(try_share(Regions::new(intervals)?)?);
        Ok(self)
    }

    /// The first part of a record of `length` letters that has one of the letters `among`.
    #[inline]
    pub(super) fn first_part(&self, length: usize, among: Range<usize>) -> Option<Range<usize>> {
        let length = length as u64;
        let mut part = self.within.map_or(0..length, |within| within.resolve(length));
        let first = part.start.max(among.start as u64);
        if let Some(regions) = &self.regions {
            let own = regions.parts.get(regions.parts.partition_point(|own| own.end <= first))?;
            part = part.start.max(own.start)..part.end.min(own.end);
        }
        let is_among = first.max(part.start) < part.end.min(among.end as u64);
        is_among.then_some(part.start as usize..part.end as usize)
    }
}
