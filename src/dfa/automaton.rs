//! The table of a finished automaton, and what its states report.

use std::fmt::Display;

use super::origin::Origin;
use super::outputs::{AT_END, NOW, Outputs};
use super::state::StateId;
use crate::alphabet::{Alphabet, Letter};
use crate::motif::{Label, Motif, MotifList};
use crate::wording::display;

/// A complete deterministic automaton (Definition 2 of the paper).
///
/// One from a [`Builder`](crate::Builder) is minimal, and numbered breadth-first with letters in
/// order, so that equal outputs give equal tables. A loaded one is whatever was loaded.
///
/// ```
/// # use motifdfa::*;
/// let dna = Alphabet::dna();
/// let dfa = Dfa::compile(&dna, "GAATTC", 0)?;
/// let mut state = StateId::START;
/// for &byte in b"TTGAATTC" {
///     state = dfa.step(state, dna.letter(byte).unwrap());
/// }
/// assert!(dfa.is_accepting(state));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct Dfa {
    pub(super) alphabet: Alphabet,
    pub(super) motifs: MotifList,
    pub(super) table: Vec<u32>,
    pub(super) outputs: Outputs,
    /// What the source of a loaded automaton called each state; empty if the same.
    pub(super) source_numbers: Vec<u32>,
    pub(super) origin: Origin,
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

    /// The labels that hold now, and those that hold only at the end.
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
}
