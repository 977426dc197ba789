//! `prosite.dat`: entries of tagged lines, each ended by `//`.

use super::{Collector, split_tag};
use crate::budget::Buf;
use crate::error::{Error, Result};
use crate::text::Lines;
use crate::wording::quote;

pub(super) fn recognises(line: &str) -> bool {
    let (tag, rest) = split_tag(line);
    let kind = rest.split_once(';').map(|(_, kind)| kind.trim());
    tag == "ID" && matches!(kind, Some("PATTERN." | "MATRIX." | "RULE."))
}

#[derive(Default)]
struct Entry<'a> {
    id: &'a str,
    accession: &'a str,
    is_pattern: bool,
    /// The first `PA` line, or the `ID` line until there is one.
    line: usize,
}

pub(super) fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let (mut entry, mut pattern, mut skipped) = (Entry::default(), Buf::new(out.meter), 0);
    let first_item = |text: &'a str| text.split(';').next().unwrap_or("").trim();
    loop {
        let next = lines.next()?;
        let (number, (tag, rest)) = next.map_or((0, ("//", "")), |(n, line)| (n, split_tag(line)));
        if tag == "//" || (tag == "ID" && !entry.id.is_empty()) {
            let Entry { id, accession, is_pattern, line } = std::mem::take(&mut entry);
            if next.is_none() && is_pattern && !pattern.ends_with(b".")
                || is_pattern && pattern.is_empty()
            {
                let message = format_args!("the pattern of {} is missing or cut off", quote(id));
                return Err(Error::format(message).on_line(line));
            } else if !pattern.is_empty() {
                out.pattern(line, &[id, accession], &pattern)?;
            } else if !id.is_empty() {
                skipped += 1;
            }
            pattern.clear();
        }
        match tag {
            "ID" => {
                (entry.id, entry.line) = (first_item(rest), number);
                entry.is_pattern = rest.ends_with("PATTERN.");
            }
            "AC" => entry.accession = first_item(rest),
            "PA" => {
                if pattern.is_empty() {
                    entry.line = number;
                }
                pattern.extend_from_slice(rest.as_bytes())?;
            }
            _ if next.is_none() => break,
            _ => {}
        }
    }
    if skipped > 0 {
        out.note(format_args!(
            "entries skipped as profiles or rules, without a pattern: {skipped}"
        ))?;
    }
    Ok(())
}
