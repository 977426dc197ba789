//! What engines report.

use crate::error::{Error, Result};

/// (end, probe) pairs in a buffer that never grows. When it overflows, the scanner tries a
/// shorter stretch, so memory does not depend on how dense the hits are.
pub(super) struct Candidates {
    keys: Vec<u64>,
    overflowed: bool,
    /// The first that has not been taken.
    next: usize,
}

impl Candidates {
    /// `per_position` is the most that one position can give.
    pub(super) fn new(per_position: usize) -> Result<Candidates> {
        let (mut keys, capacity) = (Vec::new(), (1 << 15) + per_position);
        keys.try_reserve_exact(capacity).map_err(|_| Error::OUT_OF_MEMORY)?;
        Ok(Candidates { keys, overflowed: false, next: 0 })
    }

    pub(super) fn clear(&mut self) {
        self.keys.clear();
        (self.overflowed, self.next) = (false, 0);
    }

    /// `end` is an index into the scanner's buffer, just after the last letter.
    #[inline]
    pub(super) fn push(&mut self, end: usize, probe: u32) {
        if self.keys.len() < self.keys.capacity() {
            self.keys.push((end as u64) << 32 | u64::from(probe));
        } else {
            self.overflowed = true;
        }
    }

    /// A candidate for each bit of `mask`, bit 0 being `first_end`.
    #[inline]
    pub(super) fn push_mask(&mut self, first_end: usize, mut mask: u64, probe: u32) {
        while mask != 0 {
            self.push(first_end + mask.trailing_zeros() as usize, probe);
            mask &= mask - 1;
        }
    }

    pub(super) fn overflowed(&self) -> bool {
        self.overflowed
    }

    pub(super) fn is_sparse(&self) -> bool {
        self.keys.len() < self.keys.capacity() / 4
    }

    /// Puts them in the order of hits, each once.
    pub(super) fn sort(&mut self) {
        if !self.keys.is_sorted_by(|a, b| a < b) {
            self.keys.sort_unstable();
            self.keys.dedup();
        }
    }

    #[inline]
    pub(super) fn take(&mut self) -> Option<(usize, usize)> {
        let key = *self.keys.get(self.next)?;
        self.next += 1;
        Some(((key >> 32) as usize, key as u32 as usize))
    }
}
