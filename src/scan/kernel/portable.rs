//! Arrays as vectors, for any CPU. The compiler vectorizes what it can, which leaves out look-ups.

use std::array::from_fn;

use super::vectors::{Operation, Table, Traits, Vectors};

#[derive(Clone, Copy, Debug)]
pub(super) struct Portable;

/// The first answer becomes bit 0.
#[inline(always)]
fn bits(answers: impl DoubleEndedIterator<Item = bool> + Clone) -> u64 {
    // Mostly there is none, and finding that out does vectorize.
    if !answers.clone().fold(false, |any, answer| any | answer) {
        return 0;
    }
    answers.rev().fold(0, |mask, answer| mask << 1 | u64::from(answer))
}

impl Vectors for Portable {
    type Bytes = [u8; Self::LANES];

    const LANES: usize = 32;
    const TRAITS: Traits = Traits { name: "portable", fast_entries: 64, lookup_ns: 0.35 };

    fn run<O: Operation>(self, operation: O) -> O::Output {
        operation.run(self)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Bytes {
        [byte; Self::LANES]
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> Self::Bytes {
        *bytes.first_chunk().expect("the slice is as long as a vector")
    }

    #[inline(always)]
    fn store(self, vector: Self::Bytes, bytes: &mut [u8]) {
        bytes[..Self::LANES].copy_from_slice(&vector);
    }

    #[inline(always)]
    fn and(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes {
        from_fn(|lane| a[lane] & b[lane])
    }

    #[inline(always)]
    fn saturating_add(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes {
        from_fn(|lane| a[lane].saturating_add(b[lane]))
    }

    #[inline(always)]
    fn min(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes {
        from_fn(|lane| a[lane].min(b[lane]))
    }

    #[inline(always)]
    fn if_equal(
        self,
        a: Self::Bytes,
        b: Self::Bytes,
        then: Self::Bytes,
        otherwise: Self::Bytes,
    ) -> Self::Bytes {
        from_fn(|lane| if a[lane] == b[lane] { then[lane] } else { otherwise[lane] })
    }

    #[inline(always)]
    fn look_up<const ENTRIES: usize>(self, table: &Table, indices: Self::Bytes) -> Self::Bytes {
        from_fn(|lane| table[usize::from(indices[lane]) % ENTRIES])
    }

    #[inline(always)]
    fn at_most(self, a: Self::Bytes, b: Self::Bytes) -> u64 {
        bits(a.iter().zip(&b).map(|(a, b)| a <= b))
    }

    #[inline(always)]
    fn words_at_least(self, words: &[u32], bound: u32) -> u64 {
        bits(words[..Self::LANES / 4].iter().map(|&word| word as i32 >= bound as i32))
    }
}
