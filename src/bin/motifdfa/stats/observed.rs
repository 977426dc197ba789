//! One pass over the files: every motif's count, and what the text model needs.

use std::path::PathBuf;

use anyhow::Result;
use motifdfa::{Budget, Builder, Sample, Scanner, Searcher};

use crate::motifs::less;
use crate::parallel::{self, Pending};
use crate::sequences::Files;
use crate::tasks::{Batch, LongRecords, Tasks};
use crate::threads::Threads;

pub struct Observed {
    pub sample: Sample,
    /// By motif.
    pub counts: Vec<u64>,
}

struct Counter {
    scanner: Scanner,
    counts: Vec<u64>,
}

impl parallel::Worker for Counter {
    type Task = Batch;

    fn work(&mut self, batch: &Batch, _: &mut Pending) -> Result<()> {
        Ok(self.scanner.batch_count_ends(batch.records(), &mut self.counts)?)
    }
}

/// The sample is for a model of this order.
pub fn observe(
    paths: &[PathBuf],
    builder: &mut Builder,
    order: u32,
    threads: Threads,
    budget: &Budget,
) -> Result<Observed> {
    let alphabet = builder.motifs()[0].alphabet().clone();
    let motifs = builder.motifs().len();
    let files = Files::new(paths, &alphabet, budget, true)?;
    let mut tasks = Tasks::new(files, LongRecords::Uncut, builder.motifs());
    let mut sample = Sample::new(&alphabet, order, budget)?;
    threads.expect_letters(builder, tasks.expected_letters());
    let searcher = Searcher::new(builder, &less(budget, sample.memory_usage()))?;
    let counter = || Ok(Counter { scanner: Scanner::new(&searcher)?, counts: vec![0; motifs] });
    let mut counters = threads.workers(counter)?;
    let next_batch = || {
        let batch = tasks.next_batch()?;
        batch.iter().flat_map(Batch::records).for_each(|record| sample.add(record));
        Ok(batch)
    };
    parallel::run(&mut counters, next_batch, &mut [])?;
    let counts =
        (0..motifs).map(|motif| counters.iter().map(|own| own.counts[motif]).sum()).collect();
    Ok(Observed { sample, counts })
}
