//! Scanning tasks on one thread.

use std::iter::FusedIterator;
use std::ops::Range;

use anyhow::Result;
use motifdfa::{Hit, Scanner, Scope};

use super::rows::{Record, Row, Rows};
use super::sorting::Sorter;
use crate::fields::{end_row, push_name};
use crate::numbers::push_number;
use crate::parallel::{self, Pending};
use crate::places::{Places, Run};
use crate::tasks::{Batch, Piece, Task};

/// The hits whose p-values are looked up together.
const HITS_AT_ONCE: usize = 128;

#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    Hits,
    /// With the length of the longest hit.
    SortedHits(usize),
    Counts,
    BestOfEach,
    CountsOfEach,
}

/// A [`Record`] whose name is still as it was read. Most reads have no hit, and theirs stays so.
#[derive(Clone, Copy)]
struct Source<'a> {
    name: &'a [u8],
    letters: &'a [u8],
    offset: u64,
}

/// What all workers share.
pub struct Search<'a> {
    pub answer: Answer,
    pub rows: Rows<'a>,
    pub places: &'a Places,
}

impl Search<'_> {
    /// The letters that a piece needs on either side.
    pub fn margin(&self) -> usize {
        // A sorted piece owns hits by their starts, so it is scanned on to where they may end.
        let waiting = if let Answer::SortedHits(longest) = self.answer { longest } else { 0 };
        self.rows.searcher.margin() + waiting
    }

    /// `found` has each hit with its record's index, for which `source` gives the record.
    fn write_all<'r>(
        &self,
        out: &mut Pending,
        source: impl Fn(usize) -> Source<'r>,
        mut found: impl FusedIterator<Item = (usize, Hit)>,
    ) -> Result<()> {
        // Extending a pair of vectors unzips into them, which gives `hit_pvalues` its slice.
        let mut waiting = (Vec::new(), Vec::new());
        let mut pvalues = Vec::new();
        let mut room = Vec::new();
        loop {
            waiting.extend(found.by_ref().take(HITS_AT_ONCE));
            let (indices, hits) = &mut waiting;
            if hits.is_empty() {
                return Ok(());
            }
            let mut looked_up = self.rows.searcher.hit_pvalues(hits);
            looked_up.try_for_each(|pvalue| pvalue.map(|pvalue| pvalues.push(pvalue)))?;
            drop(looked_up);
            let mut rows = hits.drain(..).zip(pvalues.drain(..));
            for of_record in indices.chunk_by(usize::eq) {
                let record = self.record(source(of_record[0]), &mut room);
                for (hit, pvalue) in rows.by_ref().take(of_record.len()) {
                    self.rows.push(out.buffer(0)?, &Row { record, hit, pvalue })?;
                    if let Some(rest) = self.rows.rest_after_end(record, hit) {
                        self.write(out, record, rest)?;
                    }
                }
            }
            indices.clear();
        }
    }

    /// Its name is kept in `room`.
    fn record<'r>(&self, source: Source<'r>, room: &'r mut Vec<u8>) -> Record<'r> {
        let Source { name, letters, offset } = source;
        Record { name: self.rows.style.field(name, room), letters, offset }
    }

    fn write(&self, out: &mut Pending, record: Record, hit: Hit) -> Result<()> {
        self.rows.push(out.buffer(0)?, &self.rows.look_up(record, hit)?)
    }
}

pub struct Worker<'a> {
    search: &'a Search<'a>,
    scanner: Scanner,
    /// Room for a record's name as a field.
    name: Vec<u8>,
    /// By motif, if the answer is those.
    pub counts: Vec<u64>,
}

impl<'a> Worker<'a> {
    pub fn new(search: &'a Search<'a>, scanner: Scanner) -> Self {
        let counted =
            if search.answer == Answer::Counts { search.rows.searcher.motifs().len() } else { 0 };
        Worker { search, scanner, name: Vec::new(), counts: vec![0; counted] }
    }

    /// The rows that start in `owned`, in order. Pieces in turn thus give a sorted record.
    fn write_sorted(
        &mut self,
        source: Source,
        scope: &Scope,
        owned: Range<usize>,
        longest: usize,
        out: &mut Pending,
    ) -> Result<()> {
        let Worker { search, scanner, name, .. } = self;
        let record = search.record(source, name);
        let mut sorter = Sorter::new(longest);
        let length = record.letters.len();
        // In BED, what a hit has past a circle's end is a row that starts at 0, and so is the first
        // piece's. Any piece that has the record's last letter gives those hits.
        if search.places.is_circular() && owned.start == 0 && length > 0 {
            let last = scanner.piece_hits(record.letters, scope, length - 1..length)?;
            last.filter_map(|hit| search.rows.rest_after_end(record, hit))
                .for_each(|rest| sorter.push(rest));
        }
        let ends = owned.start..length.min(owned.end + longest);
        for hit in scanner.piece_hits(record.letters, scope, ends)? {
            if owned.contains(&(hit.start as usize)) {
                sorter.push(hit);
            }
            while let Some(first) = sorter.pop(hit.end) {
                search.write(out, record, first)?;
            }
        }
        std::iter::from_fn(|| sorter.pop(u64::MAX))
            .try_for_each(|hit| search.write(out, record, hit))
    }

    fn scan_piece(&mut self, piece: &Piece, out: &mut Pending) -> Result<()> {
        let source = Source { name: &piece.name, letters: &piece.letters, offset: piece.offset };
        if let Answer::SortedHits(longest) = self.search.answer {
            return self.write_sorted(source, &piece.scope, piece.owned.clone(), longest, out);
        }
        let hits = self.scanner.piece_hits(source.letters, &piece.scope, piece.owned.clone())?;
        match self.search.answer {
            Answer::Counts => Ok(hits.count_by_motif(&mut self.counts)?),
            _ => self.search.write_all(out, |_| source, hits.map(|hit| (0, hit))),
        }
    }

    fn scan_run(&mut self, batch: &Batch, run: Run, out: &mut Pending) -> Result<()> {
        let search = self.search;
        let Run { first, records, scope } = run;
        let source =
            |index| Source { name: batch.name(first + index), letters: records[index], offset: 0 };
        let hits = self.scanner.batch_hits(records, &scope)?;
        match search.answer {
            Answer::Hits => search.write_all(out, source, hits),
            Answer::SortedHits(longest) => (0..records.len()).try_for_each(|index| {
                self.write_sorted(source(index), &scope, 0..records[index].len(), longest, out)
            }),
            Answer::Counts => Ok(hits.count_by_motif(&mut self.counts)?),
            Answer::BestOfEach => {
                let mut assignments = vec![None; records.len()];
                hits.assign(&mut assignments)?;
                let mut rows = assignments.into_iter().enumerate();
                rows.try_for_each(|(index, best)| {
                    let record = search.record(source(index), &mut self.name);
                    search.rows.push_best(out.buffer(0)?, record, best)
                })
            }
            Answer::CountsOfEach => {
                let mut write = |index: usize, motif: usize, count: u64| -> Result<()> {
                    let row = out.buffer(0)?;
                    push_name(row, source(index).name);
                    search.rows.push_motif(row, motif);
                    push_number(row, count);
                    end_row(row);
                    Ok(())
                };
                // `count_each` cannot be stopped, so the first failure is kept until it returns.
                let mut outcome = Ok(());
                hits.count_each(|index, motif, count| {
                    if outcome.is_ok() {
                        outcome = write(index, motif, count);
                    }
                })?;
                outcome
            }
        }
    }
}

impl parallel::Worker for Worker<'_> {
    type Task = Task;

    fn work(&mut self, task: &Task, out: &mut Pending) -> Result<()> {
        match task {
            Task::Batch(batch) => {
                self.search.places.for_each_run(batch, |run| self.scan_run(batch, run, out))
            }
            Task::Piece(piece) => self.scan_piece(piece, out),
        }
    }
}
