//! The records of the files on the command line, one after the other.

mod census;

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, Result, bail, ensure};
use motifdfa::{Alphabet, Budget, SequenceReader};

use crate::messages::{file_name, tell, warn};
use crate::progress::{self, Watched};
use census::Census;

/// A source that adds up how much is read of it.
struct Counted<R> {
    source: R,
    bytes_read: Arc<AtomicU64>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.bytes_read.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// The paths, or `-` if there is none.
pub fn or_standard_input(paths: &[PathBuf]) -> impl Iterator<Item = &Path> + Clone {
    paths.iter().map(PathBuf::as_path).chain(paths.is_empty().then_some(Path::new("-")))
}

/// None for a pipe.
fn size_of_file(path: &Path) -> Option<u64> {
    let path = if is_stdin(path) { Path::new("/dev/stdin") } else { path };
    path.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
}

struct OpenFile {
    name: String,
    reader: SequenceReader<'static>,
    has_records: bool,
    /// None once it has had its say.
    census: Option<Census>,
}

pub struct Files {
    alphabet: Alphabet,
    budget: Budget,
    shows_progress: bool,
    unopened: VecDeque<PathBuf>,
    /// After the end, the last.
    current: Option<OpenFile>,
    keeps_raw: bool,
    /// The first byte of the first text, which tells its format.
    first_mark: Option<u8>,
    /// Of all the files, as they are stored.
    total_bytes: Option<u64>,
    bytes_read: Arc<AtomicU64>,
    letters_read: u64,
    has_ended: bool,
}

impl Files {
    /// Standard input if no file is named. One that cannot be found fails now, before any result is
    /// written.
    pub fn new(
        paths: &[PathBuf],
        alphabet: &Alphabet,
        budget: &Budget,
        shows_progress: bool,
    ) -> Result<Files> {
        if paths.is_empty() && io::stdin().is_terminal() {
            bail!("no sequences: name a FASTA, FASTQ or other sequence file, or pipe one in");
        }
        for path in paths.iter().filter(|path| !is_stdin(path)) {
            let metadata = path.metadata().with_context(|| file_name(path))?;
            ensure!(!metadata.is_dir(), "{} is a directory", path.display());
        }
        let paths: Vec<PathBuf> = or_standard_input(paths).map(PathBuf::from).collect();
        Ok(Files {
            alphabet: alphabet.clone(),
            // A small budget is meant for automata, and should not refuse a compressed file.
            budget: Budget::new(budget.max_memory().max(Budget::default().max_memory())),
            shows_progress: shows_progress && io::stderr().is_terminal(),
            total_bytes: paths.iter().map(|path| size_of_file(path)).sum(),
            unopened: paths.into(),
            current: None,
            keeps_raw: false,
            first_mark: None,
            bytes_read: Arc::default(),
            letters_read: 0,
            has_ended: false,
        })
    }

    fn open(&self, path: &Path) -> Result<OpenFile> {
        let name = file_name(path);
        let mut source: Box<dyn Read + Send> =
            if is_stdin(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        if self.shows_progress {
            source = Box::new(Watched::new(source, name.clone(), size_of_file(path)));
        }
        let source = Counted { source, bytes_read: self.bytes_read.clone() };
        let mut reader = SequenceReader::new(source, &self.alphabet, &self.budget)?;
        if self.keeps_raw {
            reader.keep_raw()?;
        }
        Ok(OpenFile { name, reader, has_records: false, census: Some(Census::new(&self.alphabet)) })
    }

    /// The next record's name.
    pub fn next_record(&mut self) -> Result<Option<&[u8]>> {
        while !self.has_ended {
            if let Some(file) = &mut self.current {
                if file.reader.next_record().with_context(|| file.name.clone())? {
                    file.has_records = true;
                    break;
                } else if !file.has_records {
                    warn(&format!("{} holds no sequence", file.name));
                }
                if let Some(note) = file.reader.note() {
                    tell("note", &format!("{}: {note}", file.name));
                }
                judge(&mut file.census, &file.name, &self.alphabet);
            }
            let Some(path) = self.unopened.pop_front() else {
                self.has_ended = true;
                progress::clear();
                break;
            };
            self.current = Some(self.open(&path).with_context(|| file_name(&path))?);
        }
        Ok((!self.has_ended).then(|| self.name()))
    }

    pub fn name(&self) -> &[u8] {
        self.current.as_ref().map_or(b"", |file| file.reader.name())
    }

    /// Before the first record.
    pub fn keep_raw(&mut self) {
        self.keeps_raw = true;
    }

    /// The record as it is written. All must be of one format, since they go into one file.
    pub fn raw(&mut self) -> Result<&[u8]> {
        let Some(OpenFile { name, reader, .. }) = &mut self.current else { return Ok(b"") };
        let text = reader.raw().with_context(|| name.clone())?;
        // A text has at least its line end.
        let mark = text[0];
        let first_mark = *self.first_mark.get_or_insert(mark);
        let is_alike = mark == first_mark;
        ensure!(is_alike, "{name} has another format than the files before it; filter them apart");
        Ok(text)
    }

    /// For when both have gone to their next record.
    pub fn check_mate(&self, mate: &Files) -> Result<()> {
        let Some((first, second)) = self.current.as_ref().zip(mate.current.as_ref()) else {
            return Ok(());
        };
        first
            .reader
            .check_mate(&second.reader)
            .with_context(|| format!("{} and {}", first.name, second.name))
    }

    /// Appends the record's letters until `letters` has at least `wanted`. True if they have ended.
    pub fn read_letters(&mut self, letters: &mut Vec<u8>, wanted: usize) -> Result<bool> {
        let Some(file) = &mut self.current else { return Ok(true) };
        while letters.len() < wanted {
            let chunk = file.reader.next_letters().with_context(|| file.name.clone())?;
            if chunk.is_empty() {
                return Ok(true);
            }
            letters.try_reserve(chunk.len()).context("a record does not fit in memory")?;
            letters.extend_from_slice(chunk);
            self.letters_read += chunk.len() as u64;
            if let Some(census) = &mut file.census {
                census.add(chunk);
                if census.is_complete() {
                    judge(&mut file.census, &file.name, &self.alphabet);
                }
            }
        }
        Ok(false)
    }

    /// About how many letters all the files hold, judging by what has been read. None for a pipe
    /// that has not ended.
    pub fn expected_letters(&self) -> Option<u64> {
        if self.has_ended {
            return Some(self.letters_read);
        }
        let bytes_read = self.bytes_read.load(Ordering::Relaxed).max(1);
        let total_bytes = self.total_bytes?.max(1);
        let share_read = (bytes_read as f64 / total_bytes as f64).min(1.0);
        Some((self.letters_read as f64 / share_read) as u64)
    }
}

/// Gives the warning that a census calls for, at most once.
fn judge(census: &mut Option<Census>, file: &str, alphabet: &Alphabet) {
    if let Some(warning) = census.take().and_then(|census| census.warning(alphabet)) {
        warn(&format!("{file}: {warning}"));
    }
}
