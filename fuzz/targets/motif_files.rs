//! Any file gives motifs with names, or an error.

#![no_main]

use motifdfa::{Alphabet, Budget, MotifReader};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let alphabets =
        [Alphabet::dna(), Alphabet::protein(), Alphabet::from_letters("AC01,").unwrap()];
    let mut reader = MotifReader::new(&alphabets[data.len() % 3]);
    match reader.set_integer_scores(data.len().is_multiple_of(5)).read(data, &Budget::new(1 << 19))
    {
        Ok(file) => assert!(file.motifs.iter().map(|motif| motif.name().len()).min() > Some(0)),
        Err(error) => assert_ne!(error.line(), Some(0)),
    }
});
