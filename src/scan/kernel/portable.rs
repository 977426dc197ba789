//! Arrays as vectors, for any CPU. The compiler vectorizes what it can, which leaves out look-ups.

use std::array::from_fn;

use super::bits::define_words;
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

const WORDS: usize = 4;

#[inline(always)]
fn and(a: [u32; WORDS], b: [u32; WORDS]) -> [u32; WORDS] {
    from_fn(|lane| a[lane] & b[lane])
}

#[inline(always)]
fn or(a: [u32; WORDS], b: [u32; WORDS]) -> [u32; WORDS] {
    from_fn(|lane| a[lane] | b[lane])
}

#[inline(always)]
fn xor(a: [u32; WORDS], b: [u32; WORDS]) -> [u32; WORDS] {
    from_fn(|lane| a[lane] ^ b[lane])
}

#[inline(always)]
fn plus(a: [u32; WORDS], b: [u32; WORDS]) -> [u32; WORDS] {
    from_fn(|lane| a[lane].wrapping_add(b[lane]))
}

#[inline(always)]
fn minus(a: [u32; WORDS], b: [u32; WORDS]) -> [u32; WORDS] {
    from_fn(|lane| a[lane].wrapping_sub(b[lane]))
}

define_words!([u32; WORDS] {
    and: and,
    or: or,
    xor: xor,
    plus: plus,
    minus: minus,
    ones: [u32::MAX; WORDS],
    shifted_left: |words, count| from_fn(|lane| words[lane] << count),
    shifted_right: |words, count| from_fn(|lane| words[lane] >> count),
});

impl Vectors for Portable {
    type Bytes = [u8; Self::LANES];
    type Words = Words;

    const LANES: usize = 32;
    const TRAITS: Traits = Traits {
        name: "portable",
        bytes: Self::LANES,
        fast_entries: 64,
        lookup_ns: 0.3,
        words: WORDS,
        row_ns: 0.01,
    };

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
    fn splat_word(self, word: u32) -> Words {
        Words([word; WORDS])
    }

    #[inline(always)]
    fn load_words(self, words: &[u32]) -> Words {
        Words(*words.first_chunk().expect("the slice is as long as a vector"))
    }

    #[inline(always)]
    fn store_words(self, vector: Words, words: &mut [u32]) {
        words[..WORDS].copy_from_slice(&vector.0);
    }

    #[inline(always)]
    fn count_ones(self, words: Words) -> Words {
        Words(from_fn(|lane| words.0[lane].count_ones()))
    }

    #[inline(always)]
    fn top_bits(self, words: Words) -> u64 {
        bits(words.0.iter().map(|&word| word >> 31 == 1))
    }
}
