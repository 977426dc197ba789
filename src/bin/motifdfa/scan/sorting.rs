//! `--sort`: one record's hits in order of their starts.
//!
//! Hits come in order of their ends, and none is longer than the longest motif. So each waits only
//! until the scan is that far past its start.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use motifdfa::{Hit, Strand};

/// A hit's fields. They are compared in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    start: u64,
    end: u64,
    motif: u32,
    strand: Strand,
    errors: u32,
    score: i32,
}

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
        self.waiting.push(Reverse(Key { start, end, motif, strand, errors, score }));
    }

    /// The next hit, if no hit that ends at `reached` or later can come before it.
    pub fn pop(&mut self, reached: u64) -> Option<Hit> {
        let Reverse(first) = *self.waiting.peek()?;
        if first.start + self.longest >= reached {
            return None;
        }
        self.waiting.pop();
        // A `Hit` may gain fields, so only the library can write one as a literal.
        let mut hit = Hit::default();
        hit.start = first.start;
        hit.end = first.end;
        hit.motif = first.motif;
        hit.strand = first.strand;
        hit.errors = first.errors;
        hit.score = first.score;
        Some(hit)
    }
}
