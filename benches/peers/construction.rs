//! From pattern text to a finished table, against general engines given the textbook NFA.

use std::ffi::c_void;
use std::hint::black_box;
use std::ptr::null_mut;
use std::time::Instant;

use libc::c_char;
use motifdfa::{Budget, Dfa, Method, StateId};
use regex_automata::dfa::dense;
use regex_automata::nfa::thompson::NFA;

use crate::measure::{self, Outcome, beside, figure, has_data, heading, row, seconds, time};
use crate::support::textbook::{Textbook, peer_config, peer_table};
use crate::toolkits;
use crate::workload::{GUIDE, NANOPORE, PRIMER, Workload};

unsafe extern "C" {
    fn mdfa_compile(
        alphabet: u32,
        pattern: *const c_char,
        mismatches: u32,
        dfa: *mut *mut c_void,
        error: *mut *mut c_void,
    ) -> i32;
    fn mdfa_dfa_free(dfa: *mut c_void);
}

fn determinize(nfa: &NFA, minimize: bool) -> dense::DFA<Vec<u32>> {
    dense::Builder::new().configure(peer_config().minimize(minimize)).build_from_nfa(nfa).unwrap()
}

/// Our seconds, and those of the peer's determinization alone in the faster of its two ways to
/// report matches. They take turns, since a shared machine's speed drifts.
fn in_turns<T>(mut build: impl FnMut() -> T, textbook: &Textbook, ours: &Dfa) -> (f64, f64) {
    let nfas = [true, false].map(|at_end_of_input| textbook.to_thompson(at_end_of_input));
    let theirs = peer_table(&determinize(&nfas[0], false), textbook.width);
    let entries: Vec<u32> = theirs.rows.iter().flatten().map(|&to| to as u32).collect();
    let accepting: Vec<StateId> = (0..)
        .zip(&theirs.outputs)
        .filter(|(_, output)| !output.0.is_empty())
        .map(|(state, _)| StateId(state))
        .collect();
    let theirs =
        Dfa::from_table(ours.alphabet(), &entries, StateId::START, &accepting, &Budget::default())
            .unwrap();
    assert_eq!(
        ours.difference(&theirs, &Budget::default()).unwrap(),
        None,
        "the languages are equal"
    );
    let mut rounds: Vec<(f64, f64)> = Vec::new();
    let start = Instant::now();
    while rounds.len() < 3 && start.elapsed().as_secs() < 20 || start.elapsed().as_secs() < 2 {
        let peer = |nfa| measure::one_batch(|| determinize(nfa, false));
        rounds.push((measure::one_batch(&mut build), peer(&nfas[0]).min(peer(&nfas[1]))));
    }
    let (ours, theirs) = rounds.into_iter().unzip();
    (measure::median(ours), measure::median(theirs))
}

/// The peer's minimizer can take hours and cannot be interrupted, so it runs in a process.
pub fn minimize_in_child(name: &str) {
    let textbook = Workload::parse(name).textbook();
    let (nfa, start) = (textbook.to_thompson(true), Instant::now());
    let dfa = determinize(&nfa, true);
    println!("{} {}", start.elapsed().as_secs_f64(), peer_table(&dfa, textbook.width).rows.len());
}

fn minimizing_peer_seconds(name: &str, states: usize) -> Outcome<f64> {
    let printed = measure::in_child(&["--minimize", name], measure::PEER_LIMIT)?;
    let (seconds, count) = printed.trim().split_once(' ').unwrap();
    assert_eq!(count.parse(), Ok(states), "the peer's minimum is ours");
    Ok(seconds.parse().unwrap())
}

const COLUMNS: [&str; 9] = [
    "Motif",
    "States",
    "motifdfa",
    "Floor",
    "`--method subset`",
    "regex-automata",
    "with minimization",
    "foma",
    "OpenFst",
];

/// Prints a row, and returns how many times faster than the peer's determinization we are.
fn compare(name: &str) -> f64 {
    let workload = Workload::parse(name);
    let (dfa, textbook) = (workload.build(Method::Auto), workload.textbook());
    assert!(dfa.transitions() == workload.build(Method::Subset).transitions());
    let (states, entries) = (dfa.state_count(), dfa.transitions().len() as u32);
    let (ours, peer) = in_turns(|| workload.build(Method::Auto), &textbook, &dfa);
    let floor = seconds(|| (0..black_box(entries)).collect::<Vec<u32>>());
    let subset = seconds(|| workload.build(Method::Subset));
    let [foma, openfst] = toolkits::seconds_to_minimal(&textbook, states);
    let others = [Ok(subset), Ok(peer), minimizing_peer_seconds(name, states), foma, openfst]
        .map(|theirs| beside(ours, &theirs));
    row(&[&format_args!("`{name}`"), &states, &time(ours), &time(floor), &others.join(" | ")]);
    peer / ours
}

pub fn fixed_lengths() {
    heading("Construction: words of one length", &COLUMNS);
    let with_errors =
        [(PRIMER, 3), (PRIMER, 4), (GUIDE, 4), (GUIDE, 5), (GUIDE, 6), ("TTGACAN(17)TATAAT", 2)];
    let names = with_errors
        .iter()
        .map(|(pattern, errors)| format!("{pattern} -m {errors}"))
        .chain(["AN(19)".into()]);
    let logs: Vec<f64> = names.map(|name| compare(&name).ln()).collect();
    if has_data(NANOPORE) {
        compare(&format!("{NANOPORE} -m 2"));
    }
    let mean = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
    println!(
        "\nGeometric mean of the single motifs against regex-automata without minimization: {}×.",
        figure(mean)
    );
}

pub fn general_route() {
    heading("Construction: gaps and edits", &COLUMNS);
    for name in [
        "TTGACAN(15,19)TATAAT -m 1",
        "C-x(2,4)-C-x(3)-[LIVMFYWC]-x(8)-H-x(3,5)-H",
        &format!("{GUIDE} -e 4"),
    ] {
        compare(name);
    }
}

pub fn small_motifs() {
    heading("Small motifs", &["Motif", "States", "`mdfa_compile` and free", "regex-automata"]);
    for (pattern, mismatches) in [(c"TATAWAWR", 1), (c"GAATTC", 0)] {
        let name = format!("{} -m {mismatches}", pattern.to_string_lossy());
        let workload = Workload::parse(&name);
        let dfa = workload.build(Method::Auto);
        let compile = || {
            let mut dfa = null_mut();
            // SAFETY: the pattern ends in a NUL, and the automaton is freed once.
            unsafe {
                assert_eq!(mdfa_compile(0, pattern.as_ptr(), mismatches, &mut dfa, null_mut()), 0);
                mdfa_dfa_free(dfa);
            }
        };
        let (ours, theirs) = in_turns(compile, &workload.textbook(), &dfa);
        row(&[
            &format_args!("`{name}`"),
            &dfa.state_count(),
            &time(ours),
            &beside(ours, &Ok(theirs)),
        ]);
    }
}
