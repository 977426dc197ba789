//! The union of many plain words, by a radix sort from the first letter.
//!
//! The sort walks the words' trie depth-first, and each trie node becomes a forest node as the
//! walk leaves it. Unlike a series of unions, it makes no node that is not in the result.

use std::ops::Range;

use super::forest::Forest;
use super::node::Node;
use crate::budget::{Buf, Meter};
use crate::dfa::outputs::NO_MARKS;
use crate::error::{Error, Result};

/// A word is a run of *digits*: one more than each letter's class, and then [`END`]. They are
/// packed into `u64`s, each filled from its low end with as many as fit. The word holds the one
/// that the sort has got to, so the sort reads nothing else.
#[derive(Clone, Copy)]
struct Word {
    digits: u64,
    /// Where its next `u64` is in `Trie::later_digits`, if it has one.
    next: u32,
    /// The node that follows it.
    end: Node,
}

const END: usize = 0;

pub(super) struct Trie<'m> {
    digit_bits: u32,
    words: Buf<'m, Word>,
    later_digits: Buf<'m, u64>,
}

enum Step {
    /// Make the node of these words, which agree so far. Their next digit starts at bit `shift`.
    Enter { words: Range<usize>, shift: u32 },
    /// Make a node of the last results: what follows the words that ended, and a child per class.
    Leave,
}

impl<'m> Trie<'m> {
    pub(super) fn new(class_count: usize, meter: &'m Meter<'m>) -> Self {
        // The highest digit is `class_count` itself.
        let digit_bits = class_count.ilog2() + 1;
        Trie { digit_bits, words: Buf::new(meter), later_digits: Buf::new(meter) }
    }

    /// Adds the word whose letters are of these classes, followed by `end`.
    #[inline]
    pub(super) fn add(&mut self, classes: impl Iterator<Item = u8>, end: Node) -> Result<()> {
        let first = self.later_digits.len();
        let next =
            u32::try_from(first).map_err(|_| Error::limit("the words have too many letters"))?;
        // The word's first `u64` once that is full, and the one that is being filled.
        let mut head = None;
        let mut digits = 0;
        let mut shift = 0;
        for class in classes {
            digits |= (u64::from(class) + 1) << shift;
            shift += self.digit_bits;
            if self.is_used_up(shift) {
                match head {
                    None => head = Some(digits),
                    Some(_) => self.later_digits.push(digits)?,
                }
                digits = 0;
                shift = 0;
            }
        }
        // The zeros that are left in `digits` are the end.
        if head.is_some() {
            self.later_digits.push(digits)?;
        }
        self.words.meter().tick(16 * (1 + self.later_digits.len() - first))?;
        self.words.push(Word { digits: head.unwrap_or(digits), next, end })
    }

    /// Whether a `u64` has no room for a digit at `shift`.
    fn is_used_up(&self, shift: u32) -> bool {
        shift + self.digit_bits > u64::BITS
    }

    fn digit(&self, word: Word, shift: u32) -> usize {
        (word.digits >> shift) as usize & ((1 << self.digit_bits) - 1)
    }

    /// The `shift` at which to go on reading `words`, which get their next `u64` if they need it.
    fn refill(&mut self, words: Range<usize>, shift: u32) -> u32 {
        if !self.is_used_up(shift) {
            return shift;
        }
        for word in &mut self.words[words] {
            word.digits = self.later_digits[word.next as usize];
            // It can wrap only past a word's last `u64`, and is then never read.
            word.next = word.next.wrapping_add(1);
        }
        0
    }

    pub(super) fn finish(mut self, forest: &mut Forest) -> Result<Node> {
        if self.words.is_empty() {
            return Ok(Node::DEAD);
        }
        let (meter, width) = (self.words.meter(), forest.width());
        // Two stacks stand in for recursion. Each step leaves one result. An `Enter` of several words
        // leaves that of those that end, its children's follow, and its `Leave` makes them all one.
        let mut steps = Buf::new(meter);
        let mut results = Buf::new(meter);
        let mut classes = Buf::new(meter);
        let mut buckets = Buf::collect(meter, (0..=width).map(|_| 0..0))?;
        steps.push(Step::Enter { words: 0..self.words.len(), shift: 0 })?;
        while let Some(step) = steps.pop() {
            let node = match step {
                Step::Enter { words, .. } if words.is_empty() => Node::DEAD,
                Step::Enter { words, shift } if words.len() == 1 => {
                    self.chain(forest, words.start, shift, &mut classes)?
                }
                Step::Enter { words, shift } => {
                    let shift = self.refill(words.clone(), shift);
                    self.sort(words, shift, &mut buckets)?;
                    steps.push(Step::Leave)?;
                    for words in buckets[END + 1..].iter().rev().cloned() {
                        steps.push(Step::Enter { words, shift: shift + self.digit_bits })?;
                    }
                    let mut ended = self.words[buckets[END].clone()].iter();
                    ended.try_fold(Node::DEAD, |all, word| forest.union(all, word.end))?
                }
                Step::Leave => {
                    let first = results.len() - width - 1;
                    let (ended, children) = (results[first], &results[first + 1..]);
                    // What follows a word is a leaf, which has only marks to give, or absorbs all else.
                    let node = match forest.is_everything(ended) {
                        true => ended,
                        false => forest.node(forest.marks(ended), |_, class| children[class])?,
                    };
                    results.truncate(first);
                    node
                }
            };
            results.push(node)?;
        }
        Ok(results[0])
    }

    /// The node of the rest of one word.
    fn chain(
        &mut self,
        forest: &mut Forest,
        word: usize,
        mut shift: u32,
        classes: &mut Buf<u8>,
    ) -> Result<Node> {
        classes.clear();
        loop {
            shift = self.refill(word..word + 1, shift);
            match self.digit(self.words[word], shift) {
                END => break,
                digit => classes.push((digit - 1) as u8)?,
            }
            shift += self.digit_bits;
        }
        classes.iter().rev().try_fold(self.words[word].end, |rest, &own| {
            forest.node(
                NO_MARKS,
                |_, class| if class == usize::from(own) { rest } else { Node::DEAD },
            )
        })
    }

    /// Sorts `words` by one digit, in place, and gives each digit's range in `buckets`.
    fn sort(
        &mut self,
        words: Range<usize>,
        shift: u32,
        buckets: &mut [Range<usize>],
    ) -> Result<()> {
        let meter = self.words.meter();
        // First a bucket's end counts its words.
        buckets.fill(0..0);
        for &word in &self.words[words.clone()] {
            meter.tick(1)?;
            buckets[self.digit(word, shift)].end += 1;
        }
        let mut start = words.start;
        for bucket in buckets.iter_mut() {
            *bucket = start..start + bucket.end;
            start = bucket.end;
        }
        // Meanwhile a bucket's range is the part that is still to fill. Each swap settles a word.
        for digit in 0..buckets.len() {
            while !buckets[digit].is_empty() {
                meter.tick(2)?;
                let place = buckets[digit].start;
                let home = &mut buckets[self.digit(self.words[place], shift)];
                self.words.swap(place, home.start);
                home.start += 1;
            }
        }
        // Each range has shrunk to its end, and starts again where the one before it ends.
        let mut start = words.start;
        for bucket in buckets {
            bucket.start = start;
            start = bucket.end;
        }
        Ok(())
    }
}
