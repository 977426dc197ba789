//! The formats of sequence files, and how each is recognised.

use super::lines::{self, is_line_end};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::text::Input;
use crate::wording::quote;

pub(super) const BAM_MAGIC: &[u8] = b"BAM\x01";
pub(super) const GENBANK_START: &[u8] = b"LOCUS ";
pub(super) const EMBL_START: &[u8] = b"ID   ";
/// How much of a first line is looked at. SAM's sixth field starts within it.
const LINE_BYTES: usize = 1024;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Fasta,
    Fastq,
    GenBank,
    /// UniProt's text has the same lines.
    Embl,
    Sam,
    Bam,
    /// Letters with no header: one record.
    Bare,
}

/// Formats that hold no sequences or are not read: how a file starts, and what to say.
const UNREAD: &[(&[u8], &str)] = &[
    (b"CLUSTAL ", "a Clustal alignment; convert it with seqret -osformat fasta"),
    (b"<?xml", "XML; download FASTA or GenBank instead"),
    (b"<!DOCTYPE", "a web page; download the sequences again, as FASTA"),
    (b"<html", "a web page; download the sequences again, as FASTA"),
];

/// Such as `@HD<TAB>VN:1.6`, which no read is called.
fn is_sam_header(text: &[u8]) -> bool {
    match text {
        [b'@', b'C', b'O', b'\t', ..] => true,
        [b'@', a, b, b'\t', _, _, b':', ..] => [b"HD", b"SQ", b"RG", b"PG"].contains(&&[*a, *b]),
        _ => false,
    }
}

/// Whether the flags, the position and the mapping quality are numbers, and a CIGAR follows.
fn is_sam_record(line: &[u8]) -> bool {
    let field = |place| line.split(|&byte| byte == b'\t').nth(place).unwrap_or_default();
    let is_number = |field: &[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
    let [_name, flags, _reference, position, quality, cigar] = std::array::from_fn(field);
    is_number(flags) && is_number(position) && is_number(quality) && !cigar.is_empty()
}

/// Whether a line is no row of a table, and at least three quarters of it are the alphabet's letters
/// or the usual signs for unknown ones and gaps.
fn is_letters(line: &[u8], alphabet: &Alphabet) -> bool {
    let is_padding = |byte: u8| !alphabet.is_known(byte) && (byte == b' ' || byte.is_ascii_digit());
    let marks = line.trim_ascii_end().iter().copied().filter(|&byte| !is_padding(byte));
    let is_fit = |byte: u8| byte.is_ascii_alphabetic() || b"*-.".contains(&byte);
    let is_usual = |byte: &u8| alphabet.is_known(*byte) || b"NnXx-".contains(byte);
    let all = marks.clone().count();
    let usual = marks.clone().filter(is_usual).count();
    let all_fit = marks.clone().all(|byte| alphabet.is_known(byte) || is_fit(byte));
    all_fit && usual > 0 && 4 * usual >= 3 * all
}

impl Format {
    /// The format of a text. `input` is at its first line that is neither blank nor a comment, and is
    /// left at its first record or header.
    pub(super) fn of(input: &mut Input, alphabet: &Alphabet) -> Result<Format> {
        // Waiting for a whole line's worth would hold up a pipe, so the usual formats come first.
        match input.peek("@HD\tVN:".len())? {
            [b'>', ..] => return Ok(Format::Fasta),
            text if is_sam_header(text) => return Ok(Format::Sam),
            [b'@', ..] => return Ok(Format::Fastq),
            text if text.starts_with(BAM_MAGIC) => return Ok(Format::Bam),
            _ => {}
        }
        let text = input.peek(LINE_BYTES)?;
        let text = &text[..text.len().min(LINE_BYTES)];
        let line = text.split(|&byte| is_line_end(byte)).next().unwrap_or_default();
        if let Some((_, what)) = UNREAD.iter().find(|(start, _)| line.starts_with(start)) {
            return Err(Error::format(format_args!("the input is {what}")));
        }
        match line {
            _ if line.starts_with(GENBANK_START) => Ok(Format::GenBank),
            _ if line.trim_ascii_end().ends_with(b"Genetic Sequence Data Bank") => {
                // A file of a release has a preamble.
                while lines::begin(input, |_| false)?.is_some()
                    && !input.peek(GENBANK_START.len())?.starts_with(GENBANK_START)
                {
                    lines::skip(input)?;
                }
                Ok(Format::GenBank)
            }
            _ if line.starts_with(EMBL_START) => Ok(Format::Embl),
            _ if is_sam_record(line) => Ok(Format::Sam),
            _ if is_letters(line, alphabet) => Ok(Format::Bare),
            _ => Err(Error::format(format_args!(
                "this is not FASTA or FASTQ, nor GenBank, EMBL, SAM, BAM or bare letters: it starts \
                 with {}",
                quote(line)
            ))),
        }
    }
}
