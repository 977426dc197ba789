//! Writing and loading a DFA. Each format has a file of its own.

use std::fmt::Display;
use std::io::{self, Write};

use super::{Dfa, att, c_header, dot, json, table};
use crate::alphabet::Alphabet;
use crate::budget::{Budget, Task};
use crate::error::Result;
use crate::text;

/// A text format for automata.
///
/// ```
/// # use motifdfa::*;
/// let dfa = Dfa::compile(&Alphabet::dna(), "TATAWAWR", 0)?;
/// let mut json = Vec::new();
/// dfa.export(Format::Json, &mut json).unwrap();
/// let loaded = Dfa::from_json(&json, &Budget::default())?;
/// assert_eq!(loaded.transitions(), dfa.transitions());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Everything, with a version. It loads back unchanged.
    Json,
    /// OpenFst's acceptor text, with letter *i* as label *i* + 1. It holds the language alone.
    Att,
    /// A drawing for Graphviz.
    Dot,
}

impl Dfa {
    /// Writes the automaton as text, in many small writes.
    ///
    /// # Errors
    /// If `out` fails, or memory for a drawing is refused.
    pub fn export(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Json => json::write(self, &mut out),
            Format::Att => att::write(self, &mut out),
            Format::Dot => dot::write(self, &mut out),
        }
    }

    /// The automaton as a C99 header that needs no library, whose identifiers start with `prefix`.
    ///
    /// # Errors
    /// Unless `prefix` is a letter and then letters, digits or `_`.
    pub fn export_c<'a>(&'a self, prefix: &'a str) -> Result<impl Display + 'a> {
        c_header::Header::new(self, prefix)
    }

    /// Loads what [`Format::Json`] wrote, plain or gzipped.
    ///
    /// # Errors
    /// If the text is malformed, is not a DFA's or is of an unknown version, or exceeds the budget.
    pub fn from_json(data: &[u8], budget: &Budget) -> Result<Dfa> {
        let meter = budget.meter(Task::Read);
        json::read(&text::decode(data, &meter)?, &meter)
    }

    /// Loads a deterministic acceptor from OpenFst's text, and completes it as
    /// [`from_table`](Dfa::from_table) does. [`Nfa::from_att`](crate::Nfa::from_att) takes any.
    ///
    /// # Errors
    /// If a line is malformed, an arc is an epsilon arc or contradicts another, or the work exceeds
    /// the budget.
    pub fn from_att(alphabet: &Alphabet, data: &[u8], budget: &Budget) -> Result<Dfa> {
        let meter = budget.meter(Task::Read);
        table::from_acceptor(alphabet, att::read(alphabet, data, &meter)?, &meter)
    }
}
