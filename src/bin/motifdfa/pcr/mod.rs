//! `motifdfa pcr`.

mod primers;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::slice;

use anyhow::{Result, ensure};
use clap::Args;
use motifdfa::{Budget, Pcr, Product, Scope, Searcher, Topology};

use crate::fields::{end_row, escape, push_bed_name, push_name, sign};
use crate::numbers::push_number;
use crate::options::parse_size;
use crate::parallel::{self, Pending};
use crate::search::SearchOptions;
use crate::sequences::Files;
use crate::tasks::{LongRecords, Piece, Task, Tasks};
use crate::{places, progress};
use primers::PrimerOptions;

const HEADER: &str = "sequence\tpair\tstrand\tstart\tend\tlength\tforward_errors\treverse_errors\n";

/// A linear record is searched in pieces that overlap by a product's length, if that is at most this.
const LONGEST_OVERLAP: u64 = 1 << 20;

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
    searcher: &'a Searcher,
    record_name: &'a [u8],
    /// The product's positions count from the first of these, which is at `offset` in the record.
    letters: &'a [u8],
    offset: u64,
}

impl Found<'_> {
    fn push(&self, out: &mut Vec<u8>, options: &Options) -> Result<()> {
        match (options.bed, options.fasta) {
            (true, _) => self.push_bed(out),
            (_, true) => self.push_fasta(out)?,
            _ => self.push_row(out),
        }
        Ok(())
    }

    /// A pair has the name of its forward primer.
    fn pair(&self) -> &[u8] {
        self.searcher.motifs()[2 * self.product.pair as usize].name().as_bytes()
    }

    fn push_row(&self, out: &mut Vec<u8>) {
        let Product { start, end, strand, forward_errors, reverse_errors, .. } = self.product;
        push_name(out, self.record_name);
        push_name(out, self.pair());
        out.extend_from_slice(&[sign(strand), b'\t']);
        let (start, end) = (self.offset + start, self.offset + end);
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
                push_number(out, self.offset + part.start);
                push_number(out, self.offset + part.end);
                push_bed_name(out, self.pair());
                push_number(out, (forward_errors + reverse_errors).into());
                out.extend_from_slice(&[sign(strand), b'\n']);
            }
        }
    }

    fn push_fasta(&self, out: &mut Vec<u8>) -> Result<()> {
        let Product { start, end, strand, .. } = self.product;
        let record = escape(self.record_name);
        let pair = escape(self.pair());
        let sign = char::from(sign(strand));
        let (start, end) = (self.offset + start, self.offset + end);
        writeln!(out, ">{record}:{}-{end}({sign}) {pair}", start + 1)?;
        out.extend(self.searcher.hit_letters(&self.product.as_hit(), self.letters)?);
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
    type Task = Task;

    fn work(&mut self, task: &Task, out: &mut Pending) -> Result<()> {
        let &mut Worker { options, searcher, ref mut pcr } = self;
        let topology = if options.circular { Topology::Circular } else { Topology::Linear };
        let budget = &Budget::new(options.max_memory);
        match task {
            Task::Batch(batch) => {
                let records = batch.records();
                for (record, product) in pcr.products(&records, topology, budget)? {
                    let (record_name, letters) = (batch.name(record), records[record]);
                    let found = Found { product, searcher, record_name, letters, offset: 0 };
                    found.push(out.buffer(0)?, options)?;
                }
            }
            Task::Piece(Piece { name, letters, offset, owned, .. }) => {
                for (_, product) in pcr.products(&[&letters[..]], topology, budget)? {
                    // The margin holds all of a product that starts in the piece, and no other piece owns it.
                    if owned.contains(&(product.start as usize)) {
                        let found = Found {
                            product,
                            searcher,
                            record_name: name,
                            letters,
                            offset: *offset,
                        };
                        found.push(out.buffer(0)?, options)?;
                    }
                }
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
    let alphabet = options.primers.alphabet();
    let shows_progress = !output.is_terminal();
    let files = Files::new(&options.search.sequences, &alphabet, &budget, shows_progress)?;
    let is_cut = !options.circular && max_length <= LONGEST_OVERLAP;
    let long_records = if is_cut { LongRecords::Streamed } else { LongRecords::Uncut };
    let mut tasks = Tasks::new(files, long_records, builder.motifs());
    let searcher = &options.search.prepare(&mut builder, tasks.expected_letters(), &budget)?;

    let mut workers = options.search.threads.workers(|| {
        let mut pcr = Pcr::new(searcher)?;
        pcr.set_length_range(min_length..=max_length)?;
        Ok(Worker { options, searcher, pcr })
    })?;
    if !options.bed && !options.fasta {
        output.write(HEADER.as_bytes())?;
    }
    let margin = searcher.margin() + max_length.min(LONGEST_OVERLAP) as usize;
    let next_task = || tasks.next(margin, |_| Ok(Scope::default()));
    parallel::run(&mut workers, next_task, slice::from_mut(&mut output))?;
    output.finish()?;
    Ok(ExitCode::SUCCESS)
}
