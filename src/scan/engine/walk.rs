//! A labelled DFA laid out for scanning, and the loop that runs it in lanes.
//!
//! The state depends on the last few letters only, so a stretch can be cut into lanes that each
//! warm up on the letters before them. The lanes' look-ups overlap in time, which hides the
//! table's latency. The loop has no branch: it writes every state to a trace, and a vector pass
//! then finds the accepting ones, which are numbered last.

use super::interface::{Cost, Setting, Stretch};
use crate::budget::{Buf, Meter, prefetch};
use crate::construct::Job;
use crate::dfa::Dfa;
use crate::error::{Error, Result};
use crate::motif::Label;
use crate::scan::kernel::{Bits, Kernel, Operation, Vectors};
use crate::scan::window::USUAL_STRETCH;

/// A step's time for tables of up to so many states of DNA, which about fill each level of the
/// cache. Beyond the last, an automaton is not considered.
pub(in crate::scan) const WALK_NS: [(f64, f64); 4] =
    [(3e4, 0.5), (2.5e5, 1.5), (2e6, 8.0), (1.6e7, 20.0)];

/// Building a state of DNA and laying it out: where each probe has one length, and elsewhere.
pub(in crate::scan) const FIXED_STATE_NS: f64 = 60.0;
pub(in crate::scan) const VARIED_STATE_NS: f64 = 150.0;
/// Starting a construction, however small, and taking in each probe.
const START_NS: f64 = 10_000.0;
const PROBE_NS: f64 = 500.0;
/// The peak for a state of DNA, and what stays of it.
const BYTES_PER_STATE: f64 = 100.0;
const ROW_BYTES_OF_DNA: f64 = 24.0;
/// The tables of a construction, however small.
const START_BYTES: f64 = 40_000.0;

/// The states of the trace that are tested at once.
const BLOCK: usize = u64::BITS as usize;
/// Lanes are used only if each is this many times as long as its warm-up.
const LANE_OVER_WARM_UP: usize = 2;

/// What ends at one letter: the first `count` of `onwards`, which has [`Outputs::AT_ONCE`] more.
#[derive(Clone, Copy)]
pub(super) struct Outputs<'a> {
    pub(super) onwards: &'a [u32],
    pub(super) count: usize,
}

impl Outputs<'_> {
    /// Copying this many, needed or not, is faster than a branch that cannot be foreseen.
    pub(super) const AT_ONCE: usize = 8;
}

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
    /// The trace and the places of its accepting states, each with slack for a last block.
    pub(super) const SCRATCH: usize = 2 * (USUAL_STRETCH + BLOCK);

    /// For an automaton of so many states and labels. None if that is too large.
    pub(super) fn cost(
        setting: &Setting,
        states: f64,
        labels: f64,
        are_fixed: bool,
    ) -> Option<Cost> {
        let states_of_dna = states * (f64::from(setting.probes.unknown) / 4.0).max(1.0);
        // Engines take turns, so it is the size of all their tables that the cache has to hold.
        let all_states = states_of_dna + setting.bytes_built.get() as f64 / ROW_BYTES_OF_DNA;
        let &(_, per_letter) = WALK_NS.iter().find(|&&(most, _)| all_states <= most)?;
        let state_ns = if are_fixed { FIXED_STATE_NS } else { VARIED_STATE_NS };
        let prepare = START_NS + PROBE_NS * labels + state_ns * states_of_dna;
        Some(Cost { prepare, per_letter, bytes: START_BYTES + BYTES_PER_STATE * states_of_dna })
    }

    /// Builds a labelled job's automaton. `output_of` gives what a label is reported as.
    pub(super) fn new(
        job: &Job,
        output_of: impl Fn(Label) -> u32,
        meter: &Meter,
    ) -> Result<Walker> {
        let bytes_before = meter.bytes_left();
        let walker = Walker::lay_out(&job.build(meter)?, job.longest(), output_of, meter)?;
        // The DFA is gone again, but not its charge.
        let kept = size_of::<u32>() * (walker.table.capacity() + walker.lists.capacity());
        meter.release(bytes_before - meter.bytes_left() - kept);
        Ok(walker)
    }

    fn lay_out(
        dfa: &Dfa,
        span: usize,
        output_of: impl Fn(Label) -> u32,
        meter: &Meter,
    ) -> Result<Walker> {
        let codes = dfa.alphabet().letters().len() + 1;
        let stride = codes + 1;
        let states = dfa.state_count();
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
                // The silent rows come first, so the last of them ends where the accepting ones start.
                0 => first_accepting = table.len() as u32,
                count => {
                    lists.push(count as u32)?;
                    lists.extend(dfa.labels(state).map(&output_of))?;
                }
            }
        }
        lists.extend_from_slice(&[0; Outputs::AT_ONCE])?;
        let (table, lists) = (table.into_vec(), lists.into_vec());
        Ok(Walker { table, codes, first_accepting, lists, span: span.max(1) })
    }

    pub(super) fn state_count(&self) -> usize {
        self.table.len() / (self.codes + 1)
    }

    pub(super) fn span(&self) -> usize {
        self.span
    }

    /// Reads a stretch, and calls `report` with each end that has outputs, in order, for as long as
    /// that returns true. Returns whether it got to the end.
    #[inline(always)]
    pub(super) fn run(
        &self,
        stretch: &Stretch,
        state: &mut u64,
        trace: &mut [u32],
        mut report: impl FnMut(usize, Outputs) -> bool,
    ) -> bool {
        let texts = stretch.window.codes()[stretch.range.clone()].chunks(USUAL_STRETCH);
        for (first, text) in stretch.range.clone().step_by(USUAL_STRETCH).zip(texts) {
            let (trace, accepting) = trace.split_at_mut(USUAL_STRETCH + BLOCK);
            let count = self.find_accepting(stretch.kernel, text, state, trace, accepting);
            for &at in &accepting[..count] {
                // The trace now gets the places of the lists, which are fetched in the meantime.
                let state = &mut trace[at as usize];
                *state = self.table[*state as usize + self.codes];
                prefetch(&self.lists, *state as usize);
            }
            for &at in &accepting[..count] {
                let list = trace[at as usize] as usize;
                let outputs =
                    Outputs { onwards: &self.lists[list + 1..], count: self.lists[list] as usize };
                if !report(first + at as usize + 1, outputs) {
                    return false;
                }
            }
        }
        true
    }

    /// Fills `trace`, lists the places of its accepting states in `accepting`, and counts them.
    fn find_accepting(
        &self,
        kernel: Kernel,
        text: &[u8],
        state: &mut u64,
        trace: &mut [u32],
        accepting: &mut [u32],
    ) -> usize {
        let start = *state as u32;
        let most_lanes = text.len() / (LANE_OVER_WARM_UP * self.span);
        *state = u64::from(match most_lanes {
            // With a constant length, a lane takes only one register, so there can be more.
            12.. if text.len() == USUAL_STRETCH => {
                self.walk::<12>(start, &text[..USUAL_STRETCH], trace)
            }
            8.. => self.walk::<8>(start, text, trace),
            4.. => self.walk::<4>(start, text, trace),
            _ => self.walk::<1>(start, text, trace),
        });
        // The last block is filled up with the start state, which is silent.
        trace[text.len()..][..BLOCK].fill(0);
        let blocks = &trace.as_chunks().0[..text.len().div_ceil(BLOCK)];
        kernel.run(ListAccepting { blocks, first: self.first_accepting, places: accepting })
    }

    /// Writes the state after each code to `trace`, and returns the last.
    #[inline(always)]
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
        let length = text.len() / LANES;
        let trace = &mut trace[..text.len()];
        let mut states = [0; LANES];
        states[0] = state;
        // An occurrence that ends in a lane has at most `span - 1` letters before it.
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
        // The last lane goes on through the letters that do not divide evenly.
        let rest = text.iter().zip(trace).skip(LANES * length);
        rest.fold(states[LANES - 1], |state, (&code, entry)| {
            *entry = step(state, code);
            *entry
        })
    }
}

/// Lists the places of the states from `first` on, and counts them.
struct ListAccepting<'a> {
    blocks: &'a [[u32; BLOCK]],
    first: u32,
    places: &'a mut [u32],
}

impl Operation for ListAccepting<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vectors>(self, v: V) -> usize {
        /// Writing this many places, needed or not, is faster than a branch that cannot be foreseen.
        const AT_ONCE: usize = 4;
        let last_silent = v.splat_word(self.first - 1);
        let mut count = 0;
        for (first_place, block) in (0..).step_by(BLOCK).zip(self.blocks) {
            let mut mask = 0;
            for start in (0..BLOCK).step_by(V::TRAITS.words) {
                // Offsets are below 2³¹, so the difference is negative for just the accepting ones.
                mask |= v.top_bits(last_silent.minus(v.load_words(&block[start..]))) << start;
            }
            let mut written = count;
            count += mask.count_ones() as usize;
            while mask != 0 {
                for place in &mut self.places[written..][..AT_ONCE] {
                    *place = first_place + mask.trailing_zeros();
                    mask &= mask.wrapping_sub(1);
                }
                written += AT_ONCE;
            }
        }
        count
    }
}
