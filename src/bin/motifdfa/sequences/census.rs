//! The warning that a file plainly is not of the chosen alphabet.

use motifdfa::Alphabet;

/// How many letters of a file are looked at.
const LETTERS_TO_JUDGE: usize = 100_000;
/// Fewer letters prove nothing: foreign ones in any text, and bases in a protein.
const FEWEST_FOREIGN: usize = 4;
const FEWEST_BASES: usize = 20;

/// Whether `byte` is one of the alphabet's own letters, which the unknown letter is not.
fn is_known(alphabet: &Alphabet, byte: u8) -> bool {
    alphabet.letter(byte).is_some_and(|letter| letter.index() < alphabet.letters().len())
}

/// Counts a file's first letters.
#[derive(Default)]
pub struct Census {
    letters: usize,
    foreign: usize,
    bases: usize,
}

impl Census {
    pub fn add(&mut self, alphabet: &Alphabet, sequence: &[u8]) {
        let is_dna = alphabet.name() == "dna";
        let is_gap = |byte: u8| is_dna && matches!(byte, b'N' | b'n' | b'-' | b'.' | b'X' | b'x');
        let telling = sequence.iter().filter(|&&byte| !is_gap(byte));
        for &byte in telling.take(LETTERS_TO_JUDGE - self.letters) {
            self.letters += 1;
            self.foreign += usize::from(!is_known(alphabet, byte));
            self.bases += usize::from(b"ACGTUN".contains(&byte.to_ascii_uppercase()));
        }
    }

    pub fn is_complete(&self) -> bool {
        self.letters == LETTERS_TO_JUDGE
    }

    /// For a third of foreign letters, or a protein of 95% bases.
    pub fn warning(&self, alphabet: &Alphabet) -> Option<String> {
        let name = alphabet.name();
        if self.foreign * 3 > self.letters && self.foreign >= FEWEST_FOREIGN {
            let hint = match name {
                "dna" => "; for proteins, give -a protein",
                "custom" => "; case matters",
                _ => "",
            };
            let percent = 100 * self.foreign / self.letters;
            return Some(format!("{percent}% of the text is not of the {name} alphabet{hint}"));
        }
        let is_dna = self.letters >= FEWEST_BASES && self.bases * 20 > self.letters * 19;
        (name == "protein" && is_dna)
            .then(|| "the text looks like DNA, but the alphabet is protein".into())
    }
}
