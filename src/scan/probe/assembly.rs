//! From motifs to probes.

use std::ops::Range;

use super::table::{ProbeId, Probes, StoredBranch, StoredForm, StoredPart, StoredProbe};
use crate::alphabet::{Alphabet, Letter, LetterSet, Unknown};
use crate::budget::{Buf, ListSet, Meter};
use crate::construct::Job;
use crate::error::{Error, Result};
use crate::limits::MAX_LETTERS;
use crate::motif::{Body, Branch, Element, Label, Matrix, Motif, Parsed, Pattern, Strand};
use crate::scan::columns::{Column, Columns, FORBIDDEN};
use crate::scan::myers::Masks;

/// Before a gap, the verifier has many starts to follow. From this many copies on, it is faster to
/// take a repeat for all of them at once than a column at a time.
const FEWEST_COPIES_AT_ONCE: u32 = 8;

struct Assembly<'a, 'm> {
    alphabet: &'a Alphabet,
    branches: Buf<'m, StoredBranch>,
    parts: Buf<'m, StoredPart>,
    offsets: Buf<'m, u32>,
    distinct: ListSet<'m>,
    /// The offset of each unprotected single letter's column, of which large sets mostly consist.
    plain: [Option<u32>; MAX_LETTERS],
}

fn number(count: usize) -> Result<u32> {
    let too_many = |_| Error::limit("the motifs have more positions than 32 bits can number");
    u32::try_from(count).map_err(too_many)
}

impl Assembly<'_, '_> {
    /// The offset of a column. Where unknown bytes break the text, their code is forbidden.
    fn intern(&mut self, cost: impl Fn(Letter) -> u32, deletion: u32) -> Result<u32> {
        let height = self.alphabet.letters().len() + 2;
        let mut column = [FORBIDDEN; MAX_LETTERS + 1];
        self.alphabet.columns().for_each(|letter| column[letter.index()] = cost(letter));
        column[height - 1] = deletion;
        number(self.distinct.intern(&column[..height])? * height)
    }

    fn intern_set(&mut self, set: LetterSet, is_protected: bool) -> Result<u32> {
        let plain = set.only().filter(|_| !is_protected).map(Letter::index);
        if let Some(offset) = plain.and_then(|letter| self.plain[letter]) {
            return Ok(offset);
        }
        let error = if is_protected { FORBIDDEN } else { 1 };
        let offset = self.intern(|letter| if set.contains(letter) { 0 } else { error }, error)?;
        if let Some(letter) = plain {
            self.plain[letter] = Some(offset);
        }
        Ok(offset)
    }

    fn add_matrix(&mut self, matrix: &Matrix, strand: Strand) -> Result<StoredForm> {
        if matrix.threshold.is_none() {
            return Ok(StoredForm::Never);
        }
        let first = number(self.offsets.len())?;
        for position in 0..matrix.width() {
            let score = |letter| matrix.score(strand, position, letter);
            let highest = self.alphabet.columns().map(score).fold(i32::MIN, i32::max);
            let offset = self.intern(|letter| highest.abs_diff(score(letter)), FORBIDDEN)?;
            self.offsets.push(offset)?;
        }
        Ok(StoredForm::Fixed(StoredPart::Columns { offsets: first..number(self.offsets.len())? }))
    }

    /// Spells out elements of fixed length. Only a pattern that has no others can be protected,
    /// so where that matters, they start at its first position.
    fn add_columns(
        &mut self,
        elements: &[Element],
        pattern: Pattern,
        strand: Strand,
    ) -> Result<Range<u32>> {
        let (first, mut position) = (number(self.offsets.len())?, 0);
        for element in elements {
            for _ in 0..element.max {
                self.offsets.meter().tick(2)?;
                let is_protected = pattern.protects(position, strand == Strand::Reverse);
                let offset = self.intern_set(element.set, is_protected)?;
                self.offsets.push(offset)?;
                position += 1;
            }
        }
        Ok(first..number(self.offsets.len())?)
    }

    fn add_branch(&mut self, branch: Branch, pattern: Pattern, strand: Strand) -> Result<()> {
        let first = number(self.parts.len())?;
        let is_gap = |element: &Element| element.min != element.max;
        let last_gap = branch.elements.iter().rposition(is_gap);
        let mut spelled = 0;
        for (index, element) in branch.elements.iter().enumerate() {
            let is_before_gap = last_gap.is_some_and(|gap| index < gap);
            if is_gap(element) || (is_before_gap && element.max >= FEWEST_COPIES_AT_ONCE) {
                self.add_part(&branch.elements[spelled..index], pattern, strand)?;
                let offset = self.intern_set(element.set, false)?;
                self.parts.push(StoredPart::Repeat {
                    offset,
                    min: element.min,
                    max: element.max,
                })?;
                spelled = index + 1;
            }
        }
        self.add_part(&branch.elements[spelled..], pattern, strand)?;
        let (parts, Branch { at_start, at_end, .. }) = (first..number(self.parts.len())?, branch);
        self.branches.push(StoredBranch { parts, reversed_masks: 0..0, at_start, at_end })
    }

    fn add_part(&mut self, elements: &[Element], pattern: Pattern, strand: Strand) -> Result<()> {
        let offsets = self.add_columns(elements, pattern, strand)?;
        if offsets.is_empty() { Ok(()) } else { self.parts.push(StoredPart::Columns { offsets }) }
    }

    fn add_pattern(
        &mut self,
        pattern: Pattern,
        parsed: &Parsed,
        strand: Strand,
    ) -> Result<StoredForm> {
        let is_fixed = parsed.branches().len() == 1
            && pattern.distance.indels() == 0
            && parsed.elements().iter().all(|element| element.min == element.max)
            && !parsed.branches().any(|branch| branch.is_anchored());
        if is_fixed {
            let offsets = self.add_columns(parsed.elements(), pattern, strand)?;
            return Ok(StoredForm::Fixed(StoredPart::Columns { offsets }));
        }
        let first = number(self.branches.len())?;
        parsed.branches().try_for_each(|branch| self.add_branch(branch, pattern, strand))?;
        Ok(StoredForm::Varied { branches: first..number(self.branches.len())? })
    }

    fn add(&mut self, motif: &Motif, label: Label, parsed: &mut Parsed) -> Result<StoredProbe> {
        let (strand, longest) = (label.strand(), motif.max_length() as u32);
        Ok(match motif.body() {
            Body::Matrix(matrix) => StoredProbe {
                label,
                form: self.add_matrix(matrix, strand)?,
                limit: matrix.slack().unwrap_or(0),
                longest,
                best_score: Some(matrix.best_score()),
                has_edits: false,
                has_twin: false,
            },
            Body::Pattern(pattern) => {
                parsed.load(self.alphabet, pattern, strand)?;
                StoredProbe {
                    label,
                    form: self.add_pattern(pattern, parsed, strand)?,
                    limit: pattern.distance.errors() as u32,
                    longest,
                    best_score: None,
                    has_edits: pattern.distance.indels() > 0,
                    has_twin: false,
                }
            }
        })
    }
}

impl Probes {
    /// One for each member of `job`, in their order.
    pub(in crate::scan) fn new(job: &Job, meter: &Meter) -> Result<Probes> {
        let mut assembly = Assembly {
            alphabet: job.alphabet,
            branches: Buf::new(meter),
            parts: Buf::new(meter),
            offsets: Buf::new(meter),
            distinct: ListSet::new(meter),
            plain: [None; MAX_LETTERS],
        };
        for letter in job.alphabet.columns().take(job.alphabet.letters().len()) {
            assembly.intern_set(LetterSet::single(letter), false)?;
        }
        let mut probes = Buf::with_capacity(meter, job.members.len())?;
        let mut parsed = Parsed::new(meter);
        for &label in job.members {
            probes.push(assembly.add(&job.motifs[label.motif()], label, &mut parsed)?)?;
        }
        let Assembly { branches, parts, offsets, distinct, .. } = assembly;
        let costs = (0..distinct.len()).flat_map(|id| distinct.get(id)).copied();
        let mut all = Probes {
            masks: Vec::new(),
            probes: probes.into_vec(),
            branches: branches.into_vec(),
            parts: parts.into_vec(),
            offsets: offsets.into_vec(),
            costs: Buf::collect(meter, costs)?.into_vec(),
            strands: job.members.len() / job.motifs.len(),
            unknown: job.alphabet.letters().len() as u8,
            unknown_breaks: job.alphabet.unknown() == Unknown::Break,
            span: job.longest().max(1),
        };
        all.add_masks(meter)?;
        for id in all.ids().skip(all.strands) {
            meter.tick(all.get(id).longest())?;
            all.probes[id.index()].has_twin = all.are_alike(id, ProbeId(id.0 - all.strands as u32));
        }
        Ok(all)
    }

    fn add_masks(&mut self, meter: &Meter) -> Result<()> {
        let mut masks = Buf::new(meter);
        for id in self.ids() {
            let StoredForm::Varied { ref branches } = self.probes[id.index()].form else {
                continue;
            };
            for (index, place) in branches.clone().enumerate() {
                let (probe, first) = (self.get(id), number(masks.len())?);
                let columns = probe.branch(index).columns();
                let is_plain = |columns: &Columns| {
                    probe.indels() > 0 && !columns.iter().any(Column::is_protected)
                };
                if let Some(columns) = columns.filter(is_plain) {
                    Masks::append(columns.iter().rev(), usize::from(self.unknown) + 1, &mut masks)?;
                }
                self.branches[place as usize].reversed_masks = first..number(masks.len())?;
            }
        }
        self.masks = masks.into_vec();
        Ok(())
    }

    fn are_alike(&self, a: ProbeId, b: ProbeId) -> bool {
        let outline = |id: ProbeId| {
            let probe = self.get(id);
            let is_simple = !probe.is_matrix() && probe.branches().len() <= 1;
            let columns = probe.alternatives().next().filter(|_| is_simple)?.columns()?;
            Some(((probe.limit(), probe.indels(), columns.len()), columns.offsets))
        };
        // The columns of single letters come first.
        let first_other = u32::from(self.unknown) * (u32::from(self.unknown) + 2);
        outline(a).zip(outline(b)).is_some_and(|((sizes, own), (other_sizes, other))| {
            sizes == other_sizes
                && own.iter().zip(other).all(|(&a, &b)| a == b || a.max(b) < first_other)
        })
    }
}
