//! What to write in place of a pattern that does not parse.
//!
//! The parser names the first fault. A whole pattern is advised only after it has been parsed, so
//! that advice is never refused in its turn.

use super::decoration::{has_sugar_marks, is_sugar_mark, is_two_indexes};
use super::syntax;
use crate::alphabet::Alphabet;
use crate::error::{Error, ErrorKind, Result};
use crate::memory::{TryVec, try_collect};
use crate::wording::{display, join, lossy_chars};

/// Longer advice would bury its message.
const LONGEST_ADVICE: usize = 200;
/// Those of REBASE, of GCG, of Staden, and of catalogues.
const CUT_MARKS: [char; 8] = ['^', '_', '\'', '/', '↓', '↑', '▼', '▲'];

/// A site without its cut marks, and without offsets such as `(1/5)`.
pub(super) fn without_cuts(site: &str) -> impl Iterator<Item = char> + Clone {
    let is_offsets = |inside: &str| {
        inside.contains('/') && inside.bytes().all(|byte| b"0123456789-/ )".contains(&byte))
    };
    let pieces = site.split_inclusive(')').map(move |piece| match piece.rsplit_once('(') {
        Some((before, inside)) if is_offsets(inside) => before,
        _ => piece,
    });
    pieces.flat_map(str::chars).filter(|c| !CUT_MARKS.contains(c))
}

/// A regular expression without groups or unbounded repeats, in the syntax of patterns. What is that
/// syntax already stays as it is.
fn translate(alphabet: &Alphabet, text: &[u8]) -> Result<Vec<u8>> {
    let any: &[u8] = if alphabet.is_dna() { b"N" } else { b"x" };
    let mut pattern = Vec::new();
    // What closes the bracket that was last opened, if that was rewritten.
    let mut closer = None;
    let mut at = 0;
    while at < text.len() {
        let rest = &text[at..];
        let (taken, written): (usize, &[u8]) = match rest {
            [b'[', b'^', ..] => {
                closer = Some(b"}");
                (2, b"{")
            }
            [b'{', b'0'..=b'9', ..] => {
                closer = Some(b")");
                (1, b"(")
            }
            // Papers write (A/T) for either.
            [b'(', _, b'/', ..] if rest[1].is_ascii_alphabetic() => {
                closer = Some(b"]");
                (1, b"[")
            }
            [b'/', ..] if closer == Some(b"]") => (1, b""),
            [b']' | b'}' | b')', ..] => (1, closer.take().map_or(&rest[..1], |closer| closer)),
            [b'^', ..] => (1, b"<"),
            [b'$', ..] => (1, b">"),
            [b'?', ..] => (1, b"(0,1)"),
            // Among hyphens, a final stop is PROSITE's.
            [b'.'] if text.contains(&b'-') => (1, b"."),
            [b'.', ..] => (1, any),
            _ => (1, &rest[..1]),
        };
        written.iter().try_for_each(|&byte| pattern.try_push(byte))?;
        at += taken;
    }
    Ok(pattern)
}

/// A character beyond Latin-1 becomes a byte that no pattern of DNA or protein has.
fn ascii(text: impl Iterator<Item = char>) -> Result<Vec<u8>> {
    Ok(try_collect(text.map(|c| u8::try_from(c).unwrap_or(u8::MAX)))?)
}

/// The pattern, if it is fit to be advised.
fn usable(alphabet: &Alphabet, pattern: Vec<u8>) -> Option<Vec<u8>> {
    let is_usable = !alphabet.is_custom()
        && pattern.len() <= LONGEST_ADVICE
        && syntax::validate(alphabet, &pattern).is_ok();
    is_usable.then_some(pattern)
}

/// The pattern, if the text is a site with cut marks, such as `G^AATTC`.
fn as_cut_site(alphabet: &Alphabet, text: &str) -> Result<Option<Vec<u8>>> {
    // In a protein a leading '^' is an anchor, and among other signs of a regex it is one in DNA too.
    let is_like_regex = text.contains(['[', '$', '.', '?', '{', '|'])
        || (alphabet.is_protein() && text.starts_with('^'));
    let has_anchor = is_like_regex && text.contains('^');
    // Between amino acids, a slash means "or".
    let has_choice = !alphabet.is_dna() && text.contains('/');
    let uncut = ascii(without_cuts(text))?;
    Ok(usable(alphabet, uncut).filter(|_| !has_anchor && !has_choice))
}

/// The pattern, if the text is an oligo with marks of its chemistry: `*` for a phosphorothioate bond
/// or `+` for a locked base, and perhaps marks of sugars.
fn as_marked_oligo(alphabet: &Alphabet, text: &str) -> Result<Option<Vec<u8>>> {
    let mut bases = ascii(text.chars().filter(|c| !matches!(c, '*' | '+')))?;
    if has_sugar_marks(&bases) {
        bases.retain(|byte| !is_sugar_mark(byte));
    }
    let is_oligo = alphabet.is_dna()
        && text.contains(['*', '+'])
        && !is_two_indexes(text.as_bytes(), b'+')
        && bases.iter().all(u8::is_ascii_alphabetic);
    Ok(usable(alphabet, bases).filter(|_| is_oligo))
}

/// Adds to the parser's `error` the ways out.
pub(super) fn advise(alphabet: &Alphabet, text: &[u8], error: Error) -> Result<Error> {
    let Some(text) = str::from_utf8(text).ok().filter(|_| error.kind() == ErrorKind::Pattern)
    else {
        return Ok(error);
    };
    let uncut = as_cut_site(alphabet, text)?;
    let unmarked = as_marked_oligo(alphabet, text)?;
    let translated = usable(alphabet, translate(alphabet, text.as_bytes())?);
    let has_own_syntax = text.contains(['<', '>']) || (text.contains('-') && !text.contains('['));
    let may_be_regex = !has_own_syntax
        && !text.contains('/')
        && text.contains(['^', '$', '.', '*', '+', '?', '(', '{', '[', '\\'])
        && (uncut.is_none() || translated.is_some());
    // As in `(CA)5`.
    let has_bare_count =
        text.split(')').skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let is_unbounded = text.contains(['*', '+']) || text.contains(",}");

    Ok(error.followed_by(display(|f| {
        let show = |pattern| join(lossy_chars(pattern), "");
        if let Some(pattern) = &translated {
            write!(f, "; in all '{}'", show(pattern))?;
        }
        match (&uncut, &translated) {
            (Some(pattern), None) => write!(f, "; write '{}'", show(pattern))?,
            (Some(pattern), Some(_)) => write!(f, "; for a cut mark, write '{}'", show(pattern))?,
            (None, _) => {}
        }
        if let Some(pattern) = &unmarked {
            write!(f, "; if the marks are an oligo's chemistry, write '{}'", show(pattern))?;
        }
        if is_two_indexes(text.as_bytes(), b'+') {
            write!(f, "; give two indexes as two patterns")?;
        }
        if may_be_regex {
            let bound = if is_unbounded { " and --max-repeat" } else { "" };
            let repeat = if has_bare_count { ", and write a count as {5}" } else { "" };
            write!(f, "; for a regular expression, give --regex{bound}{repeat}")?;
        }
        Ok(())
    })))
}
