//! Automata of 10,000 to 300,000 states, which regex-automata can determinize but not minimize.
//!
//! Its determinization gives the outputs, and the tests' own refinement the fewest states.

use std::ops::RangeInclusive;

use quickcheck::Gen;
use regex_automata::dfa::dense;

use crate::c_api::{AUTO, Dfa};
use crate::support::case::{Case, DNA, Ending, PROTEIN, Pattern, Spec};
use crate::support::textbook::{Textbook, peer_config, peer_table};
use crate::support::{generator, random_word, setting};

const STATES: RangeInclusive<usize> = 10_000..=300_000;
/// Each family is made to land in `STATES` nearly always.
const DRAWS_FOR_A_CASE: usize = 10;

fn with_edits(text: &str, edits: usize) -> Pattern {
    Pattern { edits: true, ..Pattern::parse(DNA, text, edits) }
}

fn case(patterns: impl IntoIterator<Item = Pattern>) -> Case {
    Case {
        letters: DNA,
        motifs: patterns.into_iter().map(Spec::Pattern).collect(),
        ..Case::default()
    }
}

/// Checks `MOTIFDFA_LARGE_CASES` cases of a family, all of which must take `route`.
fn check_family(route: &str, family: impl Fn(&mut Gen) -> Case) {
    let mut g = generator();
    for _ in 0..setting("MOTIFDFA_LARGE_CASES", 1) {
        let draws = (0..DRAWS_FOR_A_CASE).map(|_| family(&mut g));
        let mut built = draws.map(|case| (Dfa::build(&case, AUTO), case));
        let (dfa, case) = built.find(|(dfa, _)| STATES.contains(&dfa.state_count())).unwrap();
        println!("{}", dfa.describe());
        assert!(dfa.describe().starts_with(&format!("route: {route}\n")), "{case:?}");

        let nfa = Textbook::new(&case).to_thompson(true);
        let theirs = dense::Builder::new().configure(peer_config()).build_from_nfa(&nfa).unwrap();
        let ours = dfa.table();
        let difference = ours.difference(&peer_table(&theirs, case.width()));
        assert_eq!(difference.map(|word| case.spell(&word)), None, "{case:?}");
        assert_eq!(ours.class_count(), ours.rows.len(), "{case:?}");
        assert!(ours == ours.starting_at(0), "not breadth-first: {case:?}");
    }
}

#[test]
fn one_motif_with_many_edits() {
    check_family("general, by reversal", |g| case([with_edits(&random_word(g, DNA, 18, 23), 5)]));
}

#[test]
fn edits_on_both_strands_with_a_protected_end() {
    check_family("general, by reversal", |g| {
        let guide = Pattern {
            protect: vec![(21, 23)],
            ..with_edits(&(random_word(g, DNA, 20, 20) + "NGG"), 4)
        };
        Case { both_strands: true, ..case([guide]) }
    });
}

#[test]
fn barcodes_with_edits() {
    check_family("general, by reversal", |g| {
        case((0..8).map(|_| with_edits(&random_word(g, DNA, 14, 18), 2)))
    });
}

#[test]
fn two_motifs_with_wide_gaps() {
    check_family("general, by joint reversal", |g| {
        let text = |g: &mut Gen| {
            format!("{}N(12,20){}", random_word(g, DNA, 4, 5), random_word(g, DNA, 4, 5))
        };
        case((0..2).map(|_| Pattern::parse(DNA, &text(g), 0)))
    });
}

#[test]
fn labelled_barcodes_with_edits() {
    check_family("general, by reversal", |g| {
        let barcodes = (0..8).map(|_| with_edits(&random_word(g, DNA, 14, 18), 2));
        Case { labelled: true, unknown_is_letter: true, ..case(barcodes) }
    });
}

#[test]
fn degenerate_primers_of_mixed_lengths() {
    check_family("general, by subtraction", |g| {
        case((0..10).map(|_| Pattern::parse(DNA, &random_word(g, "AAACCCGGGTTTRYW", 15, 21), 2)))
    });
}

#[test]
fn edits_with_anchors() {
    check_family("general, by reversal", |g| {
        let mut patterns = [(); 3].map(|()| with_edits(&random_word(g, DNA, 15, 20), 3));
        patterns[0].alternatives[0].at_start = true;
        patterns[1].alternatives[0].ending = Ending::AtEnd;
        case(patterns)
    });
}

#[test]
fn many_words_of_mixed_lengths() {
    check_family("general, by subtraction", |g| {
        case((0..700).map(|_| Pattern::parse(DNA, &random_word(g, DNA, 5, 60), 0)))
    });
}

#[test]
fn alternatives_with_edits() {
    check_family("general, by subtraction", |g| {
        let mut either = with_edits(&random_word(g, DNA, 15, 20), 3);
        either.alternatives.extend(with_edits(&random_word(g, DNA, 15, 20), 3).alternatives);
        Case { both_strands: true, ..case([either]) }
    });
}

#[test]
fn a_wide_gap_with_a_mismatch() {
    check_family("general, by reversal", |g| {
        let text = format!("{}N(12,20){}", random_word(g, DNA, 5, 7), random_word(g, DNA, 5, 7));
        case([Pattern::parse(DNA, &text, 1)])
    });
}

#[test]
fn a_protein_pattern_with_gaps() {
    check_family("general, by subtraction", |g| {
        let [a, b] = [(); 2].map(|()| random_word(g, PROTEIN, 1, 1));
        let c = random_word(g, PROTEIN, 3, 8);
        Case::of_patterns(PROTEIN, &[&format!("{a}-x(2,4)-{a}-x(3)-[{c}]-x(8)-{b}-x(3,5)-{b}")], 0)
    });
}

/// Its deepest levels are too large for the direct layout.
#[test]
fn one_motif_with_many_mismatches() {
    check_family("linear", |g| case([Pattern::parse(DNA, &random_word(g, DNA, 28, 29), 5)]));
}

/// Its levels have too many tops for rows, and are hashed.
#[test]
fn labelled_barcodes_with_mismatches() {
    check_family("linear", |g| {
        let barcodes = (0..16).map(|_| Pattern::parse(DNA, &random_word(g, DNA, 10, 16), 2));
        Case { labelled: true, ..case(barcodes) }
    });
}

#[test]
fn an_anchored_neighbourhood() {
    check_family("anchored", |g| Case {
        anchored: true,
        ..case([with_edits(&random_word(g, DNA, 26, 30), 5)])
    });
}
