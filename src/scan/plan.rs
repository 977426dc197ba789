//! Choosing an engine for each probe.
//!
//! Costs are nanoseconds per letter of text. An automaton costs about the same however many
//! probes it holds, so it wins for many small ones and wherever the direct check is slow. Each
//! attempt to build one runs under a small allowance of its own, so that failing is cheap.

use std::fmt::Write;
use std::ops::Range;

use super::automaton::Automaton;
use super::bit_nfa::{BitNfa, Direction};
use super::check::{Checks, Columns, Method, Probe};
use super::filter::{self, Design, Filter, Lookup, Packing};
use super::kernel::Kernel;
use crate::budget::{Buf, Meter};
use crate::construct::Job;
use crate::error::Result;
use crate::motif::{Motif, Parsed};
use crate::wording::quote;

/// Sizes in states, with the cost of an automaton up to that size: the cache levels, and memory.
const SIZES: [(f64, f64); 4] = [(3e4, 0.5), (2.5e5, 0.9), (2e6, 2.5), (1.6e7, 5.0)];
/// The cost of building one state, spread over a text of some tens of megabytes.
const COST_OF_BUILDING: f64 = 5e-6;
/// What an attempt may spend for each state that it is expected to have.
const BYTES_PER_STATE: f64 = 400.0;
const STEPS_PER_STATE: f64 = 1000.0;
/// How much larger than its parts a joint automaton may turn out.
const JOINT_GROWTH: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Policy {
    Cheapest,
    #[cfg(test)]
    Automata,
    #[cfg(test)]
    Direct,
}

pub(super) struct Plan {
    pub(super) automata: Vec<Automaton>,
    pub(super) packing: Packing,
    /// A probe, its look-ups and its limit.
    filters: Vec<(u32, Range<usize>, u8)>,
    lookups: Vec<Lookup>,
    /// A probe, and a forward NFA for one of its alternatives without anchors.
    pub(super) nfas: Vec<(u32, BitNfa)>,
}

#[derive(Clone, Copy)]
struct Item {
    probe: u32,
    /// About how many states it adds to an automaton with many others; infinite if unknown.
    weight: f64,
    /// The cost of checking it directly.
    direct: f64,
}

/// The sizes are for DNA. Larger alphabets have wider rows, and mostly shorter texts.
fn cost_of_automaton(states: f64, job: &Job) -> f64 {
    let states = states * (job.alphabet.letters().len() as f64 / 4.0).max(1.0);
    SIZES.iter().find(|size| states <= size.0).unwrap_or(&SIZES[SIZES.len() - 1]).1
        + states * COST_OF_BUILDING
}

/// The cost of running a probe's alternatives forwards. Those with anchors need no engine.
fn cost_of_nfas(checks: &Checks, probe: &Probe) -> f64 {
    checks.branches(probe).iter().filter(|nfa| !nfa.at_start && !nfa.at_end).map(BitNfa::cost).sum()
}

/// The prefixes of a pattern's words. Each state of an automaton has one of its own.
fn prefix_count(columns: Columns, meter: &Meter) -> Result<f64> {
    let mut by_errors = Buf::filled(meter, columns.limit as usize + 1, 0.0)?;
    by_errors[0] = 1.0;
    let mut total = 0.0;
    for column in (0..columns.len()).map(|index| columns.column(index)) {
        meter.tick(by_errors.len() + column.len())?;
        let count = |cost: u32| column.iter().filter(|&&own| own == cost).count() as f64;
        for errors in (0..by_errors.len()).rev() {
            let fewer = errors.checked_sub(1).map_or(0.0, |fewer| by_errors[fewer]);
            by_errors[errors] = by_errors[errors] * count(0) + fewer * count(1);
        }
        total += by_errors.iter().sum::<f64>();
        if total > 1e12 {
            break;
        }
    }
    Ok(total)
}

struct Planner<'a, 'm> {
    job: &'a Job<'a>,
    meter: &'m Meter<'m>,
    /// The steps and bytes that automata must leave for the rest.
    reserve: (u64, usize),
    automata: Buf<'m, Automaton>,
    direct: Buf<'m, u32>,
}

impl<'m> Planner<'_, 'm> {
    /// An automaton for `items`, unless it has far more than `states` states or does not fit.
    fn attempt(&self, items: &[Item], states: f64) -> Result<Option<Automaton>> {
        let states = states + 100.0;
        let steps = ((states * STEPS_PER_STATE) as u64)
            .min(self.meter.steps_left().saturating_sub(self.reserve.0));
        let bytes = ((states * BYTES_PER_STATE) as usize)
            .min(self.meter.bytes_left().saturating_sub(self.reserve.1));
        if steps == 0 {
            return Ok(None);
        }
        let build = |trial: &Meter| {
            let members = Buf::collect(
                trial,
                items.iter().map(|item| self.job.members[item.probe as usize]),
            )?;
            let dfa = Job { members: &members, labelled: true, floating_only: true, ..*self.job }
                .build(trial)?;
            let span = members
                .iter()
                .map(|label| self.job.motifs[label.motif()].max_length())
                .fold(1, usize::max);
            let strands = (self.job.members.len() / self.job.motifs.len()) as u32;
            Automaton::new(&dfa, span, items.len(), |label| label / 2 * strands + label % 2, trial)
        };
        let automaton = self.meter.attempt(bytes, steps, build)?;
        let automaton =
            automaton.filter(|automaton| automaton.state_count() as f64 <= 1.5 * states);
        self.meter.charge(automaton.as_ref().map_or(0, Automaton::memory_usage))?;
        Ok(automaton)
    }

    /// Packs the lightest items for as long as that pays, and returns the others.
    fn pack<'i>(&mut self, mut items: &'i [Item]) -> Result<&'i [Item]> {
        let mut largest = f64::INFINITY;
        loop {
            let (mut weight, mut direct, mut best) = (0.0, 0.0, (0.0, 0, 0.0));
            for (count, item) in (1..).zip(items) {
                self.meter.tick(4)?;
                (weight, direct) = (weight + item.weight, direct + item.direct);
                if weight > largest.min(SIZES[SIZES.len() - 1].0) {
                    break;
                }
                let saving = direct - cost_of_automaton(weight, self.job);
                if saving > best.0 {
                    best = (saving, count, weight);
                }
            }
            let (_, count @ 1.., weight) = best else { return Ok(items) };
            match self.attempt(&items[..count], weight)? {
                Some(automaton) => {
                    self.automata.push(automaton)?;
                    items = &items[count..];
                }
                None => largest = weight / 4.0,
            }
        }
    }

    /// Gives each item that is slow to check an automaton of its own, if it can, and then joins
    /// neighbours for as long as the joint automaton stays small.
    fn build_singly(&mut self, items: &[Item]) -> Result<()> {
        let mut slow = Buf::new(self.meter);
        let mut parts: Buf<(Range<usize>, Automaton)> = Buf::new(self.meter);
        for &item in items {
            // Proteomes are smaller than genomes, and their tables wider.
            let patience = if self.job.alphabet.letters().len() > 4 { 4e3 } else { 3e4 };
            let is_slow = item.direct > 2.0 * SIZES[0].1;
            match if is_slow {
                self.attempt(&[item], (item.direct * patience).min(1e6))?
            } else {
                None
            } {
                Some(automaton) => {
                    parts.push((slow.len()..slow.len() + 1, automaton))?;
                    slow.push(item)?;
                }
                None => self.direct.push(item.probe)?,
            }
        }
        while !parts.is_empty() {
            let mut joined = Buf::new(self.meter);
            while let Some((range, automaton)) = parts.pop() {
                let neighbour = parts.last().filter(|other| other.0.end == range.start);
                let mut joint = None;
                if let Some((other_range, other)) = neighbour {
                    let sizes = [automaton.state_count() as f64, other.state_count() as f64];
                    let most = JOINT_GROWTH * (sizes[0] + sizes[1]);
                    if cost_of_automaton(most / 2.0, self.job)
                        < sizes.iter().map(|&size| cost_of_automaton(size, self.job)).sum()
                    {
                        let both = other_range.start..range.end;
                        joint = self.attempt(&slow[both.clone()], most)?.map(|joint| (both, joint));
                    }
                }
                let Some(joint) = joint else {
                    self.automata.push(automaton)?;
                    continue;
                };
                self.meter.release(
                    automaton.memory_usage()
                        + parts.pop().map_or(0, |other| other.1.memory_usage()),
                );
                joined.push(joint)?;
            }
            joined.reverse();
            parts = joined;
        }
        Ok(())
    }
}

impl Plan {
    pub(super) fn new(
        job: &Job,
        checks: &mut Checks,
        kernel: Kernel,
        policy: Policy,
        meter: &Meter,
    ) -> Result<Plan> {
        let packing = Packing::new(checks.codes - 1, kernel);
        let (mut items, mut designed) = (Buf::new(meter), Buf::new(meter));
        for (probe, entry) in (0..).zip(&checks.probes) {
            let Some(columns) = checks.columns(entry) else { continue };
            let design = filter::design(columns, packing, kernel, &mut designed)?;
            let (weight, direct) = match (&entry.method, job.motifs[entry.label.motif()].matrix()) {
                (Method::Branches { .. }, _) => {
                    (f64::INFINITY, design.cost.min(cost_of_nfas(checks, entry)))
                }
                // Hits cost the same with any engine, so they do not count against this one.
                (_, Some(matrix)) => {
                    (2.5 * matrix.word_count() + 20.0, design.cost - design.cost_of_matches)
                }
                (_, None) => (prefix_count(columns, meter)?, design.cost - design.cost_of_matches),
            };
            if direct > 0.0 || checks.branches(entry).is_empty() {
                let direct = match policy {
                    Policy::Cheapest => direct.max(1e-3),
                    #[cfg(test)]
                    Policy::Automata => 2.0,
                    #[cfg(test)]
                    Policy::Direct => 1e-9,
                };
                items.push(Item { probe, weight, direct })?;
            }
        }
        items.sort_unstable_by(|a, b| {
            (a.weight / a.direct).total_cmp(&(b.weight / b.direct)).then(a.probe.cmp(&b.probe))
        });

        let reserve = (meter.steps_left() / 3, meter.bytes_left() / 4);
        let mut planner =
            Planner { job, meter, reserve, automata: Buf::new(meter), direct: Buf::new(meter) };
        let rest = planner.pack(&items)?;
        planner.build_singly(rest)?;
        for item in items.iter() {
            let probe = &mut checks.probes[item.probe as usize];
            probe.is_certain = !job.motifs[probe.label.motif()].has_anchor();
        }
        drop(items);

        let (mut filters, mut lookups, mut nfas) =
            (Buf::new(meter), Buf::new(meter), Buf::new(meter));
        let mut parsed = Parsed::new(meter);
        for &probe in planner.direct.iter() {
            let entry = &checks.probes[probe as usize];
            let strand = entry.label.strand();
            let Some(columns) = checks.columns(entry) else { continue };
            let Design { limit, cost, .. } =
                filter::design(columns, packing, kernel, &mut designed)?;
            if checks.branches(entry).is_empty()
                || (columns.len() > 0 && cost < cost_of_nfas(checks, entry))
            {
                filters.push((probe, lookups.len()..lookups.len() + designed.len(), limit))?;
                lookups.extend_from_slice(&designed)?;
                checks.probes[probe as usize].is_certain = false;
            } else if let Some(pattern) = job.motifs[entry.label.motif()].pattern() {
                parsed.load(job.alphabet, pattern, strand)?;
                for branch in parsed.branches().filter(|branch| !branch.is_anchored()) {
                    nfas.push((
                        probe,
                        BitNfa::new(
                            job.alphabet,
                            pattern,
                            branch,
                            strand,
                            Direction::Forward,
                            meter,
                        )?,
                    ))?;
                }
            }
        }
        let automata = planner.automata.into_vec();
        Ok(Plan {
            automata,
            packing,
            filters: filters.into_vec(),
            lookups: lookups.into_vec(),
            nfas: nfas.into_vec(),
        })
    }

    pub(super) fn filters(&self) -> impl ExactSizeIterator<Item = Filter<'_>> {
        self.filters.iter().map(|&(probe, ref lookups, limit)| Filter {
            probe,
            packing: self.packing,
            lookups: &self.lookups[lookups.clone()],
            limit,
        })
    }

    pub(super) fn describe(&self, kernel: Kernel, checks: &Checks, motifs: &[Motif]) -> String {
        let mut text = format!("kernel: {}\n", kernel.traits().0);
        for automaton in &self.automata {
            _ = writeln!(
                text,
                "automaton: {} states for {} motif strands",
                automaton.state_count(),
                automaton.probe_count
            );
        }
        let mut list = |how: &str, probes: &mut dyn Iterator<Item = u32>| {
            let name = |probe: u32| {
                quote(motifs[checks.probes[probe as usize].label.motif()].name()).to_string()
            };
            let names: Vec<String> = (&mut *probes).take(4).map(name).collect();
            let more = probes.count();
            if !names.is_empty() {
                let dots = if more > 0 { ", ..." } else { "" };
                _ = writeln!(
                    text,
                    "{how}: {} motif strands ({}{dots})",
                    names.len() + more,
                    names.join(", ")
                );
            }
        };
        list(
            "checked directly, with a vector filter",
            &mut self.filters.iter().map(|filter| filter.0),
        );
        list(
            "checked directly, with a bit-parallel NFA",
            &mut self.nfas.chunk_by(|a, b| a.0 == b.0).map(|nfas| nfas[0].0),
        );
        list("checked at the start of each record", &mut checks.at_start.iter().copied());
        list("checked at the end of each record", &mut checks.at_end.iter().copied());
        let never =
            (0..).zip(&checks.probes).filter(|(_, probe)| matches!(probe.method, Method::Never));
        list("matching nothing", &mut never.map(|(index, _)| index));
        text
    }
}
