//! What the benchmarks build, written as on the command line.

use motifdfa::{Alphabet, Budget, Builder, Dfa, Method, Motif};

use crate::support::case::{Case, DNA, PROTEIN, Spec};
use crate::support::data;
use crate::support::textbook::Textbook;

pub const PRIMER: &str = "GTGYCAGCMGCCGCGGTAA";
pub const GUIDE: &str = "GAGTCCGAGCAGAAGAAGAANGG";
pub const NANOPORE: &str = "barcodes/nanopore_barcodes96.tsv";

/// A pattern or a file of them, its errors and its strands, as in `GAATTC -m 1 --strand both`.
pub struct Workload {
    pub patterns: Vec<String>,
    pub errors: u32,
    pub edits: bool,
    both_strands: bool,
    is_protein: bool,
}

impl Workload {
    pub fn parse(name: &str) -> Workload {
        let words: Vec<&str> = name.split(' ').collect();
        let patterns = match words[0].ends_with(".tsv") {
            true => data::rows(words[0]).into_iter().map(|mut row| row.remove(1)).collect(),
            false => vec![words[0].into()],
        };
        Workload {
            patterns,
            errors: words.get(2).map_or(0, |errors| errors.parse().unwrap()),
            edits: words.contains(&"-e"),
            both_strands: words.contains(&"both"),
            is_protein: name.contains("-x"),
        }
    }

    pub fn builder(&self) -> Builder {
        let alphabet = if self.is_protein { Alphabet::protein() } else { Alphabet::dna() };
        let mut builder = Builder::new(&alphabet);
        for pattern in &self.patterns {
            let mut motif = Motif::from_pattern(&alphabet, pattern).unwrap();
            let set = if self.edits { Motif::set_edits } else { Motif::set_mismatches };
            set(&mut motif, self.errors).unwrap();
            builder.add(motif).unwrap();
        }
        builder.set_both_strands(self.both_strands);
        builder
    }

    pub fn build(&self, method: Method) -> Dfa {
        self.builder().set_method(method).build(&Budget::new(8 << 30)).unwrap()
    }

    pub fn textbook(&self) -> Textbook {
        let patterns: Vec<&str> = self.patterns.iter().map(String::as_str).collect();
        let mut case = Case::of_patterns(
            if self.is_protein { PROTEIN } else { DNA },
            &patterns,
            self.errors as usize,
        );
        case.motifs.iter_mut().for_each(|spec| {
            if let Spec::Pattern(pattern) = spec {
                pattern.edits = self.edits
            }
        });
        Textbook::new(&Case { both_strands: self.both_strands, ..case })
    }
}
