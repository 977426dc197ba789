//! Drawings for Graphviz.

use std::fmt::Display;
use std::io::{self, Write};

use super::Dfa;
use crate::alphabet::{Alphabet, Letter, LetterSet};
use crate::memory::try_collect;
use crate::motif::{Label, Motif, Strand};
use crate::wording::{display, join};

/// This many letters or fewer are never written as those excluded, so those of DNA never are.
const SHORT_LIST: usize = 5;

pub(crate) fn open(out: &mut impl Write, name: &str) -> io::Result<()> {
    writeln!(out, "digraph {name} {{\n  rankdir=LR;\n  nodesep=0.3;\n  ranksep=0.6;")?;
    writeln!(out, "  node [shape=circle, fontname=Helvetica, margin=0.03];")?;
    writeln!(out, "  edge [fontname=Helvetica, arrowsize=0.7];")
}

/// An arrow from nowhere into a start state.
pub(crate) fn start(out: &mut impl Write, state: u32) -> io::Result<()> {
    writeln!(out, "  start{state} [shape=point, style=invis];\n  start{state} -> {state};")
}

/// How a state is drawn.
pub(crate) struct Look {
    pub(crate) accepts_now: bool,
    pub(crate) accepts_at_end: bool,
    /// Whether its caption has lines for labels.
    pub(crate) has_labels: bool,
}

/// A state. One that accepts has two rings, dashed if only at the text's end.
pub(crate) fn node(
    out: &mut impl Write,
    state: u32,
    caption: impl Display,
    look: Look,
) -> io::Result<()> {
    let rings = if look.accepts_at_end { ", peripheries=2" } else { "" };
    let dashes = if look.accepts_at_end && !look.accepts_now { ", style=dashed" } else { "" };
    let shape = if look.has_labels { ", shape=ellipse" } else { "" };
    writeln!(out, "  {state} [label=\"{caption}\"{shape}{rings}{dashes}];")
}

/// A line of a caption that names a motif and its strand.
pub(crate) fn label_line(motifs: &[Motif], label: Label, at_end: bool) -> impl Display {
    let strand = if label.strand() == Strand::Forward { '+' } else { '-' };
    let end = if at_end { " at end" } else { "" };
    let name = join(motifs[label.motif()].name().chars().map(escape), "");
    display(move |f| write!(f, "\\n{name} {strand}{end}"))
}

/// One edge for each target, in their order, with all the letters that lead there.
pub(crate) fn edges(
    out: &mut impl Write,
    alphabet: &Alphabet,
    from: u32,
    arcs: impl Iterator<Item = (Letter, u32)>,
) -> io::Result<()> {
    let mut arcs = try_collect(arcs).map_err(|_| io::ErrorKind::OutOfMemory)?;
    arcs.sort_unstable_by_key(|&(_, to)| to);
    for parallel in arcs.chunk_by(|(_, to), (_, other)| to == other) {
        let letters = parallel.iter().map(|&(letter, _)| LetterSet::single(letter));
        let label = spell(alphabet, letters.fold(LetterSet::NONE, LetterSet::union));
        let (_, to) = parallel[0];
        writeln!(out, "  {from} -> {to} [label=\"{label}\"];")?;
    }
    Ok(())
}

/// A list of letters; over a large alphabet, the shorter `{excluded}` of the pattern syntax.
fn spell(alphabet: &Alphabet, letters: LetterSet) -> impl Display {
    let list = move |wanted: bool| {
        let listed = alphabet.columns().filter(move |&letter| letters.contains(letter) == wanted);
        listed.map(|letter| escape(char::from(alphabet.spell(letter))))
    };
    display(move |f| match alphabet.letter_count() - letters.len() {
        0 => write!(f, "Σ"),
        excluded if letters.len() > SHORT_LIST && excluded < letters.len() => {
            write!(f, "{{{}}}", join(list(false), ""))
        }
        _ => join(list(true), ",").fmt(f),
    })
}

/// Keeps text from being read as DOT, as an escape such as `\N`, or as an HTML entity.
fn escape(c: char) -> impl Display {
    display(move |f| match c {
        '"' | '\\' => write!(f, "\\{c}"),
        '&' => write!(f, "&amp;"),
        _ if c.is_control() => write!(f, "\\{}", c.escape_default()),
        _ => write!(f, "{c}"),
    })
}

pub(super) fn write(dfa: &Dfa, out: &mut impl Write) -> io::Result<()> {
    open(out, "dfa")?;
    start(out, 0)?;
    for state in dfa.states() {
        let caption = display(|f| {
            write!(f, "{}", state.0)?;
            let mut line = |label, at_end| label_line(&dfa.motifs, label, at_end).fmt(f);
            dfa.labels(state).try_for_each(|label| line(label, false))?;
            dfa.labels_at_end(state).try_for_each(|label| line(label, true))
        });
        let look = Look {
            accepts_now: dfa.is_accepting(state),
            accepts_at_end: dfa.is_accepting_at_end(state),
            has_labels: dfa.labels(state).len() + dfa.labels_at_end(state).len() > 0,
        };
        node(out, state.0, caption, look)?;
        let arcs = dfa.alphabet.columns().zip(dfa.row(state.index()).iter().copied());
        edges(out, &dfa.alphabet, state.0, arcs)?;
    }
    writeln!(out, "}}")
}
