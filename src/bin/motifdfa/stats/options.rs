//! The options of `stats`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use motifdfa::{Budget, Model};

use crate::options::{Shared, UnknownPolicy};
use crate::output::Destination;
use crate::threads::Threads;

const THREADS_HELP: &str = "Work on N threads, each within the memory budget; 0 for one per core";

#[derive(Args)]
#[command(mut_arg("threads", |threads| threads.help(THREADS_HELP)))]
pub struct Options {
    /// Sequence files to count in, and to estimate the text model from [default: standard input]
    #[arg(value_name = "FILE", conflicts_with = "length")]
    pub sequences: Vec<PathBuf>,
    /// The length of a random text, instead of files
    #[arg(long, value_name = "N")]
    pub length: Option<u64>,
    /// The count whose tails are wanted, in end positions: unlike in scan, a palindrome counts once.
    /// With --distribution, the last count to print
    #[arg(long, value_name = "K")]
    pub count: Option<u64>,
    /// The order of the Markov model. With --background, that gives a row of frequencies for each
    /// context
    #[arg(long, value_name = "K", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=5))]
    pub order: u32,
    /// Write the probability of each count instead
    #[arg(long)]
    pub distribution: bool,
    /// Give a motif that is too large for the exact method an approximate row, and add a column that
    /// names the method
    #[arg(long)]
    pub approximate: bool,
    /// Add a column with Benjamini and Hochberg's adjustment of p_at_least over all the motifs
    #[arg(long, conflicts_with = "distribution")]
    pub adjust: bool,
    #[command(flatten)]
    pub threads: Threads,
    #[command(flatten)]
    pub destination: Destination,
    #[command(flatten)]
    pub shared: Shared,
}

impl Options {
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.shared.unknown == UnknownPolicy::Break,
            "a random text has no unknown letters, so stats takes only --unknown break"
        );
        ensure!(
            self.count.is_none() || self.length.is_some() || self.distribution,
            "--count needs --length; in files the motif is counted"
        );
        ensure!(
            !self.adjust || self.count.is_some() || self.length.is_none(),
            "--adjust needs p-values; give files, or --count"
        );
        Ok(())
    }

    /// None if it is to be estimated from the files.
    pub fn given_model(&self, budget: &Budget) -> Result<Option<Model>> {
        let alphabet = self.shared.alphabet()?;
        Ok(match (self.shared.background()?, self.length) {
            _ if self.shared.background.as_deref() == Some("uniform") => {
                Some(Model::uniform(&alphabet))
            }
            (Some(numbers), _) => Some(
                Model::markov(&alphabet, self.order, &[], &numbers, budget)
                    .context("--background")?,
            ),
            (None, Some(_)) if self.order > 0 => {
                bail!("--order needs files to estimate the model from, or --background")
            }
            (None, Some(_)) => Some(Model::uniform(&alphabet)),
            (None, None) => None,
        })
    }
}
