//! The filter automaton: the minimal labelled DFA of the probes' *pieces*.
//!
//! Where the DFA of whole motifs would be too large, that of their pieces is small, and one pass
//! serves them all. A piece that is found leads to a test of its block, and then to a span. For
//! DNA, a [table](grams) can stand in for the automaton.

mod blocks;
mod cut;
mod grams;
mod search;
mod survey;

use super::interface::{Listing, Role};
use crate::memory::try_box;
#[cfg(test)]
pub(in crate::scan) use search::FIND_NS;
use survey::{Lookout, Survey};

pub(super) const IN_AN_AUTOMATON: Listing = Listing {
    name: "automaton of pieces",
    role: Role::Shared,
    survey: |setting| Ok(try_box(Survey::new(setting, &[Lookout::Automaton])?)?),
};

pub(super) const IN_A_TABLE: Listing = Listing {
    name: "table of pieces",
    role: Role::Shared,
    survey: |setting| {
        const TABLES: &[Lookout] =
            &[Lookout::Table(0), Lookout::Table(1), Lookout::Table(2), Lookout::Table(3)];
        let is_dna = setting.probes.unknown == grams::BASES;
        Ok(try_box(Survey::new(setting, if is_dna { TABLES } else { &[] })?)?)
    },
};
