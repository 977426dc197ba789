//! FASTA: a pattern for each record, named by the first word of its header.
//!
//! ```text
//! >PrefixPE/1 Illumina
//! TACACTCTTTCCCTACACGACG
//! CTCTTCCGATCT
//! ```

use crate::budget::Buf;
use crate::error::{Error, Result};
use crate::motif::file::collector::{Collector, Format};
use crate::motif::file::lines::{is_blank, next_filled, split_tag};
use crate::text::Lines;
use crate::wording::quote;

pub(in crate::motif::file) const FORMAT: Format = Format {
    name: "fasta",
    recognises: |mut lines, _| {
        while let Some((_, line)) = next_filled(&mut lines)? {
            if !line.starts_with(';') {
                return Ok(line.starts_with('>'));
            }
        }
        Ok(false)
    },
    read,
};

fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    refuse_sites(lines.clone())?;
    let mut pattern = Buf::new(out.meter);
    // The line of the pattern, or of the header until there is one; and the header.
    let mut record: Option<(usize, &str)> = None;
    loop {
        let next = lines.next()?.map(|(number, line)| (number, line.trim()));
        match next {
            Some((_, line)) if is_blank(line) || line.starts_with(';') => {}
            Some((number, line)) if !line.starts_with('>') => {
                let Some((first, _)) = &mut record else {
                    let message = format_args!("expected a '>' line, not {}", quote(line));
                    return Err(Error::format(message).on_line(number));
                };
                if pattern.is_empty() {
                    *first = number;
                }
                let is_position = |word: &&str| {
                    !out.alphabet().is_custom() && word.bytes().all(|byte| byte.is_ascii_digit())
                };
                for word in line.split_whitespace().filter(|word| !is_position(word)) {
                    pattern.extend_from_slice(word.as_bytes())?;
                }
            }
            _ => {
                if let Some((number, header)) = record {
                    out.pattern(
                        number,
                        &[split_tag(header).0, header],
                        &pattern,
                        out.chosen_syntax(),
                    )?;
                }
                let Some((number, header)) = next else { return Ok(()) };
                record = Some((number, header[1..].trim()));
                pattern.clear();
            }
        }
    }
}

/// JASPAR's `.sites` files look like FASTA, but list the numbered examples of one motif, in upper
/// case between lower-case flanks. Read as patterns they would be silently wrong.
fn refuse_sites(mut lines: Lines) -> Result<()> {
    let (mut first, mut records, mut has_flanks) = (None, 0, false);
    while let Some((number, line)) = lines.next()? {
        let Some(header) = line.trim().strip_prefix('>') else {
            has_flanks |= line.contains(char::is_lowercase) && line.contains(char::is_uppercase);
            continue;
        };
        let name = split_tag(header).0;
        let is_numbered =
            header.split_whitespace().nth(2).is_some_and(|n| n.parse::<u32>().is_ok());
        if first.get_or_insert((number, name)).1 != name || !is_numbered {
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
