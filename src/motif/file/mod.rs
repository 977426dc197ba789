//! Motif files.
//!
//! Each format has a file here that recognises it by its own marks, and reads it. Only bare tables
//! and bare matrices have no marks, and their readers guess by rules that have names. A reader passes
//! over a line only if its format provides for that, or with a note.
//!
//! `format.rs` says how to add one.

mod collector;
mod format;
mod grid;
mod lines;
mod matrix;
mod options;
mod pairs;
mod pattern;
mod rows;
mod unread;

use super::{Motif, Scoring};
use crate::alphabet::Alphabet;
use crate::budget::{Budget, Task};
use crate::error::{Error, Result};
use crate::text::{self, Lines};
use crate::wording::{join, quote};
use collector::Collector;
use format::Format;
use options::Options;

/// The first that recognises a file reads it, so the surer a format's marks, the earlier it stands.
/// Before them all, `unread.rs` refuses what is known to be no motif file.
const FORMATS: &[Format] = &[
    // These have a keyword, a tag or columns of their own.
    matrix::meme::FORMAT,
    matrix::uniprobe::FORMAT,
    matrix::transfac::FORMAT,
    matrix::stamp::FORMAT,
    pattern::prosite::FORMAT,
    pattern::rebase::FORMAT,
    pattern::elm::FORMAT,
    pattern::sample_sheet::FORMAT,
    pattern::bed::FORMAT,
    // These are particular shapes of what `bare` would take.
    matrix::jaspar::FORMAT,
    matrix::homer::FORMAT,
    matrix::encode::FORMAT,
    matrix::cisbp::FORMAT,
    // Any file with enough rows of numbers.
    matrix::bare::FORMAT,
    // These two recognise nothing, and are chosen by name.
    matrix::bare::LETTER_ROWS,
    matrix::bare::POSITION_ROWS,
    // Matrices have '>' lines too, so this follows them.
    pattern::fasta::FORMAT,
    // This recognises any file, so nothing may follow it.
    pattern::table::FORMAT,
];

/// Reads files of patterns or matrices, in the formats that `docs/motif-files.md` lists.
///
/// ```
/// # use motifdfa::*;
/// let reader = MotifReader::new(&Alphabet::dna());
/// let file = reader.read(b"amber\tTAG\nochre\tTAA\n", &Budget::default())?;
/// assert_eq!((file.format, file.motifs[0].name()), ("table", "amber"));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MotifReader {
    options: Options,
    /// Its place in [`FORMATS`].
    format: Option<usize>,
}

/// What a motif file held.
///
/// ```
/// # use motifdfa::*;
/// let reader = MotifReader::new(&Alphabet::dna());
/// let file = reader.read(b">EcoRI\nGAATTC\n", &Budget::default())?;
/// assert_eq!(file.format, "fasta");
/// assert_eq!(file.motifs[0].text()?, b"GAATTC");
/// assert!(file.notes.is_empty());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MotifFile {
    /// The motifs, in the file's order.
    pub motifs: Vec<Motif>,
    /// What the user should know about how the file was read, such as entries passed over.
    pub notes: Vec<String>,
    /// The name of its format: one of [`MotifReader::formats`].
    pub format: &'static str,
}

impl MotifReader {
    /// A reader of all motifs over `alphabet`, with the default [`Scoring`].
    pub fn new(alphabet: &Alphabet) -> MotifReader {
        MotifReader { options: Options::new(alphabet), format: None }
    }

    /// The names of the formats.
    pub fn formats() -> impl Iterator<Item = &'static str> + Clone {
        FORMATS.iter().map(|format| format.name)
    }

    /// Reads files as this format, whatever they look like. None has each recognised by its content.
    ///
    /// # Errors
    /// If no format has this name.
    pub fn set_format(&mut self, name: Option<&str>) -> Result<&mut MotifReader> {
        let find = |name: &str| {
            Self::formats().position(|own| own.eq_ignore_ascii_case(name)).ok_or_else(|| {
                let all = join(Self::formats(), ", ");
                Error::argument(format_args!("the format {} is none of {all}", quote(name)))
            })
        };
        self.format = name.map(find).transpose()?;
        Ok(self)
    }

    /// Says whether a table starts with a row of headings. None leaves that to be guessed.
    pub fn set_header(&mut self, has_header: Option<bool>) -> &mut MotifReader {
        self.options.has_header = has_header;
        self
    }

    /// Takes the patterns of tables and FASTA as [regular expressions](Motif::from_regex).
    pub fn set_regex(&mut self, yes: bool) -> &mut MotifReader {
        self.options.regex = yes;
        self
    }

    /// Reads pairs of primers, for a [`Pcr`](crate::Pcr): each forward primer and then its reverse
    /// one, both with the pair's name. A pair is a row of a table, or has names such as `1_LEFT`
    /// and `1_RIGHT`, or is all that the file holds.
    pub fn set_pairs(&mut self, yes: bool) -> &mut MotifReader {
        self.options.pairs = yes;
        self
    }

    /// Sets the most copies that `*`, `+` and `{n,}` take. With none, they are an error.
    pub fn set_max_repeat(&mut self, max_repeat: Option<u32>) -> &mut MotifReader {
        self.options.max_repeat = max_repeat;
        self
    }

    /// Sets how matrices get their scores and thresholds.
    pub fn set_scoring(&mut self, scoring: &Scoring) -> &mut MotifReader {
        self.options.scoring = scoring.clone();
        self
    }

    /// Takes the entries of matrices as integer scores instead of counts or frequencies.
    pub fn set_integer_scores(&mut self, yes: bool) -> &mut MotifReader {
        self.options.integer_scores = yes;
        self
    }

    /// Takes the entries of matrices as [real scores](Motif::from_real_scores), unless they are
    /// taken as integer ones. A matrix with a negative entry is taken so in any case, with a note.
    pub fn set_real_scores(&mut self, yes: bool) -> &mut MotifReader {
        self.options.real_scores = yes;
        self
    }

    /// Keeps only the motifs with this name or accession. Calls add up. A name that the file
    /// lacks is no error, as it may be in another; see [`Motif::is_called`].
    pub fn select(&mut self, name: &str) -> &mut MotifReader {
        self.options.wanted.push(name.into());
        self
    }

    /// Reads a whole file, which may be compressed.
    ///
    /// # Errors
    /// If it is malformed, holds no motif, or exceeds the budget. The error has the line at fault.
    pub fn read(&self, data: &[u8], budget: &Budget) -> Result<MotifFile> {
        let meter = &budget.meter(Task::Read);
        let text = text::decode(data, meter)?;
        let lines = Lines::new(&text, meter);
        let format = match self.format {
            Some(place) => &FORMATS[place],
            None => recognise(&lines, &self.options.alphabet)?,
        };
        let mut out = Collector::new(&self.options, meter);
        (format.read)(lines, &mut out)?;
        let (motifs, notes) = out.finish()?;
        Ok(MotifFile { motifs, notes, format: format.name })
    }
}

fn recognise(lines: &Lines, alphabet: &Alphabet) -> Result<&'static Format> {
    unread::refuse(lines.clone(), alphabet)?;
    for format in FORMATS {
        if (format.recognises)(lines.clone(), alphabet)? {
            return Ok(format);
        }
    }
    unreachable!("the last format recognises any file")
}
