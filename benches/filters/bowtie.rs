//! Mismatches: thousands of random 20-mers on real genomes, alone and as guides with a PAM.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::runs::{self, Point, fields};
use crate::support::{data, generator, random_word};

const LENGTH: usize = 20;
const COUNTS: [usize; 5] = [1000, 3000, 10_000, 30_000, 100_000];
/// Bowtie allows no more.
const MOST_FOR_BOWTIE: usize = 3;
const LIMIT_SECONDS: f64 = 300.0;

/// The motif, the record, the strand, and the start of the 20-mer.
type Place<'a> = (&'a str, &'a str, &'a str, usize);

/// With a PAM, Bowtie's hits are those of the 20-mers that have one. Filtering them is not timed.
fn has_pam(&(_, record, strand, start): &Place, records: &[(String, Vec<u8>)]) -> bool {
    let letters = &records.iter().find(|own| own.0 == record).unwrap().1;
    match strand {
        "+" => letters.get(start + LENGTH + 1..start + LENGTH + 3) == Some(b"GG"),
        _ => start >= 3 && letters[start - 3..start - 1] == *b"CC",
    }
}

pub fn sweep(folder: &Path) {
    let names = [data::E_COLI, data::DROSOPHILA];
    fs::write(folder.join("text"), names.map(data::text).concat()).unwrap();
    let records = names.map(|name| {
        (data::text(name)[1..].split_whitespace().next().unwrap().into(), data::letters(name))
    });
    let mut index = Command::new("bowtie-build");
    assert!(
        index
            .args(["text", "index"])
            .current_dir(folder)
            .stdout(Stdio::null())
            .status()
            .unwrap()
            .success()
    );

    let (g, letters) = (&mut generator(), records.iter().map(|(_, letters)| letters.len()).sum());
    for motifs in COUNTS {
        let words: Vec<String> =
            (0..motifs).map(|_| random_word(g, "ACGT", LENGTH, LENGTH)).collect();
        for (file, pam) in [("words", ""), ("guides", "NGG")] {
            let fasta =
                words.iter().enumerate().map(|(index, word)| format!(">w{index}\n{word}{pam}\n"));
            fs::write(folder.join(file), fasta.collect::<String>()).unwrap();
        }
        for errors in 0..=5 {
            let command = format!("bowtie -a -v {errors} -f -x index words");
            let theirs = (errors <= MOST_FOR_BOWTIE)
                .then(|| runs::theirs(&command, LIMIT_SECONDS, folder).unwrap());
            let is_plain = [true, false]
                .into_iter()
                .filter(|&is_plain| !is_plain || errors <= MOST_FOR_BOWTIE);
            for is_plain in is_plain {
                let motif_options = if is_plain { "words" } else { "guides --protect 21-23" };
                let (cost, rows) =
                    runs::ours(&format!("-f {motif_options} -m {errors} --bed text"), folder);
                if let Some(theirs) = &theirs {
                    let start = |row: &[&str]| {
                        row[1].parse::<usize>().unwrap()
                            + if !is_plain && row[5] == "-" { 3 } else { 0 }
                    };
                    let mut own: Vec<Place> = rows
                        .lines()
                        .map(fields)
                        .map(|row| (row[3], row[0], row[5], start(&row)))
                        .collect();
                    let other = theirs
                        .rows
                        .lines()
                        .map(fields)
                        .map(|row| (row[0], row[2], row[1], row[3].parse().unwrap()));
                    let mut other: Vec<Place> =
                        other.filter(|place| is_plain || has_pam(place, &records)).collect();
                    own.sort_unstable();
                    other.sort_unstable();
                    assert!(own == other, "{motifs} words, {errors} mismatches");
                }
                let text = if is_plain { "20-mers" } else { "guides" };
                runs::print(
                    Point { peer: "bowtie", text, letters, length: LENGTH, errors, motifs },
                    rows.lines().count(),
                    cost,
                    theirs.as_ref(),
                );
            }
        }
    }
}
