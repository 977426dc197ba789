//! Dynamic programming over (state, count), as in Fu and Koutras's Markov chain embedding (1994):
//!
//! ```text
//! P'(t, n + [t accepts]) = Σ over edges s → t of P(s, n) · probability
//! ```
//!
//! It only adds and multiplies positive numbers, with exponents that cannot underflow, so it is
//! accurate whatever the motif and count. Counts that can no longer end in the range of interest
//! are pooled at either side of it, which also makes counts near the maximum cheap.

use super::problem::Problem;
use super::wide::Wide;
use crate::budget::{Buf, Meter};
use crate::error::Result;
use crate::stats::answers::Tails;
use crate::stats::lengths::Group;

/// How many counts the DP keeps apart: those that can still end in `first..=last`, with a pool on
/// either side. Those from 0 to `last` are enough. So are the highest, since a count that has
/// missed more than `total - first` letters cannot reach `first`.
fn width(problem: &Problem, first: u64, last: u64) -> u64 {
    last.min(problem.lengths.total - first) + 3
}

/// The meter's steps for the counts `first..=last`.
pub(super) fn cost(problem: &Problem, first: u64, last: u64) -> f64 {
    let cells = width(problem, first, last) as f64;
    problem.lengths.total as f64 * problem.chain.step_cost() as f64 * cells
}

/// Whether a visit to a state counts.
#[derive(Clone, Copy, PartialEq)]
enum Counted {
    Never,
    AtEnd,
    Always,
}

/// The probabilities of the counts from `low` on.
struct Row<'m> {
    low: u64,
    cells: Buf<'m, Wide>,
}

/// The counts before `first` and after `last` are right only in their sums.
fn run<'m>(problem: &Problem, first: u64, last: u64, meter: &'m Meter<'m>) -> Result<Row<'m>> {
    meter.expect_steps(cost(problem, first, last))?;
    let chain = &problem.chain;
    let width = width(problem, first, last) as usize;
    // Each state has a row of cells, for the counts from `low` on.
    let cells = chain.states.saturating_mul(width);
    let mut current = Buf::filled(meter, cells, Wide::ZERO)?;
    let mut next = Buf::filled(meter, cells, Wide::ZERO)?;
    let probabilities =
        Buf::collect(meter, chain.edges.iter().map(|edge| Wide::new(edge.probability)))?;
    let mut counted = Buf::filled(meter, chain.states, Counted::Never)?;
    chain.accepting.iter().for_each(|&state| counted[state as usize] = Counted::Always);
    chain.at_end.iter().for_each(|&state| counted[state as usize] = Counted::AtEnd);

    current[0] = Wide::new(1.0);
    let mut low = 0;
    let mut letters_left = problem.lengths.total;
    for &Group { length, texts } in &problem.lengths.groups {
        for letter in (0..texts).flat_map(|_| 1..=length) {
            for (edge, &probability) in chain.edges.iter().zip(&*probabilities) {
                meter.tick(width)?;
                let from = &current[edge.from as usize * width..];
                let to = &mut next[edge.to as usize * width..][..width];
                for (to, from) in to.iter_mut().zip(from) {
                    *to = to.plus(from.times(probability));
                }
            }
            letters_left -= 1;
            // The lowest count but one can no longer reach `first`, so it joins the pool below.
            let rise = usize::from(first > low + letters_left + 1);
            low += rise as u64;
            let is_last = letter == length;
            // The rows move back to `current`, each shifted by its hit, which leaves `next` all zero.
            current.fill(Wide::ZERO);
            for (state, row) in next.chunks_mut(width).enumerate() {
                meter.tick(width)?;
                // The next text starts in state 0, with the count so far.
                let target = &mut current[if is_last { 0 } else { state * width }..][..width];
                let is_hit = counted[state] == Counted::Always
                    || (is_last && counted[state] == Counted::AtEnd);
                let gained = usize::from(is_hit);
                for (count, cell) in row.iter_mut().enumerate() {
                    // What would leave the row at either side stays in that side's pool.
                    let place = &mut target[(count + gained).saturating_sub(rise).min(width - 1)];
                    *place = place.plus(*cell).normal();
                    *cell = Wide::ZERO;
                }
            }
        }
    }
    // The last text has ended, so all is in the row of state 0.
    current.truncate(width);
    Ok(Row { low, cells: current })
}

pub(super) fn tails(problem: &Problem, count: u64, meter: &Meter) -> Result<Tails> {
    let Row { low, cells } = run(problem, count, count, meter)?;
    let ln_sum = |cells: &[Wide]| cells.iter().copied().fold(Wide::ZERO, Wide::plus).ln();
    let at = (count - low) as usize;
    Ok(Tails { ln_at_least: ln_sum(&cells[at..]), ln_at_most: ln_sum(&cells[..=at]) })
}

pub(super) fn distribution<'m>(
    problem: &Problem,
    first: u64,
    last: u64,
    meter: &'m Meter<'m>,
) -> Result<Buf<'m, f64>> {
    let Row { low, cells } = run(problem, first, last, meter)?;
    let wanted = &cells[(first - low) as usize..=(last - low) as usize];
    Buf::collect(meter, wanted.iter().map(|cell| cell.ln()))
}
