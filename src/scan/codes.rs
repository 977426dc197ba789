//! The text as engines read it.
//!
//! A byte becomes a *code*: its letter's number, or the next number if it is unknown. For look-ups
//! in vectors, the codes of a small alphabet are also packed with those before them into *symbols*.

use std::ops::Range;

use super::kernel::{Kernel, MOST_ENTRIES, Operation, Table, Vectors};
use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::memory::TryVec;

/// The part of the byte map that one look-up covers.
// A table that crosses a cache line takes two loads.
#[repr(C, align(64))]
struct Row {
    codes: Table,
    first_byte: u8,
}

pub(super) struct Encoder {
    kernel: Kernel,
    /// Only those that hold a letter.
    rows: Vec<Row>,
    unknown: u8,
}

impl Encoder {
    pub(super) fn new(alphabet: &Alphabet, kernel: Kernel) -> Result<Encoder> {
        let unknown = alphabet.letters().len() as u8;
        let width = kernel.traits().fast_entries;
        let mut rows = Vec::new();
        for (index, part) in alphabet.byte_map().chunks(width).enumerate() {
            if part.iter().any(|&code| code != unknown) {
                let mut codes = [unknown; MOST_ENTRIES];
                codes[..width].copy_from_slice(part);
                rows.try_push(Row { first_byte: (index * width) as u8, codes })?;
            }
        }
        Ok(Encoder { kernel, rows, unknown })
    }

    /// May write up to a vector of further codes.
    #[inline]
    pub(super) fn encode(&self, text: &[u8], codes: &mut [u8]) {
        self.kernel.run(Encode { encoder: self, text, codes });
    }

    #[inline(always)]
    fn encode_vector<V: Vectors>(&self, v: V, bytes: V::Bytes) -> V::Bytes {
        // A byte's low bits are its column in a row of the map, and the others that row's first byte.
        let last_column = (V::TRAITS.fast_entries - 1) as u8;
        let columns = v.and(bytes, v.splat(last_column));
        let rows = v.and(bytes, v.splat(!last_column));
        let mut codes = v.splat(self.unknown);
        for row in &self.rows {
            let found = match V::TRAITS.fast_entries {
                16 => v.look_up::<16>(&row.codes, columns),
                _ => v.look_up::<64>(&row.codes, columns),
            };
            codes = v.if_equal(rows, v.splat(row.first_byte), found, codes);
        }
        codes
    }
}

struct Encode<'a> {
    encoder: &'a Encoder,
    text: &'a [u8],
    codes: &'a mut [u8],
}

impl Operation for Encode<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vectors>(self, v: V) {
        let Encode { encoder, text, codes } = self;
        let Some(last) = text.len().checked_sub(V::LANES) else {
            return v.store(encoder.encode_vector(v, v.load_short(text)), codes);
        };
        for (bytes, codes) in text.chunks_exact(V::LANES).zip(codes.chunks_exact_mut(V::LANES)) {
            v.store(encoder.encode_vector(v, v.load(bytes)), codes);
        }
        // The rest, by a vector that overlaps the one before.
        v.store(encoder.encode_vector(v, v.load(&text[last..])), &mut codes[last..]);
    }
}

/// The bits of a packed letter. An unknown byte passes for one of the letters.
pub(super) const PACKED_BITS: usize = 2;
const PACKED_MASK: u8 = (1 << PACKED_BITS) - 1;

/// How codes become symbols.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    /// Letters in a symbol, the latest in the lowest bits. If it is 1, symbols are codes.
    pub(super) letters: usize,
    /// The symbols are the numbers below this.
    pub(super) entries: usize,
}

impl Packing {
    pub(super) fn new(alphabet: &Alphabet, kernel: Kernel) -> Packing {
        let (known, entries) = (alphabet.letters().len(), kernel.traits().fast_entries);
        if known <= 1 << PACKED_BITS {
            Packing { letters: entries.ilog2() as usize / PACKED_BITS, entries }
        } else {
            Packing { letters: 1, entries: known + 1 }
        }
    }
}

/// Makes the symbols that end at each index of `range`, and up to a vector more.
pub(super) struct Pack<'a> {
    pub(super) codes: &'a [u8],
    pub(super) symbols: &'a mut [u8],
    pub(super) range: Range<usize>,
}

impl Operation for Pack<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vectors>(self, v: V) {
        let letters = V::TRAITS.fast_entries.ilog2() as usize / PACKED_BITS;
        for first in self.range.step_by(V::LANES) {
            let codes = &self.codes[first + 1 - letters..first + V::LANES];
            let mut symbols = v.splat(0);
            for letter in 0..letters {
                // x86 cannot shift bytes, but doubling does the same.
                for _ in 0..PACKED_BITS {
                    symbols = v.saturating_add(symbols, symbols);
                }
                let latest = v.and(v.load(&codes[letter..]), v.splat(PACKED_MASK));
                symbols = v.saturating_add(symbols, latest);
            }
            v.store(symbols, &mut self.symbols[first..]);
        }
    }
}
