//! The count's mean and variance, from the chances of single occurrences and of pairs.
//!
//! Let μ(i) be the chance of an occurrence that starts at position i, on either strand, and J(i, d) that of
//! one there and one d letters later. Summed over the positions where those fit in a text:
//!
//! ```text
//! E[N] = Σ μ(i)            Var(N) = Σ μ(i) (1 - μ(i)) + 2 Σ over d ≥ 1 of Σ (J(i, d) - μ(i) μ(i + d))
//! ```
//!
//! Occurrences that do not overlap are tied only through the model's context, which soon fades.

use super::background::{Background, LONGEST_MEMORY, long_memory};
use super::event::{Event, Window};
use super::scorer::{Prospect, Scorers};
use crate::budget::{Buf, Meter};
use crate::error::{Error, ErrorKind, Result};
use crate::stats::answers::Moments;
use crate::stats::lengths::Lengths;
use crate::stats::model::Model;

/// The most states for the mean: more than the different scores of a usual matrix, so that one strand's
/// chance is exact.
const STATES_FOR_ONE_STRAND: usize = 1 << 17;
/// All pairs together have about the width squared in columns. This many states in those take half a second.
const STATES_IN_ALL_PAIRS: usize = 1 << 23;
/// With fewer, thinning would leave too rough an estimate.
const FEWEST_STATES: usize = 256;
/// Each pair is first tried with this share of its states.
const ROUGH_SHARE: usize = 16;
/// For a matrix that is enough, unless the pair is at least this likely, given its first occurrence.
const NOTABLE: f64 = 0.01;
/// A state is held with its predecessors, of about this size each, in buffers that have room to grow.
const BYTES_PER_STATE_AND_LETTER: usize = 128;
/// Where the context changes an occurrence's chance by less, it changes the variance by less of itself.
const FADED: f64 = 1e-11;
/// Below this, a double starts to lose digits.
const SMALLEST_CHANCE: f64 = 1e-280;

struct Counting<'a, 'm> {
    background: &'a Background<'m>,
    strands: &'a [Prospect<'a>],
    is_matrix: bool,
    width: usize,
    /// A weight of 1 for every context.
    ones: &'a [f64],
    /// The most states that fit the budget.
    room: usize,
}

impl<'m> Counting<'_, 'm> {
    /// The most states for an event of two windows, or of both strands at once.
    fn states_for_pairs(&self) -> usize {
        (STATES_IN_ALL_PAIRS / self.width / self.width)
            .clamp(FEWEST_STATES, STATES_FOR_ONE_STRAND)
            .min(self.room)
    }

    /// The chance of an occurrence, by the context before it. P(forward or reverse) = P(forward) +
    /// P(reverse) - P(both), of which only the last and least needs two costs.
    fn single(&self) -> Result<Buf<'m, f64>> {
        let chances = |windows: &[Window], states: usize| {
            let event = Event { windows, background: self.background };
            event.chances(self.ones, states.min(self.room)).map(|own| own.by_context)
        };
        let window =
            |strand: usize| Window { first_column: 0, strands: &self.strands[strand..=strand] };
        let mut either = chances(&[window(0)], STATES_FOR_ONE_STRAND)?;
        if self.strands.len() == 2 {
            let reverse = chances(&[window(1)], STATES_FOR_ONE_STRAND)?;
            let both = chances(&[window(0), window(1)], self.states_for_pairs())?;
            for context in 0..either.len() {
                either[context] += reverse[context] - both[context];
            }
        }
        Ok(either)
    }

    /// An event's chance at each position. `single` is the chance of one occurrence.
    fn pair(&self, windows: &[Window], after: &[f64], single: f64) -> Result<Buf<'m, f64>> {
        let event = Event { windows, background: self.background };
        let rough_states = (self.states_for_pairs() / ROUGH_SHARE).max(FEWEST_STATES);
        let rough = event.chances(after, rough_states)?;
        let chances = self.background.expectations(&rough.by_context)?;
        let is_notable = chances.iter().any(|&chance| chance >= NOTABLE * single);
        if rough.is_exact || (self.is_matrix && !is_notable) {
            return Ok(chances);
        }
        let fine = event.chances(after, self.states_for_pairs())?;
        self.background.expectations(&fine.by_context)
    }

    fn moments(&self, lengths: &Lengths, meter: &Meter) -> Result<Moments> {
        let mut later = self.single()?;
        let means = self.background.expectations(&later)?;
        let mean_at = |position: usize| means[position.min(means.len() - 1)];
        let likeliest = means.iter().copied().fold(0.0, f64::max);
        let covariance = |joint: &[f64], distance: usize| {
            let at = |position: usize| {
                joint[position] - mean_at(position) * mean_at(position + distance)
            };
            let terms = Buf::collect(meter, (0..joint.len()).map(at))?;
            sum_over_texts(lengths, self.width + distance, &terms, meter)
        };
        let mean = sum_over_texts(lengths, self.width, &means, meter)?;
        // At distance 0 an occurrence pairs with itself: J(i, 0) = μ(i).
        let mut variance = covariance(&means, 0)?;

        let window = |first_column| Window { first_column, strands: self.strands };
        for distance in
            (1..).take_while(|distance| (self.width + distance) as u64 <= lengths.longest())
        {
            let joint = if distance < self.width {
                self.pair(&[window(0), window(distance)], self.ones, likeliest)?
            } else if self.background.variation(&later) <= FADED {
                break;
            } else if distance > self.width + LONGEST_MEMORY {
                return Err(long_memory());
            } else {
                // `later` is the second occurrence's chance, given the context after the first.
                let joint = self.pair(&[window(0)], &later, likeliest)?;
                later = self.background.a_letter_later(&later)?;
                joint
            };
            variance += 2.0 * covariance(&joint, distance)?;
        }
        Ok(Moments { mean, variance })
    }
}

/// Over each position of each text from which `span` letters fit. The last term holds from there on.
fn sum_over_texts(lengths: &Lengths, span: usize, terms: &[f64], meter: &Meter) -> Result<f64> {
    meter.tick(terms.len() + lengths.groups.len())?;
    let last_term = terms[terms.len() - 1];
    let mut total = 0.0;
    // Lengths rise, so each group adds to the last one's `sum`, which is of the first `summed` terms.
    let mut sum = 0.0;
    let mut summed = 0;
    for group in &lengths.groups {
        let positions = (group.length + 1).saturating_sub(span as u64);
        let listed = positions.min(terms.len() as u64) as usize;
        sum += terms[summed..listed].iter().sum::<f64>();
        summed = listed;
        let of_one_text = sum + (positions - listed as u64) as f64 * last_term;
        total += group.texts as f64 * of_one_text;
    }
    Ok(total)
}

pub(super) fn of_count(
    scorers: &Scorers,
    model: &Model,
    lengths: &Lengths,
    meter: &Meter,
) -> Result<Moments> {
    let width = scorers.width();
    if lengths.longest() < width as u64 {
        return Ok(Moments::default());
    }
    let background = &Background::new(model, lengths.longest(), meter)?;
    let mut strands = Buf::new(meter);
    for scorer in scorers.strands.iter() {
        strands.push(Prospect::new(scorer, &background.frequencies, meter)?)?;
    }
    let ones = &Buf::filled(meter, model.contexts.count(), 1.0)?;
    let room = (meter.bytes_left() / BYTES_PER_STATE_AND_LETTER / model.contexts.letters)
        .max(FEWEST_STATES);
    let counting =
        Counting { background, strands: &strands, is_matrix: scorers.is_matrix, width, ones, room };
    let moments = counting.moments(lengths, meter)?;

    // A mean of 0 is true only if no word of the motif's length can be too unlikely for a double.
    let rarest = model.probabilities.iter().copied().filter(|&own| own > 0.0).fold(1.0, f64::min);
    if moments.mean < SMALLEST_CHANCE && rarest.powf(width as f64) < SMALLEST_CHANCE {
        return Err(Error::new(
            ErrorKind::Accuracy,
            "an occurrence is too unlikely to compute with",
        ));
    }
    Ok(moments)
}
