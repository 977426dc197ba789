//! One thread's buffers, and the ways to give it letters.

use std::fmt;
use std::ops::Range;

use super::batch::{Batch, Records, Request};
use super::finder::Detail;
use super::hit::Hit;
use super::hits::{BatchHits, Hits};
use super::pipeline::{Pipeline, Selection};
use super::record::Extent;
use super::running::Running;
use super::scope::{Scope, Topology};
use super::searcher::Searcher;
use super::summary::Tally;
use crate::error::{Error, Result};
use crate::wording::quote;

/// What one call of [`Scanner::feed`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fed {
    /// Bytes taken from the chunk. Pass the rest to the next call.
    pub consumed: usize,
    /// Hits written. If they fill the buffer, more may be waiting for the next call.
    pub hits: usize,
}

#[derive(Debug)]
enum Work {
    None,
    /// A record that comes in chunks, and whether its last has come.
    Stream {
        has_ended: bool,
    },
    /// A call from C that has filled its buffer, and will be made again.
    Batch(Batch),
}

/// Scans records: whole, in batches, in pieces, or as a stream of chunks. Scanning allocates nothing.
///
/// Hits come in order of end, motif and strand. Each byte is a letter or unknown, so line breaks
/// must be left out.
///
/// ```
/// # use motifdfa::*;
/// let mut builder = Builder::new(&Alphabet::dna());
/// builder.add(Motif::from_pattern(&Alphabet::dna(), "TCAT")?)?;
/// let mut scanner = Scanner::new(&Searcher::new(&builder, &Budget::default())?)?;
/// let starts: Vec<u64> = scanner.hits(b"TCATCATCAT").map(|hit| hit.start).collect();
/// assert_eq!(starts, [0, 3, 6]);
/// # Ok::<(), Error>(())
/// ```
pub struct Scanner {
    pipeline: Pipeline,
    work: Work,
    /// Empty until an answer for each record is asked for.
    tally: Tally,
}

impl Scanner {
    /// A scanner at the start of a record.
    ///
    /// # Errors
    /// If the system refuses memory.
    pub fn new(searcher: &Searcher) -> Result<Scanner> {
        Pipeline::new(searcher, Selection::Usual).map(Scanner::of)
    }

    pub(super) fn of(pipeline: Pipeline) -> Scanner {
        Scanner { pipeline, work: Work::None, tally: Tally::default() }
    }

    /// Drops each hit that overlaps a better one of the same motif, on either strand: one that has
    /// fewer errors or a higher score, or else is longer, or else earlier, or else is forward. The
    /// scanner is then at the start of a record.
    ///
    /// # Errors
    /// If all starts are asked for, or the system refuses memory. Nothing has then changed.
    pub fn set_best(&mut self, yes: bool) -> Result<&mut Scanner> {
        self.select(yes, self.pipeline.selection == Selection::AllStarts)
    }

    /// Gives a hit for every start that fits an end, each with its fewest errors, and the earliest
    /// first. A text and its reverse complement then give mirror images. The scanner is then at the
    /// start of a record.
    ///
    /// # Errors
    /// If the best hits are asked for, or the system refuses memory. Nothing has then changed.
    pub fn set_all_starts(&mut self, yes: bool) -> Result<&mut Scanner> {
        self.select(self.pipeline.selection == Selection::Best, yes)
    }

    pub(crate) fn select(&mut self, best: bool, all_starts: bool) -> Result<&mut Scanner> {
        let selection = match (best, all_starts) {
            (false, false) => Selection::Usual,
            (true, false) => Selection::Best,
            (false, true) => Selection::AllStarts,
            (true, true) => {
                return Err(Error::argument(
                    "a scanner gives the best hits or all starts, not both",
                ));
            }
        };
        *self = Scanner::of(Pipeline::new(self.pipeline.searcher(), selection)?);
        Ok(self)
    }

    /// Abandons the record, with any hits still waiting, and starts a new one.
    pub fn reset(&mut self) {
        self.work = Work::None;
    }

    /// The hits of a whole linear record. It is scanned only as far as they are asked for.
    ///
    /// Like the other calls that take whole records, it abandons one that was being fed.
    pub fn hits<'a>(&'a mut self, record: &'a [u8]) -> Hits<'a> {
        let batch = self.begin(Request::whole(1, Scope::default()));
        Hits::new(self.running(batch), record)
    }

    /// Scans `text` as a whole record.
    pub fn for_each_hit(&mut self, text: &[u8], visit: impl FnMut(Hit)) {
        self.hits(text).for_each(visit);
    }

    /// The hits whose last letter is in `piece`, so that threads can share a record. On a circle,
    /// the last piece also has those that run on into the start.
    ///
    /// With the default scope, `record` need only be the letters within [`Searcher::margin`] of the
    /// piece. Positions then count from the first of those.
    ///
    /// # Errors
    /// If the piece is not in the record, or a motif has `<` or `>` and the record is circular.
    pub fn piece_hits<'a>(
        &'a mut self,
        record: &'a [u8],
        scope: impl Into<Scope>,
        piece: Range<usize>,
    ) -> Result<Hits<'a>> {
        let request = Request { count: 1, scope: scope.into(), piece: Some(piece) };
        Ok(Hits::new(self.start(request, &[record][..])?, record))
    }

    /// The hits of many whole records, each with its record's index. For short records this is
    /// several times as fast as taking them one by one. `scope` may be a [`Topology`] or a
    /// [`&Scope`](Scope), and holds for each record.
    ///
    /// # Errors
    /// If a motif has `<` or `>` and the records are circular.
    pub fn batch_hits<'a, R: AsRef<[u8]>>(
        &'a mut self,
        records: &'a [R],
        scope: impl Into<Scope>,
    ) -> Result<BatchHits<'a, R>> {
        let request = Request::whole(records.len(), scope.into());
        Ok(BatchHits::new(self.start(request, records)?, records))
    }

    /// Adds to each motif's entry of `counts` the count that [`Statistics`](crate::Statistics) is about:
    /// the positions at which it ends, on either strand. Each stretch between unknown bytes is a text of
    /// its own, also for `<` and `>`.
    ///
    /// # Errors
    /// Unless there is one entry for each motif.
    pub fn batch_count_ends<'r>(
        &mut self,
        records: impl IntoIterator<Item = &'r [u8]>,
        counts: &mut [u64],
    ) -> Result<()> {
        /// Enough short ones to fill a window.
        const STRETCHES_AT_ONCE: usize = 256;
        self.pipeline.check_counts(counts.len())?;
        let searcher = self.pipeline.searcher().clone();
        let alphabet = searcher.motifs()[0].alphabet();
        let mut stretches =
            records.into_iter().flat_map(|record| alphabet.stretches(record)).fuse().peekable();
        while stretches.peek().is_some() {
            // The last batch is filled up with empty records, which have no hits.
            let batch: [&[u8]; STRETCHES_AT_ONCE] =
                std::array::from_fn(|_| stretches.next().unwrap_or_default());
            let request = Request::whole(batch.len(), Scope::default());
            self.start(request, &batch[..])?.count_ends(&batch[..], counts);
        }
        Ok(())
    }

    pub(crate) fn start(
        &mut self,
        request: Request,
        records: &(impl Records + ?Sized),
    ) -> Result<Running<'_>> {
        self.check(&request, records)?;
        let batch = self.begin(request);
        Ok(self.running(batch))
    }

    fn running(&mut self, batch: Batch) -> Running<'_> {
        Running { pipeline: &mut self.pipeline, tally: &mut self.tally, batch }
    }

    fn check(&self, request: &Request, records: &(impl Records + ?Sized)) -> Result<()> {
        let searcher = self.pipeline.searcher();
        if let (Topology::Circular, Some(index)) =
            (request.scope.topology, searcher.anchored_motif())
        {
            let name = quote(searcher.motifs()[index].name());
            let message =
                format_args!("motif {name} has < or >, but a circular record has no ends");
            return Err(Error::argument(message).in_motif(index));
        }
        let Some(Range { start, end }) = request.piece else { return Ok(()) };
        match records.get(0).len() {
            length if start <= end && end <= length => Ok(()),
            length => Err(Error::argument(format_args!(
                "the piece {start}..{end} is not in a record of {length} letters"
            ))),
        }
    }

    fn begin(&mut self, request: Request) -> Batch {
        self.work = Work::None;
        self.pipeline.clear();
        self.pipeline.finder.regions.clone_from(&request.scope.regions);
        Batch::new(request)
    }

    /// Whether the last call of [`Scanner::resume`] stopped before its end.
    pub(crate) fn has_request(&self) -> bool {
        matches!(self.work, Work::Batch(_))
    }

    /// Begins a request, or goes on with it, and gives `write` up to `capacity` hits with their
    /// places and their records' indices. Returns how many; if they are fewer, it is done.
    pub(crate) fn resume(
        &mut self,
        request: Request,
        records: &(impl Records + ?Sized),
        capacity: usize,
        mut write: impl FnMut(usize, usize, Hit),
    ) -> Result<usize> {
        self.check(&request, records)?;
        if matches!(&self.work, Work::Batch(begun) if !begun.is_for(&request, records)) {
            return Err(Error::argument(
                "the last call has hits left; repeat its arguments, or reset the scanner",
            ));
        }
        let mut batch = match std::mem::replace(&mut self.work, Work::None) {
            Work::Batch(begun) => begun,
            Work::None | Work::Stream { .. } => self.begin(request),
        };
        for place in 0..capacity {
            match batch.next(&mut self.pipeline, records, Detail::All) {
                Some((record, hit)) => write(place, record, hit),
                None => return Ok(place),
            }
        }
        self.work = Work::Batch(batch);
        Ok(capacity)
    }

    /// Goes on through the next chunk of a linear record, until it is used up or `hits` is full.
    ///
    /// A record whose [`finish`](Scanner::finish) has begun is finished first.
    ///
    /// ```
    /// # use motifdfa::*;
    /// let mut builder = Builder::new(&Alphabet::dna());
    /// builder.add(Motif::from_pattern(&Alphabet::dna(), "TCAT")?)?;
    /// let mut scanner = Scanner::new(&Searcher::new(&builder, &Budget::default())?)?;
    /// let mut hits = [Hit::default(); 8];
    /// let mut count = 0;
    /// for chunk in [b"TCATC", b"ATCAT"] {
    ///     let fed = scanner.feed(chunk, &mut hits[count..]);
    ///     assert_eq!(fed.consumed, chunk.len());
    ///     count += fed.hits;
    /// }
    /// count += scanner.finish(&mut hits[count..]);
    /// assert!(hits[..count].iter().map(|hit| hit.start).eq([0, 3, 6]));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn feed(&mut self, chunk: &[u8], hits: &mut [Hit]) -> Fed {
        self.feed_as(chunk, hits, |hit| hit)
    }

    pub(crate) fn feed_as<T>(
        &mut self,
        chunk: &[u8],
        hits: &mut [T],
        convert: impl Fn(Hit) -> T,
    ) -> Fed {
        let mut rest = chunk;
        let mut count = 0;
        for slot in hits {
            let Some(hit) = self.next_streamed(&mut rest, Detail::All) else { break };
            *slot = convert(hit);
            count += 1;
        }
        Fed { consumed: chunk.len() - rest.len(), hits: count }
    }

    /// Ends the record and returns its remaining hits. Call it until they do not fill `hits`;
    /// the scanner is then at the start of a new record.
    pub fn finish(&mut self, hits: &mut [Hit]) -> usize {
        self.finish_as(hits, |hit| hit)
    }

    #[inline]
    pub(crate) fn finish_as<T>(&mut self, hits: &mut [T], convert: impl Fn(Hit) -> T) -> usize {
        self.end_stream();
        // Most short records have no hit left, and would spend a tenth of their time finding that out.
        if matches!(self.work, Work::Stream { .. }) && self.pipeline.is_exhausted() {
            self.work = Work::None;
            return 0;
        }
        self.feed_as(&[], hits, convert).hits
    }

    /// Like [`feed`](Scanner::feed), but takes the whole chunk and only adds each motif's hits to
    /// its entry of `counts`.
    ///
    /// # Errors
    /// Unless there is one entry for each motif.
    pub fn count(&mut self, mut chunk: &[u8], counts: &mut [u64]) -> Result<()> {
        self.pipeline.check_counts(counts.len())?;
        while let Some(hit) = self.next_streamed(&mut chunk, Detail::Existence) {
            counts[hit.motif as usize] += 1;
        }
        Ok(())
    }

    /// Like [`finish`](Scanner::finish), for [`count`](Scanner::count).
    ///
    /// # Errors
    /// Unless there is one entry for each motif.
    pub fn finish_count(&mut self, counts: &mut [u64]) -> Result<()> {
        self.pipeline.check_counts(counts.len())?;
        self.end_stream();
        self.count(&[], counts)
    }

    #[inline]
    fn end_stream(&mut self) {
        if let Work::Stream { has_ended: has_ended @ false } = &mut self.work {
            *has_ended = true;
            self.pipeline.window().close();
        }
    }

    /// The next hit of the record that is being fed. It takes what it needs from `chunk`.
    #[inline(always)]
    fn next_streamed(&mut self, chunk: &mut &[u8], detail: Detail) -> Option<Hit> {
        loop {
            if let Work::Stream { has_ended } = self.work {
                if let Some((_, hit)) = self.pipeline.next(detail) {
                    return Some(hit);
                } else if has_ended {
                    self.work = Work::None;
                }
            }
            if chunk.is_empty() {
                return None;
            }
            if !matches!(self.work, Work::Stream { .. }) {
                self.pipeline.clear();
                self.pipeline.window().open(0, &Extent::STREAMED);
                self.work = Work::Stream { has_ended: false };
            }
            let loaded = self.pipeline.load(chunk);
            *chunk = &chunk[loaded..];
        }
    }
}

impl fmt::Debug for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner").field("work", &self.work).finish_non_exhaustive()
    }
}
