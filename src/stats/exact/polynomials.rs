//! G at every point, from one walk.
//!
//! A short text seldom has many hits. So a walk whose entries are polynomials in z, with a coefficient for
//! each count so far, needs few terms. Let A(n) be the sum of the accepting states' entries at letter n,
//! before they are multiplied by z. Then for texts of n letters, and for longer ones once the walk has settled:
//!
//! ```text
//! G(n) = 1 + (z - 1) (A(1) + ... + A(n))            G(n + m) = G(n) (G(n) / G(n - 1))^m
//! ```
//!
//! That is cheap to evaluate anywhere, but it may have too few letters or terms. Too few letters show when
//! earlier ones give another G. Too few terms show against [`Walking`] at a single real point: all the
//! coefficients are positive, so what is missing there bounds what is missing on any circle inside it.

use super::circle::Circle;
use super::complex::{Complex, SMALL, exp_m1, ln_1p};
use super::generating::{Generating, Value};
use super::problem::{Problem, inaccurate};
use super::series::Series;
use super::walking::Walking;
use crate::budget::{Buf, Meter};
use crate::error::Result;

/// Terms come in blocks of a cache line, for which the compiler makes vector instructions.
const BLOCK: usize = 8;
/// With more, a walk costs as much as one for each point would.
const MOST_TERMS: usize = 128;
/// What each cause may add to the error of ln G. A result's relative error is up to 50 times their sum.
const MOST_ERROR: f64 = 1e-9;
/// The relative error of a polynomial whose terms do not cancel: a rounding for each of a hundred letters.
const ROUNDING: f64 = 2e-14;
/// A walk is first judged after so many times the chain's depth, and given up after the second.
const FIRST_DEPTHS: u64 = 2;
const MOST_DEPTHS: u64 = 40;
/// A chain counts as at least so deep, since the model too must forget its start.
const LEAST_DEPTH: u64 = 8;

type Block = [f64; BLOCK];

/// What is kept of each letter: A, the sum of A so far, and the sum over the states that count at the end.
#[derive(Clone, Copy)]
enum Kept {
    Hits,
    HitsSoFar,
    HitsAtEnd,
}

const KEPT_PER_LETTER: usize = 3;

/// A number, with its absolute error.
#[derive(Clone, Copy)]
struct Rounded {
    value: Complex,
    error: f64,
}

impl Rounded {
    /// Of 1 plus this.
    fn ln_1p(self) -> Value {
        let Rounded { value, error } = self;
        let ln = if value.l1_norm() < SMALL { ln_1p(value) } else { (1.0 + value).ln() };
        Value { ln, error: error / (1.0 + value).norm() }
    }
}

/// A point, and how many terms are taken there.
#[derive(Clone, Copy)]
struct Point {
    z: Complex,
    z_minus_1: Complex,
    terms: usize,
}

pub(super) struct Polynomials<'a, 'm> {
    problem: &'a Problem,
    terms: usize,
    letters: u64,
    /// The terms of each state in turn, and room for the next letter's.
    entries: Buf<'m, f64>,
    spare: Buf<'m, f64>,
    /// The terms of what is kept of each letter, from letter 0.
    kept: Buf<'m, f64>,
    /// How far ln G was from that of a plain walk.
    shortfall: f64,
}

impl<'a, 'm> Polynomials<'a, 'm> {
    pub(super) fn new(problem: &'a Problem, meter: &'m Meter<'m>) -> Result<Self> {
        let mut polynomials = Polynomials {
            problem,
            terms: 0,
            letters: 0,
            entries: Buf::new(meter),
            spare: Buf::new(meter),
            kept: Buf::new(meter),
            shortfall: 0.0,
        };
        polynomials.restart(BLOCK, polynomials.letters_for(FIRST_DEPTHS))?;
        Ok(polynomials)
    }

    pub(super) fn meter(&self) -> &'m Meter<'m> {
        self.kept.meter()
    }

    fn letters_for(&self, depths: u64) -> u64 {
        depths * self.problem.chain.depth.max(LEAST_DEPTH)
    }

    /// Walks `letters` from the start, with polynomials of `terms`.
    fn restart(&mut self, terms: usize, letters: u64) -> Result<()> {
        if terms > MOST_TERMS {
            return Err(inaccurate());
        }
        self.terms = terms;
        self.letters = 0;
        for (buffer, polynomials) in [
            (&mut self.entries, self.problem.chain.states),
            (&mut self.spare, self.problem.chain.states),
            (&mut self.kept, KEPT_PER_LETTER),
        ] {
            // The old one is freed first, so that the budget need not hold both.
            *buffer = Buf::new(buffer.meter());
            *buffer = Buf::filled_for_random_access(buffer.meter(), polynomials * terms, 0.0)?;
        }
        self.entries[0] = 1.0;
        self.walk_to(letters)
    }

    fn walk_to(&mut self, letters: u64) -> Result<()> {
        let letters = letters.min(self.problem.lengths.longest());
        let steps_per_letter = self.problem.chain.step_cost() * self.terms / BLOCK;
        self.meter().expect_steps((letters - self.letters) as f64 * steps_per_letter as f64)?;
        while self.letters < letters {
            self.follow_edges()?;
            self.count_visits()?;
            self.letters += 1;
        }
        Ok(())
    }

    fn follow_edges(&mut self) -> Result<()> {
        let meter = self.meter();
        let blocks = self.terms / BLOCK;
        std::mem::swap(&mut self.entries, &mut self.spare);
        meter.tick(self.problem.chain.states * blocks)?;
        self.entries.fill(0.0);
        let next: &mut [Block] = self.entries.as_chunks_mut().0;
        let current: &[Block] = self.spare.as_chunks().0;
        for edges in self.problem.chain.edge_runs() {
            meter.tick(edges.len() * blocks)?;
            for edge in edges {
                let from = &current[edge.from as usize * blocks..][..blocks];
                for (to, from) in next[edge.to as usize * blocks..][..blocks].iter_mut().zip(from) {
                    *to = std::array::from_fn(|term| to[term] + from[term] * edge.probability);
                }
            }
        }
        Ok(())
    }

    /// Keeps this letter's sums, and multiplies the accepting entries by z. Their last terms are lost.
    fn count_visits(&mut self) -> Result<()> {
        let terms = self.terms;
        let first = self.kept.len();
        // `sum` is one polynomial, and only as much of `more` is read.
        let add = |sum: &mut [f64], more: &[f64]| {
            sum.iter_mut().zip(more).for_each(|(sum, more)| *sum += more)
        };
        self.kept.resize(first + KEPT_PER_LETTER * terms, 0.0)?;
        let (earlier, own) = self.kept.split_at_mut(first);
        let (hits, rest) = own.split_at_mut(terms);
        let (so_far, at_end) = rest.split_at_mut(terms);
        for &state in &self.problem.chain.accepting {
            let entry = &mut self.entries[state as usize * terms..][..terms];
            add(hits, entry);
            entry.copy_within(..terms - 1, 1);
            entry[0] = 0.0;
        }
        let letter_before = &earlier[first - KEPT_PER_LETTER * terms..];
        add(so_far, &letter_before[Kept::HitsSoFar as usize * terms..]);
        add(so_far, hits);
        for &state in &self.problem.chain.at_end {
            add(at_end, &self.entries[state as usize * terms..]);
        }
        Ok(())
    }

    /// z - 1 times the sum of these polynomials of a letter, by Horner's rule.
    fn change(&self, kinds: &[Kept], letter: u64, point: Point) -> Rounded {
        let own = &self.kept[letter as usize * KEPT_PER_LETTER * self.terms..];
        let radius = point.z.norm();
        let mut sum = Complex::ZERO;
        // The same at |z|, where no terms cancel. Rounding is in proportion to that.
        let mut size = 0.0;
        for term in (0..point.terms).rev() {
            let coefficient: f64 =
                kinds.iter().map(|&kind| own[kind as usize * self.terms + term]).sum();
            sum = sum * point.z + coefficient;
            size = size * radius + coefficient;
        }
        Rounded { value: point.z_minus_1 * sum, error: ROUNDING * point.z_minus_1.norm() * size }
    }

    /// G for one text, no longer than the walk.
    fn of_text(&self, letters: u64, point: Point) -> Value {
        self.change(&[Kept::HitsSoFar, Kept::HitsAtEnd], letters, point).ln_1p()
    }

    /// G(n) / G(n - 1) = 1 + (z - 1) A(n) / G(n - 1), which keeps the digits of a rare motif.
    fn factor(&self, letter: u64, point: Point) -> Value {
        let before = self.change(&[Kept::HitsSoFar], letter - 1, point);
        let gained = self.change(&[Kept::Hits], letter, point);
        let value = gained.value / (1.0 + before.value);
        let error = (gained.error + value.norm() * before.error) / (1.0 + before.value).norm();
        Rounded { value, error }.ln_1p()
    }

    /// G for the texts that are longer than the walk, as if that had settled after `letters`.
    fn of_long_texts(&self, letters: u64, point: Point) -> Value {
        let groups = &self.problem.lengths.groups;
        let long = &groups[groups.partition_point(|group| group.length <= self.letters)..];
        if long.is_empty() {
            return Value::ONE;
        }
        let texts = long.iter().map(|group| group.texts).sum();
        let further = long.iter().map(|group| (group.length - letters) * group.texts).sum();
        let walked = Value::ONE.times_power(self.of_text(letters, point), texts);
        walked.times_power(self.factor(letters, point), further)
    }

    /// Its error is that of rounding alone.
    fn of_all_texts(&self, point: Point) -> Value {
        let short =
            self.problem.lengths.groups.iter().take_while(|group| group.length <= self.letters);
        short.fold(self.of_long_texts(self.letters, point), |total, group| {
            total.times_power(self.of_text(group.length, point), group.texts)
        })
    }

    /// How much ln G depends on where the walk is taken to have settled. As in a plain walk, both the last
    /// letter and the last quarter are tried, or a cycle could pass for a rest.
    fn drift(&self, point: Point) -> f64 {
        let [last, before, earlier] = [self.letters, self.letters - 1, self.letters * 3 / 4]
            .map(|letters| self.of_long_texts(letters, point).ln);
        (last - before).norm() + (last - earlier).norm()
    }

    fn point(&self, ln_z: Complex) -> Point {
        Point { z: ln_z.exp(), z_minus_1: exp_m1(ln_z), terms: self.terms }
    }

    /// One that suits `count`, with as many letters and terms as that takes.
    pub(super) fn circle(&mut self, count: u64) -> Result<Circle<'m>> {
        // A value that has overflowed is no number, and fails this too.
        let is_small = |error: f64| error <= MOST_ERROR;
        loop {
            let outline = Series::new(self.problem, self, count, self.meter()).outline()?;
            let ln_z = Complex::from(outline.outermost_ln_radius());
            let point = self.point(ln_z);
            let own = self.of_all_texts(point);
            let without_last_term = self.of_all_texts(Point { terms: self.terms - 1, ..point });
            // The cheap tests come first. A last term that matters suggests that later ones would.
            if !is_small((own.ln - without_last_term.ln).norm()) {
                self.restart(2 * self.terms, self.letters)?;
                continue;
            }
            // Nothing mends rounding, or a walk that does not settle.
            if !is_small(own.error) || self.letters > self.letters_for(MOST_DEPTHS) {
                return Err(inaccurate());
            }
            if !is_small(self.drift(point)) {
                self.walk_to(self.letters + self.letters / 4)?;
                continue;
            }
            // Only a plain walk shows for certain that no terms are missing.
            let walked = Walking::new(self.problem, self.meter()).at(ln_z)?;
            self.shortfall = (own.ln - walked.ln).norm() + walked.error;
            if is_small(self.shortfall) {
                return Series::new(self.problem, self, count, self.meter()).transform(outline);
            }
            self.restart(2 * self.terms, self.letters)?;
        }
    }
}

impl Generating for Polynomials<'_, '_> {
    type Envelope = ();

    /// Points are cheap here, and with many the circle that bounds the aliases is close by.
    const FEWEST_POINTS: u64 = 1024;

    fn at(&self, ln_z: Complex) -> Result<Value> {
        /// For the three guesses at the long texts, and the one that is used.
        const POLYNOMIALS_OF_LONG_TEXTS: usize = 12;
        let groups = self.problem.lengths.groups.len();
        let polynomials = POLYNOMIALS_OF_LONG_TEXTS + groups.min(self.letters as usize);
        self.meter().tick(polynomials * self.terms + 4 * groups)?;
        let point = self.point(ln_z);
        let Value { ln, error } = self.of_all_texts(point);
        Ok(Value { ln, error: error + self.drift(point) + self.shortfall })
    }

    fn at_center(&self, ln_radius: f64) -> Result<(Value, ())> {
        Ok((self.at(ln_radius.into())?, ()))
    }

    fn on_circle(&self, ln_z: Complex, (): &()) -> Result<Value> {
        self.at(ln_z)
    }
}
