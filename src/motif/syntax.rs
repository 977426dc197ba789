//! The pattern syntax, a superset of PROSITE's.
//!
//! ```text
//! pattern      alternative ('|' alternative)*
//! alternative  '<'? element+ '>'? '.'?           with an optional '-' between the parts
//! element      position ('(' n (',' n)? ')')?
//! position     letter | '[' letter+ '>'? ']' | '{' letter+ '}'
//! ```
//!
//! The parser allocates nothing and reports to a [`Sink`]. A motif keeps only its text and parses
//! it again when needed, which is what lets a million barcodes fit in memory.

use std::fmt::{self, Display};

use super::steps::Element;
use crate::alphabet::{Alphabet, LetterSet};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_PATTERN_LENGTH;
use crate::memory::TryVec;
use crate::wording::{display, join, lossy_chars, quote};

/// Bytes that a custom alphabet's pattern must escape to use as letters.
const SYNTAX: &[u8] = b"[]{}()<>|-.\\";
/// A message repeats no more of a count in braces.
const LONGEST_COUNT_SHOWN: usize = 24;

/// How an alternative ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Anywhere,
    /// `>`
    AtEnd,
    /// `[G>]`: the last element, or the text's end in its place.
    LastOrEnd,
}

/// Takes each alternative's elements in order, and then its anchors.
pub(super) trait Sink {
    fn element(&mut self, element: Element) -> Result<()>;
    fn end_alternative(&mut self, at_start: bool, ending: Ending) -> Result<()>;
}

/// What is known of a pattern without looking at its letters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) shortest: u32,
    pub(crate) longest: u32,
    /// Whether some alternative has `<`.
    pub(crate) at_start: bool,
    /// Whether some alternative has `>`.
    pub(crate) at_end: bool,
    /// Whether there is a `|`, or a group that is optional.
    pub(crate) has_alternatives: bool,
    /// Whether the text is nothing but letters of DNA or protein, and so needs no parsing.
    pub(crate) is_plain: bool,
}

impl Shape {
    pub(super) fn plain(length: u32) -> Shape {
        Shape { shortest: length, longest: length, is_plain: true, ..Shape::EMPTY }
    }

    /// Before the first alternative.
    pub(super) const EMPTY: Shape = Shape {
        shortest: u32::MAX,
        longest: 0,
        at_start: false,
        at_end: false,
        has_alternatives: false,
        is_plain: false,
    };
}

struct Discard;

impl Sink for Discard {
    fn element(&mut self, _: Element) -> Result<()> {
        Ok(())
    }

    fn end_alternative(&mut self, _: bool, _: Ending) -> Result<()> {
        Ok(())
    }
}

pub(super) fn validate(alphabet: &Alphabet, text: &[u8]) -> Result<Shape> {
    let byte_map = alphabet.byte_map();
    let letters = alphabet.letters().len();
    let is_letter = |&byte: &u8| usize::from(byte_map[usize::from(byte)]) < letters;
    let has_fit_length = (1..=MAX_PATTERN_LENGTH).contains(&text.len());
    if !alphabet.is_custom() && has_fit_length && text.iter().all(is_letter) {
        return Ok(Shape::plain(text.len() as u32));
    }
    parse(alphabet, text, &mut Discard)
}

pub(super) fn parse(alphabet: &Alphabet, text: &[u8], sink: &mut impl Sink) -> Result<Shape> {
    let mut parser = Parser { alphabet, text, at: 0 };
    let mut shape = Shape::EMPTY;
    if text.is_empty() {
        return Err(parser.error(0, "the pattern is empty"));
    }
    loop {
        parser.alternative(&mut shape, sink)?;
        if !parser.take(b'|') {
            return Ok(shape);
        }
        shape.has_alternatives = true;
    }
}

/// Appends a position that allows these known letters: a letter, a code or a bracket.
pub(super) fn spell(alphabet: &Alphabet, set: LetterSet, pattern: &mut Vec<u8>) -> Result<()> {
    let is_single = set.len() <= 1;
    // Codes for any letter may also stand for the unknown one, so only known letters are compared.
    let left_out = |set: LetterSet| alphabet.known().minus(set);
    let is_its_code = |byte: &u8| left_out(alphabet.code(*byte)) == left_out(set);
    if !is_single && let Some(code) = (b'A'..=b'Z').find(is_its_code) {
        return Ok(pattern.try_push(code)?);
    }
    if !is_single {
        pattern.try_push(b'[')?;
    }
    for letter in alphabet.columns().filter(|&letter| set.contains(letter)) {
        let byte = alphabet.spell(letter);
        if SYNTAX.contains(&byte) {
            pattern.try_push(b'\\')?;
        }
        pattern.try_push(byte)?;
    }
    if !is_single {
        pattern.try_push(b']')?;
    }
    Ok(())
}

struct Parser<'a> {
    alphabet: &'a Alphabet,
    text: &'a [u8],
    at: usize,
}

impl Parser<'_> {
    fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    /// Whether only an optional `.` is left of this alternative.
    fn at_last(&self) -> bool {
        matches!(self.text[self.at..], [] | [b'|', ..] | [b'.'] | [b'.', b'|', ..])
    }

    fn alternative(&mut self, shape: &mut Shape, sink: &mut impl Sink) -> Result<()> {
        let begin = self.at;
        let at_start = self.take(b'<');
        if at_start {
            self.take(b'-');
        }
        let mut shortest = 0u64;
        let mut longest = 0u64;
        let ending = loop {
            let offset = self.at;
            let (set, or_end) = self.position()?;
            let (min, max) = if or_end { (1, 1) } else { self.repeat()? };
            // `[G>]` takes no repeat, and no letter at the text's end.
            shortest += u64::from(min) - u64::from(or_end);
            longest += u64::from(max);
            if longest > MAX_PATTERN_LENGTH as u64 {
                let cause =
                    format_args!("a pattern may match at most {MAX_PATTERN_LENGTH} letters");
                return Err(self.located(ErrorKind::Limit, offset, cause));
            }
            sink.element(Element { set: self.alphabet.accepted(set), min, max })?;
            if or_end {
                break Ending::LastOrEnd;
            }
            if self.at_last() {
                break Ending::Anywhere;
            }
            self.take(b'-');
            if self.take(b'>') {
                break Ending::AtEnd;
            }
        };
        if !self.at_last() {
            return Err(self.error(self.at, "'>' marks the text's end, so nothing can follow it"));
        }
        self.take(b'.');
        if shortest == 0 {
            return Err(self.error(begin, "this would match the empty word; require a letter"));
        }
        shape.shortest = shape.shortest.min(shortest as u32);
        shape.longest = shape.longest.max(longest as u32);
        shape.at_start |= at_start;
        shape.at_end |= ending != Ending::Anywhere;
        sink.end_alternative(at_start, ending)
    }

    /// A letter or bracket, and whether it held `>`.
    #[inline(always)]
    fn position(&mut self) -> Result<(LetterSet, bool)> {
        match self.peek() {
            Some(b'[') => self.bracket(b']'),
            Some(b'{') => self.bracket(b'}'),
            _ => Ok((self.letter()?, false)),
        }
    }

    fn bracket(&mut self, close: u8) -> Result<(LetterSet, bool)> {
        let open = self.at;
        self.at += 1;
        let mut set = LetterSet::default();
        let mut or_end = false;
        while !self.take(close) {
            match self.peek() {
                None | Some(b'[' | b'{' | b'(' | b'|') => {
                    let cause = format_args!("this bracket is not closed; add '{}'", close as char);
                    return Err(self.error(open, cause));
                }
                // A regular expression's count, as in `A{2,4}`.
                Some(digit @ b'0'..=b'9') if close == b'}' && !self.alphabet.is_known(digit) => {
                    let inside = self.text[open + 1..].iter().take_while(|&&byte| byte != close);
                    let count = join(
                        inside.clone().take(LONGEST_COUNT_SHOWN).map(|&byte| byte as char),
                        "",
                    );
                    let cause = display(|f| match inside.clone().last() {
                        Some(b',') => write!(f, "a repeat needs an upper bound"),
                        _ => write!(f, "repeats go in round brackets: write ({count})"),
                    });
                    return Err(self.error(open, cause));
                }
                Some(b'>') if close == b']' => {
                    or_end = true;
                    self.at += 1;
                }
                _ => set = set.union(self.letter()?),
            }
        }
        if set.is_empty() {
            return Err(self.error(open, "the brackets hold no letter"));
        }
        let set = if close == b'}' { self.alphabet.all_but(set) } else { set };
        if set.is_empty() {
            return Err(self.error(open, "the braces exclude every letter"));
        }
        Ok((set, or_end))
    }

    #[inline(always)]
    fn letter(&mut self) -> Result<LetterSet> {
        let custom = self.alphabet.is_custom();
        let escaped = custom && self.take(b'\\');
        let set = match self.peek() {
            Some(byte) if !custom || escaped || !SYNTAX.contains(&byte) => self.alphabet.code(byte),
            _ => LetterSet::default(),
        };
        if set.is_empty() {
            return Err(self.error(self.at, display(|f| self.why_no_letter(f))));
        }
        self.at += 1;
        Ok(set)
    }

    /// Whether the text is DNA apart from inosine, and mostly plain bases.
    fn is_an_oligo(&self) -> bool {
        let letters = || self.text.iter().filter(|byte| byte.is_ascii_alphabetic());
        let is_fit = |&byte: &u8| b"Ii".contains(&byte) || !self.alphabet.code(byte).is_empty();
        let bases = letters().filter(|&&byte| self.alphabet.is_known(byte)).count();
        let has_digits = self.text.iter().any(u8::is_ascii_digit) && !self.text.contains(&b'(');
        self.alphabet.is_dna()
            && !has_digits
            && letters().all(is_fit)
            && 2 * bases >= letters().count()
    }

    #[cold]
    fn why_no_letter(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Some(byte) = self.peek() else { return write!(f, "a letter is missing at the end") };
        let any = display(|f| match self.alphabet.name() {
            "dna" => write!(f, "N"),
            "protein" => write!(f, "x"),
            _ => write!(f, "[{}]", join(lossy_chars(self.alphabet.letters()), "")),
        });
        let rest = &self.text[self.at..self.text.len().min(self.at + size_of::<char>())];
        let character = lossy_chars(rest).next().unwrap_or_default();
        let shown = quote(character.encode_utf8(&mut [0; 4]));
        let in_bracket = self.at > 0 && self.text[self.at - 1] == b'[';
        match byte {
            _ if self.alphabet.is_known(byte) => {
                write!(f, "{shown} is syntax; write \\{} for the letter", byte as char)
            }
            b'.' => write!(f, "'.' only ends a pattern; write {any} for any letter"),
            b'*' => write!(f, "'*' has no bound; give one, as in (0,10)"),
            b'+' => write!(f, "'+' has no bound; give one, as in (1,10)"),
            b'?' => write!(f, "write (0,1) for an optional element"),
            b'^' if in_bracket => write!(f, "write {{P}} for any letter but P"),
            b'^' if self.at == 0 => write!(f, "write < for the text's start"),
            b'/' if self.text.iter().filter(|&&other| other == b'/').count() > 1 => write!(
                f,
                "a modification that is inside, or is a base, cannot be left out; write its base \
                 instead, or remove it"
            ),
            b'^' | b'/' | b'_' | b'\'' => write!(f, "cut marks are not part of a pattern"),
            b'I' | b'i' if self.is_an_oligo() => {
                write!(f, "{shown} is inosine, which pairs with any base; write N")
            }
            b'$' => write!(f, "write > for the text's end"),
            b'(' => write!(f, "'(' opens a repeat, once, after an element; there are no groups"),
            b'<' => write!(f, "'<' marks the text's start, so it must come first"),
            b'|' | b'-' | b'>' => write!(f, "a letter is missing before {shown}"),
            b']' | b'}' | b')' => write!(f, "{shown} closes no bracket"),
            _ => {
                let name = self.alphabet.name();
                let letters = quote(self.alphabet.letters());
                let is_amino_acid = self.alphabet.is_dna() && Alphabet::protein().is_known(byte);
                let hint = if is_amino_acid { "; is this a protein pattern?" } else { "" };
                write!(f, "{shown} is no letter or code of the {name} alphabet {letters}{hint}")
            }
        }
    }

    /// The fewest and the most copies, which are 1 if no repeat follows.
    #[inline]
    fn repeat(&mut self) -> Result<(u32, u32)> {
        let open = self.at;
        if !self.take(b'(') {
            return Ok((1, 1));
        }
        let min = self.number();
        let max = if self.take(b',') { self.number() } else { min };
        let cause = match (min, max, self.peek()) {
            (Some(min), Some(max), Some(b')')) if min <= max => {
                self.at += 1;
                return Ok((min, max));
            }
            (Some(min), Some(max), Some(b')')) => {
                return Err(self.error(open, format_args!("write the range as ({max},{min})")));
            }
            (_, _, None) => "this bracket is not closed; add ')'",
            (Some(_), _, Some(b'/')) => "cut offsets are not part of a pattern",
            _ => "write a repeat as (3) or (2,4); '|' separates whole patterns",
        };
        Err(self.error(open, cause))
    }

    /// It saturates, and the limit on a pattern's length then refuses it.
    fn number(&mut self) -> Option<u32> {
        let mut number: Option<u32> = None;
        while let Some(digit @ b'0'..=b'9') = self.peek() {
            let tens = number.unwrap_or(0).saturating_mul(10);
            number = Some(tens.saturating_add(u32::from(digit - b'0')));
            self.at += 1;
        }
        number
    }

    fn error(&self, offset: usize, cause: impl Display) -> Error {
        self.located(ErrorKind::Pattern, offset, cause)
    }

    #[cold]
    fn located(&self, kind: ErrorKind, offset: usize, cause: impl Display) -> Error {
        let message = format_args!("pattern {}, offset {offset}: {cause}", quote(self.text));
        Error::new(kind, message).at_offset(offset)
    }
}
