//! The subset construction on the general simple NFA, in a few word operations per transition.
//!
//! As in [`linear`](super::linear), a subset is the disjoint union of a `top`, what the oldest
//! live start of an occurrence has led to, and a `tail`, an earlier subset. So its row is its
//! tail's row with the top's successors added, and only tops are ever stepped state by state.
//! Where lengths vary, different pairs can make the same subset, so tops are kept as bits and subsets
//! compared. That suits an NFA of up to some thousand states.

use super::rows::Rows;
use super::words::classes::Classes;
use crate::budget::{Buf, Index, Meter, hash_words};
use crate::dfa::outputs::{MarkSet, MarkSets, StateMarks};
use crate::error::Result;
use crate::nfa::Nfa;

/// Each top takes a bit for each NFA state, so beyond this [`residual`](super::residual) is leaner.
pub(super) const MOST_NFA_STATES: usize = 4096;

/// Distinct sets of NFA states. A set's hash is the XOR of its members', so that of a disjoint
/// union needs no look at the bits.
struct Sets<'m> {
    words: usize,
    bits: Buf<'m, u64>,
    hashes: Buf<'m, u32>,
    index: Index<'m>,
}

impl<'m> Sets<'m> {
    fn new(words: usize, meter: &'m Meter<'m>) -> Self {
        Sets { words, bits: Buf::new(meter), hashes: Buf::new(meter), index: Index::new(meter) }
    }

    fn len(&self) -> usize {
        self.hashes.len()
    }

    fn get(&self, id: usize) -> &[u64] {
        &self.bits[id * self.words..][..self.words]
    }

    fn intern(&mut self, set: &[u64], hash: u32) -> Result<usize> {
        let Sets { words, bits, hashes, index } = self;
        let id =
            index.find_or_insert(hash, hashes.len(), |id| bits[id * *words..][..*words] == *set)?;
        if id == hashes.len() {
            bits.extend_from_slice(set)?;
            hashes.push(hash)?;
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
    width: usize,
    /// Each NFA state's arcs, as class, target and the target's hash, and where they start.
    arcs: Buf<'m, (u16, u16, u32)>,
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
                    arcs.push((class.into(), to as u16, hash_words([to, 0])))?;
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
        sets.intern(&successors[..words], 0)?;
        nfa.starts.iter().for_each(|&start| successors[start as usize / 64] |= 1 << (start % 64));
        // No other top holds a start state, so any hash will do.
        sets.intern(&successors[..words], 1)?;
        let (stepped, rows) = (Buf::new(meter), Buf::new(meter));
        Ok(Tops {
            nfa,
            width: classes.len(),
            arcs,
            first_arc,
            accepting,
            sets,
            stepped,
            rows,
            successors,
        })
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
        let (mut hashes, mut steps) = ([0; 256], successors.len() + self.accepting.len());
        successors.fill(0);
        for (word, mut members) in set.iter().copied().enumerate() {
            while members != 0 {
                let state = word * 64 + members.trailing_zeros() as usize;
                members &= members - 1;
                let arcs =
                    &self.arcs[self.first_arc[state] as usize..self.first_arc[state + 1] as usize];
                steps += 2 + arcs.len();
                // The reverse is deterministic, so no two arcs of a class have the same target.
                for &(class, to, hash) in arcs {
                    successors[usize::from(class) * words + usize::from(to / 64)] |= 1 << (to % 64);
                    hashes[usize::from(class as u8)] ^= hash;
                }
            }
        }
        self.rows.meter().tick(steps)?;
        let present =
            self.accepting.iter().filter(|&&state| set[state / 64] >> (state % 64) & 1 == 1);
        let stepped = Stepped {
            marks: mark_sets.of(present.filter_map(|&state| self.nfa.marks[state]))?,
            row: self.rows.len(),
        };
        for (successor, &hash) in successors.chunks(words).zip(&hashes[..self.width]) {
            self.rows.push(self.sets.intern(successor, hash)? as u32)?;
        }
        self.stepped.resize(self.sets.len(), None)?;
        self.stepped[top] = Some(stepped);
        Ok(stepped)
    }
}

/// A DFA state: the members of `top`, and those of the earlier state `tail`.
#[derive(Clone, Copy, PartialEq)]
struct Subset {
    top: u32,
    tail: u32,
    hash: u32,
}

impl Subset {
    /// Whether `other` has the same members. Only tops have bits, which keeps them in the cache,
    /// so this cancels the two chains of tops against each other as far as their common tail.
    fn equals(
        self,
        other: u32,
        subsets: &[Subset],
        tops: &Sets,
        difference: &mut [u64],
        steps: &mut usize,
    ) -> bool {
        difference.copy_from_slice(tops.get(self.top as usize));
        let (mut a, mut b) = (self.tail, other);
        while a != b {
            let Subset { top, tail, .. } = subsets[a.max(b) as usize];
            difference
                .iter_mut()
                .zip(tops.get(top as usize))
                .for_each(|(word, bits)| *word ^= bits);
            (a, b, *steps) = (tail, a.min(b), *steps + 4 + difference.len() / 4);
        }
        difference.iter().all(|&word| word == 0)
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
    let (mut subsets, mut index) =
        (Buf::filled(meter, 1, Subset { top: ROOT, tail: 0, hash: 0 })?, Index::new(meter));
    let mut scratch = Buf::filled(meter, tops.sets.words, 0)?;
    let mut state = 0;
    while let Some(&Subset { top, tail, .. }) = subsets.get(state) {
        meter.set_states(subsets.len());
        meter.tick(2 * width)?;
        let Stepped { marks: own, row } = tops.step(top, mark_sets)?;
        marks.push(mark_sets.union(own, if tail == 0 { 0 } else { marks.get(tail as usize) })?)?;
        for (class, &top) in tops.rows[row..][..width].iter().enumerate() {
            let tail = if state == 0 { 0 } else { table[tail as usize * width + class] };
            if top == EMPTY {
                table.push(tail)?;
                continue;
            }
            let new = Subset {
                top,
                tail,
                hash: tops.sets.hashes[top as usize] ^ subsets[tail as usize].hash,
            };
            let mut steps = 32;
            let id = index.find_or_insert(new.hash, subsets.len(), |id| {
                subsets[id] == new
                    || new.equals(id as u32, &subsets, &tops.sets, &mut scratch, &mut steps)
            })?;
            meter.tick(steps)?;
            if id == subsets.len() {
                subsets.push(new)?;
            }
            table.push(id as u32)?;
        }
        state += 1;
    }
    Ok(Rows { table, marks })
}
