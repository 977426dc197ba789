//! The DP against the enumeration of all texts, and the long-text method against the DP.

use quickcheck::{Arbitrary, Gen, TestResult};

use super::*;
use crate::support::case::{Case, DNA, PROTEIN};
use crate::support::{all_words, between, brute, check, one_in};
use crate::{Budget, Dfa, Model};

#[derive(Clone, Debug)]
struct Problem {
    case: Case,
    order: usize,
    initial: Vec<f64>,
    transitions: Vec<f64>,
    /// Up to three numbers from 0 to 1, from which each property makes its lengths.
    sizes: Vec<f64>,
}

fn distribution(g: &mut Gen, size: usize, has_zeros: bool) -> Vec<f64> {
    let mut weights: Vec<f64> = (0..size)
        .map(|_| if has_zeros && one_in(g, 3) { 0.0 } else { between(g, 1, 9) as f64 })
        .collect();
    weights[between(g, 0, size - 1)] += 1.0;
    let sum: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / sum).collect()
}

impl Arbitrary for Problem {
    fn arbitrary(g: &mut Gen) -> Problem {
        let periodic = ["AAAAAA", "ATATAT", "AA", "ACGACGA", "ANNA"];
        let case = match one_in(g, 3) {
            true => Case::of_patterns(DNA, &[g.choose(&periodic).unwrap()], 0),
            false => std::iter::repeat_with(|| Case::arbitrary(g))
                .find(|case| case.letters != PROTEIN)
                .unwrap(),
        };
        let case = Case { anchored: false, ..case };
        let (letters, order, has_zeros) =
            (case.letters.len(), *g.choose(&[0, 0, 1, 2]).unwrap(), one_in(g, 6));
        let contexts = letters.pow(order as u32);
        let transitions = (0..contexts).flat_map(|_| distribution(g, letters, has_zeros)).collect();
        let sizes = (0..*g.choose(&[1, 1, 2, 3]).unwrap())
            .map(|_| between(g, 0, 1000) as f64 / 1000.0)
            .collect();
        Problem { case, order, initial: distribution(g, contexts, has_zeros), transitions, sizes }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Problem>> {
        let problem = self.clone();
        Box::new(self.case.shrink().map(move |case| Problem { case, ..problem.clone() }))
    }
}

impl Problem {
    fn statistics(&self, lengths: &[u64]) -> Statistics {
        let budget = Budget::default();
        let dfa = self.case.builder().build(&budget).unwrap();
        let model = Model::markov(
            dfa.alphabet(),
            self.order as u32,
            &self.initial,
            &self.transitions,
            &budget,
        )
        .unwrap();
        Statistics::new(&dfa, &model, lengths, &budget).unwrap()
    }

    /// P(N = k) for one text, by scanning every text there is.
    fn enumerate(&self, length: usize) -> Vec<f64> {
        let letters = self.case.letters.len();
        let number =
            |word: &[usize]| word.iter().fold(0, |number, letter| number * letters + letter);
        let mut probabilities = vec![0.0; length + 1];
        // A text shorter than the order is the start of one that is not.
        for text in all_words(letters, length.max(self.order)) {
            let chance: f64 =
                text.windows(self.order + 1).map(|word| self.transitions[number(word)]).product();
            let mut ends: Vec<usize> =
                brute::hits(&self.case, &text[..length]).iter().map(|hit| hit.0).collect();
            ends.dedup();
            probabilities[ends.len()] += chance * self.initial[number(&text[..self.order])];
        }
        probabilities
    }
}

#[track_caller]
fn assert_close(ln: f64, expected_ln: f64, tolerance: f64) {
    assert!(
        ln == expected_ln || (ln - expected_ln).abs() <= tolerance,
        "e^{ln} against e^{expected_ln}"
    );
}

#[test]
fn short_texts_match_the_enumeration_of_all_texts() {
    fn property(problem: Problem) {
        let longest = [0.0, 12.0, 10.0, 7.0, 6.0, 4.0, 4.0][problem.case.letters.len()];
        let lengths: Vec<u64> =
            problem.sizes.iter().map(|size| (size.sqrt() * longest).round() as u64).collect();
        let mut expected = vec![1.0];
        for own in lengths.iter().map(|&length| problem.enumerate(length as usize)) {
            let sum_for = |total: usize| {
                (0..=total)
                    .map(|k| expected.get(k).unwrap_or(&0.0) * own.get(total - k).unwrap_or(&0.0))
                    .sum()
            };
            expected = (0..expected.len() + own.len()).map(sum_for).collect();
        }
        let (statistics, budget) = (problem.statistics(&lengths), Budget::default());
        let moment =
            |power| (0..).zip(&expected).map(|(k, p)| f64::from(k).powi(power) * p).sum::<f64>();
        assert!((statistics.mean() - moment(1)).abs() < 1e-9);
        assert!(
            (statistics.standard_deviation().powi(2) - (moment(2) - moment(1).powi(2))).abs()
                < 1e-9
        );
        for (k, ln) in statistics
            .ln_distribution(expected.len() as u64 - 1, &budget)
            .unwrap()
            .into_iter()
            .enumerate()
        {
            let tails = statistics.tails(k as u64, &budget).unwrap();
            assert_close(ln, expected[k].ln(), 1e-9);
            assert_close(tails.ln_at_least, expected[k..].iter().sum::<f64>().ln(), 1e-9);
            assert_close(tails.ln_at_most, expected[..=k].iter().sum::<f64>().ln(), 1e-9);
        }
    }
    check(300, property as fn(Problem));
}

#[test]
fn the_long_text_method_matches_the_dp() {
    fn property(problem: Problem) -> TestResult {
        let lengths: Vec<u64> =
            problem.sizes.iter().map(|size| 60 + (size * 500.0) as u64).collect();
        let (statistics, budget) = (problem.statistics(&lengths), Budget::default());
        let meter = &statistics.meter(&budget).unwrap();
        let (fewest, most) = statistics.possible_counts(meter).unwrap().into_inner();
        if statistics.chain.states > 80 || most < fewest + 4 {
            return TestResult::discard();
        }
        let exact = dp::distribution(&statistics, fewest, most, meter).unwrap();
        let (mean, sd) = (statistics.mean, statistics.standard_deviation);
        let typical =
            [mean - 2.0 * sd, mean, mean + 1.0, mean + 4.0 * sd].map(|count| count as u64);
        // It may decline an extreme count or a degenerate model, but it may never be wrong.
        let must_answer =
            |count| typical.contains(&count) && problem.transitions.iter().all(|&p| p > 0.0);
        for count in typical
            .into_iter()
            .chain([fewest, fewest + 1, (fewest + most) / 2, most - 2, most])
            .map(|count| count.clamp(fewest, most))
        {
            let meter = &statistics.meter(&budget).unwrap();
            match contour::tails(&statistics, count, meter) {
                Err(error) => assert!(!must_answer(count), "count {count}: {error}"),
                Ok(tails) => {
                    let expected = dp::tails(&statistics, count, meter).unwrap();
                    assert_close(tails.ln_at_least, expected.ln_at_least, 1e-6);
                    assert_close(tails.ln_at_most, expected.ln_at_most, 1e-6);
                }
            }
        }
        if let Ok(logs) =
            contour::distribution(&statistics, fewest, typical[3].clamp(fewest, most), meter)
        {
            logs.iter()
                .zip(exact.iter())
                .for_each(|(&ln, &expected)| assert_close(ln, expected, 1e-6));
        }
        TestResult::passed()
    }
    check(60, property as fn(Problem) -> TestResult);
}

#[test]
fn the_long_text_method_answers_for_periodic_motifs_from_0_to_the_maximum() {
    let budget = Budget::default();
    for (pattern, most) in [("AAAAAA", 2995), ("ATATAT", 1498), ("A(20)", 2981), ("RN(3)Y", 1500)] {
        let dfa = Dfa::compile(&crate::Alphabet::dna(), pattern, 0).unwrap();
        let statistics =
            Statistics::new(&dfa, &Model::uniform(dfa.alphabet()), &[3000], &budget).unwrap();
        let meter = &statistics.meter(&budget).unwrap();
        assert_eq!(statistics.possible_counts(meter).unwrap(), 0..=most, "{pattern}");
        for count in [0, 1, 2, 30, 300, most - 100, most - 1, most] {
            let tails = contour::tails(&statistics, count, meter)
                .unwrap_or_else(|error| panic!("{pattern}, {count}: {error}"));
            let expected = dp::tails(&statistics, count, meter).unwrap();
            assert_close(tails.ln_at_least, expected.ln_at_least, 1e-6);
            assert_close(tails.ln_at_most, expected.ln_at_most, 1e-6);
        }
    }
}

/// Near z = -0.025 this chain's leading eigenvector sums to almost nothing.
#[test]
fn the_long_text_method_survives_entries_that_cancel() {
    let (alphabet, budget) = (crate::Alphabet::dna(), Budget::default());
    let dfa = Dfa::compile(&alphabet, "C|G|AA|TT|<T|A>", 0).unwrap();
    let model =
        Model::from_frequencies(&alphabet, &[3.0, 7.0, 5.0, 3.0].map(|n| n / 18.0)).unwrap();
    let statistics = Statistics::new(&dfa, &model, &[459], &budget).unwrap();
    let meter = &statistics.meter(&budget).unwrap();
    let found = contour::distribution(&statistics, 1, 459, meter).unwrap();
    let expected = dp::distribution(&statistics, 1, 459, meter).unwrap();
    found.iter().zip(expected.iter()).for_each(|(&ln, &expected)| assert_close(ln, expected, 1e-6));
}

/// Only AAA... has no hit, and it is ever less likely than the texts whose one hit is at the end.
#[test]
fn the_long_text_method_does_not_freeze_a_fading_state_that_decides_the_answer() {
    let (alphabet, budget) = (crate::Alphabet::from_letters("ABC").unwrap(), Budget::default());
    let dfa = Dfa::compile(&alphabet, "C|BA|B>", 0).unwrap();
    let model = Model::from_frequencies(&alphabet, &[0.3, 0.4, 0.3]).unwrap();
    for length in [100, 400, 1500] {
        let statistics = Statistics::new(&dfa, &model, &[length], &budget).unwrap();
        let found = contour::tails(&statistics, 0, &statistics.meter(&budget).unwrap());
        assert!(found.is_ok() || length > 100);
        found
            .iter()
            .for_each(|tails| assert_close(tails.ln_at_most, length as f64 * 0.3f64.ln(), 1e-6));
    }
}
