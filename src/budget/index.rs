//! Numbering of distinct keys.
//!
//! A general hash table would do, except that it cannot be cancelled while it rehashes, which at
//! the sizes met here takes seconds, and cannot be told to prefetch.

use super::buf::Buf;
use super::hints::{equal_lanes, prefetch};
use super::meter::Meter;
use crate::error::{Error, Result};

/// 2^64 over the golden ratio, the usual multiplier for hashing.
const ODD: u64 = 0x9e37_79b9_7f4a_7c15;

/// A product's high bits depend on the most input. So the rotation brings them down to meet the
/// next word, and the hash is the high half.
#[inline]
pub(crate) fn hash_words(words: impl IntoIterator<Item = u32>) -> u32 {
    let mix = |hash: u64, word| (hash.rotate_left(29) ^ u64::from(word)).wrapping_mul(ODD);
    (words.into_iter().fold(ODD, mix) >> 32) as u32
}

/// A number that looks random but depends on `seed` alone: SplitMix64's output of that index.
#[inline]
pub(crate) fn random_key(seed: u32) -> u64 {
    let mut bits = (u64::from(seed) + 1).wrapping_mul(ODD);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// A bucket is one cache line: the tags of its slots, and then their keys' numbers. Slots fill
/// from the first. Comparing all the tags at once takes no branch that could be mispredicted.
type Bucket = [[u32; SLOTS]; 2];

const SLOTS: usize = 8;
const TAGS: usize = 0;
const NUMBERS: usize = 1;
const WORDS_IN_A_BUCKET: usize = 2 * SLOTS;
const FIRST_BUCKETS: usize = 8;
/// On average. A fuller bucket would overflow into the next more often than one time in four.
const MOST_KEYS_IN_A_BUCKET: usize = 6;

/// The tag of an empty slot.
const FREE: u32 = 0;

/// A key's tag is its hash with the top bit set. Its low bits are its home bucket.
#[inline]
fn tag_of(hash: u32) -> u32 {
    hash | 1 << 31
}

/// A bit for each slot that has this tag.
#[inline]
fn slots_with(bucket: &Bucket, tag: u32) -> u32 {
    equal_lanes(&bucket[TAGS], tag)
}

/// Finds the numbers of keys that the caller stores. A key is in its home bucket, or else in a
/// later one with only full ones in between.
pub(crate) struct Index<'m> {
    /// The buckets start at `first_word`, where a cache line does. An aligned allocation would
    /// save that, but could not grow in place.
    words: Buf<'m, u32>,
    first_word: usize,
    /// None, or a power of two.
    bucket_count: usize,
    len: usize,
}

impl<'m> Index<'m> {
    pub(crate) fn new(meter: &'m Meter<'m>) -> Self {
        Index { words: Buf::new(meter), first_word: 0, bucket_count: 0, len: 0 }
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        hash as usize & self.bucket_count.saturating_sub(1)
    }

    /// The next bucket, which for the last is the first.
    #[inline]
    fn after(&self, bucket: usize) -> usize {
        self.home(bucket as u32 + 1)
    }

    #[inline]
    fn start_of(&self, bucket: usize) -> usize {
        self.first_word + bucket * WORDS_IN_A_BUCKET
    }

    #[inline]
    fn bucket(&self, bucket: usize) -> Option<&Bucket> {
        self.words.get(self.start_of(bucket)..)?.as_chunks().0.first_chunk()
    }

    #[inline]
    fn bucket_mut(&mut self, bucket: usize) -> &mut Bucket {
        let start = self.start_of(bucket);
        self.words[start..].as_chunks_mut().0.first_chunk_mut().expect("the bucket exists")
    }

    #[inline]
    pub(crate) fn prefetch(&self, hash: u32) {
        prefetch(&self.words, self.start_of(self.home(hash)));
    }

    /// The number of the first key that a search for this hash will compare, or else 0, for the
    /// caller to prefetch. It also fetches the next bucket, if the search may go on there.
    #[inline]
    pub(crate) fn guess(&self, hash: u32) -> usize {
        let home = self.home(hash);
        let Some(bucket) = self.bucket(home) else { return 0 };
        // Without a branch: if the bucket has room, this fetches it again, which costs nothing.
        let is_full = bucket[TAGS][SLOTS - 1] != FREE;
        prefetch(&self.words, self.start_of(home + usize::from(is_full)));
        let slots = slots_with(bucket, tag_of(hash));
        // With no such slot the count is 32, and the remainder keeps it in bounds.
        let number = bucket[NUMBERS][slots.trailing_zeros() as usize % SLOTS];
        std::hint::select_unpredictable(slots != 0, number as usize, 0)
    }

    /// The number of the key with this hash for which `is_key` holds; `fresh` if it is new.
    #[inline]
    pub(crate) fn find_or_insert(
        &mut self,
        hash: u32,
        fresh: usize,
        mut is_key: impl FnMut(usize) -> bool,
    ) -> Result<usize> {
        self.try_find_or_insert(hash, fresh, |number| Ok(is_key(number)))
    }

    /// The same, with a test that can fail.
    #[inline(always)]
    pub(crate) fn try_find_or_insert(
        &mut self,
        hash: u32,
        fresh: usize,
        mut is_key: impl FnMut(usize) -> Result<bool>,
    ) -> Result<usize> {
        if self.len >= self.bucket_count * MOST_KEYS_IN_A_BUCKET {
            self.grow()?;
        }
        let tag = tag_of(hash);
        let mut at = self.home(hash);
        // The table is never full, so some bucket ends the search.
        loop {
            let bucket = self.bucket_mut(at);
            let mut slots = slots_with(bucket, tag);
            while slots != 0 {
                let number = bucket[NUMBERS][slots.trailing_zeros() as usize % SLOTS] as usize;
                if is_key(number)? {
                    return Ok(number);
                }
                slots &= slots - 1;
            }
            if fresh >= u32::MAX as usize {
                return Err(too_many());
            }
            if put(bucket, tag, fresh as u32) {
                self.len += 1;
                return Ok(fresh);
            }
            at = self.after(at);
        }
    }

    /// Doubles the table where it is, since fresh pages cost more than the moving does.
    ///
    /// A key's home stays, or moves up by the old size. Taken out in order and put back, it thus
    /// lands at or before its old place in one half or the other, and never passes a key that is
    /// still to move. The exceptions are the keys up to the first bucket with room, which may have
    /// wrapped round from the end. They are set aside until the others are done.
    #[cold]
    fn grow(&mut self) -> Result<()> {
        let meter = self.words.meter();
        let old = self.bucket_count;
        self.make_room((2 * old).max(FIRST_BUCKETS))?;
        let mut set_aside = Buf::new(meter);
        let mut may_have_wrapped = true;
        for at in 0..old {
            meter.tick(2 * SLOTS)?;
            let bucket = std::mem::take(self.bucket_mut(at));
            if may_have_wrapped {
                may_have_wrapped = slots_with(&bucket, FREE) == 0;
                set_aside.push(bucket)?;
            } else {
                self.put_back(&bucket);
            }
        }
        set_aside.iter().for_each(|bucket| self.put_back(bucket));
        Ok(())
    }

    /// Appends empty buckets, up to `count` in all.
    fn make_room(&mut self, count: usize) -> Result<()> {
        let used = self.first_word..self.start_of(self.bucket_count);
        // One bucket more leaves room to start on a cache line.
        let words = (count + 1) * WORDS_IN_A_BUCKET;
        self.words.reserve_exact(words - self.words.len())?;
        self.words.resize(words, FREE)?;
        // The allocator may have moved the words to another place within a line.
        let first_word = words_to_line(&self.words);
        if first_word != self.first_word {
            self.words.copy_within(used.clone(), first_word);
            // A move down leaves old words, less than a bucket's worth, in the first new bucket.
            self.words[first_word + used.len()..][..WORDS_IN_A_BUCKET].fill(FREE);
        }
        self.first_word = first_word;
        self.bucket_count = count;
        Ok(())
    }

    fn put_back(&mut self, keys: &Bucket) {
        let slots = keys[TAGS].iter().zip(&keys[NUMBERS]);
        for (&tag, &number) in slots.take_while(|(tag, _)| **tag != FREE) {
            let mut at = self.home(tag);
            while !put(self.bucket_mut(at), tag, number) {
                at = self.after(at);
            }
        }
    }
}

/// How many of `words` come before the first cache line that starts among them.
fn words_to_line(words: &[u32]) -> usize {
    words.as_ptr().addr().wrapping_neg() % size_of::<Bucket>() / size_of::<u32>()
}

/// Puts a key in the first free slot. False if there is none.
#[inline]
fn put(bucket: &mut Bucket, tag: u32, number: u32) -> bool {
    let slot = slots_with(bucket, FREE).trailing_zeros() as usize;
    if slot < SLOTS {
        bucket[TAGS][slot] = tag;
        bucket[NUMBERS][slot] = number;
    }
    slot < SLOTS
}

#[cold]
fn too_many() -> Error {
    Error::limit("more states than 32 bits can number; use fewer errors or smaller motifs")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::buf::BYTES_MOVED_IN_PIECES;
    use crate::budget::{Budget, Task};

    #[test]
    fn keys_keep_their_numbers_through_growth_however_their_hashes_crowd() {
        let hashes: [fn(u32) -> u32; 4] = [
            |key| random_key(key) as u32,
            // Homes at the very end of each size, so that keys wrap round.
            |key| u32::MAX - key % 3,
            |key| (1 << (3 + key % 7)) - 1,
            |_| 0,
        ];
        let budget = Budget::default();
        let meter = budget.meter(Task::Build);
        for hash in hashes {
            let mut index = Index::new(&meter);
            for newest in 0..1000 {
                for key in [newest, newest / 2, newest * 7 / 8, 0] {
                    let fresh = index.len;
                    let found = index.find_or_insert(hash(key as u32), fresh, |other| other == key);
                    assert_eq!(found.unwrap(), key);
                }
            }
        }
    }

    #[test]
    fn keys_keep_their_numbers_when_a_large_table_moves() {
        const KEYS: usize = 2_000_000;
        let budget = Budget::default();
        let meter = budget.meter(Task::Build);
        let mut index = Index::new(&meter);
        for key in (0..KEYS).chain(0..KEYS) {
            let hash = random_key(key as u32) as u32;
            let fresh = index.len;
            assert_eq!(index.find_or_insert(hash, fresh, |other| other == key).unwrap(), key);
        }
        assert!(size_of_val(&*index.words) > 2 * BYTES_MOVED_IN_PIECES.start());
    }
}
