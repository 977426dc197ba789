//! Iterators over the hits of records in memory.

use std::fmt;
use std::iter::FusedIterator;

use super::batch::{Batch, Records};
use super::finder::Detail;
use super::hit::Hit;
use super::pipeline::Pipeline;
use crate::error::Result;

/// A batch, with the scanner that works on it.
struct Running<'a> {
    pipeline: &'a mut Pipeline,
    batch: Batch,
}

impl Running<'_> {
    #[inline]
    fn next(&mut self, records: &(impl Records + ?Sized)) -> Option<(usize, Hit)> {
        self.batch.next(self.pipeline, records, Detail::All)
    }

    fn tally(mut self, records: &(impl Records + ?Sized), counts: &mut [u64]) -> Result<()> {
        self.pipeline.check_counts(counts)?;
        while let Some((_, hit)) = self.batch.next(self.pipeline, records, Detail::Existence) {
            counts[hit.motif as usize] += 1;
        }
        Ok(())
    }
}

/// The hits of one record, from [`Scanner::hits`](crate::Scanner::hits) or
/// [`Scanner::piece_hits`](crate::Scanner::piece_hits).
#[must_use = "a record is scanned only as its hits are asked for"]
pub struct Hits<'a> {
    running: Running<'a>,
    record: [&'a [u8]; 1],
}

impl<'a> Hits<'a> {
    pub(super) fn new(pipeline: &'a mut Pipeline, batch: Batch, record: &'a [u8]) -> Hits<'a> {
        Hits { running: Running { pipeline, batch }, record: [record] }
    }

    /// Adds each motif's remaining hits to its entry of `counts`, without working out their starts.
    ///
    /// # Errors
    /// Unless there is one entry for each motif.
    pub fn tally(self, counts: &mut [u64]) -> Result<()> {
        self.running.tally(&self.record[..], counts)
    }
}

impl Iterator for Hits<'_> {
    type Item = Hit;

    #[inline]
    fn next(&mut self) -> Option<Hit> {
        self.running.next(&self.record[..]).map(|(_, hit)| hit)
    }
}

impl FusedIterator for Hits<'_> {}

impl fmt::Debug for Hits<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Hits").field(&self.running.batch).finish()
    }
}

/// The hits of many records, each with its record's index, from
/// [`Scanner::batch_hits`](crate::Scanner::batch_hits).
#[must_use = "records are scanned only as their hits are asked for"]
pub struct BatchHits<'a, R> {
    running: Running<'a>,
    records: &'a [R],
}

impl<'a, R: AsRef<[u8]>> BatchHits<'a, R> {
    pub(super) fn new(pipeline: &'a mut Pipeline, batch: Batch, records: &'a [R]) -> Self {
        BatchHits { running: Running { pipeline, batch }, records }
    }

    /// As [`Hits::tally`], over all the records.
    ///
    /// # Errors
    /// Unless there is one entry for each motif.
    pub fn tally(self, counts: &mut [u64]) -> Result<()> {
        self.running.tally(self.records, counts)
    }
}

impl<R: AsRef<[u8]>> Iterator for BatchHits<'_, R> {
    type Item = (usize, Hit);

    #[inline]
    fn next(&mut self) -> Option<(usize, Hit)> {
        self.running.next(self.records)
    }
}

impl<R: AsRef<[u8]>> FusedIterator for BatchHits<'_, R> {}

impl<R> fmt::Debug for BatchHits<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("BatchHits").field(&self.running.batch).finish()
    }
}
