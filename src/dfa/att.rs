//! OpenFst's text format: `from to label [label] [weight]` for an arc, `state [weight]` for a
//! final state. The first line's state is the start.

use std::io::{self, Write};

use super::Dfa;
use crate::alphabet::{Alphabet, Letter};
use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};
use crate::text::{self, Lines};
use crate::wording::quote;

const EPSILONS: [&str; 5] = ["<eps>", "<epsilon>", "eps", "@0@", "ε"];
/// State numbers may have gaps, but one above both this and the text's length is a mistake.
const PLAUSIBLE_STATES: usize = 1 << 20;
/// An arc with two labels and a weight.
const MOST_FIELDS: usize = 5;
/// In `Reader::state_of`, a number that the text has not used yet.
const UNSEEN: u32 = u32::MAX;

pub(super) fn write(dfa: &Dfa, out: &mut impl Write) -> io::Result<()> {
    for state in dfa.states() {
        for (letter, target) in dfa.row(state.index()).iter().enumerate() {
            writeln!(out, "{}\t{target}\t{}", state.0, letter + 1)?;
        }
        if dfa.is_accepting_at_end(state) {
            writeln!(out, "{}", state.0)?;
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub(crate) from: u32,
    pub(crate) to: u32,
    /// None for epsilon.
    pub(crate) letter: Option<Letter>,
    pub(crate) line: u32,
}

/// An acceptor with its states numbered in order of appearance, so that 0 is the start.
pub(crate) struct Acceptor<'m> {
    pub(crate) arcs: Buf<'m, Arc>,
    pub(crate) is_final: Buf<'m, bool>,
    /// Each state's number in the text.
    pub(crate) numbers: Buf<'m, u32>,
}

/// The fields of a line, and how many there are, up to one too many. A comment has none.
fn fields(line: &str) -> ([&str; MOST_FIELDS + 1], usize) {
    let mut fields = [""; MOST_FIELDS + 1];
    let mut count = 0;
    if !line.starts_with('#') {
        for (field, word) in fields.iter_mut().zip(line.split_ascii_whitespace()) {
            *field = word;
            count += 1;
        }
    }
    (fields, count)
}

/// What the text leaves open, settled by a look at all its arcs.
struct Dialect {
    /// Each label stands twice, as `fstprint` writes it without `--acceptor`.
    doubled: bool,
    /// A digit is a label's number, even if it is also a letter.
    numeric: bool,
}

impl Dialect {
    fn of(mut lines: Lines, alphabet: &Alphabet) -> Result<Dialect> {
        let mut has_five = false;
        // Four fields are two labels, or a label and a weight. Only the former always agree.
        let mut all_doubled = true;
        let mut all_numbers = true;
        let mut all_in_range = true;
        let mut all_letters = true;
        while let Some((_, line)) = lines.next()? {
            let ([_, _, label, second, ..], count @ 3..) = fields(line) else { continue };
            has_five |= count == MOST_FIELDS;
            all_doubled &= label == second;
            let number = label.parse::<usize>().ok();
            all_numbers &= number.is_some();
            all_in_range &= number.is_some_and(|n| (1..=alphabet.letter_count()).contains(&n));
            all_letters &= matches!(label.as_bytes(), &[byte] if alphabet.is_known(byte));
        }
        // Where digits are letters, they are label numbers only if all of them can be.
        Ok(Dialect {
            doubled: has_five || all_doubled,
            numeric: all_numbers && (all_in_range || !all_letters),
        })
    }

    /// None for epsilon.
    fn letter(&self, label: &str, alphabet: &Alphabet) -> Result<Option<Letter>> {
        let count = alphabet.letter_count();
        match (label.parse::<usize>(), label.as_bytes()) {
            (_, &[byte]) if !self.numeric && alphabet.is_known(byte) => Ok(alphabet.letter(byte)),
            (Ok(0), _) => Ok(None),
            (Ok(number), _) if number <= count => Ok(Some(Letter((number - 1) as u8))),
            _ if EPSILONS.contains(&label) => Ok(None),
            // Any other byte is the unknown letter, if the alphabet has one.
            (Err(_), &[byte]) if alphabet.letter(byte).is_some() => Ok(alphabet.letter(byte)),
            _ => Err(Error::format(format_args!(
                "the label {} is neither one of the letters {} nor a number from 0 to {count}",
                quote(label),
                quote(alphabet.letters())
            ))),
        }
    }
}

struct Reader<'a, 'm> {
    alphabet: &'a Alphabet,
    dialect: Dialect,
    /// The highest number that a state may have. It bounds the size of `state_of`.
    highest: usize,
    /// The acceptor's state for each number in the text.
    state_of: Buf<'m, u32>,
    acceptor: Acceptor<'m>,
}

impl Reader<'_, '_> {
    /// The state that `word` names, which is added if it is new.
    fn state(&mut self, word: &str) -> Result<u32> {
        let highest = self.highest;
        let Some(number) = word.parse::<usize>().ok().filter(|&number| number <= highest) else {
            let word = quote(word);
            return Err(Error::format(format_args!(
                "{word} is not a state number from 0 to {highest}"
            )));
        };
        self.state_of.grow_to(number + 1, UNSEEN)?;
        if self.state_of[number] == UNSEEN {
            self.state_of[number] = self.acceptor.numbers.len() as u32;
            self.acceptor.numbers.push(number as u32)?;
            self.acceptor.is_final.push(false)?;
        }
        Ok(self.state_of[number])
    }

    fn line(&mut self, line: usize, text: &str) -> Result<()> {
        let (fields, count) = fields(text);
        let (from, to, label, weight) = match (&fields[..count], self.dialect.doubled) {
            ([], _) => return Ok(()),
            ([state, weight @ ..], _) if count <= 2 => {
                let state = self.state(state)?;
                self.acceptor.is_final[state as usize] = is_present(weight)?;
                return Ok(());
            }
            ([_, _, input, output, ..], true) if input != output && count <= MOST_FIELDS => {
                return Err(Error::format("the two labels differ, so this is not an acceptor"));
            }
            ([from, to, label, _, weight @ ..], true) if count <= MOST_FIELDS => {
                (from, to, label, weight)
            }
            ([from, to, label, weight @ ..], _) if count < MOST_FIELDS => (from, to, label, weight),
            _ => {
                return Err(Error::format(
                    "expected 'from to label' or 'state', with an optional weight",
                ));
            }
        };
        let from = self.state(from)?;
        let to = self.state(to)?;
        let letter = self.dialect.letter(label, self.alphabet)?;
        if is_present(weight)? {
            self.acceptor.arcs.push(Arc { from, to, letter, line: line as u32 })?;
        }
        Ok(())
    }
}

/// Weights do not bear on the language, except the infinite one, which means "not there".
fn is_present(weight: &[&str]) -> Result<bool> {
    match weight.first().map(|word| (word, word.parse::<f64>())) {
        None => Ok(true),
        Some((_, Ok(weight))) if !weight.is_nan() => Ok(weight != f64::INFINITY),
        Some((word, _)) => Err(Error::format(format_args!(
            "{} is not a weight, and an acceptor has no other output label",
            quote(word)
        ))),
    }
}

pub(crate) fn read<'m>(
    alphabet: &Alphabet,
    data: &[u8],
    meter: &'m Meter<'m>,
) -> Result<Acceptor<'m>> {
    let text = text::decode(data, meter)?;
    let mut lines = Lines::new(&text, meter);
    let mut reader = Reader {
        alphabet,
        dialect: Dialect::of(lines.clone(), alphabet)?,
        // OpenFst numbers states with signed 32-bit integers.
        highest: text.len().clamp(PLAUSIBLE_STATES, i32::MAX as usize),
        state_of: Buf::new(meter),
        acceptor: Acceptor {
            arcs: Buf::new(meter),
            is_final: Buf::new(meter),
            numbers: Buf::new(meter),
        },
    };
    while let Some((number, line)) = lines.next()? {
        reader.line(number, line).map_err(|error| error.on_line(number))?;
    }
    if reader.acceptor.numbers.is_empty() {
        // `fstprint` writes nothing for the empty language.
        reader.state("0")?;
    }
    Ok(reader.acceptor)
}
