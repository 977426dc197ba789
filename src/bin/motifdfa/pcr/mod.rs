//! `motifdfa pcr`.

mod primers;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::slice;

use anyhow::{Result, ensure};
use clap::Args;
use motifdfa::{Budget, Pcr, Product, Searcher, Topology};

use crate::fields::{end_row, escape, push_bed_name, push_name, push_number, sign};
use crate::options::parse_size;
use crate::parallel::{self, Pending};
use crate::search::SearchOptions;
use crate::sequences::Files;
use crate::tasks::{Batch, LongRecords, Tasks};
use crate::{places, progress};
use primers::PrimerOptions;

const HEADER: &str = "sequence\tpair\tstrand\tstart\tend\tlength\tforward_errors\treverse_errors\n";

#[derive(Args)]
pub struct Options {
    /// The fewest letters of a product, primers included
    #[arg(long, value_name = "N", default_value_t = 0)]
    min_length: u64,
    /// The most letters of a product
    #[arg(long, value_name = "N", default_value_t = 5000)]
    max_length: u64,
    /// Let products run across the end of each record into its start
    #[arg(long)]
    circular: bool,
    /// Write BED instead of the table
    #[arg(long)]
    bed: bool,
    /// Write each product's letters, from its forward primer on, instead of the table
    #[arg(long, conflicts_with = "bed")]
    fasta: bool,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    primers: PrimerOptions,
    /// The memory budget, such as 500M or 8G; it also bounds the time
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = parse_size, help_heading = "Limits")]
    max_memory: usize,
}

/// A product, with what it is printed with.
struct Found<'a> {
    product: Product,
    pair: &'a [u8],
    record_name: &'a [u8],
    letters: &'a [u8],
}

impl Found<'_> {
    fn push_row(&self, out: &mut Vec<u8>) {
        let Product { start, end, strand, forward_errors, reverse_errors, .. } = self.product;
        push_name(out, self.record_name);
        push_name(out, self.pair);
        out.extend_from_slice(&[sign(strand), b'\t']);
        for number in [start + 1, end, end - start, forward_errors.into(), reverse_errors.into()] {
            push_number(out, number);
        }
        end_row(out);
    }

    /// BED has no circles, so a product that runs round one has two rows.
    fn push_bed(&self, out: &mut Vec<u8>) {
        let Product { start, end, strand, forward_errors, reverse_errors, .. } = self.product;
        let length = self.letters.len() as u64;
        for part in [start..end.min(length), 0..end.saturating_sub(length)] {
            if !part.is_empty() {
                push_bed_name(out, self.record_name);
                push_number(out, part.start);
                push_number(out, part.end);
                push_bed_name(out, self.pair);
                push_number(out, (forward_errors + reverse_errors).into());
                out.extend_from_slice(&[sign(strand), b'\n']);
            }
        }
    }

    fn push_fasta(&self, out: &mut Vec<u8>, searcher: &Searcher) -> Result<()> {
        let Product { start, end, strand, .. } = self.product;
        let (record, pair, sign) =
            (escape(self.record_name), escape(self.pair), char::from(sign(strand)));
        writeln!(out, ">{record}:{}-{end}({sign}) {pair}", start + 1)?;
        out.extend(searcher.hit_letters(&self.product.as_hit(), self.letters)?);
        out.push(b'\n');
        Ok(())
    }
}

struct Worker<'a> {
    options: &'a Options,
    searcher: &'a Searcher,
    pcr: Pcr,
}

impl parallel::Worker for Worker<'_> {
    type Task = Batch;

    fn work(&mut self, batch: &Batch, out: &mut Pending) -> Result<()> {
        let Worker { options, searcher, pcr } = self;
        let topology = if options.circular { Topology::Circular } else { Topology::Linear };
        let records = batch.records();
        for (record, product) in
            pcr.products(&records, topology, &Budget::new(options.max_memory))?
        {
            let pair = searcher.motifs()[2 * product.pair as usize].name().as_bytes();
            let found =
                Found { product, pair, record_name: batch.name(record), letters: records[record] };
            match (options.bed, options.fasta) {
                (true, _) => found.push_bed(out.buffer(0)?),
                (_, true) => found.push_fasta(out.buffer(0)?, searcher)?,
                _ => found.push_row(out.buffer(0)?),
            }
        }
        Ok(())
    }
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let Options { min_length, max_length, .. } = *options;
    ensure!(min_length <= max_length, "--min-length is above --max-length, which is {max_length}");
    let inputs = options.search.inputs().chain(options.primers.file.iter().map(PathBuf::as_path));
    let mut output = options.search.destination.open(inputs)?;
    let budget = progress::budget(options.max_memory);
    let mut builder = options.primers.load(&budget)?;
    if options.circular {
        places::expect_no_anchor(builder.motifs())?;
    }
    let (alphabet, shows_progress) = (options.primers.alphabet(), !output.is_terminal());
    let files = Files::new(&options.search.sequences, &alphabet, &budget, shows_progress)?;
    let mut tasks = Tasks::new(files, LongRecords::Uncut, builder.motifs());
    let searcher = &options.search.prepare(&mut builder, tasks.expected_letters(), &budget)?;

    let mut workers = options.search.workers(|| {
        let mut pcr = Pcr::new(searcher)?;
        pcr.set_lengths(min_length..=max_length)?;
        Ok(Worker { options, searcher, pcr })
    })?;
    if !options.bed && !options.fasta {
        output.write(HEADER.as_bytes())?;
    }
    parallel::run(&mut workers, || tasks.next_batch(), slice::from_mut(&mut output))?;
    output.finish()?;
    Ok(ExitCode::SUCCESS)
}
