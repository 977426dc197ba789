//! Pattern lists, and tables of names and patterns.
//!
//! Nothing marks a column as patterns, and many words are valid ones ("Human" is, in IUPAC
//! codes). So the first rows vote on what each column holds, the headings have a say, and
//! whatever could be a pattern but is not read as one gets a note.

use std::borrow::Cow;

use super::{Collector, is_blank};
use crate::alphabet::Alphabet;
use crate::error::{Error, ErrorKind, Result};
use crate::memory::{TryVec, try_collect, try_format};
use crate::motif::syntax;
use crate::text::Lines;
use crate::wording::{join, quote};

const ROWS_THAT_VOTE: usize = 200;
const MOST_COLUMNS: usize = 1000;
const MOST_TITLE_ROWS: usize = 5;
const PATTERN_HEADINGS: &str = "sequence sequences seq pattern patterns motif motifs site barcode \
    barcodes index primer adapter oligo consensus guide peptide epitope regex dna rna tag kmer";
const NAME_HEADINGS: &str = "name id label enzyme sample";

type Cells<'a> = Vec<Cow<'a, str>>;

/// The first `separator` outside quotes and, for a comma, outside a repeat's brackets.
fn find_separator(text: &str, separator: u8) -> Option<usize> {
    let (bytes, mut quoted) = (text.as_bytes(), false);
    let may_quote = text.trim_start_matches(' ').starts_with('"');
    let in_repeat = |at: usize| {
        let before = bytes[..at].iter().rev().take(20).find(|byte| !byte.is_ascii_digit());
        separator == b',' && before == Some(&b'(')
    };
    (0..bytes.len()).find(|&at| {
        quoted ^= may_quote && bytes[at] == b'"';
        bytes[at] == separator && !quoted && !in_repeat(at)
    })
}

fn unquote(cell: &str) -> Result<Cow<'_, str>> {
    Ok(match cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if inner.contains('"') && inner.len() < 1 << 16 => {
            try_format(join(inner.split("\"\""), "\""))?.into()
        }
        Some(inner) => inner.trim().into(),
        None => cell.trim().into(),
    })
}

/// Splits at `separator`, or at spaces if the line has none, and drops a trailing comment.
fn split<'a>(line: &'a str, separator: Option<u8>, cells: &mut Cells<'a>) -> Result<()> {
    cells.clear();
    if line.trim_start().starts_with('"') && line.matches('"').count() == 1 && !line.contains('\t')
    {
        return Err(Error::format(
            "a quoted cell is not closed on its line; remove the line break",
        ));
    }
    let separator = separator.filter(|&separator| find_separator(line, separator).is_some());
    if let Some(separator) = separator {
        let mut rest = line;
        while let Some(at) = find_separator(rest, separator).filter(|_| cells.len() <= MOST_COLUMNS)
        {
            cells.try_push(unquote(&rest[..at])?)?;
            rest = &rest[at + 1..];
        }
        let comment = rest.find(" #").filter(|_| !rest.trim().starts_with('"'));
        cells.try_push(unquote(&rest[..comment.unwrap_or(rest.len())])?)?;
    } else {
        for word in line.split_whitespace().take(MOST_COLUMNS + 1) {
            cells.try_push(unquote(word)?)?;
        }
    }
    // In a spreadsheet, cells such as #N/A and #1 are values.
    let is_comment =
        |cell: &Cow<str>| cell.starts_with(if separator.is_some() { "# " } else { "#" });
    if let Some(comment) = cells.iter().skip(1).position(is_comment) {
        cells.truncate(comment + 1);
    }
    while cells.last().is_some_and(|cell| cell.is_empty()) {
        cells.pop();
    }
    match cells.len() {
        ..=MOST_COLUMNS => Ok(()),
        _ => Err(Error::limit(format_args!("a table has at most {MOST_COLUMNS} columns"))),
    }
}

fn has_word(heading: &str, words: &str) -> bool {
    let mut own = heading.split(|c: char| !c.is_ascii_alphabetic());
    own.any(|own| words.split(' ').any(|word| word.eq_ignore_ascii_case(own)))
}

fn parses(cell: &str, alphabet: &Alphabet) -> bool {
    syntax::validate(alphabet, cell.as_bytes()).is_ok()
}

/// Whether a cell is written as patterns are, valid or not, rather than as names and words are.
fn resembles_pattern(cell: &str, alphabet: &Alphabet) -> bool {
    let count = |test: &dyn Fn(u8) -> bool| cell.bytes().filter(|&byte| test(byte)).count();
    let letters = count(&|byte| byte.is_ascii_alphabetic());
    if alphabet.is_dna() {
        let plain = count(&|byte| b"ACGTUN".contains(&byte.to_ascii_uppercase()));
        let is_word = count(&|byte| byte.is_ascii_lowercase()) + 1 == letters;
        letters >= 4 && plain * 2 > letters && !is_word && !cell.contains(['_', ' '])
    } else if alphabet.is_custom() {
        count(&|byte| alphabet.is_known(byte)) * 2 > cell.len()
    } else {
        let is_spelled_out = cell.contains(['[', '{']) || cell.contains("-x");
        is_spelled_out || (letters >= 3 && count(&|byte| byte.is_ascii_uppercase()) == cell.len())
    }
}

/// What each column holds.
struct Layout<'a> {
    separator: Option<u8>,
    /// The line of the last title or heading; the rows come after it.
    last_heading: usize,
    headings: Cells<'a>,
    patterns: Vec<usize>,
    name: Option<usize>,
    accession: Option<usize>,
    /// Columns from here on were not seen in the vote.
    columns: usize,
}

impl<'a> Layout<'a> {
    fn infer(mut lines: Lines<'a>, out: &mut Collector) -> Result<Layout<'a>> {
        let (mut sample, mut comment) = (Vec::new(), (0, ""));
        while let Some((number, line)) = lines.next()?.filter(|_| sample.len() < ROWS_THAT_VOTE) {
            if !is_blank(line.trim()) {
                sample.try_push((number, line))?;
            } else if let Some(text) = line.strip_prefix('#').filter(|text| {
                sample.is_empty()
                    || has_word(text, PATTERN_HEADINGS) && sample.len() <= MOST_TITLE_ROWS
            }) {
                comment = (number, text);
            }
        }
        let separator = [b'\t', b';', b','].into_iter().find(|&separator| {
            let has_it = |row: &&(usize, &str)| find_separator(row.1, separator).is_some();
            let is_letter = out.alphabet().is_known(separator);
            !is_letter && sample.iter().filter(has_it).count() * 2 >= sample.len()
        });
        let mut rows = Vec::new();
        for (number, line) in sample {
            let mut cells = Vec::new();
            split(line, separator, &mut cells).map_err(|error| error.on_line(number))?;
            rows.try_push((number, cells))?;
        }
        let (headings, patterns) = (Vec::new(), Vec::new());
        let mut layout = Layout {
            separator,
            last_heading: 0,
            headings,
            patterns,
            name: None,
            accession: None,
            columns: 0,
        };
        let titles = layout.take_headings(&mut rows, out)?;
        let rows = &rows[titles..];
        layout.columns = rows.iter().map(|row| row.1.len()).max().unwrap_or(0);
        // The headings may be in a comment, as in "#name<TAB>sequence".
        let mut commented = Vec::new();
        let is_last_before_rows =
            rows.first().is_some_and(|row| (layout.last_heading..row.0).contains(&comment.0));
        match split(comment.1, separator, &mut commented) {
            Ok(()) if is_last_before_rows && commented.len() >= layout.columns => {
                layout.headings = commented;
            }
            Err(error) if error.kind() == ErrorKind::OutOfMemory => return Err(error),
            _ => {}
        }
        layout.assign_columns(rows, out)?;
        Ok(layout)
    }

    /// Finds a row of headings and any titles above it, and returns how many rows those are.
    fn take_headings(
        &mut self,
        rows: &mut [(usize, Cells<'a>)],
        out: &mut Collector,
    ) -> Result<usize> {
        let alphabet = out.reader.alphabet.clone();
        let is_heading =
            |cell: &str| has_word(cell, PATTERN_HEADINGS) || has_word(cell, NAME_HEADINGS);
        let is_plain_heading =
            |cell: &str| cell.bytes().all(|byte| byte.is_ascii_alphabetic()) && is_heading(cell);
        let is_data = |cell: &Cow<str>| {
            !is_plain_heading(cell)
                && (parses(cell, &alphabet) || resembles_pattern(cell, &alphabet))
        };
        let is_surely_data = |cell: &Cow<str>| is_data(cell) && resembles_pattern(cell, &alphabet);
        let is_text = |cell: &Cow<str>| {
            cell.is_empty() || cell.contains(|c: char| c.is_lowercase() && c != 'x')
        };
        let is_title = |cells: &Cells| match &cells[..] {
            _ if cells.iter().any(is_surely_data) => false,
            [first, rest @ ..] if !rest.iter().any(|cell| is_heading(cell)) => {
                // In "primer_1 WWWW" and "motif P..P" the heading-like word is a name.
                let may_be_pattern = cells.last().is_some_and(is_data)
                    && (rest.is_empty() || !is_plain_heading(first));
                rest.iter().all(is_text) && !may_be_pattern
            }
            _ => true,
        };
        let leading = rows.iter().take(MOST_TITLE_ROWS).take_while(|row| is_title(&row.1));
        // Other rows may as well be mistyped motifs, and must get their error.
        let is_table = rows.last().is_some_and(|row| row.1.len() > 1);
        let is_vouched = |cells: &Cells| {
            cells.iter().any(|cell| is_heading(cell)) || (is_table && cells.iter().all(is_text))
        };
        let last = leading.enumerate().filter(|(_, row)| is_vouched(&row.1)).last();
        let Some((last, &(line, _))) = last else { return Ok(0) };
        for (number, cells) in &rows[..=last] {
            let is_plain = |cell: &Cow<str>| {
                PATTERN_HEADINGS.split(' ').any(|word| word.eq_ignore_ascii_case(cell))
            };
            if *number != line || !cells.last().into_iter().chain(cells.get(1)).any(is_plain) {
                let first = quote(cells.first().map_or("", |cell| cell));
                out.note(format_args!(
                    "line {number}, which starts with {first}, is read as a heading"
                ))?;
            }
        }
        self.last_heading = line;
        self.headings = std::mem::take(&mut rows[last].1);
        Ok(last + 1)
    }

    fn assign_columns(&mut self, rows: &[(usize, Cells)], out: &mut Collector) -> Result<()> {
        let alphabet = &out.reader.alphabet;
        let is_table = self.columns > 1;
        let most = |column: usize, test: &dyn Fn(&str) -> bool| {
            let voters = rows.iter().filter(|row| !is_table || row.1.len() > 1);
            let cells = voters.filter_map(|row| row.1.get(column)).filter(|cell| !cell.is_empty());
            cells.map(|cell| if test(cell) { 1 } else { -1 }).sum::<i32>() > 0
        };
        let heading = |column: usize| self.headings.get(column).map_or("", |heading| heading);
        let is_named = |column: usize| has_word(heading(column), NAME_HEADINGS);
        let possible =
            try_collect((0..self.columns).filter(|&c| most(c, &|cell| parses(cell, alphabet))))?;
        let likely = |c: usize| most(c, &|cell| resembles_pattern(cell, alphabet)) && !is_named(c);
        let headed = |c: usize| has_word(heading(c), PATTERN_HEADINGS) && !is_named(c);
        // A first column is names unless it has a heading, is as long as a barcode, or is all there is.
        let is_long =
            most(0, &|cell| cell.len() >= 6 && cell.bytes().all(|b| b"ACGT".contains(&b)));
        let is_wordy = |c: usize| {
            !likely(c) && most(c, &|cell| cell.contains(|c: char| c.is_lowercase() && c != 'x'))
        };
        let has_no_rival = possible.iter().all(|&c| c == 0 || is_wordy(c));
        // DNA is unmistakable, so a column of it is chosen even if mistyped, and gets its error.
        let chosen = |&c: &usize| match (c, possible.contains(&c)) {
            (0, is_possible) => {
                is_possible
                    && likely(c)
                    && (headed(c) || is_long || (has_no_rival && possible.len() > 1))
            }
            (_, true) => likely(c) || headed(c),
            (_, false) => likely(c) && alphabet.is_dna(),
        };
        self.patterns = try_collect((0..self.columns).filter(chosen))?;
        if self.patterns.is_empty() {
            let later = || possible.iter().copied().find(|&c| c > 0 && !is_named(c));
            let mistyped = || (0..self.columns).rev().find(|&c| headed(c) || likely(c));
            let first = possible.first().copied();
            let guess =
                first.filter(|&c| likely(c) && c > 0).or_else(later).or_else(mistyped).or(first);
            self.patterns.try_push(guess.unwrap_or(usize::from(is_table)))?;
        }
        let others = || (0..self.columns).filter(|column| !self.patterns.contains(column));
        self.name = others().find(|&column| is_named(column)).or_else(|| others().next());
        self.accession = others().find(|&c| Some(c) != self.name && c < self.patterns[0]);
        for column in others().filter(|column| possible.contains(column)) {
            let fate = match Some(column) == self.name {
                false => "is not read",
                true if likely(column) => "is read as names",
                true => continue,
            };
            out.note(format_args!("column {} {fate}, though it could be patterns", column + 1))?;
        }
        if self.patterns.len() > 1 {
            let columns = join(self.patterns.iter().map(|column| column + 1), ", ");
            out.note(format_args!("columns {columns} are all read as patterns"))?;
        }
        Ok(())
    }

    fn read_row(&self, line: usize, cells: &Cells, out: &mut Collector) -> Result<()> {
        let cell =
            |column: Option<usize>| column.and_then(|c| cells.get(c)).map_or("", |cell| &**cell);
        let (name, accession) = (cell(self.name), cell(self.accession));
        match (&cells[..], &self.patterns[..]) {
            ([only], _) if self.columns == 1 || resembles_pattern(only, out.alphabet()) => {
                out.pattern(line, &[], only.as_bytes())?;
            }
            ([name, pattern, ..], _) if self.columns == 1 => {
                out.pattern(line, &[name], pattern.as_bytes())?
            }
            (_, &[column]) => {
                out.pattern(line, &[name, accession], cell(Some(column)).as_bytes())?
            }
            (_, columns) => {
                let mut filled = columns.iter().filter(|&&c| !cell(Some(c)).is_empty()).peekable();
                if filled.peek().is_none() {
                    return out.pattern(line, &[name], b"");
                }
                for &column in filled {
                    let number = try_format(column + 1)?;
                    let heading = self.headings.get(column).map_or(&*number, |heading| heading);
                    out.meter.expect_bytes(name.len() + heading.len())?;
                    let full = match name {
                        "" => String::new(),
                        _ => try_format(format_args!("{name}:{heading}"))?,
                    };
                    out.pattern(line, &[&full, name, accession], cell(Some(column)).as_bytes())?;
                }
            }
        }
        let unseen = cells.iter().enumerate().skip(self.columns.max(2));
        for (column, _) in unseen.filter(|(_, cell)| parses(cell, &out.reader.alphabet)) {
            out.note(format_args!(
                "line {line}: column {} is not read, though it could be a pattern",
                column + 1
            ))?;
        }
        Ok(())
    }
}

pub(super) fn read<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let layout = Layout::infer(lines.clone(), out)?;
    let mut cells = Vec::new();
    while let Some((number, line)) = lines.next()? {
        if line.strip_prefix('#').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        {
            out.note(format_args!("line {number} starts with '#', and is skipped as a comment"))?;
        }
        if number > layout.last_heading && !is_blank(line.trim()) {
            split(line, layout.separator, &mut cells).map_err(|error| error.on_line(number))?;
            if !cells.is_empty() {
                layout.read_row(number, &cells, out)?;
            }
        }
    }
    Ok(())
}
