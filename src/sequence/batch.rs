//! Many whole records at a time, for callers to whom each call is dear.

use super::SequenceReader;
use crate::error::{Error, Result};
use crate::memory::{TryVec, try_extend};

/// What a record counts as beside its bytes, so that a batch of empty ones ends too: its length in
/// each field.
const BYTES_PER_RECORD: usize = 3 * size_of::<usize>();

/// One field of every record, with nothing in between.
#[derive(Default)]
pub(crate) struct Field {
    pub(crate) bytes: Vec<u8>,
    pub(crate) lengths: Vec<usize>,
}

impl Field {
    fn push(&mut self, bytes: &[u8]) -> Result<()> {
        try_extend(&mut self.bytes, bytes)?;
        Ok(self.lengths.try_push(bytes.len())?)
    }
}

#[derive(Default)]
pub(crate) struct Batch {
    pub(crate) names: Field,
    pub(crate) letters: Field,
    texts: Field,
}

impl Batch {
    /// Takes records until they have `bytes`, and at least one unless the file has ended. With a
    /// `mate`, the two files take turns.
    pub(crate) fn read<'a>(
        reader: &mut SequenceReader<'a>,
        mut mate: Option<&mut SequenceReader<'a>>,
        bytes: usize,
    ) -> Result<Batch> {
        let mut batch = Batch::default();
        while batch.size() < bytes.max(1) {
            let has_record = reader.next_record()?;
            if let Some(mate) = &mut mate {
                mate.next_record().map_err(in_mates)?;
                reader.check_mate(mate)?;
            }
            if !has_record {
                break;
            }
            batch.push(reader)?;
            if let Some(mate) = &mut mate {
                batch.push(mate).map_err(in_mates)?;
            }
        }
        Ok(batch)
    }

    pub(crate) fn record_count(&self) -> usize {
        self.names.lengths.len()
    }

    pub(crate) fn texts(&self) -> Result<&Field> {
        let has_all = self.texts.lengths.len() == self.record_count();
        has_all
            .then_some(&self.texts)
            .ok_or_else(|| Error::argument("a reader does not keep texts"))
    }

    fn size(&self) -> usize {
        let fields = self.names.bytes.len() + self.letters.bytes.len() + self.texts.bytes.len();
        fields + self.record_count() * BYTES_PER_RECORD
    }

    fn push(&mut self, reader: &mut SequenceReader) -> Result<()> {
        self.names.push(reader.name())?;
        let start = self.letters.bytes.len();
        while let letters @ [_, ..] = reader.next_letters()? {
            try_extend(&mut self.letters.bytes, letters)?;
        }
        self.letters.lengths.try_push(self.letters.bytes.len() - start)?;
        if reader.keeps_raw() {
            self.texts.push(reader.raw()?)?;
        }
        Ok(())
    }
}

fn in_mates(error: Error) -> Error {
    error.within("the file of mates")
}
