//! What an alternative of a pattern matches, as a flat list of steps.
//!
//! `A(CC|G{1,2})?T` is `A Open Open C C Or G(1,2) Close Or Close T`: an optional group is one whose
//! last choice is empty. The list can be read from either end, and is never multiplied out.

use crate::alphabet::LetterSet;

/// From `min` to `max` letters, each out of `set`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Element {
    pub(crate) set: LetterSet,
    pub(crate) min: u32,
    pub(crate) max: u32,
}

/// Only regular expressions have groups. Each has at least two choices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bracket {
    Open,
    Or,
    Close,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Element(Element),
    Bracket(Bracket),
}

impl Step {
    #[inline]
    pub(crate) fn element(&self) -> Option<&Element> {
        if let Step::Element(element) = self { Some(element) } else { None }
    }

    /// What it is in a list that has been turned round.
    pub(super) fn reversed(self) -> Step {
        match self {
            Step::Bracket(Bracket::Open) => Step::Bracket(Bracket::Close),
            Step::Bracket(Bracket::Close) => Step::Bracket(Bracket::Open),
            _ => self,
        }
    }
}

impl Element {
    pub(super) const EMPTY_WORD: Element = Element { set: LetterSet::NONE, min: 0, max: 0 };

    /// The smallest element that matches all that this and then `next` do.
    pub(super) fn then(self, next: Element) -> Element {
        Element {
            set: self.set.union(next.set),
            min: self.min.saturating_add(next.min),
            max: self.max.saturating_add(next.max),
        }
    }

    /// The smallest element that matches all that either does.
    fn or(self, other: Element) -> Element {
        Element {
            set: self.set.union(other.set),
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }
}

/// The steps with each outermost group as one element, which has its letters and its range of
/// lengths. That matches all that the steps do, and perhaps more.
pub(crate) fn outline(steps: &[Step]) -> impl Iterator<Item = Element> {
    let mut steps = steps.iter();
    std::iter::from_fn(move || match steps.next()? {
        Step::Element(element) => Some(*element),
        Step::Bracket(_) => Some(outline_of_group(&mut steps)),
    })
}

/// Takes the steps after a group's `Open`. It recurses no deeper than groups may nest.
fn outline_of_group(steps: &mut std::slice::Iter<Step>) -> Element {
    let mut earlier_choices = None;
    let mut choice = Element::EMPTY_WORD;
    loop {
        let with_earlier = || earlier_choices.map_or(choice, |earlier| choice.or(earlier));
        match steps.next().expect("every group is closed") {
            Step::Element(element) => choice = choice.then(*element),
            Step::Bracket(Bracket::Open) => choice = choice.then(outline_of_group(steps)),
            Step::Bracket(Bracket::Or) => {
                earlier_choices = Some(with_earlier());
                choice = Element::EMPTY_WORD;
            }
            Step::Bracket(Bracket::Close) => return with_earlier(),
        }
    }
}

/// Where one alternative's steps are among those of its pattern, and its anchors.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub(super) steps: std::ops::Range<usize>,
    pub(super) at_start: bool,
    pub(super) at_end: bool,
}
