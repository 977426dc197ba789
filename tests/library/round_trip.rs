//! Random motifs, written in each format and layout, read back the same or with a message.

use std::collections::BTreeMap;

use motifdfa::{Alphabet, Budget, Builder, Motif, MotifReader, Scoring, Searcher};
use quickcheck::Gen;

use crate::support::case::{DNA, PROTEIN};
use crate::support::{between, generator, one_in, random_word, setting};

/// Words that a reader might take for something else.
const AWKWARD_NAMES: &str = "name id sequence motif tag TAG DNA Sample index primer_1 Pos A C GATA \
    Myc Human WGATAR 1 7 01 P0 DE XX ID MOTIF Gene TF track NA chr1 x.1";
const AWKWARD_DNA: &str = "TAG tag DNA RNA TAA A AC CAT WWSS NNK GATA N(2,4)GT <ACG";
const AWKWARD_PEPTIDES: &str =
    "PEPTIDE SEQUENCE NAME SITE TAG DNA ID SAMPLE INDEX RGD K N-{P}-[ST]";

fn pick(g: &mut Gen, words: &str) -> String {
    g.choose(&words.split_whitespace().collect::<Vec<_>>()).unwrap().to_string()
}

fn names(g: &mut Gen) -> Vec<String> {
    let count = between(g, 1, 5);
    let name = |index| if one_in(g, 4) { pick(g, AWKWARD_NAMES) } else { format!("m_{index}") };
    (0..count).map(name).collect()
}

/// The names and contents of motifs, as the library stores them.
/// Apart from their other names, which a layout may add.
fn stored(motifs: Vec<Motif>) -> String {
    let (mut builder, mut json) = (Builder::new(motifs[0].alphabet()), Vec::new());
    builder.add_all(motifs).unwrap().set_expected_length(0);
    Searcher::new(&builder, &Budget::default()).unwrap().to_json(&mut json).unwrap();
    let mut json: serde_json::Value = serde_json::from_slice(&json).unwrap();
    for motif in json["motifs"].as_array_mut().unwrap() {
        motif.as_object_mut().unwrap().remove("other_names");
    }
    json.to_string()
}

fn scoring() -> Scoring {
    Scoring::default().set_relative_threshold(1.0).unwrap().clone()
}

/// How many files of each layout were written, and how many read back the same without a note.
#[derive(Default)]
struct Tally(BTreeMap<&'static str, [u64; 2]>);

impl Tally {
    fn check(&mut self, layout: &'static str, text: &str, expected: Vec<Motif>) {
        let mut reader = MotifReader::new(expected[0].alphabet());
        let [written, silent] = self.0.entry(layout).or_default();
        *written += 1;
        if let Ok(file) = reader.set_scoring(&scoring()).read(text.as_bytes(), &Budget::default())
            && file.notes.is_empty()
        {
            let (found, expected) = (stored(file.motifs), stored(expected));
            assert!(
                found == expected,
                "{layout}, read as {}:\n{text}\n{found}\n{expected}",
                file.format
            );
            *silent += 1;
        }
    }

    /// A reader that always complained would pass otherwise.
    fn expect_mostly_silent(self) {
        for (layout, [written, silent]) in self.0 {
            println!("{layout}: {silent} of {written}");
            assert!(2 * silent > written, "{layout}: {silent} of {written}");
        }
    }
}

/// A layout's name, its first lines, and its rows with `{name}` and `{pattern}` to fill in.
const PATTERN_LAYOUTS: &[[&str; 3]] = &[
    ["list", "", "{pattern}\n"],
    ["headed list", "Sequence\n", "{pattern}\n"],
    ["tabs", "", "{name}\t{pattern}\n"],
    ["spaces", "", "{name}  {pattern}\n"],
    ["commas", "", "{name},{pattern}\n"],
    ["quoted", "\"name\";\"pattern\"\n", "\"{name}\";\"{pattern}\"\n"],
    ["headed", "id\tsequence\n", "{name}\t{pattern}\n"],
    ["commented", "#name\tsequence\n", "{name}\t{pattern}\n"],
    ["turned", "Sequence,Name\n", "{pattern},{name}\n"],
    ["wide", "Well,Name,Sequence,Tm\n", "A1,{name},{pattern},61.5\n"],
    ["fasta", "", ">{name} a comment\n{pattern}\n"],
    ["prosite", "", "ID   {name}; PATTERN.\nPA   {pattern}\n//\n"],
    ["bed", "", "chr\t5\t9\t{name}\t1\t+\t{pattern}\n"],
    ["sample sheet", "[Header]\nDate,1\n[Data]\nSample_ID,index\n", "{name},{pattern}\n"],
];

#[test]
fn patterns_never_read_back_different_in_silence() {
    let (g, mut tally) = (&mut generator(), Tally::default());
    for _ in 0..setting("MOTIFDFA_CASES", 1000) {
        let (alphabet, letters, awkward) = match one_in(g, 3) {
            true => (Alphabet::protein(), PROTEIN, AWKWARD_PEPTIDES),
            false => (Alphabet::dna(), DNA, AWKWARD_DNA),
        };
        let pattern = |g: &mut Gen| {
            if one_in(g, 4) { pick(g, awkward) } else { random_word(g, letters, 1, 12) }
        };
        let rows: Vec<(String, String)> =
            names(g).into_iter().map(|name| (name, pattern(g))).collect();
        for [layout, head, row] in PATTERN_LAYOUTS {
            let fill = |(name, pattern): &(String, String)| {
                row.replace("{name}", name).replace("{pattern}", pattern)
            };
            let motif = |(name, pattern): &(String, String)| {
                let mut motif = Motif::from_pattern(&alphabet, pattern).unwrap();
                if row.contains("{name}") {
                    motif.set_name(name).unwrap();
                }
                motif
            };
            let text = head.to_string() + &rows.iter().map(fill).collect::<String>();
            tally.check(layout, &text, rows.iter().map(motif).collect());
        }
    }
    tally.expect_mostly_silent();
}

/// Each position's counts, which add up to 20, so that frequencies stand for the same.
type Counts = Vec<[u32; 4]>;

fn counts(g: &mut Gen) -> Counts {
    let position = |g: &mut Gen| {
        let (mut counts, share) = ([0; 4], *g.choose(&[1, 5, 20]).unwrap());
        (0..20 / share).for_each(|_| counts[between(g, 0, 3)] += share);
        counts
    };
    (0..*g.choose(&[1, 2, 3, 4, 4, 4, 5, 8, 16]).unwrap()).map(|_| position(g)).collect()
}

/// A row for each letter or position, with `{numbers}`, `{frequencies}`, `{letter}` and `{position}`.
fn rows(counts: &Counts, by_letter: bool, row: &str) -> String {
    let lists: Vec<Vec<u32>> = match by_letter {
        true => (0..4).map(|letter| counts.iter().map(|own| own[letter]).collect()).collect(),
        false => counts.iter().map(|own| own.to_vec()).collect(),
    };
    let fill = |(index, list): (usize, &Vec<u32>)| {
        let show = |scale: f64| {
            list.iter()
                .map(|&own| (f64::from(own) / scale).to_string())
                .collect::<Vec<_>>()
                .join("\t")
        };
        let letter = if by_letter { index } else { (0..4).max_by_key(|&own| list[own]).unwrap() };
        row.replace("{numbers}", &show(1.0))
            .replace("{frequencies}", &show(20.0))
            .replace("{letter}", &DNA[letter..=letter])
            .replace("{position}", &(index + 1).to_string())
    };
    lists.iter().enumerate().map(fill).collect()
}

/// A layout's name; whether its rows are letters; a matrix, with `{name}` and `{rows}`; and its row.
const MATRIX_LAYOUTS: &[(&str, bool, &str, &str)] = &[
    ("jaspar", true, ">{name} x\n{rows}", "{letter} [ {numbers} ]\n"),
    ("bare rows", true, ">{name}\n{rows}", "{numbers}\n"),
    ("labelled rows", true, ">{name}\n{rows}", "{letter}\t{frequencies}\n"),
    ("titled rows", true, "{name}\n{rows}\n", "{letter}:\t{frequencies}\n"),
    ("unnamed rows", true, "{rows}\n", "{numbers}\n"),
    ("unnamed labelled rows", true, "{rows}", "{letter} | {numbers}\n"),
    (
        "uniprobe",
        true,
        "1\t{name}\t0.4\nEnrichment score matrix\nA: 1\nProbability matrix\n{rows}",
        "{letter}:\t{frequencies}\n",
    ),
    ("bare columns", false, ">{name}\n{rows}", "{frequencies}\n"),
    ("unnamed columns", false, "{rows}\n", "{numbers}\n"),
    ("numbered columns", false, ">{name}\n{rows}", "{position}\t{numbers}\n"),
    ("headed columns", false, "{name}\nPos\tA\tC\tG\tT\n{rows}", "{position}\t{numbers}\n"),
    ("encode", false, ">{name}\n{rows}", "{letter} {frequencies}\n"),
    ("homer", false, ">ACGT\t{name}\t5.5\n{rows}", "{frequencies}\n"),
    (
        "cisbp",
        false,
        "TF\tT1\nTF Name\tx\nMotif\t{name}\nPos\tA\tC\tG\tT\n{rows}\n",
        "{position}\t{frequencies}\n",
    ),
    (
        "meme",
        false,
        "MEME version 4\nMOTIF {name}\nletter-probability matrix:\n{rows}",
        "{frequencies}\n",
    ),
    (
        "transfac",
        false,
        "AC {name}\nXX\nP0 A C G T\n{rows}XX\n//\n",
        "{position} {numbers} {letter}\n",
    ),
    (
        "swissregulon",
        false,
        "NA {name}\nP0 A C G T cons inf\n{rows}//\n",
        "{position} {numbers} {letter} 1.5\n",
    ),
    ("stamp", false, "DE {name} x\n{rows}XX\n", "{position} {numbers} {letter}\n"),
];

#[test]
fn matrices_never_read_back_different_in_silence() {
    let (g, mut tally) = (&mut generator(), Tally::default());
    for _ in 0..setting("MOTIFDFA_CASES", 1000) {
        let matrices: Vec<(String, Counts)> =
            names(g).into_iter().map(|name| (name, counts(g))).collect();
        for &(layout, by_letter, entry, row) in MATRIX_LAYOUTS {
            let fill = |(name, counts): &(String, Counts)| {
                entry.replace("{name}", name).replace("{rows}", &rows(counts, by_letter, row))
            };
            let motif = |(index, (name, counts)): (usize, &(String, Counts))| {
                let counts: Vec<f64> = counts.iter().flatten().map(|&own| own.into()).collect();
                let mut motif =
                    Motif::from_counts(&Alphabet::dna(), &counts, &scoring(), &Budget::default())
                        .unwrap();
                let fallback = format!("matrix{}", index + 1);
                motif.set_name(if entry.contains("{name}") { name } else { &fallback }).unwrap();
                motif
            };
            let text: String = matrices.iter().map(fill).collect();
            tally.check(layout, &text, matrices.iter().enumerate().map(motif).collect());
        }
    }
    tally.expect_mostly_silent();
}
