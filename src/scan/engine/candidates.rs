//! What engines report.

use crate::error::Result;
use crate::memory::try_with_capacity;
use crate::scan::probe::ProbeId;

/// Four for each letter of a stretch. Denser ones make the stretch shorter.
const USUAL_CAPACITY: usize = 1 << 15;

/// An end at which a probe may occur.
#[derive(Clone, Copy)]
pub(in crate::scan) struct Candidate {
    /// The index in the window just after the last letter.
    pub(in crate::scan) end: usize,
    pub(in crate::scan) probe: ProbeId,
    pub(in crate::scan) is_exact: bool,
}

/// Candidates in a buffer that never grows. When it overflows, the scanner tries a shorter
/// stretch, so memory does not depend on how dense the hits are.
///
/// Each is a key that sorts as hits do, and an exact one before another engine's copy of it:
///
/// ```text
/// | end: 32 bits | probe: 31 bits | 1 unless exact |
/// ```
pub(in crate::scan) struct Candidates {
    keys: Vec<u64>,
    /// The lowest bit of the keys to come.
    doubt: u64,
    overflowed: bool,
    /// The first that has not been taken.
    next: usize,
}

impl Candidates {
    /// `per_letter` is the most that one letter can give.
    pub(in crate::scan) fn new(per_letter: usize) -> Result<Candidates> {
        let keys = try_with_capacity(USUAL_CAPACITY + per_letter)?;
        Ok(Candidates { keys, doubt: 0, overflowed: false, next: 0 })
    }

    #[inline]
    pub(in crate::scan) fn clear(&mut self) {
        self.keys.clear();
        self.overflowed = false;
        self.next = 0;
    }

    /// Says whether the candidates from now on are exact.
    pub(in crate::scan) fn set_exact(&mut self, yes: bool) {
        self.doubt = u64::from(!yes);
    }

    #[inline]
    pub(super) fn push(&mut self, end: usize, probe: ProbeId) {
        if self.keys.len() < self.keys.capacity() {
            self.keys.push((end as u64) << 32 | u64::from(probe.0) << 1 | self.doubt);
        } else {
            self.overflowed = true;
        }
    }

    /// A candidate for each bit of `mask`, bit 0 being `first_end`.
    #[inline]
    pub(super) fn push_mask(&mut self, first_end: usize, mut mask: u64, probe: ProbeId) {
        while mask != 0 {
            self.push(first_end + mask.trailing_zeros() as usize, probe);
            mask &= mask - 1;
        }
    }

    /// Once it has, an engine may stop: the stretch will be searched again.
    pub(in crate::scan) fn overflowed(&self) -> bool {
        self.overflowed
    }

    pub(in crate::scan) fn is_sparse(&self) -> bool {
        self.keys.len() < self.keys.capacity() / 4
    }

    /// Puts them in the order of hits, each once.
    #[inline]
    pub(in crate::scan) fn sort(&mut self) {
        if !self.keys.is_sorted_by(|a, b| a >> 1 < b >> 1) {
            self.keys.sort_unstable();
            self.keys.dedup_by_key(|key| *key >> 1);
        }
    }

    #[inline]
    pub(in crate::scan) fn are_all_taken(&self) -> bool {
        self.next == self.keys.len()
    }

    #[inline]
    pub(in crate::scan) fn take(&mut self) -> Option<Candidate> {
        let key = *self.keys.get(self.next)?;
        self.next += 1;
        let (end, probe) = ((key >> 32) as usize, ProbeId(key as u32 >> 1));
        Some(Candidate { end, probe, is_exact: key & 1 == 0 })
    }
}
