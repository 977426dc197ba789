//! Text models, and how texts add up. The property tests are in `src/stats/`.

use motifdfa::{
    Alphabet, Approximation, Budget, Builder, Dfa, ErrorKind, Model, Motif, Sample, Scanner,
    Searcher, Statistics, Texts,
};

use crate::support::random_dna;

use crate::refused;

/// The probability that a text of the word's length is the word.
fn chance(model: &Model, word: &str) -> f64 {
    let dfa = Dfa::compile(&Alphabet::dna(), word, 0).unwrap();
    Statistics::new(&dfa, model, &[word.len() as u64], &Budget::default()).unwrap().mean()
}

#[test]
fn an_estimated_model_starts_with_the_lower_orders_and_backs_off_from_unseen_contexts() {
    let mut sample = Sample::new(&Alphabet::dna(), 2, &Budget::default()).unwrap();
    sample.add(b"AACAGNNcag");
    sample.add(b"T");
    let model = sample.estimate(&Budget::default()).unwrap();
    // Letters: 4 A, 2 C, 2 G, 1 T. After A: A, C, G, G. After C: A. After AA: C. After CA: G.
    for (word, expected) in [
        ("A", 4.0 / 9.0),
        ("AG", 4.0 / 9.0 / 2.0),
        ("AAC", 4.0 / 9.0 / 4.0),
        ("CAC", 0.0),
        ("AGT", 4.0 / 9.0 / 2.0 / 9.0),
        ("TAG", 1.0 / 9.0 * 4.0 / 9.0 / 2.0),
    ] {
        assert!((chance(&model, word) - expected).abs() < 1e-15, "{word}");
    }
    assert_eq!(sample.length(), 9);
}

#[test]
fn stretches_between_unknown_letters_are_texts_of_their_own() {
    let (dfa, budget) = (Dfa::compile(&Alphabet::dna(), "<AC|GT", 0).unwrap(), Budget::default());
    let (mut sample, model) =
        (Sample::new(dfa.alphabet(), 0, &budget).unwrap(), Model::uniform(dfa.alphabet()));
    sample.add(b"ACACGNTNACGT");
    assert_eq!(dfa.count_ends(b"ACACGNTNACGT"), 3);
    // Two starts for <AC, and 4 + 0 + 3 places for GT.
    assert!(
        (Statistics::for_sample(&dfa, &model, &sample, &budget).unwrap().mean() - 9.0 / 16.0).abs()
            < 1e-15
    );
}

#[test]
fn invalid_models_are_refused() {
    let (dna, budget) = (Alphabet::dna(), Budget::default());
    refused(Model::from_frequencies(&dna, &[0.5, 0.5]), ErrorKind::Argument, "needs 4");
    refused(
        Model::from_frequencies(&dna, &[0.5, 0.5, 0.5, -0.5]),
        ErrorKind::Argument,
        "not a probability",
    );
    refused(
        Model::from_frequencies(&dna, &[f64::NAN; 4]),
        ErrorKind::Argument,
        "not a probability",
    );
    refused(
        Model::markov(&dna, 1, &[], &[[0.25; 12].as_slice(), &[0.2; 4]].concat(), &budget),
        ErrorKind::Argument,
        "row 3",
    );
    refused(
        Model::markov(&dna, 1, &[0.5; 4], &[0.25; 16], &budget),
        ErrorKind::Argument,
        "initial",
    );
    refused(Sample::new(&dna, 6, &budget), ErrorKind::Argument, "0 to 5");
    refused(
        Sample::new(&dna, 0, &budget).unwrap().estimate(&budget),
        ErrorKind::Argument,
        "no known letter",
    );
    let dfa = Dfa::compile(&dna, "A", 0).unwrap();
    refused(
        Statistics::new(&dfa, &Model::uniform(&Alphabet::protein()), &[9], &budget),
        ErrorKind::Argument,
        "the model is over",
    );
    refused(
        Statistics::new(&dfa, &Model::uniform(&dna), &[u64::MAX; 2], &budget),
        ErrorKind::Limit,
        "letters in all",
    );
}

#[test]
fn a_binomial_count_is_right_far_below_the_smallest_double() {
    let (dfa, budget, length) =
        (Dfa::compile(&Alphabet::dna(), "A", 0).unwrap(), Budget::default(), 3_000_000);
    let statistics =
        Statistics::new(&dfa, &Model::uniform(dfa.alphabet()), &[length], &budget).unwrap();
    // P(N = 1) = n (1/4) (3/4)^(n-1), and P(N = 0) = (3/4)^n.
    let expected = length as f64 * 0.75f64.ln() + (1.0 + length as f64 / 3.0).ln();
    assert!((statistics.tails(1, &budget).unwrap().ln_at_most - expected).abs() < 1e-6);
}

#[test]
fn a_probability_that_cannot_be_accurate_is_refused() {
    let (dfa, budget) = (Dfa::compile(&Alphabet::dna(), "A", 0).unwrap(), Budget::default());
    // Its logarithm, -3e14, has no digits left for the probability's own.
    let statistics =
        Statistics::new(&dfa, &Model::uniform(dfa.alphabet()), &[1 << 50], &budget).unwrap();
    refused(statistics.tails(0, &budget), ErrorKind::Accuracy, "1e-6");
}

#[test]
fn small_pvalues_of_either_method_come_no_more_often_than_they_say() {
    const DRAWS: usize = 20_000;
    let (dna, budget, lengths) = (Alphabet::dna(), Budget::default(), [200; 10]);
    let mut builder = Builder::new(&dna);
    for (pattern, mismatches) in
        [("GCTGG", 0), ("AAAAAA", 1), ("GAATTC", 1), ("ACACACAC", 2), ("GATCG", 0)]
    {
        let mut motif = Motif::from_pattern(&dna, pattern).unwrap();
        motif.set_mismatches(mismatches).unwrap();
        builder.add(motif).unwrap();
    }
    let mut scanner =
        Scanner::new(&Searcher::new(builder.set_both_strands(true), &budget).unwrap()).unwrap();
    let draw = |letters: &[u8]| {
        let mut counts = [0; 5];
        scanner.batch_count_ends(letters.chunks(200), &mut counts).map(|()| counts).unwrap()
    };
    let draws: Vec<[u64; 5]> = random_dna(2000 * DRAWS, 5).chunks(2000).map(draw).collect();
    for (index, motif) in builder.motifs().iter().enumerate() {
        for approximation in [Approximation::Never, Approximation::Always] {
            let texts = Texts::Lengths(&lengths);
            let own = Statistics::for_motif(
                motif,
                true,
                &Model::uniform(&dna),
                texts,
                approximation,
                &budget,
            )
            .unwrap();
            for level in [0.01f64, 0.001] {
                let is_small =
                    |&count: &u64| own.tails(count, &budget).unwrap().ln_at_least <= level.ln();
                let critical = (own.mean() as u64..).find(is_small).unwrap();
                let found = draws.iter().filter(|counts| counts[index] >= critical).count() as f64;
                let allowed = level * DRAWS as f64;
                assert!(
                    found > 0.0 && found <= allowed + 3.0 * allowed.sqrt(),
                    "{motif:?} {level} {found}"
                );
            }
        }
    }
}
