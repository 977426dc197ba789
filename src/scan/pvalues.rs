//! The p-values of hits. A matrix's table is made when it first has a hit, since on a short text
//! most have none.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::hit::Hit;
use crate::budget::{Budget, Buf, Meter};
use crate::error::Result;
use crate::motif::{Motif, Pvalues};

/// Tables up to this size, enough for all of JASPAR, are allowed beside the budget. So a small
/// budget makes a search slower, but does not refuse it.
const UNCHARGED: usize = 20 << 20;

pub(super) struct PvalueTables {
    /// By motif; empty if none is a matrix.
    tables: Vec<OnceLock<Pvalues>>,
    bytes_left: AtomicUsize,
}

impl PvalueTables {
    pub(super) fn new(motifs: &[Motif], meter: &Meter) -> Result<PvalueTables> {
        let count = if motifs.iter().any(Motif::is_matrix) { motifs.len() } else { 0 };
        let tables = Buf::collect(meter, (0..count).map(|_| OnceLock::new()))?.into_vec();
        Ok(PvalueTables { tables, bytes_left: UNCHARGED.into() })
    }

    /// About how much of the budget the tables would take.
    pub(super) fn expected_charge(motifs: &[Motif]) -> usize {
        let tables = motifs.iter().filter_map(Motif::matrix).map(Pvalues::expected_size);
        tables.sum::<usize>().saturating_sub(UNCHARGED)
    }

    /// Lets the tables have what the rest of the search has left of its budget.
    pub(super) fn allow(&mut self, bytes: usize) {
        *self.bytes_left.get_mut() = UNCHARGED.saturating_add(bytes);
    }

    /// Starts loading what the p-values of `hits` need, from the tables that are there.
    pub(super) fn prefetch(&self, hits: &[Hit]) {
        let with_table = |hit: &Hit| Some((self.tables.get(hit.motif as usize)?.get()?, hit.score));
        hits.iter().filter_map(with_table).for_each(|(table, score)| table.prefetch_block(score));
        hits.iter().filter_map(with_table).for_each(|(table, score)| table.prefetch_tail(score));
    }

    /// The table of the motif with this index, or none for a pattern.
    #[inline]
    pub(super) fn get(&self, index: usize, motif: &Motif) -> Result<Option<&Pvalues>> {
        // The table comes first, since asking the motif what it is would miss the cache twice.
        match self.tables.get(index).map(OnceLock::get) {
            Some(Some(table)) => Ok(Some(table)),
            Some(None) if motif.is_matrix() => self.make(index, motif).map(Some),
            _ => Ok(None),
        }
    }

    #[cold]
    fn make(&self, index: usize, matrix: &Motif) -> Result<&Pvalues> {
        // Threads may make the same table at once. Only the one that is kept is charged.
        let table = matrix.pvalues(&Budget::new(self.bytes_left.load(Ordering::Relaxed)))?;
        Ok(self.tables[index].get_or_init(|| {
            let spend = |left: usize| Some(left.saturating_sub(table.memory_usage()));
            _ = self.bytes_left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend);
            table
        }))
    }
}
