//! Random motifs, and oracles for them that share no code with the library.

// Each test program and benchmark uses its own part.
#![allow(dead_code)]

pub mod alignments;
pub mod bam;
pub mod brute;
pub mod case;
pub mod data;
pub mod expression;
pub mod generate;
pub mod judge;
pub mod routes;
pub mod run;
pub mod table;
pub mod textbook;
pub mod trial;

use std::env;

use quickcheck::{Gen, QuickCheck, Testable};

/// The number in the environment variable `name`.
pub fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |value| {
        value.parse().unwrap_or_else(|_| panic!("{name} must be a number"))
    })
}

/// Random choices from the seed `MOTIFDFA_SEED`.
pub fn generator() -> Gen {
    let seed = setting("MOTIFDFA_SEED", 1);
    eprintln!("seed {seed}");
    Gen::from_size_and_seed(16, seed)
}

/// Runs a property on `cases` cases, or on `MOTIFDFA_CASES`.
pub fn check(cases: u64, property: impl Testable) {
    let cases = setting("MOTIFDFA_CASES", cases);
    println!("{cases} cases");
    QuickCheck::new()
        .rng(generator())
        .tests(cases)
        .min_tests_passed(cases)
        .max_tests(3 * cases)
        .quickcheck(property);
}

/// A number from `low` to `high`. quickcheck's own favour the extremes of their type.
pub fn between(g: &mut Gen, low: usize, high: usize) -> usize {
    let digit =
        |g: &mut Gen| *g.choose(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]).unwrap();
    let digits = if high - low < 16 { 2 } else { 6 };
    low + (0..digits).fold(0, |number, _| number * 16 + digit(g)) % (high - low + 1)
}

pub fn one_in(g: &mut Gen, n: usize) -> bool {
    between(g, 1, n) == 1
}

pub fn random_word(g: &mut Gen, letters: &str, shortest: usize, longest: usize) -> String {
    let letter = |g: &mut Gen| char::from(*g.choose(letters.as_bytes()).unwrap());
    (0..between(g, shortest, longest)).map(|_| letter(g)).collect()
}

/// Every word of a length, in alphabetical order.
pub fn all_words(letters: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    let digit = move |code: usize, place: usize| code / letters.pow(place as u32) % letters;
    (0..letters.pow(length as u32))
        .map(move |code| (0..length).rev().map(|place| digit(code, place)).collect())
}

/// A genome-like text that is the same on every run.
pub fn random_dna(length: usize, mut seed: u64) -> Vec<u8> {
    let next = |_| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        b"ACGT"[(seed >> 62) as usize]
    };
    (0..length).map(next).collect()
}
