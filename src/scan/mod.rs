//! Searching texts.
//!
//! A search has two stages. Engines run over a stretch of text and name *candidates*: an end
//! position and a *probe*, which is a motif on a strand. An engine is a DFA for many probes
//! ([`automaton`]), a vector filter for one ([`filter`]), or a bit-parallel NFA ([`bit_nfa`]),
//! as the [`plan`] finds cheapest. Then [`check`] works out each candidate's start, errors and
//! score from the last letters, or rejects it. No engine misses a hit and only the check decides
//! what a hit looks like, so results cannot depend on the plan.

mod automaton;
mod bit_nfa;
mod candidates;
mod check;
mod filter;
mod kernel;
mod plan;
mod scanner;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::io::{self, Write};
use std::sync::Arc;

pub use scanner::{Fed, Scanner};

use crate::budget::{Budget, Task};
use crate::construct::Builder;
use crate::error::{Error, Result};
use crate::motif::{self, Motif, Strand};
use crate::text::{self, json::Document};
use check::Checks;
use kernel::{Encoder, Kernel};
use plan::{Plan, Policy};

/// An occurrence. There is one for each motif, strand and end position.
///
/// Where several starts fit, it has the fewest errors, and then the leftmost start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Hit {
    /// The first letter's position on the forward strand, from 0.
    pub start: u64,
    /// The position after the last letter.
    pub end: u64,
    /// The motif's index.
    pub motif: u32,
    /// The strand.
    pub strand: Strand,
    /// Mismatches or edits; 0 for a matrix.
    pub errors: u32,
    /// A matrix's score; 0 for a pattern.
    pub score: i32,
}

/// Motifs made ready for searching. It is immutable, and clones and threads share its tables.
#[derive(Clone)]
pub struct Searcher(Arc<Tables>);

struct Tables {
    builder: Builder,
    both_strands: bool,
    kernel: Kernel,
    encoder: Encoder,
    checks: Checks,
    plan: Plan,
}

impl Searcher {
    /// A searcher for the builder's motifs and strands.
    ///
    /// A motif whose automaton would not fit the budget, or would not pay, is checked directly.
    pub fn new(builder: &Builder, budget: &Budget) -> Result<Searcher> {
        Searcher::with(builder, budget, Kernel::best(), Policy::Cheapest)
    }

    fn with(
        builder: &Builder,
        budget: &Budget,
        kernel: Kernel,
        policy: Policy,
    ) -> Result<Searcher> {
        let meter = &budget.meter(Task::Search);
        let members = builder.members(meter)?;
        let job = builder.job(&members);
        if job.anchored {
            return Err(Error::argument(
                "a search is not anchored; tie a pattern to the ends with < and >",
            ));
        }
        let mut checks = Checks::new(&job, meter)?;
        meter.charge(Scanner::memory_usage(&checks))?;
        let plan = Plan::new(&job, &mut checks, kernel, policy, meter)?;
        let (both_strands, encoder) =
            (members.len() > job.motifs.len(), Encoder::new(job.alphabet));
        Ok(Searcher(Arc::new(Tables {
            builder: builder.clone(),
            both_strands,
            kernel,
            encoder,
            checks,
            plan,
        })))
    }

    /// The motifs, which hits refer to by index.
    pub fn motifs(&self) -> &[Motif] {
        self.0.builder.motifs()
    }

    /// Which motifs went into automata and which are checked directly, in words for people. The
    /// wording may change.
    pub fn describe(&self) -> String {
        self.0.plan.describe(self.0.kernel, &self.0.checks, self.motifs())
    }

    /// Writes the motifs and options as JSON. The tables are left out, since they suit one CPU.
    pub fn to_json(&self, mut out: impl Write) -> io::Result<()> {
        motif::write_header(&mut out, "searcher", self.motifs()[0].alphabet(), self.motifs())?;
        write!(out, ",\n\"both_strands\": {}\n}}\n", self.0.both_strands)
    }

    /// Makes a searcher anew from what [`to_json`](Searcher::to_json) wrote.
    pub fn from_json(data: &[u8], budget: &Budget) -> Result<Searcher> {
        let meter = &budget.meter(Task::Read);
        let text = text::decode(data, meter)?;
        let document = Document::new(&text, meter)?;
        let (alphabet, motifs) = motif::read_header(&document, "searcher")?;
        let mut builder = Builder::new(&alphabet);
        builder.add_all(motifs)?.set_both_strands(document.get("both_strands", Ok)?);
        drop(document);
        drop(text);
        Searcher::new(&builder, budget)
    }
}

impl std::fmt::Debug for Searcher {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Searcher").field(&self.describe()).finish()
    }
}
