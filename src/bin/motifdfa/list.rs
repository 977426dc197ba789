//! `motifdfa list`.

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap::{ArgMatches, Args};
use motifdfa::Motif;

use crate::fields::escape;
use crate::options::{Shared, Strands};
use crate::output::Destination;
use crate::{motifs, progress};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    shared: Shared,
}

fn kind(motif: &Motif) -> &'static str {
    match (motif.is_matrix(), motif.is_regex()) {
        (true, _) => "matrix",
        (_, true) => "regex",
        _ => "pattern",
    }
}

pub fn run(options: &Options, given: &ArgMatches) -> Result<ExitCode> {
    let shared = &options.shared;
    let budget = progress::budget(shared.max_memory);
    let mut output = options.destination.open(shared.inputs())?;
    let background = shared.background()?;
    let (builder, origins) =
        motifs::load_with_formats(shared, given, background.as_deref(), Strands::Both, &budget)?;
    let formats = origins
        .into_iter()
        .flat_map(|origin| std::iter::repeat_n(origin.format, origin.motif_count));
    output.print(|out| {
        writeln!(out, "motif\tkind\tlength\tpattern\tformat")?;
        for (motif, format) in builder.motifs().iter().zip(formats) {
            let (shortest, longest) = (motif.min_length(), motif.max_length());
            write!(out, "{}\t{}\t{shortest}", escape(motif.name().as_bytes()), kind(motif))?;
            if longest > shortest {
                write!(out, "-{longest}")?;
            }
            let text = motif.text().map_err(std::io::Error::other)?;
            writeln!(out, "\t{}\t{}", escape(&text), format.unwrap_or("."))?;
        }
        Ok(())
    })?;
    output.finish()?;
    Ok(ExitCode::SUCCESS)
}
