//! Records read back as they were written, however the bytes arrive.

use std::io::{self, Read};

use quickcheck::{Arbitrary, Gen};

use super::SequenceReader;
use crate::limits::MAX_HEADER_BYTES;
use crate::support::bam::bam;
use crate::support::run::as_saved;
use crate::support::{between, check, one_in, random_dna};
use crate::{Alphabet, Budget, Error, ErrorKind};

type Records = Vec<(String, String)>;

/// Gives at most `step` bytes at a time, each after an interruption.
struct Trickle<'a> {
    rest: &'a [u8],
    step: usize,
    was_interrupted: bool,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.was_interrupted ^= true;
        if self.was_interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        (&mut self.rest).take(self.step as u64).read(buffer)
    }
}

fn read(data: &[u8], step: usize, alphabet: &Alphabet) -> Result<Records, Error> {
    let source = Trickle { rest: data, step, was_interrupted: false };
    let mut reader = SequenceReader::new(source, alphabet, &Budget::default())?;
    let mut records = Vec::new();
    while reader.next_record()? {
        let mut letters = Vec::new();
        while let chunk @ [_, ..] = reader.next_letters()? {
            letters.extend_from_slice(chunk);
        }
        let header = String::from_utf8(reader.header().to_vec()).unwrap();
        records.push((header, String::from_utf8(letters).unwrap()));
    }
    Ok(records)
}

#[derive(Clone, Debug)]
struct File {
    records: Records,
    text: String,
    step: usize,
}

impl Arbitrary for File {
    fn arbitrary(g: &mut Gen) -> File {
        let (is_fastq, width) = (one_in(g, 2), *g.choose(&[1, 7, 60, 1 << 20]).unwrap());
        let (mut records, mut text) = (Vec::new(), String::new());
        for index in 0..between(g, 1, 4) {
            let length =
                if one_in(g, 30) { between(g, 65_530, 65_540) } else { between(g, 0, 200) };
            let letters: String =
                (0..length).map(|_| *g.choose(&['A', 'c', 'N', '-', '*']).unwrap()).collect();
            let header = format!("r{index} é 🧬 >@+");
            text += &format!("{}{header}\n", if is_fastq { '@' } else { '>' });
            for line in letters.as_bytes().chunks(width) {
                let noise =
                    g.choose(&["", "", "", " ", " 60", "\u{a0}", "\u{200b}", "\n"]).unwrap();
                text += &format!("{noise}{}{noise}\n", str::from_utf8(line).unwrap());
            }
            if is_fastq {
                text += "+\n";
                for line in letters.as_bytes().chunks(width) {
                    text.extend(line.iter().map(|_| g.choose(&['@', '+', '>', '#', 'I']).unwrap()));
                    text += "\n";
                }
            }
            records.push((header, letters));
        }
        File { records, text, step: *g.choose(&[1, 2, 5, 1000, 1 << 20]).unwrap() }
    }
}

#[test]
fn records_read_back_in_every_form_and_at_every_pace() {
    fn property(File { records, text, step }: File) {
        for (form, data) in as_saved(&text) {
            let mut found = read(&data, step, &Alphabet::dna()).expect(form);
            // One of the forms pads each line.
            found.iter_mut().for_each(|(header, _)| *header = header.trim().into());
            assert!(found == records, "{form}");
        }
    }
    check(100, property as fn(File));
}

#[test]
fn only_a_proteins_last_stop_mark_goes_wherever_a_chunk_ends() {
    for length in 65_533..65_538 {
        let start = "M".repeat(length);
        for (end, kept) in [("*", ""), ("**", "*"), ("*K", "*K"), ("*\n*K*\n", "**K")] {
            let qualities = "I".repeat(length + end.replace('\n', "").len());
            for text in [format!(">p\n{start}{end}"), format!("@p\n{start}{end}\n+\n{qualities}")] {
                let found = read(text.as_bytes(), 1 << 20, &Alphabet::protein()).unwrap();
                assert!(found == [("p".into(), start.clone() + kept)], "{length} {end}");
            }
        }
    }
}

#[test]
fn letters_that_are_not_asked_for_are_passed_over() {
    let text = [b">a\n", &random_dna(200_000, 1)[..], b"\n> \nAC"].concat();
    let mut reader = SequenceReader::new(&*text, &Alphabet::dna(), &Budget::default()).unwrap();
    assert!(reader.next_record().unwrap() && reader.next_record().unwrap());
    assert_eq!(reader.name(), b".");
    assert_eq!(reader.next_letters().unwrap(), b"AC");
}

#[test]
fn a_description_of_a_million_lines_is_cut_short_in_linear_time() {
    let text = format!("ID   X1;\n{}SQ\n acgt\n//\n", "DE   gene\n".repeat(1_000_000));
    let records = read(text.as_bytes(), usize::MAX, &Alphabet::dna()).unwrap();
    let (header, letters) = &records[0];
    assert!(header.starts_with("X1 gene gene "));
    assert_eq!(header.len(), "X1".len() + MAX_HEADER_BYTES);
    assert_eq!(letters, "acgt");
}

#[test]
fn a_failed_read_names_the_record_and_ends_the_reading() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk is gone"))
        }
    }
    let source = b">a\nAC\n>b\nACGTACGT".chain(Broken);
    let mut reader = SequenceReader::new(source, &Alphabet::dna(), &Budget::default()).unwrap();
    assert!(reader.next_record().unwrap() && reader.next_record().unwrap());
    let error = reader.next_letters().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    assert_eq!(error.to_string(), "record 2 ('b'): the disk is gone");
    assert!(reader.next_record().is_err() && reader.next_letters().is_err());
}

fn texts(data: &[u8], step: usize, budget: &Budget) -> Result<Vec<String>, Error> {
    let source = Trickle { rest: data, step, was_interrupted: false };
    let mut reader = SequenceReader::new(source, &Alphabet::dna(), budget)?;
    reader.keep_raw()?;
    let mut texts = Vec::new();
    while reader.next_record()? {
        texts.push(String::from_utf8(reader.raw()?.to_vec()).unwrap());
    }
    Ok(texts)
}

#[test]
fn the_texts_of_the_records_make_up_the_file() {
    fn property(file: File) {
        let texts = texts(file.text.as_bytes(), file.step, &Budget::default()).unwrap();
        assert_eq!(texts.concat().trim_end(), file.text.trim_end());
        for (text, record) in texts.iter().zip(file.records) {
            assert_eq!(read(text.as_bytes(), usize::MAX, &Alphabet::dna()).unwrap(), [record]);
        }
    }
    check(200, property as fn(File));
}

#[test]
fn the_text_of_an_alignment_is_fastq_and_any_text_ends_its_line() {
    let of = |data: &[u8]| texts(data, 3, &Budget::default()).unwrap().concat();
    let sam = b"a\t80\t*\t0\t0\t*\t*\t0\t0\tAAC\t123\nb\t4\t*\t0\t0\t*\t*\t0\t0\tGG\t*\n";
    assert_eq!(of(sam), "@a/1\nGTT\n+\n321\n@b\nGG\n+\n\"\"\n");
    assert_eq!(of(&bam(&[("a", 16, "AAC")])), "@a\nGTT\n+\n???\n");
    assert_eq!(of(b">a\nAC>b\r\nG"), ">a\nAC\n>b\r\nG\n");
    let error = texts(b">a\nA\n>b\nACGTACGT\n", 3, &Budget::new(9)).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().starts_with("record 2 ('b')"));
}
