//! `--sort`: one record's hits in order of their starts.
//!
//! Hits come in order of their ends, and none is longer than the longest motif. So each waits only
//! until the scan is that far past its start.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use motifdfa::{Hit, Strand};

/// A hit's fields, in the order of their weight.
type Key = (u64, u64, u32, Strand, u32, i32);

pub struct Sorter {
    longest: u64,
    waiting: BinaryHeap<Reverse<Key>>,
}

impl Sorter {
    pub fn new(longest: usize) -> Sorter {
        Sorter { longest: longest as u64, waiting: BinaryHeap::new() }
    }

    pub fn push(&mut self, hit: Hit) {
        let Hit { start, end, motif, strand, errors, score, .. } = hit;
        self.waiting.push(Reverse((start, end, motif, strand, errors, score)));
    }

    /// The next hit, if no hit that ends at `reached` or later can come before it.
    pub fn pop(&mut self, reached: u64) -> Option<Hit> {
        let Reverse((start, end, motif, strand, errors, score)) = *self.waiting.peek()?;
        if start + self.longest >= reached {
            return None;
        }
        self.waiting.pop();
        let mut hit = Hit::default();
        (hit.start, hit.end, hit.motif, hit.strand) = (start, end, motif, strand);
        (hit.errors, hit.score) = (errors, score);
        Some(hit)
    }
}
