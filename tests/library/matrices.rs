//! Scores, thresholds and p-values.

use motifdfa::{Alphabet, Budget, ErrorKind, Motif, Scoring};
use quickcheck::{Arbitrary, Gen};

use crate::refused;
use crate::support::case::Spec;
use crate::support::{all_words, between, brute, check, generate};

#[derive(Clone, Debug)]
struct Matrix(Vec<Vec<i32>>, f64);

impl Arbitrary for Matrix {
    fn arbitrary(g: &mut Gen) -> Matrix {
        let width = between(g, 1, 5);
        let Spec::Matrix { columns, .. } = generate::matrix(g, 4, width) else { unreachable!() };
        Matrix(columns, between(g, 1, 64) as f64 / 64.0 / *g.choose(&[1.0, 16.0, 256.0]).unwrap())
    }
}

#[test]
fn the_threshold_is_the_lowest_attainable_score_with_a_small_enough_tail() {
    fn property(Matrix(columns, pvalue): Matrix) {
        // Powers of two, so that every sum here is exact.
        let background = [0.5, 0.125, 0.25, 0.125];
        let weigh = |word: Vec<usize>| {
            (
                brute::score(&columns, &word, 0),
                word.iter().map(|&letter| background[letter]).product(),
            )
        };
        let words: Vec<(i32, f64)> = all_words(4, columns.len()).map(weigh).collect();
        let tail = |score: i32| {
            words.iter().filter(|word| word.0 >= score).map(|word| word.1).sum::<f64>()
        };
        let expected = words.iter().map(|word| word.0).filter(|&score| tail(score) <= pvalue).min();

        let mut scoring = Scoring::default();
        scoring.set_background(&background).unwrap().set_pvalue(pvalue).unwrap();
        let motif =
            Motif::from_scores(&Alphabet::dna(), &columns.concat(), &scoring, &Budget::default())
                .unwrap();
        assert_eq!(
            (motif.threshold(), motif.pvalue()),
            (expected, Some(expected.map_or(0.0, tail)))
        );
        assert_eq!(motif.best_pvalue(), words.iter().map(|word| word.0).max().map(tail));
        let pvalues = motif.pvalues(&Budget::default()).unwrap();
        for &(score, _) in &words {
            assert_eq!(
                pvalues.get(score),
                expected.filter(|&threshold| score >= threshold).map(|_| tail(score))
            );
        }
    }
    check(200, property as fn(Matrix));
}

#[test]
fn counts_become_rounded_thousandths_of_a_bit() {
    // (3 + 1/4) / (4 + 1) / (1/4) = 2.6, and log2(2.6) = 1.37851.
    let mut scoring = Scoring::default();
    scoring.set_pseudocount(1.0).unwrap().set_pvalue(0.25).unwrap();
    let motif =
        Motif::from_counts(&Alphabet::dna(), &[3.0, 1.0, 0.0, 0.0], &scoring, &Budget::default())
            .unwrap();
    assert_eq!(motif.threshold(), Some(1379));
}

#[test]
fn invalid_numbers_are_refused() {
    let (dna, budget) = (Alphabet::dna(), Budget::default());
    let from_counts =
        |counts: &[f64], scoring: &Scoring| Motif::from_counts(&dna, counts, scoring, &budget);
    for bad in [f64::NAN, f64::INFINITY, -1.0] {
        assert_eq!(
            refused(
                from_counts(&[1.0, 1.0, bad, 1.0], &Scoring::default()),
                ErrorKind::Argument,
                "position 1"
            )
            .offset(),
            Some(2)
        );
        refused(Scoring::default().set_pvalue(bad), ErrorKind::Argument, "p-value");
        refused(Scoring::default().set_pseudocount(bad), ErrorKind::Argument, "pseudocount");
        refused(
            Scoring::default().set_background(&[0.5, 0.25, 0.25, bad]),
            ErrorKind::Argument,
            "not a probability",
        );
    }
    refused(Scoring::default().set_background(&[0.3; 4]), ErrorKind::Argument, "sum to 1.2");
    refused(
        from_counts(&[1.0; 4], Scoring::default().set_background(&[0.5; 2]).unwrap()),
        ErrorKind::Argument,
        "2 frequencies",
    );
    refused(
        from_counts(&[1.0, 0.0, 1.0, 1.0], Scoring::default().set_pseudocount(0.0).unwrap()),
        ErrorKind::Argument,
        "pseudocount above 0",
    );
    refused(from_counts(&[1.0; 6], &Scoring::default()), ErrorKind::Argument, "not 6");
    refused(from_counts(&[1.0; 4 * 501], &Scoring::default()), ErrorKind::Limit, "500");
    refused(
        Motif::from_scores(&dna, &[0, 0, 0, i32::MIN], &Scoring::default(), &budget),
        ErrorKind::Limit,
        "±500000000",
    );
    refused(
        from_counts(&[1.0; 4], &Scoring::default()).unwrap().set_mismatches(1),
        ErrorKind::Argument,
        "threshold",
    );
}
