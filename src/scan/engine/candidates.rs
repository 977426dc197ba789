//! What engines report.

use crate::error::Result;
use crate::limits::{MAX_ERRORS, MAX_MOTIFS};
use crate::memory::try_with_capacity;
use crate::scan::probe::ProbeId;

/// About four for each letter of a usual stretch. Denser ones make the stretch shorter.
const USUAL_CAPACITY: usize = 1 << 15;

/// Where the fields of a key start. A window has a few times the letters of the longest pattern and of
/// the longest stretch, which leaves the ends' bits room to spare.
const DOUBT_SHIFT: u32 = u8::BITS;
const PROBE_SHIFT: u32 = DOUBT_SHIFT + 1;
const PROBE_BITS: u32 = 28;
const END_SHIFT: u32 = PROBE_SHIFT + PROBE_BITS;
// Each motif has a probe for each of at most two strands.
const _: () = assert!(2 * MAX_MOTIFS <= 1 << PROBE_BITS && MAX_ERRORS <= u8::MAX as u32);

/// An end at which a probe may occur.
#[derive(Clone, Copy)]
pub(in crate::scan) struct Candidate {
    /// The index in the window just after the last letter.
    pub(in crate::scan) end: usize,
    pub(in crate::scan) probe: ProbeId,
    pub(in crate::scan) is_exact: bool,
    /// A hit here has at least so many errors. It is 0 if the engine cannot tell.
    pub(in crate::scan) least_errors: u32,
}

impl Candidate {
    /// One of which nothing is known.
    pub(in crate::scan) fn guess(end: usize, probe: ProbeId) -> Candidate {
        Candidate { end, probe, is_exact: false, least_errors: 0 }
    }
}

/// Candidates in a buffer that never grows. When it overflows, the scanner tries a shorter
/// stretch, so memory does not depend on how dense the hits are.
///
/// Each is a key that sorts as hits do. Of several for one end and probe the first is kept: an exact
/// one, or else that of the alternative with the least errors.
///
/// ```text
/// | end: 27 bits | probe: 28 bits | 1 unless exact | least errors: 8 bits |
/// ```
pub(in crate::scan) struct Candidates {
    keys: Vec<u64>,
    /// The bit "unless exact" of the keys to come, in its place.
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
        self.doubt = u64::from(!yes) << DOUBT_SHIFT;
    }

    /// Names an end: the index in the window just after the last letter. Naming one twice is harmless.
    #[inline]
    pub(super) fn push(&mut self, end: usize, probe: ProbeId) {
        self.push_with_errors(end, probe, 0);
    }

    /// For an engine that knows that one alternative has at least so many errors here. It must name
    /// each alternative that occurs, since the least of their numbers is taken as the probe's.
    #[inline]
    pub(super) fn push_with_errors(&mut self, end: usize, probe: ProbeId, least_errors: u32) {
        debug_assert!(end < 1 << (u64::BITS - END_SHIFT) && least_errors <= MAX_ERRORS);
        if self.keys.len() < self.keys.capacity() {
            let place = (end as u64) << END_SHIFT | u64::from(probe.0) << PROBE_SHIFT;
            self.keys.push(place | self.doubt | u64::from(least_errors));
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

    /// Whether a stretch of twice the length would be likely to leave half of the buffer free.
    pub(in crate::scan) fn is_sparse(&self) -> bool {
        self.keys.len() < self.keys.capacity() / 4
    }

    /// Puts them in the order of hits, each once.
    #[inline]
    pub(in crate::scan) fn sort(&mut self) {
        // A single engine often names them in order. The comparison is strict, to rule out repeats.
        let is_in_order = |pair: &[u64]| pair[0] >> PROBE_SHIFT < pair[1] >> PROBE_SHIFT;
        if let Some(last_in_order) = self.keys.windows(2).position(|pair| !is_in_order(pair)) {
            self.sort_after(last_in_order + 1);
            self.keys.dedup_by_key(|key| *key >> PROBE_SHIFT);
        }
    }

    /// The first so many keys are in order. They are often most, as those of an automaton.
    fn sort_after(&mut self, sorted: usize) {
        let count = self.keys.len();
        let others = count - sorted;
        if others > sorted || others > self.keys.capacity() - count {
            return self.keys.sort_unstable();
        }
        // The others wait in the free part of the buffer, and are merged in from the highest down.
        self.keys.extend_from_within(sorted..);
        let (keys, waiting) = self.keys.split_at_mut(count);
        waiting.sort_unstable();
        let (mut unmoved, mut unplaced) = (sorted, others);
        while unmoved > 0 && unplaced > 0 {
            let (old, new) = (keys[unmoved - 1], waiting[unplaced - 1]);
            keys[unmoved + unplaced - 1] = old.max(new);
            unmoved -= usize::from(old > new);
            unplaced -= usize::from(old <= new);
        }
        keys[..unplaced].copy_from_slice(&waiting[..unplaced]);
        self.keys.truncate(count);
    }

    /// After sorting: puts those of each record in order of their least errors. The records stay in
    /// their order. `record_ends` are indices in the window, which rise and reach the last candidate.
    pub(in crate::scan) fn rank_within(&mut self, record_ends: impl Iterator<Item = usize>) {
        let mut rest = &mut self.keys[..];
        for record_end in record_ends {
            let count = rest.iter().take_while(|&&key| unpack(key).end <= record_end).count();
            let (own, later) = rest.split_at_mut(count);
            own.sort_unstable_by_key(|&key| unpack(key).least_errors);
            if later.is_empty() {
                return;
            }
            rest = later;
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
        Some(unpack(key))
    }
}

#[inline(always)]
fn unpack(key: u64) -> Candidate {
    Candidate {
        end: (key >> END_SHIFT) as usize,
        probe: ProbeId((key >> PROBE_SHIFT) as u32 & ((1 << PROBE_BITS) - 1)),
        is_exact: key >> DOUBT_SHIFT & 1 == 0,
        least_errors: u32::from(key as u8),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    quickcheck::quickcheck! {
        fn each_is_taken_once_and_in_order_however_many_came_so(
            first: BTreeSet<(u8, bool)>,
            later: Vec<(u8, bool)>
        ) -> bool {
            let mut candidates = Candidates::new(0).unwrap();
            for &(end, probe) in first.iter().chain(&later) {
                candidates.push(end.into(), ProbeId(probe.into()));
            }
            candidates.sort();
            let taken = std::iter::from_fn(|| candidates.take());
            let expected: BTreeSet<_> = first.into_iter().chain(later).collect();
            taken.map(|own| (own.end as u8, own.probe.0 == 1)).eq(expected)
        }
    }
}
