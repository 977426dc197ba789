//! What vendors and papers write around a sequence: `5'-/5Phos/ACG TAC-3'` is `ACGTAC`.
//!
//! What is left out is no valid syntax, so it is looked for only in a text that does not parse as it
//! stands. Marks that are valid syntax keep their meaning, and get a remark.

use crate::alphabet::Alphabet;

/// An apostrophe, and what word processors and typesetters make of one.
const PRIMES: [char; 6] = ['\'', '′', '’', '‘', '´', '`'];
const DASHES: [char; 4] = ['-', '‐', '–', '—'];
/// Long sequences are printed in triplets, or else in tens.
const TRIPLET: usize = 3;
const LONG_BLOCK: usize = 10;

/// What is known of a motif from how it was written, and is not part of its meaning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Caveat {
    /// Such as `/5Phos/`, which were left out.
    Modifications,
    /// It had spaces, and not where long sequences have them.
    JoinedWords,
    /// Its file gives it as RNA, or for one strand.
    OneStrand,
}

/// A text without what stands at its ends.
pub(super) struct Core<'a> {
    /// It may still have spaces.
    pub(super) text: &'a str,
    /// Where it starts in the whole.
    pub(super) offset: usize,
    /// Whether the whole was marked as running from 3' to 5'.
    pub(super) is_backwards: bool,
    has_modifications: bool,
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || DASHES.contains(&c)
}

/// What follows a leading `5'-` or `3'-`, whichever has this digit.
fn after_end_mark(text: &str, digit: char) -> Option<&str> {
    let rest = text.strip_prefix(digit)?.trim_start().strip_prefix(PRIMES)?;
    Some(rest.trim_start_matches(is_padding))
}

/// What precedes a trailing `-5'` or `-3'`.
fn before_end_mark(text: &str, digit: char) -> Option<&str> {
    let rest = text.strip_suffix(PRIMES)?.trim_end().strip_suffix(digit)?;
    Some(rest.trim_end_matches(is_padding))
}

/// Whether the text between two slashes is a modification of the end `digit`, and not one such as
/// `5Me-dC` or `3ddC` that stands for a base of the sequence.
fn is_tag(name: &str, digit: char) -> bool {
    // The dyes and linkers that end in a base's letter, such as TET and TEG, are all capitals there.
    let is_base = match name.as_bytes() {
        // A 2'-fluoro base, such as `52FA`.
        [.., b'2', b'F', b'A' | b'C' | b'G' | b'U'] => true,
        [.., before, b'A' | b'C' | b'G' | b'T' | b'U' | b'I'] => !before.is_ascii_uppercase(),
        _ => name.contains("deoxy"),
    };
    name.len() > 1 && name.starts_with(digit) && !is_base
}

impl<'a> Core<'a> {
    pub(super) fn of(alphabet: &Alphabet, whole: &'a str) -> Core<'a> {
        let mut text = whole.trim();
        let mut has_modifications = false;
        let mut is_backwards = false;
        if alphabet.is_dna() {
            let backwards = after_end_mark(text, '3');
            is_backwards = backwards.is_some() || before_end_mark(text, '5').is_some();
            text = backwards.or(after_end_mark(text, '5')).unwrap_or(text);
            text = before_end_mark(text, if is_backwards { '5' } else { '3' }).unwrap_or(text);
            while let Some((name, rest)) =
                text.strip_prefix('/').and_then(|own| own.split_once('/'))
                && is_tag(name, '5')
            {
                text = rest.trim_start_matches(is_padding);
                has_modifications = true;
            }
            while let Some((rest, name)) =
                text.strip_suffix('/').and_then(|own| own.rsplit_once('/'))
                && is_tag(name, '3')
            {
                text = rest.trim_end_matches(is_padding);
                has_modifications = true;
            }
        }
        // Trimming leaves a slice of the whole.
        let offset = text.as_ptr().addr() - whole.as_ptr().addr();
        Core { text, offset, is_backwards, has_modifications }
    }

    /// The bytes without spaces, each with its place in the whole.
    pub(super) fn bytes(&self) -> impl Iterator<Item = (usize, u8)> + use<'a> {
        let text = self.text;
        let offset = self.offset;
        let kept = text.char_indices().filter(|(_, c)| !c.is_whitespace());
        let places = kept.flat_map(|(at, c)| at..at + c.len_utf8());
        places.map(move |at| (offset + at, text.as_bytes()[at]))
    }

    /// Whether it is several blocks of letters, each but the last of one length.
    fn is_in_blocks_of(&self, length: usize) -> bool {
        let mut blocks = self.text.split_whitespace().rev();
        let last = blocks.next().unwrap_or("");
        let mut others = blocks.peekable();
        last.len() <= length && others.peek().is_some() && others.all(|own| own.len() == length)
    }

    pub(super) fn is_in_triplets(&self) -> bool {
        self.is_in_blocks_of(TRIPLET)
    }

    /// What the user should be told of how it is read.
    pub(super) fn caveat(&self) -> Option<Caveat> {
        let words = || self.text.split_whitespace();
        // A space beside a hyphen or a bracket joins no words.
        let meet = |(a, b): (&str, &str)| {
            a.ends_with(char::is_alphabetic) && b.starts_with(char::is_alphabetic)
        };
        let is_usual =
            words().all(|word| word.len() <= TRIPLET) || self.is_in_blocks_of(LONG_BLOCK);
        if self.has_modifications {
            Some(Caveat::Modifications)
        } else if words().zip(words().skip(1)).any(meet) && !is_usual {
            Some(Caveat::JoinedWords)
        } else {
            None
        }
    }
}

/// Vendors write rG for a ribonucleotide, dT for a deoxy one, and mU for a 2'-O-methyl one.
pub(super) fn is_sugar_mark(byte: &u8) -> bool {
    b"rdm".contains(byte)
}

/// Whether there are such marks, and each run of them is before a base.
pub(super) fn has_sugar_marks(text: &[u8]) -> bool {
    let is_before_base = |at: usize| {
        text.get(at + 1).is_some_and(|next| b"ACGTUN".contains(next) || is_sugar_mark(next))
    };
    let mut marks = (0..text.len()).filter(|&at| is_sugar_mark(&text[at])).peekable();
    marks.peek().is_some() && marks.all(is_before_base)
}

/// As Illumina's tools write a dual index: `GATAAGGC+CACGTGAC`, or earlier with a hyphen.
pub(super) fn is_two_indexes(text: &[u8], joint: u8) -> bool {
    const FEWEST_BASES: usize = 6;
    let is_index =
        |half: &[u8]| half.len() >= FEWEST_BASES && half.iter().all(|own| b"ACGT".contains(own));
    let halves = text.split(|&byte| byte == joint);
    halves.clone().count() == 2 && halves.into_iter().all(is_index)
}
