//! From motifs to probes.

use std::ops::Range;

use super::table::{
    ProbeId, Probes, StoredBranch, StoredForm, StoredPart, StoredProbe, StoredStep,
};
use crate::alphabet::{Alphabet, Letter, LetterSet, Unknown};
use crate::budget::{Buf, ListSet, Meter};
use crate::construct::Job;
use crate::error::{Error, Result};
use crate::limits::MAX_LETTERS;
use crate::motif::{
    Body, Bracket, Branch, Element, Label, Matrix, Motif, Parsed, Pattern, Step, Strand, outline,
};
use crate::scan::columns::{Column, Columns, FORBIDDEN};
use crate::scan::myers::Masks;

/// Before a gap, the verifier has many starts to follow. From this many copies on, it is faster to
/// take a repeat for all of them at once than a column at a time.
const FEWEST_COPIES_AT_ONCE: u32 = 8;

struct Assembly<'a, 'm> {
    alphabet: &'a Alphabet,
    branches: Buf<'m, StoredBranch>,
    parts: Buf<'m, StoredPart>,
    steps: Buf<'m, StoredStep>,
    depth: usize,
    /// The latest branch's outline, kept for its memory.
    elements: Buf<'m, Element>,
    offsets: Buf<'m, u32>,
    distinct: ListSet<'m>,
    /// The offset of each unprotected single letter's column, of which large sets mostly consist.
    plain: [Option<u32>; MAX_LETTERS],
}

/// Says whether a position is protected, counted from 0 as the occurrence reads on the forward strand.
type Protection<'a> = &'a dyn Fn(usize) -> bool;

fn number(count: usize) -> Result<u32> {
    let too_many = |_| Error::limit("the motifs have more positions than 32 bits can number");
    u32::try_from(count).map_err(too_many)
}

impl Assembly<'_, '_> {
    /// The offset of a column. Where unknown bytes break the text, their code is forbidden.
    fn intern(&mut self, cost: impl Fn(Letter) -> u32, deletion: u32) -> Result<u32> {
        // The known letters, the unknown code and the deletion.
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

    /// Spells out elements of fixed length.
    fn add_columns(
        &mut self,
        elements: impl Iterator<Item = Element>,
        protects: impl Fn(usize) -> bool,
    ) -> Result<Range<u32>> {
        let first = number(self.offsets.len())?;
        let mut position = 0;
        for element in elements {
            for _ in 0..element.max {
                self.offsets.meter().tick(2)?;
                let offset = self.intern_set(element.set, protects(position))?;
                self.offsets.push(offset)?;
                position += 1;
            }
        }
        Ok(first..number(self.offsets.len())?)
    }

    /// Appends the parts of elements that follow each other. Only a pattern of fixed length can be
    /// protected, so where that matters, they become one part.
    fn add_parts(&mut self, elements: &[Element], protects: Protection) -> Result<()> {
        let is_gap = |element: &Element| element.min != element.max;
        let last_gap = elements.iter().rposition(is_gap);
        let mut spelled = 0;
        for (index, element @ &Element { set, min, max }) in elements.iter().enumerate() {
            let is_before_gap = last_gap.is_some_and(|gap| index < gap);
            if is_gap(element) || (is_before_gap && max >= FEWEST_COPIES_AT_ONCE) {
                self.add_part(&elements[spelled..index], protects)?;
                let offset = self.intern_set(set, false)?;
                self.parts.push(StoredPart::Repeat { offset, min, max })?;
                spelled = index + 1;
            }
        }
        self.add_part(&elements[spelled..], protects)
    }

    fn add_part(&mut self, elements: &[Element], protects: Protection) -> Result<()> {
        let offsets = self.add_columns(elements.iter().copied(), protects)?;
        if offsets.is_empty() { Ok(()) } else { self.parts.push(StoredPart::Columns { offsets }) }
    }

    /// Appends the steps of an alternative that has groups.
    fn add_steps(&mut self, steps: &[Step], protects: Protection) -> Result<()> {
        let meter = self.steps.meter();
        // Positions matter only for protection, and all the choices of a group then have one length.
        let mut position = 0;
        let mut group_positions = Buf::new(meter);
        for run in steps.chunk_by(|a, b| a.element().is_some() && b.element().is_some()) {
            if let [Step::Bracket(bracket)] = *run {
                match bracket {
                    Bracket::Open => group_positions.push(position)?,
                    Bracket::Or => position = *group_positions.last().expect("brackets match"),
                    Bracket::Close => _ = group_positions.pop(),
                }
                self.depth = self.depth.max(group_positions.len());
                self.steps.push(StoredStep::Bracket(bracket))?;
                continue;
            }
            // The run's parts are made at the end of `parts`, and moved from there into steps.
            let elements = Buf::collect(meter, outline(run))?;
            let first_part = self.parts.len();
            self.add_parts(&elements, &|index| protects(position + index))?;
            let follows_protected = position > 0 && protects(position - 1);
            for part in self.parts[first_part..].iter().cloned() {
                self.steps.push(StoredStep::Part { part, follows_protected })?;
            }
            self.parts.truncate(first_part);
            position += elements.iter().map(|element| element.max as usize).sum::<usize>();
        }
        Ok(())
    }

    fn add_branch(&mut self, branch: Branch, protects: Protection) -> Result<()> {
        let first_part = number(self.parts.len())?;
        let first_step = number(self.steps.len())?;
        let mut elements = std::mem::replace(&mut self.elements, Buf::new(self.parts.meter()));
        elements.clear();
        elements.extend(outline(branch.steps))?;
        if branch.has_groups() {
            self.add_steps(branch.steps, protects)?;
            self.add_parts(&elements, &|_| false)?;
        } else {
            self.add_parts(&elements, protects)?;
        }
        self.elements = elements;
        self.branches.push(StoredBranch {
            parts: first_part..number(self.parts.len())?,
            steps: first_step..number(self.steps.len())?,
            reversed_masks: 0..0,
            at_start: branch.at_start,
            at_end: branch.at_end,
        })
    }

    fn add_pattern(
        &mut self,
        pattern: Pattern,
        parsed: &Parsed,
        strand: Strand,
    ) -> Result<StoredForm> {
        let protects = |position| pattern.protects(position, strand == Strand::Reverse);
        if pattern.is_one_window(parsed) {
            let offsets = self.add_columns(parsed.elements().copied(), protects)?;
            return Ok(StoredForm::Fixed(StoredPart::Columns { offsets }));
        }
        let first = number(self.branches.len())?;
        parsed.branches().try_for_each(|branch| self.add_branch(branch, &protects))?;
        Ok(StoredForm::Varied { branches: first..number(self.branches.len())? })
    }

    fn add(&mut self, motif: &Motif, label: Label, parsed: &mut Parsed) -> Result<StoredProbe> {
        let strand = label.strand();
        let longest = motif.max_length() as u32;
        Ok(match motif.body() {
            Body::Matrix(matrix) => StoredProbe {
                label,
                form: self.add_matrix(matrix, strand)?,
                limit: matrix.slack().unwrap_or(0),
                longest,
                best_score: Some(matrix.best_score()),
                has_edits: false,
                has_groups: false,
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
                    has_groups: motif.is_regex() && parsed.branches().any(|own| own.has_groups()),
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
            steps: Buf::new(meter),
            depth: 0,
            elements: Buf::new(meter),
            offsets: Buf::new(meter),
            distinct: ListSet::new(meter),
            plain: [None; MAX_LETTERS],
        };
        // The columns of single letters come first, which is how `are_alike` knows them.
        for letter in job.alphabet.columns().take(job.alphabet.letters().len()) {
            assembly.intern_set(LetterSet::single(letter), false)?;
        }
        let mut probes = Buf::with_capacity(meter, job.members.len())?;
        let mut parsed = Parsed::new(meter);
        for &label in job.members {
            probes.push(assembly.add(&job.motifs[label.motif()], label, &mut parsed)?)?;
        }
        let Assembly { branches, parts, steps, depth, offsets, distinct, .. } = assembly;
        let costs = (0..distinct.len()).flat_map(|id| distinct.get(id)).copied();
        let mut all = Probes {
            masks: Vec::new(),
            probes: probes.into_vec(),
            branches: branches.into_vec(),
            parts: parts.into_vec(),
            steps: steps.into_vec(),
            depth,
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

    /// Makes the masks of each branch whose cost is the plain edit distance.
    fn add_masks(&mut self, meter: &Meter) -> Result<()> {
        let mut masks = Buf::new(meter);
        for id in self.ids() {
            let StoredForm::Varied { ref branches } = self.probes[id.index()].form else {
                continue;
            };
            for (index, place) in branches.clone().enumerate() {
                let probe = self.get(id);
                let first = number(masks.len())?;
                let branch = probe.branch(index);
                let columns = branch.columns().filter(|_| !branch.has_groups());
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

    /// Whether both are one run of columns, and differ only in which single letters they have.
    fn are_alike(&self, a: ProbeId, b: ProbeId) -> bool {
        let summary = |id: ProbeId| {
            let probe = self.get(id);
            let is_simple =
                !probe.is_matrix() && !probe.has_groups() && probe.branches().len() <= 1;
            let columns = probe.alternatives().next().filter(|_| is_simple)?.columns()?;
            Some(((probe.limit(), probe.indels(), columns.len()), columns.offsets))
        };
        // The columns of single letters come first.
        let first_other = u32::from(self.unknown) * (u32::from(self.unknown) + 2);
        summary(a).zip(summary(b)).is_some_and(|((sizes, own), (other_sizes, other))| {
            sizes == other_sizes
                && own.iter().zip(other).all(|(&a, &b)| a == b || a.max(b) < first_other)
        })
    }
}
