//! The classes of ELM, the Eukaryotic Linear Motif resource. Its patterns are regular expressions.
//!
//! ```text
//! #ELM_Classes_Download_Version: 1.4
//! "Accession"   "ELMIdentifier"  "FunctionalSiteName"  "Description"  "Regex"
//! "ELME000102"  "CLV_NRD_NRD_1"  "NRD cleavage site"   "..."          "(.RK)|(RR[^KR])"
//! ```

use crate::error::{Error, Result};
use crate::motif::file::collector::{Collector, Syntax};
use crate::motif::file::format::Format;
use crate::motif::file::lines::next_filled;
use crate::motif::file::rows::{self, cell, column_of, separator_of};
use crate::text::Lines;

pub(in crate::motif::file) const FORMAT: Format = Format {
    name: "elm",
    recognises: |mut lines, _| {
        let (_, headings) = next_filled(&mut lines)?.unwrap_or_default();
        Ok(headings.contains(IDENTIFIER) && headings.contains(REGEX))
    },
    read,
};

const IDENTIFIER: &str = "ELMIdentifier";
const REGEX: &str = "Regex";

fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let mut headings = Vec::new();
    let mut cells = Vec::new();
    let mut separator = None;
    while let Some(row) = rows::next(&mut lines)? {
        if row.is_blank() {
            continue;
        } else if headings.is_empty() {
            separator = separator_of(row.text);
            row.split(separator, &mut headings)?;
            if column_of(&headings, REGEX).is_none() {
                return Err(Error::format("no column has the heading 'Regex'").on_line(row.line));
            }
            continue;
        }
        row.split(separator, &mut cells)?;
        let [accession, identifier, regex] =
            ["Accession", IDENTIFIER, REGEX].map(|own| cell(&cells, column_of(&headings, own)));
        out.pattern(row.line, &[accession, identifier], regex.as_bytes(), Syntax::Regex)?;
    }
    Ok(())
}
