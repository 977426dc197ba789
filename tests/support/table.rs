//! DFAs as plain tables, with the slow and obvious ways to compare and count them.

use std::collections::{HashMap, HashSet, VecDeque};
use std::hash::Hash;

/// The labels that hold now, and those that hold only at the text's end. A plain automaton has
/// the one label 0.
pub type Output = (Vec<u32>, Vec<u32>);

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub rows: Vec<Vec<usize>>,
    pub outputs: Vec<Output>,
}

/// Numbers keys in order of first appearance.
fn classes<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> (Vec<usize>, usize) {
    let mut numbers = HashMap::new();
    let mut number = |key| {
        let fresh = numbers.len();
        *numbers.entry(key).or_insert(fresh)
    };
    (keys.map(&mut number).collect(), numbers.len())
}

impl Table {
    /// What `step` reaches from `start`, numbered breadth-first.
    pub fn explore<S: Clone + Hash + Eq>(
        start: S,
        width: usize,
        step: impl Fn(&S, usize) -> S,
        output: impl Fn(&S) -> Output,
    ) -> Table {
        let (mut states, mut numbers) = (vec![start.clone()], HashMap::from([(start, 0)]));
        let mut rows = Vec::new();
        while let Some(state) = states.get(rows.len()).cloned() {
            let mut number = |next: S| {
                *numbers.entry(next.clone()).or_insert_with(|| {
                    states.push(next);
                    states.len() - 1
                })
            };
            rows.push((0..width).map(|letter| number(step(&state, letter))).collect());
        }
        Table { rows, outputs: states.iter().map(output).collect() }
    }

    pub fn starting_at(&self, start: usize) -> Table {
        Table::explore(
            start,
            self.rows[0].len(),
            |&state, letter| self.rows[state][letter],
            |&state| self.outputs[state].clone(),
        )
    }

    pub fn output(&self, word: &[usize]) -> &Output {
        &self.outputs[word.iter().fold(0, |state, &letter| self.rows[state][letter])]
    }

    /// A shortest word with different outputs, by walking the whole product.
    pub fn difference(&self, other: &Table) -> Option<Vec<usize>> {
        let (mut queue, mut seen) = (VecDeque::from([(0, 0, vec![])]), HashSet::from([(0, 0)]));
        while let Some((a, b, word)) = queue.pop_front() {
            if self.outputs[a] != other.outputs[b] {
                return Some(word);
            }
            for (letter, (&a, &b)) in self.rows[a].iter().zip(&other.rows[b]).enumerate() {
                if seen.insert((a, b)) {
                    queue.push_back((a, b, [&word[..], &[letter]].concat()));
                }
            }
        }
        None
    }

    /// The number of classes of equivalent states, by Moore's refinement.
    pub fn class_count(&self) -> usize {
        let (mut class, mut count) = classes(self.outputs.iter());
        loop {
            let signature = |state: usize| {
                (class[state], self.rows[state].iter().map(|&to| class[to]).collect::<Vec<_>>())
            };
            let (finer, finer_count) = classes((0..self.rows.len()).map(signature));
            if finer_count == count {
                return count;
            }
            (class, count) = (finer, finer_count);
        }
    }
}
