//! AVX-512 with VBMI: 64 bytes, whose shuffle looks up 64 entries.

use std::arch::x86_64::*;

use super::vectors::{Operation, Table, Traits, Vectors, low_bits};

#[derive(Clone, Copy, Debug)]
pub(in crate::scan) struct Avx512(());

impl Avx512 {
    pub(super) fn detect() -> Option<Avx512> {
        let is_present = is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("popcnt");
        is_present.then_some(Avx512(()))
    }
}

impl Vectors for Avx512 {
    type Bytes = __m512i;

    const LANES: usize = 64;
    const TRAITS: Traits = Traits { name: "AVX-512", fast_entries: 64, lookup_ns: 0.009 };

    #[inline]
    fn run<O: Operation>(self, operation: O) -> O::Output {
        #[target_feature(enable = "avx512bw,avx512vbmi,bmi1,popcnt")]
        fn compiled<O: Operation>(cpu: Avx512, operation: O) -> O::Output {
            operation.run(cpu)
        }
        // SAFETY: `self` proves the instructions.
        unsafe { compiled(self, operation) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m512i {
        // SAFETY: `self` proves the instructions, and the slice is as long as a vector.
        unsafe { _mm512_loadu_si512(bytes[..Self::LANES].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, vector: __m512i, bytes: &mut [u8]) {
        // SAFETY: `self` proves the instructions, and the slice is as long as a vector.
        unsafe { _mm512_storeu_si512(bytes[..Self::LANES].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_and_si512(a, b) }
    }

    #[inline(always)]
    fn saturating_add(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_adds_epu8(a, b) }
    }

    #[inline(always)]
    fn min(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_min_epu8(a, b) }
    }

    #[inline(always)]
    fn load_short(self, bytes: &[u8]) -> __m512i {
        // SAFETY: `self` proves the instructions, and the mask selects bytes of the slice only.
        unsafe { _mm512_maskz_loadu_epi8(low_bits(bytes.len()), bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn if_equal(self, a: __m512i, b: __m512i, then: __m512i, otherwise: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_mask_blend_epi8(_mm512_cmpeq_epi8_mask(a, b), otherwise, then) }
    }

    #[inline(always)]
    fn look_up<const ENTRIES: usize>(self, table: &Table, indices: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_permutexvar_epi8(indices, self.load(table)) }
    }

    #[inline(always)]
    fn at_most(self, a: __m512i, b: __m512i) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_cmple_epu8_mask(a, b) }
    }

    #[inline(always)]
    fn words_at_least(self, words: &[u32], bound: u32) -> u64 {
        // SAFETY: `self` proves the instructions, and the slice is as long as a vector.
        unsafe {
            let words = _mm512_loadu_si512(words[..Self::LANES / 4].as_ptr().cast());
            _mm512_cmpge_epu32_mask(words, _mm512_set1_epi32(bound as i32)).into()
        }
    }
}
