//! Selection: pairing the sites of primers into products.
//!
//! ```text
//! forward strand   ----->                      a left site: a primer's hit on the forward strand
//!                  =====================       a product
//! reverse strand                  <-----       a right site: its partner's hit on the reverse strand
//! ```
//!
//! The sites of a batch are collected and sorted. The partners of a left site are then a run of the
//! right sites, so a product's length costs nothing, and products are made only as they are asked for.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::{Range, RangeInclusive};

use super::batch::{Records, Request};
use super::hit::Hit;
use super::pipeline::{Pipeline, Selection};
use super::scanner::Scanner;
use super::scope::Topology;
use super::searcher::Searcher;
use crate::budget::{Budget, Buf, Task, sort_by_key};
use crate::error::{Error, Result};
use crate::motif::{Motif, Strand};
use crate::wording::quote;

/// About the most that an ordinary polymerase makes.
const USUAL_MAX_LENGTH: u64 = 5000;

/// What a pair of primers would amplify, primers included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Product {
    /// The first letter's position on the forward strand, from 0.
    pub start: u64,
    /// The position after the last letter. On a circle it may pass the record's length.
    pub end: u64,
    /// The pair's index. Its primers are the motifs `2 * pair` and `2 * pair + 1`.
    pub pair: u32,
    /// The strand that the forward primer is on.
    pub strand: Strand,
    /// The errors of the forward primer.
    pub forward_errors: u32,
    /// Those of the reverse primer.
    pub reverse_errors: u32,
}

impl Product {
    /// Its place, as a hit of its forward primer. [`Searcher::hit_letters`] takes that, and gives the
    /// product's letters from that primer on.
    pub fn as_hit(&self) -> Hit {
        let Product { start, end, pair, strand, forward_errors: errors, .. } = *self;
        Hit { start, end, motif: 2 * pair, strand, errors, score: 0 }
    }
}

/// A site on the forward strand, at which products start.
struct Left {
    record: usize,
    hit: Hit,
    /// The right sites with which it has still to give a product.
    partners: Range<usize>,
}

/// A site on the reverse strand, at which products end.
struct Right {
    record: usize,
    hit: Hit,
}

impl Right {
    fn key(&self) -> (usize, u32, u64) {
        (self.record, self.hit.motif, self.hit.end)
    }
}

impl Left {
    /// Its next product. The sites of one do not overlap.
    fn peek(&mut self, rights: &[Right]) -> Option<Product> {
        let overlaps = |right: &&Right| right.hit.start < self.hit.end;
        self.partners.start += rights[self.partners.clone()].iter().take_while(overlaps).count();
        let left = self.hit;
        let right = rights[self.partners.clone()].first()?.hit;
        let (strand, forward, reverse) = match left.motif.is_multiple_of(2) {
            true => (Strand::Forward, left, right),
            false => (Strand::Reverse, right, left),
        };
        Some(Product {
            start: left.start,
            end: right.end,
            pair: left.motif / 2,
            strand,
            forward_errors: forward.errors,
            reverse_errors: reverse.errors,
        })
    }
}

/// Finds the products of pairs of primers. Like a [`Scanner`], it belongs to one thread.
///
/// A product has a site of one primer, and after that a site of the other on the opposite strand. A site
/// is a hit. With edits, it is one that no better hit of the primer overlaps on the same strand.
///
/// ```
/// # use motifdfa::*;
/// let (dna, budget) = (Alphabet::dna(), Budget::default());
/// let mut builder = Builder::new(&dna);
/// for primer in ["ACGGTC", "TGGCAA"] {
///     builder.add(Motif::from_pattern(&dna, primer)?)?;
/// }
/// let mut pcr = Pcr::new(&Searcher::new(builder.set_both_strands(true), &budget)?)?;
/// let products = pcr.products(&["TACGGTCAAAATTGCCAT"], Topology::Linear, &budget)?;
/// assert!(products.map(|(_, product)| product.start..product.end).eq([1..17]));
/// # Ok::<(), Error>(())
/// ```
pub struct Pcr {
    scanner: Scanner,
    lengths: RangeInclusive<u64>,
    /// By record and start. Those before `next_left` have given all their products.
    lefts: Vec<Left>,
    next_left: usize,
    /// By record, motif and end.
    rights: Vec<Right>,
}

impl Pcr {
    /// The searcher's motifs are the primers, all from 5' to 3': a forward one, its reverse one, and so
    /// on. Products may have up to 5,000 letters.
    ///
    /// # Errors
    /// Unless the searcher is for both strands, and has an even number of patterns and no matrix.
    pub fn new(searcher: &Searcher) -> Result<Pcr> {
        let motifs = searcher.motifs();
        if let Some(index) = motifs.iter().position(Motif::is_matrix) {
            let name = quote(motifs[index].name());
            return Err(Error::argument(format_args!("primer {name} is a matrix")).in_motif(index));
        } else if !motifs.len().is_multiple_of(2) {
            let count = motifs.len();
            return Err(Error::argument(format_args!("{count} primers do not make pairs")));
        } else if searcher.machinery().probes.strands != 2 {
            return Err(Error::argument("primers must be searched for on both strands"));
        }
        Ok(Pcr {
            scanner: Scanner::of(Pipeline::new(searcher, Selection::Sites)?),
            lengths: 0..=USUAL_MAX_LENGTH,
            lefts: Vec::new(),
            next_left: 0,
            rights: Vec::new(),
        })
    }

    /// Sets the fewest and the most letters of a product.
    ///
    /// # Errors
    /// If the range is empty.
    pub fn set_length_range(&mut self, lengths: RangeInclusive<u64>) -> Result<&mut Pcr> {
        if lengths.is_empty() {
            let (min, max) = lengths.into_inner();
            return Err(Error::argument(format_args!("no length is from {min} to {max}")));
        }
        self.lengths = lengths;
        Ok(self)
    }

    /// The products of whole records, each with its record's index, in order of record, start, end, pair
    /// and strand. On a circle, none is longer than a lap.
    ///
    /// # Errors
    /// If the sites exceed the budget, or a primer has `<` or `>` and the records are circular.
    pub fn products<R: AsRef<[u8]>>(
        &mut self,
        records: &[R],
        topology: Topology,
        budget: &Budget,
    ) -> Result<Products<'_>> {
        self.scan(records, records.len(), topology, budget)?;
        Ok(Products(self))
    }

    /// Finds the sites, in place of any that there were.
    pub(crate) fn scan(
        &mut self,
        records: &(impl Records + ?Sized),
        count: usize,
        topology: Topology,
        budget: &Budget,
    ) -> Result<()> {
        // The old sites go first, so that a failure leaves no products and the budget bounds the peak.
        self.lefts = Vec::new();
        self.rights = Vec::new();
        self.next_left = 0;
        let meter = &budget.meter(Task::Pair);
        let (mut lefts, mut rights) = (Buf::new(meter), Buf::new(meter));
        let lap =
            |record| (topology == Topology::Circular).then(|| records.get(record).len() as u64);
        let mut running = self.scanner.start(Request::whole(count, topology.into()), records)?;
        while let Some((record, hit)) = running.next_polling(records, meter)? {
            meter.tick(1)?;
            if hit.strand == Strand::Forward {
                lefts.push(Left { record, hit, partners: 0..0 })?;
                continue;
            }
            rights.push(Right { record, hit })?;
            // A product that runs round a circle meets its right site in the second lap.
            if let Some(lap) = lap(record) {
                let hit = Hit { start: hit.start + lap, end: hit.end + lap, ..hit };
                rights.push(Right { record, hit })?;
            }
        }
        sort_by_key(&mut lefts, meter, &|left| (left.record, left.hit.start))?;
        sort_by_key(&mut rights, meter, &Right::key)?;
        for Left { record, hit, partners } in lefts.iter_mut() {
            meter.tick(2 * rights.len().max(2).ilog2() as usize)?;
            let longest = lap(*record).unwrap_or(u64::MAX).min(*self.lengths.end());
            // The primers of a pair are the motifs 2n and 2n + 1.
            let partner = hit.motif ^ 1;
            let key = |length: u64| (*record, partner, hit.start.saturating_add(length));
            let first = rights.partition_point(|right| right.key() < key(*self.lengths.start()));
            let end = rights.partition_point(|right| right.key() <= key(longest));
            *partners = first..end.max(first);
        }
        self.lefts = lefts.into_vec();
        self.rights = rights.into_vec();
        Ok(())
    }

    /// The left sites that share a start have their products merged.
    pub(crate) fn next_product(&mut self) -> Option<(usize, Product)> {
        loop {
            let rest = &mut self.lefts[self.next_left..];
            let place = |left: &Left| (left.record, left.hit.start);
            let (record, start) = place(rest.first()?);
            let sharing = rest.iter().take_while(|left| place(left) == (record, start)).count();
            let sharing = &mut rest[..sharing];
            let Some(first) = sharing.iter_mut().filter_map(|left| left.peek(&self.rights)).min()
            else {
                self.next_left += sharing.len();
                continue;
            };
            // A primer with a gap can have several sites at one start, which give the same product.
            let is_same = |own: Product| {
                (own.end, own.pair, own.strand) == (first.end, first.pair, first.strand)
            };
            for left in sharing {
                left.partners.start += usize::from(left.peek(&self.rights).is_some_and(is_same));
            }
            return Some((record, first));
        }
    }
}

impl fmt::Debug for Pcr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pcr").field("lengths", &self.lengths).finish_non_exhaustive()
    }
}

/// The products of some records, each with its record's index, from [`Pcr::products`].
#[derive(Debug)]
#[must_use = "products are made only as they are asked for"]
pub struct Products<'a>(&'a mut Pcr);

impl Iterator for Products<'_> {
    type Item = (usize, Product);

    fn next(&mut self) -> Option<(usize, Product)> {
        self.0.next_product()
    }
}

impl FusedIterator for Products<'_> {}
