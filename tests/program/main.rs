//! The program, run as users run it.

mod bed;
mod build;
mod check;
mod inputs;
mod scan;
mod sequence_files;
mod stats;
#[path = "../support/mod.rs"]
mod support;
