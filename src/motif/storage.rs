//! How a motif is held, and all that changes it: its names and the errors that it allows.

use std::ffi::CStr;
use std::fmt;

use super::decoration::Caveat;
use super::matrix::Matrix;
use super::pattern::{Distance, OwnedPattern, Pattern};
use super::regex::Regex;
use super::syntax::Shape;
use super::word::Word;
use crate::alphabet::Alphabet;
use crate::budget::Meter;
use crate::error::{Error, Result};
use crate::memory::{Shared, try_box, try_concat, try_format, try_share, try_with_capacity};
use crate::wording::quote;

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
///
/// ```
/// # use motifdfa::*;
/// let mut motif = Motif::from_pattern(&Alphabet::dna(), "TATAWAWR")?;
/// motif.set_name("TATA box")?.set_edits(1)?;
/// assert_eq!(motif.name(), "TATA box");
/// assert_eq!(motif.min_length()..=motif.max_length(), 7..=9);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Motif {
    /// The whole motif, for as long as there are no `details`. Once there are, this is unused but is
    /// not cleared, since C may have borrowed its text.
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
    pub(super) fn with_caveat(mut self, caveat: Option<Caveat>) -> Result<Motif> {
        if caveat.is_some() {
            self.details_mut()?.caveat = caveat;
        }
        Ok(self)
    }

    #[inline]
    pub(super) fn of_pattern(alphabet: &Alphabet, text: &[u8], shape: Shape) -> Result<Motif> {
        match Word::new(alphabet, text, shape) {
            Some(word) => Ok(Motif { word, details: None }),
            None => Motif::of_text(alphabet, text, shape, None),
        }
    }

    pub(super) fn of_text(
        alphabet: &Alphabet,
        text: &[u8],
        shape: Shape,
        regex: Option<Shared<Regex>>,
    ) -> Result<Motif> {
        let mut pattern = OwnedPattern::new(text, shape, Distance::Mismatches(0))?;
        pattern.regex = regex;
        let mut motif = Motif::new(Details::unnamed(alphabet, pattern))?;
        // A name is UTF-8 without a NUL, which a pattern over a custom alphabet need not be.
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

    /// Whether it is a short plain word, with no name, caveat or protected position.
    pub(super) fn is_bare_word(&self) -> bool {
        self.details.is_none()
    }

    pub(super) fn caveat(&self) -> Option<Caveat> {
        self.details.as_ref()?.caveat
    }

    /// Empty if the pattern's text serves as the name.
    pub(super) fn names(&self) -> &[u8] {
        self.details.as_ref().map_or(&[], |details| &details.names)
    }

    pub(super) fn from_matrix(alphabet: &Alphabet, matrix: Matrix) -> Result<Motif> {
        let names = try_concat(&[b"matrix\0"])?.into();
        Motif::new(Details {
            alphabet: alphabet.clone(),
            names,
            body: OwnedBody::Matrix(try_share(matrix)?),
            caveat: None,
        })
    }

    /// Names the motif. Any text will do, except a NUL.
    ///
    /// # Errors
    /// If it holds a NUL, or the system refuses memory.
    pub fn set_name(&mut self, name: &str) -> Result<&mut Motif> {
        self.set_names(&[name])
    }

    pub(super) fn set_names(&mut self, names: &[&str]) -> Result<&mut Motif> {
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
    ///
    /// # Errors
    /// If the motif is a matrix, or they are more than 250.
    pub fn set_mismatches(&mut self, mismatches: u32) -> Result<&mut Motif> {
        self.set_distance(mismatches, Distance::Mismatches)
    }

    /// Allows up to `edits` substituted, inserted or deleted letters, in place of any errors
    /// allowed before. A motif that could then match the empty word is refused, so protect
    /// positions first.
    ///
    /// # Errors
    /// If the motif is a matrix, they are more than 250, or it could match the empty word.
    pub fn set_edits(&mut self, edits: u32) -> Result<&mut Motif> {
        self.set_distance(edits, Distance::Edits)
    }

    /// Protects the positions `from` to `to`, counted from 1 and inclusive, of a pattern of fixed
    /// length: none is substituted or deleted, and nothing is inserted between two protected
    /// neighbours. Calls add up.
    ///
    /// # Errors
    /// If the motif is a matrix or varies in length, or the range is empty or reaches outside it.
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
            // A matrix has been refused, so this is a word.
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

    pub(super) fn other_names(&self) -> impl Iterator<Item = &str> {
        let names = str::from_utf8(self.names()).expect("names are set as text");
        names.split('\0').skip(1).filter(|other| !other.is_empty())
    }

    /// The alphabet.
    pub fn alphabet(&self) -> &Alphabet {
        self.details.as_ref().map_or_else(|| self.word.alphabet(), |details| &details.alphabet)
    }

    /// The bytes that the motif takes, with an allowance for the allocator's own.
    pub fn memory_usage(&self) -> usize {
        /// What an allocation takes beyond its bytes, at most.
        const OVERHEAD: usize = 24;
        let Some(details) = self.details.as_deref() else { return size_of::<Motif>() };
        let names = if details.names.is_empty() { 0 } else { details.names.len() + OVERHEAD };
        let body = match &details.body {
            OwnedBody::Pattern(pattern) => pattern.heap_size() + OVERHEAD,
            // The matrix, its scores and its background are an allocation each.
            OwnedBody::Matrix(matrix) => matrix.heap_size() + 3 * OVERHEAD,
        };
        size_of::<Motif>() + size_of::<Details>() + OVERHEAD + names + body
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
