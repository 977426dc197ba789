//! A labelled DFA laid out for scanning, and the loop that runs it in lanes.
//!
//! The state depends on the last few letters only, so a stretch can be cut into lanes that each
//! warm up on the letters before them. The lanes' look-ups overlap in time, which hides the
//! table's latency. The loop has no branch: it writes every state to a trace, and a vector pass
//! then finds the accepting ones, which are numbered last.

use super::interface::Stretch;
use crate::budget::{Buf, Meter};
use crate::dfa::Dfa;
use crate::error::{Error, Result};
use crate::motif::Label;
use crate::scan::kernel::{Operation, Vectors};
use crate::scan::probe::Probes;
use crate::scan::window::STRETCH;

/// A step's time for tables of up to so many states of DNA, which about fill each level of the
/// cache. Beyond the last, an automaton is not considered.
pub(in crate::scan) const WALK_NS: [(f64, f64); 4] =
    [(3e4, 0.5), (2.5e5, 0.9), (2e6, 2.5), (1.6e7, 5.0)];

/// The states of the trace that are tested at once.
const BLOCK: usize = u64::BITS as usize;
/// Lanes are used only if each is this many times as long as its warm-up.
const LANE_OVER_WARM_UP: usize = 2;

pub(super) struct Walker {
    /// A row for each state: for each code the offset of the next state's row, and then the
    /// place of the state's outputs in `lists`.
    table: Vec<u32>,
    codes: usize,
    /// The offset of the first row that has outputs.
    first_accepting: u32,
    /// For each accepting state, a count and that many outputs.
    lists: Vec<u32>,
    /// No occurrence is longer.
    span: usize,
}

impl Walker {
    pub(super) const SCRATCH: usize = STRETCH + BLOCK;

    /// How many states of DNA one state counts for.
    pub(super) fn width_against_dna(probes: &Probes) -> f64 {
        (f64::from(probes.unknown) / 4.0).max(1.0)
    }

    pub(super) fn letter_ns(states_of_dna: f64) -> Option<f64> {
        WALK_NS.iter().find(|&&(most, _)| states_of_dna <= most).map(|&(_, ns)| ns)
    }

    /// `output_of` gives what a label is reported as.
    pub(super) fn new(
        dfa: &Dfa,
        span: usize,
        output_of: impl Fn(Label) -> u32,
        meter: &Meter,
    ) -> Result<Walker> {
        let codes = dfa.alphabet().letters().len() + 1;
        let (stride, states) = (codes + 1, dfa.state_count());
        if states * stride > i32::MAX as usize {
            return Err(Error::limit("the table has more entries than 31 bits can number"));
        }
        // The start state reports nothing, so it keeps offset 0.
        let silent = dfa.states().filter(|&state| !dfa.is_accepting(state));
        let accepting = dfa.states().filter(|&state| dfa.is_accepting(state));
        let order = Buf::collect(meter, silent.chain(accepting))?;
        let mut offsets = Buf::filled(meter, states, 0)?;
        for (place, state) in order.iter().enumerate() {
            meter.tick(1)?;
            offsets[state.index()] = (place * stride) as u32;
        }
        let (mut table, mut lists) = (Buf::new(meter), Buf::new(meter));
        table.reserve_to_fill(states * stride)?;
        let mut first_accepting = 0;
        for &state in order.iter() {
            meter.tick(stride)?;
            let row = dfa.row(state.index());
            table.extend_batch(row.iter().map(|&target| offsets[target as usize]))?;
            // Where unknown bytes break the text, their column leads back to the start.
            if row.len() < codes {
                table.push(0)?;
            }
            table.push(u32::try_from(lists.len()).map_err(|_| Error::limit("too many labels"))?)?;
            match dfa.labels(state).len() {
                0 => first_accepting = table.len() as u32,
                count => {
                    lists.push(count as u32)?;
                    lists.extend(dfa.labels(state).map(&output_of))?;
                }
            }
        }
        let (table, lists) = (table.into_vec(), lists.into_vec());
        Ok(Walker { table, codes, first_accepting, lists, span: span.max(1) })
    }

    pub(super) fn state_count(&self) -> usize {
        self.table.len() / (self.codes + 1)
    }

    /// Reads a stretch, and calls `report` with each end that has outputs, in order.
    #[inline]
    pub(super) fn run(
        &self,
        stretch: &Stretch,
        state: &mut u64,
        trace: &mut [u32],
        mut report: impl FnMut(usize, &[u32]),
    ) {
        let (text, start) = (&stretch.window.codes()[stretch.range.clone()], *state as u32);
        *state = u64::from(match text.len() / (LANE_OVER_WARM_UP * self.span) {
            16.. => self.walk::<8>(start, text, trace),
            4.. => self.walk::<4>(start, text, trace),
            _ => self.walk::<1>(start, text, trace),
        });
        trace[text.len()..][..BLOCK].fill(0);
        let blocks = &trace.as_chunks().0[..text.len().div_ceil(BLOCK)];
        let mut masks = [0; STRETCH.div_ceil(BLOCK)];
        stretch.kernel.run(MarkAccepting {
            blocks,
            first: self.first_accepting,
            masks: &mut masks,
        });
        for (index, (states, mut mask)) in blocks.iter().zip(masks).enumerate() {
            while mask != 0 {
                let at = mask.trailing_zeros() as usize;
                mask &= mask - 1;
                let list = self.table[states[at] as usize + self.codes] as usize;
                let outputs = &self.lists[list + 1..][..self.lists[list] as usize];
                report(stretch.range.start + index * BLOCK + at + 1, outputs);
            }
        }
    }

    /// Writes the state after each code to `trace`, and returns the last.
    fn walk<const LANES: usize>(&self, state: u32, text: &[u8], trace: &mut [u32]) -> u32 {
        let highest_code = text.iter().copied().fold(0, u8::max);
        assert!(usize::from(highest_code) < self.codes);
        assert!(
            (state as usize) < self.table.len() && (state as usize).is_multiple_of(self.codes + 1)
        );
        // SAFETY: every state here is a row's offset: the first by the assertion, the others as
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

/// Sets a bit for each state from `first` on.
struct MarkAccepting<'a> {
    blocks: &'a [[u32; BLOCK]],
    first: u32,
    masks: &'a mut [u64],
}

impl Operation for MarkAccepting<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vectors>(self, v: V) {
        let words = V::LANES / size_of::<u32>();
        for (block, mask) in self.blocks.iter().zip(self.masks) {
            for start in (0..BLOCK).step_by(words) {
                *mask |= v.words_at_least(&block[start..], self.first) << start;
            }
        }
    }
}
