//! The subset construction on the general simple NFA, in a few word operations per transition.
//!
//! As in [`linear`](super::linear), a subset is the disjoint union of a `top`, what the oldest
//! live start of an occurrence has led to, and a `tail`, an earlier subset. So its row is its
//! tail's row with the top's successors added, and only tops are ever stepped state by state.
//! Where lengths vary, different pairs can make the same subset, so subsets are kept as bits and
//! compared. That suits an NFA of up to some thousand states.

use super::Rows;
use super::classes::Classes;
use crate::budget::{Buf, Index, Meter, hash_words};
use crate::dfa::outputs::{MarkSet, MarkSets, StateMarks};
use crate::error::Result;
use crate::nfa::Nfa;

/// Beyond this, a subset's bits take more room than [`residual`](super::residual) needs for a state.
pub(super) const MOST_NFA_STATES: usize = 4096;

/// Distinct sets of NFA states. A set's `sum` is linear in its bits, so that of a disjoint union is
/// the sum of the parts', and hashing one needs no look at the bits.
struct Sets<'m> {
    words: usize,
    bits: Buf<'m, u64>,
    sums: Buf<'m, u64>,
    index: Index<'m>,
}

fn hash(sum: u64) -> u32 {
    hash_words(&[sum as u32, (sum >> 32) as u32])
}

impl<'m> Sets<'m> {
    fn new(words: usize, meter: &'m Meter<'m>) -> Self {
        Sets { words, bits: Buf::new(meter), sums: Buf::new(meter), index: Index::new(meter) }
    }

    fn len(&self) -> usize {
        self.sums.len()
    }

    fn get(&self, id: usize) -> &[u64] {
        &self.bits[id * self.words..][..self.words]
    }

    fn intern(&mut self, set: &[u64]) -> Result<usize> {
        let Sets { words, bits, sums, index } = self;
        let halves = set.iter().flat_map(|&word| [word & 0xffff_ffff, word >> 32]);
        let sum = halves
            .fold(0u64, |sum, half| sum.wrapping_add(half).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let id = index
            .find_or_insert(hash(sum), sums.len(), |id| bits[id * *words..][..*words] == *set)?;
        if id == sums.len() {
            bits.extend_from_slice(set)?;
            sums.push(sum)?;
        }
        Ok(id)
    }
}

/// A top that has been stepped: its marks, and the place of its successors in `Tops::rows`.
#[derive(Clone, Copy)]
struct Stepped {
    marks: MarkSet,
    row: usize,
}

/// The subset construction on the NFA without its loops, as far as it is asked for.
struct Tops<'a, 'm> {
    nfa: &'a Nfa,

    /// Each NFA state's arcs, as the bits of `successors` that they set, and where they start.
    arcs: Buf<'m, u32>,
    first_arc: Buf<'m, u32>,
    accepting: Buf<'m, usize>,
    sets: Sets<'m>,
    stepped: Buf<'m, Option<Stepped>>,
    rows: Buf<'m, u32>,
    successors: Buf<'m, u64>,
}

/// The empty top, and that of the start states.
const EMPTY: u32 = 0;
const ROOT: u32 = 1;

impl<'a, 'm> Tops<'a, 'm> {
    fn new(nfa: &'a Nfa, classes: &Classes, meter: &'m Meter<'m>) -> Result<Self> {
        let words = nfa.state_count().div_ceil(64);
        let (mut arcs, mut first_arc) = (Buf::new(meter), Buf::filled(meter, 1, 0)?);
        for state in 0..nfa.state_count() {
            for (letter, to) in nfa.arcs(state).filter(|&(_, to)| to as usize != state) {
                let class = classes.class_of(letter);
                if classes.letters()[usize::from(class)] == letter {
                    arcs.push(u32::from(class) * 64 * words as u32 + to)?;
                }
            }
            first_arc.push(arcs.len() as u32)?;
        }
        let accepting = Buf::collect(
            meter,
            (0..nfa.state_count()).filter(|&state| nfa.marks[state].is_some()),
        )?;
        let (mut sets, mut successors) =
            (Sets::new(words, meter), Buf::filled(meter, words * classes.len(), 0)?);
        sets.intern(&successors[..words])?;
        nfa.starts.iter().for_each(|&start| successors[start as usize / 64] |= 1 << (start % 64));
        sets.intern(&successors[..words])?;
        let (stepped, rows) = (Buf::new(meter), Buf::new(meter));
        Ok(Tops { nfa, arcs, first_arc, accepting, sets, stepped, rows, successors })
    }

    #[inline]
    fn step(&mut self, top: u32, mark_sets: &mut MarkSets) -> Result<Stepped> {
        self.stepped
            .get(top as usize)
            .copied()
            .flatten()
            .map_or_else(|| self.step_anew(top as usize, mark_sets), Ok)
    }

    fn step_anew(&mut self, top: usize, mark_sets: &mut MarkSets) -> Result<Stepped> {
        let (words, set, successors) = (self.sets.words, self.sets.get(top), &mut *self.successors);
        let mut steps = 2 * successors.len() + self.accepting.len();
        successors.fill(0);
        for (word, mut members) in set.iter().copied().enumerate() {
            while members != 0 {
                // A run of neighbouring states has its arcs side by side.
                let skipped = members.trailing_zeros();
                let (first, count) =
                    (word * 64 + skipped as usize, (members >> skipped).trailing_ones() as usize);
                members &= members.wrapping_add(1 << skipped);
                let arcs = &self.arcs
                    [self.first_arc[first] as usize..self.first_arc[first + count] as usize];
                steps += 2 + arcs.len();
                arcs.iter().for_each(|&bit| successors[bit as usize / 64] |= 1 << (bit % 64));
            }
        }
        self.rows.meter().tick(steps)?;
        let present =
            self.accepting.iter().filter(|&&state| set[state / 64] >> (state % 64) & 1 == 1);
        let stepped = Stepped {
            marks: mark_sets.of(present.filter_map(|&state| self.nfa.marks[state]))?,
            row: self.rows.len(),
        };
        for successor in successors.chunks(words) {
            self.rows.push(self.sets.intern(successor)? as u32)?;
        }
        self.stepped.resize(self.sets.len(), None)?;
        self.stepped[top] = Some(stepped);
        Ok(stepped)
    }
}

/// `nfa` is simple and not empty, and its start states, and no others, loop on every letter.
pub(super) fn build<'m>(
    nfa: &Nfa,
    classes: &Classes,
    mark_sets: &mut MarkSets<'m>,
    meter: &'m Meter<'m>,
) -> Result<Rows<'m>> {
    let (mut tops, width) = (Tops::new(nfa, classes, meter)?, classes.len());
    let Rows { mut table, mut marks } =
        Rows { table: Buf::new(meter), marks: StateMarks::new(mark_sets) };
    // All subsets hold the start states, so those are left out, and state 0 is the empty set.
    let words = tops.sets.words;
    let (mut subsets, mut union) = (Sets::new(words, meter), Buf::filled(meter, words, 0)?);
    subsets.intern(&union)?;
    let mut pairs = Buf::filled(meter, 1, (ROOT, 0u32))?;
    let mut state = 0;
    while let Some(&(top, tail)) = pairs.get(state) {
        meter.set_states(pairs.len());
        meter.tick(width * (8 + words / 2))?;
        let Stepped { marks: own, row } = tops.step(top, mark_sets)?;
        marks.push(mark_sets.union(own, if tail == 0 { 0 } else { marks.get(tail as usize) })?)?;
        for (class, &top) in tops.rows[row..][..width].iter().enumerate() {
            let tail = if state == 0 { 0 } else { table[tail as usize * width + class] };
            if top == EMPTY {
                table.push(tail)?;
                continue;
            }
            let Sets { bits, sums, index, .. } = &mut subsets;
            let sum = tops.sets.sums[top as usize].wrapping_add(sums[tail as usize]);
            let parts = || {
                tops.sets
                    .get(top as usize)
                    .iter()
                    .zip(&bits[tail as usize * words..][..words])
                    .map(|(a, b)| a | b)
            };
            let is_it = |id: usize| {
                pairs[id] == (top, tail)
                    || parts()
                        .zip(&bits[id * words..][..words])
                        .fold(0, |differs, (a, b)| differs | a ^ b)
                        == 0
            };
            let id = index.find_or_insert(hash(sum), pairs.len(), is_it)?;
            if id == pairs.len() {
                union.iter_mut().zip(parts()).for_each(|(word, part)| *word = part);
                bits.extend_from_slice(&union)?;
                sums.push(sum)?;
                pairs.push((top, tail))?;
            }
            table.push(id as u32)?;
        }
        state += 1;
    }
    Ok(Rows { table, marks })
}
