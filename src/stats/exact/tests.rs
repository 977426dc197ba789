//! The DP against the enumeration of all texts, and both ways for long texts against the DP.

use std::sync::atomic::{AtomicUsize, Ordering};

use quickcheck::TestResult;

use super::*;
use crate::support::trial::Trial;
use crate::support::{all_words, brute, check};
use crate::{Alphabet, Statistics};

fn problem(dfa: &Dfa, model: &Model, lengths: &[u64]) -> Problem {
    let budget = Budget::default();
    let meter = &budget.meter(Task::Statistics);
    Problem::new(dfa, model, Lengths::of_each(lengths, meter).unwrap(), meter).unwrap()
}

fn by_walking(problem: &Problem, count: u64, meter: &Meter) -> Result<Tails> {
    Walking::new(problem, meter).circle(count)?.tails(count)
}

fn by_polynomials(problem: &Problem, count: u64, meter: &Meter) -> Result<Tails> {
    Polynomials::new(problem, meter)?.circle(count)?.tails(count)
}

fn distribution<'m>(
    problem: &Problem,
    first: u64,
    last: u64,
    meter: &'m Meter<'m>,
) -> Result<Buf<'m, f64>> {
    circle::distribution(first, last, meter, |count| Walking::new(problem, meter).circle(count))
}

impl Trial {
    fn dfa(&self) -> Dfa {
        self.case.builder().build(&Budget::default()).unwrap()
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

#[track_caller]
fn assert_all_close(logs: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(logs.len(), expected.len());
    for (&ln, &expected_ln) in logs.iter().zip(expected) {
        assert_close(ln, expected_ln, tolerance);
    }
}

/// None if a way has declined. It may do so only by an error after which the next way is tried.
#[track_caller]
fn unless_declined<T>(outcome: Result<T>) -> Option<T> {
    if let Err(error) = &outcome {
        assert!(matches!(error.kind(), ErrorKind::Accuracy | ErrorKind::Limit), "{error}");
    }
    outcome.ok()
}

#[test]
fn short_texts_match_the_enumeration_of_all_texts() {
    fn property(trial: Trial) {
        let longest = [0.0, 12.0, 10.0, 7.0, 6.0, 4.0, 4.0][trial.case.letters.len()];
        let lengths: Vec<u64> =
            trial.sizes.iter().map(|size| (size.sqrt() * longest).round() as u64).collect();
        let mut expected = vec![1.0];
        for own in lengths.iter().map(|&length| trial.enumerate(length as usize)) {
            let sum_for = |total: usize| {
                (0..=total)
                    .map(|k| expected.get(k).unwrap_or(&0.0) * own.get(total - k).unwrap_or(&0.0))
                    .sum()
            };
            expected = (0..expected.len() + own.len()).map(sum_for).collect();
        }
        let budget = Budget::default();
        let statistics = Statistics::new(&trial.dfa(), &trial.model(), &lengths, &budget).unwrap();
        let moment =
            |power| (0..).zip(&expected).map(|(k, p)| f64::from(k).powi(power) * p).sum::<f64>();
        assert!((statistics.mean() - moment(1)).abs() < 1e-9);
        assert!(
            (statistics.standard_deviation().powi(2) - (moment(2) - moment(1).powi(2))).abs()
                < 1e-9
        );
        let logs = statistics.ln_distribution(expected.len() as u64 - 1, &budget).unwrap();
        assert_eq!(logs.len(), expected.len());
        for (k, ln) in logs.into_iter().enumerate() {
            let tails = statistics.tails(k as u64, &budget).unwrap();
            assert_close(ln, expected[k].ln(), 1e-9);
            assert_close(tails.ln_at_least, expected[k..].iter().sum::<f64>().ln(), 1e-9);
            assert_close(tails.ln_at_most, expected[..=k].iter().sum::<f64>().ln(), 1e-9);
        }
    }
    check(300, property as fn(Trial));
}

#[test]
fn the_long_text_method_matches_the_dp() {
    static BY_POLYNOMIALS: AtomicUsize = AtomicUsize::new(0);
    fn property(trial: Trial) -> TestResult {
        let lengths: Vec<u64> = trial.sizes.iter().map(|size| 60 + (size * 500.0) as u64).collect();
        let (own, budget) = (problem(&trial.dfa(), &trial.model(), &lengths), Budget::default());
        let meter = &own.meter(&budget).unwrap();
        let (fewest, most) = range::possible_counts(&own, meter).unwrap().into_inner();
        if own.chain.states > 80 || most < fewest + 4 {
            return TestResult::discard();
        }
        let exact = dp::distribution(&own, fewest, most, meter).unwrap();
        // No possible count is outside the range.
        let total: f64 = exact.iter().map(|ln| ln.exp()).sum();
        assert!((total - 1.0).abs() < 1e-9, "{total}");
        let (mean, sd) = (own.moments.mean, own.moments.standard_deviation());
        let typical =
            [mean - 2.0 * sd, mean, mean + 1.0, mean + 4.0 * sd].map(|count| count as u64);
        // It may decline an extreme count or a degenerate model, but it may never be wrong.
        let must_answer =
            |count| typical.contains(&count) && trial.transitions.iter().all(|&p| p > 0.0);
        for count in typical
            .into_iter()
            .chain([fewest, fewest + 1, (fewest + most) / 2, most - 2, most])
            .map(|count| count.clamp(fewest, most))
        {
            let meter = &own.meter(&budget).unwrap();
            let (walked, quick) =
                (by_walking(&own, count, meter), by_polynomials(&own, count, meter));
            assert!(walked.is_ok() || !must_answer(count), "count {count}: {walked:?}");
            BY_POLYNOMIALS.fetch_add(usize::from(quick.is_ok()), Ordering::Relaxed);
            let expected = dp::tails(&own, count, meter).unwrap();
            for tails in [walked, quick].into_iter().filter_map(unless_declined) {
                assert_close(tails.ln_at_least, expected.ln_at_least, 1e-6);
                assert_close(tails.ln_at_most, expected.ln_at_most, 1e-6);
            }
        }
        let last = typical[3].clamp(fewest, most);
        if let Some(logs) = unless_declined(distribution(&own, fewest, last, meter)) {
            assert_all_close(&logs, &exact[..=(last - fewest) as usize], 1e-6);
        }
        TestResult::passed()
    }
    check(60, property as fn(Trial) -> TestResult);
    assert!(BY_POLYNOMIALS.load(Ordering::Relaxed) > 100);
}

#[test]
fn polynomials_serve_rare_motifs_in_many_texts_whether_or_not_they_overlap() {
    let (dna, budget) = (Alphabet::dna(), Budget::default());
    let model = Model::from_frequencies(&dna, &[0.3, 0.2, 0.1, 0.4]).unwrap();
    let peaks: Vec<u64> = (0..5000).map(|index| 1 + index % 400).collect();
    for (pattern, mismatches) in
        [("GCTGGTGGAC", 1), ("A(13)", 1), ("ACACACACACAC", 2), ("GATC>|<TTGA|GGATCC", 0)]
    {
        for lengths in [&peaks[..], &[30_000_000]] {
            let own = problem(&Dfa::compile(&dna, pattern, mismatches).unwrap(), &model, lengths);
            for deviations in [-5.0, 0.0, 1.0, 10.0] {
                let count =
                    (own.moments.mean + deviations * own.moments.standard_deviation()) as u64;
                let meter = &own.meter(&budget).unwrap();
                let quick = by_polynomials(&own, count, meter)
                    .unwrap_or_else(|error| panic!("{pattern}, {count}: {error}"));
                let walked = by_walking(&own, count, meter).unwrap();
                assert_close(quick.ln_at_least, walked.ln_at_least, 1e-6);
                assert_close(quick.ln_at_most, walked.ln_at_most, 1e-6);
            }
        }
    }
}

#[test]
fn the_long_text_method_answers_for_periodic_motifs_from_0_to_the_maximum() {
    let budget = Budget::default();
    for (pattern, most) in [("AAAAAA", 2995), ("ATATAT", 1498), ("A(20)", 2981), ("RN(3)Y", 1500)] {
        let dfa = Dfa::compile(&Alphabet::dna(), pattern, 0).unwrap();
        let own = problem(&dfa, &Model::uniform(dfa.alphabet()), &[3000]);
        let meter = &own.meter(&budget).unwrap();
        assert_eq!(range::possible_counts(&own, meter).unwrap(), 0..=most, "{pattern}");
        for count in [0, 1, 2, 30, 300, most - 100, most - 1, most] {
            let tails = by_walking(&own, count, meter)
                .unwrap_or_else(|error| panic!("{pattern}, {count}: {error}"));
            let expected = dp::tails(&own, count, meter).unwrap();
            assert_close(tails.ln_at_least, expected.ln_at_least, 1e-6);
            assert_close(tails.ln_at_most, expected.ln_at_most, 1e-6);
        }
    }
}

/// Near z = -0.025 this chain's leading eigenvector sums to almost nothing.
#[test]
fn the_long_text_method_survives_entries_that_cancel() {
    let (alphabet, budget) = (Alphabet::dna(), Budget::default());
    let dfa = Dfa::compile(&alphabet, "C|G|AA|TT|<T|A>", 0).unwrap();
    let model =
        Model::from_frequencies(&alphabet, &[3.0, 7.0, 5.0, 3.0].map(|n| n / 18.0)).unwrap();
    let own = problem(&dfa, &model, &[459]);
    let meter = &own.meter(&budget).unwrap();
    let found = distribution(&own, 1, 459, meter).unwrap();
    let expected = dp::distribution(&own, 1, 459, meter).unwrap();
    assert_eq!(found.len(), 459);
    assert_all_close(&found, &expected, 1e-6);
}

/// Only AAA... has no hit, and it is ever less likely than the texts whose one hit is at the end.
#[test]
fn the_long_text_method_does_not_freeze_a_fading_state_that_decides_the_answer() {
    let (alphabet, budget) = (Alphabet::from_letters("ABC").unwrap(), Budget::default());
    let dfa = Dfa::compile(&alphabet, "C|BA|B>", 0).unwrap();
    let model = Model::from_frequencies(&alphabet, &[0.3, 0.4, 0.3]).unwrap();
    for length in [100, 400, 1500] {
        let (own, expected) = (problem(&dfa, &model, &[length]), length as f64 * 0.3f64.ln());
        let meter = &own.meter(&budget).unwrap();
        // Either way for long texts may decline, but neither may be wrong, and some way must answer.
        let walked = unless_declined(by_walking(&own, 0, meter));
        let quick = unless_declined(by_polynomials(&own, 0, meter));
        assert!(length > 100 || walked.is_some());
        let by_dp = dp::tails(&own, 0, &own.meter(&budget).unwrap()).unwrap();
        let chosen = own.tails(0, &budget).unwrap();
        for tails in walked.into_iter().chain(quick).chain([by_dp, chosen]) {
            assert_close(tails.ln_at_most, expected, 1e-6);
            assert_close(tails.ln_at_least, 0.0, 1e-6);
        }
    }
}
