//! The products of pairs of primers.

use libc::c_char;

use super::guard::{self, or_default, required};
use super::records::Pointers;
use super::results::{mdfa_error, mdfa_status};
use super::scope::topology_of;
use crate::error::Error;
use crate::{Budget as mdfa_budget, Pcr as mdfa_pcr, Product, Searcher as mdfa_searcher};

/// What a pair of primers would amplify, primers included. 32 bytes, without padding.
///
/// For its letters from the forward primer on, give `mdfa_searcher_hit_letters` a hit with its start,
/// end and strand, and the motif `2 * pair`.
#[repr(C)]
pub struct mdfa_product {
    /// The first letter's position on the forward strand, from 0.
    pub start: u64,
    /// The position after the last letter. On a circle it may pass the record's length.
    pub end: u64,
    /// The pair's index. Its primers are the motifs `2 * pair` and `2 * pair + 1`.
    pub pair: u32,
    /// The `MDFA_STRAND_` constant of the strand that the forward primer is on.
    pub strand: u32,
    /// The errors of the forward primer.
    pub forward_errors: u32,
    /// Those of the reverse primer.
    pub reverse_errors: u32,
}

/// Finds the products of pairs of primers. The searcher must be for both strands, and its motifs are the
/// primers, all from 5' to 3': a forward one, its reverse one, and so on.
///
/// A product has a site of one primer, and after that a site of the other on the opposite strand. A site
/// is a hit. With edits, it is one that no better hit of the primer overlaps on the same strand.
///
/// Ownership: the caller frees `*pcr`. Threads: shared; make one for each thread.
#[unsafe(no_mangle)]
extern "C" fn mdfa_pcr_new(
    searcher: Option<&mdfa_searcher>,
    pcr: Option<&mut *mut mdfa_pcr>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::create(pcr, error, || mdfa_pcr::new(required(searcher, "searcher")?))
}

/// Sets the fewest and the most letters of a product, at first 0 and 5,000.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_pcr_set_length_range(
    pcr: Option<&mut mdfa_pcr>,
    min_length: u64,
    max_length: u64,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        required(pcr, "pcr")?.set_length_range(min_length..=max_length).map(drop)
    })
}

/// Finds the sites in `record_count` whole records, each `lengths[i]` bytes at `records[i]`, with an
/// `MDFA_TOPOLOGY_` constant. It keeps them within the budget, in place of any that it had.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_pcr_scan(
    pcr: Option<&mut mdfa_pcr>,
    records: *const *const c_char,
    lengths: *const usize,
    record_count: usize,
    topology: u32,
    budget: Option<&mdfa_budget>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        // SAFETY: the caller vouches for the arrays.
        let records = unsafe { Pointers::new(records, lengths, record_count) }?.checked()?;
        required(pcr, "pcr")?.scan(
            &records,
            record_count,
            topology_of(topology)?,
            &or_default(budget),
        )
    })
}

/// Writes the next products of those sites, in order of record, start, end, pair and strand, and each
/// one's record's index. Both arrays have room for `capacity` entries, which must not be 0. Call it
/// until `*product_count` is below `capacity`. On a circle, no product is longer than a lap.
///
/// Ownership: none passes. Threads: exclusive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mdfa_pcr_next_products(
    pcr: Option<&mut mdfa_pcr>,
    products: *mut mdfa_product,
    product_records: *mut usize,
    capacity: usize,
    product_count: Option<&mut usize>,
    error: Option<&mut *mut mdfa_error>,
) -> mdfa_status {
    guard::status(error, || {
        let count = required(product_count, "product_count")?;
        *count = 0;
        if capacity == 0 {
            return Err(Error::argument("capacity is 0, so no product could ever be written"));
        }
        // SAFETY: the caller vouches for the array.
        let products = unsafe { guard::uninit(products, capacity, "products") }?;
        // SAFETY: likewise.
        let records = unsafe { guard::uninit(product_records, capacity, "product_records") }?;
        let pcr = required(pcr, "pcr")?;
        for (record, product) in std::iter::from_fn(|| pcr.next_product()).take(capacity) {
            let Product { start, end, pair, strand, forward_errors, reverse_errors } = product;
            // A `Strand` has the number of its `MDFA_STRAND_` constant.
            let strand = strand as u32;
            products[*count].write(mdfa_product {
                start,
                end,
                pair,
                strand,
                forward_errors,
                reverse_errors,
            });
            records[*count].write(record);
            *count += 1;
        }
        Ok(())
    })
}

/// Ownership: frees it, with its sites. Threads: exclusive.
#[unsafe(no_mangle)]
extern "C" fn mdfa_pcr_free(pcr: Option<Box<mdfa_pcr>>) {
    guard::free(pcr)
}
