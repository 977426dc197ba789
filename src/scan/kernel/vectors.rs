//! What an instruction set must offer.

use super::bits::Bits;

/// The most entries that a look-up can have.
pub(in crate::scan) const MOST_ENTRIES: usize = 64;
/// The most bytes in a vector, and the most 32-bit words.
const MOST_LANES: usize = 64;
pub(in crate::scan) const MOST_WORDS: usize = MOST_LANES / size_of::<u32>();

pub(in crate::scan) type Table = [u8; MOST_ENTRIES];

/// What planning needs to know of an instruction set.
#[derive(Clone, Copy)]
pub(in crate::scan) struct Traits {
    pub(in crate::scan) name: &'static str,
    /// The bytes in a vector of bytes.
    pub(in crate::scan) bytes: usize,
    /// The entries that one instruction looks up: 16 or 64. Larger tables take several.
    pub(in crate::scan) fast_entries: usize,
    /// The nanoseconds per letter of text that such a look-up adds to a filter. The benchmarks'
    /// section `planner` measures it.
    pub(in crate::scan) lookup_ns: f64,
    /// The 32-bit words in a vector, and what each row of Myers's table takes for a letter.
    pub(in crate::scan) words: usize,
    pub(in crate::scan) row_ns: f64,
}

/// A loop over vectors.
///
/// `run`, and all that it calls with the vectors, must be `#[inline(always)]`, and must not use
/// them in closures. Only code that ends up inside [`Vectors::run`] may use the instructions, and
/// anywhere else each one becomes a call.
pub(in crate::scan) trait Operation {
    type Output;

    fn run<V: Vectors>(self, v: V) -> Self::Output;
}

/// An instruction set. A value is the proof that the CPU has it, so the methods are safe.
///
/// Loads and stores take the start of a slice, and panic if it is shorter than a vector.
pub(in crate::scan) trait Vectors: Copy {
    type Bytes: Copy;
    type Words: Bits;

    const LANES: usize;
    const TRAITS: Traits;

    /// Runs `operation` in a function that is compiled for these instructions.
    fn run<O: Operation>(self, operation: O) -> O::Output;

    fn splat(self, byte: u8) -> Self::Bytes;

    fn load(self, bytes: &[u8]) -> Self::Bytes;

    /// Fewer bytes than a vector holds, and then zeros.
    #[inline(always)]
    fn load_short(self, bytes: &[u8]) -> Self::Bytes {
        let mut padded = [0; MOST_LANES];
        padded[..bytes.len()].copy_from_slice(bytes);
        self.load(&padded)
    }

    fn store(self, vector: Self::Bytes, bytes: &mut [u8]);

    fn and(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;

    fn saturating_add(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;

    fn min(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;

    /// `then` in the lanes where `a` equals `b`, and `otherwise` in the rest.
    fn if_equal(
        self,
        a: Self::Bytes,
        b: Self::Bytes,
        then: Self::Bytes,
        otherwise: Self::Bytes,
    ) -> Self::Bytes;

    /// Each lane's entry of `table`. `ENTRIES` is 16, 32 or 64, and all indices are below it.
    fn look_up<const ENTRIES: usize>(self, table: &Table, indices: Self::Bytes) -> Self::Bytes;

    /// A bit for each lane in which `a` is at most `b`.
    fn at_most(self, a: Self::Bytes, b: Self::Bytes) -> u64;

    fn splat_word(self, word: u32) -> Self::Words;

    fn load_words(self, words: &[u32]) -> Self::Words;

    fn store_words(self, vector: Self::Words, words: &mut [u32]);

    fn count_ones(self, words: Self::Words) -> Self::Words;

    /// The top bit of each lane.
    fn top_bits(self, words: Self::Words) -> u64;
}

/// The bits below `count`, which may be anything from 0 up.
#[inline(always)]
pub(in crate::scan) fn low_bits(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}
