//! motifdfa beside its peers, in one run, on one thread, with equal results checked.
//!
//! `cargo bench` runs every section, and `cargo bench -- scan program` those named. Rows that need
//! real data take the folder from `MOTIFDFA_DATA`. `docs/benchmarks.md` has the method.

mod construction;
mod enrichment;
mod extremes;
mod hyperscan;
mod internal;
mod library;
mod measure;
mod program;
mod questions;
mod scale;
mod scan;
#[path = "../../tests/support/mod.rs"]
mod support;
mod toolkits;
mod varying;
mod workload;

const SECTIONS: &[(&str, fn())] = &[
    ("construction", construction::fixed_lengths),
    ("general", construction::general_route),
    ("varying", varying::against_foma),
    ("release", varying::against_a_release),
    ("small", construction::small_motifs),
    ("tiny", internal::tiny),
    ("linear", scale::linear_cost),
    ("collections", scale::collections),
    ("scan", scan::run),
    ("extremes", extremes::run),
    ("planner", internal::planner),
    ("satellites", internal::satellites),
    ("program", program::run),
    ("questions", questions::run),
    ("statistics", scale::statistics),
    ("enrichment", enrichment::run),
    ("cancellation", scale::cancellation),
];

fn main() {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| word != "--bench").collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--minimize", name] => construction::minimize_in_child(name),
        ["--build", motif, mismatches] => scale::build_in_child(motif, mismatches.parse().unwrap()),
        wanted => {
            let is_wanted = |name: &str| wanted.is_empty() || wanted.contains(&name);
            SECTIONS.iter().filter(|section| is_wanted(section.0)).for_each(|section| section.1());
        }
    }
}
