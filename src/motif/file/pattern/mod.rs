//! The formats of patterns.

pub(super) mod bed;
pub(super) mod elm;
pub(super) mod fasta;
pub(super) mod prosite;
pub(super) mod rebase;
pub(super) mod sample_sheet;
pub(super) mod table;
