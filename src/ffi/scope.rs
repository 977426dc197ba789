//! Where in a record to look.

use std::ptr;

use libc::c_char;

use super::guard::{self, or_default, required};
use super::results::{mdfa_error, mdfa_status};
use crate::error::Result;
use crate::{Budget as mdfa_budget, RegionFile as mdfa_region_file, Scope as mdfa_scope, Topology};

/// A record has two ends.
pub const MDFA_TOPOLOGY_LINEAR: u32 = 0;
/// A hit may run from a record's end into its start, and its `end` then passes the record's length.
/// No hit uses a letter twice: its start is the best within one lap. No motif may have `<` or `>`.
pub const MDFA_TOPOLOGY_CIRCULAR: u32 = 1;

pub(super) fn topology_of(constant: u32) -> Result<Topology> {
    match constant {
        MDFA_TOPOLOGY_LINEAR => Ok(Topology::Linear),
        MDFA_TOPOLOGY_CIRCULAR => Ok(Topology::Circular),
        _ => Err(guard::unknown_constant("topology", constant)),
    }
}

/// A scope of whole records, with an `MDFA_TOPOLOGY_` constant. A linear one can be narrowed. A hit's
/// start is then chosen among those inside, its positions stay the record's, `<` and `>` still mean
/// the record's ends, and the letters outside are not scanned.
///
/// Wherever a scope is taken, NULL stands for whole linear records.
///
/// Ownership: the caller frees `*scope`. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scope_new(
    topology: u32,
    scope: Option<&mut *mut mdfa_scope>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(scope, error, || topology_of(topology).map(mdfa_scope::from))
}

/// Allows only hits that lie wholly from `first` to `last`: positions from 1 and inclusive, on the
/// forward strand. Negative ones count from the end, so -30 and -1 are the last 30 letters.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scope_set_within(
    scope: Option<&mut mdfa_scope>,
    first: i64,
    last: i64,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || required(scope, "scope")?.set_within(first, last).map(drop))
}

/// Allows only hits that lie wholly in one of `count` intervals, in place of those set before.
/// `bounds` has a start and an end for each, from 0 and half-open. They may come in any order,
/// overlap, or pass the record's end.
///
/// Ownership: none passes; the bounds are copied. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scope_set_regions(
    scope: Option<&mut mdfa_scope>,
    bounds: *const u64,
    count: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the array.
        let bounds = unsafe { guard::slice(bounds.cast::<[u64; 2]>(), count, "bounds") }?;
        let regions = bounds.iter().map(|&[start, end]| start..end);
        required(scope, "scope")?.set_regions(regions).map(drop)
    })
}

/// The same with the regions that a file has for the record whose name is `length` bytes at
/// `record_name`. If it has none, no hit is allowed.
///
/// Ownership: none passes; the regions are copied. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_scope_set_regions_of(
    scope: Option<&mut mdfa_scope>,
    file: Option<&mdfa_region_file>,
    record_name: *const c_char,
    length: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the buffer.
        let name = unsafe { guard::bytes(record_name, length, "record_name") }?;
        let regions = required(file, "file")?.regions(name).iter().cloned();
        required(scope, "scope")?.set_regions(regions).map(drop)
    })
}

/// Ownership: frees the scope. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_scope_free(scope: Option<Box<mdfa_scope>>) {
    guard::free(scope)
}

/// Reads the first three columns of a whole BED file from memory. It may be compressed.
///
/// Ownership: the caller frees `*file`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_region_file_read(
    data: *const c_char,
    length: usize,
    budget: Option<&mdfa_budget>,
    file: Option<&mut *mut mdfa_region_file>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(file, error, || {
        // SAFETY: the caller vouches for the buffer.
        let data = unsafe { guard::bytes(data, length, "data") }?;
        mdfa_region_file::read(data, &or_default(budget))
    })
}

/// One of the names that have regions, without a NUL, by its index in the order of their bytes; NULL
/// after the last. Sets `*length` to its bytes.
///
/// Ownership: borrowed. Threads: shared.
#[unsafe(no_mangle)]
extern "C" fn mdfa_region_file_record_name(
    file: Option<&mdfa_region_file>,
    index: usize,
    length: Option<&mut usize>,
) -> *const c_char {
    guard::value(ptr::null(), || guard::lend(file.and_then(|file| file.record_name(index)), length))
        .cast()
}

/// Ownership: frees the file. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_region_file_free(file: Option<Box<mdfa_region_file>>) {
    guard::free(file)
}
