//! A stream of lines as people save them. LF, CR and CRLF all end one, and blank ones do not count.

use crate::error::{Error, Result};
use crate::memory::try_extend;
use crate::text::{BYTE_ORDER_MARK, Input};

pub(super) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Goes past line ends and indentation, and returns the first byte of the next line, unconsumed.
#[inline]
pub(super) fn begin(input: &mut Input, is_indent: impl Fn(u8) -> bool) -> Result<Option<u8>> {
    loop {
        let text = input.peek(BYTE_ORDER_MARK.len())?;
        match text.first().copied() {
            Some(byte) if is_line_end(byte) || is_indent(byte) => input.consume(1),
            // Files that were joined with `cat` have these in the middle.
            _ if text.starts_with(BYTE_ORDER_MARK) => input.consume(BYTE_ORDER_MARK.len()),
            first => return Ok(first),
        }
    }
}

/// Hands the rest of the line to `visit`, in pieces, and stops before its end.
#[inline]
pub(super) fn read(input: &mut Input, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    loop {
        let text = input.peek(1)?;
        let end = memchr::memchr2(b'\n', b'\r', text);
        let piece = &text[..end.unwrap_or(text.len())];
        visit(piece)?;
        let length = piece.len();
        let is_last = end.is_some() || text.is_empty();
        input.consume(length);
        if is_last {
            return Ok(());
        }
    }
}

/// Makes `line` the rest of the line, which may be `most_bytes` long.
#[inline]
pub(super) fn read_into(input: &mut Input, line: &mut Vec<u8>, most_bytes: usize) -> Result<()> {
    line.clear();
    read(input, |piece| {
        if line.len() + piece.len() > most_bytes {
            let cause =
                format_args!("a line is over {most_bytes} bytes long; has it lost its end?");
            return Err(Error::format(cause));
        }
        Ok(try_extend(line, piece)?)
    })
}

pub(super) fn skip(input: &mut Input) -> Result<()> {
    read(input, |_| Ok(()))
}

/// Goes past the end of this line, and any empty lines after it.
pub(super) fn skip_ends(input: &mut Input) -> Result<()> {
    while input.peek(1)?.first().copied().is_some_and(is_line_end) {
        input.consume(1);
    }
    Ok(())
}
