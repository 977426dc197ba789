//! NEON: 16 bytes, whose look-up takes a table of one to four vectors.

use std::arch::aarch64::*;

use super::bits::define_words;
use super::vectors::{Operation, Table, Traits, Vectors};

/// NEON cannot gather a bit from each lane. So each lane keeps one of these, and they are summed.
const BYTE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
const WORD_BITS: [u32; 4] = [1, 2, 4, 8];

/// This file is compiled only for targets that have NEON throughout.
#[derive(Clone, Copy, Debug)]
pub(super) struct Neon;

define_words!(uint32x4_t {
    and: vandq_u32,
    or: vorrq_u32,
    xor: veorq_u32,
    plus: vaddq_u32,
    minus: vsubq_u32,
    ones: vdupq_n_u32(u32::MAX),
    shifted_left: |words, count| vshlq_u32(words, vdupq_n_s32(count as i32)),
    shifted_right: |words, count| vshlq_u32(words, vdupq_n_s32(-(count as i32))),
});

impl Vectors for Neon {
    type Bytes = uint8x16_t;
    type Words = Words;

    const LANES: usize = 16;
    /// The times are not measured: they are AVX2's, for vectors of half the width.
    const TRAITS: Traits = Traits {
        name: "NEON",
        bytes: Self::LANES,
        fast_entries: 16,
        lookup_ns: 0.016,
        words: 4,
        row_ns: 0.008,
    };

    fn run<O: Operation>(self, operation: O) -> O::Output {
        operation.run(self)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vdupq_n_u8(byte) }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> uint8x16_t {
        // SAFETY: the target has NEON, and the slice is as long as a vector.
        unsafe { vld1q_u8(bytes[..Self::LANES].as_ptr()) }
    }

    #[inline(always)]
    fn store(self, vector: uint8x16_t, bytes: &mut [u8]) {
        // SAFETY: the target has NEON, and the slice is as long as a vector.
        unsafe { vst1q_u8(bytes[..Self::LANES].as_mut_ptr(), vector) }
    }

    #[inline(always)]
    fn and(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vandq_u8(a, b) }
    }

    #[inline(always)]
    fn saturating_add(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vqaddq_u8(a, b) }
    }

    #[inline(always)]
    fn min(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vminq_u8(a, b) }
    }

    #[inline(always)]
    fn if_equal(
        self,
        a: uint8x16_t,
        b: uint8x16_t,
        then: uint8x16_t,
        otherwise: uint8x16_t,
    ) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vbslq_u8(vceqq_u8(a, b), then, otherwise) }
    }

    #[inline(always)]
    fn look_up<const ENTRIES: usize>(self, table: &Table, indices: uint8x16_t) -> uint8x16_t {
        // SAFETY: the target has NEON, and the table is as long as four vectors.
        unsafe {
            match ENTRIES {
                16 => vqtbl1q_u8(vld1q_u8(table.as_ptr()), indices),
                32 => vqtbl2q_u8(vld1q_u8_x2(table.as_ptr()), indices),
                _ => vqtbl4q_u8(vld1q_u8_x4(table.as_ptr()), indices),
            }
        }
    }

    #[inline(always)]
    fn at_most(self, a: uint8x16_t, b: uint8x16_t) -> u64 {
        // SAFETY: the target has NEON.
        unsafe {
            let bits = vandq_u8(vcleq_u8(a, b), self.load(&BYTE_BITS));
            u64::from(vaddv_u8(vget_low_u8(bits))) | u64::from(vaddv_u8(vget_high_u8(bits))) << 8
        }
    }

    #[inline(always)]
    fn splat_word(self, word: u32) -> Words {
        // SAFETY: the target has NEON.
        Words(unsafe { vdupq_n_u32(word) })
    }

    #[inline(always)]
    fn load_words(self, words: &[u32]) -> Words {
        // SAFETY: the target has NEON, and the slice is as long as a vector.
        Words(unsafe { vld1q_u32(words[..Self::TRAITS.words].as_ptr()) })
    }

    #[inline(always)]
    fn store_words(self, vector: Words, words: &mut [u32]) {
        // SAFETY: the target has NEON, and the slice is as long as a vector.
        unsafe { vst1q_u32(words[..Self::TRAITS.words].as_mut_ptr(), vector.0) }
    }

    #[inline(always)]
    fn count_ones(self, words: Words) -> Words {
        // SAFETY: the target has NEON.
        Words(unsafe { vpaddlq_u16(vpaddlq_u8(vcntq_u8(vreinterpretq_u8_u32(words.0)))) })
    }

    #[inline(always)]
    fn top_bits(self, words: Words) -> u64 {
        // SAFETY: the target has NEON.
        unsafe {
            let negative = vcltzq_s32(vreinterpretq_s32_u32(words.0));
            vaddvq_u32(vandq_u32(negative, self.load_words(&WORD_BITS).0)).into()
        }
    }
}
