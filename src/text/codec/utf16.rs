//! UTF-16, as Windows saves "Unicode" text.

use super::{Codec, SMALLEST_STEP, Step, damaged};
use crate::error::Result;

/// A byte-order mark becomes that of UTF-8, and a lone surrogate U+FFFD.
pub(super) struct Utf16 {
    pub(super) code_unit: fn([u8; 2]) -> u16,
}

impl Codec for Utf16 {
    fn convert(&mut self, input: &[u8], output: &mut [u8]) -> Result<Step> {
        if input.len() == 1 {
            return Err(damaged("its UTF-16 ends in the middle of a character"));
        }
        let units = input.as_chunks().0.iter().copied().map(self.code_unit);
        let mut step = Step { consumed: 0, produced: 0 };
        for decoded in char::decode_utf16(units) {
            // The other half of a last surrogate may be in the next buffer. If it is still alone at
            // the start of the next call, which sees `SMALLEST_STEP` bytes, it has none.
            let may_be_half = decoded.is_err() && step.consumed > 0;
            if may_be_half || output.len() - step.produced < SMALLEST_STEP {
                break;
            }
            let c = decoded.unwrap_or(char::REPLACEMENT_CHARACTER);
            step.consumed += 2 * c.len_utf16();
            step.produced += c.encode_utf8(&mut output[step.produced..]).len();
        }
        Ok(step)
    }

    fn skips_zeros(&self) -> bool {
        false
    }

    fn is_complete(&self) -> bool {
        true
    }
}
