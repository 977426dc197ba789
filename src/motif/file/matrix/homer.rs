//! HOMER: a row for each position. The header has the consensus, the name, a threshold and more.
//!
//! ```text
//! >TGA   AP-1(bZIP)/ThioMac/Homer   6.049537   -1.78e+03   0
//! 0.001  0.001  0.001  0.997
//! 0.010  0.002  0.965  0.023
//! 0.984  0.003  0.001  0.012
//! ```

use super::entries::{self, Names};
use super::row::Row;
use crate::alphabet::Alphabet;
use crate::motif::file::format::Format;
use crate::motif::file::grid::Layout;
use crate::motif::file::lines::{is_number, split_tag};

pub(in crate::motif::file) const FORMAT: Format = Format {
    name: "homer",
    recognises: |lines, _| {
        let is_row = |row: Row| row.label.is_none() && row.is_all_numbers();
        entries::recognises(lines, is_row, |header, rows| names(header).is_some() && rows > 0)
    },
    read: |lines, out| {
        let names_of = |header| names(header).unwrap_or_else(|| entries::plain_names(header));
        entries::read(lines, Layout::PositionRows, names_of, out)
    },
};

/// The name, the factor in it, and the consensus; none unless the header is HOMER's.
pub(super) fn names(header: &str) -> Option<Names<'_>> {
    let (consensus, rest) = split_tag(header);
    // Only tabs allow spaces in the name.
    let (name, more) = rest.split_once('\t').unwrap_or_else(|| split_tag(rest));
    // A title such as "Sox motif 1" has neither a fraction nor a tab.
    let is_homers = consensus.bytes().all(|byte| !Alphabet::dna().code(byte).is_empty())
        && is_number(split_tag(more).0)
        && (more.contains('.') || header.contains('\t'));
    is_homers.then(|| [name, name.split(['(', '/']).next().unwrap_or(""), consensus])
}
