//! An expression's text: parsing it within limits, and errors that point into it.

use std::fmt::Display;

use regex_syntax::ast::{self, Ast};

use crate::error::{Error, ErrorKind, Result};
use crate::limits::{MAX_REGEX_BYTES, MAX_REGEX_NESTING};
use crate::memory::expect_room;
use crate::wording::quote;

/// What regex-syntax may allocate for each byte of an expression, twice over. Its largest piece is
/// a letter in a class, which takes 160 bytes in a vector that grows by doubling.
const TREE_BYTES_PER_BYTE: usize = 1280;
const TREE_BYTES_IN_ANY_CASE: usize = 1 << 16;

/// An expression's text, for errors to point into.
#[derive(Clone, Copy)]
pub(super) struct Source<'a>(pub(super) &'a [u8]);

impl Source<'_> {
    pub(super) fn error(self, span: &ast::Span, cause: impl Display) -> Error {
        self.located(ErrorKind::Pattern, span.start.offset, cause)
    }

    pub(super) fn located(self, kind: ErrorKind, offset: usize, cause: impl Display) -> Error {
        let message = format_args!("expression {}, offset {offset}: {cause}", quote(self.0));
        Error::new(kind, message).at_offset(offset)
    }

    pub(super) fn parse(self) -> Result<Ast> {
        if self.0.len() > MAX_REGEX_BYTES {
            let cause = format_args!("an expression has at most {MAX_REGEX_BYTES} bytes");
            return Err(self.located(ErrorKind::Limit, MAX_REGEX_BYTES, cause));
        }
        let text = str::from_utf8(self.0).map_err(|error| {
            let cause = "this is not UTF-8; write a byte as \\xE9";
            self.located(ErrorKind::Pattern, error.valid_up_to(), cause)
        })?;
        expect_room(TREE_BYTES_IN_ANY_CASE + TREE_BYTES_PER_BYTE * text.len())?;
        let mut parser = ast::parse::ParserBuilder::new();
        parser.nest_limit(MAX_REGEX_NESTING).empty_min_range(true);
        parser.build().parse(text).map_err(|error| {
            let is_limit = matches!(error.kind(), ast::ErrorKind::NestLimitExceeded(_));
            let kind = if is_limit { ErrorKind::Limit } else { ErrorKind::Pattern };
            self.located(kind, error.span().start.offset, error.kind())
        })
    }
}
