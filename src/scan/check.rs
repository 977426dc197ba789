//! Whether a probe occurs at an end position, and with which start, errors and score.

use std::ops::Range;

use super::Hit;
use super::bit_nfa::{BitNfa, Direction};
use crate::alphabet::{Alphabet, Letter};
use crate::budget::{Buf, ListSet, Meter};
use crate::construct::Job;
use crate::error::{Error, Result};
use crate::motif::{Anchors, Body, Branch, Label, Matrix, Parsed, Pattern, Strand};

/// A cost that no limit allows.
const FORBIDDEN: u32 = 1 << 30;

pub(super) enum Method {
    /// A matrix that matches nothing.
    Never,
    /// One length and a sum of costs: mismatches, or what a matrix's score falls short of `best`.
    Columns { columns: Range<u32>, limit: u32, best: Option<i32> },
    /// Anything else: an NFA for each alternative, run backwards. `suffix` holds the columns after
    /// the last gap, if every hit ends in them within `limit` mismatches.
    Branches { nfas: Range<u32>, suffix: Range<u32>, limit: u32 },
}

pub(super) struct Probe {
    pub(super) label: Label,
    pub(super) method: Method,
    /// Whether its engine names true hits only.
    pub(super) is_certain: bool,
}

/// A probe's columns, each with a cost for every code.
#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    offsets: &'a [u32],
    costs: &'a [u32],
    pub(super) codes: usize,
    pub(super) limit: u32,
}

impl Columns<'_> {
    pub(super) fn len(&self) -> usize {
        self.offsets.len()
    }

    pub(super) fn column(&self, index: usize) -> &[u32] {
        &self.costs[self.offsets[index] as usize..][..self.codes]
    }

    /// The total cost of a window, if it is within the limit.
    #[inline]
    fn cost(&self, window: &[u8]) -> Option<u32> {
        let mut total = 0;
        for (offsets, codes) in self.offsets.chunks(32).zip(window.chunks(32)) {
            let cost = |(&offset, &code): (&u32, &u8)| {
                u64::from(self.costs[offset as usize + usize::from(code)])
            };
            total += offsets.iter().zip(codes).map(cost).sum::<u64>();
            if total > u64::from(self.limit) {
                return None;
            }
        }
        Some(total as u32)
    }
}

pub(super) struct Checks {
    /// In the order of hits.
    pub(super) probes: Vec<Probe>,
    /// The probes with `<`, and those with `>`.
    pub(super) at_start: Vec<u32>,
    pub(super) at_end: Vec<u32>,
    /// No hit is longer.
    pub(super) span: usize,
    pub(super) codes: usize,
    /// Each column's place in `costs`. Equal columns share one.
    offsets: Vec<u32>,
    costs: Vec<u32>,
    nfas: Vec<BitNfa>,
}

struct Assembly<'a, 'm> {
    alphabet: &'a Alphabet,
    offsets: Buf<'m, u32>,
    distinct: ListSet<'m>,
    nfas: Buf<'m, BitNfa>,
}

impl Assembly<'_, '_> {
    fn add_column(&mut self, cost: impl Fn(Letter) -> u32) -> Result<()> {
        let (mut column, codes) = ([FORBIDDEN; 256], self.alphabet.letters().len() + 1);
        self.alphabet.columns().for_each(|letter| column[letter.index()] = cost(letter));
        let offset = self.distinct.intern(&column[..codes])? * codes;
        if offset.max(self.offsets.len()) >= u32::MAX as usize {
            return Err(Error::limit("the motifs have more positions than 32 bits can number"));
        }
        self.offsets.push(offset as u32)
    }

    fn add_matrix(&mut self, matrix: &Matrix, strand: Strand) -> Result<Method> {
        let Some(threshold) = matrix.threshold else { return Ok(Method::Never) };
        let (first, best) = (self.offsets.len() as u32, matrix.best_score());
        for position in 0..matrix.width() {
            let score = |letter| matrix.score(strand, position, letter);
            let highest = self.alphabet.columns().map(score).fold(i32::MIN, i32::max);
            self.add_column(|letter| highest.abs_diff(score(letter)))?;
        }
        let limit = best.abs_diff(threshold.max(matrix.worst_score()));
        Ok(Method::Columns { columns: first..self.offsets.len() as u32, limit, best: Some(best) })
    }

    fn add_columns(
        &mut self,
        pattern: Pattern,
        branch: Branch,
        strand: Strand,
    ) -> Result<Range<u32>> {
        let first = self.offsets.len() as u32;
        for (position, (set, _)) in branch.positions().enumerate() {
            let wrong =
                if pattern.protects(position, strand == Strand::Reverse) { FORBIDDEN } else { 1 };
            self.add_column(|letter| if set.contains(letter) { 0 } else { wrong })?;
        }
        Ok(first..self.offsets.len() as u32)
    }

    fn add_pattern(&mut self, pattern: Pattern, parsed: &Parsed, strand: Strand) -> Result<Method> {
        let (mut suffix, limit) = (0..0, pattern.distance.errors() as u32);
        let is_simple = parsed.branches().len() == 1 && pattern.distance.indels() == 0;
        if let Some(branch) =
            parsed.branches().next().filter(|branch| is_simple && !branch.is_anchored())
        {
            let elements = branch
                .elements
                .rsplit(|element| element.min != element.max)
                .next()
                .unwrap_or_default();
            suffix = self.add_columns(pattern, Branch { elements, ..branch }, strand)?;
            if elements.len() == branch.elements.len() {
                return Ok(Method::Columns { columns: suffix, limit, best: None });
            }
        }
        let first = self.nfas.len() as u32;
        for branch in parsed.branches() {
            let nfa = BitNfa::new(
                self.alphabet,
                pattern,
                branch,
                strand,
                Direction::Backward,
                self.nfas.meter(),
            )?;
            self.nfas.push(nfa)?;
        }
        Ok(Method::Branches { nfas: first..self.nfas.len() as u32, suffix, limit })
    }
}

impl Checks {
    pub(super) fn new(job: &Job, meter: &Meter) -> Result<Checks> {
        let (offsets, distinct, nfas) = (Buf::new(meter), ListSet::new(meter), Buf::new(meter));
        let mut assembly = Assembly { alphabet: job.alphabet, offsets, distinct, nfas };
        let mut probes = Buf::with_capacity(meter, job.members.len())?;
        let (mut at_start, mut at_end, mut parsed) =
            (Buf::new(meter), Buf::new(meter), Parsed::new(meter));
        for (index, &label) in (0..).zip(job.members) {
            let (motif, strand) = (&job.motifs[label.motif()], label.strand());
            let method = match motif.body() {
                Body::Matrix(matrix) => assembly.add_matrix(matrix, strand)?,
                Body::Pattern(pattern) => {
                    parsed.load(job.alphabet, pattern, strand)?;
                    assembly.add_pattern(pattern, &parsed, strand)?
                }
            };
            probes.push(Probe { label, method, is_certain: false })?;
            let Anchors { at_start: has_start, at_end: has_end } = motif.anchors(strand);
            at_start.extend(has_start.then_some(index).into_iter())?;
            at_end.extend(has_end.then_some(index).into_iter())?;
        }
        let costs = (0..assembly.distinct.len()).flat_map(|id| assembly.distinct.get(id)).copied();
        Ok(Checks {
            probes: probes.into_vec(),
            at_start: at_start.into_vec(),
            at_end: at_end.into_vec(),
            span: job.motifs.iter().map(|motif| motif.max_length()).fold(1, usize::max),
            codes: job.alphabet.letters().len() + 1,
            costs: Buf::collect(meter, costs)?.into_vec(),
            offsets: assembly.offsets.into_vec(),
            nfas: assembly.nfas.into_vec(),
        })
    }

    /// Columns that each hit of `probe` ends in, of which there may be none.
    #[inline]
    pub(super) fn columns(&self, probe: &Probe) -> Option<Columns<'_>> {
        let (columns, limit) = match probe.method {
            Method::Never => return None,
            Method::Columns { ref columns, limit, .. }
            | Method::Branches { suffix: ref columns, limit, .. } => (columns, limit),
        };
        let offsets = &self.offsets[columns.start as usize..columns.end as usize];
        Some(Columns { offsets, costs: &self.costs, codes: self.codes, limit })
    }

    pub(super) fn branches(&self, probe: &Probe) -> &[BitNfa] {
        let Method::Branches { nfas: ref range, .. } = probe.method else { return &[] };
        &self.nfas[range.start as usize..range.end as usize]
    }

    /// The most candidates that one position can give: one for each probe, alternative and anchor.
    pub(super) fn most_candidates(&self) -> usize {
        self.probes.len() + self.nfas.len() + self.at_start.len() + self.at_end.len()
    }

    /// The words of scratch space that the largest NFA needs.
    pub(super) fn scratch_size(&self) -> usize {
        self.nfas.iter().map(BitNfa::scratch_size).max().unwrap_or(0)
    }

    /// The hit of `probe` that ends at position `end` of the record, if there is one.
    /// `before` holds the codes up to there: all of the record's, or more than `span`.
    #[inline]
    pub(super) fn hit(
        &self,
        probe: &Probe,
        before: &[u8],
        end: u64,
        is_last: bool,
        scratch: &mut [u64],
    ) -> Option<Hit> {
        let (length, errors, score) = match probe.method {
            Method::Never => return None,
            Method::Columns { ref columns, limit: 0, best } if probe.is_certain => {
                (columns.len(), 0, best.unwrap_or(0))
            }
            Method::Columns { best, .. } => {
                let columns = self.columns(probe)?;
                let cost = columns.cost(&before[before.len().checked_sub(columns.len())?..])?;
                best.map_or((columns.len(), cost, 0), |best| (columns.len(), 0, best - cost as i32))
            }
            Method::Branches { .. } => {
                let fits = self
                    .branches(probe)
                    .iter()
                    .filter_map(|nfa| nfa.best_fit(before, end, is_last, scratch));
                let (errors, length) =
                    fits.min_by_key(|&(errors, length)| (errors, std::cmp::Reverse(length)))?;
                (length, errors, 0)
            }
        };
        let (motif, strand) = (probe.label.motif() as u32, probe.label.strand());
        Some(Hit { start: end - length as u64, end, motif, strand, errors, score })
    }
}
