//! The `motifdfa` program. It uses the library's public API only.

mod build;
mod check;
mod fields;
mod filter;
mod list;
mod messages;
mod motifs;
mod numbers;
mod options;
mod output;
mod parallel;
mod pcr;
mod places;
mod progress;
mod read_ahead;
mod scan;
mod search;
mod sequences;
mod stats;
mod tasks;
mod threads;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;

/// Minimal DFAs, built directly from biological motifs; and search, checks and statistics with them
#[derive(Parser)]
#[command(
    name = "motifdfa",
    version,
    after_help = "Exit status: 0 done, 1 check found a difference, 2 bad usage, bad input or I/O failure, 3 over a limit."
)]
struct Program {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Build the minimal DFA of motifs
    #[command(after_help = "Example: motifdfa build -p GTGYCAGCMGCCGCGGTAA -m 2")]
    Build(build::Options),
    /// Compare an automaton with motifs, and test whether it is minimal
    #[command(after_help = "Example: motifdfa check mine.att -p TATAWAWR -m 1")]
    Check(check::Options),
    /// Keep the records or pairs of reads that have a hit
    #[command(
        after_help = "Example: motifdfa filter -p GTGYCAGCMGCCGCGGTAA -m 1 reads.fq.gz -o kept.fq.gz"
    )]
    Filter(filter::Options),
    /// Show how motifs and their files are understood
    #[command(after_help = "Example: motifdfa list -f JASPAR.txt")]
    List(list::Options),
    /// Find the products of pairs of primers
    #[command(
        after_help = "Example: motifdfa pcr --forward GTGYCAGCMGCCGCGGTAA --reverse GGACTACNVGGGTWTCTAAT -m 2 genome.fa.gz"
    )]
    Pcr(pcr::Options),
    /// Find motifs in sequence files
    #[command(
        after_help = "Example: motifdfa scan -p GAGTCCGAGCAGAAGAAGAANGG -m 4 --protect 21-23 genome.fa.gz"
    )]
    Scan(scan::Options),
    /// Say how surprising a motif's count is
    #[command(after_help = "Example: motifdfa stats -p GCTGGTGG --order 2 genome.fa.gz")]
    Stats(stats::Options),
    /// Write the man pages and shell completions, for `make install`
    #[command(hide = true)]
    WriteManuals { directory: PathBuf },
}

fn write_manuals(directory: &Path) -> Result<ExitCode> {
    clap_mangen::generate_to(Program::command(), directory)?;
    for &shell in Shell::value_variants() {
        clap_complete::generate_to(shell, &mut Program::command(), "motifdfa", directory)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Tells the user of an error, and returns the exit status that it calls for.
fn report(error: &anyhow::Error) -> u8 {
    if output::is_closed_pipe(error) {
        return 0;
    }
    messages::tell("error", &messages::describe(error));
    messages::status_of(error)
}

fn main() -> ExitCode {
    let matches = Program::command().get_matches();
    let program = Program::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let given = matches.subcommand().map_or(&matches, |(_, given)| given);
    let outcome = match program.command {
        Command::Build(options) => build::run(&options, given),
        Command::Check(options) => check::run(&options, given),
        Command::Filter(options) => filter::run(&options, given),
        Command::List(options) => list::run(&options, given),
        Command::Pcr(options) => pcr::run(&options),
        Command::Scan(options) => scan::run(&options, given),
        Command::Stats(options) => stats::run(&options, given),
        Command::WriteManuals { directory } => write_manuals(&directory),
    };
    outcome.unwrap_or_else(|error| report(&error).into())
}
