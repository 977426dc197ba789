//! The harness: random motifs through the C ABI, against regex-automata's minimized DFAs.
//!
//! `MOTIFDFA_CASES=100000 MOTIFDFA_SEED=7 cargo test --test harness` runs longer, from another seed.

mod c_api;
mod checkers;
mod construction;
mod expressions;
mod graph;
mod large;
#[path = "../support/mod.rs"]
mod support;
