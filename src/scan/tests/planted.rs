//! No filter loses an occurrence that has exactly as many errors as are allowed, wherever they are.

use quickcheck::{Arbitrary, Gen};

use super::{as_found, engines, forced, runs, scanner};
use crate::scan::kernel::Kernel;
use crate::scan::pipeline::Selection;
use crate::support::case::{Case, DNA, PROTEIN, Spec};
use crate::support::{all_words, between, brute, check, generator, one_in, random_word};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    Substitution,
    Insertion,
    Deletion,
}

const FAULTS: [Fault; 3] = [Fault::Substitution, Fault::Insertion, Fault::Deletion];

/// Appends a few random letters, and an occurrence of a motif with faults at the given positions.
/// Faults that a position does not allow are left out.
fn plant(g: &mut Gen, case: &Case, motif: usize, faults: &[(usize, Fault)], text: &mut Vec<usize>) {
    let Spec::Pattern(pattern) = &case.motifs[motif] else { unreachable!() };
    let chains = case.chains(pattern, usize::from(case.both_strands && one_in(g, 2)));
    text.extend((0..between(g, 0, 5)).map(|_| between(g, 0, case.letters.len() - 1)));
    for (index, position) in chains[0].positions.iter().enumerate() {
        let (allowed, others): (Vec<usize>, Vec<usize>) =
            (0..case.width()).partition(|letter| position.set >> letter & 1 == 1);
        let own = || {
            faults
                .iter()
                .filter(|fault| fault.0 == index && !position.protected)
                .map(|fault| fault.1)
        };
        own()
            .filter(|&fault| fault == Fault::Insertion)
            .for_each(|_| text.push(between(g, 0, case.width() - 1)));
        match own().find(|&fault| fault != Fault::Insertion) {
            Some(Fault::Deletion) => {}
            Some(_) if !others.is_empty() => text.push(*g.choose(&others).unwrap()),
            _ if position.optional && one_in(g, 2) => {}
            _ => text.push(*g.choose(&allowed).unwrap()),
        }
    }
}

fn set_edits(case: &mut Case, edits: bool) {
    for spec in &mut case.motifs {
        let Spec::Pattern(pattern) = spec else { unreachable!() };
        pattern.edits = edits;
    }
}

/// Compares every engine with brute force, and returns those that ran. A longer expected text gets
/// pieces with more errors, and a short stretch puts its end inside many occurrences.
fn compare(case: &Case, text: &[usize], occurrences: usize, stretch: usize) -> Vec<&'static str> {
    let (expected, text) = (brute::hits(case, text), case.spell(text));
    assert!(expected.len() >= occurrences, "the planted occurrences are hits");
    let mut ran = Vec::new();
    for (kernel, letters) in Kernel::available()
        .flat_map(|kernel| [1000, 1 << 24, 1 << 40].map(|letters| (kernel, letters)))
    {
        // The whole motifs' automaton is no filter, and slow to build at these sizes.
        for engine in engines().filter(|&engine| engine != "automaton") {
            let searcher =
                forced(case.builder().set_expected_length(letters), kernel, Some(engine));
            if runs(&searcher, engine) {
                let mut scanner = scanner(&searcher, Selection::Usual, 1, stretch);
                assert!(
                    scanner.hits(text.as_bytes()).map(as_found).eq(expected.iter().copied()),
                    "{searcher:?}"
                );
                ran.push(engine);
            }
        }
    }
    ran
}

#[test]
fn three_errors_are_found_in_every_way_that_they_can_be_spread() {
    const LENGTH: usize = 18;
    let g = &mut generator();
    for edits in [false, true] {
        let mut case = Case::of_patterns(DNA, &[&random_word(g, DNA, LENGTH, LENGTH)], 3);
        set_edits(&mut case, edits);
        let (mut text, mut occurrences) = (Vec::new(), 0);
        for places in all_words(LENGTH, 3).filter(|places| places.is_sorted()) {
            for kinds in all_words(if edits { FAULTS.len() } else { 1 }, 3)
                .filter(|_| !edits || one_in(g, 4))
                .collect::<Vec<_>>()
            {
                let faults: Vec<_> = places
                    .iter()
                    .copied()
                    .zip(kinds.into_iter().map(|kind| FAULTS[kind]))
                    .collect();
                plant(g, &case, 0, &faults, &mut text);
                occurrences += 1;
            }
        }
        let ran = compare(&case, &text, occurrences, 101);
        assert!(
            ["automaton of pieces", "table of pieces", "Myers in vectors"]
                .iter()
                .all(|engine| ran.contains(engine))
        );
        assert!(edits || ran.contains(&"table of words"));
    }
}

#[derive(Clone, Debug)]
struct Planted {
    case: Case,
    text: Vec<usize>,
    occurrences: usize,
    stretch: usize,
}

impl Arbitrary for Planted {
    fn arbitrary(g: &mut Gen) -> Planted {
        let letters = *g.choose(&[DNA, DNA, DNA, PROTEIN]).unwrap();
        let length = if one_in(g, 8) { between(g, 60, 200) } else { between(g, 12, 60) };
        let (errors, edits) = (between(g, 1, length / 4), one_in(g, 2));
        let (codes, wildcard) = if letters == DNA { ("RYWMBN", "N") } else { ("ACDX", "x") };
        let gap = if one_in(g, 4) {
            format!("{wildcard}({},{})", between(g, 0, 3), between(g, 4, 12))
        } else {
            String::new()
        };
        let (gap_place, has_codes) = (between(g, 1, length - 1), one_in(g, 3));
        // They share an end, as guides share their PAM.
        let end = if letters == DNA && one_in(g, 3) { "NGG" } else { "" };
        let pattern = |g: &mut Gen| {
            let letter = |g: &mut Gen| {
                let from = if has_codes && one_in(g, 12) { codes } else { letters };
                random_word(g, from, 1, 1)
            };
            let mut word: String = (0..length).map(|_| letter(g)).collect();
            word.insert_str(gap_place, &gap);
            word + end
        };
        let patterns: Vec<String> = (0..between(g, 1, 3)).map(|_| pattern(g)).collect();
        let mut case = Case::of_patterns(
            letters,
            &patterns.iter().map(String::as_str).collect::<Vec<_>>(),
            errors,
        );
        set_edits(&mut case, edits);
        case.unknown_is_letter = one_in(g, 3);
        case.by_prosite = one_in(g, 2);
        case.both_strands = letters == DNA && one_in(g, 2);
        if gap.is_empty() && one_in(g, 2) {
            let last = length + end.len();
            let protected = if end.is_empty() {
                (between(g, 1, 5), between(g, 5, 9))
            } else {
                (length + 1, last)
            };
            for spec in &mut case.motifs {
                let Spec::Pattern(pattern) = spec else { unreachable!() };
                pattern.protect = vec![protected];
            }
        }

        let (mut text, occurrences) = (Vec::new(), 1200 / length);
        for _ in 0..occurrences {
            // Evenly spread errors are the worst case for pieces, and crowded ones for a segment.
            let (shift, way) = (between(g, 0, length), between(g, 0, 2));
            let place = |g: &mut Gen, fault: usize| match way {
                0 => (shift + fault * length / errors) % length,
                1 => (shift + fault) % length,
                _ => between(g, 0, length - 1),
            };
            let kinds = if !edits {
                &FAULTS[..1]
            } else if one_in(g, 2) {
                &FAULTS
            } else {
                &FAULTS[between(g, 0, 2)..][..1]
            };
            let faults: Vec<_> =
                (0..errors).map(|fault| (place(g, fault), *g.choose(kinds).unwrap())).collect();
            let motif = between(g, 0, patterns.len() - 1);
            plant(g, &case, motif, &faults, &mut text);
        }
        Planted {
            case,
            text,
            occurrences,
            stretch: *g.choose(&[3, 47, 211, 701, usize::MAX]).unwrap(),
        }
    }
}

#[test]
fn errors_up_to_the_limit_are_found_with_codes_gaps_protection_and_proteins() {
    fn property(Planted { case, text, occurrences, stretch }: Planted) {
        compare(&case, &text, occurrences, stretch);
    }
    check(60, property as fn(Planted));
}
