//! A DFA as JSON. `docs/formats.md` has the members.

use std::io::{self, Write};

use serde::Serialize;

use super::Dfa;
use super::graph::Groups;
use super::outputs::{Mark, MarkSets, StateMarks};
use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};
use crate::motif::{self, Label, MotifList, Strand};
use crate::text::json::{self, Document, FromJson, Value, required};

#[derive(Clone, Copy, Serialize)]
enum Sign {
    #[serde(rename = "+")]
    Forward,
    #[serde(rename = "-")]
    Reverse,
}

impl Sign {
    fn of(strand: Strand) -> Sign {
        match strand {
            Strand::Forward => Sign::Forward,
            Strand::Reverse => Sign::Reverse,
        }
    }

    fn strand(self) -> Strand {
        match self {
            Sign::Forward => Strand::Forward,
            Sign::Reverse => Strand::Reverse,
        }
    }
}

/// One thing that a state reports. `motif` and `strand` are there in a labelled automaton.
#[derive(Serialize)]
pub(crate) struct Output {
    state: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    motif: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    strand: Option<Sign>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    at_end: bool,
}

impl Output {
    pub(crate) fn new(state: u32, label: Option<Label>, at_end: bool) -> Output {
        Output {
            state,
            motif: label.map(|label| label.motif() as u32),
            strand: label.map(|label| Sign::of(label.strand())),
            at_end,
        }
    }
}

impl FromJson for Sign {
    fn from_json(value: Value) -> Result<Sign> {
        match &*String::from_json(value)? {
            "+" => Ok(Sign::Forward),
            "-" => Ok(Sign::Reverse),
            _ => Err(value.is_not("the strand + or -")),
        }
    }
}

impl FromJson for Output {
    fn from_json(value: Value) -> Result<Output> {
        let mut state = None;
        let mut motif = None;
        let mut strand = None;
        let mut at_end = None;
        value.for_each_member(|key, value| match key {
            "state" => value.read_into(&mut state),
            "motif" => value.read_into(&mut motif),
            "strand" => value.read_into(&mut strand),
            "at_end" => value.read_into(&mut at_end),
            _ => Ok(()),
        })?;
        Ok(Output {
            state: required(state, "state")?,
            // Absent and `null` are the same.
            motif: motif.flatten(),
            strand: strand.flatten(),
            at_end: at_end.unwrap_or(false),
        })
    }
}

/// Writes a further member that is an array, with an element on each line.
pub(crate) fn write_array(
    out: &mut impl Write,
    key: &str,
    elements: impl Iterator<Item = impl Serialize>,
) -> io::Result<()> {
    write!(out, ",\n\"{key}\": [")?;
    for (index, element) in elements.enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        json::write(out, &element)?;
    }
    out.write_all(b"\n]")
}

pub(super) fn write(dfa: &Dfa, out: &mut impl Write) -> io::Result<()> {
    motif::write_header(out, "dfa", &dfa.alphabet, &dfa.motifs)?;
    write!(out, ",\n\"labelled\": {},\n\"states\": {}", dfa.is_labelled(), dfa.state_count())?;
    write_array(out, "table", dfa.table.chunks(dfa.alphabet.letter_count()))?;
    let outputs = dfa.states().flat_map(|state| {
        let is_plain_final = !dfa.is_labelled() && dfa.is_accepting_at_end(state);
        let plain = is_plain_final.then(|| Output::new(state.0, None, !dfa.is_accepting(state)));
        let now = dfa.labels(state).map(move |label| Output::new(state.0, Some(label), false));
        let at_end =
            dfa.labels_at_end(state).map(move |label| Output::new(state.0, Some(label), true));
        now.chain(at_end).chain(plain)
    });
    write_array(out, "outputs", outputs)?;
    out.write_all(b"\n}\n")
}

pub(crate) fn check_state(state: u32, count: u32) -> Result<usize> {
    if state < count {
        Ok(state as usize)
    } else {
        Err(Error::format(format_args!("there is no state {state} among {count}")))
    }
}

fn check_row(targets: &[u32], states: u32, letters: usize) -> Result<()> {
    for &target in targets {
        check_state(target, states)?;
    }
    if targets.len() != letters {
        return Err(Error::format(format_args!("{} entries for {letters} letters", targets.len())));
    }
    Ok(())
}

/// Calls `visit` with the state and the mark of each output. Returns whether they are labelled.
pub(crate) fn read_outputs(
    document: &Document,
    states: u32,
    motifs: usize,
    mut visit: impl FnMut(usize, Mark) -> Result<()>,
) -> Result<bool> {
    let labelled = document.get("labelled", Ok)?;
    document.for_each("outputs", |output: Output| {
        let label = match (labelled, output.motif, output.strand) {
            (false, None, None) => Label(0),
            (true, Some(motif), Some(sign)) if (motif as usize) < motifs => {
                Label::new(motif as usize, sign.strand())
            }
            _ => {
                return Err(Error::format(
                    "an output has a listed motif and a strand exactly if 'labelled' is true",
                ));
            }
        };
        visit(check_state(output.state, states)?, Mark::new(label, output.at_end))
    })?;
    Ok(labelled)
}

pub(super) fn read(text: &str, meter: &Meter) -> Result<Dfa> {
    let document = &Document::new(text, meter)?;
    let (alphabet, motifs) = motif::read_header(document, "dfa")?;
    let states = document.get("states", Ok)?;
    let letters = alphabet.letter_count();

    let mut table = Buf::new(meter);
    document.for_each("table", |targets: Vec<u32>| {
        let row = table.len() / letters;
        check_row(&targets, states, letters)
            .map_err(|error| error.within(format_args!("row {row}")))?;
        table.extend_from_slice(&targets)
    })?;
    // Read once more, so that an error gets the line of this member.
    document.get("states", |states: u32| match table.len() / letters {
        rows @ 1.. if rows == states as usize => Ok(()),
        rows => Err(Error::format(format_args!("the table has {rows} rows for {states} states"))),
    })?;

    let mut reported = Buf::new(meter);
    let labelled =
        read_outputs(document, states, motifs.len(), |state, mark| reported.push((state, mark.0)))?;
    let by_state = Groups::new(meter, states as usize, reported.iter().copied())?;
    let mut sets = MarkSets::new(labelled, meter)?;
    let mut marks = StateMarks::new(&sets);
    for state in 0..states as usize {
        meter.tick(2)?;
        let set = sets.of(by_state.get(state).iter().map(|&mark| Mark(mark)))?;
        marks.push(set)?;
    }
    Ok(Dfa::new(&alphabet, MotifList::new(motifs)?, table.into_vec(), marks.finish(&sets)?))
}
