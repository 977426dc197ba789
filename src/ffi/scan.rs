//! Searchers and scanners.

use std::ptr;

use libc::c_char;

use super::guard::{self, or_default, required};
use super::hits::{convert, mdfa_hit, room};
use super::results::{mdfa_buffer, mdfa_error, mdfa_status};
use crate::{
    Budget as mdfa_budget, Builder as mdfa_builder, Motif as mdfa_motif, Scanner as mdfa_scanner,
    Searcher as mdfa_searcher,
};

/// Drop each hit that overlaps a better one of the same motif, on either strand: one that has fewer
/// errors or a higher score, or else is longer, or else earlier, or else is forward. A hit that is
/// dropped still beats others, so a run of overlapping hits leaves one.
pub const MDFA_SCAN_BEST: u32 = 1;
/// Give a hit for every start that fits an end, each with its fewest errors, and the earliest first.
/// It does not go with `MDFA_SCAN_BEST`.
pub const MDFA_SCAN_ALL_STARTS: u32 = 2;

/// A searcher for the builder's motifs and strands; the builder must not be anchored. It prepares as
/// much as pays for the builder's expected length. A motif whose automaton would not fit the budget
/// is checked directly.
///
/// Ownership: the caller frees `*searcher`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_searcher_new(
    builder: Option<&mdfa_builder>,
    budget: Option<&mdfa_budget>,
    searcher: Option<&mut *mut mdfa_searcher>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(searcher, error, || {
        mdfa_searcher::new(required(builder, "builder")?, &or_default(budget))
    })
}

/// The number of motifs.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_searcher_motif_count(searcher: Option<&mdfa_searcher>) -> u32 {
    guard::value(0, || Some(searcher?.motifs().len() as u32))
}

/// A motif, by the index that hits give.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_searcher_motif(
    searcher: Option<&mdfa_searcher>,
    index: u32,
) -> *const mdfa_motif {
    guard::value(ptr::null(), || searcher?.motifs().get(index as usize).map(ptr::from_ref))
}

/// The letters on either side of a piece of a linear record that can bear on its hits.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_searcher_margin(searcher: Option<&mdfa_searcher>) -> usize {
    guard::value(0, || Some(searcher?.margin()))
}

/// Which engines search for which motifs, in words for people. The wording may change.
///
/// Ownership: the caller frees `*text`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_searcher_describe(
    searcher: Option<&mdfa_searcher>,
    text: Option<&mut *mut mdfa_buffer>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(text, error, || {
        let description = required(searcher, "searcher")?.description();
        guard::written(None, |out| write!(out, "{description}"))
    })
}

/// Writes the motifs and strands as JSON. The tables and the expected length are left out, since they
/// suit one CPU and one job.
///
/// Ownership: the caller frees `*text`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_searcher_to_json(
    searcher: Option<&mdfa_searcher>,
    budget: Option<&mdfa_budget>,
    text: Option<&mut *mut mdfa_buffer>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(text, error, || {
        let searcher = required(searcher, "searcher")?;
        guard::written(budget, |out| searcher.to_json(out))
    })
}

/// Makes a searcher anew from what `mdfa_searcher_to_json` wrote, in this release or an earlier one.
///
/// Ownership: the caller frees `*searcher`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_searcher_from_json(
    data: *const c_char,
    length: usize,
    budget: Option<&mdfa_budget>,
    searcher: Option<&mut *mut mdfa_searcher>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(searcher, error, || {
        // SAFETY: the caller vouches for the buffer.
        let data = unsafe { guard::bytes(data, length, "data") }?;
        mdfa_searcher::from_json(data, &or_default(budget))
    })
}

/// Ownership: frees the searcher; its scanners stay usable. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_searcher_free(searcher: Option<Box<mdfa_searcher>>) {
    guard::free(searcher)
}

/// A scanner at the start of a record. Scanning allocates nothing.
///
/// Ownership: the caller frees `*scanner`. Threads: shared; make one for each thread.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scanner_new(
    searcher: Option<&mdfa_searcher>,
    scanner: Option<&mut *mut mdfa_scanner>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(scanner, error, || mdfa_scanner::new(required(searcher, "searcher")?))
}

/// Sets all the `MDFA_SCAN_` flags at once. The scanner is then at the start of a record.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scanner_set_flags(
    scanner: Option<&mut mdfa_scanner>,
    flags: u32,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        guard::check_flags(flags, MDFA_SCAN_BEST | MDFA_SCAN_ALL_STARTS)?;
        let has = |flag: u32| flags & flag != 0;
        required(scanner, "scanner")?
            .select(has(MDFA_SCAN_BEST), has(MDFA_SCAN_ALL_STARTS))
            .map(drop)
    })
}

/// Goes on through the next chunk of a linear record until it is used up or `hits`, which has room for
/// `capacity` hits, at least 1, is full. Sets `*consumed` to the bytes taken and `*hit_count` to
/// the hits written. Pass the rest of the chunk to the next call.
///
/// Hits come in order of end, motif and strand. Some may wait for a later call, so always end with
/// `mdfa_scanner_finish`. Each byte is a letter or unknown: leave line breaks out.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scanner_feed(
    scanner: Option<&mut mdfa_scanner>,
    chunk: *const c_char,
    length: usize,
    hits: *mut mdfa_hit,
    capacity: usize,
    consumed: Option<&mut usize>,
    hit_count: Option<&mut usize>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let consumed = required(consumed, "consumed")?;
        let hit_count = required(hit_count, "hit_count")?;
        *consumed = 0;
        *hit_count = 0;
        // SAFETY: the caller vouches for the buffer.
        let chunk = unsafe { guard::bytes(chunk, length, "chunk") }?;
        // SAFETY: likewise.
        let hits = unsafe { room(hits, capacity) }?;
        let fed = required(scanner, "scanner")?.feed_as(chunk, hits, convert);
        *consumed = fed.consumed;
        *hit_count = fed.hits;
        Ok(())
    })
}

/// Ends the record and writes its remaining hits. Call it until `*hit_count` is below `capacity`;
/// the scanner is then at the start of a new record. If you stop earlier, the next feed first writes
/// the hits that are left, unless you reset the scanner.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scanner_finish(
    scanner: Option<&mut mdfa_scanner>,
    hits: *mut mdfa_hit,
    capacity: usize,
    hit_count: Option<&mut usize>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let hit_count = required(hit_count, "hit_count")?;
        *hit_count = 0;
        let scanner = required(scanner, "scanner")?;
        // SAFETY: the caller vouches for the buffer.
        let hits = unsafe { room(hits, capacity) }?;
        *hit_count = scanner.finish_as(hits, convert);
        Ok(())
    })
}

/// Like `mdfa_scanner_feed`, but takes the whole chunk and only adds each motif's hits to its entry
/// of `counts`. `motif_count` must be the searcher's.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scanner_count(
    scanner: Option<&mut mdfa_scanner>,
    chunk: *const c_char,
    length: usize,
    counts: *mut u64,
    motif_count: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the buffer.
        let chunk = unsafe { guard::bytes(chunk, length, "chunk") }?;
        // SAFETY: likewise.
        let counts = unsafe { guard::slice_mut(counts, motif_count, "counts") }?;
        required(scanner, "scanner")?.count(chunk, counts)
    })
}

/// Ends a record of `mdfa_scanner_count`, in one call, and adds its remaining hits to `counts`.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scanner_finish_count(
    scanner: Option<&mut mdfa_scanner>,
    counts: *mut u64,
    motif_count: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the buffer.
        let counts = unsafe { guard::slice_mut(counts, motif_count, "counts") }?;
        required(scanner, "scanner")?.finish_count(counts)
    })
}

/// Abandons the record, piece or batch, with any hits still waiting. NULL does nothing.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scanner_reset(scanner: Option<&mut mdfa_scanner>) {
    guard::value((), || scanner.map(mdfa_scanner::reset))
}

/// Ownership: frees the scanner. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scanner_free(scanner: Option<Box<mdfa_scanner>>) {
    guard::free(scanner)
}
