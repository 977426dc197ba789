//! Adding up each probe's tail at every position.
//!
//! It needs no preparation and no vectors, so it suits very short texts and very large alphabets.

use super::candidates::Candidates;
use super::interface::{Cost, Demands, Engine, Kind, Listing, Role, Setting, Stretch};
use super::odds::{COLUMN_NS, TailOdds, rejection_ns, sum_ns};
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::memory::try_box;
use crate::scan::probe::ProbeId;

pub(super) const LISTING: Listing = Listing {
    name: "column sums",
    role: Role::Separate,
    survey: |setting| Ok(try_box(Survey(setting))?),
};

/// Starting on a window costs as much as this many columns.
const COLUMNS_OF_OVERHEAD: f64 = 4.0;

struct Survey<'a>(&'a Setting<'a>);

impl Kind for Survey<'_> {
    fn estimate(&self, probes: &[ProbeId]) -> Option<Cost> {
        probes.iter().try_fold(Cost::default(), |cost, &id| {
            let probe = self.0.probes.get(id);
            let tail = probe.tail()?;
            let wasted = TailOdds::new(probe, tail).false_chance * rejection_ns(probe);
            let per_letter = COLUMNS_OF_OVERHEAD * COLUMN_NS + sum_ns(tail) + wasted;
            Some(cost + Cost { per_letter, ..Cost::default() })
        })
    }

    fn build(&self, probes: &[ProbeId], meter: &Meter) -> Result<Box<dyn Engine>> {
        let is_exact = probes.iter().all(|&id| self.0.probes.get(id).fixed().is_some());
        let probes = Buf::collect(meter, probes.iter().copied())?.into_vec();
        Ok(try_box(Sums { probes, is_exact })?)
    }
}

struct Sums {
    probes: Vec<ProbeId>,
    is_exact: bool,
}

impl Engine for Sums {
    fn demands(&self) -> Demands {
        Demands { candidates: self.probes.len(), ..Demands::default() }
    }

    fn is_exact(&self) -> bool {
        self.is_exact
    }

    fn search(&self, stretch: &Stretch, _: &mut [u64], _: &mut [u32], out: &mut Candidates) {
        let codes = stretch.window.codes();
        for &id in &self.probes {
            let probe = stretch.probes.get(id);
            let tail = probe.tail().expect("it has an estimate");
            let limit = probe.limit();
            for end in stretch.range.start + 1..=stretch.range.end {
                if tail.total(&codes[..end], limit).is_some() {
                    out.push(end, id);
                }
            }
            if out.overflowed() {
                return;
            }
        }
    }
}
