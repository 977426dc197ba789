//! What `^` and `$` mean for a piece of an expression.
//!
//! A piece is always taken with its [`Edges`]: whether it begins where the text does, and whether it
//! ends there. `^` is then the empty word or no word at all, and likewise `$`. That leaves an
//! expression without anchors, which holds wherever its edges do.

use regex_syntax::ast::{AssertionKind, Ast};

/// The text's start and its end, as two flags.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Edges {
    pub(super) start: bool,
    pub(super) end: bool,
}

impl Edges {
    pub(super) const NONE: Edges = Edges { start: false, end: false };
    pub(super) const START: Edges = Edges { start: true, end: false };
    pub(super) const END: Edges = Edges { start: false, end: true };
    pub(super) const BOTH: Edges = Edges { start: true, end: true };

    /// What an assertion needs; none if it is no anchor. A text has no lines, so all spellings agree.
    pub(super) fn of(assertion: &AssertionKind) -> Option<Edges> {
        match assertion {
            AssertionKind::StartLine | AssertionKind::StartText => Some(Edges::START),
            AssertionKind::EndLine | AssertionKind::EndText => Some(Edges::END),
            _ => None,
        }
    }

    pub(super) fn and(self, other: Edges) -> Edges {
        Edges { start: self.start && other.start, end: self.end && other.end }
    }

    pub(super) fn or(self, other: Edges) -> Edges {
        Edges { start: self.start || other.start, end: self.end || other.end }
    }

    pub(super) fn includes(self, other: Edges) -> bool {
        self.and(other) == other
    }

    pub(super) fn subsets(self) -> impl Iterator<Item = Edges> {
        let all = [Edges::NONE, Edges::START, Edges::END, Edges::BOTH];
        all.into_iter().filter(move |&edges| self.includes(edges))
    }
}

/// What is known of a piece, given its edges.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    /// Those that are written anywhere in it.
    pub(super) anchors: Edges,
    pub(super) may_be_empty: bool,
}

/// The pieces that a piece is made of.
pub(super) fn children(piece: &Ast) -> &[Ast] {
    match piece {
        Ast::Repetition(repetition) => std::slice::from_ref(&repetition.ast),
        Ast::Group(group) => std::slice::from_ref(&group.ast),
        Ast::Alternation(alternation) => &alternation.asts,
        Ast::Concat(concat) => &concat.asts,
        _ => &[],
    }
}
