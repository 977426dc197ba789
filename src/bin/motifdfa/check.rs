//! `motifdfa check`.

use std::fmt::Write as _;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{ArgMatches, Args};
use motifdfa::{Alphabet, Budget, Dfa, ErrorKind, Nfa, Simplicity, StateId};

use crate::fields::{escape, yes_or_no};
use crate::messages::{DIFFERENT, file_name};
use crate::motifs::{self, less};
use crate::options::{Shared, Strands};
use crate::output::{Destination, is_closed_pipe};
use crate::progress;

#[derive(Args)]
pub struct Options {
    /// An acceptor in OpenFst's text format, deterministic or not, or this program's JSON;
    /// - for standard input
    #[arg(value_name = "FILE")]
    automaton: PathBuf,
    /// The automaton is meant to accept the occurrences alone, not every text that ends in one
    #[arg(long)]
    anchored: bool,
    /// Also exit with 1 if the automaton is not a minimal DFA
    #[arg(long)]
    minimal: bool,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    shared: Shared,
}

enum Theirs {
    Dfa(Dfa),
    Nfa(Nfa),
}

/// Whether `data` starts like JSON: with a brace, perhaps after a byte order mark and some space.
fn looks_like_json(data: &[u8]) -> bool {
    const FIRST_BYTES: usize = 8;
    data.iter().take(FIRST_BYTES).any(|&byte| byte == b'{')
}

/// Tries each format in turn, for a DFA and for an NFA.
fn load(data: &[u8], alphabet: &Alphabet, budget: &Budget) -> motifdfa::Result<Theirs> {
    match Dfa::from_att(alphabet, data, budget) {
        Ok(dfa) => Ok(Theirs::Dfa(dfa)),
        Err(error) if error.kind() != ErrorKind::Format => Err(error),
        Err(_) => match (Dfa::from_json(data, budget), Nfa::from_json(data, budget)) {
            (Ok(dfa), _) => Ok(Theirs::Dfa(dfa)),
            (_, Ok(nfa)) => Ok(Theirs::Nfa(nfa)),
            // The reader that got further is taken for the right one.
            (Err(as_dfa), Err(as_nfa)) if looks_like_json(data) => {
                Err(if as_dfa.line() >= as_nfa.line() { as_dfa } else { as_nfa })
            }
            // If the text is malformed rather than non-deterministic, this says so again.
            _ => Nfa::from_att(alphabet, data, budget).map(Theirs::Nfa),
        },
    }
}

fn state_name(state: StateId) -> String {
    if state == StateId::NONE { "dead".into() } else { state.0.to_string() }
}

struct Examined {
    /// The automaton, determinized if need be.
    dfa: Dfa,
    /// Whether it was a minimal DFA as it came.
    is_minimal: bool,
    /// The lines that say why.
    reasons: String,
}

fn examine(theirs: Theirs, budget: &Budget) -> Result<Examined> {
    match theirs {
        Theirs::Dfa(dfa) => {
            let found = dfa.minimality(budget)?;
            let mut lines = format!(
                "deterministic\tyes\nstates\t{}\nminimal_states\t{}\n",
                dfa.state_count(),
                found.minimal_states
            );
            if let Some((a, b)) = found.equivalent {
                writeln!(lines, "equivalent_states\t{} {}", state_name(a), state_name(b))?;
            }
            if let Some(state) = found.unreachable {
                writeln!(lines, "unreachable_state\t{}", state_name(state))?;
            }
            Ok(Examined { dfa, is_minimal: found.is_minimal(), reasons: lines })
        }
        Theirs::Nfa(nfa) => {
            let simplicity = nfa.simplicity(budget)?;
            let (dfa, is_simple) = nfa.determinize(budget)?;
            let mut lines = format!("deterministic\tno\nstates\t{}\n", nfa.state_count());
            // The next step may take the whole budget.
            drop(nfa);
            let minimal_states = dfa.minimality(budget)?.minimal_states;
            writeln!(lines, "minimal_states\t{minimal_states}\nsimple\t{}", yes_or_no(is_simple))?;
            match simplicity {
                Simplicity::Unreachable(state) => {
                    writeln!(lines, "unreachable_state\t{}", state.0)?
                }
                Simplicity::EmptyLanguage(state) => writeln!(lines, "empty_state\t{}", state.0)?,
                Simplicity::SharedWord(a, b, word) => writeln!(
                    lines,
                    "overlapping_states\t{} {}\nshared_word\t{}",
                    a.0,
                    b.0,
                    escape(&word)
                )?,
                _ => {}
            }
            Ok(Examined { dfa, is_minimal: false, reasons: lines })
        }
    }
}

pub fn run(options: &Options, given: &ArgMatches) -> Result<ExitCode> {
    let mut output =
        options.destination.open(options.shared.inputs().chain([&*options.automaton]))?;
    let budget = progress::budget(options.shared.max_memory);
    let alphabet = options.shared.alphabet()?;
    let background = options.shared.background()?;
    let name = || file_name(&options.automaton);
    let theirs = motifs::read_file(&options.automaton, &budget)
        .and_then(|data| Ok(load(&data, &alphabet, &budget)?));
    let Examined { dfa: theirs, is_minimal, reasons } =
        theirs.and_then(|theirs| examine(theirs, &budget)).with_context(name)?;

    let left = less(&budget, theirs.memory_usage());
    let mut builder =
        motifs::load(&options.shared, given, background.as_deref(), Strands::Forward, &left)?;
    let ours =
        builder.set_anchored(options.anchored).set_labelled(theirs.is_labelled()).build(&left)?;
    let held =
        builder.motifs().iter().chain(theirs.motifs()).map(motifdfa::Motif::memory_usage).sum();
    let difference = ours.difference(&theirs, &less(&budget, held)).with_context(name)?;

    let written = output.print(|out| {
        writeln!(out, "equivalent\t{}", yes_or_no(difference.is_none()))?;
        if let Some(word) = &difference {
            let accepts = |dfa: &Dfa| {
                let letters = word.iter().filter_map(|&byte| alphabet.letter(byte));
                dfa.is_accepting_at_end(
                    letters.fold(StateId::START, |state, letter| dfa.step(state, letter)),
                )
            };
            let side = match (accepts(&ours), accepts(&theirs)) {
                // Then it is their labels that differ.
                (true, true) => "both",
                (true, false) => "motif",
                (false, _) => "file",
            };
            writeln!(out, "witness\t{}\naccepted_by\t{side}", escape(word))?;
        }
        write!(out, "minimal\t{}\n{reasons}", yes_or_no(is_minimal))
    });
    let written = written.and_then(|()| output.finish());
    // The status is the answer, whether or not anybody reads the rest.
    written.or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) })?;
    let has_failed = difference.is_some() || (options.minimal && !is_minimal);
    Ok(if has_failed { DIFFERENT.into() } else { ExitCode::SUCCESS })
}
