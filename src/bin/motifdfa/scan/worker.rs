//! Scanning a record, or a piece of one, on one thread.
//!
//! A piece owns the hits that end in it. It is scanned with enough of its neighbours that those
//! hits, and their rivals under `--best`, are the same as in a scan of the whole. A circular
//! record is the same thing with itself as both neighbours.

use std::ops::Range;

use anyhow::Result;
use motifdfa::{Hit, Motif, Scanner, Searcher};

use super::best::Best;
use super::rows::Rows;

/// Rows are handed on in pieces of about this many bytes.
const OUTPUT_BYTES: usize = 1 << 16;

/// Takes the rows out of a buffer.
pub type Sink<'a> = &'a mut dyn FnMut(&mut Vec<u8>) -> Result<()>;

/// What all workers share.
pub struct Search<'a> {
    searcher: &'a Searcher,
    /// None if hits are only counted.
    rows: Option<Rows<'a>>,
    circular: bool,
    best: bool,
    has_anchors: bool,
    /// No hit is longer.
    pub span: usize,
}

impl<'a> Search<'a> {
    pub fn new(searcher: &'a Searcher, rows: Option<Rows<'a>>, circular: bool, best: bool) -> Self {
        let span = searcher.motifs().iter().map(Motif::max_length).max().unwrap_or(0);
        Search {
            searcher,
            rows,
            circular,
            best,
            has_anchors: searcher.motifs().iter().any(Motif::has_anchor),
            span,
        }
    }
}

pub struct Worker<'a> {
    search: &'a Search<'a>,
    scanner: Scanner,
    hits: Vec<Hit>,
    best: Option<Best>,
    out: Vec<u8>,
    pub counts: Vec<u64>,
}

impl<'a> Worker<'a> {
    pub fn new(search: &'a Search<'a>) -> Result<Self> {
        let motifs = search.searcher.motifs().len();
        Ok(Worker {
            search,
            scanner: Scanner::new(search.searcher)?,
            hits: vec![Hit::default(); 1024],
            best: search.best.then(|| Best::new(motifs, search.span)),
            out: Vec::new(),
            counts: vec![0; if search.rows.is_none() { motifs } else { 0 }],
        })
    }

    pub fn flush(&mut self, sink: Sink) -> Result<()> {
        if self.out.is_empty() { Ok(()) } else { sink(&mut self.out) }
    }

    /// Reports the hits whose last letter is in `piece`. The last piece also gets those that run
    /// on into the start of a circular record.
    pub fn scan(
        &mut self,
        name: &[u8],
        letters: &[u8],
        piece: Range<usize>,
        sink: Sink,
    ) -> Result<()> {
        let Worker { search, scanner, hits, best, out, counts } = self;
        scanner.reset();
        let only_counts = search.rows.is_none() && !search.best && !search.circular;
        if only_counts && piece.len() == letters.len() {
            scanner.count(letters, counts)?;
            return Ok(scanner.finish_count(counts)?);
        } else if letters.is_empty() {
            return Ok(());
        }

        // Positions count along the record repeated for ever in both directions.
        let (length, span) = (letters.len() as i64, search.span as i64);
        let overhang =
            if search.circular && piece.end == letters.len() { span.min(length) } else { 0 };
        let owned = piece.start as i64..piece.end as i64 + overhang;
        let rivals = if search.best { span } else { 0 };
        // With `>`, the scanner holds back a letter's hits until it has seen the next.
        let (mut from, mut to) =
            (owned.start - span - rivals, owned.end + rivals + i64::from(search.has_anchors));
        if !search.circular {
            (from, to) = (from.max(0), to.min(length));
        }

        let mut report = |mut hit: Hit| {
            let (start, end) = (hit.start as i64 + from, hit.end as i64 + from);
            if !owned.contains(&(end - 1)) || !(0..length).contains(&start) {
                return Ok(());
            }
            (hit.start, hit.end) = (start as u64, end as u64);
            match &search.rows {
                None => counts[hit.motif as usize] += 1,
                Some(rows) => rows.push(out, name, letters, &hit),
            }
            if out.len() >= OUTPUT_BYTES { sink(out) } else { Ok(()) }
        };
        let (mut at, mut is_done) = (from, false);
        while !is_done {
            let offset = at.rem_euclid(length) as usize;
            let chunk = &letters[offset..letters.len().min(offset + (to - at) as usize)];
            let found = if chunk.is_empty() && to == length && !search.circular {
                scanner.finish(hits)
            } else {
                let fed = scanner.feed(chunk, hits);
                at += fed.consumed as i64;
                fed.hits
            };
            is_done = chunk.is_empty() && found < hits.len();
            // A hit that goes round a circle more than once would use letters twice.
            for &hit in hits[..found].iter().filter(|hit| hit.end - hit.start <= length as u64) {
                let Some(best) = best else {
                    report(hit)?;
                    continue;
                };
                best.push(hit);
                std::iter::from_fn(|| best.pop(hit.end)).try_for_each(&mut report)?;
            }
        }
        std::iter::from_fn(|| best.as_mut()?.pop(u64::MAX)).try_for_each(report)
    }
}
