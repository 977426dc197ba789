//! `motifdfa stats`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use clap::{ArgMatches, Args};
use motifdfa::{Alphabet, Budget, Builder, Model, Motif, Sample, Scanner, Searcher, Statistics};

use crate::fields::{Scientific, escape};
use crate::options::{Shared, Strands, UnknownPolicy};
use crate::output::{Destination, Output};
use crate::sequences::Files;
use crate::{OVER_LIMIT, motifs, progress, report, sequences};

const BAR_WIDTH: f64 = 40.0;

#[derive(Args)]
pub struct Options {
    /// FASTA or FASTQ to count in, and to estimate the text model from [default: standard input]
    #[arg(value_name = "FILE", conflicts_with = "length")]
    sequences: Vec<PathBuf>,
    /// The length of a random text, instead of files
    #[arg(long, value_name = "N")]
    length: Option<u64>,
    /// The count whose tails are wanted, in end positions: unlike in scan, a palindrome counts once.
    /// With --distribution, the last count to print
    #[arg(long, value_name = "K")]
    count: Option<u64>,
    /// The order of the Markov model. With --background, that gives a row of frequencies for each
    /// context
    #[arg(long, value_name = "K", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=5))]
    order: u32,
    /// Write the probability of each count instead
    #[arg(long)]
    distribution: bool,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    shared: Shared,
}

/// The texts that the statistics are about.
enum Texts {
    Random(u64),
    Observed(Sample, Vec<u64>),
}

/// Counts end positions, with each stretch between unknown letters as a text of its own.
fn observe(
    options: &Options,
    builder: &Builder,
    alphabet: &Alphabet,
    order: u32,
    budget: &Budget,
) -> Result<Texts> {
    let mut files = Files::new(&options.sequences, alphabet, budget, true)?;
    let mut sample = Sample::new(alphabet, order, budget)?;
    let mut scanner =
        Scanner::new(&Searcher::new(builder, &motifs::less(budget, sample.memory_usage()))?)?;
    let mut counts = vec![0; builder.motifs().len()];
    let is_letter: [bool; 256] =
        std::array::from_fn(|byte| sequences::is_known(alphabet, byte as u8));
    let mut letters = Vec::new();
    while files.next_record()?.is_some() {
        letters.clear();
        files.read_letters(&mut letters, usize::MAX)?;
        sample.add(&letters);
        for stretch in letters
            .split(|&byte| !is_letter[usize::from(byte)])
            .filter(|stretch| !stretch.is_empty())
        {
            // The two strands' hits at one end come one after the other.
            let mut last = None;
            scanner.for_each_hit(stretch, |hit| {
                counts[hit.motif as usize] +=
                    u64::from(last.replace((hit.end, hit.motif)) != Some((hit.end, hit.motif)));
            });
        }
    }
    Ok(Texts::Observed(sample, counts))
}

/// Six decimals, or seven digits where those would be fewer.
fn decimal(value: f64) -> String {
    if value == 0.0 || value >= 1.0 {
        format!("{value:.6}")
    } else {
        Scientific::new(value, 6).to_string()
    }
}

struct Table<'a> {
    options: &'a Options,
    model: Model,
    texts: Texts,
    budget: Budget,
    output: Output,
    /// Until the first row is written.
    header: Option<&'static str>,
}

impl Table<'_> {
    fn write_rows(&mut self, index: usize, motif: &Motif) -> Result<()> {
        let Table { options, model, texts, budget, output, header } = self;
        let mut builder = Builder::new(motif.alphabet());
        let dfa = builder
            .add(motif.clone())?
            .set_both_strands(options.shared.both_strands(Strands::Both))
            .build(budget)?;
        let name = escape(motif.name().as_bytes());
        let about = || format!("motif '{name}'");
        let (statistics, length, observed) = match texts {
            Texts::Random(length) => {
                (Statistics::new(&dfa, model, &[*length], budget), *length, options.count)
            }
            Texts::Observed(sample, counts) => (
                Statistics::for_sample(&dfa, model, sample, budget),
                sample.length(),
                Some(counts[index]),
            ),
        };
        let statistics = statistics.with_context(about)?;
        let (mean, deviation) = (statistics.mean(), statistics.standard_deviation());
        drop(dfa);

        if !options.distribution {
            let tails = observed
                .map(|count| statistics.tails(count, budget))
                .transpose()
                .with_context(about)?;
            let tails = tails.map_or(".\t.".into(), |t| {
                format!(
                    "{}\t{}",
                    Scientific::from_ln(t.ln_at_least),
                    Scientific::from_ln(t.ln_at_most)
                )
            });
            let (observed, header) = (
                observed.map_or(".".into(), |count| count.to_string()),
                header.take().unwrap_or(""),
            );
            return output.print(|out| {
                writeln!(
                    out,
                    "{header}{name}\t{length}\t{observed}\t{}\t{}\t{tails}",
                    decimal(mean),
                    decimal(deviation)
                )
            });
        }
        let bulk = ((mean + 6.0 * deviation) as u64 + 3).min(length);
        let last = options.count.unwrap_or(bulk.max(observed.unwrap_or(0)));
        let logs = statistics.ln_distribution(last, budget).with_context(about)?;
        let highest = output.is_terminal().then(|| logs.iter().copied().fold(f64::MIN, f64::max));
        output.print(|out| {
            write!(out, "{}", header.take().unwrap_or(""))?;
            logs.iter().enumerate().try_for_each(|(count, &ln)| {
                let bar = highest.map(|highest| {
                    format!("\t{}", "█".repeat(((ln - highest).exp() * BAR_WIDTH).round() as usize))
                });
                writeln!(
                    out,
                    "{name}\t{count}\t{}{}",
                    Scientific::from_ln(ln),
                    bar.unwrap_or_default()
                )
            })
        })
    }
}

pub fn run(options: &Options, given: &ArgMatches) -> Result<ExitCode> {
    let shared = &options.shared;
    ensure!(
        shared.unknown == UnknownPolicy::Break,
        "a random text has no unknown letters, so stats takes only --unknown break"
    );
    ensure!(
        options.count.is_none() || options.length.is_some() || options.distribution,
        "--count needs --length; in files the motif is counted"
    );
    let texts =
        sequences::or_standard_input(&options.sequences).filter(|_| options.length.is_none());
    let output = options.destination.open(shared.inputs().chain(texts))?;
    let budget = progress::budget(shared.max_memory);
    let (alphabet, background) = (shared.alphabet()?, shared.background()?);
    let given_model = match (&background, options.length) {
        (Some(_), _) if shared.background.as_deref() == Some("uniform") => {
            Some(Model::uniform(&alphabet))
        }
        (Some(numbers), _) => Some(
            Model::markov(&alphabet, options.order, &[], numbers, &budget)
                .context("--background")?,
        ),
        (None, Some(_)) if options.order > 0 => {
            bail!("--order needs files to estimate the model from, or --background")
        }
        (None, _) => None,
    };
    let builder = motifs::load(
        shared,
        given,
        background.as_deref().filter(|_| options.order == 0),
        Strands::Both,
        &budget,
    )?;
    let texts = match options.length {
        Some(length) => Texts::Random(length),
        None => observe(
            options,
            &builder,
            &alphabet,
            if given_model.is_some() { 0 } else { options.order },
            &budget,
        )?,
    };
    let mut held = builder.motifs().iter().map(Motif::memory_usage).sum();
    let model = match (given_model, &texts) {
        (None, Texts::Observed(sample, _)) => {
            let model = sample.estimate(&motifs::less(&budget, held))?;
            // The model is as large as the sample.
            held += 2 * sample.memory_usage();
            model
        }
        (model, _) => model.unwrap_or_else(|| Model::uniform(&alphabet)),
    };
    let header = match options.distribution {
        true => "motif\tcount\tprobability\n",
        false => "motif\tlength\tobserved\tmean\tsd\tp_at_least\tp_at_most\n",
    };
    let mut table = Table {
        options,
        model,
        texts,
        budget: motifs::less(&budget, held),
        output,
        header: Some(header),
    };
    let mut status = ExitCode::SUCCESS;
    for (index, motif) in builder.motifs().iter().enumerate() {
        // A motif over a limit costs its own row, and not the others.
        match table.write_rows(index, motif).map_err(|error| report(&error)) {
            Ok(()) => {}
            Err(OVER_LIMIT) => status = OVER_LIMIT.into(),
            Err(other) => return Ok(other.into()),
        }
    }
    table.output.finish()?;
    Ok(status)
}
