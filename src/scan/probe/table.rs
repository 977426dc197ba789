//! All the probes of a search, in a few flat arrays, and the views that read them.

use std::ops::Range;

use crate::motif::{Bracket, Label};
use crate::scan::columns::{Column, Columns};
use crate::scan::hit::Hit;
use crate::scan::myers::Masks;

/// A probe's number. Probes are numbered in the order of hits: by motif, and then by strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::scan) struct ProbeId(pub(in crate::scan) u32);

impl ProbeId {
    pub(in crate::scan) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) enum StoredForm {
    /// A matrix whose threshold no word reaches.
    Never,
    /// It is of one [`StoredPart::Columns`].
    Fixed(StoredPart),
    Varied {
        branches: Range<u32>,
    },
}

pub(super) struct StoredProbe {
    pub(super) label: Label,
    pub(super) form: StoredForm,
    pub(super) limit: u32,
    pub(super) longest: u32,
    pub(super) best_score: Option<i32>,
    pub(super) has_edits: bool,
    pub(super) has_twin: bool,
    pub(super) has_groups: bool,
}

pub(super) struct StoredBranch {
    pub(super) parts: Range<u32>,
    /// Empty unless it has groups.
    pub(super) steps: Range<u32>,
    /// Empty unless it is one run of columns, with edits, and none of them protected.
    pub(super) reversed_masks: Range<u32>,
    pub(super) at_start: bool,
    pub(super) at_end: bool,
}

#[derive(Clone)]
pub(super) enum StoredPart {
    Columns { offsets: Range<u32> },
    Repeat { offset: u32, min: u32, max: u32 },
}

pub(super) enum StoredStep {
    Part { part: StoredPart, follows_protected: bool },
    Bracket(Bracket),
}

pub(in crate::scan) struct Probes {
    pub(super) probes: Vec<StoredProbe>,
    pub(super) branches: Vec<StoredBranch>,
    pub(super) parts: Vec<StoredPart>,
    pub(super) steps: Vec<StoredStep>,
    /// Each position's place in `costs`. Equal columns share one.
    pub(super) offsets: Vec<u32>,
    pub(super) costs: Vec<u32>,
    pub(super) masks: Vec<u64>,
    /// Probes for each motif.
    pub(in crate::scan) strands: usize,
    /// The code of unknown bytes, which is also the number of known letters.
    pub(in crate::scan) unknown: u8,
    /// Whether no hit covers an unknown byte.
    pub(in crate::scan) unknown_breaks: bool,
    /// No hit is longer.
    pub(in crate::scan) span: usize,
    /// How deep groups nest.
    pub(in crate::scan) depth: usize,
}

fn slice<'a, T>(items: &'a [T], range: &Range<u32>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}

impl Probes {
    pub(in crate::scan) fn len(&self) -> usize {
        self.probes.len()
    }

    pub(in crate::scan) fn ids(&self) -> impl Iterator<Item = ProbeId> + Clone + use<> {
        (0..self.len() as u32).map(ProbeId)
    }

    #[inline]
    pub(in crate::scan) fn get(&self, id: ProbeId) -> Probe<'_> {
        Probe { table: self, stored: &self.probes[id.index()] }
    }

    pub(in crate::scan) fn id_of(&self, label: Label) -> ProbeId {
        ProbeId((label.motif() * self.strands + label.strand() as usize) as u32)
    }

    pub(in crate::scan) fn of_hit(&self, hit: &Hit) -> ProbeId {
        self.id_of(Label::new(hit.motif as usize, hit.strand))
    }

    /// An earlier probe that differs from this one only in which single letters it has. Any engine
    /// costs the same for both, which spares the planner most of its work on large sets.
    pub(in crate::scan) fn twin(&self, id: ProbeId) -> Option<ProbeId> {
        self.probes[id.index()].has_twin.then(|| ProbeId(id.0 - self.strands as u32))
    }

    /// The entries of a column.
    fn height(&self) -> usize {
        usize::from(self.unknown) + 2
    }

    #[inline]
    fn columns(&self, offsets: &Range<u32>) -> Columns<'_> {
        Columns {
            offsets: slice(&self.offsets, offsets),
            costs: &self.costs,
            height: self.height(),
        }
    }

    #[inline]
    fn part(&self, part: &StoredPart) -> Part<'_> {
        match *part {
            StoredPart::Columns { ref offsets } => Part::Columns(self.columns(offsets)),
            StoredPart::Repeat { offset, min, max } => {
                let column = Column(&self.costs[offset as usize..][..self.height()]);
                Part::Repeat { column, min: min as usize, max: max as usize }
            }
        }
    }
}

/// A motif on a strand, as its occurrences read on the forward strand.
#[derive(Clone, Copy)]
pub(in crate::scan) struct Probe<'a> {
    table: &'a Probes,
    stored: &'a StoredProbe,
}

impl<'a> Probe<'a> {
    pub(in crate::scan) fn label(self) -> Label {
        self.stored.label
    }

    /// The most that a hit may cost: its errors, or what a matrix's score falls short of the best.
    pub(in crate::scan) fn limit(self) -> u32 {
        self.stored.limit
    }

    /// How many letters may be inserted or deleted.
    pub(in crate::scan) fn indels(self) -> usize {
        if self.stored.has_edits { self.limit() as usize } else { 0 }
    }

    /// No hit is longer.
    pub(in crate::scan) fn longest(self) -> usize {
        self.stored.longest as usize
    }

    /// None for a pattern.
    pub(in crate::scan) fn best_score(self) -> Option<i32> {
        self.stored.best_score
    }

    pub(in crate::scan) fn is_matrix(self) -> bool {
        self.best_score().is_some()
    }

    /// Whether some branch has groups, so that its parts are only an outline.
    pub(in crate::scan) fn has_groups(self) -> bool {
        self.stored.has_groups
    }

    /// Its columns, if a hit is just a window in which they cost no more than the limit.
    #[inline]
    pub(in crate::scan) fn fixed(self) -> Option<Columns<'a>> {
        let StoredForm::Fixed(StoredPart::Columns { offsets }) = &self.stored.form else {
            return None;
        };
        Some(self.table.columns(offsets))
    }

    fn stored_branches(self) -> &'a [StoredBranch] {
        match &self.stored.form {
            StoredForm::Varied { branches } => slice(&self.table.branches, branches),
            StoredForm::Never | StoredForm::Fixed(_) => &[],
        }
    }

    #[inline]
    pub(super) fn branch(self, index: usize) -> Branch<'a> {
        let StoredBranch { ref parts, ref steps, ref reversed_masks, at_start, at_end } =
            self.stored_branches()[index];
        let parts = slice(&self.table.parts, parts);
        let masks = slice(&self.table.masks, reversed_masks);
        let steps = slice(&self.table.steps, steps);
        Branch { table: self.table, parts, steps, masks, at_start, at_end }
    }

    /// The alternatives of a probe that is not fixed. A matrix that matches nothing has none.
    #[inline]
    pub(in crate::scan) fn branches(self) -> impl ExactSizeIterator<Item = Branch<'a>> + Clone {
        (0..self.stored_branches().len()).map(move |index| self.branch(index))
    }

    /// What engines look for: the branches without `<` or `>`, or a fixed probe as one.
    pub(in crate::scan) fn alternatives(self) -> impl Iterator<Item = Branch<'a>> + Clone {
        let StoredProbe { form, .. } = self.stored;
        let parts = if let StoredForm::Fixed(part) = form {
            Some(std::slice::from_ref(part))
        } else {
            None
        };
        let fixed = parts.map(|parts| Branch {
            table: self.table,
            parts,
            steps: &[],
            masks: &[],
            at_start: false,
            at_end: false,
        });
        fixed.into_iter().chain(self.branches().filter(|branch| !branch.at_start && !branch.at_end))
    }

    /// Whether it can occur away from a record's ends.
    pub(in crate::scan) fn floats(self) -> bool {
        self.alternatives().next().is_some()
    }

    pub(in crate::scan) fn has_anchor(self) -> bool {
        self.branches().any(|branch| branch.at_start || branch.at_end)
    }

    /// Columns that every hit without an anchor ends in, at a cost within the limit.
    #[inline]
    pub(in crate::scan) fn tail(self) -> Option<Columns<'a>> {
        self.fixed().or_else(|| {
            let mut floating = self.alternatives();
            match (floating.next()?.parts().next_back()?, floating.next()) {
                (Part::Columns(columns), None) if self.indels() == 0 => Some(columns),
                _ => None,
            }
        })
    }
}

/// One alternative of a pattern.
///
/// If it has groups, its parts are an *outline* that has a repeat in place of each, and no protected
/// column. That matches all that it does, so engines need know nothing of groups. Only the verifier
/// follows its steps.
#[derive(Clone, Copy)]
pub(in crate::scan) struct Branch<'a> {
    table: &'a Probes,
    parts: &'a [StoredPart],
    steps: &'a [StoredStep],
    masks: &'a [u64],
    pub(in crate::scan) at_start: bool,
    pub(in crate::scan) at_end: bool,
}

/// A stretch of an alternative.
#[derive(Clone, Copy)]
pub(in crate::scan) enum Part<'a> {
    Columns(Columns<'a>),
    /// `min` to `max` copies of a column, which is never a protected one.
    Repeat {
        column: Column<'a>,
        min: usize,
        max: usize,
    },
}

/// A stretch or a bracket of an alternative that has groups.
#[derive(Clone, Copy)]
pub(in crate::scan) enum Step<'a> {
    Part {
        part: Part<'a>,
        /// Whether the position before it is protected, whichever choice that is in.
        follows_protected: bool,
    },
    Bracket(Bracket),
}

/// A position of an alternative's longest word.
#[derive(Clone, Copy)]
pub(in crate::scan) struct Position<'a> {
    pub(in crate::scan) column: Column<'a>,
    pub(in crate::scan) is_optional: bool,
}

impl<'a> Part<'a> {
    pub(in crate::scan) fn columns(self) -> Option<Columns<'a>> {
        if let Part::Columns(columns) = self { Some(columns) } else { None }
    }

    pub(in crate::scan) fn shortest(self) -> usize {
        match self {
            Part::Columns(columns) => columns.len(),
            Part::Repeat { min, .. } => min,
        }
    }

    pub(in crate::scan) fn longest(self) -> usize {
        match self {
            Part::Columns(columns) => columns.len(),
            Part::Repeat { max, .. } => max,
        }
    }

    pub(in crate::scan) fn positions(self) -> impl Iterator<Item = Position<'a>> {
        (0..self.longest()).map(move |index| self.position(index))
    }

    fn position(self, index: usize) -> Position<'a> {
        match self {
            Part::Columns(columns) => Position { column: columns.get(index), is_optional: false },
            Part::Repeat { column, min, .. } => Position { column, is_optional: index >= min },
        }
    }
}

impl<'a> Branch<'a> {
    #[inline]
    pub(in crate::scan) fn parts(self) -> impl DoubleEndedIterator<Item = Part<'a>> + Clone {
        self.parts.iter().map(move |part| self.table.part(part))
    }

    pub(in crate::scan) fn has_groups(self) -> bool {
        !self.steps.is_empty()
    }

    /// None unless it has groups.
    pub(in crate::scan) fn steps(self) -> impl DoubleEndedIterator<Item = Step<'a>> + Clone {
        self.steps.iter().map(move |step| match *step {
            StoredStep::Part { ref part, follows_protected } => {
                Step::Part { part: self.table.part(part), follows_protected }
            }
            StoredStep::Bracket(bracket) => Step::Bracket(bracket),
        })
    }

    /// The parts in all the choices of all its groups, and between them.
    pub(in crate::scan) fn parts_of_steps(self) -> impl Iterator<Item = Part<'a>> + Clone {
        self.steps().filter_map(|step| match step {
            Step::Part { part, .. } => Some(part),
            Step::Bracket(_) => None,
        })
    }

    /// Its columns, if it has no repeat.
    pub(in crate::scan) fn columns(self) -> Option<Columns<'a>> {
        self.parts().next().filter(|_| self.parts.len() == 1)?.columns()
    }

    /// Its positions from the last to the first, if its cost is the plain edit distance.
    #[inline]
    pub(in crate::scan) fn reversed_masks(self) -> Option<Masks<'a>> {
        (!self.masks.is_empty())
            .then(|| Masks { words: self.masks, positions: self.position_count() })
    }

    pub(in crate::scan) fn position_count(self) -> usize {
        self.parts().map(Part::longest).sum()
    }

    pub(in crate::scan) fn positions(self) -> impl Iterator<Item = Position<'a>> {
        self.parts().flat_map(Part::positions)
    }
}
