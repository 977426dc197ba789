//! Every route, forced on small cases, gives regex-automata's minimized DFA.

use std::time::Instant;

use quickcheck::TestResult;

use super::route::Route;
use super::words::pruning::Pruning;
use super::{Builder, Job};
use crate::budget::{Budget, Task};
use crate::dfa::{Dfa, StateId};
use crate::motif::Label;
use crate::support::case::{Case, DNA};
use crate::support::judge::{MOST_STATES, judge, peer};
use crate::support::table::Table;
use crate::support::{check, random_dna, routes};

/// Each route, and what an automaton calls it.
const ROUTES: [(Route, &str); 7] = [
    (Route::Anchored, "anchored"),
    (Route::Tiny, "tiny"),
    (Route::Linear, "linear"),
    (Route::General(Some(Pruning::Subtraction)), "general, by subtraction"),
    (Route::General(Some(Pruning::Reversal)), "general, by reversal"),
    (Route::General(Some(Pruning::JointReversal)), "general, by joint reversal"),
    (Route::Subset, "subset"),
];
/// With no bits of hash, each look-up goes through all the states.
const MOST_STATES_WITHOUT_HASHES: usize = 100;

fn applies(route: Route, job: &Job) -> bool {
    match route {
        Route::Anchored => job.anchored,
        Route::Tiny => !job.labelled && applies(Route::Linear, job),
        Route::Linear => !job.anchored && job.has_layers() && !job.anchors().at_start,
        Route::General(_) => !job.anchored,
        Route::Subset => true,
    }
}

/// None if the route does not apply.
fn build(builder: &Builder, route: Route, hash_mask: u64) -> Option<Dfa> {
    let budget = Budget::default();
    let meter = &budget.meter(Task::Build);
    let members = builder.members(meter).unwrap();
    let job = Job { hash_mask, ..builder.job(&members) };
    applies(route, &job).then(|| route.build(&job, meter).unwrap())
}

fn route_of(dfa: &Dfa) -> String {
    dfa.describe().lines().next().unwrap().replace("route: ", "")
}

fn table_of(dfa: &Dfa) -> Table {
    let output = |state: StateId| {
        let number = |label: Label| label.0;
        let (now, at_end) = (dfa.is_accepting(state), dfa.is_accepting_at_end(state));
        match dfa.is_labelled() {
            true => (
                dfa.labels(state).map(number).collect(),
                dfa.labels_at_end(state).map(number).collect(),
            ),
            false => (vec![0; now.into()], vec![0; (at_end && !now).into()]),
        }
    };
    let row = |state: StateId| dfa.row(state.index()).iter().map(|&to| to as usize).collect();
    Table { rows: dfa.states().map(row).collect(), outputs: dfa.states().map(output).collect() }
}

#[test]
fn every_route_runs_when_forced_and_matches_the_peer() {
    fn property(case: Case) -> TestResult {
        let builder = case.builder();
        let fastest = builder.build(&Budget::default()).unwrap();
        let Some(theirs) = (fastest.state_count() <= MOST_STATES).then(|| peer(&case)).flatten()
        else {
            return TestResult::discard();
        };
        let expected = table_of(&fastest);
        assert_eq!(judge(&case, &expected, &theirs), Ok(()));
        for (route, name) in ROUTES {
            let Some(dfa) = build(&builder, route, u64::MAX) else { continue };
            let fits_tiny = case.width() <= 4 && dfa.state_count() <= 100;
            let has_given_way = route == Route::Tiny && !fits_tiny && route_of(&dfa) == "linear";
            assert!(route_of(&dfa) == name || has_given_way, "{route:?}: {}", dfa.describe());
            assert!(table_of(&dfa) == expected, "{route:?}");
        }
        TestResult::passed()
    }
    check(3000, property as fn(Case) -> TestResult);
}

#[test]
fn no_two_states_are_merged_on_a_hash_alone() {
    fn property(case: Case) -> TestResult {
        let builder = Case { anchored: false, ..case }.builder();
        let expected = build(&builder, Route::Subset, u64::MAX).unwrap();
        let hash_mask = match expected.state_count() {
            ..=MOST_STATES_WITHOUT_HASHES => 0,
            states if states <= MOST_STATES => 0xff,
            _ => return TestResult::discard(),
        };
        for (route, _) in ROUTES.into_iter().filter(|route| matches!(route.0, Route::General(_))) {
            let dfa = build(&builder, route, hash_mask).unwrap();
            assert!(table_of(&dfa) == table_of(&expected), "{route:?}");
        }
        TestResult::passed()
    }
    check(2000, property as fn(Case) -> TestResult);
}

#[test]
fn false_claims_leave_no_trace_among_many_true_ones() {
    let builder = routes::builder([random_dna(14, 1)], 0, 4);
    let dfa = build(&builder, Route::General(Some(Pruning::Reversal)), 0x3ff).unwrap();
    assert!(!dfa.describe().contains("equalities proved: 0\n"));
    assert!(table_of(&dfa) == table_of(&build(&builder, Route::Subset, u64::MAX).unwrap()));
}

/// Small cases stay in the direct layout, or in a hash table that never grows within a depth.
#[test]
fn the_linear_routes_layouts_for_large_depths_give_the_papers_dfa() {
    let with_few_tops = routes::builder(["TTGACAN(15)TATAAT"], 2, 0);
    let with_many_tops = routes::builder(routes::barcodes(30, 16), 2, 0);
    for (builder, fewest_states) in [(with_few_tops, 500_000), (with_many_tops, 50_000)] {
        let [own, papers] =
            [Route::Linear, Route::Subset].map(|route| build(&builder, route, u64::MAX).unwrap());
        assert!(own.state_count() > fewest_states, "{}", own.state_count());
        assert!(table_of(&own) == table_of(&papers));
    }
}

#[test]
fn a_motif_that_is_exponential_in_one_direction_is_read_in_the_other() {
    // Together these are exponential backwards, since any of them may be under way.
    let marked_run = |at: u64| {
        let head = String::from_utf8(random_dna(12, 7919 * at)).unwrap();
        format!("{head}A[CG]({at})C[CG]({})T", 30 - at)
    };
    let runs = routes::builder((0..24).map(marked_run).chain(["GATTACA".into()]), 0, 0);
    // With labels there is no joint trial, so this one first runs out of memory.
    let mut labelled = routes::builder(["TN(0,25)AN(25)G|G"], 0, 0);
    labelled.set_labelled(true);
    for (builder, route) in [
        (routes::builder(["A[CG](25)CN(0,25)T"], 0, 0), "general, by subtraction"),
        (routes::builder(["A[CG](25)CN(0,25)T"], 1, 0), "general, by subtraction"),
        (routes::builder(["<N(25)AN(0,25)", "GATTACA"], 0, 0), "general, by joint reversal"),
        (routes::builder(["TN(0,25)AN(25)G|G"], 0, 0), "general, by joint reversal"),
        (routes::builder(["TN(0,25)AN(25)G", "G"], 0, 0), "general, by joint reversal"),
        (labelled, "general, by joint reversal"),
        (runs, "general, by subtraction"),
    ] {
        let dfa = builder.build(&Budget::new(8 << 20)).unwrap();
        assert_eq!(route_of(&dfa), route);
        assert!(dfa.minimality(&Budget::default()).unwrap().is_minimal());
    }
}

#[test]
fn a_long_periodic_word_beside_a_short_one_is_not_quadratic() {
    let dfa = routes::builder(["A(300000)", "CC"], 0, 0).build(&Budget::new(64 << 20)).unwrap();
    assert_eq!(dfa.state_count(), 300_003);
}

/// It is here, and not in `benches/`, because only the crate can force a route.
#[test]
#[ignore = "a benchmark"]
fn benchmark_tiny_against_linear() {
    const ROUNDS: usize = 21;
    const BUILDS: u32 = 200;
    for (length, mismatches) in
        [(6, 0), (12, 0), (50, 0), (100, 0), (6, 1), (12, 1), (24, 1), (6, 2)]
    {
        let mut motifs = Vec::new();
        for seed in 0..9 {
            let word = String::from_utf8(random_dna(length, 7919 * seed + 1)).unwrap();
            let builder = Case::of_patterns(DNA, &[&word], mismatches).builder();
            let dfa = build(&builder, Route::Tiny, u64::MAX).unwrap();
            assert_eq!(route_of(&dfa), "tiny");
            let microseconds = |route| {
                let start = Instant::now();
                (0..BUILDS)
                    .for_each(|_| drop(std::hint::black_box(build(&builder, route, u64::MAX))));
                start.elapsed().as_secs_f64() * 1e6 / f64::from(BUILDS)
            };
            let rounds = [(); ROUNDS].map(|()| [Route::Tiny, Route::Linear].map(microseconds));
            let [tiny, linear] =
                [0, 1].map(|route| median(rounds.iter().map(|round| round[route])));
            motifs.push([dfa.state_count() as f64, tiny, linear, linear / tiny]);
        }
        let [states, tiny, linear, gain] =
            [0, 1, 2, 3].map(|at| median(motifs.iter().map(|motif| motif[at])));
        let least = motifs.iter().map(|motif| motif[3]).fold(f64::INFINITY, f64::min);
        println!(
            "| {length} | {mismatches} | {states} | {tiny:.2} µs | {linear:.2} µs | {least:.2}× | {gain:.2}× |"
        );
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
