//! The engines of a search, as the planner has chosen them.

use std::fmt::{self, Display};

use super::engine::{Demands, Engine};
use super::probe::{ProbeId, Probes};
use crate::motif::Motif;
use crate::wording::{display, join, quote};

/// How many of its motifs an engine is described by.
const MOST_NAMES: usize = 4;

pub(super) struct Entry {
    pub(super) name: &'static str,
    pub(super) engine: Box<dyn Engine>,
    pub(super) demands: Demands,
    probe_count: usize,
    examples: [Option<ProbeId>; MOST_NAMES],
}

impl Entry {
    pub(super) fn new(name: &'static str, engine: Box<dyn Engine>, probes: &[ProbeId]) -> Entry {
        let examples = std::array::from_fn(|index| probes.get(index).copied());
        Entry { name, demands: engine.demands(), engine, probe_count: probes.len(), examples }
    }
}

pub(super) struct Plan {
    pub(super) entries: Vec<Entry>,
    /// The letters that it was made for.
    pub(super) letters: f64,
}

impl Plan {
    /// Those of all engines together.
    pub(super) fn demands(&self) -> Demands {
        let add = |all: Demands, own: Demands| Demands {
            state: all.state + own.state,
            scratch: all.scratch.max(own.scratch),
            candidates: all.candidates + own.candidates,
            symbols: all.symbols || own.symbols,
            stretch: all.stretch.max(own.stretch),
            fewest: all.fewest.max(own.fewest),
            lookahead: all.lookahead.max(own.lookahead),
        };
        self.entries.iter().map(|entry| entry.demands).fold(Demands::default(), add)
    }

    pub(super) fn describe(&self, probes: &Probes, motifs: &[Motif]) -> impl Display {
        let name = |id: ProbeId| quote(motifs[probes.get(id).label().motif()].name());
        let list = move |f: &mut fmt::Formatter, count: usize, examples: &[Option<ProbeId>]| {
            let names = join(examples.iter().flatten().map(|&id| name(id)), ", ");
            let dots = if count > MOST_NAMES { ", ..." } else { "" };
            writeln!(f, "{count} motif strands ({names}{dots})")
        };
        display(move |f| {
            writeln!(f, "expected letters: {:.0}", self.letters)?;
            for entry in &self.entries {
                write!(f, "{}: ", entry.name)?;
                if let Some((size, unit)) = entry.engine.size() {
                    write!(f, "{size} {unit} for ")?;
                }
                list(f, entry.probe_count, &entry.examples)?;
            }
            let is_idle = |&id: &ProbeId| !probes.get(id).floats() && !probes.get(id).has_anchor();
            let mut idle = probes.ids().filter(is_idle);
            if let count @ 1.. = idle.clone().count() {
                write!(f, "matching nothing: ")?;
                list(f, count, &[(); MOST_NAMES].map(|()| idle.next()))?;
            }
            Ok(())
        })
    }
}
