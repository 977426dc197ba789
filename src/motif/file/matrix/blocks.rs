//! Cutting a file of bare matrices into blocks of numbers, each with what is written around it.

use super::entries::{self, Names};
use super::homer;
use super::row::{Row, are_all_letters, are_positions, as_letter, words};
use crate::budget::Meter;
use crate::error::{Error, Result};
use crate::limits::MAX_LETTERS;
use crate::memory::{TryVec, try_collect};
use crate::motif::file::grid::{Grid, Layout};
use crate::motif::file::lines::{is_blank, is_number, parse_number, split_tag};
use crate::motif::file::options::Options;
use crate::motif::notes::Notes;
use crate::text::Lines;
use crate::wording::quote;

/// What R or a spreadsheet writes for a missing number.
const MISSING_VALUES: [&str; 3] = ["na", "nan", "n/a"];
/// What stands above the positions' numbers, or in front of them.
const POSITION_HEADINGS: [&str; 3] = ["pos", "position", "po"];

fn is_one_of(word: &str, list: &[&str]) -> bool {
    list.iter().any(|own| own.eq_ignore_ascii_case(word))
}

/// The letters of a heading such as `Pos A C G T`.
pub(super) fn column_letters(line: &str) -> Option<impl Iterator<Item = u8>> {
    let skip = usize::from(words(line).next().and_then(as_letter).is_none());
    let heads = words(line).skip(skip).take(MAX_LETTERS);
    let letters = heads.filter(|word| !word.eq_ignore_ascii_case("consensus")).map(as_letter);
    let are_letters = letters.clone().all(|letter| letter.is_some());
    (are_letters && letters.clone().count() > 1).then(|| letters.flatten())
}

/// A comment is no heading, which matters if it has the letters in another order.
fn note_commented_letters(
    number: usize,
    line: &str,
    options: &Options,
    notes: &mut Notes,
) -> Result<()> {
    let Some(letters) = line.strip_prefix('#').and_then(column_letters) else { return Ok(()) };
    let letters = try_collect(letters)?;
    let alphabet = &options.alphabet;
    if !are_all_letters(&letters, alphabet) || letters.is_sorted_by_key(|&own| alphabet.letter(own))
    {
        return Ok(());
    }
    let place = format_args!("line {number}");
    notes.add(
        place,
        format_args!("{place} is a comment, so its order of letters is not used; remove '#'"),
    )
}

pub(super) struct Block<'a> {
    pub(super) names: Names<'a>,
    /// The line of its `>` header, which promises a matrix.
    pub(super) header: Option<usize>,
    pub(super) has_homers_header: bool,
    /// The line of the letters above its columns, which are the grid's.
    pub(super) heading: Option<usize>,
    /// Whether those have a word in front, so that each row starts with its position.
    has_position_column: bool,
    /// The letter in front of each row, if there are any.
    pub(super) labels: Vec<u8>,
    /// Whether each of them can be its row's consensus.
    pub(super) may_have_consensus: bool,
    /// Kept in case it turns out to be a title that is a number.
    last_row: &'a str,
    pub(super) grid: Grid<'a>,
}

/// What a line is, given the block so far.
enum Line<'a> {
    Blank,
    Header(&'a str),
    /// Such as `Pos 1 2 3 4`.
    Positions,
    Row(Row<'a>),
    Letters,
    Title,
}

impl<'a> Block<'a> {
    fn new(meter: &'a Meter<'a>) -> Self {
        Block {
            names: [""; _],
            header: None,
            has_homers_header: false,
            heading: None,
            has_position_column: false,
            labels: Vec::new(),
            may_have_consensus: true,
            last_row: "",
            grid: Grid::new(Layout::PositionRows, meter),
        }
    }

    fn has_rows(&self) -> bool {
        self.grid.row_count() > 0
    }

    fn is_empty(&self) -> bool {
        !self.has_rows() && self.header.or(self.heading).is_none() && self.names[0].is_empty()
    }

    fn classify(&self, line: &'a str) -> Line<'a> {
        // RSAT's comments start with a semicolon and a space, and it ends a matrix with slashes.
        if is_blank(line) || line.starts_with("; ") || line == "//" {
            return Line::Blank;
        } else if let Some(header) = entries::header(line) {
            return Line::Header(header);
        }
        let row = Row::new(line);
        let first = words(line).next().unwrap_or("");
        let lists_positions = row.label.is_none()
            && !is_number(first)
            && (row.length > 2 || is_one_of(first, &POSITION_HEADINGS))
            && row.length > 1
            && are_positions(row.words().skip(1).map(parse_number));
        // A row with a fault in it is still a row, and gets its error.
        let is_faulty_row = self.has_rows()
            && (row.words().all(|word| is_one_of(word, &MISSING_VALUES))
                || (row.numbers > 0 && row.length == self.grid.across && row.length > 2));
        // R calls columns V1, V2 and so on.
        let has_names_of_r = first == "V1"
            && are_positions(words(line).map(|word| word.strip_prefix('V').and_then(parse_number)));
        if (lists_positions || has_names_of_r) && !self.has_rows() {
            Line::Positions
        } else if row.numbers * 2 > row.length || row.is_meant_as_numbers() || is_faulty_row {
            Line::Row(row)
        } else if column_letters(line).is_some() {
            Line::Letters
        } else if row.label.is_some() && row.has_brackets() {
            Line::Row(row)
        } else {
            Line::Title
        }
    }

    /// Whether `line` starts the next block.
    fn ends_before(&self, kind: &Line, line: &str, letter_count: usize) -> bool {
        match kind {
            // Only a block with nothing else to delimit it ends at an empty line.
            Line::Blank => {
                self.has_rows() && self.header.or(self.heading).is_none() && self.labels.is_empty()
            }
            Line::Header(_) => !self.is_empty(),
            Line::Positions => false,
            // Rows for letters end with the last letter, unless they may as well be positions.
            Line::Row(row) => {
                let may_go_on = self.may_have_consensus && row.length == letter_count;
                self.labels.len() >= letter_count
                    && self.labels.len().is_multiple_of(letter_count)
                    && !(may_go_on && row.label.is_some())
            }
            Line::Letters => self.has_rows() || self.heading.is_some(),
            Line::Title => {
                let starts_entry = matches!(split_tag(line).0, "TF" | "Gene" | "Motif");
                self.has_rows() || (starts_entry && self.heading.is_some())
            }
        }
    }

    fn add_row(&mut self, number: usize, row: Row<'a>, options: &Options) -> Result<()> {
        let grid = &mut self.grid;
        if row.has_decimal_comma() {
            return Err(Error::format("a number has a comma in it; write 0.5 and 1200"));
        }
        // A lone row before those with letters turns out to have been a title or a heading.
        if row.label.is_some() && self.labels.is_empty() && grid.row_count() == 1 {
            let positions = grid.values.iter().copied().map(Some);
            if is_number(self.last_row) && self.names[0].is_empty() {
                self.names[0] = self.last_row;
                grid.values.clear();
            } else if are_positions(positions) {
                grid.values.clear();
            }
        }
        self.last_row = row.line;
        let others_have_labels = !self.labels.is_empty();
        let is_like_others = grid.row_count() == 0 || row.label.is_some() == others_have_labels;
        if !is_like_others || (row.label.is_some() && self.heading.is_some()) {
            return Err(Error::format("either every row starts with a letter or none"));
        }
        if let Some(label) = row.label {
            self.labels.try_push(label)?;
        }
        self.may_have_consensus &= row.may_have_consensus(&options.alphabet);

        let is_numbered = self.has_position_column
            || (self.heading.is_some() && row.length == grid.letters.len() + 1);
        let position = row.words().next().and_then(parse_number);
        let rows = grid.row_count();
        // Positions may count from 0 or from 1.
        if is_numbered && ![rows, rows + 1].iter().any(|&own| position == Some(own as f64)) {
            let message =
                format_args!("expected position {}, and a number for each letter", rows + 1);
            return Err(Error::format(message));
        }
        grid.push_row(number, row.words().skip(usize::from(is_numbered)), options)
    }

    fn add_title(&mut self, number: usize, line: &'a str, notes: &mut Notes) -> Result<()> {
        if self.header.is_some() {
            let message = format_args!("expected a row of numbers, not {}", quote(line));
            return Err(Error::format(message));
        }
        match split_tag(line.trim_end_matches([',', ';', '"'])) {
            // CIS-BP's facts.
            ("Motif" | "MOTIF", name) if !name.is_empty() => self.names = [name, self.names[0], ""],
            ("Gene" | "TF", name) if !name.is_empty() => {
                self.names[0] = name.trim_start_matches("Name").trim();
            }
            // UniPROBE's titles, such as "Protein: Cbf1  Seed k-mer: ATCACGTG".
            ("Protein:" | "Gene:", rest) if self.names[0].is_empty() => {
                self.names[0] = split_tag(rest).0;
            }
            (name, _) if self.names[0].is_empty() => self.names[0] = name,
            _ => {
                let message =
                    format_args!("line {number} is skipped as a further title: {}", quote(line));
                notes.add(format_args!("line {number}"), message)?;
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        number: usize,
        line: &'a str,
        kind: Line<'a>,
        options: &Options,
        notes: &mut Notes,
    ) -> Result<()> {
        match kind {
            Line::Blank => note_commented_letters(number, line, options, notes)?,
            Line::Positions => {}
            Line::Header(header) => {
                let homers = homer::names(header);
                self.names = homers.unwrap_or_else(|| entries::plain_names(header));
                self.has_homers_header = homers.is_some();
                self.header = Some(number);
            }
            Line::Row(row) => self.add_row(number, row, options)?,
            Line::Letters => {
                self.grid.letters = try_collect(column_letters(line).into_iter().flatten())?;
                self.has_position_column = Row::new(line).label.is_none();
                self.heading = Some(number);
            }
            Line::Title => self.add_title(number, line, notes)?,
        }
        Ok(())
    }

    /// The next block, which may lack rows.
    pub(super) fn next(
        lines: &mut Lines<'a>,
        options: &Options,
        meter: &'a Meter<'a>,
        notes: &mut Notes,
    ) -> Result<Option<Block<'a>>> {
        let mut block = Block::new(meter);
        // `lines` moves on only past those that the block takes.
        let mut ahead = lines.clone();
        while let Some((number, line)) = ahead.next()? {
            let line = line.trim().trim_start_matches('"');
            let kind = block.classify(line);
            if block.ends_before(&kind, line, options.alphabet.letters().len()) {
                break;
            }
            block.add(number, line, kind, options, notes).map_err(|error| error.on_line(number))?;
            *lines = ahead.clone();
        }
        Ok((!block.is_empty()).then_some(block))
    }
}
