//! What the commands that go through sequence files share.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use motifdfa::{Budget, Builder, Searcher};

use crate::messages::tell;
use crate::output::Destination;
use crate::progress;
use crate::sequences::or_standard_input;

#[derive(Args)]
pub struct SearchOptions {
    /// FASTA, FASTQ, GenBank, EMBL, SAM, BAM or bare letters, plain or compressed with gzip, bzip2, xz
    /// or zstd [default: standard input]
    #[arg(value_name = "FILE")]
    pub sequences: Vec<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
    /// Scan on N threads; 0 for one per core
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,
    /// Say on standard error which engines search for which motifs
    #[arg(long)]
    explain: bool,
}

pub fn thread_count(asked: u16) -> usize {
    match asked {
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        threads => threads.into(),
    }
}

impl SearchOptions {
    pub fn inputs(&self) -> impl Iterator<Item = &Path> + Clone {
        or_standard_input(&self.sequences)
    }

    /// A searcher for about so many letters, if that is known.
    pub fn prepare(
        &self,
        builder: &mut Builder,
        letters: Option<u64>,
        budget: &Budget,
    ) -> Result<Searcher> {
        if let Some(letters) = letters {
            // Preparing takes one thread, while all of them share the letters.
            builder.set_expected_length(letters / thread_count(self.threads) as u64);
        }
        let searcher = Searcher::new(builder, budget)?;
        progress::clear();
        if self.explain {
            searcher.describe().lines().for_each(|line| tell("plan", line));
        }
        Ok(searcher)
    }

    /// One for each thread.
    pub fn workers<W>(&self, new: impl Fn() -> Result<W>) -> Result<Vec<W>> {
        (0..thread_count(self.threads)).map(|_| new()).collect()
    }
}
