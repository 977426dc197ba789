//! The moments against those of the automaton, and the law against its definition.

use quickcheck::TestResult;

use crate::support::case::Spec;
use crate::support::trial::Trial;
use crate::support::{check, generate, generator};
use crate::{Alphabet, Approximation, Budget, ErrorKind, Model, Motif, Statistics, Texts};

fn both(
    motif: &Motif,
    both_strands: bool,
    model: &Model,
    lengths: &[u64],
    budget: &Budget,
) -> [crate::Result<Statistics>; 2] {
    [(Approximation::Always, budget), (Approximation::Never, &Budget::default())].map(
        |(approximation, budget)| {
            Statistics::for_motif(
                motif,
                both_strands,
                model,
                Texts::Lengths(lengths),
                approximation,
                budget,
            )
        },
    )
}

#[track_caller]
fn assert_same_moments(own: &Statistics, exact: &Statistics, tolerance: f64) {
    assert!(own.is_approximate() && !exact.is_approximate());
    let moments = |of: &Statistics| [of.mean(), of.standard_deviation().powi(2)];
    for (found, expected) in moments(own).into_iter().zip(moments(exact)) {
        assert!(
            (found - expected).abs() <= tolerance * (expected + exact.mean()),
            "{found} {expected}"
        );
    }
}

#[test]
fn the_mean_and_the_variance_are_those_of_the_automaton() {
    fn property(trial: Trial) -> TestResult {
        let lengths: Vec<u64> = trial.sizes.iter().map(|size| 1e5f64.powf(*size) as u64).collect();
        let motif = trial.case.builder().motifs()[0].clone();
        match both(&motif, trial.case.both_strands, &trial.model(), &lengths, &Budget::default()) {
            [Ok(own), Ok(exact)] => assert_same_moments(&own, &exact, 1e-8),
            [Err(error), _] if error.kind() == ErrorKind::Argument => return TestResult::discard(),
            // Only a model with zeros can fail to forget.
            outcomes => assert!(trial.transitions.contains(&0.0), "{outcomes:?}"),
        }
        TestResult::passed()
    }
    check(500, property as fn(Trial) -> TestResult);
}

#[test]
fn thinned_states_give_nearly_the_same_moments() {
    let (g, dna) = (&mut generator(), Alphabet::dna());
    let transitions = [[0.4, 0.2, 0.3, 0.1], [0.3, 0.3, 0.1, 0.3], [0.25; 4], [0.1, 0.2, 0.3, 0.4]];
    let model =
        Model::markov(&dna, 1, &[], transitions.as_flattened(), &Budget::default()).unwrap();
    for _ in 0..5 {
        let Spec::Matrix { columns, .. } = generate::matrix(g, 4, 11) else { unreachable!() };
        // Fine differences keep the sums of scores apart.
        let scores: Vec<i32> = columns
            .concat()
            .iter()
            .zip(0..)
            .map(|(score, at)| 1000 * score + at * at % 97)
            .collect();
        let mut scoring = crate::Scoring::default();
        let matrix = Motif::from_scores(
            &dna,
            &scores,
            scoring.set_pvalue(0.01).unwrap(),
            &Budget::default(),
        );
        let [own, exact] = both(&matrix.unwrap(), true, &model, &[1000], &Budget::new(1 << 20));
        assert_same_moments(&own.unwrap(), &exact.unwrap(), 0.01);
    }
}

#[test]
fn the_law_is_a_poisson_number_of_geometric_clumps() {
    let (dna, budget) = (Alphabet::dna(), Budget::default());
    for (pattern, length) in
        [("AAAAAA", 20_000), ("ACGGTC", 20_000), ("A(30)", 1000), ("ATAT", 300_000)]
    {
        let motif = Motif::from_pattern(&dna, pattern).unwrap();
        let [own, _] =
            both(&motif, false, &Model::uniform(&dna), &[length], &budget).map(Result::unwrap);
        let (mean, variance) = (own.mean(), own.standard_deviation().powi(2));
        let q = ((variance - mean) / (variance + mean)).max(0.0);
        let clumps = mean * (1.0 - q);
        let ln_factorials: Vec<f64> =
            (0..=3000).map(|n| (1..=n).map(|k| f64::from(k).ln()).sum()).collect();
        // k clumps, and the ways to cut n occurrences into those.
        let ln_term = |n: usize, k: usize| {
            let ways = ln_factorials[n - 1] - ln_factorials[k - 1] - ln_factorials[n - k];
            let joins = if n == k { 0.0 } else { (n - k) as f64 * q.ln() };
            k as f64 * (clumps * (1.0 - q)).ln() - clumps - ln_factorials[k] + ways + joins
        };
        let chance = |n: usize| {
            if n == 0 { (-clumps).exp() } else { (1..=n).map(|k| ln_term(n, k).exp()).sum() }
        };
        let expected: Vec<f64> = (0..3000).map(chance).collect();
        let logs = own.ln_distribution(2999, &budget).unwrap();
        for count in [0.0, 0.7, 1.0, 1.3]
            .map(|share| (share * mean) as usize)
            .into_iter()
            .chain([mean as usize + 60])
        {
            let tails = own.tails(count as u64, &budget).unwrap();
            let sums =
                [expected[count], expected[count..].iter().sum(), expected[..=count].iter().sum()];
            for (ln, sum) in
                [logs[count], tails.ln_at_least, tails.ln_at_most].into_iter().zip(sums)
            {
                assert!(
                    (ln - sum.ln()).abs() < 1e-8 || (sum < 1e-300 && ln < -690.0),
                    "{pattern} {count}: {ln} {sum}"
                );
            }
        }
        assert_eq!(own.tails(length, &budget).unwrap().ln_at_least, f64::NEG_INFINITY);
    }
}
