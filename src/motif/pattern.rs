//! A pattern with the errors that it allows, and its parsed form on either strand.

use std::ops::Range;

use super::Strand;
use super::syntax::{self, Element, Ending, Shape, Sink};
use crate::alphabet::{Alphabet, LetterSet};
use crate::budget::{Buf, Meter, try_concat};
use crate::error::{Error, Result};
use crate::limits::MAX_ERRORS;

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

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// The text and a NUL, so that C can borrow it as the motif's name.
    text: Box<[u8]>,
    pub(crate) shape: Shape,
    pub(crate) distance: Distance,
    /// Sorted, disjoint ranges of positions, from 0.
    pub(crate) protected: Box<[Range<u32>]>,
}

impl Pattern {
    pub(super) fn new(alphabet: &Alphabet, text: &[u8]) -> Result<Pattern> {
        let shape = syntax::validate(alphabet, text)?;
        let text = try_concat(&[text, b"\0"])?.into();
        Ok(Pattern { text, shape, distance: Distance::Mismatches(0), protected: Box::default() })
    }

    pub(crate) fn text(&self) -> &[u8] {
        &self.text[..self.text.len() - 1]
    }

    pub(super) fn text_with_nul(&self) -> &[u8] {
        &self.text
    }

    pub(super) fn set_distance(&mut self, errors: u32, kind: fn(u8) -> Distance) -> Result<()> {
        if errors > MAX_ERRORS {
            return Err(Error::limit(format!(
                "at most {MAX_ERRORS} errors are allowed, not {errors}"
            )));
        }
        let distance = if errors == 0 { Distance::Mismatches(0) } else { kind(errors as u8) };
        let shortest = self.shape.shortest as usize;
        if distance.indels() >= shortest && self.protected.is_empty() {
            return Err(Error::argument(format!(
                "with {errors} edits it would match the empty word; allow at most {}",
                shortest - 1
            )));
        }
        self.distance = distance;
        Ok(())
    }

    pub(super) fn protect(&mut self, from: u32, to: u32) -> Result<()> {
        let length = self.shape.longest;
        if self.shape.shortest != length {
            return Err(Error::argument("only a pattern of fixed length has positions to protect"));
        }
        if from == 0 || from > to || to > length {
            let message = format!("cannot protect {from}-{to}: its positions are 1-{length}");
            return Err(Error::argument(message));
        }
        let mut new = from - 1..to;
        let (touching, mut ranges): (Vec<_>, Vec<_>) = self
            .protected
            .iter()
            .cloned()
            .partition(|old| old.start <= new.end && new.start <= old.end);
        for old in touching {
            new = new.start.min(old.start)..new.end.max(old.end);
        }
        ranges.insert(ranges.partition_point(|old| old.start < new.start), new);
        self.protected = ranges.into();
        Ok(())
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

    pub(super) fn heap_size(&self) -> usize {
        self.text.len() + size_of_val(&*self.protected)
    }
}

/// One alternative of a pattern.
#[derive(Clone, Copy)]
pub(crate) struct Branch<'a> {
    pub(crate) elements: &'a [Element],
    pub(crate) at_start: bool,
    pub(crate) at_end: bool,
}

impl<'a> Branch<'a> {
    pub(crate) fn is_anchored(&self) -> bool {
        self.at_start || self.at_end
    }

    /// The letter set at each position of the longest word, and whether it may be left out.
    pub(crate) fn positions(&self) -> impl DoubleEndedIterator<Item = (LetterSet, bool)> + use<'a> {
        let spell = |e: &'a Element| (0..e.max).map(move |copy| (e.set, copy >= e.min));
        self.elements.iter().flat_map(spell)
    }
}

struct Span {
    elements: Range<usize>,
    at_start: bool,
    at_end: bool,
}

/// A reusable place to parse patterns into.
pub(crate) struct Parsed<'m> {
    elements: Buf<'m, Element>,
    spans: Buf<'m, Span>,
}

impl<'m> Parsed<'m> {
    pub(crate) fn new(meter: &'m Meter<'m>) -> Self {
        Parsed { elements: Buf::new(meter), spans: Buf::new(meter) }
    }

    /// Loads `pattern` as its occurrences on `strand` read on the forward strand.
    pub(crate) fn load(&mut self, of: &Alphabet, pattern: &Pattern, strand: Strand) -> Result<()> {
        self.elements.clear();
        self.spans.clear();
        self.elements.meter().tick(4 * pattern.text.len())?;
        syntax::parse(of, pattern.text(), self)?;
        if strand == Strand::Reverse {
            self.reverse();
            self.elements.iter_mut().for_each(|element| element.set = element.set.complement());
            for span in self.spans.iter_mut() {
                std::mem::swap(&mut span.at_start, &mut span.at_end);
            }
        }
        Ok(())
    }

    /// Turns the elements round. The anchors keep their meaning.
    pub(crate) fn reverse(&mut self) {
        self.elements.reverse();
        let count = self.elements.len();
        for span in self.spans.iter_mut() {
            span.elements = count - span.elements.end..count - span.elements.start;
        }
    }

    pub(crate) fn elements(&self) -> &[Element] {
        &self.elements
    }

    pub(crate) fn branches(&self) -> impl ExactSizeIterator<Item = Branch<'_>> + Clone {
        self.spans.iter().map(|&Span { ref elements, at_start, at_end }| Branch {
            elements: &self.elements[elements.clone()],
            at_start,
            at_end,
        })
    }
}

impl Sink for Parsed<'_> {
    fn element(&mut self, element: Element) -> Result<()> {
        self.elements.push(element)
    }

    fn end_alternative(&mut self, at_start: bool, ending: Ending) -> Result<()> {
        let (first, end) = (self.spans.last().map_or(0, |s| s.elements.end), self.elements.len());
        if ending == Ending::LastOrEnd {
            self.spans.push(Span { elements: first..end - 1, at_start, at_end: true })?;
        }
        self.spans.push(Span { elements: first..end, at_start, at_end: ending == Ending::AtEnd })
    }
}
