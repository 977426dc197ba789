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
pub struct Census {
    /// By byte: 0 for what marks a gap in DNA, which says nothing about the alphabet, and else 1.
    weights: [u8; 256],
    /// By byte: how often it has come, times its weight.
    counts: [u32; 256],
    /// The sum of the counts.
    letters: usize,
}

impl Census {
    pub fn new(alphabet: &Alphabet) -> Census {
        let mut weights = [1; 256];
        if alphabet.name() == "dna" {
            b"NnXx-.".iter().for_each(|&gap| weights[usize::from(gap)] = 0);
        }
        Census { weights, counts: [0; _], letters: 0 }
    }

    pub fn add(&mut self, sequence: &[u8]) {
        for byte in sequence.iter().map(|&byte| usize::from(byte)) {
            if self.is_complete() {
                return;
            }
            self.letters += usize::from(self.weights[byte]);
            self.counts[byte] += u32::from(self.weights[byte]);
        }
    }

    fn count(&self, is_counted: impl Fn(u8) -> bool) -> usize {
        let counted = (0..=u8::MAX).filter(|&byte| is_counted(byte));
        counted.map(|byte| self.counts[usize::from(byte)] as usize).sum()
    }

    pub fn is_complete(&self) -> bool {
        self.letters == LETTERS_TO_JUDGE
    }

    /// For a third of foreign letters, or a protein of 95% bases.
    pub fn warning(&self, alphabet: &Alphabet) -> Option<String> {
        let name = alphabet.name();
        let foreign = self.count(|byte| !is_known(alphabet, byte));
        let bases = self.count(|byte| b"ACGTUN".contains(&byte.to_ascii_uppercase()));
        if foreign * 3 > self.letters && foreign >= FEWEST_FOREIGN {
            let hint = match name {
                "dna" => "; for proteins, give -a protein",
                "custom" => "; case matters",
                _ => "",
            };
            let percent = 100 * foreign / self.letters;
            return Some(format!("{percent}% of the text is not of the {name} alphabet{hint}"));
        }
        let is_dna = self.letters >= FEWEST_BASES && bases * 20 > self.letters * 19;
        (name == "protein" && is_dna)
            .then(|| "the text looks like DNA, but the alphabet is protein".into())
    }
}
