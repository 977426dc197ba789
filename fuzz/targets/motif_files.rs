//! Any file, read as any format, gives motifs with names or an error. Told the format that it has
//! recognised, the reader gives the same motifs.

#![no_main]

use motifdfa::{Alphabet, Budget, Builder, MotifFile, MotifReader, Scoring};

fn contents(file: &MotifFile) -> Vec<(&str, Vec<u8>)> {
    file.motifs.iter().map(|motif| (motif.name(), motif.text().unwrap())).collect()
}

// The options go by the length, so that a sample of a format is a seed as it stands.
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let alphabet = match data.len() % 8 {
        0 => Alphabet::protein(),
        1 => Alphabet::from_letters("AC01,").unwrap(),
        _ => Alphabet::dna(),
    };
    let (mut reader, budget) = (MotifReader::new(&alphabet), Budget::new(1 << 19));
    reader
        .set_scoring(Scoring::default().set_relative_threshold(0.999).unwrap())
        .set_integer_scores(data.len().is_multiple_of(11))
        .set_real_scores(data.len().is_multiple_of(13))
        .set_regex(data.len().is_multiple_of(7))
        .set_pairs(data.len().is_multiple_of(3))
        .set_header([Some(true), Some(false), None, None, None][data.len() % 5]);
    let recognised = reader.read(data, &budget);
    for format in MotifReader::formats() {
        match reader.set_format(Some(format)).unwrap().read(data, &budget) {
            Ok(file) => {
                assert!(file.motifs.iter().map(|motif| motif.name().len()).min() > Some(0));
                let same = recognised.as_ref().ok().filter(|own| own.format == format);
                assert!(same.is_none_or(|same| contents(same) == contents(&file)));
                let mut builder = Builder::new(&alphabet);
                _ = builder.add_all(file.motifs).unwrap().set_both_strands(true).remarks(&budget);
            }
            Err(error) => assert_ne!(error.line(), Some(0)),
        }
    }
});
