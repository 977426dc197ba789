//! FASTA: a pattern for each record, named by the first word of its header.
//!
//! ```text
//! >PrefixPE/1 Illumina
//! TACACTCTTTCCCTACACGACG
//! CTCTTCCGATCT
//! ```

use crate::budget::Buf;
use crate::error::{Error, Result};
use crate::motif::file::collector::Collector;
use crate::motif::file::format::Format;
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
