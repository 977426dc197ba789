//! NEON: 16 bytes, whose look-up takes a table of one to four vectors.

use std::arch::aarch64::*;

use super::vectors::{Operation, Table, Traits, Vectors};

/// NEON cannot gather a bit from each lane. So each lane keeps one of these, and they are summed.
const BYTE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
const WORD_BITS: [u32; 4] = [1, 2, 4, 8];

/// This file is compiled only for targets that have NEON throughout.
#[derive(Clone, Copy, Debug)]
pub(super) struct Neon;

impl Vectors for Neon {
    type Bytes = uint8x16_t;

    const LANES: usize = 16;
    /// The time is not measured: it is AVX2's, for vectors of half the width.
    const TRAITS: Traits = Traits { name: "NEON", fast_entries: 16, lookup_ns: 0.024 };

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
    fn words_at_least(self, words: &[u32], bound: u32) -> u64 {
        // SAFETY: the target has NEON, and both arrays are as long as a vector.
        unsafe {
            let words = vld1q_u32(words[..Self::LANES / 4].as_ptr());
            let reaching = vcgeq_u32(words, vdupq_n_u32(bound));
            vaddvq_u32(vandq_u32(reaching, vld1q_u32(WORD_BITS.as_ptr()))).into()
        }
    }
}
