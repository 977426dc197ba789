//! `motifdfa filter`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{ArgMatches, Args};
use motifdfa::Scanner;

use crate::options::{Shared, Strands};
use crate::output::{self, Destination, Output};
use crate::parallel::{self, Pending};
use crate::places::{PlaceOptions, Places};
use crate::read_ahead::{Gather, ReadAhead};
use crate::search::SearchOptions;
use crate::sequences::Files;
use crate::tasks::{Batch, task_bytes};
use crate::{motifs, progress};

#[derive(Args)]
pub struct Options {
    /// Write the records that have no hit
    #[arg(short = 'v', long)]
    invert: bool,
    /// The second reads of the pairs; a pair has a hit if either read has one
    #[arg(long, value_name = "FILE", requires = "mate_output")]
    mate: Option<PathBuf>,
    /// Write the second reads to this file
    #[arg(long, value_name = "FILE", requires = "mate")]
    mate_output: Option<PathBuf>,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    places: PlaceOptions,
    #[command(flatten)]
    shared: Shared,
}

/// A batch for each output: the records, and then their mates if they have any.
type Task = Vec<Batch>;

/// Reads the files of the records and of their mates in step.
struct Reads {
    sources: Vec<Files>,
    task_bytes: usize,
    /// What has been read and not handed out.
    task: Task,
}

impl Reads {
    fn new(sources: Vec<Files>, task_bytes: usize) -> Reads {
        let task = sources.iter().map(|_| Batch::default()).collect();
        Reads { sources, task_bytes, task }
    }
}

impl Gather for Reads {
    type Task = Task;

    fn fill(&mut self) -> Result<()> {
        while self.task.iter().all(|batch| batch.size() < self.task_bytes) {
            let mut has_record = false;
            for source in &mut self.sources {
                has_record = source.next_record()?.is_some();
            }
            // This fails if only one has a record, so the last source speaks for both.
            if let [first, second] = &self.sources[..] {
                first.check_mate(second)?;
            }
            if !has_record {
                break;
            }
            for (batch, source) in self.task.iter_mut().zip(&mut self.sources) {
                batch.add_with_text(source)?;
            }
        }
        Ok(())
    }

    fn take(&mut self) -> Option<Task> {
        let has_record = self.task.iter().all(|batch| batch.len() > 0);
        has_record.then(|| self.task.iter_mut().map(std::mem::take).collect())
    }
}

struct Worker<'a> {
    scanner: Scanner,
    places: &'a Places,
    invert: bool,
}

impl parallel::Worker for Worker<'_> {
    type Task = Task;

    fn work(&mut self, task: &Task, out: &mut Pending) -> Result<()> {
        // Before a fault in the second file, the first batch has a record more.
        let mut has_hit = vec![false; task.iter().map(Batch::len).min().unwrap_or(0)];
        for batch in task {
            let mut marks = vec![false; batch.len()];
            self.places.for_each_run(batch, |run| {
                let marks = &mut marks[run.first..][..run.records.len()];
                Ok(self.scanner.batch_hits(run.records, run.scope)?.mark(marks)?)
            })?;
            has_hit.iter_mut().zip(marks).for_each(|(either, own)| *either |= own);
        }
        for record in (0..has_hit.len()).filter(|&record| has_hit[record] != self.invert) {
            for (output, batch) in task.iter().enumerate() {
                out.buffer(output)?.extend_from_slice(batch.text(record));
            }
        }
        Ok(())
    }
}

fn open_outputs(options: &Options) -> Result<Vec<Output>> {
    let others = [&options.mate, &options.places.regions].into_iter().flatten();
    let inputs =
        options.search.inputs().chain(options.shared.inputs()).chain(others.map(PathBuf::as_path));
    if options.search.destination.path().is_none() {
        // Appending to an input would never end.
        output::refuse_inputs(Path::new("/dev/stdout"), inputs.clone())?;
    }
    let mut outputs = vec![options.search.destination.open(inputs.clone())?];
    if options.mate_output.is_some() {
        let second = Destination { output: options.mate_output.clone() }.open(inputs)?;
        ensure!(!second.clashes_with(&outputs[0]), "--mate-output needs a file of its own");
        outputs.push(second);
    }
    Ok(outputs)
}

pub fn run(options: &Options, given: &ArgMatches) -> Result<ExitCode> {
    let shared = &options.shared;
    let budget = progress::budget(shared.max_memory);
    if let Some(mate) = &options.mate {
        ensure!(options.search.sequences.len() < 2, "--mate goes with one file of first reads");
        ensure!(
            options.search.inputs().all(|first| first != mate),
            "--mate is the file of the first reads"
        );
    }
    let mut outputs = open_outputs(options)?;
    let alphabet = shared.alphabet()?;
    let background = shared.background()?;
    let mut builder = motifs::load(shared, given, background.as_deref(), Strands::Both, &budget)?;
    let places = &Places::new(&options.places, builder.motifs(), &budget)?;

    let shows_progress = !outputs[0].is_terminal();
    let mut sources =
        vec![Files::new(&options.search.sequences, &alphabet, &budget, shows_progress)?];
    if options.mate.is_some() {
        sources.push(Files::new(options.mate.as_slice(), &alphabet, &budget, false)?);
    }
    sources.iter_mut().for_each(Files::keep_raw);
    let mut reads = ReadAhead::new(Reads::new(sources, task_bytes(builder.motifs())));
    let letters = places.scanned(reads.gatherer.sources.iter().map(Files::expected_letters).sum());
    let searcher = &options.search.prepare(&mut builder, letters, &budget)?;

    let worker = || Ok(Worker { scanner: Scanner::new(searcher)?, places, invert: options.invert });
    parallel::run(&mut options.search.threads.workers(worker)?, || reads.next(), &mut outputs)?;
    Output::finish_all(outputs)?;
    places.warn_of_unseen_names();
    Ok(ExitCode::SUCCESS)
}
