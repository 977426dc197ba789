//! Alphabets, their letters and sets of letters.

use std::ffi::CStr;

use crate::error::{Error, Result};
use crate::memory::{Shared, try_concat, try_share};
use crate::wording::{display, quote};

/// A letter's number in its alphabet, which is its column in a transition table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Letter(pub u8);

impl Letter {
    /// The number as an index.
    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    /// The complementary base of one of `ACGT`, which reads `TGCA` backwards.
    pub(crate) fn complement(self) -> Letter {
        Letter(3 - self.0)
    }
}

/// A set of letters: one position of a generalized string (Definition 1 of the paper).
///
/// Letter `n` is bit `n % 64` of word `n / 64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LetterSet([u64; 4]);

impl LetterSet {
    pub(crate) const NONE: LetterSet = LetterSet([0; 4]);

    /// The letters numbered below `count`.
    pub(crate) fn below(count: usize) -> LetterSet {
        LetterSet(std::array::from_fn(|word| match count.saturating_sub(word * 64) {
            bits @ 0..64 => (1 << bits) - 1,
            _ => u64::MAX,
        }))
    }

    pub(crate) fn single(letter: Letter) -> LetterSet {
        let bit = |word| u64::from(word == letter.index() / 64) << (letter.0 % 64);
        LetterSet(std::array::from_fn(bit))
    }

    pub(crate) fn contains(&self, letter: Letter) -> bool {
        self.0[letter.index() / 64] >> (letter.0 % 64) & 1 == 1
    }

    pub(crate) fn union(self, other: LetterSet) -> LetterSet {
        LetterSet(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub(crate) fn minus(self, other: LetterSet) -> LetterSet {
        LetterSet(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == LetterSet::NONE
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The letter, if there is exactly one.
    pub(crate) fn only(&self) -> Option<Letter> {
        let word = self.0.iter().position(|&word| word != 0)?;
        let first = Letter(word as u8 * 64 + self.0[word].trailing_zeros() as u8);
        (*self == LetterSet::single(first)).then_some(first)
    }

    /// The complementary bases of a set of DNA letters.
    pub(crate) fn complement(mut self) -> LetterSet {
        const BASES: u64 = 0b1111;
        // The bases' four bits are reversed. That of the unknown letter stays.
        let reversed = (self.0[0] as u8).reverse_bits() >> 4;
        self.0[0] = (self.0[0] & !BASES) | u64::from(reversed);
        self
    }
}

/// What a byte of a text means when it is no letter, such as N in a genome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unknown {
    /// No hit covers it, and automata are over the letters alone.
    #[default]
    Break,
    /// It is one more, last, letter. A position that allows every letter accepts it; elsewhere it
    /// costs an error, or a matrix column's lowest score.
    Mismatch,
    /// The same letter, with the rule of PROSITE's own scanner: `x` and `{...}` accept it, and
    /// elsewhere it costs an error. In a protein, U and O are unknown too.
    Prosite,
}

impl Unknown {
    pub(crate) const ALL: [Unknown; 3] = [Unknown::Break, Unknown::Mismatch, Unknown::Prosite];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Unknown::Break => "break",
            Unknown::Mismatch => "mismatch",
            Unknown::Prosite => "prosite",
        }
    }
}

/// The letters of motifs and texts, and the policy for other bytes.
///
/// ```
/// # use motifdfa::*;
/// let dna = Alphabet::dna();
/// assert_eq!(dna.letter(b'g'), Some(Letter(2)));
/// assert_eq!(dna.letter(b'N'), None);
/// assert_eq!(dna.with_unknown(Unknown::Mismatch).letter(b'N'), Some(Letter(4)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet {
    kind: Kind,
    unknown: Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Dna,
    Protein,
    Custom(Shared<Custom>),
}

#[derive(Debug, PartialEq, Eq)]
struct Custom {
    letters: Vec<u8>,
    byte_map: [u8; 256],
}

struct Builtin {
    letters: &'static [u8],
    byte_map: [u8; 256],
    /// What each byte stands for in a pattern, a bit per letter.
    codes: [u32; 256],
}

impl Builtin {
    /// Each of `aliases` is a byte and the letter that it is read as, in texts and patterns. Each
    /// of `codes` is a byte and the letters that it stands for, in patterns alone.
    const fn new(letters: &'static [u8], aliases: &[[u8; 2]], codes: &[(u8, &[u8])]) -> Builtin {
        let unknown = letters.len() as u8;
        let mut this = Builtin { letters, byte_map: [unknown; 256], codes: [0; 256] };
        let mut letter = 0;
        while letter < letters.len() {
            this.read_as(letters[letter], letter as u8);
            letter += 1;
        }
        let mut alias = 0;
        while alias < aliases.len() {
            let [byte, meant] = aliases[alias];
            this.read_as(byte, this.byte_map[meant as usize]);
            alias += 1;
        }
        let mut code = 0;
        while code < codes.len() {
            let (byte, members) = codes[code];
            let mut member = 0;
            while member < members.len() {
                this.allow(byte, this.byte_map[members[member] as usize]);
                member += 1;
            }
            code += 1;
        }
        this
    }

    /// Makes `byte`, in either case, mean `letter` in texts and patterns.
    const fn read_as(&mut self, byte: u8, letter: u8) {
        self.byte_map[byte as usize] = letter;
        self.byte_map[byte.to_ascii_lowercase() as usize] = letter;
        self.allow(byte, letter);
    }

    /// Adds `letter` to what `byte`, in either case, means in a pattern.
    const fn allow(&mut self, byte: u8, letter: u8) {
        self.codes[byte as usize] |= 1 << letter;
        self.codes[byte.to_ascii_lowercase() as usize] |= 1 << letter;
    }
}

static DNA: Builtin = Builtin::new(
    b"ACGT",
    &[*b"UT"],
    &[
        (b'R', b"AG"),
        (b'Y', b"CT"),
        (b'S', b"CG"),
        (b'W', b"AT"),
        (b'K', b"GT"),
        (b'M', b"AC"),
        (b'B', b"CGT"),
        (b'D', b"AGT"),
        (b'H', b"ACT"),
        (b'V', b"ACG"),
        (b'N', b"ACGT"),
        (b'X', b"ACGT"),
    ],
);

const AMINO_ACIDS: &[u8] = b"ACDEFGHIKLMNPQRSTVWY";

const PROTEIN_CODES: &[(u8, &[u8])] =
    &[(b'B', b"DN"), (b'Z', b"EQ"), (b'J', b"IL"), (b'X', AMINO_ACIDS)];

static PROTEIN: Builtin = Builtin::new(AMINO_ACIDS, &[*b"UC", *b"OK"], PROTEIN_CODES);
static PROTEIN_OF_PROSITE: Builtin = Builtin::new(AMINO_ACIDS, &[], PROTEIN_CODES);

/// How each byte of a text is shown: in upper case if `folds_case`, and then with each of `from`
/// turned into its partner in `to`.
const fn spelling(folds_case: bool, from: &[u8], to: &[u8]) -> [u8; 256] {
    let mut shown = [0; 256];
    let mut byte = 0;
    while byte < shown.len() {
        let folded = if folds_case { (byte as u8).to_ascii_uppercase() } else { byte as u8 };
        shown[byte] = folded;
        let mut pair = 0;
        while pair < from.len() {
            if from[pair] == folded {
                shown[byte] = to[pair];
            }
            pair += 1;
        }
        byte += 1;
    }
    shown
}

/// Every alphabet that is not custom.
pub(crate) static BUILT_IN: [Alphabet; 6] = [
    Alphabet { kind: Kind::Dna, unknown: Unknown::Break },
    Alphabet { kind: Kind::Dna, unknown: Unknown::Mismatch },
    Alphabet { kind: Kind::Dna, unknown: Unknown::Prosite },
    Alphabet { kind: Kind::Protein, unknown: Unknown::Break },
    Alphabet { kind: Kind::Protein, unknown: Unknown::Mismatch },
    Alphabet { kind: Kind::Protein, unknown: Unknown::Prosite },
];

impl Alphabet {
    /// `ACGT`, in either case, with U as T. Patterns may use the IUPAC codes.
    pub fn dna() -> Alphabet {
        Alphabet { kind: Kind::Dna, unknown: Unknown::Break }
    }

    /// `ACDEFGHIKLMNPQRSTVWY`, in either case, with U as C and O as K. Patterns may use B, Z, J
    /// and X.
    pub fn protein() -> Alphabet {
        Alphabet { kind: Kind::Protein, unknown: Unknown::Break }
    }

    /// The given 1 to 255 distinct bytes, numbered in that order. Case matters.
    ///
    /// # Errors
    /// If there are none or too many, or one comes twice.
    pub fn from_letters(letters: impl AsRef<[u8]>) -> Result<Alphabet> {
        let letters = letters.as_ref();
        let count = letters.len();
        if !(1..=usize::from(u8::MAX)).contains(&count) {
            return Err(Error::argument(format_args!(
                "an alphabet has 1 to 255 letters, not {count}"
            )));
        }
        let unknown = count as u8;
        let mut byte_map = [unknown; 256];
        for (number, &byte) in letters.iter().enumerate() {
            if byte_map[usize::from(byte)] != unknown {
                let message = format_args!("the alphabet has the letter {} twice", quote([byte]));
                return Err(Error::argument(message).at_offset(number));
            }
            byte_map[usize::from(byte)] = number as u8;
        }
        let custom = Custom { letters: try_concat(&[letters])?, byte_map };
        Ok(Alphabet { kind: Kind::Custom(try_share(custom)?), unknown: Unknown::Break })
    }

    /// The same letters with another policy for unknown bytes.
    #[must_use]
    pub fn with_unknown(self, unknown: Unknown) -> Alphabet {
        Alphabet { unknown, ..self }
    }

    /// The policy for unknown bytes.
    pub fn unknown(&self) -> Unknown {
        self.unknown
    }

    /// `dna`, `protein` or `custom`.
    pub fn name(&self) -> &'static str {
        self.c_name().to_str().expect("the names are ASCII")
    }

    pub(crate) fn c_name(&self) -> &'static CStr {
        match self.kind {
            Kind::Dna => c"dna",
            Kind::Protein => c"protein",
            Kind::Custom(_) => c"custom",
        }
    }

    /// The letters in order, without the unknown letter.
    pub fn letters(&self) -> &[u8] {
        match &self.kind {
            Kind::Dna => DNA.letters,
            Kind::Protein => PROTEIN.letters,
            Kind::Custom(custom) => &custom.letters,
        }
    }

    /// The width of a transition table: the letters, and one more unless unknown bytes break.
    pub fn letter_count(&self) -> usize {
        self.letters().len() + usize::from(self.unknown != Unknown::Break)
    }

    /// The letter that a byte of a text stands for; none if it is unknown and breaks the text.
    pub fn letter(&self, byte: u8) -> Option<Letter> {
        let letter = Letter(self.byte_map()[usize::from(byte)]);
        (letter.index() < self.letter_count()).then_some(letter)
    }

    /// The runs of known letters in a text.
    pub(crate) fn stretches<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        let map = self.byte_map();
        let unknown = self.letters().len() as u8;
        text.split(move |&byte| map[usize::from(byte)] == unknown)
            .filter(|stretch| !stretch.is_empty())
    }

    /// Each byte's letter number; `letters().len()` for unknown bytes.
    pub(crate) fn byte_map(&self) -> &[u8; 256] {
        match &self.kind {
            Kind::Dna => &DNA.byte_map,
            Kind::Protein => &self.amino_acids().byte_map,
            Kind::Custom(custom) => &custom.byte_map,
        }
    }

    fn amino_acids(&self) -> &'static Builtin {
        if self.unknown == Unknown::Prosite { &PROTEIN_OF_PROSITE } else { &PROTEIN }
    }

    pub(crate) fn is_dna(&self) -> bool {
        matches!(self.kind, Kind::Dna)
    }

    pub(crate) fn is_protein(&self) -> bool {
        matches!(self.kind, Kind::Protein)
    }

    pub(crate) fn is_custom(&self) -> bool {
        matches!(self.kind, Kind::Custom(_))
    }

    pub(crate) fn is_known(&self, byte: u8) -> bool {
        usize::from(self.byte_map()[usize::from(byte)]) < self.letters().len()
    }

    /// Every column of a transition table.
    pub(crate) fn columns(&self) -> impl Iterator<Item = Letter> + Clone + use<> {
        (0..self.letter_count()).map(|number| Letter(number as u8))
    }

    /// What a byte stands for in a pattern; empty if nothing.
    #[inline]
    pub(crate) fn code(&self, byte: u8) -> LetterSet {
        let builtin = |of: &Builtin| {
            let bits = of.codes[usize::from(byte)];
            let unknown_bit = 1 << of.letters.len();
            let is_wildcard = bits == unknown_bit - 1;
            let takes_unknown = self.unknown == Unknown::Prosite && is_wildcard;
            LetterSet([u64::from(if takes_unknown { bits | unknown_bit } else { bits }), 0, 0, 0])
        };
        match &self.kind {
            Kind::Dna => builtin(&DNA),
            Kind::Protein => builtin(self.amino_acids()),
            Kind::Custom(_) if !self.is_known(byte) => LetterSet::NONE,
            Kind::Custom(custom) => LetterSet::single(Letter(custom.byte_map[usize::from(byte)])),
        }
    }

    /// The letters, without the unknown one.
    #[inline]
    pub(crate) fn known(&self) -> LetterSet {
        LetterSet::below(self.letters().len())
    }

    /// What a pattern means by "none of `set`". Empty unless that leaves a known letter.
    pub(crate) fn all_but(&self, set: LetterSet) -> LetterSet {
        let rest = self.known().minus(set);
        let takes_unknown = self.unknown == Unknown::Prosite && !rest.is_empty();
        if takes_unknown { LetterSet::below(self.letter_count()).minus(set) } else { rest }
    }

    /// What a position accepts, if its letters, codes and brackets come to `set`.
    #[inline]
    pub(crate) fn accepted(&self, set: LetterSet) -> LetterSet {
        let takes_unknown = self.unknown == Unknown::Mismatch && set == self.known();
        if takes_unknown { LetterSet::below(self.letter_count()) } else { set }
    }

    /// A byte that stands for `letter` in a text.
    pub(crate) fn spell(&self, letter: Letter) -> u8 {
        self.letters().get(letter.index()).copied().unwrap_or_else(|| {
            // The unknown letter: the usual sign for it, or else any other byte, visible if possible.
            let preferred: &[u8] = if self.is_custom() { b"?" } else { b"NX" };
            let mut bytes = preferred.iter().copied().chain(b'!'..=b'~').chain(0..=u8::MAX);
            bytes.find(|&byte| !self.is_known(byte)).expect("at most 255 bytes are letters")
        })
    }

    /// How each byte of a hit is shown. Only DNA has complements, and its codes have them too.
    pub(crate) fn spelling(&self, complemented: bool) -> &'static [u8; 256] {
        match self.kind {
            Kind::Dna if complemented => {
                &const { spelling(true, b"ACGTURYKMBVDH", b"TGCAAYRMKVBHD") }
            }
            Kind::Dna => &const { spelling(true, b"U", b"T") },
            Kind::Protein => &const { spelling(true, b"", b"") },
            Kind::Custom(_) => &const { spelling(false, b"", b"") },
        }
    }

    /// Fails unless `other`, the alphabet of `what`, is this one.
    pub(crate) fn expect_same(&self, other: &Alphabet, what: &str) -> Result<()> {
        if self == other {
            return Ok(());
        }
        let describe = |of: &Alphabet| {
            let more = match of.unknown {
                Unknown::Break => "",
                Unknown::Mismatch => " with an unknown letter",
                Unknown::Prosite => " with PROSITE's unknown letter",
            };
            let letters = quote(of.letters());
            display(move |f| write!(f, "{letters}{more}"))
        };
        let (own, other) = (describe(self), describe(other));
        Err(Error::argument(format_args!("{what} is over the alphabet {other}, not {own}")))
    }
}
