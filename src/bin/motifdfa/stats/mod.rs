//! `motifdfa stats`.

mod observed;
mod options;
mod rows;

use std::io::Write;
use std::process::ExitCode;
use std::slice;

use anyhow::{Context, Result};
use clap::ArgMatches;
use motifdfa::{Budget, Motif, Statistics, Texts};

use crate::fields::escape;
use crate::messages::{self, OVER_LIMIT};
use crate::numbers::Scientific;
use crate::options::Strands;
use crate::output::Output;
use crate::parallel::{self, Pending};
use crate::{motifs, progress, sequences};
use observed::observe;
pub use options::Options;
use rows::{Rows, Setting};

/// A row that waits for its adjustment.
struct Waiting {
    /// Its motif's index.
    index: usize,
    rows: Rows,
}

struct Worker<'a> {
    setting: &'a Setting<'a>,
    motifs: &'a [Motif],
    /// By motif, if there are files.
    counts: Option<&'a [u64]>,
    waiting: Vec<Waiting>,
    has_refused: bool,
}

impl parallel::Worker for Worker<'_> {
    /// A motif's index.
    type Task = usize;

    /// One motif can take as long as hundreds of others.
    const TASKS_AHEAD: usize = 256;

    fn work(&mut self, &index: &usize, out: &mut Pending) -> Result<()> {
        let options = self.setting.options;
        let motif = &self.motifs[index];
        let observed = self.counts.map(|counts| counts[index]).or(options.count);
        let rows = self.setting.rows(motif, observed);
        match rows.with_context(|| format!("motif '{}'", escape(motif.name().as_bytes()))) {
            Ok(rows) if options.adjust => self.waiting.push(Waiting { index, rows }),
            Ok(rows) => writeln!(out.buffer(0)?, "{}", rows.text)?,
            // A motif over a limit costs its own row, and not the others.
            Err(error) if messages::status_of(&error) == OVER_LIMIT => {
                let way_out = match options.approximate {
                    true => "",
                    false => {
                        "; --approximate serves matrices, and patterns of one length with mismatches"
                    }
                };
                messages::tell("error", &(messages::describe(&error) + way_out));
                self.has_refused = true;
            }
            Err(error) => return Err(error),
        }
        progress::count_one();
        Ok(())
    }
}

/// A motif that has no row counts as one with a p-value of 1.
fn write_adjusted(mut waiting: Vec<Waiting>, motifs: usize, output: &mut Output) -> Result<()> {
    let mut logs = vec![0.0; motifs];
    for Waiting { index, rows } in &waiting {
        logs[*index] = rows.ln_at_least.unwrap_or(0.0);
    }
    Statistics::adjust(&mut logs)?;
    waiting.sort_unstable_by_key(|own| own.index);
    for Waiting { index, rows } in &waiting {
        let adjusted = Scientific::from_ln(logs[*index]);
        output.write(format!("{}\t{adjusted}\n", rows.text).as_bytes())?;
    }
    Ok(())
}

pub fn run(options: &Options, given: &ArgMatches) -> Result<ExitCode> {
    options.check()?;
    let shared = &options.shared;
    let files =
        sequences::or_standard_input(&options.sequences).filter(|_| options.length.is_none());
    let mut output = options.destination.open(shared.inputs().chain(files))?;
    let budget = progress::budget(shared.max_memory);
    let given_model = options.given_model(&budget)?;
    // At a higher order it has a row for each context, which is no background for a matrix.
    let background = shared.background()?.filter(|_| options.order == 0);
    let mut builder = motifs::load(shared, given, background.as_deref(), Strands::Both, &budget)?;

    // With a model given, only the sample's lengths matter, and order 0 is the cheapest.
    let order = if given_model.is_some() { 0 } else { options.order };
    let observing = || observe(&options.sequences, &mut builder, order, options.threads, &budget);
    let observed = options.length.is_none().then(observing).transpose()?;
    let motifs = builder.motifs();
    let sample = observed.as_ref().map(|own| &own.sample);
    let mut held = motifs.iter().map(Motif::memory_usage).sum();
    let model = match given_model {
        Some(model) => model,
        None => {
            let sample = sample.expect("without files there is a model");
            let model = sample.estimate(&motifs::less(&budget, held))?;
            // The model is as large as the sample.
            held += 2 * sample.memory_usage();
            model
        }
    };

    // The progress of one motif is in states, and that of many in motifs.
    let budget = if motifs.len() == 1 { budget } else { Budget::new(budget.max_memory()) };
    if motifs.len() > 1 && (options.adjust || !output.is_terminal()) {
        progress::begin_counting("motifs", motifs.len());
    }
    let setting = &Setting {
        options,
        model: &model,
        texts: sample.map_or(Texts::Lengths(options.length.as_slice()), Texts::Sample),
        total_length: sample.map_or(options.length.unwrap_or(0), |sample| sample.length()),
        budget: motifs::less(&budget, held),
        draws_bars: output.is_terminal(),
    };
    let counts = observed.as_ref().map(|own| &own.counts[..]);
    let worker = || Ok(Worker { setting, motifs, counts, waiting: Vec::new(), has_refused: false });
    let mut workers = options.threads.workers(worker)?;
    let mut indices = 0..motifs.len();
    output.set_header(setting.header());
    parallel::run(&mut workers, || Ok(indices.next()), slice::from_mut(&mut output))?;

    let has_refused = workers.iter().any(|worker| worker.has_refused);
    progress::clear();
    if options.adjust {
        let waiting = workers.into_iter().flat_map(|worker| worker.waiting).collect();
        write_adjusted(waiting, motifs.len(), &mut output)?;
    }
    output.finish()?;
    Ok(if has_refused { OVER_LIMIT.into() } else { ExitCode::SUCCESS })
}
