//! TRANSFAC: entries of tagged lines, each ended by `//`, with a numbered row for each position.
//! SwissRegulon's files are the same, with the further columns `cons` and `inf`.
//!
//! ```text
//! AC  M00001
//! ID  V$MYOD_01
//! XX
//! P0  A  C  G  T
//! 01  1  2  2  0  S
//! 02  2  1  2  0  R
//! XX
//! //
//! ```

use crate::error::{Error, Result};
use crate::limits::MAX_LETTERS;
use crate::memory::try_collect;
use crate::motif::file::collector::Collector;
use crate::motif::file::format::Format;
use crate::motif::file::grid::{Grid, Layout};
use crate::motif::file::lines::{has_mark, is_line_code, is_number, next_filled, split_tag};
use crate::text::Lines;
use crate::wording::quote;

pub(in crate::motif::file) const FORMAT: Format = Format {
    name: "transfac",
    recognises: |lines, alphabet| {
        // "PO 1 2 3" stands above rows for letters.
        let is_fit = |letter: u8| !letter.is_ascii_digit() || alphabet.is_known(letter);
        has_mark(lines, |line| Heading::of(line).is_some_and(|own| own.letters().any(is_fit)))
    },
    read,
};

/// The accession, the identifier, the factor's name and the description, in the order in which they
/// serve as the name.
const NAME_TAGS: [&str; 4] = ["AC", "ID", "NA", "DE"];
/// The first so many of them come once in an entry.
const UNIQUE_TAGS: usize = 2;

/// The `P0` line.
struct Heading<'a> {
    columns: &'a str,
    /// The letters come first, and any further columns after them.
    letter_count: usize,
    column_count: usize,
}

impl<'a> Heading<'a> {
    fn of(line: &'a str) -> Option<Heading<'a>> {
        let ("P0" | "PO", columns) = split_tag(line) else { return None };
        let words = columns.split_whitespace();
        let column_count = words.clone().count();
        let letter_count = words.take_while(|word| word.len() == 1).take(MAX_LETTERS).count();
        (letter_count > 1).then_some(Heading { columns, letter_count, column_count })
    }

    fn letters(&self) -> impl Iterator<Item = u8> {
        self.columns.split_whitespace().take(self.letter_count).map(|word| word.as_bytes()[0])
    }

    /// How many of a row's words are to be numbers: all but a consensus and the further columns.
    fn numbers_in(&self, row: &str) -> usize {
        let words = row.split_whitespace();
        let has_further_columns =
            self.column_count > self.letter_count && words.clone().count() == self.column_count;
        let has_consensus = words.clone().count() == self.letter_count + 1
            && words.last().is_some_and(|word| !is_number(word));
        if has_further_columns || has_consensus { self.letter_count } else { usize::MAX }
    }
}

struct Entry<'a> {
    names: [&'a str; NAME_TAGS.len()],
    /// The line of its last name or its heading.
    line: usize,
    heading: Option<Heading<'a>>,
    /// Whether a numbered row now belongs to the matrix.
    is_in_matrix: bool,
    /// Whether one belongs to another block, which has had its note.
    is_in_other_block: bool,
    grid: Grid<'a>,
}

impl<'a> Entry<'a> {
    fn new(out: &Collector<'a>) -> Self {
        Entry {
            names: [""; _],
            line: 0,
            heading: None,
            is_in_matrix: false,
            is_in_other_block: false,
            grid: Grid::new(Layout::PositionRows, out.meter),
        }
    }

    fn take_name(&mut self, slot: usize, text: &'a str, out: &mut Collector<'a>) -> Result<()> {
        let is_repeated = !self.names[slot].is_empty();
        if is_repeated && slot < UNIQUE_TAGS {
            let tag = NAME_TAGS[slot];
            return Err(Error::format(format_args!(
                "a second {tag} line in one entry; is a '//' missing?"
            )));
        }
        // STAMP takes entries that have only these names, and no '//'.
        let has_unique_name = self.names[..UNIQUE_TAGS].iter().any(|name| !name.is_empty());
        if is_repeated && !has_unique_name && self.grid.row_count() > 0 {
            self.finish(out)?;
        }
        self.names[slot] = if NAME_TAGS[slot] == "NA" { text } else { split_tag(text).0 };
        Ok(())
    }

    fn take_row(&mut self, number: usize, line: &str, out: &mut Collector<'a>) -> Result<()> {
        let (position, rest) = split_tag(line);
        // A stray tag inside the matrix does not end it.
        let is_next = position.parse() == Ok(self.grid.next_position());
        let belongs = self.is_in_matrix || (is_next && !self.is_in_other_block);
        if let Some(heading) = self.heading.as_ref().filter(|_| belongs) {
            let words = rest.split_whitespace().take(heading.numbers_in(rest));
            self.is_in_matrix = true;
            return self.grid.push_numbered_row(number, position, words, out.options);
        }
        if !self.is_in_other_block {
            self.is_in_other_block = true;
            let message = format_args!(
                "line {number}: numbered rows that are not under a P0 line are skipped"
            );
            out.notes.add(format_args!("line {number}"), message)?;
        }
        Ok(())
    }

    fn take(&mut self, number: usize, line: &'a str, out: &mut Collector<'a>) -> Result<()> {
        let (tag, rest) = split_tag(line);
        let is_row = tag.bytes().all(|byte| byte.is_ascii_digit())
            // A mistyped number, such as "O2", must get its error.
            || (self.is_in_matrix
                && tag.ends_with(|c: char| c.is_ascii_digit())
                && is_number(split_tag(rest).0));
        if is_row {
            return self.take_row(number, line, out);
        }
        self.is_in_matrix = false;
        if let Some(slot) = NAME_TAGS.iter().position(|known| *known == tag) {
            self.take_name(slot, rest, out)?;
            self.line = number;
        } else if let Some(heading) = Heading::of(line) {
            if self.heading.is_some() {
                return Err(Error::format("a second matrix in one entry; is a '//' missing?"));
            }
            self.grid.letters = try_collect(heading.letters())?;
            self.heading = Some(heading);
            self.line = number;
            self.is_in_matrix = true;
            self.is_in_other_block = false;
        } else if tag == "//" {
            self.finish(out)?;
        } else if !is_line_code(tag) {
            out.pass_over(number, line)?;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut Collector<'a>) -> Result<()> {
        let Entry { names, line, heading, grid, .. } = std::mem::replace(self, Entry::new(out));
        match names.iter().find(|name| !name.is_empty()).map(quote) {
            _ if grid.row_count() > 0 => out.matrix(&names, &grid),
            _ if heading.is_some() => out.matrix(&names, &Grid { line, ..grid }),
            Some(name) => {
                out.notes.add(name, format_args!("line {line}: entry {name} has no matrix"))
            }
            None => Ok(()),
        }
    }
}

fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let mut entry = Entry::new(out);
    while let Some((number, line)) = next_filled(&mut lines)? {
        entry.take(number, line, out).map_err(|error| error.on_line(number))?;
    }
    if entry.grid.row_count() > 0 {
        out.notes.add("", "the last entry does not end in '//'; is the file cut off?")?;
    }
    entry.finish(out)
}
