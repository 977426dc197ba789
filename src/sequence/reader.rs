//! Records and their letters, in one pass.

use std::ffi::CStr;
use std::fmt;
use std::io::Read;

use super::alignments::{self, Alignments};
use super::flat::{self, Keywords};
use super::format::Format;
use super::letters::{Letters, Stop};
use super::name::first_word;
use super::{lines, mates};
use crate::alphabet::Alphabet;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::limits::MAX_HEADER_BYTES;
use crate::memory::{try_extend, try_with_capacity};
use crate::text::Input;
use crate::wording::quote;

/// The most letters in a chunk: few enough to stay in the cache until they are scanned.
const CHUNK_LETTERS: usize = 1 << 16;
/// Gene callers end each protein with this, which would keep `>` from matching.
const STOP_MARK: u8 = b'*';

#[derive(Clone, Copy, PartialEq)]
enum Place {
    BetweenRecords,
    /// Among a record's letters, where a line's first byte is still to be judged.
    BeforeLine,
    /// In a line that is known to hold letters.
    InLine,
    /// After an error. What follows in the file can no longer be trusted.
    Lost,
}

/// Reads sequences a record at a time, and each record a chunk at a time, so that memory does not
/// depend on their lengths.
///
/// It recognises FASTA, FASTQ, GenBank, EMBL, SAM, BAM, and bare letters, which are one record. Of
/// SAM and BAM it gives each read once, as it was sequenced, and holds one whole read.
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
    alphabet: Alphabet,
    /// The first record settles it.
    format: Option<Format>,
    place: Place,
    /// The current record's number, from 1.
    number: u64,
    header: Vec<u8>,
    /// How many of its letters have been handed out.
    length: u64,
    /// The letters handed out last. It never outgrows its first capacity.
    chunk: Vec<u8>,
    /// Whether a stop mark was taken off the last chunk, in case the record ends with it.
    owes_stop_mark: bool,
    alignments: Alignments,
    /// How many lines bare letters have had.
    bare_lines: u64,
    /// Whether the last call of `next_record` has found one.
    has_record: bool,
    /// The current record's, once that has ended. None unless texts are kept.
    text: Option<Vec<u8>>,
    max_bytes: usize,
}

impl<'a> SequenceReader<'a> {
    /// A reader at the start of `source`, which needs no buffer of its own. The alphabet says which
    /// digits and signs are letters, and the budget bounds a decompressor's window and a read of SAM
    /// or BAM.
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
            alphabet: alphabet.clone(),
            format: None,
            place: Place::BetweenRecords,
            number: 0,
            header: Vec::new(),
            length: 0,
            chunk: try_with_capacity(CHUNK_LETTERS)?,
            owes_stop_mark: false,
            alignments: Alignments::new(budget.max_memory()),
            bare_lines: 0,
            has_record: false,
            text: None,
            max_bytes: budget.max_memory(),
        })
    }

    /// Goes on to the next record, past any letters left of this one. False at the file's end.
    ///
    /// # Errors
    /// If the file cannot be read, or is malformed or cut off. The message names the record. After
    /// an error, every further call fails.
    pub fn next_record(&mut self) -> Result<bool> {
        self.skip_letters()?;
        if let Some(text) = &mut self.text {
            text.clear();
        }
        self.has_record = self.read_header().map_err(|error| self.fail(error))?;
        Ok(self.has_record)
    }

    /// Keeps each record's [`raw`](SequenceReader::raw), which must then fit the budget.
    ///
    /// # Errors
    /// If a record has been read already.
    pub fn keep_raw(&mut self) -> Result<&mut SequenceReader<'a>> {
        if self.number > 0 {
            return Err(Error::argument("texts can be kept only from the first record on"));
        }
        self.text = Some(Vec::new());
        self.alignments.read.keep_qualities();
        Ok(self)
    }

    pub(super) fn keeps_raw(&self) -> bool {
        self.text.is_some()
    }

    /// The whole record as the file has it, in UTF-8 and with a last line end; of SAM and BAM, as
    /// FASTQ. It goes past any letters that are left.
    ///
    /// # Errors
    /// As for [`next_record`](SequenceReader::next_record), or unless texts are
    /// [kept](SequenceReader::keep_raw).
    pub fn raw(&mut self) -> Result<&[u8]> {
        self.skip_letters()?;
        self.text.as_deref().ok_or_else(|| Error::argument("the reader does not keep texts"))
    }

    /// Checks that two readers of paired reads are in step, after each has gone to its next record.
    /// Names may differ only in a last `/1` and `/2`, `.1` and `.2`, or `_1` and `_2`.
    ///
    /// # Errors
    /// If their names differ otherwise, or only one has a record. The message names the record.
    pub fn check_mate(&self, mate: &SequenceReader) -> Result<()> {
        let names = [self, mate].map(|reader| reader.has_record.then(|| reader.name()));
        mates::check(self.number.max(mate.number), names)
    }

    /// The record's first line, without its `>` or `@`; in other formats, what FASTA would have there.
    pub fn header(&self) -> &[u8] {
        &self.header
    }

    /// The first word of the header, or `.` if it has none.
    pub fn name(&self) -> &[u8] {
        first_word(&self.header).unwrap_or(b".")
    }

    /// What the user should know about how the file has been read so far, if anything.
    pub fn note(&self) -> Option<&'static str> {
        self.c_note().and_then(|note| note.to_str().ok())
    }

    pub(crate) fn c_note(&self) -> Option<&'static CStr> {
        /// How the header of a sequence in NBRF's format starts, before its name.
        const PIR_KINDS: [&[u8]; 6] = [b"P1;", b"F1;", b"DL;", b"DC;", b"RL;", b"RC;"];
        let is_pir = PIR_KINDS.iter().any(|kind| self.header.starts_with(kind));
        if self.bare_lines > 1 {
            Some(c"there is no header, so all lines are read as one sequence; for several, put a '>' line before each")
        } else if is_pir && !self.header.contains(&b'=') {
            Some(c"if this is PIR, its title lines are read as letters; convert it with seqret")
        } else {
            None
        }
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

    /// Goes to the end of the current record, if there is one.
    #[inline]
    fn skip_letters(&mut self) -> Result<()> {
        while self.place != Place::BetweenRecords {
            self.next_letters()?;
        }
        Ok(())
    }

    /// Ends the reading, and names the record in `error`.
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

    /// Goes past comments, and returns the first byte of the next line, unconsumed.
    #[inline]
    fn begin_record(&mut self) -> Result<Option<u8>> {
        loop {
            match self.begin_line()? {
                Some(b';' | b'#') => lines::skip(&mut self.input)?,
                first => return Ok(first),
            }
        }
    }

    /// Settles the format, unless the file has no records.
    #[cold]
    fn recognise(&mut self) -> Result<()> {
        if self.begin_record()?.is_some() {
            self.format = Some(Format::of(&mut self.input, &self.alphabet)?);
        }
        if self.format == Some(Format::Bam) {
            alignments::skip_bam_header(&mut self.input)?;
        }
        Ok(())
    }

    fn open_record(&mut self) {
        self.number += 1;
        self.length = 0;
        self.place = Place::BeforeLine;
        self.header.clear();
    }

    /// Opens the next record. False at the file's end.
    fn read_header(&mut self) -> Result<bool> {
        if self.format.is_none() {
            self.recognise()?;
        }
        let Some(format) = self.format else { return Ok(false) };
        if matches!(format, Format::Sam | Format::Bam) {
            return self.read_alignment(format);
        }
        if self.begin_record()?.is_none() {
            return Ok(false);
        }
        if let Some(text) = &mut self.text {
            self.input.begin_copy(std::mem::take(text), self.max_bytes);
        }
        match format {
            Format::Fasta | Format::Fastq => self.read_header_line(format)?,
            Format::GenBank | Format::Embl => self.read_flat_header(format)?,
            // Bare letters have no header.
            _ => self.open_record(),
        }
        Ok(true)
    }

    #[inline]
    fn read_header_line(&mut self, format: Format) -> Result<()> {
        // `begin_record` has seen a byte. In FASTA it is '>', since only that ends a record.
        if format == Format::Fastq && self.input.peek(1)?[0] != b'@' {
            return Err(Error::format("what follows the qualities is not an '@' line"));
        }
        self.input.consume(1);
        self.open_record();
        lines::read_into(&mut self.input, &mut self.header, MAX_HEADER_BYTES)
    }

    fn starts_with(&mut self, word: &[u8]) -> Result<bool> {
        Ok(self.input.peek(word.len())?.starts_with(word))
    }

    fn read_flat_header(&mut self, format: Format) -> Result<()> {
        let first = Keywords::of(format).first;
        if !self.starts_with(first)? {
            let first = quote(first.trim_ascii_end());
            return Err(Error::format(format_args!("the next line does not start with {first}")));
        }
        self.open_record();
        match flat::read_header(&mut self.input, format, &mut self.header)? {
            true => Ok(()),
            false => Err(Error::format("it has no letters; download the record with its sequence")),
        }
    }

    fn read_alignment(&mut self, format: Format) -> Result<bool> {
        let is_found = if format == Format::Bam {
            self.alignments.next_in_bam(&mut self.input)?
        } else {
            self.alignments.next_in_sam(&mut self.input)?
        };
        if is_found {
            self.open_record();
            try_extend(&mut self.header, &self.alignments.read.name)?;
            if let Some(text) = &mut self.text {
                self.alignments.read.write_fastq(text)?;
            }
        }
        Ok(is_found)
    }

    fn copy_from_alignment(&mut self) {
        let rest = &self.alignments.read.letters[self.length as usize..];
        self.chunk.extend_from_slice(&rest[..rest.len().min(CHUNK_LETTERS)]);
        self.length += self.chunk.len() as u64;
        if rest.len() <= CHUNK_LETTERS {
            self.place = Place::BetweenRecords;
        }
    }

    /// Fills the chunk, or reads to the record's end.
    fn read_chunk(&mut self) -> Result<()> {
        let format = self.format.expect("a record has begun");
        if matches!(format, Format::Sam | Format::Bam) {
            self.copy_from_alignment();
            return Ok(());
        }
        if std::mem::take(&mut self.owes_stop_mark) {
            self.chunk.push(STOP_MARK);
        }
        let may_meet_header = matches!(format, Format::Fasta | Format::Bare);
        loop {
            if self.place == Place::BeforeLine {
                self.place = match format {
                    Format::Fasta => self.begin_fasta_line()?,
                    Format::Fastq => self.begin_fastq_line()?,
                    Format::Bare => self.begin_bare_line()?,
                    _ => self.begin_flat_line(format)?,
                };
            }
            if self.place == Place::BetweenRecords {
                self.end_text()?;
                break;
            }
            match self.letters.copy_line(&mut self.input, may_meet_header, &mut self.chunk)? {
                Stop::LineEnd | Stop::Header => self.place = Place::BeforeLine,
                Stop::Full => break,
            }
        }
        // Whether a full chunk is the record's last shows only later, so its mark is held back.
        if self.alphabet.is_protein() && self.chunk.last() == Some(&STOP_MARK) {
            self.chunk.pop();
            self.owes_stop_mark = self.place != Place::BetweenRecords;
        }
        self.length += self.chunk.len() as u64;
        Ok(())
    }

    /// Completes the text of a record that has just ended, if texts are kept.
    #[inline]
    fn end_text(&mut self) -> Result<()> {
        let Some(text) = &mut self.text else { return Ok(()) };
        // If this fails, the record is at fault, and not what comes after it.
        self.place = Place::InLine;
        lines::skip_ends(&mut self.input)?;
        *text = self.input.end_copy()?;
        if !text.last().copied().is_some_and(lines::is_line_end) {
            try_extend(text, b"\n")?;
        }
        self.place = Place::BetweenRecords;
        Ok(())
    }

    #[inline]
    fn begin_fasta_line(&mut self) -> Result<Place> {
        loop {
            match self.begin_line()? {
                None | Some(b'>') => return Ok(Place::BetweenRecords),
                // In a custom alphabet, the signs below may be letters.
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

    fn begin_bare_line(&mut self) -> Result<Place> {
        let place = self.begin_fasta_line()?;
        if place == Place::BetweenRecords && self.starts_with(b">")? {
            return Err(Error::format(
                "letters come before the first '>' line; give them a header",
            ));
        }
        self.bare_lines += u64::from(place == Place::InLine);
        Ok(place)
    }

    fn begin_flat_line(&mut self, format: Format) -> Result<Place> {
        if self.begin_line()?.is_none() || self.starts_with(Keywords::of(format).first)? {
            return Err(Error::format("it does not end in '//'; is it cut off?"));
        } else if !self.starts_with(flat::END)? {
            return Ok(Place::InLine);
        }
        lines::skip(&mut self.input)?;
        Ok(Place::BetweenRecords)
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
        let letters = self.length + self.chunk.len() as u64;
        let mut qualities = 0;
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
