//! Scanning records that are whole in memory.

use std::mem::MaybeUninit;

use libc::c_char;

use super::guard::{self, required};
use super::hits::{convert, mdfa_hit, room};
use super::results::{mdfa_error, mdfa_status};
use crate::error::Result;
use crate::scan::{Records, Request};
use crate::{Scanner as mdfa_scanner, Topology};

/// A record has two ends.
pub const MDFA_TOPOLOGY_LINEAR: u32 = 0;
/// A hit may run from a record's end into its start, and its `end` then passes the record's length.
/// No hit uses a letter twice: its start is the best within one lap. No motif may have `<` or `>`.
pub const MDFA_TOPOLOGY_CIRCULAR: u32 = 1;

fn topology_of(constant: u32) -> Result<Topology> {
    match constant {
        MDFA_TOPOLOGY_LINEAR => Ok(Topology::Linear),
        MDFA_TOPOLOGY_CIRCULAR => Ok(Topology::Circular),
        _ => Err(guard::unknown_constant("topology", constant)),
    }
}

/// Each start is that of a buffer of the matching length, or else `try_get` says what is wrong.
struct Pointers<'a> {
    starts: &'a [*const c_char],
    lengths: &'a [usize],
}

impl Pointers<'_> {
    #[inline]
    fn try_get(&self, index: usize) -> Result<&[u8]> {
        // SAFETY: the C caller vouches for the buffers.
        unsafe { guard::bytes(self.starts[index], self.lengths[index], "a record") }
    }
}

impl Records for Pointers<'_> {
    #[inline]
    fn get(&self, index: usize) -> &[u8] {
        self.try_get(index).unwrap_or_default()
    }
}

/// Scans `record_count` whole records, each `lengths[i]` bytes at `records[i]`, with an
/// `MDFA_TOPOLOGY_` constant. For short records this is faster than feeding each.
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
    topology: u32,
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
        // SAFETY: the caller vouches for the four arrays.
        let (starts, lengths, hits, hit_records) = unsafe {
            (
                guard::slice(records, record_count, "records")?,
                guard::slice(lengths, record_count, "lengths")?,
                room(hits, capacity)?,
                guard::slice_mut(
                    hit_records.cast::<MaybeUninit<usize>>(),
                    capacity,
                    "hit_records",
                )?,
            )
        };
        let records = Pointers { starts, lengths };
        // Once is enough, since further calls have the same records.
        for index in (0..record_count).take_while(|_| !scanner.has_request()) {
            records.try_get(index).map_err(|error| error.at_offset(index))?;
        }
        let request =
            Request { count: record_count, topology: topology_of(topology)?, piece: None };
        *hit_count = scanner.resume(request, &records, capacity, |place, record, hit| {
            hits[place] = convert(hit);
            hit_records[place].write(record);
        })?;
        Ok(())
    })
}

/// Scans a piece of a record, with an `MDFA_TOPOLOGY_` constant, so that threads can share a long
/// one. The piece has the hits whose last letter is at `start` or later, and before `end`. On a
/// circle, the last piece also has those that run on into the record's start.
///
/// Of a linear record, `record` need only be the part within `mdfa_searcher_margin` of the piece.
/// `start`, `end` and the hits' positions then count from the start of that part.
///
/// Hits are written, and calls repeated, as for `mdfa_scanner_batch_hits`.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scanner_piece_hits(
    scanner: Option<&mut mdfa_scanner>,
    record: *const c_char,
    length: usize,
    topology: u32,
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
        // SAFETY: the caller vouches for the buffers.
        let (record, hits) =
            unsafe { (guard::bytes(record, length, "record")?, room(hits, capacity)?) };
        let request =
            Request { count: 1, topology: topology_of(topology)?, piece: Some(start..end) };
        let write = |place: usize, _, hit| hits[place] = convert(hit);
        *hit_count =
            required(scanner, "scanner")?.resume(request, &[record][..], capacity, write)?;
        Ok(())
    })
}
