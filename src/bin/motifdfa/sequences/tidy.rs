//! Rewrites FASTA and FASTQ as people save them into the strict form that needletail expects.
//!
//! Any line end becomes LF. Blank lines, comments, byte-order marks, and spaces and position
//! numbers among the letters go. Each sequence, even an empty one, becomes exactly one line.

use std::io::{self, BufRead, Read};

use motifdfa::Alphabet;

use crate::output::escape;

const LONGEST_HEADER: usize = 1 << 20;
/// The byte-order mark, and the no-break and zero-width spaces.
const INVISIBLE: [&str; 3] = ["\u{feff}", "\u{a0}", "\u{200b}"];

/// What the current or the last line is.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Nothing,
    Header,
    Sequence,
    Plus,
    Quality,
}

pub struct Tidy<R> {
    source: R,
    lines: Lines,
    /// How much of `lines.out` has been handed on.
    taken: usize,
    has_ended: bool,
}

struct Lines {
    out: Vec<u8>,
    /// The bytes to drop from sequences, and the bytes that are letters.
    is_noise: [bool; 256],
    is_letter: [bool; 256],
    is_fastq: bool,
    part: Part,
    in_line: bool,
    in_comment: bool,
    /// The record's letters that have no quality yet.
    unrated: i64,
    records: u64,
    header: Vec<u8>,
}

impl<R: BufRead> Tidy<R> {
    pub fn new(source: R, alphabet: &Alphabet) -> Tidy<R> {
        let is_letter = super::known_letters(alphabet);
        // Where some digits are letters, the others are more likely mistakes than positions.
        let has_digits = alphabet.letters().iter().any(u8::is_ascii_digit);
        // Of a character beyond ASCII only the first byte stays, to be one unknown letter.
        let is_noise = std::array::from_fn(|byte| match byte as u8 {
            b' ' | b'\t' | b'\x0b' | b'\x0c' | b'\x1a' | 0x80..0xc0 => !is_letter[byte],
            byte => byte.is_ascii_digit() && !has_digits,
        });
        let (out, header, part) = (Vec::new(), Vec::new(), Part::Nothing);
        let lines = Lines {
            out,
            is_noise,
            is_letter,
            is_fastq: false,
            part,
            in_line: false,
            in_comment: false,
            unrated: 0,
            records: 0,
            header,
        };
        Tidy { source, lines, taken: 0, has_ended: false }
    }
}

impl Lines {
    fn error(&self, cause: impl std::fmt::Display) -> io::Error {
        let name = self
            .header
            .get(1..)
            .unwrap_or_default()
            .split(u8::is_ascii_whitespace)
            .next()
            .unwrap_or_default();
        let name = escape(&name[..name.len().min(100)]);
        io::Error::other(match self.records {
            0 => format!("record 1: {cause}"),
            number => format!("record {number} ('{name}'): {cause}"),
        })
    }

    fn begin_record(&mut self) {
        if self.part != Part::Nothing {
            self.out.push(b'\n');
        }
        (self.part, self.unrated, self.records) = (Part::Header, 0, self.records + 1);
        self.header.clear();
    }

    /// Decides what a line is from its first byte.
    fn begin_line(&mut self, first: u8) -> io::Result<()> {
        if self.part == Part::Header {
            self.out.push(b'\n');
            self.part = Part::Sequence;
        } else if self.part == Part::Plus {
            self.part = Part::Quality;
        }
        let is_between_records =
            self.part == Part::Nothing || (self.part == Part::Quality && self.unrated <= 0);
        let may_be_comment =
            is_between_records || (!self.is_fastq && !self.is_letter[usize::from(first)]);
        match first {
            b';' | b'#' if may_be_comment => self.in_comment = true,
            b'>' if !self.is_fastq => self.begin_record(),
            b'@' if is_between_records => {
                self.is_fastq = true;
                self.begin_record();
            }
            b'+' if self.is_fastq && self.part == Part::Sequence => {
                self.out.extend_from_slice(b"\n+\n");
                self.part = Part::Plus;
            }
            b'@' if self.is_fastq && self.part == Part::Sequence => {
                return Err(self.error("its '+' line and qualities are missing"));
            }
            b'@' if !self.is_fastq && !self.is_letter[usize::from(b'@')] => {
                return Err(
                    self.error("an '@' line follows it; give FASTA and FASTQ as separate files")
                );
            }
            _ if self.part == Part::Nothing => {
                let found = first.escape_ascii();
                return Err(io::Error::other(format!(
                    "this is not FASTA or FASTQ: it starts with '{found}', not with a '>' or '@' line"
                )));
            }
            _ if is_between_records => {
                return Err(self.error("what follows its qualities is not an '@' line"));
            }
            _ => {}
        }
        self.in_line = true;
        Ok(())
    }

    fn add_letters(&mut self, text: &[u8]) -> io::Result<()> {
        let before = self.out.len();
        // Noise and '>' are all below 'A' or above 127.
        if text.iter().fold(true, |is_clean, &byte| is_clean & (byte as i8 >= b'A' as i8)) {
            self.out.extend_from_slice(text);
        } else {
            // Joining files that lack a final newline puts a header in the middle of a line.
            let header = memchr::memchr(b'>', text)
                .filter(|_| !self.is_fastq && !self.is_letter[usize::from(b'>')]);
            let letters = &text[..header.unwrap_or(text.len())];
            if letters.contains(&0) {
                return Err(self.error("a NUL byte among the letters: the file is damaged"));
            }
            let is_invisible = |at: usize| {
                !self.is_letter[usize::from(letters[at])]
                    && INVISIBLE.iter().any(|c| letters[at..].starts_with(c.as_bytes()))
            };
            let kept = (0..letters.len()).filter(|&at| {
                !self.is_noise[usize::from(letters[at])]
                    && (letters[at].is_ascii() || !is_invisible(at))
            });
            self.out.extend(kept.map(|at| letters[at]));
            if let Some(header) = header {
                self.begin_record();
                return self.add(&text[header..]);
            }
        }
        self.unrated += (self.out.len() - before) as i64;
        Ok(())
    }

    /// Takes a line, or a piece of one.
    fn add(&mut self, mut text: &[u8]) -> io::Result<()> {
        if !self.in_line {
            text = text.strip_prefix(INVISIBLE[0].as_bytes()).unwrap_or(text);
            let is_indent =
                |byte: &&u8| self.is_noise[usize::from(**byte)] && !byte.is_ascii_digit();
            text = &text[text.iter().take_while(is_indent).count()..];
            let Some(&first) = text.first() else { return Ok(()) };
            self.begin_line(first)?;
        }
        match self.part {
            _ if self.in_comment => {}
            Part::Sequence => self.add_letters(text)?,
            Part::Header if self.header.len() > LONGEST_HEADER => {
                return Err(self.error("its header is over 1 MiB long"));
            }
            Part::Header => {
                self.header.extend_from_slice(text);
                self.out.extend_from_slice(text);
            }
            Part::Quality => {
                let before = self.out.len();
                if text.iter().fold(true, |is_clean, &byte| is_clean & (byte > b' ')) {
                    self.out.extend_from_slice(text);
                } else {
                    self.out.extend(text.iter().filter(|&&byte| byte > b' '));
                }
                self.unrated -= (self.out.len() - before) as i64;
                if self.unrated < 0 {
                    return Err(self.error("its qualities are not as many as its letters"));
                }
            }
            Part::Nothing | Part::Plus => {}
        }
        Ok(())
    }

    fn end(&mut self) -> io::Result<()> {
        match self.part {
            Part::Nothing => {}
            Part::Header | Part::Sequence if self.is_fastq => {
                return Err(self.error("the file is cut off before its qualities"));
            }
            Part::Plus | Part::Quality if self.unrated > 0 => {
                return Err(self.error("the file is cut off in its qualities"));
            }
            Part::Header => self.out.extend_from_slice(b"\n\n"),
            _ => self.out.push(b'\n'),
        }
        Ok(())
    }
}

impl<R: BufRead> BufRead for Tidy<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let lines = &mut self.lines;
        while self.taken == lines.out.len() && !self.has_ended {
            lines.out.clear();
            self.taken = 0;
            let input = match self.source.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                input => input.map_err(|error| {
                    lines.error(format_args!("the file is damaged or cut off: {error}"))
                })?,
            };
            let mut start = 0;
            for end in memchr::memchr2_iter(b'\n', b'\r', input) {
                lines.add(&input[start..end])?;
                (lines.in_line, lines.in_comment, start) = (false, false, end + 1);
            }
            lines.add(&input[start..])?;
            let length = input.len();
            self.source.consume(length);
            if length == 0 {
                self.has_ended = true;
                lines.end()?;
            }
        }
        Ok(&lines.out[self.taken..])
    }

    fn consume(&mut self, count: usize) {
        self.taken += count;
    }
}

impl<R: BufRead> Read for Tidy<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
