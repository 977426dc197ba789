//! What states report, while an automaton is built and once it is finished.

use super::StateId;
use crate::budget::{Buf, ListSet, Lists, Meter};
use crate::error::Result;
use crate::motif::Label;

/// Acceptance bit: an occurrence ends here, whatever follows.
pub(crate) const NOW: u8 = 1;
/// Acceptance bit: an occurrence ends here if the text does. In a finished automaton `NOW`
/// implies it.
pub(crate) const AT_END: u8 = 2;

#[derive(Debug)]
pub(crate) enum Outputs {
    /// Acceptance bits for each state.
    Plain(Vec<u8>),
    /// A list for each state: how many labels hold now, those labels, and those that hold only
    /// at the end. Equal outputs share a list.
    Labelled { list_of: Vec<u32>, lists: Lists },
}

impl Outputs {
    #[inline]
    pub(super) fn acceptance(&self, state: StateId) -> u8 {
        match self {
            Outputs::Plain(bits) => bits[state.index()],
            Outputs::Labelled { .. } => match self.labels(state) {
                ([], []) => 0,
                ([], _) => AT_END,
                _ => NOW | AT_END,
            },
        }
    }

    /// The labels that hold now, and those that hold only at the end.
    pub(super) fn labels(&self, state: StateId) -> (&[u32], &[u32]) {
        let Outputs::Labelled { list_of, lists } = self else { return (&[], &[]) };
        let list = lists.get(list_of[state.index()] as usize);
        list[1..].split_at(list[0] as usize)
    }

    /// A small number that two states share exactly if their outputs are equal.
    pub(crate) fn class(&self, state: StateId) -> usize {
        match self {
            Outputs::Plain(bits) => usize::from(bits[state.index()]),
            Outputs::Labelled { list_of, .. } => list_of[state.index()] as usize,
        }
    }

    pub(super) fn heap_size(&self) -> usize {
        match self {
            Outputs::Plain(bits) => bits.len(),
            Outputs::Labelled { list_of, lists } => size_of_val(&**list_of) + lists.heap_size(),
        }
    }
}

/// One thing that a state can report: a label, either now or at the text's end.
///
/// Minimality needs each mark to have a language of its own, so where a label has `>`, its other
/// occurrences carry the end mark too. A plain automaton has the one label 0.
///
/// The number is twice the label, and 1 more at the end. So in order, a label's marks are neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark(pub(crate) u32);

impl Mark {
    pub(crate) const ACCEPT: Mark = Mark(0);

    pub(crate) fn new(label: Label, at_end: bool) -> Mark {
        Mark(label.0 * 2 + u32::from(at_end))
    }

    pub(crate) fn label(self) -> Label {
        Label(self.0 / 2)
    }

    pub(crate) fn is_at_end(self) -> bool {
        self.0 & 1 == 1
    }
}

/// A set of marks, as a number that [`MarkSets`] gave out.
pub(crate) type MarkSet = u32;

/// The empty set of marks.
pub(crate) const NO_MARKS: MarkSet = 0;

/// Numbers sets of marks. In a plain automaton a set is its own acceptance bits.
pub(crate) struct MarkSets<'m> {
    labelled: bool,
    sets: ListSet<'m>,
    scratch: Buf<'m, u32>,
}

impl<'m> MarkSets<'m> {
    pub(crate) fn new(labelled: bool, meter: &'m Meter<'m>) -> Result<Self> {
        let mut sets = ListSet::new(meter);
        if labelled {
            // The first list gets the number `NO_MARKS`.
            sets.intern(&[])?;
        }
        Ok(MarkSets { labelled, sets, scratch: Buf::new(meter) })
    }

    /// The set of the given marks, in any order and with repeats.
    pub(crate) fn of(&mut self, marks: impl Iterator<Item = Mark>) -> Result<MarkSet> {
        if !self.labelled {
            let bit = |mark: Mark| if mark.is_at_end() { AT_END } else { NOW };
            return Ok(marks.fold(NO_MARKS, |bits, mark| bits | MarkSet::from(bit(mark))));
        }
        self.scratch.clear();
        self.scratch.extend(marks.map(|mark| mark.0))?;
        self.intern_scratch()
    }

    fn intern_scratch(&mut self) -> Result<MarkSet> {
        self.scratch.sort_unstable();
        self.scratch.dedup();
        Ok(self.sets.intern(&self.scratch)? as MarkSet)
    }

    #[inline]
    pub(crate) fn union(&mut self, a: MarkSet, b: MarkSet) -> Result<MarkSet> {
        if !self.labelled || a == NO_MARKS || b == NO_MARKS || a == b {
            // Bits; or else numbers of which one is 0, or which are equal. Either way, this is it.
            return Ok(a | b);
        }
        self.scratch.clear();
        self.scratch.extend_from_slice(self.sets.get(a as usize))?;
        self.scratch.extend_from_slice(self.sets.get(b as usize))?;
        self.intern_scratch()
    }

    #[inline]
    pub(crate) fn difference(&mut self, a: MarkSet, b: MarkSet) -> Result<MarkSet> {
        if !self.labelled || a == NO_MARKS || b == NO_MARKS || a == b {
            // Bits; or else numbers: this gives `a` if either is 0, and 0 if they are equal.
            return Ok(a & !b);
        }
        let a = self.sets.get(a as usize);
        let b = self.sets.get(b as usize);
        self.scratch.clear();
        self.scratch.extend(a.iter().copied().filter(|mark| b.binary_search(mark).is_err()))?;
        self.intern_scratch()
    }

    /// The marks in a set, in order.
    #[inline]
    pub(crate) fn members(&self, set: MarkSet) -> impl Iterator<Item = Mark> {
        /// A plain automaton's marks, by their acceptance bits.
        const PLAIN: [&[u32]; 4] = [&[], &[0], &[1], &[0, 1]];
        let marks = if self.labelled { self.sets.get(set as usize) } else { PLAIN[set as usize] };
        marks.iter().map(|&mark| Mark(mark))
    }

    pub(crate) fn is_labelled(&self) -> bool {
        self.labelled
    }
}

/// What a plain automaton stores for a set of marks: the same bits, with `NOW` implying `AT_END`.
#[inline]
pub(crate) fn acceptance_bits(set: MarkSet) -> u8 {
    set as u8 | ((set as u8 & NOW) * AT_END)
}

/// The mark set of each state of an automaton under construction.
pub(crate) enum StateMarks<'m> {
    Plain(Buf<'m, u8>),
    Labelled(Buf<'m, MarkSet>),
}

impl<'m> StateMarks<'m> {
    pub(crate) fn new(sets: &MarkSets<'m>) -> Self {
        let meter = sets.scratch.meter();
        if sets.labelled { Self::Labelled(Buf::new(meter)) } else { Self::Plain(Buf::new(meter)) }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Plain(bits) => bits.len(),
            Self::Labelled(sets) => sets.len(),
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, set: MarkSet) -> Result<()> {
        self.extend([set].into_iter())
    }

    #[inline]
    pub(crate) fn extend(&mut self, new: impl ExactSizeIterator<Item = MarkSet>) -> Result<()> {
        match self {
            Self::Plain(bits) => bits.extend_batch(new.map(acceptance_bits)),
            Self::Labelled(sets) => sets.extend_batch(new),
        }
    }

    #[inline]
    pub(crate) fn get(&self, state: usize) -> MarkSet {
        match self {
            Self::Plain(bits) => bits[state].into(),
            Self::Labelled(sets) => sets[state],
        }
    }

    /// Turns each set of marks into its list of labels, once, however many states have it.
    pub(crate) fn finish(self, sets: &MarkSets<'m>) -> Result<Outputs> {
        let mut list_of = match self {
            Self::Plain(bits) => return Ok(Outputs::Plain(bits.into_vec())),
            Self::Labelled(sets) => sets,
        };
        let meter = list_of.meter();
        const NOT_YET: u32 = u32::MAX;
        let mut lists = ListSet::new(meter);
        let mut list = Buf::new(meter);
        let mut converted = Buf::filled(meter, sets.sets.len(), NOT_YET)?;
        // Each entry is a set's number before, and a list's after.
        for entry in list_of.iter_mut() {
            meter.tick(1)?;
            let set = *entry as usize;
            if converted[set] == NOT_YET {
                list_labels(sets.sets.get(set), &mut list)?;
                converted[set] = lists.intern(&list)? as u32;
            }
            *entry = converted[set];
        }
        Ok(Outputs::Labelled { list_of: list_of.into_vec(), lists: lists.freeze() })
    }
}

/// Makes `list` what [`Outputs::Labelled`] stores for these marks, which are in order.
fn list_labels(marks: &[u32], list: &mut Buf<u32>) -> Result<()> {
    let all = marks.iter().map(|&mark| Mark(mark));
    let holds_now = |label: Label| marks.binary_search(&Mark::new(label, false).0).is_ok();
    let now = all.clone().filter(|mark| !mark.is_at_end());
    let only_at_end = all.filter(|mark| mark.is_at_end() && !holds_now(mark.label()));
    list.clear();
    // The place of the count.
    list.push(0)?;
    list.extend(now.map(|mark| mark.label().0))?;
    list[0] = list.len() as u32 - 1;
    list.extend(only_at_end.map(|mark| mark.label().0))
}
