//! The streaming scanner: one thread's buffers and its place in a record.

use super::candidates::Candidates;
use super::check::Checks;
use super::kernel::SLACK;
use super::{Hit, Searcher, Tables};
use crate::error::{Error, Result};

/// The most letters that engines take at a time, so that their buffers stay in the cache.
/// With a power of two, all of an automaton's lanes would write to the same cache set.
const STRETCH: usize = 7680;

/// What one call of [`Scanner::feed`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fed {
    /// Bytes taken from the chunk. Pass the rest to the next call.
    pub consumed: usize,
    /// Hits written. If they fill the buffer, more may be waiting for the next call.
    pub hits: usize,
}

/// Scans one record at a time, in chunks of any size, and allocates nothing after it is made.
///
/// Hits come in order of end, motif and strand. Each byte is a letter or unknown, so line breaks
/// must be left out.
///
/// ```
/// # use motifdfa::*;
/// let mut builder = Builder::new(&Alphabet::dna());
/// builder.add(Motif::from_pattern(&Alphabet::dna(), "TCAT")?)?;
/// let mut scanner = Scanner::new(&Searcher::new(&builder, &Budget::default())?)?;
/// let mut starts = Vec::new();
/// scanner.for_each_hit(b"TCATCATCAT", |hit| starts.push(hit.start));
/// assert_eq!(starts, [0, 3, 6]);
/// # Ok::<(), Error>(())
/// ```
pub struct Scanner {
    searcher: Searcher,
    /// The record's latest codes are `codes[floor..filled]`, and `floor` has room before it.
    codes: Vec<u8>,
    symbols: Vec<u8>,
    floor: usize,
    filled: usize,
    /// The position in the record of `codes[floor]`.
    origin: u64,
    /// Engines have read up to here.
    searched: usize,
    /// Whether the record ends at `filled`.
    ended: bool,
    stretch: usize,
    /// Each automaton's state, and its next one until a stretch has succeeded.
    states: Vec<[u32; 2]>,
    trace: Vec<u32>,
    scratch: Vec<u64>,
    candidates: Candidates,
}

fn zeroed<T: Clone + Default>(length: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(length).map_err(|_| Error::OUT_OF_MEMORY)?;
    items.resize(length, T::default());
    Ok(items)
}

/// How many codes stay when the buffer slides, and how long the buffer is without its slack.
fn buffer_shape(checks: &Checks) -> (usize, usize) {
    let history = (checks.span + 4).next_multiple_of(64);
    (history, 2 * history + STRETCH.max(history))
}

impl Scanner {
    /// A scanner at the start of a record.
    pub fn new(searcher: &Searcher) -> Result<Scanner> {
        let Tables { checks, plan, .. } = &*searcher.0;
        let (history, length) = buffer_shape(checks);
        let is_packed = plan.filters().len() > 0 && plan.packing.letters > 1;
        Ok(Scanner {
            searcher: searcher.clone(),
            codes: zeroed(length + SLACK)?,
            symbols: zeroed(if is_packed { length + SLACK } else { 0 })?,
            floor: history,
            filled: history,
            origin: 0,
            searched: history,
            ended: false,
            stretch: STRETCH,
            states: zeroed(plan.automata.len())?,
            trace: zeroed(if plan.automata.is_empty() { 0 } else { STRETCH + 64 })?,
            scratch: zeroed(checks.scratch_size())?,
            candidates: Candidates::new(checks.most_candidates())?,
        })
    }

    pub(super) fn memory_usage(checks: &Checks) -> usize {
        2 * buffer_shape(checks).1 + 8 * (checks.scratch_size() + checks.most_candidates())
    }

    /// Abandons the record, with any hits still waiting, and starts a new one.
    pub fn reset(&mut self) {
        (self.filled, self.searched, self.origin, self.ended) = (self.floor, self.floor, 0, false);
        self.states.fill([0; 2]);
        self.candidates.clear();
    }

    /// Goes on through `chunk` until it is used up or `hits` is full.
    ///
    /// A record whose [`finish`](Scanner::finish) has begun is finished first.
    pub fn feed(&mut self, chunk: &[u8], hits: &mut [Hit]) -> Fed {
        self.feed_as(chunk, hits, |hit| hit)
    }

    pub(crate) fn feed_as<T>(
        &mut self,
        chunk: &[u8],
        hits: &mut [T],
        convert: impl Fn(Hit) -> T,
    ) -> Fed {
        let mut fed = Fed { consumed: 0, hits: 0 };
        while fed.hits < hits.len() {
            match self.candidates.take() {
                Some((end, probe)) => {
                    if let Some(hit) = self.check(end, probe) {
                        hits[fed.hits] = convert(hit);
                        fed.hits += 1;
                    }
                }
                None if self.advance(chunk, &mut fed.consumed) => {}
                None => break,
            }
        }
        fed
    }

    /// Ends the record and returns its remaining hits. Call it until they do not fill `hits`;
    /// the scanner is then at the start of a new record.
    pub fn finish(&mut self, hits: &mut [Hit]) -> usize {
        self.finish_as(hits, |hit| hit)
    }

    pub(crate) fn finish_as<T>(&mut self, hits: &mut [T], convert: impl Fn(Hit) -> T) -> usize {
        self.ended = true;
        self.feed_as(&[], hits, convert).hits
    }

    /// Like [`feed`](Scanner::feed), but takes the whole chunk and only adds each motif's hits to
    /// its entry of `counts`.
    pub fn count(&mut self, chunk: &[u8], counts: &mut [u64]) -> Result<()> {
        let motifs = self.searcher.motifs().len();
        if counts.len() != motifs {
            return Err(Error::argument(format_args!(
                "{} counts cannot serve {motifs} motifs",
                counts.len()
            )));
        }
        let mut consumed = 0;
        loop {
            while let Some((end, probe)) = self.candidates.take() {
                let entry = &self.searcher.0.checks.probes[probe];
                let (motif, is_certain) = (entry.label.motif(), entry.is_certain);
                counts[motif] += u64::from(is_certain || self.check(end, probe).is_some());
            }
            if !self.advance(chunk, &mut consumed) {
                return Ok(());
            }
        }
    }

    /// Like [`finish`](Scanner::finish), for [`count`](Scanner::count).
    pub fn finish_count(&mut self, counts: &mut [u64]) -> Result<()> {
        self.count(&[], counts)?;
        self.ended = true;
        self.count(&[], counts)
    }

    /// Scans `text` as a whole record.
    pub fn for_each_hit(&mut self, text: &[u8], mut visit: impl FnMut(Hit)) {
        self.reset();
        let mut consumed = 0;
        loop {
            self.ended = consumed == text.len();
            if !self.advance(text, &mut consumed) {
                return;
            }
            while let Some((end, probe)) = self.candidates.take() {
                self.check(end, probe).into_iter().for_each(&mut visit);
            }
        }
    }

    #[inline]
    fn check(&mut self, end: usize, probe: usize) -> Option<Hit> {
        let checks = &self.searcher.0.checks;
        let (before, is_last) = (&self.codes[self.floor..end], self.ended && end == self.filled);
        checks.hit(
            &checks.probes[probe],
            before,
            self.origin + before.len() as u64,
            is_last,
            &mut self.scratch,
        )
    }

    /// With no candidate waiting, does the next piece of work. False if there is none.
    fn advance(&mut self, chunk: &[u8], consumed: &mut usize) -> bool {
        // Hits of `>` sort among the others of the last letter, so any letter may have to wait.
        let held_back = usize::from(!self.ended && !self.searcher.0.checks.at_end.is_empty());
        if self.searched + held_back < self.filled {
            self.search(self.filled - held_back);
            return true;
        }
        if self.ended {
            self.reset();
        }
        let rest = &chunk[*consumed..];
        if !rest.is_empty() {
            *consumed += self.load(rest);
        }
        !rest.is_empty()
    }

    /// Encodes as much of `text` as fits, and returns how much that is.
    fn load(&mut self, text: &[u8]) -> usize {
        let Tables { kernel, encoder, plan, .. } = &*self.searcher.0;
        let (history, length) = (self.floor, self.codes.len() - SLACK);
        if self.filled + text.len().min(STRETCH) > length {
            let dropped = self.filled - history - self.floor;
            self.codes.copy_within(self.filled - history..self.filled, self.floor);
            if !self.symbols.is_empty() {
                self.symbols.copy_within(self.filled - history..self.filled, self.floor);
            }
            (self.filled, self.searched) = (self.filled - dropped, self.searched - dropped);
            self.origin += dropped as u64;
        }
        let new = self.filled..self.filled + text.len().min(STRETCH);
        kernel.encode(encoder, &text[..new.len()], &mut self.codes[new.clone()]);
        if !self.symbols.is_empty() {
            kernel.pack(plan.packing, &self.codes, &mut self.symbols, new.clone());
        }
        self.filled = new.end;
        new.len()
    }

    /// Finds the candidates of the next stretch, which ends at `limit` or before.
    fn search(&mut self, limit: usize) {
        let Tables { kernel, checks, plan, .. } = &*self.searcher.0;
        let range = self.searched..limit.min(self.searched + self.stretch);
        let out = &mut self.candidates;
        out.clear();
        for (automaton, [state, next]) in plan.automata.iter().zip(&mut self.states) {
            *next =
                automaton.run(*kernel, *state, &self.codes, range.clone(), &mut self.trace, out);
        }
        let symbols = if self.symbols.is_empty() { &self.codes } else { &self.symbols };
        for filter in plan.filters() {
            kernel.filter(filter, symbols, range.clone(), out);
            if out.overflowed() {
                break;
            }
        }
        for (probe, nfa) in &plan.nfas {
            nfa.find_ends(&self.codes, self.floor, range.clone(), &mut self.scratch, |end| {
                out.push(end, *probe)
            });
        }
        if self.origin == 0 {
            for &probe in &checks.at_start {
                let longest = self.searcher.motifs()[checks.probes[probe as usize].label.motif()]
                    .max_length();
                (range.start..range.end.min(self.floor + longest))
                    .for_each(|last| out.push(last + 1, probe));
            }
        }
        if self.ended && range.end == self.filled {
            checks.at_end.iter().for_each(|&probe| out.push(range.end, probe));
        }
        if out.overflowed() {
            assert!(range.len() > 1, "the candidates of one position fit");
            out.clear();
            self.stretch = range.len().div_ceil(4);
            return;
        }
        if out.is_sparse() {
            self.stretch = STRETCH.min(self.stretch * 2);
        }
        out.sort();
        self.states.iter_mut().for_each(|[state, next]| *state = *next);
        self.searched = range.end;
    }
}

impl std::fmt::Debug for Scanner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let position = self.origin + (self.filled - self.floor) as u64;
        f.debug_struct("Scanner").field("position", &position).finish_non_exhaustive()
    }
}
