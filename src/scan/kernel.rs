//! The inner loops that have a form for each instruction set, and their portable form.

use std::ops::Range;

use super::candidates::Candidates;
use super::filter::{Filter, Packing};
#[cfg(target_arch = "x86_64")]
use super::x86;
use crate::alphabet::Alphabet;

/// Kernels work in whole vectors, so buffers have this much slack after their contents.
pub(super) const SLACK: usize = 256;

/// An instruction set that this CPU has.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
}

/// The map from bytes to codes: the letters' numbers, and the next number for unknown bytes.
pub(super) struct Encoder {
    pub(super) map: [u8; 256],
    /// The high nibbles under which some byte is a letter.
    #[cfg(target_arch = "x86_64")]
    pub(super) nibbles: Vec<u8>,
    #[cfg(target_arch = "x86_64")]
    pub(super) unknown: u8,
}

impl Encoder {
    pub(super) fn new(alphabet: &Alphabet) -> Encoder {
        Encoder {
            map: *alphabet.byte_map(),
            #[cfg(target_arch = "x86_64")]
            nibbles: (0..16)
                .filter(|high| (0..16).any(|low| alphabet.is_known(high * 16 + low)))
                .collect(),
            #[cfg(target_arch = "x86_64")]
            unknown: alphabet.letters().len() as u8,
        }
    }
}

impl Kernel {
    /// Those that this CPU can run, the fastest last.
    pub(super) fn available() -> impl Iterator<Item = Kernel> {
        #[cfg(target_arch = "x86_64")]
        let vector =
            [x86::Avx2::detect().map(Kernel::Avx2), x86::Avx512::detect().map(Kernel::Avx512)];
        #[cfg(not(target_arch = "x86_64"))]
        let vector = [None];
        [Kernel::Portable].into_iter().chain(vector.into_iter().flatten())
    }

    pub(super) fn best() -> Kernel {
        Kernel::available().last().unwrap_or(Kernel::Portable)
    }

    /// The name; the nanoseconds per letter of text that one look-up of a filter costs; and how
    /// many entries a look-up can have, at full speed and at all.
    pub(super) fn traits(self) -> (&'static str, f64, usize, usize) {
        match self {
            Kernel::Portable => ("portable", 0.35, 64, 64),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2(_) => ("AVX2", 0.012, 16, 32),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512(_) => ("AVX-512", 0.009, 64, 64),
        }
    }

    pub(super) fn encode(self, encoder: &Encoder, text: &[u8], codes: &mut [u8]) {
        let done = match self {
            Kernel::Portable => 0,
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2(cpu) => cpu.encode(encoder, text, codes),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512(cpu) => cpu.encode(encoder, text, codes),
        };
        codes[done..]
            .iter_mut()
            .zip(&text[done..])
            .for_each(|(code, &byte)| *code = encoder.map[usize::from(byte)]);
    }

    /// Packs each code in `range` with those before it.
    pub(super) fn pack(
        self,
        packing: Packing,
        codes: &[u8],
        symbols: &mut [u8],
        range: Range<usize>,
    ) {
        match self {
            Kernel::Portable => packing.apply(codes, symbols, range),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2(cpu) => cpu.pack(packing, codes, symbols, range),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512(cpu) => cpu.pack(packing, codes, symbols, range),
        }
    }

    /// Reports the windows that pass `filter` and whose last letter is in `range`.
    pub(super) fn filter(
        self,
        filter: Filter,
        symbols: &[u8],
        range: Range<usize>,
        out: &mut Candidates,
    ) {
        match self {
            Kernel::Portable => filter_portable(filter, symbols, range, out),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2(cpu) => cpu.filter(filter, symbols, range, out),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512(cpu) => cpu.filter(filter, symbols, range, out),
        }
    }

    /// A bit for each value that is at least `bound`. All are below 2³¹.
    #[inline]
    pub(super) fn at_least(self, values: &[u32; 64], bound: u32) -> u64 {
        match self {
            Kernel::Portable
                if values
                    .iter()
                    .fold(true, |all, &value| all & ((value as i32) < bound as i32)) =>
            {
                0
            }
            Kernel::Portable => {
                values.iter().rev().fold(0, |mask, &value| mask << 1 | u64::from(value >= bound))
            }
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2(cpu) => cpu.at_least(values, bound),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512(cpu) => cpu.at_least(values, bound),
        }
    }
}

/// The bits below `count`, which may be anything from 0 up.
#[inline]
pub(super) fn low_bits(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}

fn filter_portable(filter: Filter, symbols: &[u8], range: Range<usize>, out: &mut Candidates) {
    for first in range.clone().step_by(64) {
        let mut sums = [0u16; 64];
        for lookup in filter.lookups {
            let symbols = &symbols[first - lookup.back as usize..][..64];
            for (sum, &symbol) in sums.iter_mut().zip(symbols) {
                *sum += u16::from(lookup.costs[usize::from(symbol % 64)]);
            }
        }
        let passes = |&sum: &u16| sum <= u16::from(filter.limit);
        if sums.iter().fold(false, |any, sum| any | passes(sum)) {
            let mask = sums.iter().rev().fold(0, |mask, sum| mask << 1 | u64::from(passes(sum)));
            out.push_mask(first + 1, mask & low_bits(range.end - first), filter.probe);
        }
    }
}
