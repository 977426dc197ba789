//! A labelled DFA laid out for scanning, and the loop that runs it in lanes.
//!
//! The state depends on the last few letters only, so a stretch can be cut into lanes that each
//! warm up on the letters before them. The lanes' look-ups overlap in time, which hides the
//! table's latency. The loop has no branch: it writes every state to a trace, and a vector pass
//! then finds the accepting ones, which are numbered last.

use std::ops::Range;

use super::candidates::Candidates;
use super::kernel::Kernel;
use crate::budget::{Buf, Meter};
use crate::dfa::Dfa;
use crate::error::{Error, Result};

pub(super) struct Automaton {
    /// A row for each state: for each code the offset of the next state's row, and then the
    /// place of the state's probes in `lists`.
    table: Vec<u32>,
    codes: usize,
    first_accepting: u32,
    /// For each accepting state, a count and that many probes.
    lists: Vec<u32>,
    /// No occurrence is longer.
    span: usize,
    pub(super) probe_count: usize,
}

impl Automaton {
    /// `probe_of` gives the probe that a label stands for.
    pub(super) fn new(
        dfa: &Dfa,
        span: usize,
        probe_count: usize,
        probe_of: impl Fn(u32) -> u32,
        meter: &Meter,
    ) -> Result<Automaton> {
        let codes = dfa.alphabet().letters().len() + 1;
        let (stride, states) = (codes + 1, dfa.state_count());
        if states * stride > i32::MAX as usize {
            return Err(Error::limit("the table has more entries than 31 bits can number"));
        }
        // The start state reports nothing, so it keeps offset 0.
        let silent = dfa.states().filter(|&state| !dfa.is_accepting(state));
        let order = Buf::collect(
            meter,
            silent.chain(dfa.states().filter(|&state| dfa.is_accepting(state))),
        )?;
        let mut offsets = Buf::filled(meter, states, 0)?;
        for (place, state) in order.iter().enumerate() {
            meter.tick(1)?;
            offsets[state.index()] = (place * stride) as u32;
        }
        let (mut table, mut lists) = (Buf::with_capacity(meter, states * stride)?, Buf::new(meter));
        let mut first_accepting = 0;
        for &state in order.iter() {
            // Where unknown bytes break the text, their column leads back to the start.
            let targets = dfa.row(state.index()).iter().map(|&target| offsets[target as usize]);
            table.extend(targets.chain([0]).take(codes))?;
            table.push(u32::try_from(lists.len()).map_err(|_| Error::limit("too many labels"))?)?;
            match dfa.label_lists(state).0 {
                [] => first_accepting = table.len() as u32,
                labels => lists.extend(
                    [labels.len() as u32].into_iter().chain(labels.iter().map(|&l| probe_of(l))),
                )?,
            }
        }
        Ok(Automaton {
            table: table.into_vec(),
            codes,
            first_accepting,
            lists: lists.into_vec(),
            span,
            probe_count,
        })
    }

    pub(super) fn state_count(&self) -> usize {
        self.table.len() / (self.codes + 1)
    }

    pub(super) fn memory_usage(&self) -> usize {
        4 * (self.table.capacity() + self.lists.capacity())
    }

    /// Reads the codes in `range` from `state`, which is 0 or a result of this function, reports
    /// what ends at each, and returns the last state. `trace` has 64 entries to spare.
    pub(super) fn run(
        &self,
        kernel: Kernel,
        state: u32,
        codes: &[u8],
        range: Range<usize>,
        trace: &mut [u32],
        out: &mut Candidates,
    ) -> u32 {
        let (first, text) = (range.start, &codes[range]);
        let last = match text.len() / self.span {
            32.. => self.walk::<8>(state, text, trace),
            8.. => self.walk::<4>(state, text, trace),
            _ => self.walk::<1>(state, text, trace),
        };
        trace[text.len()..][..64].fill(0);
        for (chunk, states) in trace.as_chunks().0[..text.len().div_ceil(64)].iter().enumerate() {
            let mut accepting = kernel.at_least(states, self.first_accepting);
            while accepting != 0 {
                let at = accepting.trailing_zeros() as usize % 64;
                accepting &= accepting - 1;
                let list = self.table[states[at] as usize + self.codes] as usize;
                for &probe in &self.lists[list + 1..][..self.lists[list] as usize] {
                    out.push(first + chunk * 64 + at + 1, probe);
                }
            }
        }
        last
    }

    fn walk<const LANES: usize>(&self, state: u32, text: &[u8], trace: &mut [u32]) -> u32 {
        let highest_code = text.iter().copied().fold(0, u8::max);
        assert!(
            usize::from(highest_code) < self.codes
                && state as usize + self.codes < self.table.len()
        );
        assert!((state as usize).is_multiple_of(self.codes + 1));
        // SAFETY: every state here is a row's offset: the first by the assertions, the others as
        // they come from a row's first `codes` entries. Every code is below `codes`.
        let step = |state: u32, code: u8| unsafe {
            *self.table.get_unchecked(state as usize + usize::from(code))
        };
        let (length, trace) = (text.len() / LANES, &mut trace[..text.len()]);
        let mut states = [0; LANES];
        states[0] = state;
        for back in (1..self.span).rev().take_while(|_| LANES > 1) {
            for lane in 1..LANES {
                states[lane] = step(states[lane], text[lane * length - back]);
            }
        }
        for at in 0..length {
            for (lane, state) in states.iter_mut().enumerate() {
                // SAFETY: the index is below LANES * length, and both slices are at least that long.
                unsafe {
                    *state = step(*state, *text.get_unchecked(lane * length + at));
                    *trace.get_unchecked_mut(lane * length + at) = *state;
                }
            }
        }
        let rest = text.iter().zip(trace).skip(LANES * length);
        rest.fold(states[LANES - 1], |state, (&code, entry)| {
            *entry = step(state, code);
            *entry
        })
    }
}
