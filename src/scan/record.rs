//! Where a record lies in a scanner's stream of letters, and which of its hits count.
//!
//! All the letters that a scanner ever loads are numbered in one sequence: its *stream*. Records
//! follow each other there with nothing in between, since only the verifier minds where they meet.
//!
//! A piece of a record is loaded with enough of its neighbours that its hits, and their rivals, are
//! those of a scan of the whole. A circular record is the same thing with itself as both neighbours.

use std::ops::Range;

use super::hit::Hit;

/// Whether a record has ends.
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

/// Stands for a length or an end that is not known, or that sets no bound.
const UNBOUNDED: u64 = u64::MAX;

/// What to load of a record. Positions count along the record repeated for ever in both directions.
#[derive(Clone, Debug, Default)]
pub(super) struct Extent {
    pub(super) loaded: Range<i64>,
    /// The last letters of the hits that count.
    owned: Range<i64>,
    lap: Option<u64>,
}

impl Extent {
    /// A whole record of a length that is not yet known.
    pub(super) const STREAMED: Extent =
        Extent { loaded: 0..i64::MAX, owned: 0..i64::MAX, lap: None };

    /// For the hits whose last letter is in `piece`. No hit is longer than `span`.
    #[inline]
    pub(super) fn new(
        length: usize,
        topology: Topology,
        piece: Range<usize>,
        span: usize,
    ) -> Extent {
        let (length, mut owned) = (length as i64, piece.start as i64..piece.end as i64);
        if topology == Topology::Linear || owned.is_empty() {
            let margin = if owned.is_empty() { 0 } else { margin(span) as i64 };
            let loaded = (owned.start - margin).max(0)..(owned.end + margin).min(length);
            return Extent { loaded, owned, lap: None };
        }
        let span = span.min(length as usize);
        // The last piece also gets the hits that run on into the start.
        if owned.end == length {
            owned.end += span as i64;
        }
        let margin = margin(span) as i64;
        Extent { loaded: owned.start - margin..owned.end + margin, owned, lap: Some(length as u64) }
    }
}

/// The letters on either side of a piece that can bear on its hits: a hit's own, and those of a
/// rival that overlaps it. What `<` and `>` make of the margin's far end is out of their reach too.
pub(super) fn margin(span: usize) -> usize {
    2 * span
}

pub(super) struct Record {
    /// The stream's positions of its first loaded letter, and after its last.
    pub(super) begin: u64,
    pub(super) end: u64,
    /// A circle's length.
    lap: u64,
    /// The record's own position of its first loaded letter.
    first: i64,
    owned: Range<i64>,
}

impl Record {
    #[inline]
    pub(super) fn open(begin: u64, extent: &Extent) -> Record {
        let (lap, owned) = (extent.lap.unwrap_or(UNBOUNDED), extent.owned.clone());
        Record { begin, end: UNBOUNDED, lap, first: extent.loaded.start, owned }
    }

    pub(super) fn is_open(&self) -> bool {
        self.end == UNBOUNDED
    }

    pub(super) fn is_circular(&self) -> bool {
        self.lap != UNBOUNDED
    }

    /// The most letters that a hit may have if it ends at `end` of the stream.
    #[inline]
    pub(super) fn reach(&self, end: u64) -> u64 {
        (end - self.begin).min(self.lap)
    }

    /// A hit in the record's own positions, if it counts. Of its copies on a circle, the one that
    /// starts in the first lap does.
    #[inline]
    pub(super) fn report(&self, hit: Hit) -> Option<Hit> {
        let own = |position: u64| (position - self.begin) as i64 + self.first;
        let (start, end) = (own(hit.start), own(hit.end));
        let counts = self.owned.contains(&(end - 1)) && start >= 0 && (start as u64) < self.lap;
        counts.then_some(Hit { start: start as u64, end: end as u64, ..hit })
    }
}
