//! `motifdfa scan`.

mod rows;
mod sorting;
pub mod worker;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::{ArgMatches, Args};
use motifdfa::{Motif, Searcher, Topology};

use crate::fields::escape;
use crate::options::{Shared, Strands};
use crate::output;
use crate::sequences::Files;
use crate::tasks::Tasks;
use crate::{motifs, parallel, progress};
use rows::{Rows, Style};
use worker::{Search, Worker};

#[derive(Args)]
pub struct Options {
    /// FASTA, FASTQ, GenBank, EMBL, SAM, BAM or bare letters, plain or compressed with gzip, bzip2, xz
    /// or zstd [default: standard input]
    #[arg(value_name = "FILE")]
    sequences: Vec<PathBuf>,
    /// Write BED instead of the table
    #[arg(long, conflicts_with = "count")]
    bed: bool,
    /// Order each record's rows by their starts, as bedtools and tabix need them
    #[arg(long, conflicts_with = "count")]
    sort: bool,
    /// Write only each motif's number of hits, in which a palindrome counts on each strand
    #[arg(long)]
    count: bool,
    /// Let hits run across the end of each record into its start
    #[arg(long)]
    circular: bool,
    /// Drop a hit if an overlapping one of the same motif is better
    #[arg(long)]
    best: bool,
    /// Scan on N threads; 0 for one per core
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,
    /// Say on standard error which engines search for which motifs
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    shared: Shared,
}

pub fn run(options: &Options, given: &ArgMatches) -> Result<ExitCode> {
    let budget = progress::budget(options.shared.max_memory);
    let (alphabet, background) = (options.shared.alphabet()?, options.shared.background()?);
    let mut builder =
        motifs::load(&options.shared, given, background.as_deref(), Strands::Both, &budget)?;
    if let Some(motif) =
        builder.motifs().iter().find(|motif| options.circular && motif.has_anchor())
    {
        bail!(
            "motif '{}' is tied to an end, but with --circular a record has no ends",
            escape(motif.name().as_bytes())
        );
    }
    let threads = match options.threads {
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        threads => threads.into(),
    };
    let topology = if options.circular { Topology::Circular } else { Topology::Linear };
    // Rows on the same terminal would tear the bar, and show progress themselves.
    let shows_progress = options.count || !io::stdout().is_terminal();
    let files = Files::new(&options.sequences, &alphabet, &budget, shows_progress)?;
    let mut tasks = Tasks::new(files, topology);
    if let Some(letters) = tasks.expected_letters() {
        // Preparing takes one thread, while all of them share the letters.
        builder.set_expected_length(letters / threads as u64);
    }
    let searcher = &Searcher::new(&builder, &budget)?;
    progress::clear();
    if options.explain {
        searcher.describe().lines().for_each(|line| output::tell("plan", line));
    }

    let style = if options.bed { Style::Bed } else { Style::Table };
    let rows = (!options.count).then_some(Rows { style, searcher });
    let sorted_within = options.sort.then(|| searcher.motifs().iter().map(Motif::max_length).max());
    let sorted_within = sorted_within.flatten();
    let search = Search { searcher, rows, topology, best: options.best, sorted_within };
    let mut write = |bytes: &mut Vec<u8>| {
        io::stdout().write_all(bytes).context("standard output")?;
        bytes.clear();
        Ok(())
    };
    if !options.count && !options.bed {
        write(&mut rows::HEADER.into())?;
    }
    let counts = if threads > 1 {
        parallel::run(&search, threads, tasks, write)?
    } else {
        let mut worker = Worker::new(&search)?;
        while let Some(task) = tasks.next(search.margin())? {
            worker.scan(&task, &mut write)?;
        }
        worker.counts
    };
    output::to_stdout(|out| {
        if options.count {
            writeln!(out, "motif\tcount")?;
            for (motif, count) in searcher.motifs().iter().zip(counts) {
                writeln!(out, "{}\t{count}", escape(motif.name().as_bytes()))?;
            }
        }
        Ok(())
    })?;
    Ok(ExitCode::SUCCESS)
}
