//! The library does not take its host down: budgets, refused memory, cancellation and small stacks.

mod allocator;
#[path = "../support/mod.rs"]
mod support;

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use allocator::watch;
use motifdfa::*;
use support::random_dna;
use support::routes::{self, barcodes, builder, wide_matrix};

const MIB: usize = 1 << 20;

#[test]
fn every_route_stays_within_its_budget_and_says_what_to_change() {
    for (name, call) in routes::all(19) {
        let account = watch(usize::MAX, || {
            let error = call(&Budget::new(8 * MIB)).expect_err(name);
            assert!(
                error.kind() == ErrorKind::Limit
                    && error.is_over_budget()
                    && error.to_string().contains("8.0 MiB")
                    && error.to_string().contains("raise the budget"),
                "{name}: {error}"
            );
        });
        assert!(account.peak <= 9 * MIB as isize, "{name} took {} bytes", account.peak);
    }
}

#[test]
fn a_route_that_adapts_stays_within_its_budget_and_survives_refused_memory() {
    for (name, call) in routes::adaptable() {
        let account = watch(usize::MAX, || call(&Budget::new(8 * MIB)).expect(name));
        assert!(account.peak <= 9 * MIB as isize, "{name} took {} bytes", account.peak);
        // A search may do without the engine whose memory is refused.
        watch(MIB, || {
            let outcome = call(&Budget::default()).map_err(|error| error.kind());
            assert!(matches!(outcome, Ok(()) | Err(ErrorKind::OutOfMemory)), "{name}: {outcome:?}");
        });
    }
}

#[test]
fn a_search_for_products_can_be_cancelled_where_it_finds_no_site() {
    let mut budget = Budget::default();
    budget.set_progress(|_| ControlFlow::Break(()));
    let outcome =
        routes::find_sites(&(routes::primers(["GATC", "GGCC"]), vec![b'A'; 100_000]), &budget);
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn every_route_survives_a_system_that_refuses_memory() {
    for (name, call) in routes::all(19) {
        watch(MIB, || {
            assert_eq!(
                call(&Budget::default()).expect_err(name).kind(),
                ErrorKind::OutOfMemory,
                "{name}"
            )
        });
    }
}

#[test]
fn every_route_can_be_cancelled_in_its_course() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let mut budget = Budget::default();
    budget.set_progress(|_| {
        if CALLS.fetch_add(1, Ordering::Relaxed) == 0 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    let mut cancelled = 0;
    for (name, call) in routes::all(19).into_iter().chain(routes::adaptable()) {
        CALLS.store(0, Ordering::Relaxed);
        watch(usize::MAX, || {
            // A fast machine may be done before the second call is due.
            let outcome =
                (call(&budget).map_err(|error| error.kind()), CALLS.load(Ordering::Relaxed));
            assert!(
                matches!(outcome, (Err(ErrorKind::Cancelled), 2) | (Ok(()), 1)),
                "{name}: {outcome:?}"
            );
            cancelled += outcome.1 - 1;
        });
    }
    assert!(cancelled >= 21);
}

#[test]
fn the_limit_error_says_how_far_it_got() {
    let message = builder(["AN(60)"], 0, 0).build(&Budget::new(MIB)).unwrap_err().to_string();
    let states: usize = message
        .split(" after ")
        .nth(1)
        .and_then(|rest| rest.split(' ').next())
        .unwrap()
        .parse()
        .unwrap();
    assert!(
        message.starts_with("motif 'AN(60)'") && (10_000..200_000).contains(&states),
        "{message}"
    );
}

#[test]
fn fixed_limits_refuse_before_any_work() {
    let dna = Alphabet::dna();
    let account = watch(usize::MAX, || {
        assert_eq!(Dfa::compile(&dna, "A(1000000000)", 0).unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(
            Dfa::compile(&dna, "A(99999999999999999999)", 0).unwrap_err().kind(),
            ErrorKind::Limit
        );
        let too_many = Dfa::compile(&dna, "ACGT", 251).unwrap_err();
        assert!(too_many.kind() == ErrorKind::Limit && !too_many.is_over_budget());
    });
    assert!(account.peak < 4096);
}

#[test]
fn a_million_states_take_at_most_40_bytes_each_at_peak() {
    for (pattern, mismatches, states) in [
        ("AN(19)", 0, 1 << 20),
        ("GAGTCCGAGCAGAAGAAGAANGG", 6, 1_159_725),
        ("TTGACAN(17)TATAAT", 2, 2_254_365),
    ] {
        let account = watch(usize::MAX, || {
            assert_eq!(
                Dfa::compile(&Alphabet::dna(), pattern, mismatches).unwrap().state_count(),
                states
            )
        });
        assert!(
            account.peak as usize <= 40 * states,
            "{pattern}: {} bytes a state",
            account.peak as usize / states
        );
    }
}

#[test]
fn a_100_000_letter_motif_needs_no_more_than_a_256_kib_stack() {
    let work = || {
        let (text, budget) = (random_dna(100_000, 3), Budget::default());
        let mut twin = text.clone();
        twin[99_999] = b'N';
        for patterns in [
            vec![&text[..]],
            vec![&text, &twin],
            vec![&text, &twin[..99_990], b"GATTACAGATTACA", b"CCCCCCCCCCCCCC"],
        ] {
            for method in [Method::Auto, Method::Subset] {
                let dfa = builder(&patterns, 0, 0).set_method(method).build(&budget).unwrap();
                assert!(
                    dfa.count_ends(&text) >= 1 && dfa.minimality(&budget).unwrap().is_minimal()
                );
            }
        }
        let mut counts = [0];
        Scanner::new(&Searcher::new(&builder([&twin], 2, 0), &budget).unwrap())
            .unwrap()
            .count(&text, &mut counts)
            .unwrap();
        assert_eq!(counts, [1]);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

fn all_hits(builder: &Builder, max_memory: usize, text: &[u8]) -> Vec<Hit> {
    let mut hits = Vec::new();
    Scanner::new(&Searcher::new(builder, &Budget::new(max_memory)).unwrap())
        .unwrap()
        .for_each_hit(text, |hit| hits.push(hit));
    hits
}

#[test]
fn no_search_is_refused_for_its_automatons_size() {
    let text = random_dna(20_000, 1);
    for builder in [
        builder(["AN(60)"], 0, 0),
        builder(["AN(30,90)TTT"], 0, 0),
        builder([&text[500..540]], 0, 12),
        builder(barcodes(500, 10), 1, 0),
        wide_matrix(100),
    ] {
        let (mut hits, expected) = (0, all_hits(&builder, 1 << 30, &text));
        let account = watch(usize::MAX, || {
            let found = all_hits(&builder, MIB / 2, &text);
            assert!(found == expected);
            hits = found.len();
        });
        assert!(
            hits > 0 && account.peak < 2 * MIB as isize,
            "{hits} hits in {} bytes",
            account.peak
        );
    }
}

#[test]
fn a_scanner_for_a_long_pattern_with_edits_keeps_to_the_budget() {
    let mut builder = builder([random_dna(1000, 1)], 0, 250);
    builder.set_expected_length(3_000_000_000);
    let searcher = Searcher::new(&builder, &Budget::new(4 * MIB)).unwrap();
    let account = watch(usize::MAX, || drop(Scanner::new(&searcher).unwrap()));
    assert!(account.peak < 2 * MIB as isize, "{} bytes", account.peak);
}

#[test]
fn best_hits_that_wait_for_a_long_motif_take_no_memory() {
    // The long motif's hit has an error, so a better one may come for another 200,000 letters.
    let text = [&b"C"[..], &[b'A'; 200_000], &b"CG".repeat(150_000)].concat();
    let mut builder = builder(["N"; 8], 0, 0);
    let mut long = Motif::from_pattern(&Alphabet::dna(), "GA(200000)").unwrap();
    long.set_mismatches(1).unwrap();
    builder.add(long).unwrap().set_expected_length(text.len() as u64);
    let account = watch(usize::MAX, || {
        let mut scanner =
            Scanner::new(&Searcher::new(&builder, &Budget::new(8 * MIB)).unwrap()).unwrap();
        let mut counts = [0; 9];
        scanner.set_best(true).unwrap().hits(&text).count_by_motif(&mut counts).unwrap();
        assert_eq!((counts[0], counts[8]), (text.len() as u64, 1));
    });
    assert!(account.peak < 8 * MIB as isize, "{} bytes", account.peak);
}

#[test]
fn a_long_record_is_read_in_little_memory() {
    let account = watch(usize::MAX, || {
        let file = b">long\n".chain(io::repeat(b'A').take(100_000_000));
        let mut reader = SequenceReader::new(file, &Alphabet::dna(), &Budget::default()).unwrap();
        assert!(reader.next_record().unwrap());
        let chunks = std::iter::repeat_with(|| reader.next_letters().unwrap().len());
        assert_eq!(chunks.take_while(|&length| length > 0).sum::<usize>(), 100_000_000);
    });
    assert!(account.peak < MIB as isize);
}

#[test]
fn a_search_of_a_short_text_builds_no_automaton_to_find_that_out() {
    let mut builder = builder(barcodes(96, 24), 0, 4);
    builder.set_both_strands(true).set_expected_length(16);
    let account = watch(usize::MAX, || drop(Searcher::new(&builder, &Budget::default()).unwrap()));
    assert!(account.peak < 200_000 && account.calls < 1000, "{} calls", account.calls);
}

#[test]
fn a_scanner_allocates_nothing() {
    let mut patterns = barcodes(200, 6);
    patterns.extend(
        ["AN(3,9)CC", "<GA", "TATAWAWRNNNNNNNNNNNNG", "AN(40,70)TTTT", "C>"].map(Vec::from),
    );
    let mut scanner =
        Scanner::new(&Searcher::new(&builder(patterns, 1, 0), &Budget::default()).unwrap())
            .unwrap();
    let (text, mut hits) = (random_dna(100_000, 1), 0);
    assert_eq!(watch(usize::MAX, || scanner.for_each_hit(&text, |_| hits += 1)).calls, 0);
    assert!(hits > 100_000);
}
