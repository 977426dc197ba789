//! xz, in any number of streams.

use liblzma::stream::{self, Action, Status, Stream};

use super::{Codec, Step, damaged, over_budget};
use crate::error::{Error, Result};

pub(super) struct Xz {
    stream: Stream,
    has_ended: bool,
}

fn explain(error: stream::Error) -> Error {
    match error {
        stream::Error::Mem => Error::OUT_OF_MEMORY,
        stream::Error::MemLimit => over_budget("xz"),
        _ => damaged(error),
    }
}

impl Xz {
    pub(super) fn new(max_bytes: usize) -> Result<Xz> {
        let stream = Stream::new_stream_decoder(max_bytes as u64, stream::CONCATENATED);
        Ok(Xz { stream: stream.map_err(explain)?, has_ended: false })
    }
}

impl Codec for Xz {
    fn convert(&mut self, input: &[u8], output: &mut [u8]) -> Result<Step> {
        let taken = self.stream.total_in();
        let written = self.stream.total_out();
        // Another stream may always follow, so the decoder must be told of the end.
        let action = if input.is_empty() { Action::Finish } else { Action::Run };
        let status = self.stream.process(input, output, action).map_err(explain)?;
        self.has_ended = status == Status::StreamEnd;
        let consumed = (self.stream.total_in() - taken) as usize;
        let produced = (self.stream.total_out() - written) as usize;
        Ok(Step { consumed, produced })
    }

    fn is_complete(&self) -> bool {
        self.has_ended
    }
}
