//! The few ends at which an alternative with `<` or `>` can occur. It does not look at the letters.

use super::candidates::Candidates;
use super::interface::{Cost, Demands, Engine, Kind, Listing, Role, Setting, Stretch};
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::memory::try_box;
use crate::scan::probe::ProbeId;

pub(super) const LISTING: Listing = Listing {
    name: "ends of records",
    role: Role::Anchored,
    survey: |setting| Ok(try_box(Survey(setting))?),
};

struct Survey<'a>(&'a Setting<'a>);

impl Kind for Survey<'_> {
    fn estimate(&self, _: &[ProbeId]) -> Option<Cost> {
        Some(Cost::default())
    }

    fn build(&self, probes: &[ProbeId], meter: &Meter) -> Result<Box<dyn Engine>> {
        let (mut at_start, mut at_end) = (Buf::new(meter), Buf::new(meter));
        for &id in probes {
            let branches = self.0.probes.get(id).branches();
            // One with both marks needs naming only at the end.
            if branches.clone().any(|branch| branch.at_start && !branch.at_end) {
                at_start.push(id)?;
            }
            if branches.clone().any(|branch| branch.at_end) {
                at_end.push(id)?;
            }
        }
        let longest = at_start.iter().map(|&id| self.0.probes.get(id).longest()).max().unwrap_or(0);
        Ok(try_box(Anchors { at_start: at_start.into_vec(), at_end: at_end.into_vec(), longest })?)
    }
}

struct Anchors {
    at_start: Vec<ProbeId>,
    at_end: Vec<ProbeId>,
    /// The longest hit of `at_start`.
    longest: usize,
}

impl Engine for Anchors {
    fn demands(&self) -> Demands {
        // Hits of `>` sort among the others of the last letter, and any letter may be the last.
        let lookahead = usize::from(!self.at_end.is_empty());
        Demands {
            candidates: self.at_start.len() + self.at_end.len(),
            lookahead,
            ..Demands::default()
        }
    }

    fn is_exact(&self) -> bool {
        false
    }

    fn search(&self, stretch: &Stretch, _: &mut [u64], _: &mut [u32], out: &mut Candidates) {
        let window = stretch.window;
        let (from, to) = (window.position(stretch.range.start), window.position(stretch.range.end));
        let records = window.records();
        let first = records.partition_point(|record| record.end <= from);
        for record in records[first..].iter().take_while(|record| record.begin < to) {
            let last_letters = record.begin.max(from)..record.end.min(to);
            // A hit of `<` ends within its own length of the record's start.
            if last_letters.start < record.begin + self.longest as u64 {
                for &id in &self.at_start {
                    let reach = record.begin + stretch.probes.get(id).longest() as u64;
                    for last in last_letters.start..last_letters.end.min(reach) {
                        out.push(window.index(last + 1), id);
                    }
                }
            }
            if !last_letters.is_empty() && record.end <= to {
                self.at_end.iter().for_each(|&id| out.push(window.index(record.end), id));
            }
            if out.overflowed() {
                return;
            }
        }
    }
}
