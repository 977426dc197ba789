//! bzip2, in any number of streams.

use libbz2_rs_sys as bz;

use super::{Codec, Step, c_length, damaged};
use crate::error::{Error, Result};
use crate::memory::try_box;

#[derive(Default)]
pub(super) struct Bzip2 {
    /// None between streams, since the library cannot reset one.
    current: Option<Stream>,
}

/// Initialized, and boxed since the library expects it to stay where it is.
struct Stream(Box<bz::bz_stream>);

// SAFETY: the stream owns its state, and uses its pointers to buffers only during a call.
unsafe impl Send for Stream {}

impl Stream {
    fn new() -> Result<Stream> {
        // SAFETY: all fields are integers or nullable pointers. Zeros ask for the default allocator.
        let mut raw = try_box(unsafe { std::mem::zeroed::<bz::bz_stream>() })?;
        let verbosity = 0;
        let saves_memory = 0;
        // SAFETY: the stream is zeroed.
        match unsafe { bz::BZ2_bzDecompressInit(&mut *raw, verbosity, saves_memory) } {
            bz::BZ_OK => Ok(Stream(raw)),
            _ => Err(Error::OUT_OF_MEMORY),
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        // SAFETY: the stream is initialized, and not used again.
        unsafe { bz::BZ2_bzDecompressEnd(&mut *self.0) };
    }
}

impl Codec for Bzip2 {
    fn convert(&mut self, input: &[u8], output: &mut [u8]) -> Result<Step> {
        let mut stream = self.current.take().map_or_else(Stream::new, Ok)?;
        let raw = &mut *stream.0;
        let available = c_length(input);
        let room = c_length(output);
        raw.next_in = input.as_ptr().cast();
        raw.avail_in = available;
        raw.next_out = output.as_mut_ptr().cast();
        raw.avail_out = room;
        // SAFETY: the stream is initialized, and both buffers have the lengths that it is told.
        let status = unsafe { bz::BZ2_bzDecompress(raw) };
        let consumed = (available - raw.avail_in) as usize;
        let produced = (room - raw.avail_out) as usize;
        match status {
            bz::BZ_OK => self.current = Some(stream),
            bz::BZ_STREAM_END => {}
            bz::BZ_MEM_ERROR => return Err(Error::OUT_OF_MEMORY),
            _ => return Err(damaged("bzip2 data is invalid")),
        }
        Ok(Step { consumed, produced })
    }

    fn is_complete(&self) -> bool {
        self.current.is_none()
    }
}
