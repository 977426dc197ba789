//! From a window's letters to the hits that are reported: finding, selection, and positions.

use super::best::{self, Best, Rivalry};
use super::finder::{Detail, Finder};
use super::hit::Hit;
use super::searcher::Searcher;
use super::starts::Starts;
use super::window::Window;
use crate::error::{Error, Result};

/// Which hits are reported.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Selection {
    /// One for each end, motif and strand.
    Usual,
    Best,
    AllStarts,
    /// Where primers bind.
    Sites,
}

enum Selector {
    None,
    Best(Best),
    Starts(Starts),
}

pub(super) struct Pipeline {
    searcher: Searcher,
    pub(super) finder: Finder,
    pub(super) selection: Selection,
    selector: Selector,
}

impl Pipeline {
    pub(super) fn new(searcher: &Searcher, selection: Selection) -> Result<Pipeline> {
        Pipeline::with_ring(searcher, selection, best::RING)
    }

    /// The best hits wait in a ring of this size.
    pub(super) fn with_ring(
        searcher: &Searcher,
        selection: Selection,
        ring: usize,
    ) -> Result<Pipeline> {
        let machinery = searcher.machinery();
        let span = machinery.probes.span;
        let best = |rivalry| Best::new(&machinery.probes, rivalry, ring).map(Selector::Best);
        let (selector, rival_reach) = match selection {
            Selection::Usual => (Selector::None, 0),
            Selection::Best => (best(Rivalry::OfMotif)?, span),
            Selection::Sites => (best(Rivalry::OfProbeWithEdits)?, span),
            Selection::AllStarts => (Selector::Starts(Starts::new(span)?), 0),
        };
        let finder = Finder::new(machinery, rival_reach)?;
        Ok(Pipeline { searcher: searcher.clone(), finder, selection, selector })
    }

    #[inline]
    pub(super) fn searcher(&self) -> &Searcher {
        &self.searcher
    }

    #[inline]
    pub(super) fn window(&mut self) -> &mut Window {
        &mut self.finder.window
    }

    pub(super) fn check_counts(&self, counts: usize) -> Result<()> {
        match (counts, self.searcher.motifs().len()) {
            (given, motifs) if given == motifs => Ok(()),
            (given, motifs) => {
                Err(Error::argument(format_args!("{given} counts cannot serve {motifs} motifs")))
            }
        }
    }

    /// Drops all records, with any hits that wait.
    #[inline]
    pub(super) fn clear(&mut self) {
        self.finder.clear();
        match &mut self.selector {
            Selector::None => {}
            Selector::Best(best) => best.clear(),
            Selector::Starts(starts) => starts.clear(),
        }
    }

    /// Adds some of `text` to the open record, and returns how much.
    #[inline(always)]
    pub(super) fn load(&mut self, text: &[u8]) -> usize {
        self.finder.window.load(&self.searcher.machinery().encoder, text)
    }

    /// If so, the letters so far give no further hit.
    #[inline]
    pub(super) fn is_exhausted(&self) -> bool {
        matches!(self.selector, Selector::None) && self.finder.is_exhausted()
    }

    /// The next hit in the letters so far, and its record's index. Until there is
    /// none, nothing more may be loaded.
    #[inline(always)]
    pub(super) fn next(&mut self, detail: Detail) -> Option<(usize, Hit)> {
        let machinery = self.searcher.machinery();
        loop {
            let found = match &mut self.selector {
                Selector::None => self.finder.next(machinery, detail),
                Selector::Best(best) => best.next(&mut self.finder, machinery).copied(),
                Selector::Starts(starts) => starts.next(&mut self.finder, machinery).copied(),
            }?;
            let record = self.finder.record(&found);
            if let Some(hit) = record.report(found.hit) {
                return Some((record.index, hit));
            }
        }
    }
}
