//! AVX2: 32 bytes, whose shuffle looks up 16 entries.

use std::arch::x86_64::*;

use super::bits::{Bits, define_words};
use super::vectors::{Operation, Table, Traits, Vectors};

#[derive(Clone, Copy, Debug)]
pub(in crate::scan) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Avx2> {
        let is_present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("popcnt");
        is_present.then_some(Avx2(()))
    }

    #[inline(always)]
    fn look_up_16(self, entries: &[u8], indices: __m256i) -> __m256i {
        // SAFETY: `self` proves the instructions, and the slice has the 16 bytes that are loaded.
        unsafe {
            let half = _mm_loadu_si128(entries[..16].as_ptr().cast());
            // Each half of a vector shuffles within itself, so both need the entries.
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(half), indices)
        }
    }

    #[inline(always)]
    fn look_up_32(self, entries: &[u8], indices: __m256i) -> __m256i {
        let lower = self.look_up_16(entries, indices);
        let upper = self.look_up_16(&entries[16..], indices);
        // SAFETY: `self` proves the instructions.
        unsafe {
            // A blend goes by each byte's top bit, to which the shift brings bit 4.
            _mm256_blendv_epi8(lower, upper, _mm256_slli_epi16(indices, 3))
        }
    }
}

define_words!(__m256i {
    and: _mm256_and_si256,
    or: _mm256_or_si256,
    xor: _mm256_xor_si256,
    plus: _mm256_add_epi32,
    minus: _mm256_sub_epi32,
    ones: _mm256_set1_epi32(-1),
    shifted_left: |words, count| _mm256_sll_epi32(words, _mm_cvtsi32_si128(count as i32)),
    shifted_right: |words, count| _mm256_srl_epi32(words, _mm_cvtsi32_si128(count as i32)),
});

impl Vectors for Avx2 {
    type Bytes = __m256i;
    type Words = Words;

    const LANES: usize = 32;
    const TRAITS: Traits = Traits {
        name: "AVX2",
        bytes: Self::LANES,
        fast_entries: 16,
        lookup_ns: 0.008,
        words: 8,
        row_ns: 0.005,
    };

    #[inline]
    fn run<O: Operation>(self, operation: O) -> O::Output {
        #[target_feature(enable = "avx2,bmi1,popcnt")]
        fn compiled<O: Operation>(cpu: Avx2, operation: O) -> O::Output {
            operation.run(cpu)
        }
        // SAFETY: `self` proves the instructions.
        unsafe { compiled(self, operation) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm256_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m256i {
        // SAFETY: `self` proves the instructions, and the slice is as long as a vector.
        unsafe { _mm256_loadu_si256(bytes[..Self::LANES].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, vector: __m256i, bytes: &mut [u8]) {
        // SAFETY: `self` proves the instructions, and the slice is as long as a vector.
        unsafe { _mm256_storeu_si256(bytes[..Self::LANES].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm256_and_si256(a, b) }
    }

    #[inline(always)]
    fn saturating_add(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm256_adds_epu8(a, b) }
    }

    #[inline(always)]
    fn min(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm256_min_epu8(a, b) }
    }

    #[inline(always)]
    fn if_equal(self, a: __m256i, b: __m256i, then: __m256i, otherwise: __m256i) -> __m256i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm256_blendv_epi8(otherwise, then, _mm256_cmpeq_epi8(a, b)) }
    }

    #[inline(always)]
    fn look_up<const ENTRIES: usize>(self, table: &Table, indices: __m256i) -> __m256i {
        match ENTRIES {
            16 => self.look_up_16(table, indices),
            32 => self.look_up_32(table, indices),
            _ => {
                let lower = self.look_up_32(table, indices);
                let upper = self.look_up_32(&table[32..], indices);
                // SAFETY: `self` proves the instructions.
                unsafe { _mm256_blendv_epi8(lower, upper, _mm256_slli_epi16(indices, 2)) }
            }
        }
    }

    #[inline(always)]
    fn at_most(self, a: __m256i, b: __m256i) -> u64 {
        // SAFETY: `self` proves the instructions.
        let mask = unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(self.min(a, b), a)) };
        u64::from(mask as u32)
    }

    #[inline(always)]
    fn splat_word(self, word: u32) -> Words {
        // SAFETY: `self` proves the instructions.
        Words(unsafe { _mm256_set1_epi32(word as i32) })
    }

    #[inline(always)]
    fn load_words(self, words: &[u32]) -> Words {
        // SAFETY: `self` proves the instructions, and the slice is as long as a vector.
        Words(unsafe { _mm256_loadu_si256(words[..Self::TRAITS.words].as_ptr().cast()) })
    }

    #[inline(always)]
    fn store_words(self, vector: Words, words: &mut [u32]) {
        // SAFETY: `self` proves the instructions, and the slice is as long as a vector.
        unsafe { _mm256_storeu_si256(words[..Self::TRAITS.words].as_mut_ptr().cast(), vector.0) }
    }

    #[inline(always)]
    fn count_ones(self, words: Words) -> Words {
        const ONES_OF_NIBBLE: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
        let (nibble, higher) = (self.splat(0xf), words.shifted_right(4));
        let low = self.look_up_16(&ONES_OF_NIBBLE, self.and(words.0, nibble));
        let high = self.look_up_16(&ONES_OF_NIBBLE, self.and(higher.0, nibble));
        // SAFETY: `self` proves the instructions.
        Words(unsafe {
            // Multiplying by 1 adds up neighbours: bytes, and then their pairs.
            let of_pairs = _mm256_maddubs_epi16(self.saturating_add(low, high), self.splat(1));
            _mm256_madd_epi16(of_pairs, _mm256_set1_epi16(1))
        })
    }

    #[inline(always)]
    fn top_bits(self, words: Words) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm256_movemask_ps(_mm256_castsi256_ps(words.0)) as u64 }
    }
}
