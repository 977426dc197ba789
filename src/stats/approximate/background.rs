//! The text model, in the forms that the approximate method reads it.

use std::ops::Range;

use crate::budget::{Buf, Meter};
use crate::error::{Error, ErrorKind, Result};
use crate::stats::model::Model;

/// The distribution of contexts has settled when a letter moves less than this of it.
const SETTLED: f64 = 1e-14;
/// A model that remembers anything for longer is periodic, or as good as that.
pub(super) const LONGEST_MEMORY: usize = 10_000;

pub(super) fn long_memory() -> Error {
    Error::new(
        ErrorKind::Accuracy,
        "the approximation needs a text model that soon forgets, and this does not",
    )
}

/// A way into a context.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    to: u32,
    pub(super) from: u32,
    pub(super) probability: f64,
    /// The letter that is pushed out of `from`, or at order 0 the new one. None at a text's start.
    pub(super) forgotten: Option<u8>,
}

pub(super) struct Background<'m> {
    pub(super) model: &'m Model,
    /// For each position of a text, the distribution of its context. The last holds from there on.
    distributions: Buf<'m, f64>,
    /// About each context's share of all positions. It is 0 only for one that never comes.
    pub(super) shares: Buf<'m, f64>,
    /// Likewise for each letter.
    pub(super) frequencies: Buf<'m, f64>,
    /// By where they lead, and each context's range of them.
    arrivals: Buf<'m, Arrival>,
    ranges: Buf<'m, Range<usize>>,
}

/// A row for each position of a text, with the chance of each context there, until the rows settle.
fn distributions<'m>(model: &Model, longest: u64, meter: &'m Meter<'m>) -> Result<Buf<'m, f64>> {
    let count = model.contexts.count();
    let mut all = Buf::filled(meter, count, 0.0)?;
    all[0] = 1.0;
    for position in (1..=LONGEST_MEMORY).take_while(|&position| position as u64 <= longest) {
        meter.tick(model.probabilities.len())?;
        all.resize((position + 1) * count, 0.0)?;
        let (before, own) = all[(position - 1) * count..].split_at_mut(count);
        for (context, &chance) in before.iter().enumerate() {
            for (letter, probability) in model.letters_after(context) {
                own[model.contexts.next(context, letter)] += chance * probability;
            }
        }
        let moved: f64 = before.iter().zip(own).map(|(old, new)| (old - *new).abs()).sum();
        if moved <= SETTLED {
            return Ok(all);
        }
    }
    if longest > LONGEST_MEMORY as u64 { Err(long_memory()) } else { Ok(all) }
}

impl<'m> Background<'m> {
    /// For texts of up to `longest` letters.
    pub(super) fn new(model: &'m Model, longest: u64, meter: &'m Meter<'m>) -> Result<Self> {
        let contexts = model.contexts;
        let distributions = distributions(model, longest, meter)?;
        let rows = distributions.chunks(contexts.count());
        // The last row also stands for the positions after it.
        let further = longest.saturating_sub(rows.len() as u64) as f64;
        let mut shares = Buf::filled(meter, contexts.count(), 0.0)?;
        for (from_last, row) in rows.rev().enumerate() {
            let positions = if from_last == 0 { 1.0 + further } else { 1.0 };
            let weight = positions / (longest + 1) as f64;
            shares.iter_mut().zip(row).for_each(|(share, chance)| *share += weight * chance);
        }

        let mut frequencies = Buf::filled(meter, contexts.letters, 0.0)?;
        let mut arrivals = Buf::new(meter);
        for from in (0..contexts.count()).filter(|&from| shares[from] > 0.0) {
            meter.tick(8 * contexts.letters)?;
            let is_full = from >= contexts.first(contexts.order);
            for (letter, probability) in model.letters_after(from) {
                frequencies[letter] += shares[from] * probability;
                let forgotten =
                    is_full.then(|| contexts.letters_of(from).last().unwrap_or(letter) as u8);
                let to = contexts.next(from, letter) as u32;
                arrivals.push(Arrival { to, from: from as u32, probability, forgotten })?;
            }
        }
        arrivals.sort_unstable_by_key(|arrival| (arrival.to, arrival.from, arrival.forgotten));
        let first =
            |context: usize| arrivals.partition_point(|arrival| (arrival.to as usize) < context);
        let ranges =
            Buf::collect(meter, (0..contexts.count()).map(|own| first(own)..first(own + 1)))?;
        Ok(Background { model, distributions, shares, frequencies, arrivals, ranges })
    }

    #[inline]
    pub(super) fn arrivals(&self, context: u32) -> &[Arrival] {
        &self.arrivals[self.ranges[context as usize].clone()]
    }

    /// The expectation of a function of the context, at each position up to the one that holds for ever.
    pub(super) fn expectations(&self, by_context: &[f64]) -> Result<Buf<'m, f64>> {
        let meter = self.shares.meter();
        meter.tick(self.distributions.len())?;
        let expect =
            |row: &[f64]| row.iter().zip(by_context).map(|(chance, value)| chance * value).sum();
        Buf::collect(meter, self.distributions.chunks(by_context.len()).map(expect))
    }

    /// The expectation that a function of the context has a letter later.
    pub(super) fn a_letter_later(&self, by_context: &[f64]) -> Result<Buf<'m, f64>> {
        let mut earlier = Buf::filled(self.shares.meter(), by_context.len(), 0.0)?;
        self.shares.meter().tick(self.arrivals.len())?;
        for arrival in self.arrivals.iter() {
            earlier[arrival.from as usize] += arrival.probability * by_context[arrival.to as usize];
        }
        Ok(earlier)
    }

    /// How much a function differs among the contexts that come.
    pub(super) fn variation(&self, by_context: &[f64]) -> f64 {
        let values = || {
            let with_shares = by_context.iter().zip(self.shares.iter());
            with_shares.filter(|&(_, &share)| share > 0.0).map(|(&value, _)| value)
        };
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    }
}
