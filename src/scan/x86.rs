//! The kernels for AVX2 and for AVX-512 with VBMI.
//!
//! A value of [`Avx2`] or [`Avx512`] is the proof that the CPU has the instructions. Loads and
//! stores go through slices of checked length, so that proof is all the rest relies on.

use std::arch::x86_64::*;
use std::ops::Range;

use super::candidates::Candidates;
use super::filter::{Filter, Packing};
use super::kernel::{Encoder, low_bits};

/// Defines the proof type, with a safe method for each function of the kernel's module.
macro_rules! kernel {
    ($proof:ident, $module:ident, $($feature:tt),+) => {
        #[derive(Clone, Copy, Debug)]
        pub(super) struct $proof(());

        impl $proof {
            pub(super) fn detect() -> Option<$proof> {
                ($(is_x86_feature_detected!($feature))&&+).then_some($proof(()))
            }

            /// Encodes a prefix of the text, and returns its length.
            pub(super) fn encode(self, encoder: &Encoder, text: &[u8], codes: &mut [u8]) -> usize {
                // SAFETY: `self` exists, so the CPU has the features.
                unsafe { $module::encode(encoder, text, codes) }
            }

            pub(super) fn pack(self, packing: Packing, codes: &[u8], symbols: &mut [u8], range: Range<usize>) {
                $(#[target_feature(enable = $feature)])+
                fn vectorized(packing: Packing, codes: &[u8], symbols: &mut [u8], range: Range<usize>) {
                    packing.apply(codes, symbols, range);
                }
                // SAFETY: `self` exists, so the CPU has the features.
                unsafe { vectorized(packing, codes, symbols, range) }
            }

            pub(super) fn filter(self, filter: Filter, symbols: &[u8], range: Range<usize>, out: &mut Candidates) {
                // SAFETY: `self` exists, so the CPU has the features.
                unsafe { $module::filter(filter, symbols, range, out) }
            }

            pub(super) fn at_least(self, values: &[u32; 64], bound: u32) -> u64 {
                // SAFETY: `self` exists, so the CPU has the features.
                unsafe { $module::at_least(values, bound) }
            }
        }
    };
}

kernel!(Avx2, avx2, "avx2");
kernel!(Avx512, avx512, "avx512bw", "avx512vbmi");

mod avx2 {
    use super::*;

    #[inline]
    #[target_feature(enable = "avx2")]
    fn load<T: Copy>(items: &[T]) -> __m256i {
        let items = &items[..32 / size_of::<T>()];
        // SAFETY: `items` is 32 bytes of integers, and the load needs no alignment.
        unsafe { _mm256_loadu_si256(items.as_ptr().cast()) }
    }

    /// A table of 16 entries, in both halves of a vector.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn load_table(entries: &[u8]) -> __m256i {
        let entries = &entries[..16];
        // SAFETY: `entries` is 16 bytes, and the load needs no alignment.
        _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(entries.as_ptr().cast()) })
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn encode(encoder: &Encoder, text: &[u8], codes: &mut [u8]) -> usize {
        let nibble = _mm256_set1_epi8(0xf);
        for (bytes, codes) in
            text.as_chunks::<32>().0.iter().zip(codes[..text.len()].as_chunks_mut::<32>().0)
        {
            let bytes = load(bytes);
            let low = _mm256_and_si256(bytes, nibble);
            let high = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), nibble);
            let mut result = _mm256_set1_epi8(encoder.unknown as i8);
            for &row in &encoder.nibbles {
                let mapped = _mm256_shuffle_epi8(
                    load_table(&encoder.map[usize::from(row & 0xf) * 16..]),
                    low,
                );
                result = _mm256_blendv_epi8(
                    result,
                    mapped,
                    _mm256_cmpeq_epi8(high, _mm256_set1_epi8(row as i8)),
                );
            }
            // SAFETY: `codes` is 32 bytes, and the store needs no alignment.
            unsafe { _mm256_storeu_si256(codes.as_mut_ptr().cast(), result) };
        }
        text.len() / 32 * 32
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn filter(
        filter: Filter,
        symbols: &[u8],
        range: Range<usize>,
        out: &mut Candidates,
    ) {
        match filter.packing.entries {
            ..=16 => sweep::<false>(filter, symbols, range, out),
            _ => sweep::<true>(filter, symbols, range, out),
        }
    }

    /// With `WIDE`, a table has up to 32 entries, and bit 4 of a symbol picks the half.
    #[target_feature(enable = "avx2")]
    fn sweep<const WIDE: bool>(
        filter: Filter,
        symbols: &[u8],
        range: Range<usize>,
        out: &mut Candidates,
    ) {
        let limit = _mm256_set1_epi8(filter.limit as i8);
        for first in range.clone().step_by(256) {
            let mut sums = [_mm256_setzero_si256(); 8];
            for lookup in filter.lookups {
                let (lower, upper) = (load_table(&lookup.costs), load_table(&lookup.costs[16..]));
                let symbols = &symbols[first - lookup.back as usize..][..256];
                for (sum, symbols) in sums.iter_mut().zip(symbols.as_chunks::<32>().0) {
                    let symbols = load(symbols);
                    let mut cost = _mm256_shuffle_epi8(lower, symbols);
                    if WIDE {
                        let other = _mm256_shuffle_epi8(upper, symbols);
                        cost = _mm256_blendv_epi8(cost, other, _mm256_slli_epi16(symbols, 3));
                    }
                    *sum = _mm256_adds_epu8(*sum, cost);
                }
            }
            let passing = |sum| {
                u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_min_epu8(sum, limit), sum))
                    as u32)
            };
            if passing(sums.iter().fold(sums[0], |least, &sum| _mm256_min_epu8(least, sum))) != 0 {
                for (start, &[a, b]) in (first..range.end).step_by(64).zip(sums.as_chunks().0) {
                    let mask = passing(a) | passing(b) << 32;
                    out.push_mask(start + 1, mask & low_bits(range.end - start), filter.probe);
                }
            }
        }
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn at_least(values: &[u32; 64], bound: u32) -> u64 {
        let below = _mm256_set1_epi32(bound as i32 - 1);
        values.as_chunks::<8>().0.iter().rev().fold(0, |mask, values| {
            let above = _mm256_castsi256_ps(_mm256_cmpgt_epi32(load(values), below));
            mask << 8 | _mm256_movemask_ps(above) as u64
        })
    }
}

mod avx512 {
    use super::*;

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn load<T: Copy>(items: &[T]) -> __m512i {
        let items = &items[..64 / size_of::<T>()];
        // SAFETY: `items` is 64 bytes of integers, and the load needs no alignment.
        unsafe { _mm512_loadu_si512(items.as_ptr().cast()) }
    }

    #[target_feature(enable = "avx512bw,avx512vbmi")]
    pub(super) fn encode(encoder: &Encoder, text: &[u8], codes: &mut [u8]) -> usize {
        let map = [0, 64, 128, 192].map(|start| load(&encoder.map[start..]));
        for (bytes, codes) in text.chunks(64).zip(codes[..text.len()].chunks_mut(64)) {
            let mask = low_bits(bytes.len());
            // SAFETY: the mask selects exactly the bytes of `bytes`.
            let bytes = unsafe { _mm512_maskz_loadu_epi8(mask, bytes.as_ptr().cast()) };
            let ascii = _mm512_permutex2var_epi8(map[0], bytes, map[1]);
            let other = _mm512_permutex2var_epi8(map[2], bytes, map[3]);
            let result = _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), ascii, other);
            // SAFETY: `codes` is as long as `bytes`, and the mask selects no more.
            unsafe { _mm512_mask_storeu_epi8(codes.as_mut_ptr().cast(), mask, result) };
        }
        text.len()
    }

    #[target_feature(enable = "avx512bw,avx512vbmi")]
    pub(super) fn filter(
        filter: Filter,
        symbols: &[u8],
        range: Range<usize>,
        out: &mut Candidates,
    ) {
        let limit = _mm512_set1_epi8(filter.limit as i8);
        for first in range.clone().step_by(256) {
            let mut sums = [_mm512_setzero_si512(); 4];
            for lookup in filter.lookups {
                let costs = load(&lookup.costs);
                let symbols = &symbols[first - lookup.back as usize..][..256];
                for (sum, symbols) in sums.iter_mut().zip(symbols.as_chunks::<64>().0) {
                    *sum = _mm512_adds_epu8(*sum, _mm512_permutexvar_epi8(load(symbols), costs));
                }
            }
            let masks = sums.map(|sum| _mm512_cmple_epu8_mask(sum, limit));
            if masks != [0; 4] {
                for (start, mask) in (first..range.end).step_by(64).zip(masks) {
                    out.push_mask(start + 1, mask & low_bits(range.end - start), filter.probe);
                }
            }
        }
    }

    #[target_feature(enable = "avx512bw,avx512vbmi")]
    pub(super) fn at_least(values: &[u32; 64], bound: u32) -> u64 {
        let bound = _mm512_set1_epi32(bound as i32);
        let sixteens = values.as_chunks::<16>().0.iter().rev();
        sixteens.fold(0, |mask, values| {
            mask << 16 | u64::from(_mm512_cmpge_epu32_mask(load(values), bound))
        })
    }
}
