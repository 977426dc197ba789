//! A stream of bytes, with its compression and its encoding undone.

use std::io::{self, Read};

use super::codec::wrapping::{MAGIC_BYTES, Wrapping};
use super::codec::{Codec, SMALLEST_STEP, damaged};
use crate::error::{Error, Result};
use crate::memory::{try_box, try_extend, try_filled};

/// What a pipe holds on Linux, and a small part of a second-level cache.
const BUFFER_BYTES: usize = 1 << 16;
/// A compression and an encoding.
const MOST_WRAPPINGS: usize = 2;

enum Source<'a> {
    Raw(Box<dyn Read + Send + 'a>),
    Converted(Box<Input<'a>>, Box<dyn Codec>),
}

impl Source<'_> {
    /// Fills some of `buffer`; none only at the end.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        match self {
            Source::Raw(reader) => loop {
                match reader.read(buffer) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    outcome => return outcome.map_err(|error| Error::io(&error)),
                }
            },
            Source::Converted(input, codec) => read_converted(input, &mut **codec, buffer),
        }
    }
}

/// Runs `codec` until it has filled some of `buffer`, or its data has ended.
fn read_converted(input: &mut Input, codec: &mut dyn Codec, buffer: &mut [u8]) -> Result<usize> {
    loop {
        let packed = input.peek(SMALLEST_STEP)?;
        let is_at_end = packed.is_empty();
        if is_at_end && codec.is_complete() {
            codec.finish()?;
            return Ok(0);
        }
        if packed.first() == Some(&0) && codec.skips_zeros() {
            let zeros = packed.iter().take_while(|&&byte| byte == 0).count();
            input.consume(zeros);
            continue;
        }
        let step = codec.convert(packed, buffer)?;
        input.consume(step.consumed);
        if step.produced > 0 {
            return Ok(step.produced);
        }
        // A codec may need a call with no input to find that it is complete, as xz does.
        let has_just_ended = is_at_end && codec.is_complete();
        if step.consumed == 0 && !has_just_ended {
            return Err(damaged("its compressed data ends early"));
        }
    }
}

/// A copy of what is being consumed. It is brought up to date only when the buffer is refilled.
struct Copying {
    bytes: Vec<u8>,
    most_bytes: usize,
    /// The first byte of the buffer that it lacks.
    from: usize,
}

impl Copying {
    fn catch_up(&mut self, consumed: &[u8]) -> Result<()> {
        let more = &consumed[self.from..];
        if self.bytes.len() + more.len() > self.most_bytes {
            return Err(
                Error::limit("its text exceeds the memory budget; raise the budget").over_budget()
            );
        }
        Ok(try_extend(&mut self.bytes, more)?)
    }
}

/// A buffered stream whose reader looks ahead with `peek` and moves on with `consume`.
pub(crate) struct Input<'a> {
    source: Source<'a>,
    /// `buffer[start..end]` has been read and not yet consumed.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    has_ended: bool,
    copying: Option<Copying>,
}

impl<'a> Input<'a> {
    /// The text in `reader` as UTF-8. A decompressor's window may take `max_bytes`.
    pub(crate) fn new(reader: impl Read + Send + 'a, max_bytes: usize) -> Result<Input<'a>> {
        let mut input = Input::of(Source::Raw(try_box(reader)?))?;
        for _ in 0..MOST_WRAPPINGS {
            let Some(wrapping) = Wrapping::of(input.peek(MAGIC_BYTES)?) else { break };
            let codec = wrapping.codec(max_bytes)?;
            input = Input::of(Source::Converted(try_box(input)?, codec))?;
        }
        Ok(input)
    }

    fn of(source: Source<'a>) -> Result<Input<'a>> {
        let buffer = try_filled(BUFFER_BYTES, 0)?;
        Ok(Input { source, buffer, start: 0, end: 0, has_ended: false, copying: None })
    }

    /// The next bytes: at least `fewest`, a small part of the buffer, unless the stream ends before.
    #[inline]
    pub(crate) fn peek(&mut self, fewest: usize) -> Result<&[u8]> {
        if self.end - self.start < fewest {
            self.refill(fewest)?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    /// Passes over some of what `peek` has shown.
    #[inline]
    pub(crate) fn consume(&mut self, count: usize) {
        debug_assert!(count <= self.end - self.start);
        self.start += count;
    }

    /// Appends what is consumed from now on to `bytes`, which may grow to `most_bytes`.
    pub(crate) fn begin_copy(&mut self, bytes: Vec<u8>, most_bytes: usize) {
        self.copying = Some(Copying { bytes, most_bytes, from: self.start });
    }

    /// Gives those bytes back.
    pub(crate) fn end_copy(&mut self) -> Result<Vec<u8>> {
        let mut copying = self.copying.take().expect("a copy has begun");
        copying.catch_up(&self.buffer[..self.start])?;
        Ok(copying.bytes)
    }

    #[cold]
    fn refill(&mut self, fewest: usize) -> Result<()> {
        if let Some(copying) = &mut self.copying {
            copying.catch_up(&self.buffer[..self.start])?;
            copying.from = 0;
        }
        self.buffer.copy_within(self.start..self.end, 0);
        self.end -= self.start;
        self.start = 0;
        while self.end < fewest && !self.has_ended {
            let count = self.source.read(&mut self.buffer[self.end..])?;
            self.end += count;
            self.has_ended = count == 0;
        }
        Ok(())
    }
}
