//! From a window's letters to the hits that are reported: finding, selection, and positions.

use super::best::{self, Best};
use super::finder::{Detail, Finder};
use super::hit::Hit;
use super::searcher::Searcher;
use super::window::Window;
use crate::error::{Error, Result};

pub(super) struct Pipeline {
    searcher: Searcher,
    pub(super) finder: Finder,
    best: Option<Best>,
}

impl Pipeline {
    pub(super) fn of_all_hits(searcher: &Searcher) -> Result<Pipeline> {
        let finder = Finder::new(searcher.machinery(), 0)?;
        Ok(Pipeline { searcher: searcher.clone(), finder, best: None })
    }

    pub(super) fn of_best_hits(searcher: &Searcher) -> Result<Pipeline> {
        Pipeline::with_ring(searcher, best::RING)
    }

    pub(super) fn with_ring(searcher: &Searcher, ring: usize) -> Result<Pipeline> {
        let machinery = searcher.machinery();
        let finder = Finder::new(machinery, machinery.probes.span)?;
        let best = Some(Best::new(searcher.motifs().len(), ring)?);
        Ok(Pipeline { searcher: searcher.clone(), finder, best })
    }

    #[inline]
    pub(super) fn searcher(&self) -> &Searcher {
        &self.searcher
    }

    #[inline]
    pub(super) fn window(&mut self) -> &mut Window {
        &mut self.finder.window
    }

    pub(super) fn check_counts(&self, counts: &[u64]) -> Result<()> {
        match (counts.len(), self.searcher.motifs().len()) {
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
        self.best.iter_mut().for_each(Best::clear);
    }

    /// Adds some of `text` to the open record, and returns how much.
    #[inline]
    pub(super) fn load(&mut self, text: &[u8]) -> usize {
        self.finder.window.load(&self.searcher.machinery().encoder, text)
    }

    /// The next hit in the letters so far, and its record's index. Until there is
    /// none, nothing more may be loaded.
    #[inline(always)]
    pub(super) fn next(&mut self, detail: Detail) -> Option<(usize, Hit)> {
        let machinery = self.searcher.machinery();
        loop {
            let found = match &mut self.best {
                None => self.finder.next(machinery, detail),
                Some(best) => best.next(&mut self.finder, machinery).copied(),
            }?;
            let record = self.finder.record(&found);
            if let Some(hit) = record.report(found.hit) {
                return Some((record.index, hit));
            }
        }
    }
}
