//! What statistics need to know of real sequences.

use super::contexts::Contexts;
use super::lengths::{Group, Lengths};
use super::model::Model;
use crate::alphabet::Alphabet;
use crate::budget::{Budget, Buf, Meter, Task};
use crate::dfa::{Dfa, StateId};
use crate::error::{Error, Result};

/// The word counts and lengths of some sequences, from which to estimate a [`Model`].
///
/// Each record, and each stretch between unknown bytes, is a text of its own.
///
/// ```
/// # use motifdfa::*;
/// let (dna, budget) = (Alphabet::dna(), Budget::default());
/// let mut sample = Sample::new(&dna, 0, &budget)?;
/// sample.add(b"AAACNNAAGT");
/// assert_eq!(sample.length(), 8);
///
/// let model = sample.estimate(&budget)?;
/// let statistics = Statistics::for_sample(&Dfa::compile(&dna, "A", 0)?, &model, &sample, &budget)?;
/// assert!((statistics.mean() - 5.0).abs() < 1e-9);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct Sample {
    alphabet: Alphabet,
    contexts: Contexts,
    /// How often each letter followed each context, counted under the longest context only.
    counts: Vec<u64>,
    /// By rising length.
    groups: Vec<Group>,
}

impl Sample {
    /// An empty sample, for a model of the given order.
    ///
    /// # Errors
    /// If the order is above 5 or too high for so many letters, or the counts exceed the budget.
    pub fn new(alphabet: &Alphabet, order: u32, budget: &Budget) -> Result<Sample> {
        let contexts = Contexts::new(alphabet, order)?;
        let counts =
            Buf::filled(&budget.meter(Task::Statistics), contexts.entries(), 0)?.into_vec();
        Ok(Sample { alphabet: alphabet.clone(), contexts, counts, groups: Vec::new() })
    }

    /// Adds a whole record.
    ///
    /// # Panics
    /// If the system refuses the little memory that the lengths take.
    pub fn add(&mut self, text: &[u8]) {
        self.try_add(text).expect("memory for the lengths");
    }

    /// Adds all of the record or nothing.
    pub(crate) fn try_add(&mut self, text: &[u8]) -> Result<()> {
        // n letters make at most √(2n) different lengths, so no insertion below allocates.
        self.groups.try_reserve((2 * text.len()).isqrt()).map_err(|_| Error::OUT_OF_MEMORY)?;
        let Contexts { letters, order } = self.contexts;
        let map = self.alphabet.byte_map();
        // Where the counts of the longest contexts start.
        let full = self.contexts.first(order) * letters;
        let letter = |byte: &u8| usize::from(map[usize::from(*byte)]);
        let oldest_weight = letters.pow(order);
        for stretch in self.alphabet.stretches(text) {
            let length = stretch.len() as u64;
            match self.groups.binary_search_by_key(&length, |group| group.length) {
                Ok(place) => self.groups[place].texts += 1,
                Err(place) => self.groups.insert(place, Group { length, texts: 1 }),
            }
            let (head, rest) = stretch.split_at(stretch.len().min(order as usize));
            // `word` is the latest letters as a number, whose oldest digit is taken off as they move on.
            let mut word = 0;
            let mut context = 0;
            for byte in head {
                self.counts[context * letters + letter(byte)] += 1;
                context = self.contexts.next(context, letter(byte));
                word = word * letters + letter(byte);
            }
            for (oldest, newest) in stretch.iter().zip(rest) {
                word = word * letters + letter(newest);
                self.counts[full + word] += 1;
                word -= letter(oldest) * oldest_weight;
            }
        }
        Ok(())
    }

    pub(crate) fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The number of known letters so far.
    pub fn length(&self) -> u64 {
        self.groups.iter().map(|group| group.length * group.texts).sum()
    }

    /// The maximum-likelihood model, without pseudocounts.
    ///
    /// A text's first letters, which have short contexts, follow the estimates of those lower
    /// orders. A context that no letter followed takes the estimate of its longest suffix that
    /// one did.
    ///
    /// # Errors
    /// If the sample has no known letter, or the work exceeds the budget or is cancelled.
    pub fn estimate(&self, budget: &Budget) -> Result<Model> {
        let meter = &budget.meter(Task::Statistics);
        meter.charge(self.memory_usage())?;
        let Contexts { letters, order } = self.contexts;
        let mut weights = Buf::collect(meter, self.counts.iter().map(|&count| count as f64))?;
        // A word also counts for the word without its oldest letter.
        for length in (1..=order).rev() {
            // Where the entries of the contexts of this length start, and those of the next shorter.
            let own = self.contexts.first(length) * letters;
            let shorter = self.contexts.first(length - 1) * letters;
            let shorter_words = letters.pow(length);
            for word in 0..letters.pow(length + 1) {
                meter.tick(2)?;
                weights[shorter + word % shorter_words] += weights[own + word];
            }
        }
        Model::from_weights(&self.alphabet, self.contexts, weights, meter)
    }

    pub(super) fn lengths(&self, meter: &Meter) -> Result<Lengths> {
        meter.charge(self.memory_usage())?;
        Lengths::of_groups(self.groups.iter().copied(), meter)
    }

    /// The bytes that the sample takes.
    pub fn memory_usage(&self) -> usize {
        size_of_val(&*self.counts) + size_of::<Group>() * self.groups.capacity()
    }
}

impl Dfa {
    /// The count that [`Statistics`](crate::Statistics) is about: the positions of `text` at which the
    /// automaton accepts. Each stretch between unknown bytes is a text of its own, also for `<` and `>`.
    pub fn count_ends(&self, text: &[u8]) -> u64 {
        let map = self.alphabet().byte_map();
        let step = |state: StateId, byte: u8| {
            StateId(self.row(state.index())[usize::from(map[usize::from(byte)])])
        };
        let mut count = 0;
        for stretch in self.alphabet().stretches(text) {
            let (&last, others) = stretch.split_last().expect("a stretch has a letter");
            let mut state = StateId::START;
            for &byte in others {
                state = step(state, byte);
                count += u64::from(self.is_accepting(state));
            }
            count += u64::from(self.is_accepting_at_end(step(state, last)));
        }
        count
    }
}
