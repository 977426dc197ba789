//! Any sequence file gives the same records or the same error, however its bytes arrive.

#![no_main]

use std::io::Read;

use motifdfa::{Alphabet, Budget, ErrorKind, SequenceReader};

/// Each one's header, letters and text.
type Records = Vec<[Vec<u8>; 3]>;

fn read(source: impl Read + Send) -> Result<Records, motifdfa::Error> {
    let mut reader = SequenceReader::new(source, &Alphabet::protein(), &Budget::new(1 << 20))?;
    reader.keep_raw()?;
    let mut records = Vec::new();
    while reader.next_record()? {
        let mut letters = Vec::new();
        while let chunk @ [_, ..] = reader.next_letters()? {
            letters.extend_from_slice(chunk);
        }
        assert!(!letters.iter().any(|byte| b"\0\n\r ".contains(byte)));
        records.push([reader.header().to_vec(), letters, reader.raw()?.to_vec()]);
    }
    Ok(records)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (first, second) = data.split_at(data.len() / 2);
    let outcomes = [read(data), read(first.chain(second))];
    let [whole, halves] = outcomes.map(|outcome| outcome.map_err(|error| error.kind()));
    assert_eq!(whole, halves);
    assert!(matches!(whole, Ok(_) | Err(ErrorKind::Format | ErrorKind::Limit)));
});
