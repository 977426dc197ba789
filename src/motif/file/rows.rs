//! Rows of cells, as spreadsheets and people write them.

use std::borrow::Cow;

use super::lines::is_blank;
use crate::error::{Error, Result};
use crate::limits::MAX_TABLE_COLUMNS;
use crate::memory::{TryVec, try_format};
use crate::text::Lines;
use crate::wording::join;

/// In the order in which they are tried.
pub(super) const SEPARATORS: [u8; 3] = [b'\t', b';', b','];
/// A quotation mark that is not closed within so many lines is taken as a stray one.
const MOST_LINES_IN_A_ROW: usize = 100;
/// The digits before the comma of a repeat such as `(15,19)`, and then some.
const MOST_DIGITS: usize = 20;
/// A longer cell is no name, and keeps its doubled quotation marks rather than being copied.
const LONGEST_UNESCAPED: usize = 1 << 16;

pub(super) type Cells<'a> = Vec<Cow<'a, str>>;

/// A line, or several if a quoted cell has line breaks.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) last_line: usize,
    pub(super) text: &'a str,
}

#[derive(Clone, Copy, PartialEq)]
enum Quoting {
    BeforeCell,
    InCell,
    InQuotes,
    /// After a quotation mark, which either ends the cell or is the first of two.
    AfterQuotes,
    /// Text has followed the closing mark.
    Broken,
}

impl Quoting {
    fn after(self, text: &str) -> Quoting {
        text.bytes().fold(self, |state, byte| match (state, byte) {
            (Quoting::Broken, _) => state,
            (Quoting::InQuotes, b'"') => Quoting::AfterQuotes,
            (Quoting::InQuotes, _) | (Quoting::BeforeCell | Quoting::AfterQuotes, b'"') => {
                Quoting::InQuotes
            }
            _ if SEPARATORS.contains(&byte) => Quoting::BeforeCell,
            (_, b' ') => state,
            (Quoting::AfterQuotes, _) => Quoting::Broken,
            _ => Quoting::InCell,
        })
    }
}

/// The next row, even if it is blank.
pub(super) fn next<'a>(lines: &mut Lines<'a>) -> Result<Option<Row<'a>>> {
    let start = lines.clone();
    let Some((line, text)) = lines.next()? else { return Ok(None) };
    let alone = Row { line, last_line: line, text };
    let is_open = text.contains('"') && Quoting::BeforeCell.after(text) == Quoting::InQuotes;
    if !is_open || is_blank(text.trim()) {
        return Ok(Some(alone));
    }
    let mut ahead = lines.clone();
    while let Some((last_line, more)) =
        ahead.next()?.filter(|(number, _)| number - line < MOST_LINES_IN_A_ROW)
    {
        match Quoting::InQuotes.after(more) {
            Quoting::InQuotes => {}
            Quoting::Broken => break,
            _ => {
                *lines = ahead;
                return Ok(Some(Row { line, last_line, text: start.up_to(lines) }));
            }
        }
    }
    // Only a lone mark that opens a line without tabs is an error. Any other is part of its cell.
    if text.trim_start().starts_with('"') && text.matches('"').count() == 1 && !text.contains('\t')
    {
        return Err(Error::format("a quoted cell is not closed; add '\"' after it").on_line(line));
    }
    Ok(Some(alone))
}

/// The first `separator` outside quotes and, for a comma, outside a repeat's brackets.
pub(super) fn find_separator(text: &str, separator: u8) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut quoted = false;
    // Quotation marks count only in a cell that starts with one.
    let may_quote = text.trim_start_matches(' ').starts_with('"');
    let in_repeat = |at: usize| {
        let before = bytes[..at].iter().rev().take(MOST_DIGITS).find(|byte| !byte.is_ascii_digit());
        separator == b',' && matches!(before, Some(b'(' | b'{'))
    };
    (0..bytes.len()).find(|&at| {
        quoted ^= may_quote && bytes[at] == b'"';
        bytes[at] == separator && !quoted && !in_repeat(at)
    })
}

/// The separator of a row of headings.
pub(super) fn separator_of(text: &str) -> Option<u8> {
    SEPARATORS.into_iter().find(|&separator| find_separator(text, separator).is_some())
}

/// A line break inside becomes a space.
fn unquote(cell: &str) -> Result<Cow<'_, str>> {
    let Some(inner) = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return Ok(cell.trim().into());
    };
    if !inner.contains(['"', '\n', '\r']) || inner.len() > LONGEST_UNESCAPED {
        return Ok(inner.trim().into());
    }
    let lines = inner.split(['\n', '\r']).map(str::trim_ascii).filter(|line| !line.is_empty());
    let unescaped = lines.map(|line| join(line.split("\"\""), "\""));
    Ok(try_format(join(unescaped, " "))?.into())
}

impl<'a> Row<'a> {
    pub(super) fn is_blank(self) -> bool {
        is_blank(self.text.trim())
    }

    /// Splits at `separator`, or at spaces if the row has none. It drops a trailing comment, and
    /// empty cells at the end.
    pub(super) fn split(self, separator: Option<u8>, cells: &mut Cells<'a>) -> Result<()> {
        cells.clear();
        let separator = separator.filter(|&own| find_separator(self.text, own).is_some());
        if let Some(separator) = separator {
            let mut rest = self.text;
            while let Some(at) = find_separator(rest, separator)
                && cells.len() <= MAX_TABLE_COLUMNS
            {
                cells.try_push(unquote(&rest[..at])?)?;
                rest = &rest[at + 1..];
            }
            // "primer #1" is a name.
            let is_comment =
                |&at: &usize| !rest[at + " #".len()..].starts_with(|c: char| c.is_ascii_digit());
            let comment =
                rest.find(" #").filter(is_comment).filter(|_| !rest.trim().starts_with('"'));
            cells.try_push(unquote(&rest[..comment.unwrap_or(rest.len())])?)?;
        } else if self.last_line > self.line {
            cells.try_push(unquote(self.text)?)?;
        } else {
            for word in self.text.split_whitespace().take(MAX_TABLE_COLUMNS + 1) {
                cells.try_push(unquote(word)?)?;
            }
        }
        // In a spreadsheet, cells such as #N/A and #1 are values.
        let comment_mark = if separator.is_some() { "# " } else { "#" };
        if let Some(comment) = cells.iter().skip(1).position(|cell| cell.starts_with(comment_mark))
        {
            // The search has skipped the first cell.
            cells.truncate(comment + 1);
        }
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        if cells.len() > MAX_TABLE_COLUMNS {
            let message = format_args!("a table has at most {MAX_TABLE_COLUMNS} columns");
            return Err(Error::limit(message).on_line(self.line));
        }
        Ok(())
    }
}

/// Empty if the row has no such column.
pub(super) fn cell<'a>(cells: &'a Cells, column: Option<usize>) -> &'a str {
    column.and_then(|column| cells.get(column)).map_or("", |cell| cell)
}

/// The column with this heading, in either case.
pub(super) fn column_of(headings: &Cells, heading: &str) -> Option<usize> {
    headings.iter().position(|own| own.eq_ignore_ascii_case(heading))
}
