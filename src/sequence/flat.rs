//! The flat files of GenBank and EMBL, up to where a record's letters start.
//!
//! ```text
//! LOCUS       SCU49845   12 bp   DNA          ID   X56734; SV 1; linear; mRNA; 12 BP.
//! DEFINITION  A yeast gene.                   DE   A clover gene.
//! VERSION     U49845.1                        SQ   Sequence 12 BP;
//! ORIGIN                                           aaacaaacca aa        12
//!         1 gatcctccat at                     //
//! //
//! ```
//!
//! Libraries for these hold a whole record with its features, where this holds a line.

use super::format::{EMBL_START, Format, GENBANK_START};
use super::lines;
use crate::error::{Error, Result};
use crate::limits::MAX_HEADER_BYTES;
use crate::memory::{try_concat, try_extend};
use crate::text::Input;

pub(super) const END: &[u8] = b"//";

/// The words that start the lines of interest.
pub(super) struct Keywords {
    pub(super) first: &'static [u8],
    description: &'static [u8],
    letters: &'static [u8],
}

impl Keywords {
    pub(super) fn of(format: Format) -> Keywords {
        match format {
            Format::GenBank => {
                Keywords { first: GENBANK_START, description: b"DEFINITION ", letters: b"ORIGIN" }
            }
            _ => Keywords { first: EMBL_START, description: b"DE   ", letters: b"SQ" },
        }
    }
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| b" \t;".contains(byte)).filter(|word| !word.is_empty())
}

/// The accession with its version if the first line has those, as EMBL's does; else its first word.
fn name_in(first_line: &[u8]) -> Result<Vec<u8>> {
    let mut words = words(first_line);
    Ok(match [words.next(), words.next(), words.next()] {
        [Some(accession), Some(b"SV"), Some(version)] => try_concat(&[accession, b".", version])?,
        [name, ..] => try_concat(&[name.unwrap_or(b".")])?,
    })
}

/// Writes the header that the record has in the same database's FASTA. False if it has no letters.
/// The input must be at the format's first keyword.
pub(super) fn read_header(input: &mut Input, format: Format, header: &mut Vec<u8>) -> Result<bool> {
    let keywords = Keywords::of(format);
    let mut line = Vec::new();
    let mut description = Vec::new();
    lines::read_into(input, &mut line, MAX_HEADER_BYTES)?;
    *header = name_in(&line[keywords.first.len()..])?;
    loop {
        // A keyword is never indented, and a feature's text always is.
        match lines::begin(input, |_| false)? {
            None => return Err(Error::format("the file is cut off before its letters")),
            Some(b' ' | b'\t') => {
                lines::skip(input)?;
                continue;
            }
            Some(_) => lines::read_into(input, &mut line, MAX_HEADER_BYTES)?,
        }
        let version = line.strip_prefix(b"VERSION ").and_then(|rest| words(rest).next());
        // Editors of plasmids write a dot for none.
        if let Some(version) = version.filter(|&version| version != b".") {
            *header = try_concat(&[version])?;
        } else if let Some(text) = line.strip_prefix(keywords.description) {
            try_extend(&mut description, b" ")?;
            try_extend(&mut description, text.trim_ascii())?;
            description.truncate(MAX_HEADER_BYTES);
        } else if line.starts_with(keywords.letters) {
            *header = try_concat(&[header, &description])?;
            return Ok(true);
        } else if line.starts_with(END) || line.starts_with(keywords.first) {
            return Ok(false);
        }
    }
}
