//! Regular expressions. regex-syntax parses them, and its syntax tree becomes [steps](super::steps).
//!
//! The tree is taken as it is written, before regex-syntax would turn classes into ranges of bytes.
//! A letter code must be expanded before a class is negated, or `[^R]` would still allow A and G.

mod anchors;
mod emit;
mod letters;
mod source;

use regex_syntax::ast::{self, Ast};

use super::steps::{Element, Span, Step, outline};
use super::syntax::Shape;
use crate::alphabet::Alphabet;
use crate::error::{ErrorKind, Result};
use crate::limits::MAX_PATTERN_LENGTH;
use crate::memory::TryVec;
use anchors::Edges;
use emit::Emitter;
use source::Source;

/// An expression as alternatives, each with its anchors.
#[derive(Debug)]
pub(crate) struct Regex {
    pub(super) steps: Vec<Step>,
    pub(super) spans: Vec<Span>,
    /// The bound of `*`, `+` and `{n,}`, if there is one of those.
    pub(super) max_repeat: Option<u32>,
}

/// The outermost alternatives.
fn alternatives(mut tree: &Ast) -> &[Ast] {
    while let Ast::Group(group) = tree {
        tree = &group.ast;
    }
    match tree {
        Ast::Alternation(alternation) => &alternation.asts,
        _ => std::slice::from_ref(tree),
    }
}

impl Regex {
    pub(super) fn new(
        alphabet: &Alphabet,
        text: &[u8],
        max_repeat: Option<u32>,
    ) -> Result<(Regex, Shape)> {
        let source = Source(text);
        let tree = source.parse()?;
        let mut emitter = Emitter::new(alphabet, source, max_repeat);
        emitter.check(&tree, Edges::BOTH)?;
        let mut spans = Vec::new();
        let mut shape = Shape::EMPTY;
        for alternative in alternatives(&tree) {
            // It becomes one alternative for each choice among the anchors that it has.
            let anchors = emitter.facts(alternative, Edges::BOTH)?.anchors;
            for edges in anchors.subsets() {
                let first = emitter.steps.len();
                if !emitter.emit(alternative, edges)? {
                    continue;
                }
                let steps = &emitter.steps[first..];
                let whole = outline(steps).fold(Element::EMPTY_WORD, Element::then);
                check_lengths(whole, source, alternative.span())?;
                shape.shortest = shape.shortest.min(whole.min);
                shape.longest = shape.longest.max(whole.max);
                shape.at_start |= edges.start;
                shape.at_end |= edges.end;
                shape.has_alternatives |=
                    !spans.is_empty() || steps.iter().any(|step| step.element().is_none());
                let steps = first..emitter.steps.len();
                spans.try_push(Span { steps, at_start: edges.start, at_end: edges.end })?;
            }
        }
        if spans.is_empty() {
            return Err(source.error(tree.span(), "no letter can stand between its anchors"));
        }
        let Emitter { mut steps, has_unbounded_repeat, .. } = emitter;
        steps.try_shrink();
        let max_repeat = max_repeat.filter(|_| has_unbounded_repeat);
        Ok((Regex { steps, spans, max_repeat }, shape))
    }

    pub(super) fn heap_size(&self) -> usize {
        size_of::<Regex>() + size_of_val(&*self.steps) + size_of_val(&*self.spans)
    }
}

fn check_lengths(whole: Element, source: Source, span: &ast::Span) -> Result<()> {
    if whole.min == 0 {
        return Err(source.error(span, "this would match the empty word; require a letter"));
    }
    if whole.max as usize > MAX_PATTERN_LENGTH {
        let cause = format_args!("a pattern may match at most {MAX_PATTERN_LENGTH} letters");
        return Err(source.located(ErrorKind::Limit, span.start.offset, cause));
    }
    Ok(())
}
