//! JASPAR: a row for each letter, in brackets.
//!
//! ```text
//! >MA0004.1 Arnt
//! A  [  4 19  0 ]
//! C  [ 16  0 20 ]
//! G  [  0  1  0 ]
//! T  [  0  0  0 ]
//! ```

use super::entries;
use super::row::Row;
use crate::motif::file::format::Format;
use crate::motif::file::grid::Layout;

pub(in crate::motif::file) const FORMAT: Format = Format {
    name: "jaspar",
    recognises: |lines, alphabet| {
        let is_row = |row: Row| row.label.is_some() && row.has_brackets() && row.is_all_numbers();
        entries::recognises(lines, is_row, |_, rows| rows == alphabet.letters().len())
    },
    read: |lines, out| entries::read(lines, Layout::LetterRows, entries::plain_names, out),
};
