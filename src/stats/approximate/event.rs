//! The chance that one or two windows all have an occurrence, for each context in front of them.
//!
//! ```text
//! column     0 1 2 3 4 5 6 7 8
//! window     x x x x x x               Either strand may make a window an occurrence, so up to
//! window           x x x x x x         four costs are followed.
//! ```
//!
//! It goes from the last column to the first. A state is a context, and what the letters from that
//! context's first on have cost. Its weight is the chance of those after the context. Going backwards gives
//! the answer for all contexts at once. Where there are too many states, they are [thinned](super::thinning).

use super::background::Background;
use super::scorer::Prospect;
use super::thinning::thin;
use crate::budget::Buf;
use crate::error::Result;

/// A strand's cost once it is over its limit.
const LOST: u32 = u32::MAX;
/// For making a state, and its share of sorting and thinning.
const STEPS_PER_STATE: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub(super) first_column: usize,
    /// One or two.
    pub(super) strands: &'a [Prospect<'a>],
}

/// By window and strand.
type Costs = [[u32; 2]; 2];

#[derive(Clone, Copy)]
struct State {
    context: u32,
    costs: Costs,
    weight: f64,
}

impl State {
    /// One wide comparison is several times as fast as four. In this order it is a plain load.
    #[inline]
    fn costs_as_one(&self) -> u128 {
        let costs = self.costs.as_flattened().iter().rev();
        costs.fold(0, |key, &cost| key << u32::BITS | u128::from(cost))
    }
}

/// Makes `merged` the states in order of context and costs, with those that are equal in both as one.
fn merge(states: &mut [State], merged: &mut Buf<State>) -> Result<()> {
    merged.clear();
    // Two sorts are faster than one by both keys, whose comparison would have a branch.
    states.sort_unstable_by_key(|state| state.context);
    for of_context in states.chunk_by_mut(|a, b| a.context == b.context) {
        of_context.sort_unstable_by_key(State::costs_as_one);
        for alike in of_context.chunk_by(|a, b| a.costs == b.costs) {
            let weight = alike.iter().map(|state| state.weight).sum();
            merged.push(State { weight, ..alike[0] })?;
        }
    }
    Ok(())
}

/// What a letter in a column does to any state's costs.
#[derive(Clone, Copy)]
struct Charge {
    costs: Costs,
    limits: Costs,
    /// By window, whether it has no column left.
    completes: [bool; 2],
}

impl Charge {
    const NOTHING: Charge =
        Charge { costs: [[0; 2]; 2], limits: [[LOST; 2]; 2], completes: [false; 2] };

    /// None if a window can then have no occurrence.
    #[inline]
    fn applied_to(&self, before: Costs) -> Option<Costs> {
        let cost = |window: usize, strand: usize| {
            let sum = before[window][strand].saturating_add(self.costs[window][strand]);
            if sum <= self.limits[window][strand] { sum } else { LOST }
        };
        let costs = [[cost(0, 0), cost(0, 1)], [cost(1, 0), cost(1, 1)]];
        // Once a window is an occurrence, how it got there no longer matters.
        let kept = |window: usize| if self.completes[window] { [0; 2] } else { costs[window] };
        costs.iter().all(|window| *window != [LOST; 2]).then(|| [kept(0), kept(1)])
    }
}

pub(super) struct Chances<'m> {
    pub(super) by_context: Buf<'m, f64>,
    pub(super) is_exact: bool,
}

pub(super) struct Event<'a, 'm> {
    pub(super) windows: &'a [Window<'a>],
    pub(super) background: &'a Background<'m>,
}

impl<'m> Event<'_, 'm> {
    fn width(&self) -> usize {
        self.windows[0].strands[0].scorer.width()
    }

    /// Windows that do not cover `column` are charged nothing.
    fn charge(&self, column: usize, letter: usize) -> Charge {
        let mut charge = Charge::NOTHING;
        for (index, window) in self.windows.iter().enumerate() {
            let own = column.checked_sub(window.first_column).filter(|&own| own < self.width());
            let Some(own) = own else { continue };
            // A strand that is not searched is lost at once.
            charge.costs[index] = [LOST; 2];
            for (strand, Prospect { scorer, .. }) in window.strands.iter().enumerate() {
                charge.costs[index][strand] = scorer.cost(own, letter);
                charge.limits[index][strand] = scorer.limit;
            }
            charge.completes[index] = own == 0;
        }
        charge
    }

    /// About what a state adds to the result, when the first `open` columns have still to be charged.
    #[inline]
    fn importance(&self, state: &State, open: usize, width: usize) -> f64 {
        let prospect = |(window, costs): (&Window, &[u32; 2])| -> f64 {
            let columns = open.saturating_sub(window.first_column).min(width);
            window
                .strands
                .iter()
                .zip(costs)
                .map(|(strand, &cost)| strand.chance(columns, cost))
                .sum()
        };
        let prospects: f64 = self.windows.iter().zip(&state.costs).map(prospect).product();
        state.weight.abs() * self.background.shares[state.context as usize] * prospects
    }

    /// The states after the last of `span` columns.
    fn last_states(&self, span: usize, after: &[f64]) -> Result<Buf<'m, State>> {
        let contexts = self.background.model.contexts;
        let state = |(context, &weight): (usize, &f64)| {
            let letters = contexts.letters_of(context);
            // A short context holds all of its text so far.
            let is_possible = letters.clone().count() >= span.min(contexts.order as usize);
            let charge = |costs, (column, letter)| self.charge(column, letter).applied_to(costs);
            let costs = (0..span).rev().zip(letters).try_fold(Costs::default(), charge)?;
            is_possible.then_some(State { context: context as u32, costs, weight })
        };
        Buf::collect(self.background.shares.meter(), after.iter().enumerate().filter_map(state))
    }

    /// Fills `earlier` with the states a letter before. That letter is in `column`, unless it comes before all.
    fn step_back(
        &self,
        states: &[State],
        column: Option<usize>,
        earlier: &mut Buf<State>,
    ) -> Result<()> {
        let letters = 0..self.background.model.contexts.letters;
        let charge = |letter| column.map_or(Charge::NOTHING, |column| self.charge(column, letter));
        let charges = Buf::collect(earlier.meter(), letters.map(charge))?;
        earlier.clear();
        for state in states {
            let arrivals = self.background.arrivals(state.context);
            earlier.meter().tick(STEPS_PER_STATE * arrivals.len())?;
            for arrival in arrivals {
                let costs = match arrival.forgotten {
                    Some(letter) => charges[usize::from(letter)].applied_to(state.costs),
                    // The context still held its whole text, so no letter before it can fill a column.
                    None => column.is_none().then_some(state.costs),
                };
                if let Some(costs) = costs {
                    earlier.push(State {
                        context: arrival.from,
                        costs,
                        weight: state.weight * arrival.probability,
                    })?;
                }
            }
        }
        Ok(())
    }

    /// Each outcome is weighted by the entry of `after` for the context that it ends in. No more than about
    /// `most_states` are kept at a time.
    pub(super) fn chances(&self, after: &[f64], most_states: usize) -> Result<Chances<'m>> {
        let (meter, width) = (self.background.shares.meter(), self.width());
        let span =
            self.windows.iter().map(|window| window.first_column + width).fold(0, usize::max);
        let order = self.background.model.contexts.order as usize;
        let mut states = self.last_states(span, after)?;
        let mut earlier = Buf::new(meter);
        let mut factors = Buf::new(meter);
        let mut is_exact = true;
        for position in (0..span).rev() {
            // A context's letters are charged already. Stepping back over `position` adds the one
            // that it had pushed out, which is `order` columns earlier.
            self.step_back(&states, position.checked_sub(order), &mut earlier)?;
            merge(&mut earlier, &mut states)?;
            if states.len() > most_states {
                is_exact = false;
                factors.clear();
                let open = position.saturating_sub(order);
                factors
                    .extend_batch(states.iter().map(|state| self.importance(state, open, width)))?;
                thin(&mut factors, most_states);
                for (state, factor) in states.iter_mut().zip(factors.iter()) {
                    state.weight *= factor;
                }
                states.retain(|state| state.weight != 0.0);
            }
        }
        let mut by_context = Buf::filled(meter, after.len(), 0.0)?;
        states.iter().for_each(|state| by_context[state.context as usize] += state.weight);
        Ok(Chances { by_context, is_exact })
    }
}
