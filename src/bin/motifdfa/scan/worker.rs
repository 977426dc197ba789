//! Scanning tasks on one thread.

use std::ops::Range;

use anyhow::Result;
use motifdfa::{Hit, Scanner, Searcher, Topology};

use super::rows::{Record, Rows};
use super::sorting::Sorter;
use crate::tasks::Task;

/// Rows are handed on in pieces of about this many bytes.
const OUTPUT_BYTES: usize = 1 << 16;

/// Takes the rows out of a buffer.
pub type Sink<'a> = &'a mut dyn FnMut(&mut Vec<u8>) -> Result<()>;

/// What all workers share.
pub struct Search<'a> {
    pub searcher: &'a Searcher,
    /// None if hits are only counted.
    pub rows: Option<Rows<'a>>,
    pub topology: Topology,
    pub best: bool,
    /// If rows are sorted, the length of the longest hit. Otherwise none.
    pub sorted_within: Option<usize>,
}

impl Search<'_> {
    /// The letters that a piece needs on either side.
    pub fn margin(&self) -> usize {
        self.searcher.margin() + self.sorted_within.unwrap_or(0)
    }
}

/// A worker's rows, on their way to a sink.
struct Writer<'a, 's> {
    rows: &'a Rows<'a>,
    out: &'a mut Vec<u8>,
    sink: Sink<'s>,
}

impl Writer<'_, '_> {
    /// A hit's row, and the second one that it has in BED if it runs round a circle.
    fn both(&mut self, record: Record, hit: Hit) -> Result<()> {
        self.first(record, hit)?;
        self.rows.rest_after_end(record, hit).map_or(Ok(()), |rest| self.first(record, rest))
    }

    fn first(&mut self, record: Record, hit: Hit) -> Result<()> {
        self.rows.push(self.out, record, &hit)?;
        if self.out.len() >= OUTPUT_BYTES { (self.sink)(self.out) } else { Ok(()) }
    }

    /// The rows that start in `owned`, in order. Pieces in turn thus give a sorted record.
    fn sorted(
        &mut self,
        scanner: &mut Scanner,
        record: Record,
        topology: Topology,
        owned: Range<usize>,
        longest: usize,
    ) -> Result<()> {
        let (mut sorter, length) = (Sorter::new(longest), record.letters.len());
        if topology == Topology::Circular && owned.start == 0 && length > 0 {
            let last = scanner.piece_hits(record.letters, topology, length - 1..length)?;
            last.filter_map(|hit| self.rows.rest_after_end(record, hit))
                .for_each(|rest| sorter.push(rest));
        }
        let ends = owned.start..length.min(owned.end + longest);
        for hit in scanner.piece_hits(record.letters, topology, ends)? {
            if owned.contains(&(hit.start as usize)) {
                sorter.push(hit);
            }
            while let Some(first) = sorter.pop(hit.end) {
                self.first(record, first)?;
            }
        }
        std::iter::from_fn(|| sorter.pop(u64::MAX)).try_for_each(|hit| self.first(record, hit))
    }
}

pub struct Worker<'a> {
    search: &'a Search<'a>,
    scanner: Scanner,
    out: Vec<u8>,
    pub counts: Vec<u64>,
}

impl<'a> Worker<'a> {
    pub fn new(search: &'a Search<'a>) -> Result<Self> {
        let mut scanner = Scanner::new(search.searcher)?;
        if search.best {
            scanner.set_best(true)?;
        }
        let counted = if search.rows.is_none() { search.searcher.motifs().len() } else { 0 };
        Ok(Worker { search, scanner, out: Vec::new(), counts: vec![0; counted] })
    }

    /// Counts the task's hits, or gives all their rows to `sink`.
    pub fn scan(&mut self, task: &Task, sink: Sink) -> Result<()> {
        let Worker { search, scanner, out, counts } = self;
        let topology = search.topology;
        let Some(rows) = &search.rows else {
            return Ok(match task {
                Task::Batch(batch) => scanner.batch_hits(&batch.records(), topology)?.tally(counts),
                Task::Piece(piece) => {
                    scanner.piece_hits(&piece.letters, topology, piece.owned.clone())?.tally(counts)
                }
            }?);
        };
        let mut writer = Writer { rows, out, sink };
        match task {
            Task::Batch(batch) => {
                let records = batch.records();
                let record =
                    |index| Record { name: batch.name(index), letters: records[index], offset: 0 };
                match search.sorted_within {
                    None => {
                        let mut hits = scanner.batch_hits(&records, topology)?;
                        hits.try_for_each(|(index, hit)| writer.both(record(index), hit))?;
                    }
                    Some(longest) => (0..records.len()).try_for_each(|index| {
                        writer.sorted(
                            scanner,
                            record(index),
                            topology,
                            0..records[index].len(),
                            longest,
                        )
                    })?,
                }
            }
            Task::Piece(piece) => {
                let record =
                    Record { name: &piece.name, letters: &piece.letters, offset: piece.offset };
                let owned = piece.owned.clone();
                match search.sorted_within {
                    None => {
                        let mut hits = scanner.piece_hits(&piece.letters, topology, owned)?;
                        hits.try_for_each(|hit| writer.both(record, hit))?;
                    }
                    Some(longest) => writer.sorted(scanner, record, topology, owned, longest)?,
                }
            }
        }
        if writer.out.is_empty() { Ok(()) } else { (writer.sink)(writer.out) }
    }
}
