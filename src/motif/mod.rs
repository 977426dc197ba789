//! Motifs: patterns with the errors they allow, and matrices with a threshold.

mod advice;
mod convolution;
mod decoration;
mod file;
mod json;
mod list;
mod matrix;
mod notes;
mod pattern;
mod pvalue;
mod regex;
mod remarks;
mod scoring;
mod steps;
mod syntax;
mod threshold;
mod word;

use std::ffi::CStr;
use std::fmt;

pub use file::{MotifFile, MotifReader};
pub(crate) use json::{read_header, write_header};
pub(crate) use list::MotifList;
pub(crate) use matrix::Matrix;
pub(crate) use pattern::{Branch, Distance, Parsed, Pattern};
pub use pvalue::Pvalues;
pub(crate) use remarks::remarks;
pub use scoring::Scoring;
pub(crate) use scoring::check_distribution;
pub(crate) use steps::{Bracket, Element, Step, outline};
pub(crate) use syntax::Shape;

use decoration::{Caveat, Core};
use pattern::OwnedPattern;
use regex::Regex;
use steps::Span;
use word::Word;

use crate::alphabet::{Alphabet, LetterSet};
use crate::budget::{Budget, Meter, Task};
use crate::error::{Error, ErrorKind, Result};
use crate::memory::{
    Shared, try_box, try_collect, try_concat, try_format, try_share, try_with_capacity,
};
use crate::wording::{Quote, quote};

/// The strand of an occurrence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u32)]
pub enum Strand {
    /// The text reads like the motif.
    #[default]
    Forward = 0,
    /// The text's reverse complement reads like the motif.
    Reverse = 1,
}

/// A motif on a strand: what a state of a labelled automaton lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Label(pub(crate) u32);

impl Label {
    pub(crate) fn new(motif: usize, strand: Strand) -> Label {
        Label(motif as u32 * 2 + strand as u32)
    }

    /// The motif's index, in the order in which the motifs were added.
    pub fn motif(self) -> usize {
        self.0 as usize / 2
    }

    /// The strand.
    pub fn strand(self) -> Strand {
        if self.0 & 1 == 0 { Strand::Forward } else { Strand::Reverse }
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

#[derive(Clone, Copy, Debug)]
pub(crate) enum Body<'a> {
    Pattern(Pattern<'a>),
    Matrix(&'a Matrix),
}

#[derive(Clone, Debug)]
enum OwnedBody {
    Pattern(OwnedPattern),
    Matrix(Shared<Matrix>),
}

/// A pattern with the errors that it allows, or a position weight matrix with a threshold.
#[derive(Clone)]
pub struct Motif {
    /// The motif, for as long as there are no `details`. It then stays where it is all the same,
    /// since C may have borrowed its text.
    word: Word,
    details: Option<Box<Details>>,
}

/// Any motif.
#[derive(Clone, Debug)]
struct Details {
    alphabet: Alphabet,
    /// The name and then any accessions, each followed by a NUL. Empty while the pattern's text
    /// serves as the name.
    names: Box<[u8]>,
    body: OwnedBody,
    caveat: Option<Caveat>,
}

impl Details {
    fn unnamed(alphabet: &Alphabet, pattern: OwnedPattern) -> Details {
        let body = OwnedBody::Pattern(pattern);
        Details { alphabet: alphabet.clone(), names: Box::default(), body, caveat: None }
    }
}

impl Motif {
    /// Parses a pattern, such as `TATAWAWR` or `C-x(2,4)-C-{P}>`. Its text is its name.
    ///
    /// Spaces, and what vendors write at an oligo's ends, are left out: `5'-/5Phos/ACG TAC-3'` is
    /// `ACGTAC`.
    pub fn from_pattern(alphabet: &Alphabet, pattern: impl AsRef<[u8]>) -> Result<Motif> {
        let text = pattern.as_ref();
        match syntax::validate(alphabet, text) {
            Ok(shape) => Motif::of_pattern(alphabet, text, shape),
            Err(error) => Motif::of_decorated(alphabet, text, error),
        }
    }

    #[inline]
    fn of_pattern(alphabet: &Alphabet, text: &[u8], shape: Shape) -> Result<Motif> {
        match Word::new(alphabet, text, shape) {
            Some(word) => Ok(Motif { word, details: None }),
            None => Motif::of_text(alphabet, text, shape, None),
        }
    }

    /// `error` is the parser's for the text as it stands.
    #[cold]
    fn of_decorated(alphabet: &Alphabet, text: &[u8], error: Error) -> Result<Motif> {
        let whole = str::from_utf8(text).ok().filter(|_| !alphabet.is_custom());
        let core = whole.map(|whole| Core::of(alphabet, whole));
        let Some(core) = core.filter(|core| (1..text.len()).contains(&core.bytes().count())) else {
            return Err(advice::advise(alphabet, text, error)?);
        };
        let bare = try_collect(core.bytes().map(|(_, byte)| byte))?;
        if core.is_backwards {
            let (given, turned) = (quote(text), Quote::from_iter(bare.iter().rev().copied()));
            let message = format_args!("pattern {given} runs from 3' to 5'; write {turned}");
            return Err(Error::new(ErrorKind::Pattern, message).at_offset(0));
        }
        match syntax::validate(alphabet, &bare) {
            Ok(shape) => Motif::of_pattern(alphabet, &bare, shape)?.with_caveat(core.caveat()),
            Err(error) => {
                let place = error.offset().and_then(|offset| core.bytes().nth(offset));
                let error = advice::advise(alphabet, &bare, error)?;
                let error = error.within(format_args!("{} without its decoration", quote(text)));
                Err(error.at_offset(place.map_or(text.len(), |(offset, _)| offset)))
            }
        }
    }

    fn with_caveat(mut self, caveat: Option<Caveat>) -> Result<Motif> {
        if caveat.is_some() {
            self.details_mut()?.caveat = caveat;
        }
        Ok(self)
    }

    /// Parses a regular expression, such as `^M?[^P]K(R|.{2}$)`. Its text is its name.
    ///
    /// Letter codes keep their meaning, and `^` and `$` may stand wherever a match can start or end.
    /// `*`, `+` and `{n,}` take at most `max_repeat` copies.
    ///
    /// ```
    /// # use motifdfa::*;
    /// let stop = Motif::from_regex(&Alphabet::dna(), "ATG(...)*(TAR|TGA)", Some(10))?;
    /// assert_eq!(stop.max_length(), 36);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is malformed, matches the empty word, has look-around or a back-reference, or needs
    /// `max_repeat` and that is none.
    pub fn from_regex(
        alphabet: &Alphabet,
        expression: impl AsRef<[u8]>,
        max_repeat: Option<u32>,
    ) -> Result<Motif> {
        let (regex, shape) = Regex::new(alphabet, expression.as_ref(), max_repeat)?;
        Motif::of_text(alphabet, expression.as_ref(), shape, Some(try_share(regex)?))
    }

    /// A generalized string that has no text, and so can be built but not stored.
    pub(crate) fn of_positions(
        alphabet: &Alphabet,
        sets: impl Iterator<Item = LetterSet>,
    ) -> Result<Motif> {
        let steps = try_collect(sets.map(|set| Step::Element(Element { set, min: 1, max: 1 })))?;
        let spans = try_collect([Span { steps: 0..steps.len(), at_start: false, at_end: false }])?;
        let shape = Shape { is_plain: false, ..Shape::plain(steps.len() as u32) };
        Motif::of_text(
            alphabet,
            b"",
            shape,
            Some(try_share(Regex { steps, spans, max_repeat: None })?),
        )
    }

    fn of_text(
        alphabet: &Alphabet,
        text: &[u8],
        shape: Shape,
        regex: Option<Shared<Regex>>,
    ) -> Result<Motif> {
        let mut pattern = OwnedPattern::new(text, shape, Distance::Mismatches(0))?;
        pattern.regex = regex;
        let mut motif = Motif::new(Details::unnamed(alphabet, pattern))?;
        if text.contains(&0) || str::from_utf8(text).is_err() {
            motif.set_name(&try_format(text.escape_ascii())?)?;
        }
        Ok(motif)
    }

    fn new(details: Details) -> Result<Motif> {
        Ok(Motif { word: Word::NONE, details: Some(try_box(details)?) })
    }

    pub(crate) fn try_clone(&self) -> Result<Motif> {
        let Some(details) = &self.details else {
            return Ok(Motif { word: self.word, details: None });
        };
        let body = match &details.body {
            OwnedBody::Pattern(pattern) => OwnedBody::Pattern(pattern.try_clone()?),
            OwnedBody::Matrix(matrix) => OwnedBody::Matrix(matrix.clone()),
        };
        let names = try_concat(&[&details.names])?.into();
        Motif::new(Details {
            alphabet: details.alphabet.clone(),
            names,
            body,
            caveat: details.caveat,
        })
    }

    /// A word gets its details here, when it first needs them.
    fn details_mut(&mut self) -> Result<&mut Details> {
        let details = match self.details.take() {
            Some(details) => details,
            None => {
                let word = self.word.pattern();
                let pattern = OwnedPattern::new(word.text(), word.shape, word.distance)?;
                try_box(Details::unnamed(self.word.alphabet(), pattern))?
            }
        };
        Ok(self.details.insert(details))
    }

    /// Empty if the pattern's text serves as the name.
    fn names(&self) -> &[u8] {
        self.details.as_ref().map_or(&[], |details| &details.names)
    }

    /// A matrix of integer scores, given position by position, a score per letter.
    pub fn from_scores(
        alphabet: &Alphabet,
        scores: &[i32],
        scoring: &Scoring,
        budget: &Budget,
    ) -> Result<Motif> {
        let meter = budget.meter(Task::Threshold);
        Motif::from_matrix(alphabet, scoring.matrix(alphabet, scores, &meter)?)
    }

    /// The same for real scores, which are kept in thousandths of their own unit.
    pub fn from_real_scores(
        alphabet: &Alphabet,
        scores: &[f64],
        scoring: &Scoring,
        budget: &Budget,
    ) -> Result<Motif> {
        Motif::from_scores(alphabet, &scoring::thousandths(scores)?, scoring, budget)
    }

    /// A matrix of counts, given position by position, a count per letter. They become log-odds
    /// scores in thousandths of a bit. Frequencies, whose positions sum to 1, count as 20 sites.
    pub fn from_counts(
        alphabet: &Alphabet,
        counts: &[f64],
        scoring: &Scoring,
        budget: &Budget,
    ) -> Result<Motif> {
        Motif::from_scores(alphabet, &scoring.log_odds(alphabet, counts, None)?, scoring, budget)
    }

    fn from_matrix(alphabet: &Alphabet, matrix: Matrix) -> Result<Motif> {
        let names = try_concat(&[b"matrix\0"])?.into();
        Motif::new(Details {
            alphabet: alphabet.clone(),
            names,
            body: OwnedBody::Matrix(try_share(matrix)?),
            caveat: None,
        })
    }

    /// Names the motif. Any text will do, except a NUL.
    pub fn set_name(&mut self, name: &str) -> Result<&mut Motif> {
        self.set_names(&[name])
    }

    fn set_names(&mut self, names: &[&str]) -> Result<&mut Motif> {
        if let Some(name) = names.iter().find(|name| name.contains('\0')) {
            return Err(Error::argument(format_args!("the name {} holds a NUL", quote(name))));
        }
        let mut joined = try_with_capacity(names.iter().map(|name| name.len() + 1).sum())?;
        for name in names {
            joined.extend_from_slice(name.as_bytes());
            joined.push(0);
        }
        self.details_mut()?.names = joined.into();
        Ok(self)
    }

    /// Allows up to `mismatches` substituted letters, in place of any errors allowed before.
    pub fn set_mismatches(&mut self, mismatches: u32) -> Result<&mut Motif> {
        self.set_distance(mismatches, Distance::Mismatches)
    }

    /// Allows up to `edits` substituted, inserted or deleted letters, in place of any errors
    /// allowed before. A motif that could then match the empty word is refused, so protect
    /// positions first.
    pub fn set_edits(&mut self, edits: u32) -> Result<&mut Motif> {
        self.set_distance(edits, Distance::Edits)
    }

    /// Protects the positions `from` to `to`, counted from 1 and inclusive, of a pattern of fixed
    /// length: none is substituted or deleted, and nothing is inserted between two protected
    /// neighbours. Calls add up.
    pub fn protect(&mut self, from: u32, to: u32) -> Result<&mut Motif> {
        let protected = self.ask_pattern(|pattern| pattern.protected_with(from, to))?;
        if let OwnedBody::Pattern(pattern) = &mut self.details_mut()?.body {
            pattern.protected = protected;
        }
        Ok(self)
    }

    fn set_distance(&mut self, errors: u32, kind: fn(u8) -> Distance) -> Result<&mut Motif> {
        let distance = self.ask_pattern(|pattern| pattern.check_distance(errors, kind))?;
        match self.details.as_deref_mut() {
            Some(Details { body: OwnedBody::Pattern(pattern), .. }) => pattern.distance = distance,
            _ => self.word.distance = distance,
        }
        Ok(self)
    }

    /// Puts a question about errors to the pattern. A refusal names the motif.
    fn ask_pattern<T>(&self, question: impl Fn(Pattern) -> Result<T>) -> Result<T> {
        let answer = match self.body() {
            Body::Pattern(pattern) => question(pattern),
            Body::Matrix(_) => Err(Error::argument("a matrix has a threshold instead of errors")),
        };
        answer.map_err(|error| error.within(format_args!("motif {}", quote(self.name()))))
    }

    /// The name.
    pub fn name(&self) -> &str {
        self.c_name().to_str().expect("names are UTF-8")
    }

    pub(crate) fn c_name(&self) -> &CStr {
        let names = match self.body() {
            Body::Pattern(pattern) if self.names().is_empty() => pattern.text_with_nul,
            _ => self.names(),
        };
        CStr::from_bytes_until_nul(names).expect("names end in a NUL")
    }

    /// Whether `name` is the motif's name, or an accession that its file gave it.
    pub fn is_called(&self, name: &str) -> bool {
        self.name() == name || self.other_names().any(|other| other == name)
    }

    fn other_names(&self) -> impl Iterator<Item = &str> {
        let names = str::from_utf8(self.names()).expect("names are set as text");
        names.split('\0').skip(1).filter(|other| !other.is_empty())
    }

    /// The alphabet.
    pub fn alphabet(&self) -> &Alphabet {
        self.details.as_ref().map_or_else(|| self.word.alphabet(), |details| &details.alphabet)
    }

    /// Whether this is a matrix rather than a pattern.
    pub fn is_matrix(&self) -> bool {
        self.matrix().is_some()
    }

    /// Whether this is a pattern that was written as a regular expression.
    pub fn is_regex(&self) -> bool {
        self.pattern().is_some_and(|pattern| pattern.regex.is_some())
    }

    /// Whether the pattern has `<` or `>`, or as a regular expression `^` or `$`.
    pub fn has_anchor(&self) -> bool {
        self.pattern().is_some_and(|pattern| pattern.shape.at_start || pattern.shape.at_end)
    }

    /// No occurrence has more letters than this.
    pub fn max_length(&self) -> usize {
        match self.body() {
            Body::Pattern(pattern) => pattern.shape.longest as usize + pattern.distance.indels(),
            Body::Matrix(matrix) => matrix.width(),
        }
    }

    /// No occurrence has fewer letters than this.
    pub fn min_length(&self) -> usize {
        match self.body() {
            Body::Pattern(pattern) => {
                (pattern.shape.shortest as usize).saturating_sub(pattern.distance.indels()).max(1)
            }
            Body::Matrix(matrix) => matrix.width(),
        }
    }

    /// A pattern as it was read, or a matrix's consensus: the pattern of its best words.
    ///
    /// # Errors
    /// If the system refuses memory.
    pub fn text(&self) -> Result<Vec<u8>> {
        match self.body() {
            Body::Pattern(pattern) => Ok(try_concat(&[pattern.text()])?),
            Body::Matrix(matrix) => matrix.consensus(self.alphabet()),
        }
    }

    /// A matrix's threshold. None for a pattern, and for a matrix that matches nothing.
    pub fn threshold(&self) -> Option<i32> {
        self.matrix()?.threshold
    }

    /// The probability that a random word reaches a matrix's threshold; 0 if none can.
    pub fn pvalue(&self) -> Option<f64> {
        Some(self.matrix()?.pvalue)
    }

    /// The p-value of a matrix's highest score: the lowest that it can be asked for.
    pub fn best_pvalue(&self) -> Option<f64> {
        Some(self.matrix()?.best_pvalue())
    }

    /// The p-values of the scores at which a matrix matches.
    pub fn pvalues(&self, budget: &Budget) -> Result<Pvalues> {
        let matrix = self.matrix().ok_or_else(|| Error::argument("a pattern has no scores"))?;
        Pvalues::new(matrix, &budget.meter(Task::Threshold))
    }

    /// The bytes that the motif takes, with an allowance for the allocator's own.
    pub fn memory_usage(&self) -> usize {
        /// What an allocation takes beyond its bytes, at most.
        const OVERHEAD: usize = 24;
        let Some(details) = self.details.as_deref() else { return size_of::<Motif>() };
        let names = if details.names.is_empty() { 0 } else { details.names.len() + OVERHEAD };
        let body = match &details.body {
            OwnedBody::Pattern(pattern) => pattern.heap_size() + OVERHEAD,
            OwnedBody::Matrix(matrix) => matrix.heap_size() + 3 * OVERHEAD,
        };
        size_of::<Motif>() + size_of::<Details>() + OVERHEAD + names + body
    }

    /// The length that all occurrences have, if there is one.
    pub(crate) fn fixed_length(&self) -> Option<usize> {
        let varies = |p: Pattern| p.shape.shortest != p.shape.longest || p.distance.indels() > 0;
        (!self.pattern().is_some_and(varies)).then(|| self.max_length())
    }

    /// The ends of the text that some alternative is tied to, on `strand`.
    pub(crate) fn anchors(&self, strand: Strand) -> Anchors {
        let Some(pattern) = self.pattern() else { return Anchors::NONE };
        let Shape { at_start, at_end, .. } = pattern.shape;
        match strand {
            Strand::Forward => Anchors { at_start, at_end },
            Strand::Reverse => Anchors { at_start: at_end, at_end: at_start },
        }
    }

    #[inline]
    pub(crate) fn body(&self) -> Body<'_> {
        match self.details.as_ref().map(|details| &details.body) {
            None => Body::Pattern(self.word.pattern()),
            Some(OwnedBody::Pattern(pattern)) => Body::Pattern(pattern.borrow()),
            Some(OwnedBody::Matrix(matrix)) => Body::Matrix(matrix),
        }
    }

    #[inline]
    pub(crate) fn pattern(&self) -> Option<Pattern<'_>> {
        if let Body::Pattern(pattern) = self.body() { Some(pattern) } else { None }
    }

    #[inline]
    pub(crate) fn matrix(&self) -> Option<&Matrix> {
        if let Body::Matrix(matrix) = self.body() { Some(matrix) } else { None }
    }
}

impl fmt::Debug for Motif {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Motif");
        fields.field("name", &self.name()).field("alphabet", self.alphabet());
        fields.field("body", &self.body()).finish()
    }
}

/// Charges for motifs that are in memory while a call works on them.
pub(crate) fn charge_motifs(motifs: &[Motif], meter: &Meter) -> Result<()> {
    motifs.iter().try_for_each(|motif| {
        meter.tick(2)?;
        meter.charge(motif.memory_usage())
    })
}
