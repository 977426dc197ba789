//! ENCODE's library, of Kheradpour and Kellis: a row for each position, after its consensus.
//!
//! ```text
//! >SIX5_disc1 SIX5_GM12878
//! G 0.008511 0.004255 0.987234 0.000000
//! A 0.902127 0.012766 0.038298 0.046809
//! R 0.455319 0.072340 0.344681 0.127660
//! ```

use std::cell::Cell;

use super::entries;
use super::row::Row;
use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::motif::file::format::Format;
use crate::motif::file::grid::Layout;
use crate::text::Lines;

pub(in crate::motif::file) const FORMAT: Format = Format {
    name: "encode",
    recognises,
    read: |lines, out| entries::read(lines, Layout::PositionRows, entries::plain_names, out),
};

/// Some entry must show that the letters are not its rows' own: by a code, or by too many rows.
fn recognises(lines: Lines, alphabet: &Alphabet) -> Result<bool> {
    let is_certain = Cell::new(false);
    let is_row = |row: Row| {
        is_certain.update(|yes| yes || row.label.is_some_and(|label| !alphabet.is_known(label)));
        row.may_have_consensus(alphabet)
    };
    let is_entry = |_, rows| {
        is_certain.update(|yes| yes || rows > alphabet.letters().len());
        rows > 0
    };
    Ok(entries::recognises(lines, is_row, is_entry)? && is_certain.get())
}
