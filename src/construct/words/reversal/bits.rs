//! The subset construction with each subset as bits, 64 subsets at a time.
//!
//! A state is in a successor exactly if its parent is in the subset. So if each state has a word
//! that says which of 64 subsets hold it, one look-up gives that word for their 64 successors.
//! Subsets are stored and compared the other way round, with a bit for each state, and blocks of
//! 64 by 64 bits are transposed on the way in and out.
//!
//! A subset's content is the number of its first word that is not zero, and then its words from
//! that one to the last that is not zero. Word w has the states from 64 w, lowest bit first.

use std::ops::Range;

use super::nfa::{ACCEPTING, SimpleNfa};
use super::subsets::{Shelf, Subsets};
use crate::budget::{Buf, random_key};
use crate::construct::words::forest::Forest;
use crate::construct::words::node::Node;
use crate::dfa::outputs::MarkSet;
use crate::error::Result;

const BITS: usize = u64::BITS as usize;
/// The steps that one block costs, from its gathering to its comparison.
const STEPS_PER_BLOCK: usize = 64;

type Block = [u64; BITS];

/// The NFA's language as a node of `forest`, each word with `marks`.
pub(crate) fn determinize<'m>(
    nfa: &SimpleNfa<'m>,
    forest: &mut Forest<'m>,
    marks: MarkSet,
    hash_mask: u64,
) -> Result<Node> {
    // The content of the subset that holds the start state alone.
    let start = [(nfa.start() / BITS) as u64, 1 << (nfa.start() % BITS)];
    let mut subsets = Subsets::new(nfa, &start)?;
    let mut stepper = Stepper::new(nfa, hash_mask)?;
    while let Some(shelf) = subsets.take_shelf() {
        for batch in shelf.subsets.chunks(BITS) {
            stepper.step(&mut subsets, &shelf, batch)?;
        }
        subsets.recycle(shelf)?;
    }
    drop(stepper);
    subsets.into_forest(forest, marks)
}

/// Bit j of word i trades places with bit i of word j. Each stage swaps the upper right and the
/// lower left quarter of every square of twice `half`.
fn transpose(block: &mut Block) {
    #[inline(always)]
    fn stage(block: &mut Block, half: usize, low_bits: u64) {
        for square in block.chunks_exact_mut(2 * half) {
            let (upper, lower) = square.split_at_mut(half);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let differing = (*upper >> half ^ *lower) & low_bits;
                *upper ^= differing << half;
                *lower ^= differing;
            }
        }
    }
    stage(block, 32, 0x0000_0000_ffff_ffff);
    stage(block, 16, 0x0000_ffff_0000_ffff);
    stage(block, 8, 0x00ff_00ff_00ff_00ff);
    stage(block, 4, 0x0f0f_0f0f_0f0f_0f0f);
    stage(block, 2, 0x3333_3333_3333_3333);
    stage(block, 1, 0x5555_5555_5555_5555);
}

/// The smallest range that covers both. An empty one covers nothing.
fn cover(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b,
        (_, true) => a,
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

struct Stepper<'a, 'm> {
    nfa: &'a SimpleNfa<'m>,
    /// For each word, the words that hold its states' successors.
    reach: Buf<'m, Range<usize>>,
    /// For each place in a content, the multiplier of its hash.
    keys: Buf<'m, u64>,
    hash_mask: u64,
    /// For each state, the subsets of the batch that hold it; and zeros for "no parent". All zero
    /// between batches.
    holders: Buf<'m, Block>,
    /// A line for each subset of the batch: an entry to spare, and then its successor's words.
    lines: Buf<'m, u64>,
}

impl<'a, 'm> Stepper<'a, 'm> {
    fn new(nfa: &'a SimpleNfa<'m>, hash_mask: u64) -> Result<Self> {
        let meter = nfa.meter();
        // There is room for one state more, which stands for "no parent" and is in no subset.
        let words = nfa.state_count() / BITS + 1;
        let mut reach = Buf::collect(meter, (0..words).map(|_| 0..0))?;
        for (from, to) in nfa.arcs() {
            meter.tick(1)?;
            reach[from / BITS] = cover(reach[from / BITS].clone(), to / BITS..to / BITS + 1);
        }
        Ok(Stepper {
            nfa,
            reach,
            keys: Buf::collect(meter, (0..=words as u32).map(random_key))?,
            hash_mask,
            holders: Buf::filled(meter, words, [0; BITS])?,
            lines: Buf::new(meter),
        })
    }

    /// Finds or adds the successors of up to 64 subsets of one shelf.
    fn step(&mut self, subsets: &mut Subsets, shelf: &Shelf, batch: &[u32]) -> Result<()> {
        let held = self.load(batch.iter().map(|&subset| subsets.content(shelf, subset)))?;
        let reached = self.reach[held.clone()].iter().cloned().fold(0..0, cover);
        let stride = reached.len() + 1;
        self.lines.resize(batch.len() * stride, 0)?;
        for class in 0..self.nfa.width() {
            self.nfa.meter().tick(reached.len() * STEPS_PER_BLOCK + 16 * batch.len())?;
            self.fill_lines(class, reached.clone());
            for (&subset, line) in batch.iter().zip(self.lines.chunks_exact_mut(stride)) {
                let Some(content) = trim(line, reached.start) else { continue };
                let hash = hash(content, &self.keys) & self.hash_mask as u32;
                let height = self.nfa.height(last_member(content));
                let successor = subsets.find_or_add(height, content, hash)?;
                subsets.set_successor(subset, class, successor);
            }
        }
        let accepting = self.holders.as_flattened()[ACCEPTING];
        self.holders[held].fill([0; BITS]);
        for (bit, &subset) in batch.iter().enumerate() {
            subsets.note_stepped(subset, accepting >> bit & 1 == 1)?;
        }
        Ok(())
    }

    /// Fills `holders` from the contents of a batch, and returns the words that they span.
    fn load<'c>(&mut self, contents: impl Iterator<Item = &'c [u64]>) -> Result<Range<usize>> {
        let mut held = 0..0;
        for (bit, content) in contents.enumerate() {
            let (first, words) = (content[0] as usize, &content[1..]);
            held = cover(held, first..first + words.len());
            self.holders[first..]
                .iter_mut()
                .zip(words)
                .for_each(|(block, &word)| block[bit] = word);
        }
        self.nfa.meter().tick(held.len() * STEPS_PER_BLOCK)?;
        self.holders[held.clone()].iter_mut().for_each(transpose);
        Ok(held)
    }

    /// Writes the words `reached` of each successor on `class` to its line.
    fn fill_lines(&mut self, class: usize, reached: Range<usize>) {
        let (holders, stride) = (self.holders.as_flattened(), reached.len() + 1);
        let parents = self.nfa.parents(class)[reached.start * BITS..].chunks(BITS);
        for (place, parents) in (1..stride).zip(parents) {
            let mut block = [0; BITS];
            for (entry, &parent) in block.iter_mut().zip(parents) {
                *entry = holders[parent as usize];
            }
            if block.iter().any(|&word| word != 0) {
                transpose(&mut block);
            }
            for (line, &word) in self.lines.chunks_exact_mut(stride).zip(&block) {
                line[place] = word;
            }
        }
    }
}

/// Makes a content of a line whose words are numbered from `first`. None if they are all zero.
fn trim(line: &mut [u64], first: usize) -> Option<&[u64]> {
    // The entry before the first word that is not zero becomes the number. The spare one at the
    // line's start makes sure that there is such an entry.
    let leading = line[1..].iter().position(|&word| word != 0)?;
    let last = line.iter().rposition(|&word| word != 0)?;
    line[leading] = (first + leading) as u64;
    Some(&line[leading..=last])
}

/// The products do not wait for each other, as they would in a chain.
fn hash(content: &[u64], keys: &[u64]) -> u32 {
    let product = |(&word, &key): (&u64, &u64)| u128::from(word) * u128::from(key);
    let sum = content.iter().zip(keys).map(product).fold(0, u128::wrapping_add);
    // Every bit of a word reaches the middle of its product.
    (sum >> 48) as u32 ^ (sum >> 80) as u32
}

/// The highest state of a subset, and so a tallest one.
fn last_member(content: &[u64]) -> usize {
    let (first, words) = (content[0] as usize, &content[1..]);
    let last = words.len() - 1;
    (first + last) * BITS + words[last].ilog2() as usize
}
