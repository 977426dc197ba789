//! Going through records that are whole in memory. Short ones share a window, so that engines do
//! not start anew for each.

use std::ops::Range;

use super::finder::Detail;
use super::hit::Hit;
use super::pipeline::Pipeline;
use super::record::{Extent, Topology};

/// The records of one call. Each time that a [`Batch`] is given them, they must be the same.
pub(crate) trait Records {
    fn get(&self, index: usize) -> &[u8];
}

impl<R: AsRef<[u8]>> Records for [R] {
    #[inline]
    fn get(&self, index: usize) -> &[u8] {
        self[index].as_ref()
    }
}

/// What is asked of some records.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Request {
    pub(crate) count: usize,
    pub(crate) topology: Topology,
    /// Where the hits' last letters lie; anywhere if none.
    pub(crate) piece: Option<Range<usize>>,
}

/// How far a scanner has got with a request.
#[derive(Debug)]
pub(super) struct Batch {
    request: Request,
    /// The records that are, or were, in the window.
    opened: Range<usize>,
    /// What is still to be loaded of the last of them.
    rest: Range<i64>,
    /// The length of the last of them.
    last_length: usize,
}

impl Batch {
    pub(super) fn new(request: Request) -> Batch {
        Batch { request, opened: 0..0, rest: 0..0, last_length: 0 }
    }

    /// Whether a call may go on with this batch, as far as can be told without reading letters.
    pub(super) fn is_for(&self, request: &Request, records: &(impl Records + ?Sized)) -> bool {
        let last = self.opened.end.checked_sub(1);
        self.request == *request
            && last.is_none_or(|last| records.get(last).len() == self.last_length)
    }

    /// The next hit, and its record's index.
    #[inline(always)]
    pub(super) fn next(
        &mut self,
        pipeline: &mut Pipeline,
        records: &(impl Records + ?Sized),
        detail: Detail,
    ) -> Option<(usize, Hit)> {
        loop {
            if let Some((place, hit)) = pipeline.next(detail) {
                return Some((self.opened.start + place, hit));
            } else if !self.rest.is_empty() {
                self.load(pipeline, records.get(self.opened.end - 1));
            } else if self.opened.end < self.request.count {
                self.refill(pipeline, records);
            } else {
                return None;
            }
        }
    }

    /// Puts the next record into the window, and as many more as fit whole.
    fn refill(&mut self, pipeline: &mut Pipeline, records: &(impl Records + ?Sized)) {
        pipeline.clear();
        self.opened.start = self.opened.end;
        let span = pipeline.searcher().machinery().probes.span;
        while self.opened.end < self.request.count && self.rest.is_empty() {
            let letters = records.get(self.opened.end);
            let piece = self.request.piece.clone().unwrap_or(0..letters.len());
            let extent = Extent::new(letters.len(), self.request.topology, piece, span);
            let length = (extent.loaded.end - extent.loaded.start) as usize;
            if !self.opened.is_empty() && !pipeline.window().has_room_for(length) {
                return;
            }
            pipeline.window().open(&extent);
            self.opened.end += 1;
            self.rest = extent.loaded;
            self.last_length = letters.len();
            self.load(pipeline, letters);
        }
    }

    /// Loads as much of the open record as the window takes, and closes it if that is all.
    #[inline]
    fn load(&mut self, pipeline: &mut Pipeline, letters: &[u8]) {
        while !self.rest.is_empty() {
            let length = letters.len() as i64;
            // Only a circle has positions outside the record, and dividing is slow.
            let is_inside = (0..length).contains(&self.rest.start);
            let from = if is_inside { self.rest.start } else { self.rest.start.rem_euclid(length) };
            let to = length.min(from + (self.rest.end - self.rest.start));
            let loaded = pipeline.load(&letters[from as usize..to as usize]) as i64;
            self.rest.start += loaded;
            if from + loaded < to {
                return;
            }
        }
        pipeline.window().close();
    }
}
