//! Reading FASTA and FASTQ files: decompress, decode, [`tidy`], and then needletail.

mod tidy;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use motifdfa::Alphabet;
use needletail::errors::ParseErrorKind;
use needletail::parser::{FastaReader, FastqReader, FastxReader};

use crate::output::{self, escape, warn};
use crate::progress::{self, Watched};
use tidy::Tidy;

const BUFFER: usize = 1 << 16;
/// How many letters of a file are looked at to see whether it suits the alphabet.
const LETTERS_TO_JUDGE: usize = 100_000;

/// Takes the name and the letters of a record.
pub type Visit<'a> = &'a mut dyn FnMut(&[u8], &[u8]) -> Result<()>;

type Source = Box<dyn Read + Send>;

/// Whether `byte` is one of the alphabet's own letters, which the unknown letter is not.
fn is_known(alphabet: &Alphabet, byte: u8) -> bool {
    alphabet.letter(byte).is_some_and(|letter| letter.index() < alphabet.letters().len())
}

/// [`is_known`] for every byte.
pub fn known_letters(alphabet: &Alphabet) -> [bool; 256] {
    std::array::from_fn(|byte| is_known(alphabet, byte as u8))
}

/// The first bytes of `source`, and the source with them put back.
fn peek(mut source: Source) -> io::Result<(Vec<u8>, Source)> {
    let mut head = Vec::new();
    source.by_ref().take(6).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

fn decompress(source: Source) -> Result<Source> {
    let (head, source) = peek(source)?;
    let source = BufReader::with_capacity(BUFFER, source);
    Ok(match head[..] {
        [0x1f, 0x8b, ..] => Box::new(flate2::bufread::MultiGzDecoder::new(source)),
        [b'B', b'Z', b'h', ..] => Box::new(bzip2::bufread::MultiBzDecoder::new(source)),
        [0xfd, b'7', b'z', b'X', b'Z', 0] => {
            Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(source))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Box::new(zstd::Decoder::with_buffer(source)?)
        }
        [b'P', b'K', 3, 4, ..] => bail!("this is a zip archive; unpack it first"),
        _ => Box::new(source),
    })
}

/// Turns UTF-16, with or without its byte-order mark, into UTF-8.
fn decode(source: Source) -> Result<Source> {
    let (head, source) = peek(source).context("record 1: the file is damaged or cut off")?;
    let mark: &[u8] = match head[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            bail!("the file is UTF-32; save it as UTF-8")
        }
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => &[],
        [1..=255, 0, 1..=255, 0, ..] => &[0xff, 0xfe],
        [0, 1..=255, 0, 1..=255, ..] => &[0xfe, 0xff],
        _ => return Ok(source),
    };
    Ok(Box::new(encoding_rs_io::DecodeReaderBytes::new(mark.chain(source))))
}

fn open(path: &Path, shows_progress: bool) -> Result<Source> {
    let (source, size): (Source, _) = if path == Path::new("-") {
        (Box::new(io::stdin()), None)
    } else {
        let file = File::open(path)?;
        let size = Some(file.metadata()?)
            .filter(|metadata| metadata.is_file())
            .map(|metadata| metadata.len());
        (Box::new(file), size)
    };
    let is_watched = shows_progress && io::stderr().is_terminal();
    decode(decompress(if is_watched {
        Box::new(Watched::new(source, output::file_name(path), size))
    } else {
        source
    })?)
}

/// Counts a file's first letters, to warn if they plainly are not of the alphabet.
struct Census<'a> {
    alphabet: &'a Alphabet,
    path: &'a Path,
    letters: usize,
    foreign: usize,
    bases: usize,
    is_done: bool,
}

impl Census<'_> {
    fn add(&mut self, sequence: &[u8]) {
        let is_dna = self.alphabet.name() == "dna";
        let is_gap = |byte: u8| matches!(byte, b'N' | b'n' | b'-' | b'.' | b'X' | b'x') && is_dna;
        for &byte in
            sequence.iter().filter(|&&byte| !is_gap(byte)).take(LETTERS_TO_JUDGE - self.letters)
        {
            self.letters += 1;
            self.foreign += usize::from(!is_known(self.alphabet, byte));
            self.bases += usize::from(b"ACGTUN".contains(&byte.to_ascii_uppercase()));
        }
        if self.letters == LETTERS_TO_JUDGE {
            self.judge();
        }
    }

    fn judge(&mut self) {
        let (name, file) = (self.alphabet.name(), output::file_name(self.path));
        if std::mem::replace(&mut self.is_done, true) {
        } else if self.foreign * 3 > self.letters && self.foreign >= 4 {
            let hint = match name {
                "dna" => "; for proteins, give -a protein",
                "custom" => "; case matters",
                _ => "",
            };
            warn(&format!(
                "{file}: {}% of the text is not of the {name} alphabet{hint}",
                100 * self.foreign / self.letters
            ));
        } else if name == "protein" && self.letters >= 20 && self.bases * 20 > self.letters * 19 {
            warn(&format!("{file}: the text looks like DNA, but the alphabet is protein"));
        }
    }
}

/// The files to read: standard input if none is named. One that cannot be found fails now, before
/// any result is written.
pub fn inputs(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    if paths.is_empty() && io::stdin().is_terminal() {
        bail!("no sequences: name a FASTA or FASTQ file, or pipe one in");
    }
    for path in paths.iter().filter(|&path| path != Path::new("-")) {
        let metadata = path.metadata().with_context(|| output::file_name(path))?;
        anyhow::ensure!(!metadata.is_dir(), "{} is a directory", path.display());
    }
    Ok(if paths.is_empty() { vec!["-".into()] } else { paths.to_vec() })
}

/// Calls `visit` with the name and the letters of each record.
pub fn for_each_record(
    paths: &[PathBuf],
    alphabet: &Alphabet,
    shows_progress: bool,
    visit: Visit,
) -> Result<()> {
    for path in paths {
        let name = || output::file_name(path);
        let mut text = Tidy::new(
            BufReader::with_capacity(BUFFER, open(path, shows_progress).with_context(name)?),
            alphabet,
        );
        let mut records: Box<dyn FastxReader> = match text.fill_buf().with_context(name)?.first() {
            Some(b'>') => Box::new(FastaReader::new(text)),
            Some(_) => Box::new(FastqReader::new(text)),
            None => {
                warn(&format!("{} holds no sequence", name()));
                continue;
            }
        };
        let mut census =
            Census { alphabet, path, letters: 0, foreign: 0, bases: 0, is_done: false };
        for number in 1u64.. {
            let Some(record) = records.next() else { break };
            let record = record.map_err(|error| match (error.kind, error.position.id) {
                (ParseErrorKind::Io, _) => anyhow!("{}: {}", name(), error.msg),
                (_, id) => anyhow!(
                    "{}: record {number} ('{}'): {}",
                    name(),
                    escape(id.unwrap_or_default().as_bytes()),
                    error.msg
                ),
            })?;
            if !census.is_done {
                census.add(record.raw_seq());
            }
            let mut words = record.id().split(u8::is_ascii_whitespace);
            // Gene callers end each protein with a stop mark, which would keep `>` from matching.
            let letters =
                record.raw_seq().strip_suffix(b"*").filter(|_| alphabet.name() == "protein");
            visit(
                words.find(|word| !word.is_empty()).unwrap_or(b"."),
                letters.unwrap_or(record.raw_seq()),
            )?;
        }
        census.judge();
    }
    progress::clear();
    Ok(())
}
