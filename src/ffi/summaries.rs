//! One answer for each record of a batch.

use libc::c_char;

use super::guard::{self, required};
use super::hits::{convert, mdfa_hit};
use super::records::Pointers;
use super::results::{mdfa_error, mdfa_status};
use crate::error::Error;
use crate::scan::Records;
use crate::{Hit, Scanner as mdfa_scanner, Scope as mdfa_scope};

/// Sets each of the `record_count` entries of `marks` to whether that record has a hit. A long record
/// is scanned only up to its first. The records are given as to `mdfa_scanner_batch_hits`, but one call
/// does all, and it abandons any hits that were left.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scanner_batch_mark(
    scanner: Option<&mut mdfa_scanner>,
    records: *const *const c_char,
    lengths: *const usize,
    record_count: usize,
    scope: Option<&mdfa_scope>,
    marks: *mut bool,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the arrays.
        let records = unsafe { Pointers::new(records, lengths, record_count) }?.checked()?;
        // SAFETY: likewise.
        let marks = unsafe { guard::filled(marks, record_count, false, "marks") }?;
        let running = required(scanner, "scanner")?.start(records.request(scope), &records)?;
        running.mark(&records, marks);
        Ok(())
    })
}

/// The same, but sets each entry of `hits` to the record's best hit, or to zeros if it has none: by
/// fewest errors or lowest p-value, then by the order of `MDFA_SCAN_BEST`, and then the first motif.
/// `rivals` gets how many other motifs have a hit with as few errors, or as low a p-value.
///
/// The motifs must be all patterns or all matrices. A scanner's first call allocates.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scanner_batch_assign(
    scanner: Option<&mut mdfa_scanner>,
    records: *const *const c_char,
    lengths: *const usize,
    record_count: usize,
    scope: Option<&mdfa_scope>,
    hits: *mut mdfa_hit,
    rivals: *mut u32,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the arrays.
        let records = unsafe { Pointers::new(records, lengths, record_count) }?.checked()?;
        // SAFETY: likewise.
        let hits = unsafe { guard::uninit(hits, record_count, "hits") }?;
        hits.fill_with(|| convert(Hit::default()));
        // SAFETY: likewise.
        let rivals = unsafe { guard::filled(rivals, record_count, 0, "rivals") }?;
        let running = required(scanner, "scanner")?.start(records.request(scope), &records)?;
        running.assign(&records, |record, best| {
            hits[record] = convert(best.hit);
            rivals[record] = best.rivals;
        })
    })
}

/// The same, but sets `counts[i * motif_count + m]` to the number of hits that motif `m` has in record
/// `i`. `motif_count` must be the searcher's.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scanner_batch_count(
    scanner: Option<&mut mdfa_scanner>,
    records: *const *const c_char,
    lengths: *const usize,
    record_count: usize,
    scope: Option<&mdfa_scope>,
    counts: *mut u64,
    motif_count: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the arrays.
        let records = unsafe { Pointers::new(records, lengths, record_count) }?.checked()?;
        let running = required(scanner, "scanner")?.start(records.request(scope), &records)?;
        running.check_counts(motif_count)?;
        let too_many = || Error::argument("counts would be longer than any array can be");
        let cells = record_count.checked_mul(motif_count).ok_or_else(too_many)?;
        // SAFETY: the caller vouches for the array, whose length is now known.
        let counts = unsafe { guard::filled(counts, cells, 0, "counts") }?;
        running.for_each(&records, |record, motif| counts[record * motif_count + motif] += 1);
        Ok(())
    })
}

/// Adds to each motif's entry of `counts` the count that `mdfa_statistics` is about: the positions of the
/// records at which it ends, on either strand. Each stretch between unknown bytes is a text of its own, also
/// for `<` and `>`. `motif_count` must be the searcher's.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scanner_batch_count_ends(
    scanner: Option<&mut mdfa_scanner>,
    records: *const *const c_char,
    lengths: *const usize,
    record_count: usize,
    counts: *mut u64,
    motif_count: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the arrays.
        let records = unsafe { Pointers::new(records, lengths, record_count) }?.checked()?;
        // SAFETY: likewise.
        let counts = unsafe { guard::slice_mut(counts, motif_count, "counts") }?;
        required(scanner, "scanner")?
            .batch_count_ends((0..record_count).map(|index| records.get(index)), counts)
    })
}
