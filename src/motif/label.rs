//! Strands, and a motif on a strand.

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
///
/// ```
/// # use motifdfa::*;
/// let dna = Alphabet::dna();
/// let mut builder = Builder::new(&dna);
/// builder.set_labelled(true).set_both_strands(true).add(Motif::from_pattern(&dna, "A")?)?;
/// let dfa = builder.build(&Budget::default())?;
/// let after_t = dfa.step(StateId::START, dna.letter(b'T').unwrap());
/// let label = dfa.labels(after_t).next().unwrap();
/// assert_eq!((label.motif(), label.strand()), (0, Strand::Reverse));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Label(pub(crate) u32);

// The number is twice the motif's index, plus 1 on the reverse strand.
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
