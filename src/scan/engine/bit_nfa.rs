//! Each alternative as a bit-parallel NFA, after Wu and Manber's "Fast text searching allowing
//! errors". It takes any pattern, at a cost in proportion to its length and its errors.
//!
//! There is a row of bits for each number of errors. Bit i is set if some last letters match the
//! first i positions within that many. A letter turns the old rows into new ones:
//!
//! ```text
//! new[e] = skip(  (old[e] & matching) << 1                  the letter matches
//!               | ((old[e-1] | new[e-1]) & fallible) << 1   a substitution, or a deletion
//!               | old[e-1] & insertable )                   an insertion
//! ```
//!
//! where `skip` adds the bits that leaving out optional positions leads to.

use super::candidates::Candidates;
use super::interface::{Cost, Demands, Engine, Kind, Listing, Role, Stretch};
use super::odds::{outline_chance, rejection_ns};
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::memory::try_box;
use crate::scan::probe::{Branch, Position, ProbeId, Probes};

pub(super) const LISTING: Listing = Listing {
    name: "bit-parallel NFA",
    role: Role::Separate,
    survey: |setting| Ok(try_box(Survey(setting.probes))?),
};

/// Reading a letter, and what each word of each row adds to that.
pub(in crate::scan) const LETTER_NS: f64 = 0.7;
pub(in crate::scan) const WORD_NS: f64 = 2.0;
/// Setting one bit of one mask.
const MASK_BIT_NS: f64 = 2.0;

const BITS: usize = u64::BITS as usize;

/// The masks that come before those of the codes. Bit i of each is about position i.
const OPTIONAL: usize = 0;
const FALLIBLE: usize = 1;
/// A letter may be inserted in front of the position.
const INSERTABLE: usize = 2;
const FIRST_CODE: usize = 3;

/// The words of a row, which has a bit for each position and one for the end.
fn word_count(branch: Branch) -> usize {
    branch.position_count() / BITS + 1
}

struct Survey<'a>(&'a Probes);

impl Kind for Survey<'_> {
    fn estimate(&self, probes: &[ProbeId]) -> Option<Cost> {
        let mut cost = Cost::default();
        for probe in probes.iter().map(|&id| self.0.get(id)) {
            if probe.fixed().is_some() {
                return None;
            }
            for branch in probe.alternatives() {
                let bits = branch.position_count() * (FIRST_CODE + usize::from(self.0.unknown));
                let words = word_count(branch) * (probe.limit() as usize + 1);
                cost.prepare += MASK_BIT_NS * bits as f64;
                cost.per_letter += LETTER_NS + WORD_NS * words as f64;
                if branch.has_groups() {
                    cost.per_letter += outline_chance(probe, branch) * rejection_ns(probe);
                }
            }
        }
        Some(cost)
    }

    fn build(&self, probes: &[ProbeId], meter: &Meter) -> Result<Box<dyn Engine>> {
        let mut nfas = Buf::new(meter);
        for &id in probes {
            for branch in self.0.get(id).alternatives() {
                let nfa = BitNfa::new(self.0, id, branch, meter)?;
                // Each scanner has the state, and a copy of it.
                meter.charge(2 * size_of::<u64>() * nfa.state_words())?;
                nfas.push(nfa)?;
            }
        }
        Ok(try_box(BitNfas(nfas.into_vec()))?)
    }
}

struct BitNfa {
    probe: ProbeId,
    positions: usize,
    words: usize,
    rows: usize,
    has_edits: bool,
    breaking_code: Option<u8>,
    masks: Vec<u64>,
    /// The rows before any letter.
    initial: Vec<u64>,
}

/// The carries from one word of a row to the next.
#[derive(Default)]
struct Carries {
    shifted: u64,
    skipped: bool,
}

impl Carries {
    /// Shifts a word by one position.
    #[inline(always)]
    fn advance(&mut self, bits: u64) -> u64 {
        bits << 1 | std::mem::replace(&mut self.shifted, bits >> (BITS - 1))
    }

    /// Adding a bit to a run of optional positions clears the run from there on, and sets the bit
    /// after it. So the sum differs from the run in just the bits that skipping leads to.
    #[inline(always)]
    fn skip(&mut self, bits: u64, optional: u64) -> u64 {
        let (sum, first_carry) = (bits & optional).overflowing_add(optional);
        let (sum, second_carry) = sum.overflowing_add(u64::from(self.skipped));
        self.skipped = first_carry | second_carry;
        bits | (sum ^ optional)
    }
}

impl BitNfa {
    fn new(probes: &Probes, id: ProbeId, branch: Branch, meter: &Meter) -> Result<BitNfa> {
        let probe = probes.get(id);
        let positions = branch.position_count();
        let words = word_count(branch);
        let rows = probe.limit() as usize + 1;
        let has_edits = probe.indels() > 0;
        let codes = usize::from(probes.unknown) + 1;
        let mut masks = Buf::filled(meter, (FIRST_CODE + codes) * words, 0u64)?;
        let mut set = |mask: usize, bit: usize, is_on: bool| {
            masks[mask * words + bit / BITS] |= u64::from(is_on) << (bit % BITS);
        };
        let mut follows_protected = false;
        for (bit, Position { column, is_optional }) in branch.positions().enumerate() {
            meter.tick(codes)?;
            set(OPTIONAL, bit, is_optional);
            set(FALLIBLE, bit, !column.is_protected());
            set(INSERTABLE, bit, has_edits && !(follows_protected && column.is_protected()));
            for code in 0..=probes.unknown {
                set(FIRST_CODE + usize::from(code), bit, column.cost(code) == 0);
            }
            follows_protected = column.is_protected();
        }
        set(INSERTABLE, positions, has_edits);

        // Before any letter, only deletions and skipping get anywhere.
        let mut initial = Buf::filled(meter, rows * words, 0u64)?;
        for row in 0..rows {
            let mut carries = Carries::default();
            for word in 0..words {
                let above =
                    if row > 0 && has_edits { initial[(row - 1) * words + word] } else { 0 };
                let deleted = carries.advance(above & masks[FALLIBLE * words + word]);
                let bits = u64::from(word == 0) | above | deleted;
                initial[row * words + word] = carries.skip(bits, masks[OPTIONAL * words + word]);
            }
        }
        let breaking_code = probes.unknown_breaks.then_some(probes.unknown);
        let (masks, initial) = (masks.into_vec(), initial.into_vec());
        Ok(BitNfa { probe: id, positions, words, rows, has_edits, breaking_code, masks, initial })
    }

    /// The rows, and one more in which a step keeps the old row above.
    fn state_words(&self) -> usize {
        (self.rows + 1) * self.words
    }

    /// Reads a letter, at which an occurrence may also begin. `words` is `self.words`, passed so
    /// that it can be a constant.
    #[inline(always)]
    fn step(&self, words: usize, code: u8, state: &mut [u64]) {
        let (rows, old_above) = state[..(self.rows + 1) * words].split_at_mut(self.rows * words);
        let mask = |which: usize| &self.masks[which * words..][..words];
        let matching = mask(FIRST_CODE + usize::from(code));
        let optional = mask(OPTIONAL);
        let fallible = mask(FALLIBLE);
        let insertable = mask(INSERTABLE);
        for row in 0..self.rows {
            let mut carries = Carries::default();
            for word in 0..words {
                let at = row * words + word;
                let old = rows[at] | self.initial[at];
                // The bits that go on to the next position, and those that stay by an insertion.
                let mut moving = old & matching[word];
                let mut staying = 0;
                if row > 0 {
                    let new_above = if self.has_edits { rows[at - words] } else { 0 };
                    moving |= (old_above[word] | new_above) & fallible[word];
                    staying = old_above[word] & insertable[word];
                }
                old_above[word] = old;
                let bits = carries.advance(moving) | staying;
                rows[at] = carries.skip(bits, optional[word]);
            }
        }
    }

    fn search(&self, stretch: &Stretch, state: &mut [u64], out: &mut Candidates) {
        // The bit after the last position, in the row that allows the most errors.
        let last_word = self.rows * self.words - 1;
        let last_bit = self.positions % BITS;
        let codes = &stretch.window.codes()[stretch.range.clone()];
        for (end, &code) in (stretch.range.start + 1..).zip(codes) {
            match self.words {
                _ if Some(code) == self.breaking_code => state.fill(0),
                1 => self.step(1, code, state),
                words => self.step(words, code, state),
            }
            if state[last_word] >> last_bit & 1 == 1 {
                out.push(end, self.probe);
            }
        }
    }
}

struct BitNfas(Vec<BitNfa>);

impl Engine for BitNfas {
    fn demands(&self) -> Demands {
        let state = self.0.iter().map(BitNfa::state_words).sum();
        Demands { state, candidates: self.0.len(), ..Demands::default() }
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn search(
        &self,
        stretch: &Stretch,
        mut state: &mut [u64],
        _: &mut [u32],
        out: &mut Candidates,
    ) {
        for nfa in &self.0 {
            let own = state.split_off_mut(..nfa.state_words()).expect("it is as long as demanded");
            nfa.search(stretch, own, out);
            if out.overflowed() {
                return;
            }
        }
    }
}
