//! What one cell of a table looks like.

use crate::alphabet::Alphabet;
use crate::error::{ErrorKind, Result};
use crate::motif::Motif;
use crate::motif::decoration::Core;
use crate::motif::file::options::Options;
use crate::motif::syntax;

const PATTERN_HEADINGS: &str = "sequence sequences seq pattern patterns motif motifs site barcode \
    barcodes index primer adapter oligo consensus guide peptide epitope regex dna rna tag kmer \
    grna sgrna crrna";
/// These head patterns only where pairs of primers are expected.
const PRIMER_HEADINGS: &str = "forward reverse fwd rev fw rv left right probe";
const NAME_HEADINGS: &str = "name id label enzyme sample";
/// Fewer bases are as likely to be a word, such as CAT; and fewer amino acids a label.
const FEWEST_BASES: usize = 4;
const FEWEST_AMINO_ACIDS: usize = 3;
/// As many plain bases are a barcode, and not the name of a motif such as GATA.
pub(super) const FEWEST_IN_A_BARCODE: usize = 6;
/// Stands in for a missing `--max-repeat` while a cell is tried. It is small to keep that cheap.
const TRIAL_REPEAT: u32 = 9;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Case {
    Upper,
    Lower,
    Mixed,
}

#[derive(Clone, Copy)]
pub(super) struct Look {
    pub(super) length: usize,
    pub(super) case: Case,
    /// Whether it is a valid pattern, as many words are: "Human" is one in IUPAC's codes.
    pub(super) parses: bool,
    /// Whether it is written as patterns are, valid or not.
    pub(super) resembles_pattern: bool,
    /// Whether it is nothing but the alphabet's own letters.
    pub(super) is_plain: bool,
    /// Whether it is enough of A, C, G and T, in capitals.
    pub(super) is_barcode: bool,
    /// Whether it has small letters, other than PROSITE's x.
    pub(super) is_prose: bool,
    /// Whether it has a word that heads patterns, and one that heads names.
    pub(super) heads_patterns: bool,
    pub(super) heads_names: bool,
    /// Whether it is just one such word.
    pub(super) is_heading_word: bool,
}

fn has_word(cell: &str, words: &str) -> bool {
    let mut own = cell.split(|c: char| !c.is_ascii_alphabetic());
    own.any(|own| words.split(' ').any(|word| word.eq_ignore_ascii_case(own)))
}

pub(super) fn heads_patterns(cell: &str) -> bool {
    has_word(cell, PATTERN_HEADINGS)
}

fn case_of(text: &str) -> Case {
    let is_small = |c: char| c.is_lowercase() && c != 'x';
    match (text.contains(char::is_uppercase), text.contains(is_small)) {
        (_, false) => Case::Upper,
        (false, true) => Case::Lower,
        (true, true) => Case::Mixed,
    }
}

fn count(text: &str, test: impl Fn(u8) -> bool) -> usize {
    text.bytes().filter(|&byte| test(byte)).count()
}

fn is_base(byte: u8) -> bool {
    b"ACGTUN".contains(&byte.to_ascii_uppercase())
}

/// Whether a text is DNA between its decoration, beyond being taken for a few short words.
pub(super) fn is_decorated_dna(text: &str, alphabet: &Alphabet) -> bool {
    let core = Core::of(alphabet, text);
    let letters = count(core.text, |byte| byte.is_ascii_alphabetic());
    alphabet.is_dna()
        && core.bytes().count() < text.len()
        && core.bytes().all(|(_, byte)| byte.is_ascii_alphabetic())
        && letters >= FEWEST_BASES
        && 3 * count(core.text, is_base) >= 2 * letters
        && case_of(core.text) != Case::Mixed
}

/// Whether a cell is written as patterns are, valid or not, rather than as names and words are.
pub(in crate::motif::file::pattern) fn resembles_pattern(cell: &str, alphabet: &Alphabet) -> bool {
    let letters = count(cell, |byte| byte.is_ascii_alphabetic());
    if alphabet.is_dna() {
        // Such as "Cactus", which is mostly bases too.
        let is_capitalised = count(cell, |byte| byte.is_ascii_lowercase()) + 1 == letters;
        let is_mostly_bases = letters >= FEWEST_BASES && count(cell, is_base) * 2 > letters;
        (is_mostly_bases && !is_capitalised && !cell.contains(['_', ' ']))
            || is_decorated_dna(cell, alphabet)
    } else if alphabet.is_custom() {
        count(cell, |byte| alphabet.is_known(byte)) * 2 > cell.len()
    } else {
        let is_spelled_out = cell.contains(['[', '{']) || cell.contains("-x");
        let is_peptide = cell.bytes().all(|byte| byte.is_ascii_uppercase());
        is_spelled_out || (is_peptide && letters >= FEWEST_AMINO_ACIDS)
    }
}

fn parses(cell: &str, options: &Options) -> Result<bool> {
    let alphabet = &options.alphabet;
    let outcome = if options.regex {
        // One that only lacks its bound must be chosen, to get the error that says so.
        Motif::from_regex(alphabet, cell, options.max_repeat.or(Some(TRIAL_REPEAT))).map(drop)
    } else if is_decorated_dna(cell, alphabet) {
        Motif::from_pattern(alphabet, cell).map(drop)
    } else {
        syntax::validate(alphabet, cell.as_bytes()).map(drop)
    };
    match outcome {
        Err(error) if error.kind() == ErrorKind::OutOfMemory => Err(error),
        _ => Ok(outcome.is_ok()),
    }
}

impl Look {
    pub(super) fn of(cell: &str, options: &Options) -> Result<Look> {
        let alphabet = &options.alphabet;
        let case = case_of(cell);
        let parses = parses(cell, options)?;
        // The last word tells "Sample barcode" from "Barcode ID".
        let last_word = cell.rsplit(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
        let heads_names = has_word(cell, NAME_HEADINGS) && !heads_patterns(last_word);
        // Any such word beside others, as in `amplicon_1_LEFT`, is more likely part of a name.
        let heads_primers =
            options.pairs && PRIMER_HEADINGS.split(' ').any(|word| word.eq_ignore_ascii_case(cell));
        let heads_patterns = heads_patterns(cell) || heads_primers;
        let has_regex_syntax =
            options.regex && parses && cell.contains(['.', '(', '^', '$', '?', '[']);
        Ok(Look {
            length: cell.len(),
            case,
            parses,
            resembles_pattern: has_regex_syntax || resembles_pattern(cell, alphabet),
            is_plain: cell.bytes().all(|byte| alphabet.is_known(byte)),
            is_barcode: cell.len() >= FEWEST_IN_A_BARCODE
                && cell.bytes().all(|byte| b"ACGT".contains(&byte)),
            is_prose: case != Case::Upper,
            heads_patterns,
            heads_names,
            is_heading_word: (heads_patterns || heads_names)
                && cell.bytes().all(|byte| byte.is_ascii_alphabetic()),
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.length == 0
    }

    pub(super) fn has_heading_word(&self) -> bool {
        self.heads_patterns || self.heads_names
    }
}
