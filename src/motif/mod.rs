//! Motifs: patterns with the errors they allow, and matrices with a threshold.

mod file;
mod json;
mod matrix;
mod pattern;
mod pvalue;
mod syntax;

use std::ffi::CStr;
use std::sync::Arc;

pub use file::{MotifFile, MotifReader};
pub(crate) use json::{read_header, write_header};
pub use matrix::Scoring;
pub(crate) use matrix::{Matrix, check_distribution};
pub(crate) use pattern::{Branch, Distance, Parsed, Pattern};
pub use pvalue::Pvalues;
pub(crate) use syntax::{Element, Shape};

use crate::alphabet::Alphabet;
use crate::budget::{Budget, Meter, Task, try_concat};
use crate::error::{Error, Result, quote};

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

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Pattern(Pattern),
    Matrix(Arc<Matrix>),
}

/// A pattern with the errors that it allows, or a position weight matrix with a threshold.
#[derive(Clone, Debug)]
pub struct Motif {
    alphabet: Alphabet,
    /// The name and then any accessions, each followed by a NUL. Empty while the pattern's text
    /// serves as the name.
    names: Box<[u8]>,
    body: Body,
}

impl Motif {
    /// Parses a pattern, such as `TATAWAWR` or `C-x(2,4)-C-{P}>`. Its text is its name.
    pub fn from_pattern(alphabet: &Alphabet, pattern: impl AsRef<[u8]>) -> Result<Motif> {
        let text = pattern.as_ref();
        let body = Body::Pattern(Pattern::new(alphabet, text)?);
        let mut motif = Motif { alphabet: alphabet.clone(), names: Box::default(), body };
        if alphabet.is_custom() && (text.contains(&0) || str::from_utf8(text).is_err()) {
            motif.set_name(&text.escape_ascii().to_string())?;
        }
        Ok(motif)
    }

    /// A matrix of integer scores, given position by position, a score per letter.
    pub fn from_scores(
        alphabet: &Alphabet,
        scores: &[i32],
        scoring: &Scoring,
        budget: &Budget,
    ) -> Result<Motif> {
        let meter = budget.meter(Task::Threshold);
        Motif::from_matrix(alphabet, Matrix::from_scores(alphabet, scores, scoring, &meter)?)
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
        Ok(Motif { alphabet: alphabet.clone(), names, body: Body::Matrix(Arc::new(matrix)) })
    }

    /// Names the motif. Any text will do, except a NUL.
    pub fn set_name(&mut self, name: &str) -> Result<&mut Motif> {
        self.set_names(&[name])
    }

    fn set_names(&mut self, names: &[&str]) -> Result<&mut Motif> {
        if let Some(name) = names.iter().find(|name| name.contains('\0')) {
            return Err(Error::argument(format!("the name {} holds a NUL", quote(name))));
        }
        let parts: Vec<&[u8]> = names.iter().flat_map(|name| [name.as_bytes(), b"\0"]).collect();
        self.names = try_concat(&parts)?.into();
        Ok(self)
    }

    /// Allows up to `mismatches` substituted letters, in place of any errors allowed before.
    pub fn set_mismatches(&mut self, mismatches: u32) -> Result<&mut Motif> {
        self.change_pattern(|pattern| pattern.set_distance(mismatches, Distance::Mismatches))
    }

    /// Allows up to `edits` substituted, inserted or deleted letters, in place of any errors
    /// allowed before. A motif that could then match the empty word is refused, so protect
    /// positions first.
    pub fn set_edits(&mut self, edits: u32) -> Result<&mut Motif> {
        self.change_pattern(|pattern| pattern.set_distance(edits, Distance::Edits))
    }

    /// Protects the positions `from` to `to`, counted from 1 and inclusive, of a pattern of fixed
    /// length: none is substituted or deleted, and nothing is inserted between two protected
    /// neighbours. Calls add up.
    pub fn protect(&mut self, from: u32, to: u32) -> Result<&mut Motif> {
        self.change_pattern(|pattern| pattern.protect(from, to))
    }

    fn change_pattern(
        &mut self,
        change: impl Fn(&mut Pattern) -> Result<()>,
    ) -> Result<&mut Motif> {
        let changed = match &mut self.body {
            Body::Pattern(pattern) => change(pattern),
            Body::Matrix(_) => Err(Error::argument("a matrix has a threshold instead of errors")),
        };
        changed.map_err(|error| error.within(format_args!("motif {}", quote(self.name()))))?;
        Ok(self)
    }

    /// The name.
    pub fn name(&self) -> &str {
        self.c_name().to_str().expect("names are UTF-8")
    }

    pub(crate) fn c_name(&self) -> &CStr {
        let names = match &self.body {
            Body::Pattern(pattern) if self.names.is_empty() => pattern.text_with_nul(),
            _ => &self.names,
        };
        CStr::from_bytes_until_nul(names).expect("names end in a NUL")
    }

    /// Whether `name` is the motif's name, or an accession that its file gave it.
    pub fn is_called(&self, name: &str) -> bool {
        let others = self.names.split(|&byte| byte == 0).filter(|other| !other.is_empty());
        self.name() == name || others.into_iter().any(|other| other == name.as_bytes())
    }

    /// The alphabet.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// Whether this is a matrix rather than a pattern.
    pub fn is_matrix(&self) -> bool {
        self.matrix().is_some()
    }

    /// Whether the pattern has `<` or `>`.
    pub fn has_anchor(&self) -> bool {
        self.pattern().is_some_and(|pattern| pattern.shape.at_start || pattern.shape.at_end)
    }

    /// No occurrence has more letters than this.
    pub fn max_length(&self) -> usize {
        match &self.body {
            Body::Pattern(pattern) => pattern.shape.longest as usize + pattern.distance.indels(),
            Body::Matrix(matrix) => matrix.width(),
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
        let names = if self.names.is_empty() { 0 } else { self.names.len() + 24 };
        let body = match &self.body {
            Body::Pattern(pattern) => pattern.heap_size() + 24,
            Body::Matrix(matrix) => matrix.heap_size() + 72,
        };
        size_of::<Motif>() + names + body
    }

    /// The length that all occurrences have, if there is one.
    pub(crate) fn fixed_length(&self) -> Option<usize> {
        let varies = |p: &Pattern| p.shape.shortest != p.shape.longest || p.distance.indels() > 0;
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

    pub(crate) fn body(&self) -> &Body {
        &self.body
    }

    pub(crate) fn pattern(&self) -> Option<&Pattern> {
        if let Body::Pattern(pattern) = &self.body { Some(pattern) } else { None }
    }

    pub(crate) fn matrix(&self) -> Option<&Matrix> {
        if let Body::Matrix(matrix) = &self.body { Some(matrix) } else { None }
    }
}

/// Charges for motifs that are in memory while a call works on them.
pub(crate) fn charge_motifs(motifs: &[Motif], meter: &Meter) -> Result<()> {
    motifs.iter().try_for_each(|motif| {
        meter.tick(2)?;
        meter.charge(motif.memory_usage())
    })
}
