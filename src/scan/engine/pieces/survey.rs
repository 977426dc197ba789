//! Choosing the pieces' allowances by expected finds against states, and building their automaton.

use super::blocks::{BASES, Block, Blocks, MOST_ENTRIES, masks_of};
use super::cut::{self, MOST_ALLOWANCE, Piece};
use super::grams::{Backwards, Grams, KEY_LETTERS};
use super::search::{BlockTest, FIND_NS, Index, Lead, Pieces};
use crate::alphabet::{Alphabet, LetterSet, Unknown};
use crate::budget::{Buf, Meter};
use crate::construct::Builder;
use crate::error::Result;
use crate::memory::try_box;
use crate::motif::Motif;
use crate::scan::engine::interface::{Cost, Engine, Kind, Setting, no_longer_fits};
use crate::scan::engine::lanes;
use crate::scan::engine::odds::ErrorChances;
use crate::scan::engine::spans::{ConfirmerDraft, span_ns};
use crate::scan::engine::state_count::Share;
use crate::scan::engine::walk::Walker;
use crate::scan::probe::{Column, Columns, Probe, ProbeId};

/// Of the time that the engine of last resort takes to prepare, cutting takes about as much again.
const POSITION_NS: f64 = 60.0;
/// A piece's motif, lead and block; and what the engine of last resort keeps of an alternative.
const BYTES_PER_PIECE: f64 = 400.0;

/// Pieces are not used if random text would have their finds cost more than this share of the engine
/// of last resort. They would too often give way to it, after all their work.
const MOST_OF_LAST_RESORT: f64 = 0.35;

/// A key that ends inside an occurrence with edits cannot tell where that started. Each edit then
/// makes this many times the finds.
const FINDS_PER_OPEN_EDIT: f64 = 1.4;

/// What may find the pieces. A table is given by the place of its keys' length in [`KEY_LETTERS`].
#[derive(Clone, Copy)]
pub(super) enum Lookout {
    Automaton,
    Table(usize),
}

/// A *style* is the highest allowance that pieces may have.
const STYLES: usize = MOST_ALLOWANCE as usize + 1;

/// What a probe's pieces come to in one style.
#[derive(Clone, Copy, Default)]
struct Summary {
    /// The style that they are really cut in, since a lower one may be better in every way.
    style: u32,
    pieces: f64,
    share: Share,
    /// The nanoseconds per letter that an automaton's finds take, and that any may.
    find_ns: f64,
    most_find_ns: f64,
    /// The finds for each letter: of an automaton, and of each table.
    finds: f64,
    table_finds: [f64; KEY_LETTERS.len()],
}

pub(super) struct Survey<'a> {
    setting: &'a Setting<'a>,
    lookouts: &'static [Lookout],
    summaries: Buf<'a, [Option<Summary>; STYLES]>,
    /// Each probe's place in `summaries`. Probes that are alike share one.
    places: Buf<'a, u32>,
}

/// The chance that a piece ends at a given letter of random text. `chances` has no columns yet.
fn chance(piece: &Piece, chances: ErrorChances, probe: Probe) -> f64 {
    let chances = chances.with(piece.columns());
    if probe.indels() > 0 { chances.total_by_edits() } else { chances.total() }
}

/// The chance that a table with keys of so many letters has the piece under the text's key.
fn chance_of_key(piece: &Piece, letters: usize, probe: Probe) -> f64 {
    let mut seen = piece.clone();
    seen.range.start = piece.range.start.max(piece.range.end.saturating_sub(letters));
    let edits = if probe.indels() > 0 { piece.allowance as usize } else { 0 };
    let open_edits = (piece.range.len() + edits).saturating_sub(letters).min(edits);
    chance(&seen, ErrorChances::new(piece.allowance), probe)
        * FINDS_PER_OPEN_EDIT.powi(open_edits as i32)
}

/// Whether testing the block can turn a find down for less than its span would cost.
fn is_worth_testing(probe: Probe, block: &Piece, own: &[Piece]) -> bool {
    probe.indels() > 0 && block.range.len() > own[0].range.len()
}

/// None if some alternative cannot be cut in this style. `pieces` is only lent for its memory.
fn summarize<'a>(
    probe: Probe<'a>,
    style: u32,
    pieces: &mut Buf<Piece<'a>>,
) -> Result<Option<Summary>> {
    let mut summary = Summary { style, ..Summary::default() };
    for branch in probe.alternatives() {
        if !cut::cut(probe, branch, style, pieces)? {
            return Ok(None);
        }
        for (block, own) in cut::blocks(probe, pieces) {
            let mut finds = 0.0;
            for piece in own {
                pieces.meter().tick(64 * piece.range.len())?;
                finds += chance(piece, ErrorChances::new(piece.allowance), probe);
                for (total, letters) in summary.table_finds.iter_mut().zip(KEY_LETTERS) {
                    *total += chance_of_key(piece, letters, probe);
                }
                summary.pieces += 1.0;
                summary.share = summary.share
                    + Share::of_columns(piece.columns(), piece.allowance, probe.indels() > 0);
            }
            summary.finds += finds;
            let mut spans = finds;
            if is_worth_testing(probe, &block, own) {
                spans =
                    spans.min(chance(&block, ErrorChances::unprotected(block.allowance), probe));
            }
            summary.find_ns +=
                finds * FIND_NS + spans * span_ns(probe, branch, block.distance(probe));
        }
    }
    Ok(Some(summary))
}

/// The columns as a motif with no errors. Spelled out, a word takes no allocation, but by PROSITE's
/// rule no spelling has all that a column can accept.
fn exact_motif(columns: Columns, alphabet: &Alphabet, text: &mut Buf<u8>) -> Result<Motif> {
    if alphabet.unknown() == Unknown::Prosite {
        let accepted = |column: Column| {
            let letters = alphabet.columns().filter(|letter| column.cost(letter.0) == 0);
            letters.map(LetterSet::single).fold(LetterSet::NONE, LetterSet::union)
        };
        return Motif::of_positions(alphabet, columns.iter().map(accepted));
    }
    text.clear();
    for column in columns.iter() {
        let is_class = column.count(0) > 1;
        text.extend(is_class.then_some(b'[').into_iter())?;
        for (&letter, _) in
            alphabet.letters().iter().zip(column.known()).filter(|&(_, &cost)| cost == 0)
        {
            text.extend(alphabet.is_custom().then_some(b'\\').into_iter().chain([letter]))?;
        }
        text.extend(is_class.then_some(b']').into_iter())?;
    }
    Motif::from_pattern(alphabet, &**text)
}

/// A piece as a motif of its own.
fn motif_of(piece: &Piece, probe: Probe, alphabet: &Alphabet, text: &mut Buf<u8>) -> Result<Motif> {
    let mut motif = exact_motif(piece.columns(), alphabet, text)?;
    for (position, column) in (1..).zip(piece.columns().iter()) {
        if column.is_protected() && piece.allowance > 0 {
            motif.protect(position, position)?;
        }
    }
    let allow = if probe.indels() > 0 { Motif::set_edits } else { Motif::set_mismatches };
    allow(&mut motif, piece.allowance)?;
    Ok(motif)
}

impl<'a> Survey<'a> {
    pub(super) fn new(
        setting: &'a Setting<'a>,
        lookouts: &'static [Lookout],
    ) -> Result<Survey<'a>> {
        let (probes, meter) = (setting.probes, setting.meter);
        let (mut summaries, mut pieces) = (Buf::new(meter), Buf::new(meter));
        let mut places = Buf::with_capacity(meter, probes.len())?;
        for id in probes.ids() {
            if let Some(twin) = probes.twin(id) {
                places.push(places[twin.index()])?;
                continue;
            }
            let probe = probes.get(id);
            // Each style gets the best of itself and the lower ones.
            let mut by_style = [None; STYLES];
            let mut best: Option<Summary> = None;
            let last_resort =
                lanes::Survey(setting).estimate(&[id]).map_or(0.0, |cost| cost.per_letter);
            let most_find_ns = if setting.forced.is_some() {
                f64::INFINITY
            } else {
                MOST_OF_LAST_RESORT * last_resort
            };
            for (style, slot) in (0..).zip(&mut by_style) {
                if style <= probe.limit() && !probe.is_matrix() && !lookouts.is_empty() {
                    let own = summarize(probe, style, &mut pieces)?;
                    let pays = |own: &Summary| own.find_ns <= most_find_ns;
                    let is_better =
                        |own: &Summary| best.is_none_or(|best| own.find_ns < best.find_ns);
                    if let Some(own) = own.filter(pays).filter(is_better) {
                        best = Some(Summary { most_find_ns, ..own });
                    }
                }
                *slot = best;
            }
            // Probes that cannot be cut all share the first place.
            if best.is_none() && !summaries.is_empty() {
                places.push(0)?;
                continue;
            } else if summaries.is_empty() {
                summaries.push([None; STYLES])?;
            }
            places.push(summaries.len() as u32)?;
            summaries.push(by_style)?;
        }
        Ok(Survey { setting, lookouts, summaries, places })
    }

    fn summary(&self, id: ProbeId, style: usize) -> Option<Summary> {
        self.summaries[self.places[id.index()] as usize][style]
    }

    fn cost(&self, probes: &[ProbeId], style: usize, lookout: Lookout) -> Option<Cost> {
        let runs = || probes.chunk_by(|a, b| self.places[a.index()] == self.places[b.index()]);
        let mut pieces = 0.0;
        let mut finds = 0.0;
        let mut has_edits = false;
        let mut cost = Cost::default();
        for run in runs() {
            let summary = self.summary(run[0], style)?;
            let probe = self.setting.probes.get(run[0]);
            let own_finds = match lookout {
                Lookout::Automaton => summary.finds,
                Lookout::Table(place) => summary.table_finds[place],
            };
            // A table finds more than an automaton does. Those are taken to fail their block's test.
            let find_ns = summary.find_ns + FIND_NS * (own_finds - summary.finds);
            let count = run.len() as f64;
            cost.prepare += count * POSITION_NS * probe.longest() as f64;
            cost.per_letter += count * find_ns;
            cost.bytes += count * BYTES_PER_PIECE * summary.pieces;
            pieces += count * summary.pieces;
            finds += count * own_finds;
            has_edits |= probe.indels() > 0 && summary.style > 0;
            if find_ns > summary.most_find_ns {
                return None;
            }
        }
        let states = runs()
            .map(|run| Some(self.summary(run[0], style)?.share.among(pieces) * run.len() as f64));
        let of_lookout = match lookout {
            Lookout::Automaton => {
                Walker::cost(self.setting, states.sum::<Option<f64>>()?, pieces, !has_edits)?
            }
            Lookout::Table(place) => Grams::cost(KEY_LETTERS[place], finds),
        };
        Some(cost + of_lookout)
    }

    fn cheapest(&self, probes: &[ProbeId]) -> Option<Way> {
        let ways = self.lookouts.iter().flat_map(|&lookout| {
            (0..STYLES).filter_map(move |style| {
                Some(Way { style, lookout, cost: self.cost(probes, style, lookout)? })
            })
        });
        let fitting = ways.filter(|way| way.cost.bytes <= self.setting.spare_bytes() as f64);
        let total = |way: &Way| way.cost.total(self.setting.letters);
        fitting.min_by(|a, b| total(a).total_cmp(&total(b)))
    }
}

#[derive(Clone, Copy)]
struct Way {
    style: usize,
    lookout: Lookout,
    cost: Cost,
}

fn automaton_of(motifs: Buf<Motif>, alphabet: &Alphabet, meter: &Meter) -> Result<Walker> {
    let mut builder = Builder::new(alphabet);
    builder.add_all(motifs.into_vec())?.set_labelled(true);
    let members = builder.members(meter)?;
    Walker::new(&builder.job(&members), |label| label.motif() as u32, meter)
}

impl Kind for Survey<'_> {
    fn estimate(&self, probes: &[ProbeId]) -> Option<Cost> {
        self.cheapest(probes).map(|way| way.cost)
    }

    fn build(&self, probes: &[ProbeId], meter: &Meter) -> Result<Box<dyn Engine>> {
        let Way { style, lookout, .. } = self.cheapest(probes).ok_or_else(no_longer_fits)?;
        let alphabet = self.setting.job.alphabet;
        let mut confirmer = ConfirmerDraft::new(meter);
        let mut blocks = Buf::new(meter);
        let mut masks = Buf::new(meter);
        // By piece: its lead, and its motif for an automaton or its NFA for a table.
        let mut leads = Buf::new(meter);
        let mut motifs = Buf::new(meter);
        let mut nfas = Buf::new(meter);
        // These two are kept only for their memory.
        let mut pieces = Buf::new(meter);
        let mut text = Buf::new(meter);
        let entries = if alphabet.letters().len() <= BASES { BASES } else { MOST_ENTRIES };
        for &id in probes {
            let probe = self.setting.probes.get(id);
            let summary = self.summary(id, style).expect("it has an estimate");
            for branch in probe.alternatives() {
                let is_cut = cut::cut(probe, branch, summary.style, &mut pieces)?;
                assert!(is_cut, "it was cut for its estimate");
                let target = confirmer.add(id, probe, branch)?;
                for (block, own) in cut::blocks(probe, &pieces) {
                    let is_tested = is_worth_testing(probe, &block, own);
                    for piece in own {
                        let before = (piece.range.end - block.range.start) as u32 + block.allowance;
                        let test =
                            is_tested.then_some(BlockTest { block: blocks.len() as u32, before });
                        let fixed = probe.fixed().map(|_| id);
                        leads.push(Lead {
                            target,
                            distance: piece.distance(probe),
                            test,
                            fixed,
                        })?;
                        match lookout {
                            Lookout::Automaton => {
                                motifs.push(motif_of(piece, probe, alphabet, &mut text)?)?
                            }
                            Lookout::Table(_) => nfas.push(Backwards::new(
                                piece.columns(),
                                piece.allowance,
                                probe.indels() > 0,
                            ))?,
                        }
                    }
                    if is_tested {
                        masks.extend_from_slice(&masks_of(block.columns(), entries)[..entries])?;
                        blocks.push(Block {
                            positions: block.range.len() as u32,
                            allowance: block.allowance,
                        })?;
                    }
                }
            }
        }
        let index = match lookout {
            Lookout::Automaton => Index::Automaton(automaton_of(motifs, alphabet, meter)?),
            Lookout::Table(place) => Index::Table(Grams::new(&nfas, KEY_LETTERS[place], meter)?),
        };
        let last_resort = lanes::Survey(self.setting).build_lanes(probes, meter)?;
        let mut engine = Pieces::new(
            index,
            leads.into_vec(),
            Blocks { blocks: blocks.into_vec(), masks: masks.into_vec(), entries },
            confirmer.finish(),
            last_resort,
        );
        if self.setting.forced.is_some() {
            engine.never_give_up();
        }
        Ok(try_box(engine)?)
    }
}
