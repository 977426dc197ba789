//! `prosite.dat`: entries of tagged lines, each ended by `//`. Profiles and rules have no pattern.
//!
//! ```text
//! ID   ASN_GLYCOSYLATION; PATTERN.
//! AC   PS00001;
//! PA   N-{P}-
//! PA   [ST]-{P}.
//! //
//! ```

use crate::budget::Buf;
use crate::error::{Error, Result};
use crate::motif::file::collector::{Collector, Syntax};
use crate::motif::file::format::Format;
use crate::motif::file::lines::{has_mark, is_line_code, next_filled, split_tag};
use crate::text::Lines;
use crate::wording::quote;

pub(in crate::motif::file) const FORMAT: Format =
    Format { name: "prosite", recognises: |lines, _| has_mark(lines, is_id_line), read };

fn is_id_line(line: &str) -> bool {
    let (tag, rest) = split_tag(line);
    let kind = rest.split_once(';').map(|(_, kind)| kind.trim());
    tag == "ID" && matches!(kind, Some("PATTERN." | "MATRIX." | "RULE."))
}

struct Entry<'a> {
    id: &'a str,
    accession: &'a str,
    promises_pattern: bool,
    pattern: Buf<'a, u8>,
    /// The first `PA` line, or the `ID` line until there is one.
    line: usize,
}

impl<'a> Entry<'a> {
    fn new(out: &Collector<'a>) -> Self {
        let pattern = Buf::new(out.meter);
        Entry { id: "", accession: "", promises_pattern: false, pattern, line: 0 }
    }

    /// Returns whether it was skipped. Only its final stop shows that the file's last pattern is
    /// whole.
    fn finish(&mut self, is_last: bool, out: &mut Collector<'a>) -> Result<bool> {
        let Entry { id, accession, promises_pattern, pattern, line } =
            std::mem::replace(self, Entry::new(out));
        if promises_pattern && (pattern.is_empty() || (is_last && !pattern.ends_with(b"."))) {
            let message = format_args!("the pattern of {} is missing or cut off", quote(id));
            return Err(Error::format(message).on_line(line));
        }
        if !pattern.is_empty() {
            out.pattern(line, &[id, accession], &pattern, Syntax::Pattern)?;
        }
        Ok(pattern.is_empty() && !id.is_empty())
    }
}

fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let mut entry = Entry::new(out);
    let mut skipped = 0;
    let first_item = |text: &'a str| text.split(';').next().unwrap_or("").trim();
    while let Some((number, line)) = next_filled(&mut lines)? {
        let (tag, rest) = split_tag(line);
        if tag == "//" || (tag == "ID" && !entry.id.is_empty()) {
            skipped += usize::from(entry.finish(false, out)?);
        }
        match tag {
            "ID" => {
                entry.id = first_item(rest);
                entry.line = number;
                entry.promises_pattern = rest.ends_with("PATTERN.");
            }
            "AC" => entry.accession = first_item(rest),
            "PA" => {
                if entry.pattern.is_empty() {
                    entry.line = number;
                }
                entry.pattern.extend_from_slice(rest.as_bytes())?;
            }
            _ if tag == "//" || is_line_code(tag) => {}
            _ => out.pass_over(number, line)?,
        }
    }
    skipped += usize::from(entry.finish(true, out)?);
    if skipped > 0 {
        let message =
            format_args!("entries skipped as profiles or rules, without a pattern: {skipped}");
        out.notes.add("", message)?;
    }
    Ok(())
}
