//! Words of bits: a machine word, or each lane of a vector.

use std::ops::{BitAnd, BitOr, BitXor, Not};

/// Arithmetic wraps.
pub(in crate::scan) trait Bits:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    const WIDTH: u32;

    fn plus(self, other: Self) -> Self;

    fn minus(self, other: Self) -> Self;

    /// Both shifts are by 1 or more, and by less than the width.
    fn shifted_left(self, count: u32) -> Self;

    fn shifted_right(self, count: u32) -> Self;

    /// `self | !(a | b)`, which the compiler does not see to be one instruction of AVX-512.
    #[inline(always)]
    fn or_neither(self, a: Self, b: Self) -> Self {
        self | !(a | b)
    }

    /// The top bit, as 0 or 1.
    #[inline(always)]
    fn top(self) -> Self {
        self.shifted_right(Self::WIDTH - 1)
    }
}

impl Bits for u64 {
    const WIDTH: u32 = u64::BITS;

    #[inline(always)]
    fn plus(self, other: u64) -> u64 {
        self.wrapping_add(other)
    }

    #[inline(always)]
    fn minus(self, other: u64) -> u64 {
        self.wrapping_sub(other)
    }

    #[inline(always)]
    fn shifted_left(self, count: u32) -> u64 {
        self << count
    }

    #[inline(always)]
    fn shifted_right(self, count: u32) -> u64 {
        self >> count
    }
}

/// Defines `Words`, a vector of 32-bit words, from its instructions.
///
/// Only an instruction set's own methods can make a value, so each is a proof of the instructions.
macro_rules! define_words {
    ($vector:ty { and: $and:path, or: $or:path, xor: $xor:path, plus: $plus:path, minus: $minus:path,
      ones: $ones:expr, shifted_left: |$lw:ident, $lc:ident| $left:expr,
      shifted_right: |$rw:ident, $rc:ident| $right:expr,
      $(or_neither: $ternary:expr,)? }) => {
        #[derive(Clone, Copy)]
        pub(in crate::scan) struct Words($vector);

        define_words!(@operator BitAnd bitand $and);
        define_words!(@operator BitOr bitor $or);
        define_words!(@operator BitXor bitxor $xor);

        impl std::ops::Not for Words {
            type Output = Words;

            #[inline(always)]
            #[allow(unused_unsafe)]
            fn not(self) -> Words {
                // SAFETY: `self` proves the instructions.
                self ^ Words(unsafe { $ones })
            }
        }

        impl super::bits::Bits for Words {
            const WIDTH: u32 = u32::BITS;

            define_words!(@method plus $plus);
            define_words!(@method minus $minus);
            define_words!(@shift shifted_left |$lw, $lc| $left);
            define_words!(@shift shifted_right |$rw, $rc| $right);

            $(#[inline(always)]
            fn or_neither(self, a: Words, b: Words) -> Words {
                // SAFETY: `self` proves the instructions.
                Words(unsafe { $ternary(self.0, a.0, b.0) })
            })?
        }
    };
    (@shift $method:ident |$words:ident, $count:ident| $shifted:expr) => {
        #[inline(always)]
        #[allow(unused_unsafe)]
        fn $method(self, $count: u32) -> Words {
            let $words = self.0;
            // SAFETY: `self` proves the instructions.
            Words(unsafe { $shifted })
        }
    };
    (@operator $operator:ident $method:ident $instruction:path) => {
        impl std::ops::$operator for Words {
            type Output = Words;

            define_words!(@method $method $instruction);
        }
    };
    (@method $method:ident $instruction:path) => {
        #[inline(always)]
        #[allow(unused_unsafe)]
        fn $method(self, other: Words) -> Words {
            // SAFETY: `self` proves the instructions.
            Words(unsafe { $instruction(self.0, other.0) })
        }
    };
}

pub(super) use define_words;
