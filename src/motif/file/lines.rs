//! What the formats have in common, line by line.

use crate::error::Result;
use crate::text::Lines;

/// A format that has a mark shows it within so many lines.
pub(super) const LINES_TO_RECOGNISE: usize = 1000;

/// Whether a trimmed line is a comment, a Markdown fence, Excel's note of its separator, or holds
/// nothing but separators. Every format may have those.
pub(super) fn is_blank(line: &str) -> bool {
    // 0x1A ends a file of DOS.
    ["#", "```", "sep=", "\"sep="].iter().any(|start| line.starts_with(start))
        || line.bytes().all(|byte| b",;\t \x1a".contains(&byte))
}

/// The next line that is not blank, trimmed, with its number.
pub(super) fn next_filled<'a>(lines: &mut Lines<'a>) -> Result<Option<(usize, &'a str)>> {
    while let Some((number, line)) = lines.next()? {
        if !is_blank(line.trim()) {
            return Ok(Some((number, line.trim())));
        }
    }
    Ok(None)
}

/// The number of the first line that passes a test, if it is among those that a mark can be in.
pub(super) fn find_mark<'a>(
    mut lines: Lines<'a>,
    mut test: impl FnMut(&'a str) -> bool,
) -> Result<Option<usize>> {
    for _ in 0..LINES_TO_RECOGNISE {
        match next_filled(&mut lines)? {
            Some((number, line)) if test(line) => return Ok(Some(number)),
            Some(_) => {}
            None => break,
        }
    }
    Ok(None)
}

pub(super) fn has_mark<'a>(lines: Lines<'a>, test: impl FnMut(&'a str) -> bool) -> Result<bool> {
    Ok(find_mark(lines, test)?.is_some())
}

/// A line's first word and the rest.
pub(super) fn split_tag(line: &str) -> (&str, &str) {
    let line = line.trim();
    line.split_once(char::is_whitespace).map_or((line, ""), |(tag, rest)| (tag, rest.trim_start()))
}

/// Whether a word is one of the two-letter codes that start the lines of a database's flat file.
pub(super) fn is_line_code(word: &str) -> bool {
    let is_fit = |byte: u8| byte.is_ascii_uppercase() || byte.is_ascii_digit();
    word.len() == 2 && word.bytes().all(is_fit) && !word.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn parse_number(word: &str) -> Option<f64> {
    // Rust would also take "nan" and "inf", which are as likely to be peptides.
    word.parse().ok().filter(|_| word.bytes().any(|byte| byte.is_ascii_digit()))
}

pub(super) fn is_number(word: &str) -> bool {
    parse_number(word).is_some()
}
