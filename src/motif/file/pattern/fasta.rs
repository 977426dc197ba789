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
use crate::motif::file::lines::{next_filled, split_tag};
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

struct Record<'a> {
    /// What follows the `>`.
    header: &'a str,
    /// The pattern's first line, or the header's until there is one.
    line: usize,
}

impl Record<'_> {
    fn finish(self, pattern: &[u8], out: &mut Collector) -> Result<()> {
        let (name, _) = split_tag(self.header);
        out.pattern(self.line, &[name, self.header], pattern, out.chosen_syntax())
    }
}

fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let mut pattern = Buf::new(out.meter);
    let mut current: Option<Record> = None;
    while let Some((number, line)) = next_filled(&mut lines)? {
        if line.starts_with(';') {
            continue;
        }
        if let Some(header) = line.strip_prefix('>') {
            if let Some(record) = current {
                record.finish(&pattern, out)?;
            }
            current = Some(Record { header: header.trim(), line: number });
            pattern.clear();
            continue;
        }
        let Some(record) = &mut current else {
            let message = format_args!("expected a '>' line, not {}", quote(line));
            return Err(Error::format(message).on_line(number));
        };
        if pattern.is_empty() {
            record.line = number;
        }
        // Sequences copied from GenBank have their positions between the letters.
        let is_position = |word: &&str| {
            !out.alphabet().is_custom() && word.bytes().all(|byte| byte.is_ascii_digit())
        };
        for word in line.split_whitespace().filter(|word| !is_position(word)) {
            pattern.extend_from_slice(word.as_bytes())?;
        }
    }
    current.map_or(Ok(()), |record| record.finish(&pattern, out))
}
