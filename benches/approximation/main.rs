//! The approximate statistics beside the exact ones, on every JASPAR matrix that allows both under the
//! default budget, and on palindromes and repeats. What the exact method refuses goes to standard error.
//!
//! It prints a line for each motif and tail, which `plot.py` draws. `make approximation` runs both.

#[path = "../../tests/support/mod.rs"]
mod support;

use std::f64::consts::LN_10;

use motifdfa::{Alphabet, Approximation, Budget, Model, Motif, MotifReader, Statistics, Texts};
use support::data;

const LOG10_TAILS: [f64; 6] = [-1.0, -2.0, -3.0, -5.0, -10.0, -20.0];
const PATTERNS: [(&str, u32); 8] = [
    ("A(8)", 0),
    ("A(12)", 2),
    ("A(16)", 3),
    ("ACACACACACAC", 2),
    ("CAGCAGCAGCAG", 2),
    ("ATATATATATAT", 2),
    ("GAATTC", 0),
    ("TGTGAN(6)TCACA", 1),
];

fn compare(kind: &str, motif: &Motif, model: &Model) -> motifdfa::Result<()> {
    let (budget, texts) = (&Budget::default(), Texts::Lengths(&[200; 5000]));
    let exact = Statistics::for_motif(motif, true, model, texts, Approximation::Never, budget)?;
    let own =
        Statistics::for_motif(motif, true, model, texts, Approximation::Always, budget).unwrap();
    let log10 =
        |of: &Statistics, count| of.tails(count, budget).map(|tails| tails.ln_at_least / LN_10);
    let variance = |of: &Statistics| of.standard_deviation().powi(2);
    let moments = [own.mean() / exact.mean() - 1.0, variance(&own) / variance(&exact) - 1.0];
    let dispersion = variance(&exact) / exact.mean();
    // A matrix that matches nothing has no tail.
    for tail in LOG10_TAILS.into_iter().filter(|_| exact.mean() > 0.0) {
        let count =
            (own.mean() as u64..).find(|&count| log10(&own, count).unwrap() <= tail).unwrap();
        let (expected, found, name) = (log10(&exact, count)?, log10(&own, count)?, motif.name());
        println!(
            "{kind}\t{name}\t{dispersion}\t{}\t{}\t{tail}\t{expected}\t{found}",
            moments[0], moments[1]
        );
    }
    Ok(())
}

fn main() {
    let dna = Alphabet::dna();
    // The human genome's frequencies, which differ from those that the matrices are scored against.
    let model = Model::from_frequencies(&dna, &[0.295, 0.205, 0.205, 0.295]).unwrap();
    println!("kind\tmotif\tdispersion\tmean_error\tvariance_error\ttail\texact\tapproximate");
    for (pattern, mismatches) in PATTERNS {
        let mut motif = Motif::from_pattern(&dna, pattern).unwrap();
        motif.set_mismatches(mismatches).unwrap();
        if let Err(error) = compare("pattern", &motif, &model) {
            eprintln!("{pattern}: {error}");
        }
    }
    let jaspar =
        MotifReader::new(&dna).read(data::text(data::JASPAR).as_bytes(), &Budget::default());
    for motif in jaspar.unwrap().motifs {
        if let Err(error) = compare("matrix", &motif, &model) {
            eprintln!("{}: {error}", motif.name());
        }
    }
}
