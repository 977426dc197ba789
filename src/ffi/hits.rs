//! Hits, and what else is known of them.

use std::mem::MaybeUninit;

use libc::c_char;

use super::guard::{self, or_default, required};
use super::results::{mdfa_buffer, mdfa_error, mdfa_status};
use crate::error::{Error, Result};
use crate::{Budget as mdfa_budget, Hit, Searcher as mdfa_searcher, Strand};

/// The text reads like the motif.
pub const MDFA_STRAND_FORWARD: u32 = 0;
/// The text's reverse complement reads like the motif.
pub const MDFA_STRAND_REVERSE: u32 = 1;

/// An occurrence. There is one for each motif, strand and end position. Where several starts fit,
/// it has the fewest errors, and then the leftmost start. 32 bytes, without padding.
#[repr(C)]
pub struct mdfa_hit {
    /// The first letter's position on the forward strand, from 0.
    pub start: u64,
    /// The position after the last letter.
    pub end: u64,
    /// The motif's index.
    pub motif: u32,
    /// An `MDFA_STRAND_` constant.
    pub strand: u32,
    /// Mismatches or edits; 0 for a matrix.
    pub errors: u32,
    /// A matrix's score; 0 for a pattern.
    pub score: i32,
}

/// A hit as an entry of the caller's array.
pub(super) fn convert(
    Hit { start, end, motif, strand, errors, score }: Hit,
) -> MaybeUninit<mdfa_hit> {
    let strand = if strand == Strand::Forward { MDFA_STRAND_FORWARD } else { MDFA_STRAND_REVERSE };
    MaybeUninit::new(mdfa_hit { start, end, motif, strand, errors, score })
}

/// # Safety
/// `hits` is NULL or has room for `capacity` hits.
pub(super) unsafe fn room<'a>(
    hits: *mut mdfa_hit,
    capacity: usize,
) -> Result<&'a mut [MaybeUninit<mdfa_hit>]> {
    if capacity == 0 {
        return Err(Error::argument("capacity is 0, so the scan could never go on"));
    }
    // SAFETY: passed on from the caller.
    unsafe { guard::uninit(hits, capacity, "hits") }
}

impl mdfa_hit {
    fn to_rust(&self) -> Result<Hit> {
        let strand = match self.strand {
            MDFA_STRAND_FORWARD => Strand::Forward,
            MDFA_STRAND_REVERSE => Strand::Reverse,
            other => return Err(guard::unknown_constant("strand", other)),
        };
        let mdfa_hit { start, end, motif, errors, score, .. } = *self;
        Ok(Hit { start, end, motif, strand, errors, score })
    }
}

/// Sets each of the `hit_count` entries of `pvalues` to the probability that a word drawn from a matrix's
/// background scores at least as high as that hit, or to NaN for a pattern's. The first hit of each matrix
/// makes a table. Together those may take 20 MiB more than the searcher has left of its budget.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_searcher_hit_pvalues(
    searcher: Option<&mdfa_searcher>,
    hits: *const mdfa_hit,
    hit_count: usize,
    pvalues: *mut f64,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let searcher = required(searcher, "searcher")?;
        // SAFETY: the caller vouches for the array.
        let hits = unsafe { guard::slice(hits, hit_count, "hits") }?;
        // SAFETY: likewise.
        let room = unsafe { guard::uninit(pvalues, hit_count, "pvalues") }?;
        for (hit, slot) in hits.iter().zip(room) {
            let pvalue = searcher.hit_pvalue(&hit.to_rust()?)?;
            slot.write(pvalue.unwrap_or(f64::NAN));
        }
        Ok(())
    })
}

/// Writes a hit's `end - start` letters as its motif reads, without a NUL: reverse-complemented on
/// the reverse strand, and for DNA and proteins in upper case, with T for DNA's U. The hit may run
/// round the end of `record`. `letters` has room for `capacity` bytes, which must be enough.
///
/// Ownership: none passes. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_searcher_hit_letters(
    searcher: Option<&mdfa_searcher>,
    hit: Option<&mdfa_hit>,
    record: *const c_char,
    length: usize,
    letters: *mut c_char,
    capacity: usize,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the buffer.
        let record = unsafe { guard::bytes(record, length, "record") }?;
        // SAFETY: likewise.
        let room = unsafe { guard::uninit(letters.cast::<u8>(), capacity, "letters") }?;
        let hit = required(hit, "hit")?.to_rust()?;
        let found = required(searcher, "searcher")?.hit_letters(&hit, record)?;
        if found.len() > capacity {
            let message =
                format_args!("the hit has {} letters, but capacity is {capacity}", found.len());
            return Err(Error::argument(message));
        }
        for (slot, letter) in room.iter_mut().zip(found) {
            slot.write(letter);
        }
        Ok(())
    })
}

/// How those letters align with the hit's pattern, as a CIGAR of `=`, `X`, `I` for a letter that has
/// no position, and `D`; empty for a matrix. Of the cheapest alignments it is the one with the fewest
/// `I` and `D`, and then with those leftmost. Optional positions that go unused are not written.
///
/// Ownership: the caller frees `*cigar`. Threads: shared.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_searcher_hit_cigar(
    searcher: Option<&mdfa_searcher>,
    hit: Option<&mdfa_hit>,
    record: *const c_char,
    length: usize,
    budget: Option<&mdfa_budget>,
    cigar: Option<&mut *mut mdfa_buffer>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(cigar, error, || {
        // SAFETY: the caller vouches for the buffer.
        let record = unsafe { guard::bytes(record, length, "record") }?;
        let hit = required(hit, "hit")?.to_rust()?;
        let found = required(searcher, "searcher")?.hit_cigar(&hit, record, &or_default(budget))?;
        guard::written(None, |out| out.write_all(found.unwrap_or_default().as_bytes()))
    })
}
