//! Probes: the one description of the motifs that engines and the verifier all work from.
//!
//! A probe is a motif on a strand. Patterns and matrices alike become columns of costs with a
//! limit, so nothing further on knows of syntax, strands or scores.

mod assembly;
mod table;

pub(super) use super::columns::{Column, Columns, FORBIDDEN};
pub(super) use table::{Branch, Part, Position, Probe, ProbeId, Probes, Step};
