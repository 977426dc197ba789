//! Formats that people take for motif files, and that would be misread as one of ours.

use super::grid::{DINUCLEOTIDE_MATRIX, DINUCLEOTIDES};
use super::lines::{find_mark, is_blank, is_number, next_filled, split_tag};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::text::Lines;
use crate::wording::quote;

/// How a file's first line starts, and what to say.
const BY_FIRST_LINE: &[(&[&str], &str)] = &[
    (
        &["<?xml", "<MEME", "<STREME", "<dreme"],
        "this is XML, which is not read; of MEME's results give meme.txt, or convert this with \
         meme2meme",
    ),
    (
        &["<!DOCTYPE", "<!doctype", "<html"],
        "this is HTML; download the text form, or convert MEME's report with meme2meme",
    ),
    (&["{\"", "[{", "{ \""], JSON),
    (
        &["HMMER2", "HMMER3"],
        "this is a profile HMM of HMMER's, which is not read; search with HMMER itself",
    ),
    (
        &["CLUSTAL "],
        "this is a Clustal alignment; give a count matrix of its columns, or its sequences as FASTA",
    ),
    (
        &["Last position-specific scoring matrix"],
        "this is PSI-BLAST's report; give its first 20 columns of numbers under their letters",
    ),
];

const JSON: &str =
    "this is JSON, which is not read as motifs; download JASPAR's, MEME's or TRANSFAC's format";
const CAS_OFFINDER: &str = "this is Cas-OFFinder's input, which is not read; list each guide with \
    its PAM as a pattern, and give the mismatches with -m and the PAM's positions with --protect";

/// ```text
/// /genomes/hg38
/// NNNNNNNNNNNNNNNNNNNNNRG
/// GGCCGACCTGTCGCTGACGCNNN 5
/// ```
fn is_cas_offinder(path: &str, template: &str, guide: &str) -> bool {
    let is_dna = |word: &str| word.bytes().all(|byte| !Alphabet::dna().code(byte).is_empty());
    let (template, bulges) = split_tag(template);
    let (guide, rest) = split_tag(guide);
    let wildcards = template.bytes().filter(|byte| b"Nn".contains(byte)).count();
    !is_dna(split_tag(path).0)
        && is_dna(template)
        && 2 * wildcards > template.len()
        && bulges.split_whitespace().all(is_number)
        && is_dna(guide)
        && is_number(split_tag(rest).0)
}

/// Whether a line ends in the headings `AA`, `AC`, `AG` and so on, or is the last of the rows that
/// start with those. `expected` counts such rows from line to line.
fn names_dinucleotides(line: &str, expected: &mut usize) -> bool {
    let pair = |index: usize| [b"ACGT"[index / 4 % 4], b"ACGT"[index % 4]];
    let words = line.split([' ', '\t', ',', ':', '|', '[', ']']).filter(|word| !word.is_empty());
    let is_heading = words
        .clone()
        .rev()
        .take(DINUCLEOTIDES)
        .map(str::as_bytes)
        .eq((0..DINUCLEOTIDES).rev().map(pair));
    let is_next_row = words.clone().next().is_some_and(|word| word.as_bytes() == pair(*expected))
        && words.clone().nth(2).is_some()
        && words.skip(1).all(is_number);
    *expected = if is_next_row { *expected + 1 } else { 0 };
    is_heading || *expected == DINUCLEOTIDES
}

/// JASPAR's `.sites` files look like FASTA, but list the numbered examples of one motif, in upper
/// case between lower-case flanks. Read as patterns they would be silently wrong.
fn refuse_sites(mut lines: Lines) -> Result<()> {
    // The first header's line and name.
    let mut first = None;
    let mut records = 0;
    let mut has_flanks = false;
    while let Some((number, line)) = lines.next()? {
        let Some(header) = line.trim().strip_prefix('>') else {
            if first.is_none() && !is_blank(line.trim()) {
                return Ok(());
            }
            has_flanks |= line.contains(char::is_lowercase) && line.contains(char::is_uppercase);
            continue;
        };
        let name = split_tag(header).0;
        let is_accession = name.ends_with(|c: char| c.is_ascii_digit());
        let is_numbered =
            header.split_whitespace().nth(2).is_some_and(|n| n.parse::<u32>().is_ok());
        let (_, first_name) = *first.get_or_insert((number, name));
        if first_name != name || !is_numbered || !is_accession {
            return Ok(());
        }
        records += 1;
    }
    match first {
        Some((line, name)) if records > 1 && has_flanks => Err(Error::format(format_args!(
            "these are {records} binding sites of {} with their flanks, not patterns or a matrix; \
             give the motif's count matrix",
            quote(name)
        ))
        .on_line(line)),
        _ => Ok(()),
    }
}

/// Fails with the format's name and the way out.
pub(super) fn refuse(lines: Lines, alphabet: &Alphabet) -> Result<()> {
    let mut ahead = lines.clone();
    let (number, first) = next_filled(&mut ahead)?.unwrap_or_default();
    let (_, second) = next_filled(&mut ahead)?.unwrap_or_default();
    let (_, third) = next_filled(&mut ahead)?.unwrap_or_default();
    let starts_so = |starts: &&[&str]| starts.iter().any(|start| first.starts_with(start));
    let message = match BY_FIRST_LINE.iter().find(|(starts, _)| starts_so(starts)) {
        Some((_, message)) => Some(*message),
        None if first == "{" && second.starts_with('"') => Some(JSON),
        None => is_cas_offinder(first, second, third).then_some(CAS_OFFINDER),
    };
    if let Some(message) = message {
        return Err(Error::format(message).on_line(number));
    }
    refuse_sites(lines.clone())?;
    let mut expected = 0;
    match find_mark(lines, |line| alphabet.is_dna() && names_dinucleotides(line, &mut expected))? {
        Some(number) => Err(Error::format(DINUCLEOTIDE_MATRIX).on_line(number)),
        None => Ok(()),
    }
}
