//! The minimal labelled DFA of many probes. A letter costs about the same however many they are.

use super::candidates::Candidates;
use super::interface::{Cost, Demands, Engine, Kind, Listing, Role, Setting, Stretch};
use super::state_count::{self, Share};
use super::walk::Walker;
use crate::budget::{Buf, Meter};
use crate::construct::Job;
use crate::error::Result;
use crate::memory::try_box;
use crate::scan::probe::ProbeId;

pub(super) const LISTING: Listing = Listing {
    name: "automaton",
    role: Role::Shared,
    survey: |setting| Ok(try_box(Survey::new(setting)?)?),
};

/// Building a state of DNA and laying it out: where each probe has one length, and elsewhere.
pub(in crate::scan) const FIXED_STATE_NS: f64 = 100.0;
pub(in crate::scan) const VARIED_STATE_NS: f64 = 300.0;
/// Starting a construction, however small, and taking in each probe.
const START_NS: f64 = 10_000.0;
const PROBE_NS: f64 = 500.0;
/// The peak for a state of DNA, its row of 24 bytes included.
const BYTES_PER_STATE: f64 = 100.0;
/// The tables of a construction, however small.
const START_BYTES: f64 = 40_000.0;

struct Survey<'a> {
    setting: &'a Setting<'a>,
    shares: Buf<'a, Share>,
}

impl<'a> Survey<'a> {
    fn new(setting: &'a Setting<'a>) -> Result<Survey<'a>> {
        let mut shares = Buf::with_capacity(setting.meter, setting.probes.len())?;
        for probe in setting.probes.ids().map(|id| setting.probes.get(id)) {
            setting.meter.tick(probe.longest())?;
            shares.push(Share::new(probe, &setting.job.motifs[probe.label().motif()]))?;
        }
        Ok(Survey { setting, shares })
    }
}

impl Kind for Survey<'_> {
    fn estimate(&self, probes: &[ProbeId]) -> Option<Cost> {
        let states = state_count::together(probes.iter().map(|id| self.shares[id.index()]));
        let states_of_dna = states * Walker::width_against_dna(self.setting.probes);
        let are_fixed = probes.iter().all(|&id| self.setting.probes.get(id).fixed().is_some());
        let state_ns = if are_fixed { FIXED_STATE_NS } else { VARIED_STATE_NS };
        Some(Cost {
            prepare: START_NS + PROBE_NS * probes.len() as f64 + state_ns * states_of_dna,
            per_letter: Walker::letter_ns(states_of_dna)?,
            bytes: START_BYTES + BYTES_PER_STATE * states_of_dna,
        })
    }

    fn build(&self, probes: &[ProbeId], meter: &Meter) -> Result<Box<dyn Engine>> {
        let table = self.setting.probes;
        let members = Buf::collect(meter, probes.iter().map(|&id| table.get(id).label()))?;
        let job =
            Job { members: &members, labelled: true, floating_only: true, ..self.setting.job };
        let dfa = job.build(meter)?;
        let walker = Walker::new(&dfa, job.longest(), |label| table.id_of(label).0, meter)?;
        meter.release(dfa.memory_usage() - size_of_val(&dfa));
        Ok(try_box(Automaton { walker, probe_count: probes.len() })?)
    }
}

struct Automaton {
    walker: Walker,
    probe_count: usize,
}

impl Engine for Automaton {
    fn demands(&self) -> Demands {
        Demands {
            state: 1,
            scratch: Walker::SCRATCH,
            candidates: self.probe_count,
            ..Demands::default()
        }
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn search(
        &self,
        stretch: &Stretch,
        state: &mut [u64],
        scratch: &mut [u32],
        out: &mut Candidates,
    ) {
        self.walker.run(stretch, &mut state[0], scratch, |end, probes| {
            probes.iter().for_each(|&probe| out.push(end, ProbeId(probe)));
        });
    }

    fn size(&self) -> Option<(usize, &'static str)> {
        Some((self.walker.state_count(), "states"))
    }
}
