//! FASTA and FASTQ, in one pass.

use std::fmt;
use std::io::Read;

use super::letters::{Letters, Stop};
use super::lines;
use crate::alphabet::Alphabet;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::limits::MAX_HEADER_BYTES;
use crate::memory::try_with_capacity;
use crate::text::Input;
use crate::wording::quote;

/// The most letters in a chunk: few enough to stay in the cache until they are scanned.
const CHUNK_LETTERS: usize = 1 << 16;
/// Gene callers end each protein with this, which would keep `>` from matching.
const STOP_MARK: u8 = b'*';

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Fasta,
    Fastq,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    BetweenRecords,
    /// Among a record's letters, before a line or inside one.
    BeforeLine,
    InLine,
    /// After an error. What follows in the file can no longer be trusted.
    Lost,
}

/// Reads FASTA or FASTQ a record at a time, and each record a chunk at a time, so that memory does
/// not depend on their lengths.
///
/// The data may be compressed with gzip, bzip2, xz or zstd, and be UTF-8 or UTF-16. Line ends,
/// blank lines, comments, and spaces and position numbers among the letters make no difference,
/// nor does a `*` at a protein's end.
///
/// ```
/// # use motifdfa::*;
/// let file = &b">chr1 an example\nGAAT\nTC\n"[..];
/// let mut reader = SequenceReader::new(file, &Alphabet::dna(), &Budget::default())?;
/// assert!(reader.next_record()?);
/// assert_eq!(reader.name(), b"chr1");
/// assert_eq!(reader.next_letters()?, b"GAATTC");
/// assert_eq!(reader.next_letters()?, b"");
/// assert!(!reader.next_record()?);
/// # Ok::<(), Error>(())
/// ```
pub struct SequenceReader<'a> {
    input: Input<'a>,
    letters: Letters,
    is_protein: bool,
    /// The first record settles it.
    format: Option<Format>,
    place: Place,
    /// The current record's number, from 1, its header, and its letters before the chunk.
    number: u64,
    header: Vec<u8>,
    length: u64,
    /// It never outgrows its first capacity.
    chunk: Vec<u8>,
    /// Whether a stop mark was taken off the last chunk, in case the record ends with it.
    owes_stop_mark: bool,
}

impl<'a> SequenceReader<'a> {
    /// A reader at the start of `source`, which needs no buffer of its own. The alphabet says which
    /// odd bytes are letters, and the budget bounds a decompressor's window.
    ///
    /// # Errors
    /// If the first bytes cannot be read, or are those of a format that is no text.
    pub fn new(
        source: impl Read + Send + 'a,
        alphabet: &Alphabet,
        budget: &Budget,
    ) -> Result<SequenceReader<'a>> {
        Ok(SequenceReader {
            input: Input::new(source, budget.max_memory())?,
            letters: Letters::new(alphabet),
            is_protein: alphabet.is_protein(),
            format: None,
            place: Place::BetweenRecords,
            number: 0,
            header: Vec::new(),
            length: 0,
            chunk: try_with_capacity(CHUNK_LETTERS)?,
            owes_stop_mark: false,
        })
    }

    /// Goes on to the next record, past any letters left of this one. False at the file's end.
    ///
    /// # Errors
    /// If the file cannot be read, or is malformed or cut off. The message names the record. After
    /// an error, every further call fails.
    pub fn next_record(&mut self) -> Result<bool> {
        while self.place != Place::BetweenRecords {
            self.next_letters()?;
        }
        self.read_header().map_err(|error| self.fail(error))
    }

    /// The record's first line, without its `>` or `@`.
    pub fn header(&self) -> &[u8] {
        &self.header
    }

    /// The first word of the header, or `.` if it has none.
    pub fn name(&self) -> &[u8] {
        self.header.split(u8::is_ascii_whitespace).find(|word| !word.is_empty()).unwrap_or(b".")
    }

    /// The record's next letters, as they are written. Empty only at its end.
    ///
    /// # Errors
    /// As for [`next_record`](SequenceReader::next_record).
    pub fn next_letters(&mut self) -> Result<&[u8]> {
        self.chunk.clear();
        match self.place {
            Place::BetweenRecords => {}
            Place::Lost => return Err(Error::argument("the reader cannot go on after its error")),
            Place::BeforeLine | Place::InLine => {
                self.read_chunk().map_err(|error| self.fail(error))?
            }
        }
        Ok(&self.chunk)
    }

    #[cold]
    fn fail(&mut self, error: Error) -> Error {
        let place = std::mem::replace(&mut self.place, Place::Lost);
        let side = if place == Place::BetweenRecords { "after " } else { "" };
        match self.number {
            0 => error,
            number => error.within(format_args!("{side}record {number} ({})", quote(self.name()))),
        }
    }

    #[inline]
    fn begin_line(&mut self) -> Result<Option<u8>> {
        lines::begin(&mut self.input, |byte| self.letters.is_space(byte))
    }

    fn read_header(&mut self) -> Result<bool> {
        self.format = Some(loop {
            match (self.begin_line()?, self.format) {
                (None, _) => return Ok(false),
                (Some(b';' | b'#'), _) => lines::skip(&mut self.input)?,
                (Some(b'>'), None | Some(Format::Fasta)) => break Format::Fasta,
                (Some(b'@'), _) => break Format::Fastq,
                (Some(first), None) => {
                    return Err(Error::format(format_args!(
                        "this is not FASTA or FASTQ: it starts with '{}', not with a '>' or '@' line",
                        first.escape_ascii()
                    )));
                }
                // A FASTA record ends only at a '>'.
                _ => return Err(Error::format("what follows the qualities is not an '@' line")),
            }
        });
        self.input.consume(1);
        self.number += 1;
        self.length = 0;
        self.place = Place::BeforeLine;
        self.header.clear();
        lines::read(&mut self.input, |piece| {
            if self.header.len() > MAX_HEADER_BYTES {
                return Err(Error::format("its header is over 1 MiB long"));
            }
            self.header.try_reserve(piece.len()).map_err(|_| Error::OUT_OF_MEMORY)?;
            self.header.extend_from_slice(piece);
            Ok(())
        })?;
        Ok(true)
    }

    /// Fills the chunk, or reads to the record's end.
    fn read_chunk(&mut self) -> Result<()> {
        if std::mem::take(&mut self.owes_stop_mark) {
            self.chunk.push(STOP_MARK);
        }
        let is_fasta = self.format == Some(Format::Fasta);
        loop {
            if self.place == Place::BeforeLine {
                self.place =
                    if is_fasta { self.begin_fasta_line()? } else { self.begin_fastq_line()? };
            }
            if self.place == Place::BetweenRecords {
                break;
            }
            match self.letters.copy_line(&mut self.input, is_fasta, &mut self.chunk)? {
                Stop::LineEnd | Stop::Header => self.place = Place::BeforeLine,
                Stop::Full => break,
            }
        }
        if self.is_protein && self.chunk.last() == Some(&STOP_MARK) {
            self.chunk.pop();
            self.owes_stop_mark = self.place != Place::BetweenRecords;
        }
        self.length += self.chunk.len() as u64;
        Ok(())
    }

    #[inline]
    fn begin_fasta_line(&mut self) -> Result<Place> {
        loop {
            match self.begin_line()? {
                None | Some(b'>') => return Ok(Place::BetweenRecords),
                Some(first) if self.letters.is_known(first) => return Ok(Place::InLine),
                Some(b';' | b'#') => lines::skip(&mut self.input)?,
                Some(b'@') => {
                    let cause = "an '@' line follows it; give FASTA and FASTQ as separate files";
                    return Err(Error::format(cause));
                }
                Some(_) => return Ok(Place::InLine),
            }
        }
    }

    #[inline]
    fn begin_fastq_line(&mut self) -> Result<Place> {
        match self.begin_line()? {
            None => Err(Error::format("the file is cut off before its qualities")),
            Some(b'@') => Err(Error::format("its '+' line and qualities are missing")),
            Some(b'+') => self.skip_qualities().map(|()| Place::BetweenRecords),
            Some(_) => Ok(Place::InLine),
        }
    }

    /// A line of qualities may start with any mark, so only their number tells where they end.
    fn skip_qualities(&mut self) -> Result<()> {
        lines::skip(&mut self.input)?;
        let (letters, mut qualities) = (self.length + self.chunk.len() as u64, 0);
        while qualities < letters {
            if self.begin_line()?.is_none() {
                return Err(Error::format("the file is cut off in its qualities"));
            }
            lines::read(&mut self.input, |piece| {
                // The first test is the one that compiles to vector instructions.
                let has_no_space = piece.iter().fold(true, |all, &byte| all & (byte > b' '));
                let marks = || piece.iter().filter(|&&byte| byte > b' ').count();
                qualities += if has_no_space { piece.len() } else { marks() } as u64;
                Ok(())
            })?;
        }
        if qualities > letters {
            return Err(Error::format("its qualities are not as many as its letters"));
        }
        Ok(())
    }
}

impl fmt::Debug for SequenceReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SequenceReader").field("record", &self.number).finish_non_exhaustive()
    }
}
