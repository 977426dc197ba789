//! Iterators over the hits of records in memory.

use std::fmt;
use std::iter::FusedIterator;

use super::hit::Hit;
use super::running::Running;
use super::summary::Assignment;
use crate::error::{Error, Result};

/// The hits of one record, from [`Scanner::hits`](crate::Scanner::hits) or
/// [`Scanner::piece_hits`](crate::Scanner::piece_hits).
///
/// ```
/// # use motifdfa::*;
/// let mut builder = Builder::new(&Alphabet::dna());
/// builder.add(Motif::from_pattern(&Alphabet::dna(), "TCAT")?)?;
/// let mut scanner = Scanner::new(&Searcher::new(&builder, &Budget::default())?)?;
/// let mut counts = [0];
/// scanner.hits(b"TCATCATCAT").count_by_motif(&mut counts)?;
/// assert_eq!(counts, [3]);
/// # Ok::<(), Error>(())
/// ```
#[must_use = "a record is scanned only as its hits are asked for"]
pub struct Hits<'a> {
    running: Running<'a>,
    record: [&'a [u8]; 1],
}

impl<'a> Hits<'a> {
    pub(super) fn new(running: Running<'a>, record: &'a [u8]) -> Hits<'a> {
        Hits { running, record: [record] }
    }

    /// Adds each motif's remaining hits to its entry of `counts`, without working out their starts.
    ///
    /// # Errors
    /// Unless there is one entry for each motif.
    pub fn count_by_motif(self, counts: &mut [u64]) -> Result<()> {
        self.running.count_by_motif(&self.record[..], counts)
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
///
/// ```
/// # use motifdfa::*;
/// let mut builder = Builder::new(&Alphabet::dna());
/// builder.add(Motif::from_pattern(&Alphabet::dna(), "TCAT")?)?;
/// let mut scanner = Scanner::new(&Searcher::new(&builder, &Budget::default())?)?;
/// let hits = scanner.batch_hits(&["GTCAT", "GGGG", "TCAT"], Topology::Linear)?;
/// assert!(hits.map(|(record, hit)| (record, hit.start)).eq([(0, 1), (2, 0)]));
/// # Ok::<(), Error>(())
/// ```
#[must_use = "records are scanned only as their hits are asked for"]
pub struct BatchHits<'a, R> {
    running: Running<'a>,
    records: &'a [R],
}

impl<'a, R: AsRef<[u8]>> BatchHits<'a, R> {
    pub(super) fn new(running: Running<'a>, records: &'a [R]) -> Self {
        BatchHits { running, records }
    }

    /// As [`Hits::count_by_motif`], over all the records.
    ///
    /// # Errors
    /// Unless there is one entry for each motif.
    pub fn count_by_motif(self, counts: &mut [u64]) -> Result<()> {
        self.running.count_by_motif(self.records, counts)
    }

    /// Visits each record and motif that have a hit, in that order, with how many they have.
    ///
    /// # Errors
    /// If the system refuses memory, which a scanner's first call takes.
    pub fn count_each(self, visit: impl FnMut(usize, usize, u64)) -> Result<()> {
        self.running.count_each(self.records, visit)
    }

    fn check_entries(&self, entries: usize) -> Result<()> {
        match self.records.len() {
            records if records == entries => Ok(()),
            records => Err(Error::argument(format_args!(
                "{entries} entries cannot serve {records} records"
            ))),
        }
    }

    /// Sets each entry of `marks` to whether that record has a hit. A long record is scanned only up
    /// to its first.
    ///
    /// # Errors
    /// Unless there is one entry for each record.
    pub fn mark(self, marks: &mut [bool]) -> Result<()> {
        self.check_entries(marks.len())?;
        marks.fill(false);
        self.running.mark(self.records, marks);
        Ok(())
    }

    /// Sets each entry to that record's best hit: by fewest errors or lowest p-value, then by the order
    /// of [`set_best`](crate::Scanner::set_best), and then the first motif.
    ///
    /// ```
    /// # use motifdfa::*;
    /// let mut builder = Builder::new(&Alphabet::dna());
    /// for barcode in ["AACC", "GGTT"] {
    ///     builder.add(Motif::from_pattern(&Alphabet::dna(), barcode)?)?;
    /// }
    /// let mut scanner = Scanner::new(&Searcher::new(&builder, &Budget::default())?)?;
    /// let mut best = [None; 3];
    /// scanner.batch_hits(&["TGGTT", "ACGT", "AACCGGTT"], Topology::Linear)?.assign(&mut best)?;
    /// let answers = best.map(|own| own.map(|own| (own.hit.motif, own.rivals)));
    /// assert_eq!(answers, [Some((1, 0)), None, Some((0, 1))]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless there is one entry for each record, and the motifs are all patterns or all matrices; or
    /// as [`Searcher::hit_pvalue`](crate::Searcher::hit_pvalue) fails.
    pub fn assign(self, assignments: &mut [Option<Assignment>]) -> Result<()> {
        self.check_entries(assignments.len())?;
        assignments.fill(None);
        self.running.assign(self.records, |record, best| assignments[record] = Some(best))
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
