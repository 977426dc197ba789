//! Notes for the user. Those of one kind fold into one line, so that a library of a thousand motifs
//! does not bury the one note that matters.

use std::fmt::Display;
use std::panic::Location;

use crate::error::Result;
use crate::memory::{TryVec, try_format, try_with_capacity};
use crate::wording::join;

/// How many of a kind are named after the first.
const MOST_OTHERS_NAMED: usize = 3;

struct Kind {
    /// Each place in the code that adds notes is one kind.
    source: &'static Location<'static>,
    first: String,
    others: usize,
    others_named: Vec<String>,
}

#[derive(Default)]
pub(super) struct Notes(Vec<Kind>);

impl Notes {
    /// Notes from one call in the source are of one kind. Only the first of a kind keeps its
    /// `message`; the later ones are listed by their `subject`, such as a line or a motif. That may
    /// be empty where a call is made only once.
    #[track_caller]
    pub(super) fn add(&mut self, subject: impl Display, message: impl Display) -> Result<()> {
        let source = Location::caller();
        let Some(kind) = self.0.iter_mut().find(|kind| kind.source == source) else {
            let first = try_format(message)?;
            return Ok(self.0.try_push(Kind {
                source,
                first,
                others: 0,
                others_named: Vec::new(),
            })?);
        };
        kind.others += 1;
        if kind.others <= MOST_OTHERS_NAMED {
            kind.others_named.try_push(try_format(subject)?)?;
        }
        Ok(())
    }

    /// A line for each kind.
    pub(super) fn finish(self) -> Result<Vec<String>> {
        let mut lines = try_with_capacity(self.0.len())?;
        for Kind { first, others, others_named, .. } in self.0 {
            let named = join(others_named.iter(), ", ");
            let all = others + 1;
            let rest = if others > MOST_OTHERS_NAMED { ", ..." } else { "" };
            lines.push(match others {
                0 => first,
                _ => try_format(format_args!("{first} ({all} like this: also {named}{rest})"))?,
            });
        }
        Ok(lines)
    }
}
