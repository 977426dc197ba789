//! Motifs that have a defined meaning, but probably not the one that was meant.

use std::fmt::Display;

use super::decoration::{Caveat, has_sugar_marks, is_sugar_mark, is_two_indexes};
use super::matrix::Matrix;
use super::notes::Notes;
use super::pattern::Pattern;
use super::storage::{Body, Motif};
use crate::alphabet::Alphabet;
use crate::budget::{Index, Meter, hash_words};
use crate::error::Result;
use crate::memory::try_format;
use crate::wording::{Quote, display, join, quote};

/// An alternative this short beside a longer one is more likely the stub of a cut site.
const LONGEST_STUB: usize = 3;
/// A palindrome up to this length is a restriction site. A longer one that is cut in half may as
/// well be a word and its reverse complement.
const LONGEST_SITE: usize = 8;
/// By this factor complementary bases may differ in frequency. In whole genomes they do by under 1%.
const MOST_SKEW: f64 = 1.02;
/// What looking at a motif costs the meter, apart from its text.
const STEPS_PER_MOTIF: usize = 16;

/// Lines that each start with "warning: " or "note: ".
pub(crate) fn remarks(motifs: &[Motif], both_strands: bool, meter: &Meter) -> Result<Vec<String>> {
    let mut notes = Notes::default();
    let mut by_name = Index::new(meter);
    for (index, motif) in motifs.iter().enumerate() {
        meter.tick(STEPS_PER_MOTIF)?;
        // A bare word has no odd spelling, and is its own name. A whitelist has millions of them.
        if motif.is_bare_word() && !(both_strands && is_rna(motif)) {
            continue;
        }
        let name = quote(motif.name());
        match motif.body() {
            Body::Pattern(pattern) if pattern.regex.is_none() && !motif.alphabet().is_custom() => {
                meter.tick(pattern.text().len())?;
                on_spelling(motif.alphabet(), pattern, name, &mut notes)?;
            }
            Body::Pattern(_) => {}
            Body::Matrix(matrix) => on_matrix(matrix, name, both_strands, &mut notes)?,
        }
        on_caveat(motif, both_strands, &mut notes)?;

        let hash = hash_words(motif.name().bytes().map(u32::from));
        let first =
            by_name.find_or_insert(hash, index, |own| motifs[own].name() == motif.name())?;
        if first != index && !are_alike(&motifs[first], motif) {
            let message = format_args!(
                "warning: different motifs share the name {name}, so their hits cannot be told apart"
            );
            notes.add(name, message)?;
        }
    }
    notes.finish()
}

fn are_alike(a: &Motif, b: &Motif) -> bool {
    match (a.body(), b.body()) {
        (Body::Pattern(a), Body::Pattern(b)) => a.text().eq_ignore_ascii_case(b.text()),
        (Body::Matrix(a), Body::Matrix(b)) => a.scores == b.scores,
        _ => false,
    }
}

fn is_rna(motif: &Motif) -> bool {
    let has = |pattern: Pattern, letter: u8| {
        memchr::memchr2(letter, letter.to_ascii_lowercase(), pattern.text()).is_some()
    };
    motif.pattern().is_some_and(|pattern| has(pattern, b'U') && !has(pattern, b'T'))
}

fn on_caveat(motif: &Motif, both_strands: bool, notes: &mut Notes) -> Result<()> {
    let name = quote(motif.name());
    let caveat = motif.caveat();
    if caveat == Some(Caveat::Modifications) {
        let message = format_args!("note: motif {name} is read without its ends' modifications");
        notes.add(name, message)?;
    } else if caveat == Some(Caveat::JoinedWords) {
        let message = format_args!(
            "note: motif {name} is read as one pattern, without its spaces; give several one by one"
        );
        notes.add(name, message)?;
    }
    if both_strands && (caveat == Some(Caveat::OneStrand) || is_rna(motif)) {
        let message = format_args!(
            "note: motif {name} is written as RNA or for one strand, but both strands are taken; \
             for one, give --strand forward"
        );
        notes.add(name, message)?;
    }
    Ok(())
}

fn on_spelling(
    alphabet: &Alphabet,
    pattern: Pattern,
    name: Quote,
    notes: &mut Notes,
) -> Result<()> {
    let text = pattern.text();
    if has_cut_mark(alphabet, text) {
        let uncut = Quote::from_iter(text.iter().copied().filter(|&byte| byte != b'|'));
        let message = format_args!(
            "warning: in motif {name}, '|' separates whole alternatives; if it marks a cut, write {uncut}"
        );
        notes.add(name, message)?;
    }
    if alphabet.is_dna() && has_sugar_marks(text) {
        let plain = Quote::from_iter(text.iter().copied().filter(|byte| !is_sugar_mark(byte)));
        let message = format_args!(
            "warning: in motif {name}, the small letters are codes for further bases; if they mark \
             a base's chemistry, write {plain}"
        );
        notes.add(name, message)?;
    }
    if has_joined_words(alphabet, text) {
        let message = format_args!(
            "warning: in motif {name}, hyphens and brackets mark no label and no second sequence, so \
             each letter is a code; write one sequence alone, a letter for each position"
        );
        notes.add(name, message)?;
    }
    // PROSITE's own patterns end in a stop, and have hyphens.
    if text.contains(&b'.') && !text.contains(&b'-') {
        let message = format_args!(
            "warning: in motif {name}, '.' only ends the pattern; if it stands for any letter, give --regex"
        );
        notes.add(name, message)?;
    }
    let unknown = if alphabet.is_dna() { 'N' } else { 'X' };
    let mut letters = text.iter().filter(|byte| byte.is_ascii_alphabetic());
    if letters.all(|byte| byte.eq_ignore_ascii_case(&(unknown as u8))) {
        let own = join(alphabet.letters().iter().map(|&byte| char::from(byte)), "");
        let message = format_args!(
            "note: in motif {name}, {unknown} stands for any letter; to find {unknown} itself in a \
             text, give --letters {own}{unknown}"
        );
        notes.add(name, message)?;
    }
    Ok(())
}

/// Such as `ACGTAC-TAMRA`, `[Btn]ACGTAC`, `GATAAGGC-CACGTGAC` or `Arg-Gly-Asp`.
fn has_joined_words(alphabet: &Alphabet, text: &[u8]) -> bool {
    /// The labels of oligos whose letters are all codes.
    const LABELS: [&[u8]; 4] = [b"TAMRA", b"MGB", b"Btn", b"TxRd"];
    if alphabet.is_dna() {
        let mut words = text.split(|byte| b"-[]".contains(byte));
        return is_two_indexes(text, b'-')
            || words.any(|word| word != text && LABELS.contains(&word));
    }
    let mut words = text.split(|&byte| byte == b'-');
    text.contains(&b'-')
        && words.any(|word| word.len() > 1 && word.iter().all(u8::is_ascii_alphabetic))
}

/// Whether bars stand where an enzyme cuts, as in `G|AATTC`, rather than between alternatives.
fn has_cut_mark(alphabet: &Alphabet, text: &[u8]) -> bool {
    let lengths = || text.split(|&byte| byte == b'|').map(<[u8]>::len);
    let is_word = text.iter().all(|&byte| byte.is_ascii_alphabetic() || byte == b'|');
    // A site is cut once, or once on each strand.
    if !is_word || !(2..=3).contains(&lengths().count()) {
        return false;
    }
    let shortest = lengths().min().unwrap_or(0);
    let longest = lengths().max().unwrap_or(0);
    let sets = || text.iter().filter(|&&byte| byte != b'|').map(|&byte| alphabet.code(byte));
    let is_palindrome = alphabet.is_dna() && sets().eq(sets().rev().map(|set| set.complement()));
    // As in `GGTCTCN|NNNN`, where the cut is outside the site.
    let is_in_wildcards = text.windows(2).any(|pair| {
        pair.contains(&b'|') && alphabet.is_dna() && pair.iter().any(|byte| b"Nn".contains(byte))
    });
    let has_stub = shortest <= LONGEST_STUB && shortest < longest;
    let is_site = is_palindrome && (shortest < longest || sets().count() <= LONGEST_SITE);
    has_stub || is_site || is_in_wildcards
}

/// As C's `%e` writes it, like the p-values of hits.
fn scientific(value: f64) -> Result<impl Display> {
    let text = try_format(format_args!("{value:.6e}"))?;
    Ok(display(move |f| {
        let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        write!(f, "{digits}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
    }))
}

fn on_matrix(matrix: &Matrix, name: Quote, both_strands: bool, notes: &mut Notes) -> Result<()> {
    if matrix.threshold.is_none() {
        let best = scientific(matrix.best_pvalue())?;
        let message = format_args!(
            "warning: matrix {name} matches nothing: no word scores that high, and the best p-value \
             that it can reach is {best}"
        );
        notes.add(name, message)?;
    }
    let is_skewed = |a: f64, b: f64| a.max(b) > MOST_SKEW * a.min(b);
    if let [a, c, g, t] = matrix.background[..]
        && both_strands
        && (is_skewed(a, t) || is_skewed(c, g))
    {
        // The mean of each complementary pair, to four decimals.
        let [weak, strong] = [a + t, c + g].map(|sum| (sum / 2.0 * 1e4).round() / 1e4);
        let message = format_args!(
            "warning: the background of matrix {name} differs between the strands, so its p-values \
             hold for the forward one alone; for both, give --background {weak},{strong},{strong},{weak}"
        );
        notes.add(name, message)?;
    }
    Ok(())
}
