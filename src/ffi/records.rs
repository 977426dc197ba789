//! Scanning records that are whole in memory.

use libc::c_char;

use super::guard::{self, required};
use super::hits::{convert, mdfa_hit, room};
use super::results::{mdfa_error, mdfa_status};
use crate::error::Result;
use crate::scan::{Records, Request};
use crate::{Scanner as mdfa_scanner, Scope as mdfa_scope};

/// Records as C gives them. Each start is that of a buffer of the matching length, or else `try_get`
/// says what is wrong.
pub(super) struct Pointers<'a> {
    starts: &'a [*const c_char],
    lengths: &'a [usize],
}

impl Pointers<'_> {
    /// # Safety
    /// Each array is NULL or has `count` entries, and so it is with the buffers that they describe.
    pub(super) unsafe fn new(
        starts: *const *const c_char,
        lengths: *const usize,
        count: usize,
    ) -> Result<Self> {
        // SAFETY: passed on from the caller.
        let starts = unsafe { guard::slice(starts, count, "records") }?;
        // SAFETY: likewise.
        let lengths = unsafe { guard::slice(lengths, count, "lengths") }?;
        Ok(Pointers { starts, lengths })
    }

    /// Fails, with its index, at the first record that is NULL or impossibly long.
    pub(super) fn checked(self) -> Result<Self> {
        for index in 0..self.starts.len() {
            self.try_get(index).map_err(|error| error.at_offset(index))?;
        }
        Ok(self)
    }

    pub(super) fn request(&self, scope: Option<&mdfa_scope>) -> Request {
        Request::whole(self.starts.len(), scope.cloned().unwrap_or_default())
    }

    #[inline]
    fn try_get(&self, index: usize) -> Result<&[u8]> {
        // SAFETY: the C caller vouches for the buffers.
        unsafe { guard::bytes(self.starts[index], self.lengths[index], "a record") }
    }
}

impl Records for Pointers<'_> {
    #[inline]
    fn get(&self, index: usize) -> &[u8] {
        // `checked` has reported a bad record. One that has been swapped in since then counts as empty.
        self.try_get(index).unwrap_or_default()
    }
}

/// Scans `record_count` whole records, each `lengths[i]` bytes at `records[i]`, within a scope or
/// NULL. For short records this is faster than feeding each.
///
/// `hits` and `hit_records` have room for `capacity` entries, which must not be 0. They get the next
/// hits, in order of record, end, motif and strand, and each one's record's index. Call it with the
/// same records until `*hit_count` is below `capacity`. To stop earlier, reset the scanner, or else
/// the next call gives the hits that are left. This and feeding abandon each other's records.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scanner_batch_hits(
    scanner: Option<&mut mdfa_scanner>,
    records: *const *const c_char,
    lengths: *const usize,
    record_count: usize,
    scope: Option<&mdfa_scope>,
    hits: *mut mdfa_hit,
    hit_records: *mut usize,
    capacity: usize,
    hit_count: Option<&mut usize>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let hit_count = required(hit_count, "hit_count")?;
        *hit_count = 0;
        let scanner = required(scanner, "scanner")?;
        // SAFETY: the caller vouches for the arrays.
        let records = unsafe { Pointers::new(records, lengths, record_count) }?;
        // SAFETY: likewise.
        let hits = unsafe { room(hits, capacity) }?;
        // SAFETY: likewise.
        let hit_records = unsafe { guard::uninit(hit_records, capacity, "hit_records") }?;
        // Once is enough, since further calls have the same records.
        let records = if scanner.has_request() { records } else { records.checked()? };
        let request = records.request(scope);
        *hit_count = scanner.resume(request, &records, capacity, |place, record, hit| {
            hits[place] = convert(hit);
            hit_records[place].write(record);
        })?;
        Ok(())
    })
}

/// Scans a piece of a record, within a scope or NULL, so that threads can share a long
/// one. The piece has the hits whose last letter is at `start` or later, and before `end`. On a
/// circle, the last piece also has those that run on into the record's start.
///
/// Without a scope, `record` need only be the letters within `mdfa_searcher_margin` of the piece.
/// `start`, `end` and the hits' positions then count from the first of those.
///
/// Hits are written, and calls repeated, as for `mdfa_scanner_batch_hits`.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scanner_piece_hits(
    scanner: Option<&mut mdfa_scanner>,
    record: *const c_char,
    length: usize,
    scope: Option<&mdfa_scope>,
    start: usize,
    end: usize,
    hits: *mut mdfa_hit,
    capacity: usize,
    hit_count: Option<&mut usize>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let hit_count = required(hit_count, "hit_count")?;
        *hit_count = 0;
        // SAFETY: the caller vouches for the buffer.
        let record = unsafe { guard::bytes(record, length, "record") }?;
        // SAFETY: likewise.
        let hits = unsafe { room(hits, capacity) }?;
        let request = Request {
            count: 1,
            scope: scope.cloned().unwrap_or_default(),
            piece: Some(start..end),
        };
        let write = |place: usize, _, hit| hits[place] = convert(hit);
        *hit_count =
            required(scanner, "scanner")?.resume(request, &[record][..], capacity, write)?;
        Ok(())
    })
}
