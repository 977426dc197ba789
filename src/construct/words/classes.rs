//! Classes of letters that no motif tells apart.
//!
//! A zinc finger pattern sees four kinds of amino acid, not twenty. Constructions work on the
//! classes, and the table gets its full width at the end. Classes are ordered by their first
//! letters, so breadth-first numbering comes out the same over either.

use crate::alphabet::{Letter, LetterSet};
use crate::budget::{Buf, Meter};
use crate::construct::job::Job;
use crate::error::Result;
use crate::limits::MAX_LETTERS;
use crate::motif::{Body, Parsed};

/// For one DNA motif this short, looking for classes would take longer than it saves.
const LONGEST_UNCLASSED: usize = 10;
const MOST_LETTERS_UNCLASSED: usize = 5;
/// Rows are widened this many at a time, out of a copy that stays in the cache.
const ROWS_AT_ONCE: usize = 256;

pub(crate) struct Classes {
    letters: usize,
    count: usize,
    class_of: [u8; MAX_LETTERS],
    first_letter: [Letter; MAX_LETTERS],
}

impl Classes {
    pub(crate) fn of(job: &Job, meter: &Meter) -> Result<Classes> {
        let letters = job.alphabet.letter_count();
        let mut classes = Classes {
            letters,
            count: 1,
            class_of: [0; MAX_LETTERS],
            first_letter: [Letter(0); MAX_LETTERS],
        };
        let is_short =
            matches!(*job.members, [only] if job.motif(only).max_length() <= LONGEST_UNCLASSED);
        if is_short && letters <= MOST_LETTERS_UNCLASSED {
            for letter in job.alphabet.columns() {
                classes.class_of[letter.index()] = letter.0;
                classes.first_letter[letter.index()] = letter;
            }
            return Ok(Classes { count: letters, ..classes });
        }
        let mut parsed = Parsed::new(meter);
        for &member in job.members {
            match job.motif(member).body() {
                _ if classes.count == letters => break,
                // A matrix is read with a class for each letter.
                Body::Matrix(_) => {
                    job.alphabet.columns().for_each(|l| classes.refine(LetterSet::single(l)))
                }
                Body::Pattern(pattern) => {
                    parsed.load(job.alphabet, pattern, member.strand())?;
                    for element in parsed.elements() {
                        meter.tick(letters)?;
                        classes.refine(element.set);
                    }
                }
            }
        }
        Ok(classes.sorted())
    }

    /// Splits each class that has letters both inside and outside `set`.
    fn refine(&mut self, set: LetterSet) {
        if self.count == self.letters {
            return;
        }
        // A letter that parts from its class's first goes to a new class. 0 is never new.
        let mut split_off = [0u8; MAX_LETTERS];
        for letter in (0..self.letters).map(|number| Letter(number as u8)) {
            let class = usize::from(self.class_of[letter.index()]);
            if set.contains(letter) != set.contains(self.first_letter[class]) {
                if split_off[class] == 0 {
                    split_off[class] = self.count as u8;
                    self.first_letter[self.count] = letter;
                    self.count += 1;
                }
                self.class_of[letter.index()] = split_off[class];
            }
        }
    }

    /// Renumbers the classes in the order of their first letters.
    fn sorted(mut self) -> Classes {
        let firsts = self.first_letter;
        self.first_letter[..self.count].sort_unstable();
        for class in &mut self.class_of[..self.letters] {
            let first = firsts[usize::from(*class)];
            *class = self.first_letter[..self.count].partition_point(|&other| other < first) as u8;
        }
        self
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    pub(crate) fn class_of(&self, letter: Letter) -> u8 {
        self.class_of[letter.index()]
    }

    /// A letter that stands for each class.
    pub(crate) fn letters(&self) -> &[Letter] {
        &self.first_letter[..self.count]
    }

    /// Turns a column per class into a column per letter, in place.
    pub(crate) fn expand(&self, table: &mut Buf<u32>) -> Result<()> {
        if self.count == self.letters {
            return Ok(());
        }
        let (meter, states) = (table.meter(), table.len() / self.count);
        table.reserve_exact(states * (self.letters - self.count))?;
        table.resize(states * self.letters, 0)?;
        let mut narrow = Buf::new(meter);
        let class_of = &self.class_of[..self.letters];
        // From the back, no row is overwritten before it is read, since rows only move up.
        for first in (0..states).step_by(ROWS_AT_ONCE).rev() {
            let rows = first..states.min(first + ROWS_AT_ONCE);
            meter.tick(rows.len() * self.letters)?;
            narrow.clear();
            narrow.extend_from_slice(&table[rows.start * self.count..rows.end * self.count])?;
            let wide = &mut table[rows.start * self.letters..rows.end * self.letters];
            // DNA gets a loop of known length.
            match <[u8; 4]>::try_from(class_of) {
                Ok(class_of) => spread(&narrow, self.count, &class_of, wide),
                Err(_) => spread(&narrow, self.count, class_of, wide),
            }
        }
        Ok(())
    }
}

/// Fills each row of `wide` from that of `narrow`, which has an entry for each class.
#[inline(always)]
fn spread(narrow: &[u32], classes: usize, class_of: &[u8], wide: &mut [u32]) {
    for (wide, narrow) in wide.chunks_exact_mut(class_of.len()).zip(narrow.chunks_exact(classes)) {
        for (entry, &class) in wide.iter_mut().zip(class_of) {
            *entry = narrow[usize::from(class)];
        }
    }
}
