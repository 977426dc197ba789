//! Where a record lies in a scanner's stream of letters, and which of its hits count.
//!
//! All the letters that a scanner ever loads are numbered in one sequence: its *stream*. Records
//! follow each other there with nothing in between, since only the verifier minds where they meet.
//! Each part of a [scope](super::scope) is loaded as a record of its own.
//!
//! A piece of a record is loaded with enough of its neighbours that its hits, and their rivals, are
//! those of a scan of the whole. A circular record is the same thing with itself as both neighbours.

use std::ops::Range;

use super::hit::Hit;
use super::scope::{Scope, Topology};

/// Stands for a length or an end that is not known, or that sets no bound.
const UNBOUNDED: u64 = u64::MAX;

/// What a record's hits must keep to, besides lying in the letters that are loaded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    /// Whether those start where the record does, and whether they end where it does.
    pub(super) has_start: bool,
    pub(super) has_end: bool,
    /// Whether the scanner's regions apply.
    pub(super) has_regions: bool,
    /// A circle's length.
    lap: u64,
}

/// What to load of a record. Positions count along the record repeated for ever in both directions.
#[derive(Clone, Debug)]
pub(super) struct Extent {
    pub(super) loaded: Range<i64>,
    /// The last letters of the hits that count.
    owned: Range<i64>,
    bounds: Bounds,
}

impl Extent {
    /// A whole record of a length that is not yet known.
    pub(super) const STREAMED: Extent = Extent {
        loaded: 0..i64::MAX,
        owned: 0..i64::MAX,
        bounds: Bounds { has_start: true, has_end: true, has_regions: false, lap: UNBOUNDED },
    };

    /// For the hits in one `part` of the scope whose last letter is in `piece`. None is longer than
    /// `span`.
    #[inline]
    pub(super) fn new(
        length: usize,
        scope: &Scope,
        part: Range<usize>,
        piece: Range<usize>,
        span: usize,
    ) -> Extent {
        let length = length as i64;
        let mut owned = piece.start as i64..piece.end as i64;
        if scope.topology == Topology::Linear {
            let margin = margin(span) as i64;
            let start = (owned.start - margin).max(part.start as i64);
            let end = (owned.end + margin).min(part.end as i64);
            let bounds = Bounds {
                has_start: start == 0,
                has_end: end == length,
                has_regions: scope.regions.is_some(),
                lap: UNBOUNDED,
            };
            return Extent { loaded: start..end, owned, bounds };
        }
        // No hit on a circle is longer than a lap.
        let span = span.min(length as usize);
        // The last piece also gets the hits that run on into the start.
        if owned.end == length {
            owned.end += span as i64;
        }
        let margin = margin(span) as i64;
        let lap = length as u64;
        let bounds = Bounds { has_start: false, has_end: false, has_regions: false, lap };
        Extent { loaded: owned.start - margin..owned.end + margin, owned, bounds }
    }
}

/// The letters on either side of a piece that can bear on its hits: a hit's own, and those of a
/// rival that overlaps it. What `<` and `>` make of the margin's far end is out of their reach too.
pub(super) fn margin(span: usize) -> usize {
    2 * span
}

pub(super) struct Record {
    /// Its place in its batch.
    pub(super) index: usize,
    /// The stream's positions of its first loaded letter, and after its last.
    pub(super) begin: u64,
    pub(super) end: u64,
    pub(super) bounds: Bounds,
    /// The record's own position of its first loaded letter.
    first: i64,
    owned: Range<i64>,
}

impl Record {
    #[inline]
    pub(super) fn open(index: usize, begin: u64, extent: &Extent) -> Record {
        let Extent { loaded, owned, bounds } = extent.clone();
        Record { index, begin, end: UNBOUNDED, bounds, first: loaded.start, owned }
    }

    pub(super) fn is_open(&self) -> bool {
        self.end == UNBOUNDED
    }

    pub(super) fn is_circular(&self) -> bool {
        self.bounds.lap != UNBOUNDED
    }

    /// The most letters that a hit may have if it ends at `end` of the stream, regions aside.
    #[inline]
    pub(super) fn reach(&self, end: u64) -> u64 {
        (end - self.begin).min(self.bounds.lap)
    }

    /// A position of the stream as one of the record.
    #[inline]
    pub(super) fn own(&self, position: u64) -> i64 {
        (position - self.begin) as i64 + self.first
    }

    /// A hit in the record's own positions, if it counts. Of its copies on a circle, the one that
    /// starts in the first lap does.
    #[inline]
    pub(super) fn report(&self, hit: Hit) -> Option<Hit> {
        let (start, end) = (self.own(hit.start), self.own(hit.end));
        let is_in_first_lap = start >= 0 && (start as u64) < self.bounds.lap;
        let counts = is_in_first_lap && self.owned.contains(&(end - 1));
        counts.then_some(Hit { start: start as u64, end: end as u64, ..hit })
    }
}
