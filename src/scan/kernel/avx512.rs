//! AVX-512 with VBMI and VPOPCNTDQ: 64 bytes, whose shuffle looks up 64 entries.

use std::arch::x86_64::*;

use super::bits::define_words;
use super::vectors::{Operation, Table, Traits, Vectors, low_bits};

#[derive(Clone, Copy, Debug)]
pub(in crate::scan) struct Avx512(());

impl Avx512 {
    pub(super) fn detect() -> Option<Avx512> {
        let is_present = is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vpopcntdq")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("popcnt");
        is_present.then_some(Avx512(()))
    }
}

define_words!(__m512i {
    and: _mm512_and_si512,
    or: _mm512_or_si512,
    xor: _mm512_xor_si512,
    plus: _mm512_add_epi32,
    minus: _mm512_sub_epi32,
    ones: _mm512_set1_epi32(-1),
    shifted_left: |words, count| _mm512_sll_epi32(words, _mm_cvtsi32_si128(count as i32)),
    shifted_right: |words, count| _mm512_srl_epi32(words, _mm_cvtsi32_si128(count as i32)),
    // The constant is the function's truth table.
    or_neither: _mm512_ternarylogic_epi32::<0xf1>,
});

impl Vectors for Avx512 {
    type Bytes = __m512i;
    type Words = Words;

    const LANES: usize = 64;
    const TRAITS: Traits = Traits {
        name: "AVX-512",
        bytes: Self::LANES,
        fast_entries: 64,
        lookup_ns: 0.007,
        words: 16,
        row_ns: 0.002,
    };

    #[inline]
    fn run<O: Operation>(self, operation: O) -> O::Output {
        #[target_feature(enable = "avx512bw,avx512vbmi,avx512vpopcntdq,bmi1,popcnt")]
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
    fn splat_word(self, word: u32) -> Words {
        // SAFETY: `self` proves the instructions.
        Words(unsafe { _mm512_set1_epi32(word as i32) })
    }

    #[inline(always)]
    fn load_words(self, words: &[u32]) -> Words {
        // SAFETY: `self` proves the instructions, and the slice is as long as a vector.
        Words(unsafe { _mm512_loadu_si512(words[..Self::TRAITS.words].as_ptr().cast()) })
    }

    #[inline(always)]
    fn store_words(self, vector: Words, words: &mut [u32]) {
        // SAFETY: `self` proves the instructions, and the slice is as long as a vector.
        unsafe { _mm512_storeu_si512(words[..Self::TRAITS.words].as_mut_ptr().cast(), vector.0) }
    }

    #[inline(always)]
    fn count_ones(self, words: Words) -> Words {
        // SAFETY: `self` proves the instructions.
        Words(unsafe { _mm512_popcnt_epi32(words.0) })
    }

    #[inline(always)]
    fn top_bits(self, words: Words) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_cmplt_epi32_mask(words.0, _mm512_setzero_si512()).into() }
    }
}
