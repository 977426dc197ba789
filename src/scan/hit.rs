//! What a search finds.

use crate::motif::Strand;

/// An occurrence. There is one for each motif, strand and end position.
///
/// Where several starts fit, it has the fewest errors, and then the leftmost start.
///
/// ```
/// # use motifdfa::*;
/// let mut motif = Motif::from_pattern(&Alphabet::dna(), "GATTACA")?;
/// motif.set_mismatches(1)?;
/// let searcher = Searcher::new(Builder::new(&Alphabet::dna()).add(motif)?, &Budget::default())?;
/// let hit = Scanner::new(&searcher)?.hits(b"CCGATCACA").next().unwrap();
/// assert_eq!((hit.start, hit.end, hit.errors), (2, 9, 1));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Hit {
    /// The first letter's position on the forward strand, from 0.
    pub start: u64,
    /// The position after the last letter.
    pub end: u64,
    /// The motif's index.
    pub motif: u32,
    /// The strand.
    pub strand: Strand,
    /// Mismatches or edits; 0 for a matrix.
    pub errors: u32,
    /// A matrix's score; 0 for a pattern.
    pub score: i32,
}
