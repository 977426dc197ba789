//! An NFA as JSON, as OpenFst's text and as a drawing.

use std::fmt::Display;
use std::io::{self, Write};

use super::{Draft, Names, Nfa, epsilon};
use crate::alphabet::{Alphabet, Letter};
use crate::budget::{Budget, Task};
use crate::dfa::json::{Output, check_state, read_outputs, write_array};
use crate::dfa::{Format, att, dot};
use crate::error::{Error, Result};
use crate::motif::{self, MotifList};
use crate::text::{self, json::Document};
use crate::wording::{display, join};

impl Nfa {
    /// Writes the automaton as text, in many small writes.
    ///
    /// # Errors
    /// If `out` fails, or memory for a drawing is refused.
    pub fn export(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Json => self.write_json(&mut out),
            Format::Att => self.write_att(&mut out),
            Format::Dot => self.write_dot(&mut out),
        }
    }

    /// Loads any acceptor from OpenFst's text, plain or gzipped. Epsilon arcs are resolved, and
    /// states that had no other purpose go.
    ///
    /// # Errors
    /// If a line is malformed, or the work exceeds the budget.
    pub fn from_att(alphabet: &Alphabet, data: &[u8], budget: &Budget) -> Result<Nfa> {
        let meter = &budget.meter(Task::Read);
        epsilon::resolve(alphabet, &att::read(alphabet, data, meter)?, meter)
    }

    /// Loads what [`Format::Json`] wrote for an NFA, plain or gzipped.
    ///
    /// # Errors
    /// If the text is malformed, is not an NFA's or is of an unknown version, or exceeds the budget.
    pub fn from_json(data: &[u8], budget: &Budget) -> Result<Nfa> {
        let meter = &budget.meter(Task::Read);
        let text = text::decode(data, meter)?;
        let document = &Document::new(&text, meter)?;
        let (alphabet, motifs) = motif::read_header(document, "nfa")?;
        let mut draft = Draft::new(meter);
        let states = document.get("states", |states: u32| {
            draft.marks.resize(states as usize, None).map(|()| states)
        })?;
        document
            .for_each("starts", |start| draft.starts.push(check_state(start, states)? as u32))?;
        document.for_each("transitions", |[from, letter, to]: [u32; 3]| {
            if letter as usize >= alphabet.letter_count() {
                return Err(Error::format(format_args!("there is no letter {letter}")));
            }
            draft.connect(
                check_state(from, states)?,
                Letter(letter as u8),
                check_state(to, states)?,
            )
        })?;
        let labelled = read_outputs(document, states, motifs.len(), |state, mark| {
            match draft.marks[state].replace(mark) {
                None => Ok(()),
                Some(_) => Err(Error::format(format_args!("state {state} has a second output"))),
            }
        })?;
        Ok(Nfa { motifs: MotifList::new(motifs)?, labelled, ..draft.finish(&alphabet, None)? })
    }

    fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        motif::write_header(out, "nfa", &self.alphabet, &self.motifs)?;
        write!(out, ",\n\"labelled\": {},\n\"states\": {}", self.labelled, self.state_count())?;
        write_array(out, "starts", self.starts.iter())?;
        write_array(
            out,
            "transitions",
            self.transitions().map(|t| (t.from.0, t.letter.0, t.to.0)),
        )?;
        let outputs = self.accepting().map(|(state, mark)| {
            Output::new(state, self.labelled.then_some(mark.label()), mark.is_at_end())
        });
        write_array(out, "outputs", outputs)?;
        out.write_all(b"\n}\n")
    }

    /// OpenFst has one start state, that of the first line. Unless that is so already, it is
    /// an extra, last state, with an epsilon arc to each real one.
    fn write_att(&self, out: &mut impl Write) -> io::Result<()> {
        // With no start the language is empty, and so is the text.
        if self.starts.is_empty() {
            return Ok(());
        }
        let first_line_is_the_start = self.starts == [0] && self.arcs(0).len() > 0;
        if !first_line_is_the_start {
            for start in &self.starts {
                writeln!(out, "{}\t{start}\t0", self.state_count())?;
            }
        }
        for t in self.transitions() {
            writeln!(out, "{}\t{}\t{}", t.from.0, t.to.0, t.letter.index() + 1)?;
        }
        self.accepting().try_for_each(|(state, _)| writeln!(out, "{state}"))
    }

    /// A state's level and the rest of its name in the paper, if it has them.
    fn level_and_rest(&self, state: u32) -> Option<(&u32, &[u32])> {
        self.names.as_deref()?.lists().get(self.source_number(state).index()).split_first()
    }

    fn name(&self, state: u32) -> impl Display {
        display(move |f| match self.names.as_deref().zip(self.level_and_rest(state)) {
            Some((Names::Position(_), (level, _))) => write!(f, "{level}"),
            Some((Names::Set(_), (_, members))) => write!(f, "{{{}}}", join(members.iter(), ",")),
            Some((Names::Grid(_), (level, rest))) => write!(f, "({},{level})", rest[0]),
            Some((Names::Numbered(_), _)) | None => write!(f, "{}", self.source_number(state).0),
        })
    }

    fn write_dot(&self, out: &mut impl Write) -> io::Result<()> {
        dot::open(out, "nfa")?;
        for (state, mark) in (0..).zip(&self.marks) {
            let shown = mark.filter(|_| self.labelled);
            let label =
                shown.map(|mark| dot::label_line(&self.motifs, mark.label(), mark.is_at_end()));
            let look = dot::Look {
                accepts_now: mark.is_some_and(|mark| !mark.is_at_end()),
                accepts_at_end: mark.is_some(),
                has_labels: label.is_some(),
            };
            let name = self.name(state);
            dot::node(out, state, format_args!("{name}{}", join(label.iter(), "")), look)?;
            if let Some((level, _)) = self.level_and_rest(state) {
                // Subgraphs of one name are one subgraph, so a level need not be listed at once.
                writeln!(out, "  subgraph level{level} {{ rank=same; {state}; }}")?;
            }
        }
        self.starts.iter().try_for_each(|&start| dot::start(out, start))?;
        for state in 0..self.state_count() {
            dot::edges(out, &self.alphabet, state as u32, self.arcs(state))?;
        }
        writeln!(out, "}}")
    }
}
