//! The program, run as users run it.

mod answers;
mod bed;
mod build;
mod check;
mod filter;
mod inputs;
mod output;
mod pcr;
mod scan;
mod sequence_files;
mod stats;
#[path = "../support/mod.rs"]
mod support;
