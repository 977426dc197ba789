//! The union of many plain words, by a radix sort from the first letter.
//!
//! The sort walks the words' trie depth-first, and each trie node becomes a forest node as the
//! walk leaves it. Unlike a series of unions, it makes no node that is not in the result.

use std::ops::Range;

use super::classes::Classes;
use super::forest::Forest;
use super::node::Node;
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::motif::{Branch, Element};

#[derive(Clone, Copy, Default)]
struct Word {
    start: usize,
    length: u32,
    leaf: Node,
}

pub(super) struct Trie<'m> {
    classes: Buf<'m, u8>,
    words: Buf<'m, Word>,
}

enum Step {
    /// Make the node of these words, which agree on their first letters up to this depth.
    Enter(Range<usize>, usize),
    /// Make a node of the last results: the words that ended, and then a child per class.
    Leave,
}

impl<'m> Trie<'m> {
    pub(super) fn new(meter: &'m Meter<'m>) -> Self {
        Trie { classes: Buf::new(meter), words: Buf::new(meter) }
    }

    /// Takes `branch` if it is a single word.
    pub(super) fn add_if_plain(
        &mut self,
        classes: &Classes,
        branch: Branch,
        leaf: Node,
    ) -> Result<bool> {
        let start = self.classes.len();
        for &Element { set, min, max } in branch.elements {
            let Some(letter) = set.only().filter(|_| min == max) else {
                self.classes.truncate(start);
                return Ok(false);
            };
            self.classes.resize(self.classes.len() + min as usize, classes.class_of(letter))?;
        }
        self.words.push(Word { start, length: (self.classes.len() - start) as u32, leaf })?;
        Ok(true)
    }

    pub(super) fn finish(self, forest: &mut Forest) -> Result<Node> {
        let Trie { classes, mut words } = self;
        if words.is_empty() {
            return Ok(Node::DEAD);
        }
        let (meter, width) = (words.meter(), forest.width());
        let mut sorted = Buf::filled(meter, words.len(), Word::default())?;
        let (mut steps, mut results) = (Buf::new(meter), Buf::new(meter));
        let mut starts = Buf::filled(meter, width + 2, 0)?;
        steps.push(Step::Enter(0..words.len(), 0))?;
        while let Some(step) = steps.pop() {
            let node =
                match step {
                    Step::Leave => {
                        let first = results.len() - width;
                        let ended = results[first - 1];
                        let node = match forest.is_everything(ended) {
                            true => ended,
                            false => forest
                                .node(forest.marks(ended), |_, class| results[first + class])?,
                        };
                        results.truncate(first - 1);
                        node
                    }
                    Step::Enter(range, _) if range.is_empty() => Node::DEAD,
                    Step::Enter(range, depth) if range.len() == 1 => {
                        let Word { start, length, leaf } = words[range.start];
                        let mut rest = classes[start + depth..start + length as usize].iter().rev();
                        rest.try_fold(leaf, |next, &own| {
                            forest.node(0, |_, class| {
                                if class == usize::from(own) { next } else { Node::DEAD }
                            })
                        })?
                    }
                    Step::Enter(range, depth) => {
                        // Bucket 0 is for the words that end here.
                        let bucket = |word: &Word| match depth < word.length as usize {
                            true => usize::from(classes[word.start + depth]) + 1,
                            false => 0,
                        };
                        starts.fill(0);
                        for word in &words[range.clone()] {
                            meter.tick(4)?;
                            starts[bucket(word)] += 1;
                        }
                        starts.iter_mut().fold(range.start, |end, count| {
                            *count += end;
                            *count
                        });
                        for word in words[range.clone()].iter().rev() {
                            meter.tick(4)?;
                            starts[bucket(word)] -= 1;
                            sorted[starts[bucket(word)]] = *word;
                        }
                        words[range.clone()].copy_from_slice(&sorted[range]);
                        steps.push(Step::Leave)?;
                        steps.extend(
                            starts[1..]
                                .windows(2)
                                .rev()
                                .map(|pair| Step::Enter(pair[0]..pair[1], depth + 1)),
                        )?;
                        words[starts[0]..starts[1]]
                            .iter()
                            .try_fold(Node::DEAD, |all, word| forest.union(all, word.leaf))?
                    }
                };
            results.push(node)?;
        }
        Ok(results[0])
    }
}
