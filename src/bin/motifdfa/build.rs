//! `motifdfa build`.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, ValueEnum};
use motifdfa::{Dfa, Format, Method, Motif, Nfa, StateId};

use crate::fields::{escape, yes_or_no};
use crate::messages::{tell, warn};
use crate::numbers::{Bits, Scientific};
use crate::options::{Shared, Strands};
use crate::output::{Destination, Out};
use crate::{motifs, progress};

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    Auto,
    Subset,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Summary,
    Json,
    Att,
    Dot,
    C,
}

#[derive(Args)]
pub struct Options {
    /// Accept the occurrences alone, not every text that ends in one
    #[arg(long)]
    anchored: bool,
    /// Have each state list the motifs and strands that end there
    #[arg(long)]
    labelled: bool,
    /// The construction; subset is the paper's route, and gives the same table
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    /// Give the simple NFA instead of the DFA
    #[arg(long)]
    nfa: bool,
    /// What to write; att is OpenFst's text, dot is for Graphviz, and c is a header that needs no
    /// library
    #[arg(long, value_enum, default_value = "summary")]
    format: FormatName,
    /// What each identifier starts with, for --format c
    #[arg(long, value_name = "NAME", default_value = "motif")]
    prefix: String,
    #[command(flatten)]
    destination: Destination,
    /// Say on standard error which construction ran, with the sizes of its stages
    #[arg(long, conflicts_with = "nfa")]
    explain: bool,
    #[command(flatten)]
    shared: Shared,
}

enum Automaton {
    Dfa(Dfa),
    Nfa(Nfa),
}

fn write_summary(
    automaton: &Automaton,
    options: &Options,
    motifs: &[Motif],
    out: &mut Out,
) -> io::Result<()> {
    let alphabet = motifs[0].alphabet();
    match automaton {
        Automaton::Nfa(nfa) => writeln!(out, "states\t{}\nautomaton\tnfa", nfa.state_count())?,
        Automaton::Dfa(dfa) => {
            let accepting = (0..dfa.state_count() as u32)
                .filter(|&state| dfa.is_accepting_at_end(StateId(state)));
            writeln!(
                out,
                "states\t{}\naccepting\t{}\nautomaton\tdfa",
                dfa.state_count(),
                accepting.count()
            )?;
        }
    }
    writeln!(
        out,
        "anchored\t{}\nlabelled\t{}",
        yes_or_no(options.anchored),
        yes_or_no(options.labelled)
    )?;
    let strand = if options.shared.both_strands(Strands::Forward) { "both" } else { "forward" };
    writeln!(out, "alphabet\t{}\nletters\t{}", alphabet.name(), alphabet.letter_count())?;
    writeln!(out, "strand\t{strand}\nmotifs\t{}", motifs.len())?;
    for motif in motifs {
        let Some(pvalue) = motif.pvalue() else { continue };
        writeln!(out, "matrix\t{}", escape(motif.name().as_bytes()))?;
        match motif.threshold() {
            Some(threshold) => {
                writeln!(out, "threshold\t{threshold}\nthreshold_bits\t{}", Bits(threshold))?
            }
            None => writeln!(out, "threshold\tnone\nthreshold_bits\tnone")?,
        }
        writeln!(out, "pvalue\t{}", Scientific::new(pvalue, 8))?;
    }
    Ok(())
}

pub fn run(options: &Options, given: &ArgMatches) -> Result<ExitCode> {
    let is_given = |option| given.value_source(option) == Some(ValueSource::CommandLine);
    let is_c = matches!(options.format, FormatName::C);
    ensure!(is_c || !is_given("prefix"), "--prefix needs --format c");
    ensure!(!(is_c && options.nfa), "--format c is for a DFA, so leave out --nfa");
    let mut output = options.destination.open_plain(options.shared.inputs())?;
    let budget = progress::budget(options.shared.max_memory);
    let background = options.shared.background()?;
    let mut builder =
        motifs::load(&options.shared, given, background.as_deref(), Strands::Forward, &budget)?;
    let method = match options.method {
        MethodName::Auto => Method::Auto,
        MethodName::Subset => Method::Subset,
    };
    builder.set_anchored(options.anchored).set_labelled(options.labelled).set_method(method);
    let automaton = match options.nfa {
        true => Automaton::Nfa(builder.build_nfa(&budget)?),
        false => Automaton::Dfa(builder.build(&budget)?),
    };
    if options.explain
        && let Automaton::Dfa(dfa) = &automaton
    {
        dfa.describe().lines().for_each(|line| tell("plan", line));
    }
    let suffix =
        options.destination.path().and_then(Path::extension).and_then(|suffix| suffix.to_str());
    if let Some(suffix @ ("json" | "att" | "dot" | "h")) = suffix.filter(|_| !is_given("format")) {
        let format = if suffix == "h" { "c" } else { suffix };
        warn(&format!("the file gets the summary; for the automaton, give --format {format}"));
    }
    let export = |format, out: &mut Out| match &automaton {
        Automaton::Dfa(dfa) => dfa.export(format, out),
        Automaton::Nfa(nfa) => nfa.export(format, out),
    };
    match (options.format, &automaton) {
        (FormatName::Summary, _) => {
            output.print(|out| write_summary(&automaton, options, builder.motifs(), out))?
        }
        (FormatName::Json, _) => output.print(|out| export(Format::Json, out))?,
        (FormatName::Att, _) => output.print(|out| export(Format::Att, out))?,
        (FormatName::Dot, _) => output.print(|out| export(Format::Dot, out))?,
        (FormatName::C, Automaton::Dfa(dfa)) => {
            let header = dfa.export_c(&options.prefix)?;
            output.print(|out| write!(out, "{header}"))?
        }
        (FormatName::C, Automaton::Nfa(_)) => unreachable!("that was refused at the start"),
    }
    output.finish()?;
    Ok(ExitCode::SUCCESS)
}
