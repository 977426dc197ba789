//! Cutting the input into tasks of about one size: batches of short records, and pieces of long ones.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use motifdfa::{Motif, Scope};

use crate::read_ahead::{Gather, ReadAhead};
use crate::sequences::Files;

/// Enough to make handing a task to a thread cheap, and little enough to stay in the cache.
const USUAL_TASK_BYTES: usize = 1 << 18;
const MOST_TASK_BYTES: usize = 3 << 19;
/// With errors, the library may scan hundreds of stretches side by side, each of which needs a run-up
/// of about a motif's length. In a task of this many lengths, the run-ups are a small part.
const TASK_OVER_MOTIF: usize = 2048;
/// A piece is at least this many times as long as each of its margins, which are scanned twice.
const PIECE_OVER_MARGIN: usize = 8;

/// The size of task that suits `motifs`.
pub fn task_bytes(motifs: &[Motif]) -> usize {
    let longest = motifs.iter().map(Motif::max_length).max().unwrap_or(0);
    longest.saturating_mul(TASK_OVER_MOTIF).clamp(USUAL_TASK_BYTES, MOST_TASK_BYTES)
}

/// Where a record's name and its letters are in a batch, and its text if that is kept.
struct Place {
    name: Range<usize>,
    letters: Range<usize>,
    text: Range<usize>,
}

#[derive(Default)]
pub struct Batch {
    bytes: Vec<u8>,
    places: Vec<Place>,
}

impl Batch {
    pub fn name(&self, record: usize) -> &[u8] {
        &self.bytes[self.places[record].name.clone()]
    }

    pub fn records(&self) -> Vec<&[u8]> {
        self.places.iter().map(|place| &self.bytes[place.letters.clone()]).collect()
    }

    pub fn text(&self, record: usize) -> &[u8] {
        &self.bytes[self.places[record].text.clone()]
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    fn append(&mut self, bytes: &[u8]) -> Range<usize> {
        self.bytes.extend_from_slice(bytes);
        self.bytes.len() - bytes.len()..self.bytes.len()
    }

    /// Adds all of the record that `files` has just gone to.
    pub fn add_with_text(&mut self, files: &mut Files) -> Result<()> {
        let name = self.append(files.name());
        files.read_letters(&mut self.bytes, usize::MAX)?;
        let letters = name.end..self.bytes.len();
        let text = self.append(files.raw()?);
        self.places.push(Place { name, letters, text });
        Ok(())
    }

    /// The bytes that it takes, so that empty records fill a batch too.
    pub fn size(&self) -> usize {
        self.bytes.len() + size_of_val(&*self.places)
    }
}

#[derive(Clone)]
pub struct Piece {
    pub name: Arc<[u8]>,
    /// The piece with its margins, or all of a record that is held.
    pub letters: Arc<Vec<u8>>,
    /// The position of the first of them in the record.
    pub offset: u64,
    /// The part of `letters` that this piece answers for. Those of a record's pieces tile it.
    pub owned: Range<usize>,
    pub scope: Scope,
}

pub enum Task {
    Batch(Batch),
    Piece(Piece),
}

/// A record that is too long for a batch.
struct Long {
    /// The last piece that was handed out, at first an empty one.
    last: Piece,
    /// Whether the record has been read to its end.
    has_ended: bool,
}

/// What becomes of a record that is too long for a batch.
#[derive(Clone, Copy, PartialEq)]
pub enum LongRecords {
    /// It is cut into pieces as it is read.
    Streamed,
    /// Its pieces share all its letters.
    Held,
    /// It goes into a batch all the same.
    Uncut,
}

struct Cutter {
    files: Files,
    long_records: LongRecords,
    task_bytes: usize,
    /// What has been read and not handed out, in this order.
    batch: Batch,
    long: Option<Long>,
}

impl Gather for Cutter {
    type Task = Batch;

    /// Stops at a long record.
    fn fill(&mut self) -> Result<()> {
        while self.long.is_none() && self.batch.size() < self.task_bytes {
            let Some(name) = self.files.next_record()? else { break };
            let name = self.batch.append(name);
            let bytes = &mut self.batch.bytes;
            let is_cut = self.long_records != LongRecords::Uncut;
            let wanted = if is_cut { name.end + self.task_bytes } else { usize::MAX };
            let has_ended = self.files.read_letters(bytes, wanted)?;
            if has_ended {
                let letters = name.end..bytes.len();
                self.batch.places.push(Place { name, letters, text: 0..0 });
            } else {
                // It has turned out long, so what has been read of it leaves the batch again.
                let letters = Arc::new(bytes.split_off(name.end));
                let name = bytes.split_off(name.start).into();
                let last = Piece { name, letters, offset: 0, owned: 0..0, scope: Scope::default() };
                self.long = Some(Long { last, has_ended });
            }
        }
        Ok(())
    }

    fn take(&mut self) -> Option<Batch> {
        (self.batch.len() > 0).then(|| std::mem::take(&mut self.batch))
    }
}

impl Cutter {
    /// The piece after `long.last`. If that does not end the record, it is kept as the new last one.
    fn next_piece(&mut self, long: Long, margin: usize) -> Result<Piece> {
        let Long { last: mut piece, mut has_ended } = long;
        let length = self.task_bytes.max(PIECE_OVER_MARGIN * margin);
        let mut start = piece.owned.end;
        if !has_ended {
            // A worker may still be reading the last piece's letters, so those that are needed again
            // are copied: the margin before `start`, and all after it.
            let dropped = start.saturating_sub(margin);
            let mut letters = Vec::with_capacity(2 * self.task_bytes);
            letters.extend_from_slice(&piece.letters[dropped..]);
            start -= dropped;
            let is_streamed = self.long_records == LongRecords::Streamed;
            let wanted = if is_streamed { start + length + margin } else { usize::MAX };
            has_ended = self.files.read_letters(&mut letters, wanted)?;
            piece.offset += dropped as u64;
            piece.letters = Arc::new(letters);
        }
        let read = piece.letters.len();
        // While the record goes on, the last letters that have been read are only a margin.
        let end = if has_ended { read.min(start + length) } else { read - margin };
        piece.owned = start..end;
        if end < read {
            self.long = Some(Long { last: piece.clone(), has_ended });
        }
        Ok(piece)
    }
}

pub struct Tasks {
    batches: ReadAhead<Cutter>,
}

impl Tasks {
    pub fn new(files: Files, long_records: LongRecords, motifs: &[Motif]) -> Tasks {
        let task_bytes = task_bytes(motifs);
        let cutter =
            Cutter { files, long_records, task_bytes, batch: Batch::default(), long: None };
        Tasks { batches: ReadAhead::new(cutter) }
    }

    /// About how many letters will be scanned. It is for before the first task is taken.
    pub fn expected_letters(&self) -> Option<u64> {
        let cutter = &self.batches.gatherer;
        if self.batches.has_failed() {
            // Nothing after a fault in the input is scanned.
            return Some(cutter.batch.bytes.len() as u64);
        }
        cutter.files.expected_letters()
    }

    /// None at the end, or at a record that is to be cut.
    pub fn next_batch(&mut self) -> Result<Option<Batch>> {
        self.batches.next()
    }

    /// A piece has `margin` letters on either side, where its record does. `scope_of` takes a record's
    /// name.
    pub fn next(
        &mut self,
        margin: usize,
        scope_of: impl Fn(&[u8]) -> Result<Scope>,
    ) -> Result<Option<Task>> {
        if let Some(batch) = self.next_batch()? {
            return Ok(Some(Task::Batch(batch)));
        }
        let cutter = &mut self.batches.gatherer;
        let Some(mut long) = cutter.long.take() else { return Ok(None) };
        let is_first_piece = long.last.owned.end == 0;
        if is_first_piece {
            long.last.scope = scope_of(&long.last.name)?;
        }
        cutter.next_piece(long, margin).map(|piece| Some(Task::Piece(piece)))
    }
}
