//! `filter`, `scan --per-record` and `pcr` beside the tools that people use for them, on random motifs.

use std::fs;
use std::path::Path;

use quickcheck::Gen;

use crate::measure::{Cost, Outcome, beside, has_data, heading, median, row, time};
use crate::support::run::program;
use crate::support::{between, data, generator, random_dna, random_word};

const ROUNDS: usize = 5;

/// Its seconds and its output.
fn run_once(program: &Path, arguments: &str, folder: &Path) -> Outcome<(f64, String)> {
    let arguments: Vec<&str> = arguments.split(' ').collect();
    let cost = Cost::of(program, &arguments, folder, &folder.join("out"))?;
    Ok((cost.seconds, fs::read_to_string(folder.join("out")).unwrap()))
}

fn ours(arguments: &str, folder: &Path) -> (f64, String) {
    let runs: Vec<_> =
        (0..ROUNDS).map(|_| run_once(&program(), arguments, folder).unwrap()).collect();
    (median(runs.iter().map(|run| run.0).collect()), runs[0].1.clone())
}

/// A peer's cell. `check` is given its output.
fn theirs(command: &str, ours: f64, folder: &Path, check: impl Fn(&str)) -> String {
    let (peer, arguments) = command.split_once(' ').unwrap();
    let run = run_once(Path::new(peer), arguments, folder).inspect(|run| check(&run.1));
    format!("{peer} {}", beside(ours, &run.map(|run| run.0)))
}

/// Every so many reads has one of the words, with a letter drawn anew.
fn write_reads(
    g: &mut Gen,
    letters: usize,
    length: usize,
    words: &[String],
    every: usize,
    path: &Path,
) {
    let mut file = Vec::new();
    for (index, read) in random_dna(letters, 1).chunks_exact_mut(length).enumerate() {
        if index.is_multiple_of(every) {
            let word = g.choose(words).unwrap().as_bytes();
            let at = between(g, 0, length - word.len());
            read[at..][..word.len()].copy_from_slice(word);
            read[at + between(g, 0, word.len() - 1)] = *g.choose(b"ACGT").unwrap();
        }
        file.extend(
            [format!("@read{index}\n").as_bytes(), read, b"\n+\n", &vec![b'I'; length], b"\n"]
                .concat(),
        );
    }
    fs::write(path, file).unwrap();
}

fn filter(g: &mut Gen, folder: &Path) {
    for (length, read) in [(8, 150), (20, 50), (20, 150), (20, 5000), (60, 150)] {
        let word = random_word(g, "ACGT", length, length);
        write_reads(g, 10_000_000, read, std::slice::from_ref(&word), 10, &folder.join("reads.fq"));
        let (seconds, kept) = ours(&format!("filter -p {word} -m 1 reads.fq"), folder);
        // It writes them in another order.
        let check = |found: &str| assert_eq!(found.len(), kept.len());
        let peer =
            theirs(&format!("seqkit grep -j 1 -s -m 1 -p {word} reads.fq"), seconds, folder, check);
        row(&[
            &format_args!("`filter -m 1`, {length} letters, reads of {read}"),
            &(kept.lines().count() / 4),
            &time(seconds),
            &peer,
        ]);
    }
}

fn barcodes(g: &mut Gen, folder: &Path) {
    for (length, read) in [(12, 150), (16, 150), (24, 150), (24, 5000)] {
        let words: Vec<String> = (0..96).map(|_| random_word(g, "ACGT", length, length)).collect();
        let fasta = words.iter().enumerate().map(|(index, word)| format!(">b{index}\n{word}\n"));
        fs::write(folder.join("barcodes.fa"), fasta.collect::<String>()).unwrap();
        write_reads(g, 20_000_000, read, &words, 1, &folder.join("reads.fq"));
        let (seconds, rows) =
            ours("scan -f barcodes.fa -e 2 --strand forward --per-record reads.fq", folder);
        let assigned = rows.lines().filter(|row| row.contains("\t+\t")).count();
        let command = format!(
            "cutadapt -g file:barcodes.fa -e 2 -O {length} --action none --discard-untrimmed --quiet reads.fq"
        );
        let peer = theirs(&command, seconds, folder, |found| {
            assert_eq!(found.lines().count(), 4 * assigned)
        });
        row(&[
            &format_args!("`--per-record -e 2`, 96 barcodes of {length}, reads of {read}"),
            &assigned,
            &time(seconds),
            &peer,
        ]);
    }
}

fn products(g: &mut Gen, folder: &Path) {
    const PRODUCT: usize = 400;
    let genome = data::letters(data::E_COLI);
    fs::write(folder.join("coli.fa"), data::text(data::E_COLI)).unwrap();
    for (length, count) in [(16, 1), (20, 1), (30, 1), (20, 8)] {
        let mut pair = |index: usize| {
            let product = &genome[between(g, 0, genome.len() - PRODUCT)..][..PRODUCT];
            let complement =
                |base: &u8| b"TGCA"[b"ACGT".iter().position(|own| own == base).unwrap()];
            let reverse: Vec<u8> = product.iter().rev().take(length).map(complement).collect();
            format!("p{index}\t{}\t{}\n", product[..length].escape_ascii(), reverse.escape_ascii())
        };
        fs::write(folder.join("pairs.tsv"), (0..count).map(&mut pair).collect::<String>()).unwrap();
        let (seconds, rows) = ours("pcr -f pairs.tsv -m 2 --bed coli.fa", folder);
        let found = rows.lines().count();
        // seqkit gives only the longest for each pair and strand, and primersearch those of any length.
        let seqkit = theirs(
            "seqkit amplicon -j 1 -m 2 -p pairs.tsv --bed coli.fa",
            seconds,
            folder,
            |out| {
                assert!(out.lines().count() >= count);
            },
        );
        let percent = 200usize.div_ceil(length);
        let command = format!(
            "primersearch -seqall coli.fa -infile pairs.tsv -mismatchpercent {percent} -stdout -auto"
        );
        let emboss = theirs(&command, seconds, folder, |out| {
            let lengths =
                out.lines().filter_map(|line| line.trim().strip_prefix("Amplimer length: "));
            let lengths = lengths.map(|own| own.trim_end_matches(" bp").parse::<usize>().unwrap());
            assert_eq!(lengths.filter(|own| (2 * length..=5000).contains(own)).count(), found);
        });
        let label = format!("`pcr -m 2`, {count} × two primers of {length}, E. coli");
        row(&[&label, &found, &time(seconds), &format_args!("{seqkit}; {emboss}")]);
    }
}

pub fn run() {
    heading("Reads, barcodes and products", &["Question", "Answers", "motifdfa", "Peers"]);
    let (g, folder) = (&mut generator(), tempfile::tempdir().unwrap());
    filter(g, folder.path());
    barcodes(g, folder.path());
    if has_data("pcr") {
        products(g, folder.path());
    }
}
