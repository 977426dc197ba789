//! Making a motif from a pattern, a regular expression, scores or counts.

use super::decoration::Core;
use super::regex::Regex;
use super::scoring::{self, Scoring};
use super::steps::{Element, Span, Step};
use super::storage::Motif;
use super::syntax::Shape;
use super::{advice, syntax};
use crate::alphabet::{Alphabet, LetterSet};
use crate::budget::{Budget, Task};
use crate::error::{Error, ErrorKind, Result};
use crate::memory::{try_collect, try_share};
use crate::wording::{Quote, quote};

impl Motif {
    /// Parses a pattern, such as `TATAWAWR` or `C-x(2,4)-C-{P}>`. Its text is its name.
    ///
    /// Spaces, and what vendors write at an oligo's ends, are left out: `5'-/5Phos/ACG TAC-3'` is
    /// `ACGTAC`.
    ///
    /// # Errors
    /// If it is malformed, matches the empty word, is too long, or is marked as running from 3' to
    /// 5'. The error has the offset at fault.
    pub fn from_pattern(alphabet: &Alphabet, pattern: impl AsRef<[u8]>) -> Result<Motif> {
        let text = pattern.as_ref();
        match syntax::validate(alphabet, text) {
            Ok(shape) => Motif::of_pattern(alphabet, text, shape),
            Err(error) => Motif::of_decorated(alphabet, text, error),
        }
    }

    /// `error` is the parser's for the text as it stands.
    #[cold]
    fn of_decorated(alphabet: &Alphabet, text: &[u8], error: Error) -> Result<Motif> {
        // In a custom alphabet, any sign of a decoration may be a letter.
        let whole = str::from_utf8(text).ok().filter(|_| !alphabet.is_custom());
        let core = whole.map(|whole| Core::of(alphabet, whole));
        let is_proper_part = |core: &Core| (1..text.len()).contains(&core.bytes().count());
        let Some(core) = core.filter(is_proper_part) else {
            return Err(advice::advise(alphabet, text, error)?);
        };
        let bare = try_collect(core.bytes().map(|(_, byte)| byte))?;
        if core.is_backwards {
            let given = quote(text);
            let turned = Quote::from_iter(bare.iter().rev().copied());
            let message = format_args!("pattern {given} runs from 3' to 5'; write {turned}");
            return Err(Error::new(ErrorKind::Pattern, message).at_offset(0));
        }
        match syntax::validate(alphabet, &bare) {
            Ok(shape) => Motif::of_pattern(alphabet, &bare, shape)?.with_caveat(core.caveat()),
            Err(error) => {
                // The offset is into the bare text, and the user needs one into the whole.
                let place = error.offset().and_then(|offset| core.bytes().nth(offset));
                let error = advice::advise(alphabet, &bare, error)?;
                let error = error.within(format_args!("{} without its decoration", quote(text)));
                Err(error.at_offset(place.map_or(text.len(), |(offset, _)| offset)))
            }
        }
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
        let regex = try_share(Regex { steps, spans, max_repeat: None })?;
        Motif::of_text(alphabet, b"", shape, Some(regex))
    }

    /// A matrix of integer scores, given position by position, a score per letter.
    ///
    /// # Errors
    /// If the scores do not fill whole positions, the matrix is too wide, a word's score could be
    /// too large, the background is for another number of letters, or finding the threshold
    /// exceeds the budget.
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
    ///
    /// # Errors
    /// If a score is not finite, and as for [`from_scores`](Motif::from_scores).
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
    ///
    /// # Errors
    /// If a count is negative or not finite, or is 0 with no pseudocount, and as for
    /// [`from_scores`](Motif::from_scores).
    pub fn from_counts(
        alphabet: &Alphabet,
        counts: &[f64],
        scoring: &Scoring,
        budget: &Budget,
    ) -> Result<Motif> {
        Motif::from_scores(alphabet, &scoring.log_odds(alphabet, counts, None)?, scoring, budget)
    }
}
