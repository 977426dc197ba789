//! SAM and BAM, as a source of reads. noodles takes each record apart.
//!
//! Its own readers would parse the header, which is not needed and often malformed, and would
//! allocate whatever length a damaged file claims. So records are cut out of the stream here.

use std::iter;

use noodles_sam::alignment::record::Flags;

use super::format::BAM_MAGIC;
use super::lines;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::memory::{expect_room, try_extend};
use crate::text::Input;

/// A record is in memory as it is stored, as noodles has it, and as letters and qualities.
const COPIES: usize = 3;
const SAM_FIELDS: usize = 11;
/// Where a BAM record has the lengths of its name, its CIGAR and its read, and where those begin.
/// These are from section 4.2 of the SAM specification, less the 4 bytes of `block_size`.
const NAME_LENGTH_AT: usize = 8;
const CIGAR_LENGTH_AT: usize = 12;
const READ_LENGTH_AT: usize = 16;
const FIXED_BYTES: usize = 32;
/// What `samtools fastq` writes for each base of a read that has no qualities.
const NO_QUALITY: u8 = b'"';
/// FASTQ writes the qualities from 0 to this as the characters from '!' on.
const HIGHEST_QUALITY: u8 = 93;

/// A read as it was sequenced.
#[derive(Default)]
pub(super) struct Read {
    pub(super) name: Vec<u8>,
    pub(super) letters: Vec<u8>,
    /// As FASTQ writes them, and only if they are wanted.
    qualities: Option<Vec<u8>>,
}

impl Read {
    pub(super) fn keep_qualities(&mut self) {
        self.qualities.get_or_insert_default();
    }

    /// Appends it to `text`. Its qualities must have been kept.
    pub(super) fn write_fastq(&self, text: &mut Vec<u8>) -> Result<()> {
        let qualities = self.qualities.as_deref().unwrap_or_default();
        let parts = [b"@", &*self.name, b"\n", &self.letters, b"\n+\n", qualities, b"\n"];
        Ok(parts.into_iter().try_for_each(|part| try_extend(text, part))?)
    }

    /// False for a further alignment of a read that has a record of its own.
    fn set(
        &mut self,
        name: Option<&[u8]>,
        flags: Flags,
        letters: impl ExactSizeIterator<Item = u8>,
        qualities: impl Iterator<Item = u8>,
    ) -> Result<bool> {
        if flags.is_secondary() || flags.is_supplementary() {
            return Ok(false);
        }
        // As `samtools fastq` tells mates apart.
        let mate: &[u8] = match (flags.is_first_segment(), flags.is_last_segment()) {
            (true, false) => b"/1",
            (false, true) => b"/2",
            _ => b"",
        };
        self.name.clear();
        try_extend(&mut self.name, name.unwrap_or_default())?;
        try_extend(&mut self.name, mate)?;
        self.letters.clear();
        self.letters.try_reserve(letters.len()).map_err(|_| Error::OUT_OF_MEMORY)?;
        self.letters.extend(letters);
        if self.letters.contains(&b'=') {
            return Err(Error::format(
                "a read has '=' for bases of the reference, which is not at hand; give reads in full",
            ));
        }
        if let Some(kept) = &mut self.qualities {
            kept.clear();
            kept.try_reserve(self.letters.len()).map_err(|_| Error::OUT_OF_MEMORY)?;
            kept.extend(qualities.chain(iter::repeat(NO_QUALITY)).take(self.letters.len()));
        }
        if flags.is_reverse_complemented() {
            self.qualities.iter_mut().for_each(|kept| kept.reverse());
            let complements = Alphabet::dna().spelling(true);
            self.letters.reverse();
            self.letters.iter_mut().for_each(|byte| *byte = complements[usize::from(*byte)]);
        }
        Ok(true)
    }
}

/// noodles's copy of a line of SAM.
#[derive(Default)]
struct SamLine {
    record: noodles_sam::Record,
    /// The longest line so far, for which the record thus has room.
    longest: usize,
}

/// The reads of a file, one at a time.
pub(super) struct Alignments {
    most_bytes: usize,
    /// The current record as the file has it.
    stored: Vec<u8>,
    /// None before the first line of SAM, since making one allocates.
    sam: Option<SamLine>,
    pub(super) read: Read,
}

fn cut_off() -> Error {
    Error::format("the file is cut off in a record")
}

/// Hands the next `count` bytes to `visit`, in pieces.
fn take(
    input: &mut Input,
    mut count: usize,
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    while count > 0 {
        let text = input.peek(1)?;
        let length = text.len().min(count);
        if length == 0 {
            return Err(cut_off());
        }
        visit(&text[..length])?;
        input.consume(length);
        count -= length;
    }
    Ok(())
}

fn take_length(input: &mut Input) -> Result<usize> {
    let bytes = *input.peek(size_of::<u32>())?.first_chunk().ok_or_else(cut_off)?;
    input.consume(bytes.len());
    Ok(u32::from_le_bytes(bytes) as usize)
}

/// BAM starts with SAM's header as text, and then each reference's name and length.
pub(super) fn skip_bam_header(input: &mut Input) -> Result<()> {
    input.consume(BAM_MAGIC.len());
    skip_text(input)?;
    let references = take_length(input)?;
    for _ in 0..references {
        skip_text(input)?;
        take_length(input)?;
    }
    Ok(())
}

/// Goes past a length, and that many bytes.
fn skip_text(input: &mut Input) -> Result<()> {
    let length = take_length(input)?;
    take(input, length, |_| Ok(()))
}

/// Whether a BAM record is as long as its parts claim. noodles takes that on trust.
fn is_whole(record: &[u8]) -> bool {
    if record.len() < FIXED_BYTES {
        return false;
    }
    let little_endian = |at: usize, bytes: usize| {
        record[at..at + bytes].iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
    };
    let name_bytes = little_endian(NAME_LENGTH_AT, 1);
    let operations = little_endian(CIGAR_LENGTH_AT, 2);
    let bases = little_endian(READ_LENGTH_AT, 4);
    // An operation takes four bytes, a base half a byte, and its quality a whole one.
    name_bytes + 4 * operations + bases.div_ceil(2) + bases <= (record.len() - FIXED_BYTES) as u64
}

impl Alignments {
    /// With all its copies, a record may take `max_bytes`.
    pub(super) fn new(max_bytes: usize) -> Alignments {
        Alignments {
            most_bytes: max_bytes / COPIES,
            stored: Vec::new(),
            sam: None,
            read: Read::default(),
        }
    }

    /// Goes on to the next read. False at the file's end.
    pub(super) fn next_in_bam(&mut self, input: &mut Input) -> Result<bool> {
        while !input.peek(1)?.is_empty() {
            let length = take_length(input)?;
            if length > self.most_bytes {
                return Err(Error::limit(format_args!(
                    "a record of {length} bytes exceeds the memory budget; is the file damaged?"
                )));
            }
            self.stored.clear();
            take(input, length, |piece| Ok(try_extend(&mut self.stored, piece)?))?;
            let record =
                noodles_bam::RecordRef::new(&self.stored).filter(|_| is_whole(&self.stored));
            let record =
                record.ok_or_else(|| Error::format("a record is shorter than its parts"))?;
            let name = record.name().map(|name| name.as_ref());
            let scores = record.quality_scores();
            let qualities = scores.iter().map(|score| b'!' + score.min(HIGHEST_QUALITY));
            if self.read.set(name, record.flags(), record.sequence().iter(), qualities)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Goes on to the next read, past the lines of a header. False at the file's end.
    pub(super) fn next_in_sam(&mut self, input: &mut Input) -> Result<bool> {
        while let Some(first) = lines::begin(input, |byte| byte.is_ascii_whitespace())? {
            if first == b'@' {
                lines::skip(input)?;
                continue;
            }
            lines::read_into(input, &mut self.stored, self.most_bytes)?;
            let spaces = self.stored.iter().rev().take_while(|&&byte| byte == b' ').count();
            self.stored.truncate(self.stored.len() - spaces);
            let fields = memchr::memchr_iter(b'\t', &self.stored).take(SAM_FIELDS - 1).count() + 1;
            if fields < SAM_FIELDS {
                let message = format_args!("a line of SAM has {SAM_FIELDS} fields, not {fields}");
                return Err(Error::format(message));
            }
            if self.take_sam_line()? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Makes the stored line the current read. False if it is a further alignment.
    fn take_sam_line(&mut self) -> Result<bool> {
        /// noodles's vector doubles as it grows, and an error of its own takes a little.
        const ROOM_PER_BYTE: usize = 4;
        const ROOM_IN_ANY_CASE: usize = 1 << 16;
        let length = self.stored.len();
        if self.sam.as_ref().is_none_or(|line| length > line.longest) {
            expect_room(ROOM_IN_ANY_CASE + ROOM_PER_BYTE * length)?;
        }
        let SamLine { record, longest } = self.sam.get_or_insert_default();
        *longest = length.max(*longest);
        let parsed = noodles_sam::io::Reader::new(&self.stored[..]).read_record(record);
        let flags = parsed.and_then(|_| record.flags());
        let flags = flags.map_err(|_| Error::format("a line's second field is not SAM's flags"))?;
        let sequence = record.sequence();
        let scores = record.quality_scores();
        let letters: &[u8] = sequence.as_ref();
        let qualities: &[u8] = scores.as_ref();
        if !qualities.is_empty() && qualities.len() != letters.len() {
            return Err(Error::format("a read's qualities are not as many as its letters"));
        } else if !letters.iter().all(u8::is_ascii_graphic) {
            return Err(Error::format("a read has a byte that is no letter"));
        }
        let name = record.name().map(|name| name.as_ref());
        self.read.set(name, flags, letters.iter().copied(), qualities.iter().copied())
    }
}
