//! A pattern with the errors that it allows, and its parsed form on either strand.

use std::ops::Range;

use super::label::Strand;
use super::regex::Regex;
use super::steps::{Element, Span, Step};
use super::syntax::{self, Ending, Shape, Sink};
use crate::alphabet::{Alphabet, LetterSet};
use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};
use crate::limits::MAX_ERRORS;
use crate::memory::{Shared, try_concat};

/// What parsing a pattern costs the meter.
const STEPS_PER_BYTE: usize = 4;

/// How far an occurrence may be from the pattern. No errors is `Mismatches(0)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Distance {
    Mismatches(u8),
    Edits(u8),
}

impl Distance {
    pub(crate) fn errors(self) -> usize {
        let (Distance::Mismatches(errors) | Distance::Edits(errors)) = self;
        usize::from(errors)
    }

    /// How many letters may be inserted or deleted.
    pub(crate) fn indels(self) -> usize {
        if let Distance::Edits(edits) = self { usize::from(edits) } else { 0 }
    }
}

/// Whether there is a `<`, and whether there is a `>`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Anchors {
    pub(crate) at_start: bool,
    pub(crate) at_end: bool,
}

impl Anchors {
    pub(crate) const NONE: Anchors = Anchors { at_start: false, at_end: false };
}

/// A motif's pattern, borrowed from wherever the motif keeps it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern<'a> {
    /// The NUL lets C borrow the text as the motif's name.
    pub(super) text_with_nul: &'a [u8],
    pub(crate) shape: Shape,
    pub(crate) distance: Distance,
    /// Sorted, disjoint ranges of positions, from 0.
    pub(crate) protected: &'a [Range<u32>],
    /// If the text is a regular expression, what it matches. Any other is parsed when it is needed.
    pub(super) regex: Option<&'a Regex>,
}

/// What a [`Pattern`] borrows from, unless it is a short word.
#[derive(Clone, Debug)]
pub(super) struct OwnedPattern {
    text_with_nul: Box<[u8]>,
    shape: Shape,
    pub(super) distance: Distance,
    pub(super) protected: Box<[Range<u32>]>,
    pub(super) regex: Option<Shared<Regex>>,
}

impl OwnedPattern {
    /// With no position protected.
    pub(super) fn new(text: &[u8], shape: Shape, distance: Distance) -> Result<OwnedPattern> {
        let text_with_nul = try_concat(&[text, b"\0"])?.into();
        Ok(OwnedPattern { text_with_nul, shape, distance, protected: Box::default(), regex: None })
    }

    pub(super) fn try_clone(&self) -> Result<OwnedPattern> {
        let text_with_nul = try_concat(&[&self.text_with_nul])?.into();
        let protected = try_concat(&[&self.protected])?.into();
        Ok(OwnedPattern { text_with_nul, protected, regex: self.regex.clone(), ..*self })
    }

    pub(super) fn borrow(&self) -> Pattern<'_> {
        let OwnedPattern { ref text_with_nul, shape, distance, ref protected, ref regex } = *self;
        Pattern { text_with_nul, shape, distance, protected, regex: regex.as_deref() }
    }

    pub(super) fn heap_size(&self) -> usize {
        let regex = self.regex.as_ref().map_or(0, |regex| regex.heap_size());
        self.text_with_nul.len() + size_of_val(&*self.protected) + regex
    }
}

impl<'a> Pattern<'a> {
    pub(crate) fn text(&self) -> &'a [u8] {
        &self.text_with_nul[..self.text_with_nul.len() - 1]
    }

    /// Whether an occurrence is just a window with few enough mismatches. `parsed` is this pattern.
    pub(crate) fn is_one_window(&self, parsed: &Parsed) -> bool {
        !self.shape.has_alternatives
            && self.shape.shortest == self.shape.longest
            && self.distance.indels() == 0
            && !parsed.branches().any(|branch| branch.is_anchored())
    }

    /// The distance of this kind with so many errors, if the pattern can have it.
    pub(super) fn check_distance(&self, errors: u32, kind: fn(u8) -> Distance) -> Result<Distance> {
        if errors > MAX_ERRORS {
            return Err(Error::limit(format_args!(
                "at most {MAX_ERRORS} errors are allowed, not {errors}"
            )));
        }
        let distance = if errors == 0 { Distance::Mismatches(0) } else { kind(errors as u8) };
        let shortest = self.shape.shortest as usize;
        // A protected position cannot be deleted, so it keeps a letter in every occurrence.
        if distance.indels() >= shortest && self.protected.is_empty() {
            return Err(Error::argument(format_args!(
                "with {errors} edits it would match the empty word; allow at most {}",
                shortest - 1
            )));
        }
        Ok(distance)
    }

    /// The protected ranges with one more, given from 1 and inclusive.
    pub(super) fn protected_with(&self, from: u32, to: u32) -> Result<Box<[Range<u32>]>> {
        let length = self.shape.longest;
        if self.shape.shortest != length {
            return Err(Error::argument("only a pattern of fixed length has positions to protect"));
        }
        if from == 0 || from > to || to > length {
            let message = format_args!("cannot protect {from}-{to}: its positions are 1-{length}");
            return Err(Error::argument(message));
        }
        // The ranges that touch the new one merge with it.
        let new = from - 1..to;
        let first_touching = self.protected.partition_point(|old| old.end < new.start);
        let (before, rest) = self.protected.split_at(first_touching);
        let (touching, after) = rest.split_at(rest.partition_point(|old| old.start <= new.end));
        let merge =
            |all: Range<u32>, old: &Range<u32>| all.start.min(old.start)..all.end.max(old.end);
        let merged = touching.iter().fold(new, merge);
        Ok(try_concat(&[before, &[merged], after])?.into())
    }

    /// Whether a position, counted from 0 and from the back if `flipped`, is protected.
    pub(crate) fn protects(&self, position: usize, flipped: bool) -> bool {
        let length = self.shape.longest as usize;
        if self.protected.is_empty() || position >= length {
            return false;
        }
        let position = if flipped { length - 1 - position } else { position } as u32;
        let range = self.protected.partition_point(|range| range.end <= position);
        self.protected.get(range).is_some_and(|range| range.contains(&position))
    }

    /// Whether a letter may be inserted in front of a position.
    pub(crate) fn allows_insertion(&self, position: usize, flipped: bool) -> bool {
        position == 0 || !self.protects(position - 1, flipped) || !self.protects(position, flipped)
    }
}

/// One alternative of a pattern.
#[derive(Clone, Copy)]
pub(crate) struct Branch<'a> {
    pub(crate) steps: &'a [Step],
    pub(crate) at_start: bool,
    pub(crate) at_end: bool,
}

impl<'a> Branch<'a> {
    pub(crate) fn is_anchored(&self) -> bool {
        self.at_start || self.at_end
    }

    pub(crate) fn has_groups(&self) -> bool {
        self.steps.iter().any(|step| step.element().is_none())
    }

    /// The letter set at each position of the longest word, if there are no groups.
    pub(crate) fn positions(&self) -> impl DoubleEndedIterator<Item = LetterSet> + use<'a> {
        let elements = self.steps.iter().filter_map(Step::element);
        elements.flat_map(|element| std::iter::repeat_n(element.set, element.max as usize))
    }
}

/// A reusable place to parse patterns into.
pub(crate) struct Parsed<'m> {
    steps: Buf<'m, Step>,
    spans: Buf<'m, Span>,
}

impl<'m> Parsed<'m> {
    pub(crate) fn new(meter: &'m Meter<'m>) -> Self {
        Parsed { steps: Buf::new(meter), spans: Buf::new(meter) }
    }

    /// Loads `pattern` as its occurrences on `strand` read on the forward strand.
    pub(crate) fn load(&mut self, of: &Alphabet, pattern: Pattern, strand: Strand) -> Result<()> {
        self.steps.clear();
        self.spans.clear();
        self.steps.meter().tick(STEPS_PER_BYTE * pattern.text_with_nul.len())?;
        match pattern.regex {
            Some(regex) => {
                self.steps.extend(regex.steps.iter().copied())?;
                self.spans.extend(regex.spans.iter().cloned())?;
            }
            None => _ = syntax::parse(of, pattern.text(), self)?,
        }
        if strand == Strand::Reverse {
            self.reverse();
            for step in self.steps.iter_mut() {
                if let Step::Element(element) = step {
                    element.set = element.set.complement();
                }
            }
            for span in self.spans.iter_mut() {
                std::mem::swap(&mut span.at_start, &mut span.at_end);
            }
        }
        Ok(())
    }

    /// Turns the steps round. The anchors keep their meaning.
    pub(crate) fn reverse(&mut self) {
        self.steps.reverse();
        self.steps.iter_mut().for_each(|step| *step = step.reversed());
        let count = self.steps.len();
        for span in self.spans.iter_mut() {
            span.steps = count - span.steps.end..count - span.steps.start;
        }
    }

    /// Those of all alternatives and all groups.
    pub(crate) fn elements(&self) -> impl Iterator<Item = &Element> {
        self.steps.iter().filter_map(Step::element)
    }

    pub(crate) fn branches(&self) -> impl ExactSizeIterator<Item = Branch<'_>> + Clone {
        self.spans.iter().map(|&Span { ref steps, at_start, at_end }| Branch {
            steps: &self.steps[steps.clone()],
            at_start,
            at_end,
        })
    }
}

impl Sink for Parsed<'_> {
    fn element(&mut self, element: Element) -> Result<()> {
        self.steps.push(Step::Element(element))
    }

    fn end_alternative(&mut self, at_start: bool, ending: Ending) -> Result<()> {
        let first = self.spans.last().map_or(0, |span| span.steps.end);
        let end = self.steps.len();
        if ending == Ending::LastOrEnd {
            // `A[G>]` is `A>|AG`, and the two share their steps.
            self.spans.push(Span { steps: first..end - 1, at_start, at_end: true })?;
        }
        self.spans.push(Span { steps: first..end, at_start, at_end: ending == Ending::AtEnd })
    }
}
