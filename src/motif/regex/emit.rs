//! From the syntax tree to steps. All recursion here is bounded by the parser's limit on nesting.

use regex_syntax::ast::{self, Ast, RepetitionKind, RepetitionRange};

use super::anchors::{Edges, Facts, children};
use super::letters::{Letters, NAMED_CLASS};
use super::source::Source;
use crate::alphabet::{Alphabet, LetterSet};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_REGEX_STEPS;
use crate::memory::{TryVec, try_concat};
use crate::motif::steps::{Bracket, Element, Step};

/// Pieces of the tree that may be looked at, which takes some tens of milliseconds. Only many
/// anchors between optional pieces come near it.
const MOST_VISITS: usize = 30 * MAX_REGEX_STEPS;

pub(super) struct Emitter<'a> {
    letters: Letters<'a>,
    max_repeat: Option<u32>,
    visits: usize,
    pub(super) steps: Vec<Step>,
    pub(super) has_unbounded_repeat: bool,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(alphabet: &'a Alphabet, source: Source<'a>, max_repeat: Option<u32>) -> Self {
        Emitter {
            letters: Letters { alphabet, source },
            max_repeat,
            visits: 0,
            steps: Vec::new(),
            has_unbounded_repeat: false,
        }
    }

    fn too_large(&self) -> Error {
        let cause = format_args!(
            "with its repeated groups written out it has over {MAX_REGEX_STEPS} parts; repeat less"
        );
        self.letters.source.located(ErrorKind::Limit, 0, cause)
    }

    fn visit(&mut self) -> Result<()> {
        self.visits += 1;
        if self.visits > MOST_VISITS { Err(self.too_large()) } else { Ok(()) }
    }

    fn push(&mut self, step: Step) -> Result<()> {
        if self.steps.len() == MAX_REGEX_STEPS {
            return Err(self.too_large());
        }
        Ok(self.steps.try_push(step)?)
    }

    /// The fewest and the most copies.
    fn bounds(&mut self, operator: &ast::RepetitionOp) -> Result<(u32, u32)> {
        let min = match operator.kind {
            RepetitionKind::ZeroOrOne => return Ok((0, 1)),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => return Ok((count, count)),
            RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => return Ok((min, max)),
            RepetitionKind::ZeroOrMore => 0,
            RepetitionKind::OneOrMore => 1,
            RepetitionKind::Range(RepetitionRange::AtLeast(min)) => min,
        };
        self.has_unbounded_repeat = true;
        let refuse = |cause: std::fmt::Arguments| self.letters.source.error(&operator.span, cause);
        match self.max_repeat {
            Some(max) if min <= max => Ok((min, max)),
            Some(max) => Err(refuse(format_args!("{min} copies are more than --max-repeat {max}"))),
            None => {
                Err(refuse(format_args!("this repeat has no bound; give one with --max-repeat")))
            }
        }
    }

    /// Which anchors a piece has, and whether it matches the empty word at these edges.
    pub(super) fn facts(&mut self, piece: &Ast, edges: Edges) -> Result<Facts> {
        self.visit()?;
        let mut anchors = Edges::NONE;
        let mut are_all_empty = true;
        let mut is_any_empty = false;
        for child in children(piece) {
            let own = self.facts(child, edges)?;
            anchors = anchors.or(own.anchors);
            are_all_empty &= own.may_be_empty;
            is_any_empty |= own.may_be_empty;
        }
        let may_be_empty = match piece {
            Ast::Assertion(assertion) => {
                anchors = Edges::of(&assertion.kind).unwrap_or(Edges::NONE);
                edges.includes(anchors)
            }
            Ast::Repetition(repetition) => self.bounds(&repetition.op)?.0 == 0 || are_all_empty,
            Ast::Alternation(_) => is_any_empty,
            Ast::Empty(_) | Ast::Flags(_) | Ast::Group(_) | Ast::Concat(_) => are_all_empty,
            _ => false,
        };
        Ok(Facts { anchors, may_be_empty })
    }

    /// Refuses what has no meaning here. `reach` says whether a match can start where the piece
    /// does, and whether it can end where the piece does.
    pub(super) fn check(&mut self, piece: &Ast, reach: Edges) -> Result<()> {
        let Letters { alphabet, source } = self.letters;
        let refuse = |cause: &str| Err(source.error(piece.span(), cause));
        let flags = match piece {
            Ast::Flags(setting) => Some(&setting.flags),
            Ast::Group(group) => group.flags(),
            _ => None,
        };
        let ignores_case = flags.and_then(|flags| flags.flag_state(ast::Flag::CaseInsensitive));
        if ignores_case == Some(true) && alphabet.is_custom() {
            return refuse("case matters in a custom alphabet; remove the flag i");
        }
        match piece {
            Ast::Assertion(assertion) => match Edges::of(&assertion.kind) {
                Some(anchor) if reach.includes(anchor) => Ok(()),
                Some(Edges::START) => {
                    refuse("'^' marks the text's start, but a letter precedes it")
                }
                Some(_) => refuse("'$' marks the text's end, but a letter follows it"),
                None => refuse("a sequence has no word boundaries"),
            },
            Ast::Concat(concat) => {
                let (first, last) = self.solid_span(&concat.asts, Edges::BOTH)?;
                concat.asts.iter().enumerate().try_for_each(|(index, item)| {
                    self.check(item, reach.and(Edges { start: index <= first, end: index >= last }))
                })
            }
            _ => children(piece).iter().try_for_each(|child| self.check(child, reach)),
        }
    }

    /// The first item that needs a letter although it is at the text's start, and the last that
    /// needs one although it is at the text's end, as far as `edges` allow. Where there is no such
    /// item, the last and the first.
    fn solid_span(&mut self, items: &[Ast], edges: Edges) -> Result<(usize, usize)> {
        let mut first = 0;
        let mut last = items.len() - 1;
        while first + 1 < items.len()
            && self.facts(&items[first], edges.and(Edges::START))?.may_be_empty
        {
            first += 1;
        }
        while last > 0 && self.facts(&items[last], edges.and(Edges::END))?.may_be_empty {
            last -= 1;
        }
        Ok((first, last))
    }

    /// Appends the steps of a piece. False, with nothing appended, if it has no word at these edges.
    pub(super) fn emit(&mut self, piece: &Ast, edges: Edges) -> Result<bool> {
        self.visit()?;
        match piece {
            Ast::Empty(_) | Ast::Flags(_) => Ok(true),
            Ast::Assertion(_) => Ok(self.facts(piece, edges)?.may_be_empty),
            Ast::Literal(literal) => self.position(self.letters.literal(literal)?, piece),
            Ast::Dot(_) => self.position(self.letters.any(), piece),
            Ast::ClassPerl(class) => self.position(self.letters.perl(class), piece),
            Ast::ClassBracketed(class) => self.position(self.letters.bracketed(class)?, piece),
            Ast::ClassUnicode(class) => Err(self.letters.source.error(&class.span, NAMED_CLASS)),
            Ast::Group(group) => self.emit(&group.ast, edges),
            Ast::Alternation(alternation) => {
                self.group(&alternation.asts, |this, choice| this.emit(choice, edges))
            }
            Ast::Concat(concat) => self.concatenation(&concat.asts, edges),
            Ast::Repetition(repetition) => {
                let (min, max) = self.bounds(&repetition.op)?;
                self.repetition(&repetition.ast, min, max, edges)
            }
        }
    }

    fn position(&mut self, set: LetterSet, piece: &Ast) -> Result<bool> {
        let Letters { alphabet, source } = self.letters;
        // The unknown letter alone does not count.
        if alphabet.known().minus(set) == alphabet.known() {
            return Err(source.error(piece.span(), "this class allows no letter"));
        }
        self.push(Step::Element(Element { set: alphabet.accepted(set), min: 1, max: 1 }))?;
        Ok(true)
    }

    /// Runs `emit`, and takes back what it has appended if it finds no word after all.
    fn attempt(&mut self, emit: impl FnOnce(&mut Self) -> Result<bool>) -> Result<bool> {
        let before = self.steps.len();
        let has_words = emit(self)?;
        if !has_words {
            self.steps.truncate(before);
        }
        Ok(has_words)
    }

    /// A group of the choices that have words. One alone gets no brackets.
    fn group<T>(
        &mut self,
        choices: impl IntoIterator<Item = T>,
        mut emit: impl FnMut(&mut Self, T) -> Result<bool>,
    ) -> Result<bool> {
        let open = self.steps.len();
        let mut count = 0;
        self.push(Step::Bracket(Bracket::Open))?;
        for choice in choices {
            if self.attempt(|this| emit(this, choice))? {
                self.push(Step::Bracket(Bracket::Or))?;
                count += 1;
            }
        }
        // That is the last `Or`, or else the `Open`.
        self.steps.pop();
        match count {
            0 => {}
            1 => _ = self.steps.remove(open),
            _ => self.push(Step::Bracket(Bracket::Close))?,
        }
        Ok(count > 0)
    }

    fn concatenation(&mut self, items: &[Ast], edges: Edges) -> Result<bool> {
        if edges == Edges::NONE {
            return self.attempt(|this| this.sequence(items, edges));
        }
        // An anchor further in holds if all before it, or all after it, is left empty. So there is a
        // choice for each item that may be the first, with each that may be the last.
        let (solid_first, solid_last) = self.solid_span(items, edges)?;
        let mut firsts = Vec::new();
        let mut lasts = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let anchors = self.facts(item, edges)?.anchors.and(edges);
            if index == 0 || (anchors.start && index <= solid_first) {
                firsts.try_push(index)?;
            }
            if index + 1 == items.len() || (anchors.end && index >= solid_last) {
                lasts.try_push(index)?;
            }
        }
        let pairs = firsts.iter().flat_map(|&first| lasts.iter().map(move |&last| (first, last)));
        self.group(pairs, |this, (first, last)| {
            this.visit()?;
            Ok(first <= last && this.sequence(&items[first..=last], edges)?)
        })
    }

    /// The items in turn, of which only the first and the last are at the edges.
    fn sequence(&mut self, items: &[Ast], edges: Edges) -> Result<bool> {
        for (index, item) in items.iter().enumerate() {
            let own = Edges { start: index == 0, end: index + 1 == items.len() };
            if !self.emit(item, own.and(edges))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn repetition(&mut self, piece: &Ast, min: u32, max: u32, edges: Edges) -> Result<bool> {
        /// How many copies have letters.
        enum Copies {
            Zero,
            One,
            Several,
        }

        // An edge matters only if the piece has the anchor for it.
        let edges = edges.and(self.facts(piece, edges)?.anchors);
        if edges == Edges::NONE || max == 0 {
            return self.copies(piece, min, max);
        }
        let at_start = edges.and(Edges::START);
        let at_end = edges.and(Edges::END);
        // Empty copies can all stand at an edge, and make up any number.
        let may_be_empty =
            self.facts(piece, at_start)?.may_be_empty || self.facts(piece, at_end)?.may_be_empty;
        let min = if may_be_empty { 0 } else { min };
        self.group([Copies::Zero, Copies::One, Copies::Several], |this, copies| {
            Ok(match copies {
                Copies::Zero => min == 0,
                Copies::One => min <= 1 && this.emit(piece, edges)?,
                // The first and the last are at the edges, and the rest between them.
                Copies::Several => {
                    max >= 2
                        && this.emit(piece, at_start)?
                        && this.copies(piece, min.saturating_sub(2), max - 2)?
                        && this.emit(piece, at_end)?
                }
            })
        })
    }

    /// From `min` to `max` copies of a piece, none of them at an edge.
    fn copies(&mut self, piece: &Ast, min: u32, max: u32) -> Result<bool> {
        // One copy is emitted to learn its steps, and is then taken back.
        let first = self.steps.len();
        if !self.emit(piece, Edges::NONE)? {
            return Ok(min == 0);
        }
        let copy = try_concat(&[&self.steps[first..]])?;
        self.steps.truncate(first);
        match copy[..] {
            _ if copy.is_empty() || max == 0 => {}
            // Copies of one element are one element, if their lengths leave no gap. `(A{2}){1,2}`
            // does leave one, at 3.
            [Step::Element(only)] if only.min <= 1 || min == max => {
                let (min, max) = (only.min.saturating_mul(min), only.max.saturating_mul(max));
                self.push(Step::Element(Element { min, max, ..only }))?;
            }
            _ => {
                let required = |this: &mut Self| copy.iter().try_for_each(|&step| this.push(step));
                (0..min).try_for_each(|_| required(self))?;
                // Each further copy is a group whose other choice is empty.
                for _ in min..max {
                    self.push(Step::Bracket(Bracket::Open))?;
                    required(self)?;
                    self.push(Step::Bracket(Bracket::Or))?;
                    self.push(Step::Bracket(Bracket::Close))?;
                }
            }
        }
        Ok(true)
    }
}
