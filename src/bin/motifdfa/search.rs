//! What the commands that go through sequence files share.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use motifdfa::{Budget, Builder, Searcher};

use crate::messages::tell;
use crate::output::Destination;
use crate::progress;
use crate::sequences::or_standard_input;
use crate::threads::Threads;

#[derive(Args)]
pub struct SearchOptions {
    /// FASTA, FASTQ, GenBank, EMBL, SAM, BAM or bare letters, plain or compressed with gzip, bzip2, xz
    /// or zstd [default: standard input]
    #[arg(value_name = "FILE")]
    pub sequences: Vec<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
    #[command(flatten)]
    pub threads: Threads,
    /// Say on standard error which engines search for which motifs
    #[arg(long)]
    explain: bool,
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
        self.threads.expect_letters(builder, letters);
        let searcher = Searcher::new(builder, budget)?;
        progress::clear();
        if self.explain {
            searcher.describe().lines().for_each(|line| tell("plan", line));
        }
        Ok(searcher)
    }
}
