//! Scanning tasks on one thread.

use anyhow::Result;
use motifdfa::{Hit, Scanner, Searcher, Topology};

use super::rows::{Record, Rows};
use super::tasks::Task;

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
        let mut write = |rows: &Rows, record: Record, hit: Hit| {
            rows.push(out, record, &hit)?;
            if out.len() >= OUTPUT_BYTES { sink(out) } else { Ok(()) }
        };
        match task {
            Task::Batch(batch) => {
                let records = batch.records();
                let hits = scanner.batch_hits(&records, search.topology)?;
                let Some(rows) = &search.rows else { return Ok(hits.tally(counts)?) };
                for (index, hit) in hits {
                    write(
                        rows,
                        Record { name: batch.name(index), letters: records[index], offset: 0 },
                        hit,
                    )?;
                }
            }
            Task::Piece(piece) => {
                let hits =
                    scanner.piece_hits(&piece.letters, search.topology, piece.owned.clone())?;
                let Some(rows) = &search.rows else { return Ok(hits.tally(counts)?) };
                let record =
                    Record { name: &piece.name, letters: &piece.letters, offset: piece.offset };
                for hit in hits {
                    write(rows, record, hit)?;
                }
            }
        }
        if out.is_empty() { Ok(()) } else { sink(out) }
    }
}
