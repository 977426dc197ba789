//! Sizes and times over real collections: the experiment that the paper's conclusion asks for.
//!
//! It prints a row for each automaton. `make survey` hands those to `plot.py`.

#[path = "../../tests/support/mod.rs"]
mod support;

use std::time::Instant;

use motifdfa::{Alphabet, Budget, Builder, ErrorKind, Motif, MotifReader, Nfa};
use support::case::{Case, DNA, PROTEIN};
use support::data;
use support::textbook::Textbook;

/// The textbook construction is slow, so it is given up on earlier.
const TEXTBOOK_BUDGET: usize = 256 << 20;

/// The subsets that the textbook NFA has; `.` if too many, or if it needs syntax that the
/// oracle's parser lacks.
fn textbook_states(alphabet: &Alphabet, patterns: &[&str], mismatches: u32) -> String {
    let beyond: &[char] = if alphabet.name() == "dna" { &['|'] } else { &['<', '>', 'B', 'Z'] };
    if patterns.is_empty() || patterns.iter().any(|pattern| pattern.contains(beyond)) {
        return ".".into();
    }
    let case = Case::of_patterns(
        if alphabet.name() == "dna" { DNA } else { PROTEIN },
        patterns,
        mismatches as usize,
    );
    let budget = Budget::new(TEXTBOOK_BUDGET);
    // The first line picks the start: the state that loops, not its copy, which would add a subset.
    let att = format!("1 1 1\n{}", Textbook::new(&case).to_att());
    let nfa = Nfa::from_att(alphabet, att.as_bytes(), &budget).unwrap();
    nfa.determinize(&budget).map_or(".".into(), |(dfa, _)| dfa.state_count().to_string())
}

/// Prints a row, with `.` for an automaton that is over the default budget.
fn measure(collection: &str, name: &str, motifs: Vec<Motif>, patterns: &[&str], mismatches: u32) {
    let (alphabet, length) =
        (motifs[0].alphabet().clone(), motifs.iter().map(Motif::max_length).max().unwrap());
    let mut builder = Builder::new(&alphabet);
    builder.add_all(motifs).unwrap();
    let timed = || {
        let start = Instant::now();
        let states = builder.build(&Budget::default()).map(|dfa| dfa.state_count());
        states
            .inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Limit))
            .map(|states| (states, start.elapsed().as_secs_f64()))
    };
    // A short time is mostly cold caches on the first go.
    let result = match timed().and_then(|first| if first.1 < 0.01 { timed() } else { Ok(first) }) {
        Ok((states, seconds)) if states < 1_000_000 => {
            format!("{states}\t{seconds:e}\t{}", textbook_states(&alphabet, patterns, mismatches))
        }
        Ok((states, seconds)) => format!("{states}\t{seconds:e}\t."),
        Err(_) => ".\t.\t.".into(),
    };
    println!("{collection}\t{name}\t{length}\t{mismatches}\t{result}");
}

fn measure_patterns(
    collection: &str,
    name: &str,
    alphabet: &Alphabet,
    patterns: &[&str],
    mismatches: u32,
) {
    let motif = |pattern: &&str| {
        Motif::from_pattern(alphabet, pattern).unwrap().set_mismatches(mismatches).unwrap().clone()
    };
    measure(
        collection,
        name,
        patterns.iter().map(motif).collect(),
        if patterns.len() > 1000 { &[] } else { patterns },
        mismatches,
    );
}

fn main() {
    let dna = Alphabet::dna();
    println!("collection\tname\tlength\tmismatches\tstates\tseconds\ttextbook_states");
    for motif in MotifReader::new(&dna)
        .read(data::text(data::JASPAR).as_bytes(), &Budget::default())
        .unwrap()
        .motifs
    {
        if motif.threshold().is_some() {
            measure("JASPAR", motif.name(), vec![motif.clone()], &[], 0);
        }
    }
    data::rows(data::PROSITE)
        .iter()
        .for_each(|row| measure_patterns("PROSITE", &row[1], &Alphabet::protein(), &[&row[2]], 0));
    data::rows(data::REBASE)
        .iter()
        .for_each(|row| measure_patterns("REBASE", &row[0], &dna, &[&row[1]], 0));
    for row in data::rows("barcodes/primers_16S.tsv") {
        (0..=7).for_each(|mismatches| {
            measure_patterns("Primers", &row[0], &dna, &[&row[1]], mismatches)
        });
    }
    for (name, file, most) in [
        ("24 Illumina 6-mers", "barcodes/illumina_single24.tsv", 3),
        ("96 Illumina 8-mers", "barcodes/illumina_UDI96_i7.tsv", 3),
        ("96 Nanopore 24-mers", "barcodes/nanopore_barcodes96.tsv", 4),
        ("737,280 10x 16-mers", data::WHITELIST, 2),
    ] {
        let rows = data::rows(file);
        let patterns: Vec<&str> = rows.iter().map(|row| &*row[row.len() - 1]).collect();
        (0..=most)
            .for_each(|mismatches| measure_patterns("Barcodes", name, &dna, &patterns, mismatches));
    }
}
