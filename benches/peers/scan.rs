//! Scanning in memory, forward strand, against Hyperscan. We write whole hits; it counts ends.

use motifdfa::{Budget, Hit, Scanner, Searcher};

use crate::hyperscan::Database;
use crate::measure::{Outcome, figure, has_data, heading, median, one_batch, row};
use crate::support::data;
use crate::workload::{GUIDE, PRIMER, Workload};

const READ_LENGTH: usize = 150;

fn regex(pattern: &str, any: &str) -> String {
    let codes = [("W", "[AT]"), ("R", "[AG]"), ("Y", "[CT]"), ("M", "[AC]"), ("N", any)];
    codes.iter().fold(pattern.into(), |regex: String, (code, class)| regex.replace(code, class))
}

fn scan(scanner: &mut Scanner, mut text: &[u8], hits: &mut [Hit]) -> u64 {
    let mut total = 0;
    while !text.is_empty() {
        let fed = scanner.feed(text, hits);
        (total, text) = (total + fed.hits, &text[fed.consumed..]);
    }
    loop {
        let count = scanner.finish(hits);
        total += count;
        if count < hits.len() {
            return total as u64;
        }
    }
}

pub fn run() {
    heading(
        "Scanning in memory, in GB/s",
        &["Motif", "Text", "Hits", "motifdfa", "Hyperscan", "Ratio"],
    );
    if !has_data("all") {
        return;
    }
    let (coli, fly) =
        (data::letters(data::E_COLI), data::letters("seq/dm3_chr2R_2M-7M.softmasked.fa.gz"));
    let texts = [
        ("E. coli", &coli, usize::MAX),
        ("Drosophila", &fly, usize::MAX),
        ("E. coli as 150-letter reads", &coli, READ_LENGTH),
    ];
    let (primer, guide) = (format!("{PRIMER} -m 2"), format!("{GUIDE} -m 4"));
    for name in [
        "GAATTC",
        "TATAWAWR",
        "GCCNNNNNGGC",
        "TATAWAWR -m 1",
        &primer,
        &guide,
        "barcodes/illumina_UDI96_i7.tsv -m 1",
        "TTGACAN(15,19)TATAAT",
        "TTGACAN(15,19)TATAAT -m 1",
    ] {
        let workload = Workload::parse(name);
        let mut scanner =
            Scanner::new(&Searcher::new(&workload.builder(), &Budget::default()).unwrap()).unwrap();
        let mut buffer = vec![Hit::default(); 1024];
        // The texts have no N, so the peer gets whichever spelling of a wildcard suits it better.
        let databases: Outcome<Vec<Database>> = [".", "[ACGT]"]
            .iter()
            .map(|any| {
                let regexes: Vec<String> = workload
                    .patterns
                    .iter()
                    .map(|pattern| regex(pattern, any).replace('(', "{").replace(')', "}"))
                    .collect();
                Database::new(&regexes, workload.errors)
            })
            .collect();
        for (text_name, text, record) in texts {
            let mut ours = || {
                text.chunks(record)
                    .map(|record| scan(&mut scanner, record, &mut buffer))
                    .sum::<u64>()
            };
            let hits = ours();
            let theirs = |database: &Database| {
                text.chunks(record).map(|record| database.count(record)).sum::<u64>()
            };
            databases
                .iter()
                .flatten()
                .for_each(|database| assert_eq!(theirs(database), hits, "{name}"));
            // They take turns, since a shared machine's speed drifts.
            let round = |_| {
                let peer =
                    databases.iter().flatten().map(|database| one_batch(|| theirs(database)));
                (one_batch(&mut ours), peer.fold(f64::MAX, f64::min))
            };
            let times: (Vec<f64>, Vec<f64>) = (0..5).map(round).unzip();
            let [speed, peer] =
                [times.0, times.1].map(|times| text.len() as f64 / 1e9 / median(times));
            let theirs = databases
                .as_ref()
                .map_or_else(String::clone, |_| format!("{peer:.3} | {}×", figure(speed / peer)));
            row(&[&format_args!("`{name}`"), &text_name, &hits, &figure(speed), &theirs]);
        }
    }
}
