//! Selection: one answer for each record of a batch.

use std::cmp::Ordering;

use super::best::rank;
use super::hit::Hit;
use super::searcher::Searcher;
use crate::error::{Error, Result};
use crate::memory::{try_filled, try_with_capacity};
use crate::wording::quote;

/// A record's best hit, from [`BatchHits::assign`](crate::BatchHits::assign).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment {
    /// The hit.
    pub hit: Hit,
    /// How many other motifs have a hit with as few errors, or as low a p-value.
    pub rivals: u32,
}

/// Counts by motif. Emptying them takes as long as there are motifs with a count, however many others
/// there are.
#[derive(Default)]
pub(super) struct Tally {
    counts: Vec<u64>,
    /// It has room for all.
    counted: Vec<u32>,
}

impl Tally {
    /// Leaves it empty, with room for so many motifs.
    pub(super) fn prepare(&mut self, motifs: usize) -> Result<()> {
        if self.counts.len() != motifs {
            *self = Tally { counts: try_filled(motifs, 0)?, counted: try_with_capacity(motifs)? };
        }
        self.clear();
        Ok(())
    }

    #[inline]
    pub(super) fn add(&mut self, motif: u32) {
        let count = &mut self.counts[motif as usize];
        if *count == 0 {
            self.counted.push(motif);
        }
        *count += 1;
    }

    fn clear(&mut self) {
        self.counted.drain(..).for_each(|motif| self.counts[motif as usize] = 0);
    }

    /// Empties it, and gives each motif that has a count to `visit`, in order.
    pub(super) fn drain(&mut self, mut visit: impl FnMut(usize, u64)) {
        self.counted.sort_unstable();
        self.counted.iter().for_each(|&motif| visit(motif as usize, self.counts[motif as usize]));
        self.clear();
    }
}

/// Finds the best hit of one record after another.
pub(super) struct Judge<'a> {
    searcher: &'a Searcher,
    /// The errors or the p-value of the record's best hit so far, and the motifs that equal them.
    to_beat: f64,
    equals: &'a mut Tally,
}

impl<'a> Judge<'a> {
    pub(super) fn new(searcher: &'a Searcher, equals: &'a mut Tally) -> Result<Judge<'a>> {
        if let Some(index) = searcher.first_of_another_kind() {
            let [first, other] = [0, index].map(|index| quote(searcher.motifs()[index].name()));
            let message = format_args!(
                "of {first} and {other} one is a matrix, and errors cannot be ranked against p-values"
            );
            return Err(Error::argument(message).in_motif(index));
        }
        equals.prepare(searcher.motifs().len())?;
        Ok(Judge { searcher, to_beat: f64::INFINITY, equals })
    }

    /// `best` is that of the hit's record. Hits must come record by record.
    pub(super) fn offer(&mut self, hit: Hit, best: &mut Option<Assignment>) -> Result<()> {
        let flaw = self.searcher.hit_pvalue(&hit)?.unwrap_or(hit.errors.into());
        match (best.as_mut(), flaw.total_cmp(&self.to_beat)) {
            (None, _) | (_, Ordering::Less) => {
                self.to_beat = flaw;
                self.equals.clear();
                self.equals.add(hit.motif);
                *best = Some(Assignment { hit, rivals: 0 });
            }
            (Some(best), Ordering::Equal) => {
                self.equals.add(hit.motif);
                best.rivals = self.equals.counted.len() as u32 - 1;
                if (rank(&hit), hit.motif) < (rank(&best.hit), best.hit.motif) {
                    best.hit = hit;
                }
            }
            (Some(_), Ordering::Greater) => {}
        }
        Ok(())
    }
}
