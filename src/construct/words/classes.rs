//! Classes of letters that no motif tells apart.
//!
//! A zinc finger pattern sees four kinds of amino acid, not twenty. Constructions work on the
//! classes, and the table gets its full width at the end. Classes are ordered by their first
//! letters, so breadth-first numbering comes out the same over either.

use crate::alphabet::{Letter, LetterSet};
use crate::budget::{Buf, Meter};
use crate::construct::job::Job;
use crate::error::Result;
use crate::motif::{Body, Parsed};

pub(crate) struct Classes {
    letters: usize,
    count: usize,
    class_of: [u8; 256],
    first_letter: [Letter; 256],
}

impl Classes {
    pub(crate) fn of(job: &Job, meter: &Meter) -> Result<Classes> {
        let letters = job.alphabet.letter_count();
        let mut classes =
            Classes { letters, count: 1, class_of: [0; 256], first_letter: [Letter(0); 256] };
        if letters <= 5 && matches!(*job.members, [only] if job.motif(only).max_length() <= 10) {
            // For so small an automaton, looking for classes would take longer than it saves.
            job.alphabet.columns().for_each(|l| {
                (classes.class_of[l.index()], classes.first_letter[l.index()]) = (l.0, l)
            });
            return Ok(Classes { count: letters, ..classes });
        }
        let mut parsed = Parsed::new(meter);
        for &member in job.members {
            match job.motif(member).body() {
                _ if classes.count == letters => break,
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
        let mut split_off = [0u8; 256];
        for letter in (0..self.letters).map(|number| Letter(number as u8)) {
            let class = usize::from(self.class_of[letter.index()]);
            if set.contains(letter) != set.contains(self.first_letter[class]) {
                if split_off[class] == 0 {
                    (split_off[class], self.first_letter[self.count]) = (self.count as u8, letter);
                    self.count += 1;
                }
                self.class_of[letter.index()] = split_off[class];
            }
        }
    }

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
        // From the back, no entry is overwritten before it is read: a class's number is at most
        // that of its letters.
        for state in (0..states).rev() {
            meter.tick(self.letters)?;
            for (letter, &class) in self.class_of[..self.letters].iter().enumerate().rev() {
                table[state * self.letters + letter] =
                    table[state * self.count + usize::from(class)];
            }
        }
        Ok(())
    }
}
