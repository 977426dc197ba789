//! Going through records that are whole in memory. Short ones share a window, so that engines do
//! not start anew for each.

use std::ops::Range;

use super::finder::Detail;
use super::hit::Hit;
use super::pipeline::Pipeline;
use super::record::Extent;
use super::scope::Scope;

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
    pub(crate) scope: Scope,
    /// Where the hits' last letters lie; anywhere if none.
    pub(crate) piece: Option<Range<usize>>,
}

impl Request {
    /// For all the hits in `scope` of `count` records, none of which is cut into pieces.
    #[inline]
    pub(crate) fn whole(count: usize, scope: Scope) -> Request {
        Request { count, scope, piece: None }
    }
}

/// The record that was last put into the window.
#[derive(Clone, Copy, Debug)]
struct Opened {
    index: usize,
    length: usize,
}

/// How far a scanner has got with a request.
#[derive(Debug)]
pub(super) struct Batch {
    request: Request,
    /// The record that is next, and its first letter that no part so far has had.
    next_record: usize,
    next_letter: usize,
    last: Option<Opened>,
    /// What is still to be loaded of that record, in the positions of an [`Extent`].
    rest: Range<i64>,
}

impl Batch {
    pub(super) fn new(request: Request) -> Batch {
        Batch { request, next_record: 0, next_letter: 0, last: None, rest: 0..0 }
    }

    /// Whether a call may go on with this batch, as far as can be told without reading letters.
    pub(super) fn is_for(&self, request: &Request, records: &(impl Records + ?Sized)) -> bool {
        self.request == *request
            && self.last.is_none_or(|last| records.get(last.index).len() == last.length)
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
            if let Some(found) = pipeline.next(detail) {
                return Some(found);
            } else if !self.load_more(pipeline, records) {
                return None;
            }
        }
    }

    /// For when the pipeline has no further hit. False if there are no more letters.
    #[inline(always)]
    pub(super) fn load_more(
        &mut self,
        pipeline: &mut Pipeline,
        records: &(impl Records + ?Sized),
    ) -> bool {
        if let Some(Opened { index, .. }) = self.last.filter(|_| !self.rest.is_empty()) {
            self.load(pipeline, records.get(index));
        } else if self.next_record < self.request.count {
            self.refill(pipeline, records);
        } else {
            return false;
        }
        true
    }

    /// Scans no more of the record that has just had a hit, unless others follow it in the window.
    #[inline]
    pub(super) fn skip_rest_of(&mut self, record: usize, pipeline: &mut Pipeline) {
        if self.last.is_some_and(|last| last.index == record) {
            pipeline.clear();
            self.rest = 0..0;
            if self.next_record == record {
                self.pass_record();
            }
        }
    }

    /// Puts the next part of a record into the window, and as many more as fit whole.
    fn refill(&mut self, pipeline: &mut Pipeline, records: &(impl Records + ?Sized)) {
        pipeline.clear();
        if self.request.piece.is_none() && self.request.scope == Scope::default() {
            self.load_whole(pipeline, records);
        }
        let span = pipeline.searcher().machinery().probes.span;
        while self.next_record < self.request.count && self.rest.is_empty() {
            let index = self.next_record;
            let scope = &self.request.scope;
            let letters = records.get(index);
            let piece = self.request.piece.clone().unwrap_or(0..letters.len());
            let ahead = piece.start.max(self.next_letter)..piece.end;
            let Some(part) = scope.first_part(letters.len(), ahead) else {
                self.pass_record();
                continue;
            };
            let extent = Extent::new(letters.len(), scope, part.clone(), piece.clone(), span);
            let window = pipeline.window();
            let length = (extent.loaded.end - extent.loaded.start) as usize;
            if !window.records().is_empty() && !window.has_room_for(length) {
                return;
            }
            window.open(index, &extent);
            self.next_letter = part.end;
            if part.end >= piece.end {
                self.pass_record();
            }
            self.last = Some(Opened { index, length: letters.len() });
            self.rest = extent.loaded;
            self.load(pipeline, letters);
        }
    }

    /// Puts in as many whole records as fit. For short reads, working out each one's part would take
    /// as long as scanning it.
    fn load_whole(&mut self, pipeline: &mut Pipeline, records: &(impl Records + ?Sized)) {
        for index in self.next_record..self.request.count {
            let letters = records.get(index);
            if letters.is_empty() || !pipeline.window().has_room_for(letters.len()) {
                return;
            }
            pipeline.window().open(index, &Extent::STREAMED);
            pipeline.load(letters);
            pipeline.window().close();
            self.next_record = index + 1;
            self.last = Some(Opened { index, length: letters.len() });
        }
    }

    #[inline]
    fn pass_record(&mut self) {
        self.next_record += 1;
        self.next_letter = 0;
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
