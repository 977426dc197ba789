//! `motifdfa scan`.

mod best;
mod parallel;
mod rows;
mod worker;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::{ArgMatches, Args};
use motifdfa::Searcher;

use crate::options::{Shared, Strands};
use crate::output::{self, escape};
use crate::{motifs, progress, sequences};
use rows::{Rows, Style};
use worker::{Search, Worker};

#[derive(Args)]
pub struct Options {
    /// FASTA or FASTQ, plain or compressed with gzip, bzip2, xz or zstd [default: standard input]
    #[arg(value_name = "FILE")]
    sequences: Vec<PathBuf>,
    /// Write BED instead of the table
    #[arg(long, conflicts_with = "count")]
    bed: bool,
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
    /// Say on standard error which motifs went into automata and which are checked directly
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    shared: Shared,
}

pub fn run(options: &Options, given: &ArgMatches) -> Result<ExitCode> {
    let budget = progress::budget(options.shared.max_memory);
    let (alphabet, background) = (options.shared.alphabet()?, options.shared.background()?);
    let builder =
        motifs::load(&options.shared, given, background.as_deref(), Strands::Both, &budget)?;
    if let Some(motif) =
        builder.motifs().iter().find(|motif| options.circular && motif.has_anchor())
    {
        bail!(
            "motif '{}' has < or >, but with --circular a record has no ends",
            escape(motif.name().as_bytes())
        );
    }
    let paths = sequences::inputs(&options.sequences)?;
    let style = if options.bed { Style::Bed } else { Style::Table };
    let rows = (!options.count).then(|| Rows::new(style, builder.motifs(), &budget)).transpose()?;
    let searcher =
        Searcher::new(&builder, &motifs::less(&budget, rows.as_ref().map_or(0, Rows::charge)))?;
    progress::clear();
    if options.explain {
        searcher.describe().lines().for_each(|line| output::tell("plan", line));
    }
    let threads = match options.threads {
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        threads => threads.into(),
    };

    let search = Search::new(&searcher, rows, options.circular, options.best);
    // Rows on the same terminal would tear the bar, and show progress themselves.
    let shows_progress = options.count || !io::stdout().is_terminal();
    let read = |visit: sequences::Visit| {
        sequences::for_each_record(&paths, &alphabet, shows_progress, visit)
    };
    let mut write = |bytes: &mut Vec<u8>| {
        io::stdout().write_all(bytes).context("standard output")?;
        bytes.clear();
        Ok(())
    };
    if !options.count && !options.bed {
        write(&mut rows::HEADER.into())?;
    }
    let counts = if threads > 1 {
        parallel::run(&search, threads, read, write)?
    } else {
        let mut worker = Worker::new(&search)?;
        let outcome =
            read(&mut |name, letters| worker.scan(name, letters, 0..letters.len(), &mut write));
        outcome.and(worker.flush(&mut write))?;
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
