//! gzip, in any number of members, as bgzip writes it.

use std::ffi::{CStr, c_int};

use libz_rs_sys as zlib;

use super::{Codec, Step, c_length, damaged};
use crate::error::{Error, Result};
use crate::memory::try_box;

/// zlib's code for the largest window, 15 bits, inside gzip's header and checksum.
const GZIP_WINDOW: c_int = 15 + 16;

pub(super) struct Gzip {
    /// Initialized, and boxed since zlib expects it to stay where it is.
    stream: Box<zlib::z_stream>,
    is_between_members: bool,
    /// Whether the latest member is a block of BGZF.
    is_in_bgzf: bool,
}

/// Whether a member has the flag for an extra field, and bgzip's own field `BC` in that.
fn is_bgzf(header: &[u8]) -> bool {
    const HAS_EXTRA_FIELD: u8 = 4;
    // Passed over: the time (4 bytes), more flags, the system, the extra field's length (2).
    let [0x1f, 0x8b, _method, flags, _, _, _, _, _, _, _, _, b'B', b'C', ..] = header else {
        return false;
    };
    flags & HAS_EXTRA_FIELD != 0
}

// SAFETY: the stream owns its state, and uses its pointers to buffers only during a call.
unsafe impl Send for Gzip {}

impl Gzip {
    pub(super) fn new() -> Result<Gzip> {
        let mut stream = try_box(zlib::z_stream::default())?;
        let size = size_of::<zlib::z_stream>() as c_int;
        // SAFETY: the stream is a default one, and the version and size are the library's own.
        match unsafe { zlib::inflateInit2_(&mut *stream, GZIP_WINDOW, zlib::zlibVersion(), size) } {
            zlib::Z_OK => Ok(Gzip { stream, is_between_members: false, is_in_bgzf: false }),
            _ => Err(Error::OUT_OF_MEMORY),
        }
    }
}

impl Codec for Gzip {
    fn convert(&mut self, input: &[u8], output: &mut [u8]) -> Result<Step> {
        let stream = &mut *self.stream;
        if std::mem::take(&mut self.is_between_members) {
            // SAFETY: the stream is initialized.
            unsafe { zlib::inflateReset(stream) };
        }
        // A reset clears the totals, so they count within one member.
        if stream.total_in == 0 {
            self.is_in_bgzf = is_bgzf(input);
        }
        let available = c_length(input);
        let room = c_length(output);
        stream.next_in = input.as_ptr();
        stream.avail_in = available;
        stream.next_out = output.as_mut_ptr();
        stream.avail_out = room;
        // SAFETY: the stream is initialized, and both buffers have the lengths that it is told.
        match unsafe { zlib::inflate(stream, zlib::Z_NO_FLUSH) } {
            // The second only says that nothing could be done, which the caller sees from the step.
            zlib::Z_OK | zlib::Z_BUF_ERROR => {}
            zlib::Z_STREAM_END => self.is_between_members = true,
            zlib::Z_MEM_ERROR => return Err(Error::OUT_OF_MEMORY),
            _ if stream.msg.is_null() => return Err(damaged("gzip data is invalid")),
            _ => {
                // SAFETY: zlib's messages are constant strings.
                let message = unsafe { CStr::from_ptr(stream.msg) }.to_bytes().escape_ascii();
                return Err(damaged(format_args!("gzip: {message}")));
            }
        }
        let consumed = (available - stream.avail_in) as usize;
        let produced = (room - stream.avail_out) as usize;
        Ok(Step { consumed, produced })
    }

    fn is_complete(&self) -> bool {
        self.is_between_members
    }

    /// A file of whole members looks complete, so BGZF ends in an empty one.
    fn finish(&self) -> Result<()> {
        match self.is_in_bgzf && self.stream.total_out > 0 {
            true => Err(damaged("BGZF's end marker is missing")),
            false => Ok(()),
        }
    }
}

impl Drop for Gzip {
    fn drop(&mut self) {
        // SAFETY: the stream is initialized, and not used again.
        unsafe { zlib::inflateEnd(&mut *self.stream) };
    }
}
