//! Matrices as blocks of numbers: JASPAR, HOMER, and raw counts in rows or columns.
//!
//! A block may have a `>` header or title lines before it, and letters in front of its rows or
//! above its columns. Without letters, its shape must tell which way round it is.

use super::{Collector, Grid, is_blank, parse_number, split_tag};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::memory::{TryVec, try_collect};
use crate::text::Lines;
use crate::wording::{display, quote};

fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    let separates = |c: char| c.is_whitespace() || "[]|:,;\"".contains(c);
    line.split(separates).filter(|word| !word.is_empty())
}

fn as_letter(word: &str) -> Option<u8> {
    if let [letter @ (b'A'..=b'Z' | b'a'..=b'z')] = word.as_bytes() { Some(*letter) } else { None }
}

/// A row's letter, if it has one, and its other words, less a consensus letter after the numbers.
fn split_row(line: &str) -> (Option<u8>, impl Iterator<Item = &str> + Clone) {
    let label = words(line).next().and_then(as_letter);
    let has_consensus = words(line).next().and_then(parse_number).is_some()
        && words(line).last().and_then(as_letter).is_some();
    let count = words(line).count();
    (
        label,
        words(line)
            .take(count - usize::from(has_consensus && count > 4))
            .skip(usize::from(label.is_some())),
    )
}

/// Whether numbers count up from 0 or 1, as positions do.
fn are_positions(numbers: impl Iterator<Item = Option<f64>> + Clone) -> bool {
    [0, 1].into_iter().any(|first| {
        numbers.clone().zip(first..).all(|(number, position)| number == Some(position.into()))
    })
}

pub(super) fn recognises(line: &str, alphabet: &Alphabet) -> bool {
    let (label, mut rest) = split_row(line);
    let digits_are_letters = alphabet.letters().iter().any(u8::is_ascii_digit);
    let fewest = if label.is_some() && line.contains('[') { 1 } else { 2 };
    !digits_are_letters
        && rest.clone().all(|word| parse_number(word).is_some())
        && rest.nth(fewest - 1).is_some()
}

/// Whether commas stand between digits although something else separates the numbers.
fn has_decimal_comma(line: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut cells = line.split([' ', '\t', ';']).filter(|cell| cell.contains(is_digit));
    let has_comma = |cell: &str| cell.trim_matches(|c| !is_digit(c)).contains(',');
    cells.clone().nth(1).is_some() && cells.any(has_comma)
}

/// The letters of a heading such as `Pos A C G T`.
fn column_letters(line: &str) -> Option<impl Iterator<Item = u8>> {
    let skip = usize::from(words(line).next().and_then(as_letter).is_none());
    let heads = words(line).skip(skip).take(256);
    let letters = heads.filter(|word| !word.eq_ignore_ascii_case("consensus")).map(as_letter);
    let are_letters = letters.clone().all(|letter| letter.is_some());
    (are_letters && letters.clone().count() > 1).then(|| letters.flatten())
}

/// Whether a word is what R or a spreadsheet writes for a missing number.
fn is_missing_value(word: &str) -> bool {
    ["na", "nan", "n/a"].iter().any(|mark| mark.eq_ignore_ascii_case(word))
}

struct Block<'a> {
    names: [&'a str; 3],
    /// The line of the `>` header, which promises a matrix.
    header: Option<usize>,
    is_homer: bool,
    has_column_letters: bool,
    has_position_heading: bool,
    grid: Grid<'a>,
}

impl<'a> Block<'a> {
    fn new(out: &Collector<'a>) -> Self {
        let grid = Grid::new(out.meter);
        Block {
            names: [""; 3],
            header: None,
            is_homer: false,
            has_column_letters: false,
            has_position_heading: false,
            grid,
        }
    }

    fn set_header(&mut self, line: usize, header: &'a str) {
        let (first, rest) = split_tag(header);
        // HOMER's is the consensus, the name, a threshold and more. Only tabs allow spaces in the name.
        let (second, more) = rest.split_once('\t').unwrap_or_else(|| split_tag(rest));
        self.is_homer = first.bytes().all(|byte| !Alphabet::dna().code(byte).is_empty())
            && parse_number(split_tag(more).0).is_some()
            && (more.contains(['.', '\t']) || header.contains('\t'));
        self.names = match self.is_homer {
            true => [second, second.split(['(', '/']).next().unwrap_or(""), first],
            false => [first, rest, second],
        };
        self.header = Some(line);
    }

    fn add_row(&mut self, number: usize, line: &str, out: &Collector) -> Result<()> {
        let (label, rest) = split_row(line);
        let grid = &mut self.grid;
        if has_decimal_comma(line) {
            return Err(
                Error::format("a number has a comma in it; write 0.5 and 1200").on_line(number)
            );
        }
        if label.is_some()
            && grid.labels.is_empty()
            && grid.rows() == 1
            && are_positions(grid.values.iter().copied().map(Some))
        {
            grid.values.clear();
        }
        if label.is_some() && self.has_column_letters
            || grid.rows() > 0 && label.is_some() != grid.letters_in_rows
        {
            return Err(
                Error::format("either every row starts with a letter or none").on_line(number)
            );
        }
        grid.letters_in_rows = label.is_some();
        if let Some(label) = label {
            grid.labels.try_push(label)?;
        }
        let is_numbered = self.has_position_heading
            || (self.has_column_letters && rest.clone().count() == grid.labels.len() + 1);
        let position = rest.clone().next().and_then(parse_number);
        if is_numbered && ![0, 1].iter().any(|first| position == Some((grid.rows() + first) as f64))
        {
            let message =
                format_args!("expected position {}, and a number for each letter", grid.rows() + 1);
            return Err(Error::format(message).on_line(number));
        }
        grid.push_row(number, rest.skip(usize::from(is_numbered)), out.reader)
    }

    /// Hands over the matrix, if there is one, and starts the next.
    fn finish(&mut self, out: &mut Collector<'a>) -> Result<()> {
        let Block { names, header, is_homer, mut grid, .. } =
            std::mem::replace(self, Block::new(out));
        let (rows, across, letters) = (grid.rows(), grid.across, out.alphabet().letters().len());
        if rows == 0 {
            if header.is_none() && !names[0].is_empty() {
                out.note(format_args!("no matrix follows the title {}", quote(names[0])))?;
            }
            let empty = |line| {
                Error::format(format_args!("{} has no matrix", quote(names[0]))).on_line(line)
            };
            return header.map(empty).map_or(Ok(()), Err);
        }
        if grid.labels.is_empty() && !is_homer {
            let is_numbered = across == letters + 1
                && are_positions(grid.values.iter().step_by(across).copied().map(Some));
            let is_ambiguous = rows == letters && (across == letters || is_numbered);
            let fits = rows == letters || (across == letters && rows > 1);
            if fits && !is_ambiguous {
                grid.letters_in_rows = rows == letters;
                return out.matrix(&names, &grid);
            }
            let own = quote(out.alphabet().letters());
            let cause = display(|f| match is_ambiguous {
                true => f.write_str(
                    "is ambiguous: its rows may be letters or positions; put each letter before \
                     its row, or the letters above the columns",
                ),
                false => write!(f, "has neither a row nor a column for each of {own}"),
            });
            let message = format_args!("a {rows} x {across} matrix without letters {cause}");
            return Err(Error::format(message).on_line(grid.line));
        }
        out.matrix(&names, &grid)
    }
}

pub(super) fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let mut block = Block::new(out);
    while let Some((number, line)) = lines.next()? {
        let line = line.trim().trim_start_matches('"');
        let (label, rest) = split_row(line);
        let has_rows = block.grid.rows() > 0;
        let numbers = rest.clone().filter(|word| parse_number(word).is_some()).count();
        if is_blank(line) {
            // Only a block with nothing else to delimit it ends at an empty line.
            if has_rows && block.header.is_none() && block.grid.labels.is_empty() {
                block.finish(out)?;
            }
        } else if let Some(header) = line.strip_prefix('>') {
            block.finish(out)?;
            block.set_header(number, header.trim_end_matches([',', ';', '"']));
        } else if label.is_none()
            && !has_rows
            && numbers > 1
            && numbers + 1 == rest.clone().count()
            && are_positions(rest.clone().skip(1).map(parse_number))
            && rest.clone().next().and_then(parse_number).is_none()
        {
            // A heading such as "Pos 1 2 3 4".
        } else if numbers * 2 > rest.clone().count()
            || (has_rows && rest.clone().all(is_missing_value))
            || (numbers > 0 && has_rows && rest.count() == block.grid.across)
        {
            let is_full = block.grid.rows() == out.alphabet().letters().len();
            if block.grid.letters_in_rows && is_full {
                block.finish(out)?;
            }
            block.add_row(number, line, out)?;
        } else {
            let is_next_entry =
                matches!(split_tag(line).0, "TF" | "Gene" | "Motif") && block.has_column_letters;
            if has_rows || is_next_entry {
                block.finish(out)?;
            }
            match column_letters(line) {
                Some(letters) => {
                    block.has_position_heading = label.is_none();
                    (block.grid.labels, block.has_column_letters) = (try_collect(letters)?, true);
                }
                None if label.is_some() && line.contains('[') => {
                    block.add_row(number, line, out)?
                }
                None if block.header.is_some() => {
                    let message = format_args!("expected a row of numbers, not {}", quote(line));
                    return Err(Error::format(message).on_line(number));
                }
                None => match split_tag(line.trim_end_matches([',', ';', '"'])) {
                    ("Motif" | "MOTIF", name) => block.names = [name, block.names[0], ""],
                    ("Gene" | "TF", name) => {
                        block.names[0] = name.trim_start_matches("Name").trim()
                    }
                    (name, _) if block.names[0].is_empty() => block.names[0] = name,
                    _ => {}
                },
            }
        }
    }
    block.finish(out)
}
