//! Large automata of varying lengths: against foma, and against an earlier release.

use std::fs;
use std::path::Path;
use std::process::Command;

use motifdfa::{Budget, Method};

use crate::measure::{Cost, beside, figure, has_data, heading, medians, row, time};
use crate::support::run::program;
use crate::support::{data, generator, random_word};
use crate::toolkits;
use crate::workload::{GUIDE, NANOPORE, Workload};

const PRIMERS: &str = "barcodes/primers_16S.tsv";
/// The seconds after which foma is stopped.
const FOMA_LIMIT: u32 = 60;

fn workloads() -> Vec<String> {
    let guide =
        ["-e 4 --strand both", "-e 5", "-e 6", "-e 7"].map(|errors| format!("{GUIDE} {errors}"));
    let sets = [format!("{PRIMERS} -m 3"), format!("{NANOPORE} -e 2"), format!("{NANOPORE} -e 3")];
    guide.into_iter().chain(sets.into_iter().filter(|name| has_data(name))).collect()
}

pub fn against_foma() {
    heading("Many edits and mixed lengths", &["Motif", "Simple NFA", "States", "motifdfa", "foma"]);
    let mut logs = Vec::new();
    for name in workloads() {
        let workload = Workload::parse(&name);
        let nfa_states = workload.builder().build_nfa(&Budget::default()).unwrap().state_count();
        let states = workload.build(Method::Auto).state_count();
        let ours = || workload.build(Method::Auto);
        let (ours, foma) =
            toolkits::in_turns_with_foma(ours, &workload.textbook(), states, FOMA_LIMIT);
        logs.extend(foma.iter().map(|foma| (foma / ours).ln()));
        row(&[&format_args!("`{name}`"), &nfa_states, &states, &time(ours), &beside(ours, &foma)]);
    }
    let mean = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
    println!("\nGeometric mean of the rows that foma finishes: {}×.", figure(mean));
}

/// Whole programs, in turns. `MOTIFDFA_BASELINE` is the path of the earlier one.
pub fn against_a_release() {
    const ROUNDS: usize = 5;
    heading("The program against an earlier release", &["Motif", "Now", "Earlier", "Tables"]);
    let Some(baseline) = std::env::var_os("MOTIFDFA_BASELINE") else {
        return row(&[&"skipped: MOTIFDFA_BASELINE is not set"]);
    };
    let (ours, theirs) = (program(), Path::new(&baseline));
    let (mut g, words) = (generator(), tempfile::NamedTempFile::new().unwrap());
    let lines: String = (0..50_000).map(|_| random_word(&mut g, "ACGT", 18, 30) + "\n").collect();
    fs::write(&words, lines).unwrap();
    let words = words.path().display().to_string();
    let whitelist = has_data(data::WHITELIST).then(|| data::WHITELIST.to_string());

    for name in workloads().into_iter().chain([words.clone()]).chain(whitelist) {
        let mut arguments: Vec<String> = name.split(' ').map(String::from).collect();
        if name.starts_with("barcodes/") {
            arguments[0] = data::path(&arguments[0]).display().to_string();
        }
        let source = if name.starts_with(GUIDE) { "-p" } else { "-f" };
        arguments.splice(..0, ["build", "--max-memory", "2G", source].map(String::from));

        let build =
            |program: &Path| Cost::of(program, &arguments, Path::new("."), Path::new("/dev/null"));
        let (mut now, mut earlier) = (Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            now.push(build(&ours));
            // A refusal takes long, and would only be repeated.
            if earlier.iter().all(Result::is_ok) {
                earlier.push(build(theirs));
            }
        }
        let has_both = earlier[0].is_ok();
        if has_both {
            let json = |program: &Path| {
                Command::new(program).args(&arguments).arg("--format=json").output().unwrap()
            };
            assert!(json(&ours) == json(theirs), "{name}: the tables differ");
        }
        let label = if name == words {
            "50,000 words of 18 to 30 letters".into()
        } else {
            format!("`{name}`")
        };
        row(&[&label, &medians(now), &medians(earlier), &if has_both { "Identical" } else { "" }]);
    }
}
