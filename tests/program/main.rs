//! The program, run as users run it.

mod build;
mod check;
mod scan;
mod sequence_files;
mod stats;
#[path = "../support/mod.rs"]
mod support;
