//! The minimal labelled DFA of many probes. A letter costs about the same however many they are.

use super::candidates::Candidates;
use super::interface::{Cost, Demands, Engine, Kind, Listing, Role, Setting, Stretch};
use super::state_count::Share;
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

struct Survey<'a> {
    setting: &'a Setting<'a>,
    shares: Buf<'a, Share>,
}

impl<'a> Survey<'a> {
    fn new(setting: &'a Setting<'a>) -> Result<Survey<'a>> {
        let mut shares = Buf::with_capacity(setting.meter, setting.probes.len())?;
        for id in setting.probes.ids() {
            let probe = setting.probes.get(id);
            setting.meter.tick(probe.longest())?;
            let of_twin = setting.probes.twin(id).map(|twin| shares[twin.index()]);
            shares.push(of_twin.unwrap_or_else(|| {
                Share::new(probe, &setting.job.motifs[probe.label().motif()])
            }))?;
        }
        Ok(Survey { setting, shares })
    }
}

impl Kind for Survey<'_> {
    fn estimate(&self, probes: &[ProbeId]) -> Option<Cost> {
        let share = |id: &ProbeId| self.shares[id.index()];
        let count = probes.len() as f64;
        // Large sets are mostly runs of equal shares, each of which then takes one power.
        let runs = probes.chunk_by(|a, b| share(a) == share(b));
        let states = runs.map(|run| share(&run[0]).among(count) * run.len() as f64).sum();
        let are_fixed = probes.iter().all(|&id| self.setting.probes.get(id).fixed().is_some());
        Walker::cost(self.setting, states, count, are_fixed)
    }

    fn build(&self, probes: &[ProbeId], meter: &Meter) -> Result<Box<dyn Engine>> {
        let table = self.setting.probes;
        let members = Buf::collect(meter, probes.iter().map(|&id| table.get(id).label()))?;
        let job =
            Job { members: &members, labelled: true, floating_only: true, ..self.setting.job };
        let walker = Walker::new(&job, |label| table.id_of(label).0, meter)?;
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
            probes.onwards[..probes.count].iter().for_each(|&probe| out.push(end, ProbeId(probe)));
            !out.overflowed()
        });
    }

    fn size(&self) -> Option<(usize, &'static str)> {
        Some((self.walker.state_count(), "states"))
    }
}
