//! A batch with the scanner that works on it, and what can be asked of its hits as a whole.

use super::batch::{Batch, Records};
use super::finder::Detail;
use super::hit::Hit;
use super::pipeline::Pipeline;
use super::summary::{Assignment, Judge, Tally};
use crate::budget::Meter;
use crate::error::Result;

/// Each call must be given the batch's records.
pub(crate) struct Running<'a> {
    pub(super) pipeline: &'a mut Pipeline,
    pub(super) tally: &'a mut Tally,
    pub(super) batch: Batch,
}

impl Running<'_> {
    #[inline]
    pub(super) fn next(&mut self, records: &(impl Records + ?Sized)) -> Option<(usize, Hit)> {
        self.batch.next(self.pipeline, records, Detail::All)
    }

    /// The same, with a chance to cancel after each stretch, however far apart the hits are.
    pub(super) fn next_polling(
        &mut self,
        records: &(impl Records + ?Sized),
        meter: &Meter,
    ) -> Result<Option<(usize, Hit)>> {
        loop {
            let found = self.pipeline.next(Detail::All);
            if found.is_some() || !self.batch.load_more(self.pipeline, records) {
                return Ok(found);
            }
            meter.poll()?;
        }
    }

    pub(crate) fn check_counts(&self, counts: usize) -> Result<()> {
        self.pipeline.check_counts(counts)
    }

    /// Visits each hit's record and motif, without working out its start.
    #[inline]
    pub(crate) fn for_each(
        mut self,
        records: &(impl Records + ?Sized),
        mut visit: impl FnMut(usize, usize),
    ) {
        while let Some((record, hit)) = self.batch.next(self.pipeline, records, Detail::Existence) {
            visit(record, hit.motif as usize);
        }
    }

    pub(super) fn count_by_motif(
        self,
        records: &(impl Records + ?Sized),
        counts: &mut [u64],
    ) -> Result<()> {
        self.check_counts(counts.len())?;
        self.for_each(records, |_, motif| counts[motif] += 1);
        Ok(())
    }

    pub(super) fn count_each(
        mut self,
        records: &(impl Records + ?Sized),
        mut visit: impl FnMut(usize, usize, u64),
    ) -> Result<()> {
        self.tally.prepare(self.pipeline.searcher().motifs().len())?;
        let mut current = 0;
        while let Some((record, hit)) = self.batch.next(self.pipeline, records, Detail::Existence) {
            if record != current {
                self.tally.drain(|motif, count| visit(current, motif, count));
                current = record;
            }
            self.tally.add(hit.motif);
        }
        self.tally.drain(|motif, count| visit(current, motif, count));
        Ok(())
    }

    /// Counts each motif's ends, of which the two strands may share one.
    pub(super) fn count_ends(mut self, records: &(impl Records + ?Sized), counts: &mut [u64]) {
        let mut last = None;
        while let Some((record, hit)) = self.batch.next(self.pipeline, records, Detail::Existence) {
            // The hits of one end and motif come one after the other.
            let end = Some((record, hit.end, hit.motif));
            counts[hit.motif as usize] += u64::from(last != end);
            last = end;
        }
    }

    /// Sets the marks of the records that have a hit.
    pub(crate) fn mark(mut self, records: &(impl Records + ?Sized), marks: &mut [bool]) {
        while let Some((record, _)) = self.batch.next(self.pipeline, records, Detail::Existence) {
            marks[record] = true;
            self.batch.skip_rest_of(record, self.pipeline);
        }
    }

    /// Visits each record that has a hit, with its best.
    pub(crate) fn assign(
        mut self,
        records: &(impl Records + ?Sized),
        mut visit: impl FnMut(usize, Assignment),
    ) -> Result<()> {
        let searcher = self.pipeline.searcher().clone();
        let mut judge = Judge::new(&searcher, self.tally)?;
        let mut current = 0;
        let mut best = None;
        while let Some((record, hit)) = self.batch.next(self.pipeline, records, Detail::Contenders)
        {
            if let Some(settled) = best.take_if(|_| record != current) {
                visit(current, settled);
            }
            current = record;
            judge.offer(hit, &mut best)?;
        }
        if let Some(settled) = best {
            visit(current, settled);
        }
        Ok(())
    }
}
