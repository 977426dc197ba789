//! Statistics for a motif library on peaks, and for a guide on a genome; and whether p-values hold.

use std::fs;

use motifdfa::{
    Alphabet, Approximation, Budget, Builder, Model, MotifReader, Scanner, Searcher, Statistics,
    Texts,
};
use quickcheck::Gen;

use crate::measure::{Cost, figure, has_data, heading, medians, row};
use crate::support::run::program;
use crate::support::{between, data, generator, random_dna};

const PEAKS: usize = 5000;
const PEAK_LETTERS: usize = 200;
/// CTCF's matrix, and a site of it.
const PLANTED: (&str, &[u8]) = ("MA0139.2", b"GCCACCAGGGGGCGC");

fn peaks(g: &mut Gen) -> String {
    let genome = data::letters(data::E_COLI);
    let peak = |index: usize| {
        let mut letters =
            genome[between(g, 0, genome.len() - PEAK_LETTERS)..][..PEAK_LETTERS].to_vec();
        if index.is_multiple_of(10) {
            letters[PEAK_LETTERS / 2..][..PLANTED.1.len()].copy_from_slice(PLANTED.1);
        }
        format!(">peak{index}\n{}\n", letters.escape_ascii())
    };
    (0..PEAKS).map(peak).collect()
}

/// How many rows are exact, and the motifs with the smallest p-values.
fn summary(table: &str) -> String {
    let log10 = |row: &&str| {
        let (mantissa, exponent) = row.split('\t').nth(5).unwrap().split_once('e').unwrap();
        mantissa.parse::<f64>().unwrap().log10() + exponent.parse::<f64>().unwrap()
    };
    let mut rows: Vec<&str> = table.lines().skip(1).collect();
    rows.sort_by(|a, b| log10(a).total_cmp(&log10(b)));
    let exact = rows.iter().filter(|row| !row.contains("\tapproximate")).count();
    let first: Vec<&str> = rows.iter().take(4).map(|row| row.split('\t').next().unwrap()).collect();
    format!("{} rows, {exact} exact; first {}", rows.len(), first.join(", "))
}

fn whole_jobs() {
    heading("Statistics as whole jobs", &["Job", "motifdfa", "Result"]);
    let folder = tempfile::tempdir().unwrap();
    let run = |label: &str, arguments: &str| {
        let (arguments, out): (Vec<&str>, _) =
            (arguments.split(' ').collect(), folder.path().join("out"));
        let cost = Cost::of(&program(), &arguments, folder.path(), &out);
        row(&[&label, &medians(vec![cost]), &summary(&fs::read_to_string(out).unwrap())]);
    };
    let guide = "stats -p GAGTCCGAGCAGAAGAAGAANGG -m 4 --length 3100000000 --count 200";
    run("The guide with 4 mismatches, 200 times in 3.1 Gb", guide);
    if has_data("JASPAR") {
        fs::write(folder.path().join("jaspar"), data::text(data::JASPAR)).unwrap();
        fs::write(folder.path().join("peaks"), peaks(&mut generator())).unwrap();
        run(
            &format!("JASPAR on peaks with {} planted", PLANTED.0),
            "stats -f jaspar --approximate peaks",
        );
    }
}

/// The share of random texts in which each method's p-value is at most a level.
fn calibration() {
    const DRAWS: usize = 10_000;
    const LENGTHS: [u64; 250] = [PEAK_LETTERS as u64; 250];
    heading("Calibration", &["Method", "Matrices", "Level", "Share of all", "Highest share"]);
    let (dna, budget) = (Alphabet::dna(), &Budget::default());
    let jaspar = MotifReader::new(&dna).read(data::text(data::JASPAR).as_bytes(), budget).unwrap();
    let mut builder = Builder::new(&dna);
    builder.add_all(jaspar.motifs).unwrap().set_both_strands(true);
    let mut scanner = Scanner::new(&Searcher::new(&builder, budget).unwrap()).unwrap();
    let (motifs, letters) = (builder.motifs(), LENGTHS.len() * PEAK_LETTERS);
    let draw = |letters: &[u8]| {
        let mut counts = vec![0; motifs.len()];
        scanner
            .batch_count_ends(letters.chunks(PEAK_LETTERS), &mut counts)
            .map(|()| counts)
            .unwrap()
    };
    let draws: Vec<Vec<u64>> = random_dna(DRAWS * letters, 1).chunks(letters).map(draw).collect();

    for (method, approximation) in
        [("Exact", Approximation::IfLarge), ("Approximate", Approximation::Always)]
    {
        let (levels, mut shares) = ([0.01f64, 0.001], [Vec::new(), Vec::new()]);
        for (index, motif) in motifs.iter().enumerate() {
            let texts = Texts::Lengths(&LENGTHS);
            let own = Statistics::for_motif(
                motif,
                true,
                &Model::uniform(&dna),
                texts,
                approximation,
                budget,
            )
            .unwrap();
            if own.is_approximate() && approximation != Approximation::Always {
                continue;
            }
            let highest = draws.iter().map(|counts| counts[index]).max().unwrap();
            let logs = own.ln_distribution(highest, budget).unwrap();
            let at_least =
                |count: u64| 1.0 - logs[..count as usize].iter().map(|ln| ln.exp()).sum::<f64>();
            for (level, shares) in levels.iter().zip(&mut shares) {
                let critical =
                    (0..=highest).find(|&count| at_least(count) <= *level).unwrap_or(u64::MAX);
                shares.push(
                    draws.iter().filter(|counts| counts[index] >= critical).count() as f64
                        / DRAWS as f64,
                );
            }
        }
        for (level, shares) in levels.iter().zip(shares) {
            let percent = |share: f64| figure(100.0 * share) + "%";
            let (mean, highest) = (
                shares.iter().sum::<f64>() / shares.len() as f64,
                shares.iter().copied().fold(0.0, f64::max),
            );
            row(&[&method, &shares.len(), &percent(*level), &percent(mean), &percent(highest)]);
        }
    }
}

pub fn run() {
    whole_jobs();
    if has_data("Calibration") {
        calibration();
    }
}
