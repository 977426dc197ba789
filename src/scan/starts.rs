//! Selection: a hit for every start that fits an end.

use std::ops::Range;

use super::finder::{Detail, Finder, Found, Machinery};
use crate::error::Result;
use crate::memory::try_filled;

pub(super) struct Starts {
    /// The hit whose end is being gone through.
    found: Found,
    /// The fewest errors at each length. Outside `lengths` there are none.
    errors: Vec<Option<u8>>,
    lengths: Range<usize>,
}

impl Starts {
    /// For hits of up to `span` letters.
    pub(super) fn new(span: usize) -> Result<Starts> {
        Ok(Starts { found: Found::default(), errors: try_filled(span + 1, None)?, lengths: 0..0 })
    }

    pub(super) fn clear(&mut self) {
        self.errors[std::mem::take(&mut self.lengths)].fill(None);
    }

    /// The next hit in the letters so far. Of those with one end, motif and strand, the longest comes
    /// first. It is lent for the reason that [`Best::next`](super::best::Best::next) gives.
    #[inline(never)]
    pub(super) fn next(&mut self, finder: &mut Finder, machinery: &Machinery) -> Option<&Found> {
        loop {
            while let Some(length) = self.lengths.next_back() {
                if let Some(errors) = self.errors[length].take() {
                    self.found.hit.start = self.found.hit.end - length as u64;
                    self.found.hit.errors = errors.into();
                    return Some(&self.found);
                }
            }
            self.found = finder.next(machinery, Detail::All)?;
            let probe = machinery.probes.of_hit(&self.found.hit);
            if machinery.probes.get(probe).fixed().is_some() {
                return Some(&self.found);
            }
            let (mut shortest, mut longest) = (usize::MAX, 0);
            finder.for_each_fit(&machinery.probes, probe, &self.found, |fit| {
                // Several alternatives may fit at one length.
                let slot = &mut self.errors[fit.length];
                let errors = fit.cost as u8;
                *slot = Some(slot.map_or(errors, |earlier| earlier.min(errors)));
                shortest = shortest.min(fit.length);
                longest = longest.max(fit.length);
            });
            self.lengths = shortest..longest + 1;
        }
    }
}
