//! Zstandard, in any number of frames.

use zstd_safe::zstd_sys::ZSTD_ErrorCode;
use zstd_safe::{DCtx, DParameter, InBuffer, OutBuffer};

use super::{Codec, Step, damaged, over_budget};
use crate::error::{Error, Result};

/// The window sizes that the library can be limited to, as powers of two.
const SMALLEST_WINDOW_LOG: u32 = 10;
const LARGEST_WINDOW_LOG: u32 = if usize::BITS == 32 { 30 } else { 31 };

pub(super) struct Zstd {
    context: DCtx<'static>,
    is_between_frames: bool,
}

fn explain(code: zstd_safe::ErrorCode) -> Error {
    // The library returns its error codes negated.
    let is = |known: ZSTD_ErrorCode| code.wrapping_neg() == known as usize;
    if is(ZSTD_ErrorCode::ZSTD_error_memory_allocation) {
        Error::OUT_OF_MEMORY
    } else if is(ZSTD_ErrorCode::ZSTD_error_frameParameter_windowTooLarge) {
        over_budget("zstd")
    } else {
        damaged(format_args!("zstd: {}", zstd_safe::get_error_name(code)))
    }
}

impl Zstd {
    pub(super) fn new(max_bytes: usize) -> Result<Zstd> {
        let mut context = DCtx::try_create().ok_or(Error::OUT_OF_MEMORY)?;
        let window_log = max_bytes.max(1).ilog2().clamp(SMALLEST_WINDOW_LOG, LARGEST_WINDOW_LOG);
        context.set_parameter(DParameter::WindowLogMax(window_log)).map_err(explain)?;
        Ok(Zstd { context, is_between_frames: false })
    }
}

impl Codec for Zstd {
    fn convert(&mut self, input: &[u8], output: &mut [u8]) -> Result<Step> {
        let mut input = InBuffer::around(input);
        let mut output = OutBuffer::around(output);
        let wanted = self.context.decompress_stream(&mut output, &mut input).map_err(explain)?;
        // The library asks for no more input only once a frame is whole and written out.
        self.is_between_frames = wanted == 0;
        Ok(Step { consumed: input.pos(), produced: output.pos() })
    }

    fn is_complete(&self) -> bool {
        self.is_between_frames
    }
}
