//! `motifdfa scan`.

mod rows;
mod sorting;
mod worker;

use std::io::Write;
use std::process::ExitCode;
use std::slice;

use anyhow::{Result, ensure};
use clap::{ArgMatches, Args};
use motifdfa::{Budget, Motif, Scanner, Searcher};

use crate::fields::escape;
use crate::options::{Shared, Strands};
use crate::places::{PlaceOptions, Places};
use crate::search::SearchOptions;
use crate::sequences::Files;
use crate::tasks::{LongRecords, Tasks};
use crate::{motifs, parallel, progress};
use rows::{Rows, Style};
use worker::{Answer, Search, Worker};

#[derive(Args)]
pub struct Options {
    /// Write BED instead of the table
    #[arg(long, conflicts_with_all = ["count", "per_record"])]
    bed: bool,
    /// Order each record's rows by their starts, as bedtools and tabix need them
    #[arg(long, conflicts_with_all = ["count", "per_record"])]
    sort: bool,
    /// Write only each motif's number of hits, in which a palindrome counts on each strand
    #[arg(long)]
    count: bool,
    /// Write each record's best hit, and how many other motifs do as well; with --count, each record's
    /// own counts
    #[arg(long)]
    per_record: bool,
    /// Drop a hit if an overlapping one of the same motif is better
    #[arg(long)]
    best: bool,
    /// Give a hit for every start that fits, and not one for each end
    #[arg(long, conflicts_with = "best")]
    all_starts: bool,
    /// Add a column with each hit's alignment, as a CIGAR
    #[arg(long, conflicts_with_all = ["bed", "count"])]
    align: bool,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    places: PlaceOptions,
    #[command(flatten)]
    shared: Shared,
}

impl Options {
    fn answer(&self, motifs: &[Motif]) -> Result<Answer> {
        Ok(match (self.per_record, self.count) {
            (true, true) => Answer::CountsOfEach,
            (true, false) => {
                ensure!(
                    motifs.iter().all(|motif| motif.is_matrix() == motifs[0].is_matrix()),
                    "--per-record cannot rank errors against p-values; give only patterns, or only matrices"
                );
                Answer::BestOfEach
            }
            (false, true) => Answer::Counts,
            _ if self.sort => {
                Answer::SortedHits(motifs.iter().map(Motif::max_length).max().unwrap_or(0))
            }
            _ => Answer::Hits,
        })
    }

    fn scanner(&self, searcher: &Searcher) -> Result<Scanner> {
        let mut scanner = Scanner::new(searcher)?;
        if self.best {
            scanner.set_best(true)?;
        } else if self.all_starts {
            scanner.set_all_starts(true)?;
        }
        Ok(scanner)
    }
}

/// The line that comes before any is scanned.
fn header(search: &Search) -> String {
    let columns: Vec<&str> = match search.answer {
        _ if search.rows.style == Style::Bed => return String::new(),
        Answer::Counts => return String::new(),
        Answer::Hits | Answer::SortedHits(_) => search.rows.columns().collect(),
        Answer::BestOfEach => search.rows.columns().chain(["rivals"]).collect(),
        Answer::CountsOfEach => vec!["sequence", "motif", "count"],
    };
    columns.join("\t") + "\n"
}

pub fn run(options: &Options, given: &ArgMatches) -> Result<ExitCode> {
    let shared = &options.shared;
    let budget = progress::budget(shared.max_memory);
    let inputs =
        options.search.inputs().chain(shared.inputs()).chain(options.places.regions.as_deref());
    let mut output = options.search.destination.open(inputs)?;
    let alphabet = shared.alphabet()?;
    let background = shared.background()?;
    let mut builder = motifs::load(shared, given, background.as_deref(), Strands::Both, &budget)?;
    let answer = options.answer(builder.motifs())?;
    let places = &Places::new(&options.places, builder.motifs(), &budget)?;

    // Rows on the same terminal would tear the bar, and show progress themselves.
    let shows_progress = answer == Answer::Counts || !output.is_terminal();
    let files = Files::new(&options.search.sequences, &alphabet, &budget, shows_progress)?;
    let long_records = match places.allows_streaming() {
        _ if options.per_record => LongRecords::Uncut,
        true => LongRecords::Streamed,
        false => LongRecords::Held,
    };
    let mut tasks = Tasks::new(files, long_records, builder.motifs());
    let letters = places.scanned(tasks.expected_letters());
    let searcher = &options.search.prepare(&mut builder, letters, &budget)?;

    let style = if options.bed { Style::Bed } else { Style::Table };
    let aligning = options.align.then(|| Budget::new(budget.max_memory()));
    let search = &Search { answer, rows: Rows::new(style, searcher, aligning), places };
    let mut workers =
        options.search.threads.workers(|| Ok(Worker::new(search, options.scanner(searcher)?)))?;
    output.write(header(search).as_bytes())?;
    let next_task = || tasks.next(search.margin(), |name| places.scope(name));
    parallel::run(&mut workers, next_task, slice::from_mut(&mut output))?;
    if answer == Answer::Counts {
        output.print(|out| {
            writeln!(out, "motif\tcount")?;
            searcher.motifs().iter().enumerate().try_for_each(|(index, motif)| {
                let count: u64 = workers.iter().map(|worker| worker.counts[index]).sum();
                writeln!(out, "{}\t{count}", escape(motif.name().as_bytes()))
            })
        })?;
    }
    output.finish()?;
    places.warn_of_unseen_names();
    Ok(ExitCode::SUCCESS)
}
