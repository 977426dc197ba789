//! The finished automaton, its text formats, and checks on other people's.

pub(crate) mod att;
mod c_header;
mod compare;
pub(crate) mod dot;
pub(crate) mod graph;
pub(crate) mod json;
mod minimality;
mod origin;
pub(crate) mod outputs;
pub(crate) mod table;

use std::fmt::Display;
use std::io::{self, Write};

pub use minimality::Minimality;
pub(crate) use origin::Origin;

use crate::alphabet::{Alphabet, Letter};
use crate::budget::{Budget, Task};
use crate::error::Result;
use crate::motif::{Label, Motif, MotifList};
use crate::text;
use crate::wording::display;
use outputs::{AT_END, NOW, Outputs};

/// A state's number, which is its row in the transition table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct StateId(pub u32);

impl StateId {
    /// The start state of every [`Dfa`].
    pub const START: StateId = StateId(0);
    /// No state: a missing transition in a partial table.
    pub const NONE: StateId = StateId(u32::MAX);

    /// The number as an index.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A text format for automata.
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

/// A complete deterministic automaton (Definition 2 of the paper).
///
/// One from a [`Builder`](crate::Builder) is minimal, and numbered breadth-first with letters in
/// order, so that equal outputs give equal tables. A loaded one is whatever was loaded.
#[derive(Debug)]
pub struct Dfa {
    alphabet: Alphabet,
    motifs: MotifList,
    table: Vec<u32>,
    outputs: Outputs,
    /// What the source of a loaded automaton called each state; empty if the same.
    source_numbers: Vec<u32>,
    origin: Origin,
}

impl Dfa {
    pub(crate) fn new(
        alphabet: &Alphabet,
        motifs: MotifList,
        table: Vec<u32>,
        outputs: Outputs,
    ) -> Dfa {
        Dfa {
            alphabet: alphabet.clone(),
            motifs,
            table,
            outputs,
            source_numbers: Vec::new(),
            origin: Origin::LOADED,
        }
    }

    pub(crate) fn with_origin(self, origin: Origin) -> Dfa {
        Dfa { origin, ..self }
    }

    /// The alphabet.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The motifs that it was built from.
    pub fn motifs(&self) -> &[Motif] {
        &self.motifs
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.table.len() / self.alphabet.letter_count()
    }

    /// The table: row-major, states × [`Alphabet::letter_count`].
    pub fn transitions(&self) -> &[u32] {
        &self.table
    }

    pub(crate) fn row(&self, state: usize) -> &[u32] {
        let letters = self.alphabet.letter_count();
        &self.table[state * letters..][..letters]
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.state_count() as u32).map(StateId)
    }

    /// The state after `letter`.
    ///
    /// # Panics
    /// If the state or the letter is out of range, as do the other methods that take a state.
    pub fn step(&self, state: StateId, letter: Letter) -> StateId {
        StateId(self.row(state.index())[letter.index()])
    }

    /// Whether an occurrence ends in this state, whatever follows.
    #[inline]
    pub fn is_accepting(&self, state: StateId) -> bool {
        self.outputs.acceptance(state) & NOW != 0
    }

    /// Whether an occurrence ends in this state if the text does. Unless a motif has `>`, this is
    /// [`is_accepting`](Dfa::is_accepting).
    #[inline]
    pub fn is_accepting_at_end(&self, state: StateId) -> bool {
        self.outputs.acceptance(state) & AT_END != 0
    }

    /// Whether the states list their motifs.
    pub fn is_labelled(&self) -> bool {
        matches!(self.outputs, Outputs::Labelled { .. })
    }

    /// What ends in this state, in order. Empty in a plain automaton.
    pub fn labels(&self, state: StateId) -> impl ExactSizeIterator<Item = Label> {
        self.label_lists(state).0.iter().map(|&label| Label(label))
    }

    /// What else ends in this state if the text does. Empty in a plain automaton.
    pub fn labels_at_end(&self, state: StateId) -> impl ExactSizeIterator<Item = Label> {
        self.label_lists(state).1.iter().map(|&label| Label(label))
    }

    pub(crate) fn label_lists(&self, state: StateId) -> (&[u32], &[u32]) {
        self.outputs.labels(state)
    }

    /// The bytes that the automaton takes, without its motifs.
    pub fn memory_usage(&self) -> usize {
        let tables = size_of_val(&*self.table) + size_of_val(&*self.source_numbers);
        size_of::<Dfa>() + tables + self.outputs.heap_size()
    }

    /// Which construction made the automaton, with the sizes of its stages, in words for people.
    /// The wording may change.
    #[expect(clippy::disallowed_methods, reason = "C gets `description`")]
    pub fn describe(&self) -> String {
        self.description().to_string()
    }

    pub(crate) fn description(&self) -> impl Display {
        display(|f| writeln!(f, "{}states: {}", self.origin, self.state_count()))
    }

    /// Writes the automaton as text, in many small writes.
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
    pub fn from_json(data: &[u8], budget: &Budget) -> Result<Dfa> {
        let meter = budget.meter(Task::Read);
        json::read(&text::decode(data, &meter)?, &meter)
    }

    /// Loads a deterministic acceptor from OpenFst's text, and completes it as
    /// [`from_table`](Dfa::from_table) does. [`Nfa::from_att`](crate::Nfa::from_att) takes any.
    pub fn from_att(alphabet: &Alphabet, data: &[u8], budget: &Budget) -> Result<Dfa> {
        let meter = budget.meter(Task::Read);
        table::from_acceptor(alphabet, att::read(alphabet, data, &meter)?, &meter)
    }
}
