//! Drawings for Graphviz.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::Dfa;
use crate::alphabet::{Alphabet, Letter, LetterSet};
use crate::motif::{Label, Motif, Strand};

pub(crate) fn open(out: &mut impl Write, name: &str) -> io::Result<()> {
    writeln!(out, "digraph {name} {{\n  rankdir=LR;\n  nodesep=0.3;\n  ranksep=0.6;")?;
    writeln!(out, "  node [shape=circle, fontname=Helvetica, margin=0.03];")?;
    writeln!(out, "  edge [fontname=Helvetica, arrowsize=0.7];")
}

pub(crate) fn start(out: &mut impl Write, state: u32) -> io::Result<()> {
    writeln!(out, "  start{state} [shape=point, style=invis];\n  start{state} -> {state};")
}

/// A state. One that accepts has two rings, dashed if only at the text's end.
pub(crate) fn node(
    out: &mut impl Write,
    state: u32,
    caption: &str,
    now: bool,
    at_end: bool,
) -> io::Result<()> {
    let rings = if at_end { ", peripheries=2" } else { "" };
    let dashes = if at_end && !now { ", style=dashed" } else { "" };
    let shape = if caption.contains("\\n") { ", shape=ellipse" } else { "" };
    writeln!(out, "  {state} [label=\"{caption}\"{shape}{rings}{dashes}];")
}

/// A line of a caption that names a motif and its strand.
pub(crate) fn label_line(motifs: &[Motif], label: Label, at_end: bool) -> String {
    let strand = if label.strand() == Strand::Forward { '+' } else { '-' };
    let end = if at_end { " at end" } else { "" };
    format!("\\n{} {strand}{end}", escape(motifs[label.motif()].name()))
}

/// One edge for each target, with all the letters that lead there.
pub(crate) fn edges(
    out: &mut impl Write,
    alphabet: &Alphabet,
    from: u32,
    arcs: impl Iterator<Item = (Letter, u32)>,
) -> io::Result<()> {
    let mut targets = std::collections::BTreeMap::<u32, LetterSet>::new();
    for (letter, to) in arcs {
        let letters = targets.entry(to).or_default();
        *letters = letters.union(LetterSet::single(letter));
    }
    for (to, letters) in targets {
        writeln!(out, "  {from} -> {to} [label=\"{}\"];", spell(alphabet, letters))?;
    }
    Ok(())
}

/// A list of letters; over a large alphabet, the shorter `{excluded}` of the pattern syntax.
fn spell(alphabet: &Alphabet, letters: LetterSet) -> String {
    let list = |wanted: bool| {
        let bytes = alphabet
            .columns()
            .filter(|&l| letters.contains(l) == wanted)
            .map(|l| alphabet.spell(l));
        bytes.map(|byte| escape(&char::from(byte).to_string())).collect::<Vec<_>>()
    };
    match alphabet.letter_count() - letters.len() {
        0 => "Σ".into(),
        excluded if letters.len() > 5 && excluded < letters.len() => {
            format!("{{{}}}", list(false).concat())
        }
        _ => list(true).join(","),
    }
}

/// Keeps text from being read as DOT, as an escape such as `\N`, or as an HTML entity.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '"' | '\\' => escaped.extend(['\\', c]),
            '&' => escaped.push_str("&amp;"),
            _ if c.is_control() => _ = write!(escaped, "\\{}", c.escape_default()),
            _ => escaped.push(c),
        }
    }
    escaped
}

pub(super) fn write(dfa: &Dfa, out: &mut impl Write) -> io::Result<()> {
    open(out, "dfa")?;
    start(out, 0)?;
    for state in dfa.states() {
        let mut caption = state.0.to_string();
        caption.extend(dfa.labels(state).map(|label| label_line(&dfa.motifs, label, false)));
        caption.extend(dfa.labels_at_end(state).map(|label| label_line(&dfa.motifs, label, true)));
        node(out, state.0, &caption, dfa.is_accepting(state), dfa.is_accepting_at_end(state))?;
        let arcs = dfa.alphabet.columns().zip(dfa.row(state.index()).iter().copied());
        edges(out, &dfa.alphabet, state.0, arcs)?;
    }
    writeln!(out, "}}")
}
