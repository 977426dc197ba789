//! The options that all commands share.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::builder::PossibleValuesParser;
use clap::{Args, ValueEnum};
use motifdfa::{Alphabet, MotifReader, Unknown};

#[derive(Clone, Copy, ValueEnum)]
pub enum AlphabetName {
    Dna,
    Protein,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Strands {
    Forward,
    Both,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum UnknownPolicy {
    Break,
    Mismatch,
    Prosite,
}

impl From<UnknownPolicy> for Unknown {
    fn from(policy: UnknownPolicy) -> Unknown {
        match policy {
            UnknownPolicy::Break => Unknown::Break,
            UnknownPolicy::Mismatch => Unknown::Mismatch,
            UnknownPolicy::Prosite => Unknown::Prosite,
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Answer {
    Yes,
    No,
}

#[derive(Clone, Copy)]
pub enum Score {
    Absolute(f64),
    Percent(f64),
}

#[derive(Args)]
#[command(next_help_heading = "Motifs")]
#[command(group = clap::ArgGroup::new("motifs").args(["pattern", "file"]).required(true).multiple(true))]
pub struct Shared {
    /// A pattern, such as TATAWAWR or 'C-x(2,4)-C-{P}>' (repeatable)
    #[arg(short, long)]
    pub pattern: Vec<OsString>,
    /// A file of patterns or matrices, in any common format; - for standard input (repeatable)
    #[arg(short, long)]
    pub file: Vec<PathBuf>,
    /// Take from the files only the motifs with this name or accession (repeatable)
    #[arg(long, requires = "file")]
    pub name: Vec<String>,
    /// The format of the files [default: recognised by their content]
    #[arg(long, value_name = "NAME", requires = "file", ignore_case = true, value_parser = PossibleValuesParser::new(MotifReader::formats()))]
    pub file_format: Option<String>,
    /// Whether tables start with a row of headings [default: guessed]
    #[arg(long, value_enum, requires = "file")]
    pub header: Option<Answer>,
    /// Patterns are regular expressions, such as '^M?[^P]K(R|.{2}$)'
    #[arg(long)]
    pub regex: bool,
    /// In regular expressions, let *, + and {n,} take at most N copies
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_repeat: Option<u32>,
    /// The alphabet
    #[arg(short, long, value_enum, default_value = "dna", ignore_case = true)]
    pub alphabet: AlphabetName,
    /// A custom alphabet of these bytes, in which case matters
    #[arg(long, value_name = "ABC", conflicts_with = "alphabet", allow_hyphen_values = true)]
    pub letters: Option<OsString>,
    /// Allow patterns up to N mismatches
    #[arg(short, long, value_name = "N")]
    pub mismatches: Option<u32>,
    /// Allow patterns up to N substitutions, insertions and deletions
    #[arg(short, long, value_name = "N", conflicts_with = "mismatches")]
    pub edits: Option<u32>,
    /// Allow no errors at these positions, counted from 1 (repeatable)
    #[arg(long, value_name = "FROM-TO", value_parser = parse_range, value_delimiter = ',')]
    pub protect: Vec<(u32, u32)>,
    /// The strands [default: forward for build and check, else both on DNA]
    #[arg(long, value_enum)]
    pub strand: Option<Strands>,
    /// Whether a byte that is no letter, such as N in a genome, breaks a hit, counts as a mismatch, or
    /// does so except at x and {...}, as in PROSITE's scanner
    #[arg(long, value_enum, default_value = "break")]
    pub unknown: UnknownPolicy,

    /// Set each matrix's threshold by this p-value [default: 1e-4]
    #[arg(long, value_name = "P", help_heading = "Matrices", allow_negative_numbers = true)]
    pub pvalue: Option<f64>,
    /// Set each matrix's threshold to this score, or as 80% to a share of the way from its lowest
    /// score to its highest
    #[arg(
        long,
        value_name = "BITS",
        value_parser = parse_score,
        conflicts_with = "pvalue",
        help_heading = "Matrices",
        allow_negative_numbers = true
    )]
    pub score: Option<Score>,
    /// The pseudocount of each column [default: 0.1]
    #[arg(long, value_name = "X", help_heading = "Matrices", allow_negative_numbers = true)]
    pub pseudocount: Option<f64>,
    /// The letters' frequencies, as 0.3,0.2,0.2,0.3 or A=0.3,C=0.2,...; or 'uniform'. For stats, also
    /// the text model
    #[arg(long, value_name = "FREQUENCIES", help_heading = "Matrices", allow_hyphen_values = true)]
    pub background: Option<String>,
    /// Matrix files hold real-valued scores instead of counts
    #[arg(long, conflicts_with_all = ["pseudocount", "integer_scores"], help_heading = "Matrices")]
    pub scores: bool,
    /// Matrix files hold integer scores, in thousandths of a bit, instead of counts
    #[arg(long, conflicts_with = "pseudocount", help_heading = "Matrices")]
    pub integer_scores: bool,

    /// The memory budget, such as 500M or 8G; it also bounds the time
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = parse_size, help_heading = "Limits")]
    pub max_memory: usize,
}

fn parse_range(text: &str) -> Result<(u32, u32), &'static str> {
    let (from, to) = text.split_once('-').unwrap_or((text, text));
    let position = |field: &str| field.trim().parse().ok();
    position(from).zip(position(to)).ok_or("write a position or a range, such as 21-23")
}

fn parse_score(text: &str) -> Result<Score, &'static str> {
    let score = match text.strip_suffix('%') {
        Some(number) => number.trim().parse().map(Score::Percent),
        None => text.parse().map(Score::Absolute),
    };
    score.map_err(|_| "write a score such as 7.5, or a share such as 80%")
}

/// K, KB and KiB are all 1024 bytes, in either case.
pub fn parse_size(text: &str) -> Result<usize, &'static str> {
    const ADVICE: &str = "write a size above 0, such as 500M or 8G";
    let upper = text.to_ascii_uppercase();
    let digits = upper.trim_end_matches(char::is_alphabetic);
    let prefix = upper[digits.len()..].trim_end_matches("IB").trim_end_matches('B');
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == prefix).ok_or(ADVICE)?;
    let number: f64 = digits.trim().parse().map_err(|_| ADVICE)?;
    let bytes = number * 1024f64.powi(power as i32);
    if bytes >= 1.0 { Ok(bytes as usize) } else { Err(ADVICE) }
}

impl Shared {
    pub fn inputs(&self) -> impl Iterator<Item = &Path> + Clone {
        self.file.iter().map(PathBuf::as_path)
    }

    pub fn alphabet(&self) -> Result<Alphabet> {
        let alphabet = match (&self.letters, self.alphabet) {
            (Some(letters), _) => {
                Alphabet::from_letters(letters.as_encoded_bytes()).context("--letters")?
            }
            (None, AlphabetName::Dna) => Alphabet::dna(),
            (None, AlphabetName::Protein) => Alphabet::protein(),
        };
        Ok(alphabet.with_unknown(self.unknown.into()))
    }

    /// The numbers of `--background`, in the alphabet's order; none if it is not given.
    pub fn background(&self) -> Result<Option<Vec<f64>>> {
        let alphabet = self.alphabet()?;
        let Some(text) = &self.background else { return Ok(None) };
        let letters = alphabet.letters().len();
        if text == "uniform" {
            return Ok(Some(vec![1.0 / letters as f64; letters]));
        }
        let number = |word: &str| {
            word.parse::<f64>()
                .ok()
                .with_context(|| format!("--background: '{word}' is not a number"))
        };
        let items = text.split([',', ' ']).filter(|item| !item.is_empty());
        if !text.contains(['=', ':']) {
            return items.map(number).collect::<Result<_>>().map(Some);
        }
        let mut frequencies = vec![None; letters];
        for item in items {
            let Some((&[byte], value)) =
                item.rsplit_once(['=', ':']).map(|(letter, value)| (letter.as_bytes(), value))
            else {
                bail!("--background: write '{item}' as a letter and its frequency, such as A=0.3");
            };
            let slot = alphabet.letter(byte).and_then(|letter| frequencies.get_mut(letter.index()));
            let slot = slot
                .with_context(|| format!("--background: '{}' is no letter", byte.escape_ascii()))?;
            let earlier = slot.replace(number(value)?);
            ensure!(earlier.is_none(), "--background: '{}' is given twice", byte.escape_ascii());
        }
        let given = |(frequency, letter): (Option<f64>, &u8)| {
            frequency.with_context(|| {
                format!("--background: the frequency of '{}' is missing", letter.escape_ascii())
            })
        };
        frequencies.into_iter().zip(alphabet.letters()).map(given).collect::<Result<_>>().map(Some)
    }

    /// Whether to take both strands, where `default` holds for DNA.
    pub fn both_strands(&self, default: Strands) -> bool {
        let is_dna = self.letters.is_none() && matches!(self.alphabet, AlphabetName::Dna);
        self.strand.unwrap_or(if is_dna { default } else { Strands::Forward }) == Strands::Both
    }
}
