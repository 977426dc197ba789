//! What all the JSON formats share: a type, a version, an alphabet and motifs.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::matrix::Matrix;
use super::pattern::Distance;
use super::scoring::check_distribution;
use super::storage::{Body, Motif};
use super::threshold::{Cutoff, with_threshold};
use crate::alphabet::{Alphabet, Unknown};
use crate::budget::{Budget, Buf, Meter, Task};
use crate::error::{Error, Result};
use crate::memory::{Refused, try_collect};
use crate::text;
use crate::text::json::{self, Document, FromJson, Value, required};
use crate::wording::{join, quote};

/// A file has the first version that can hold it, so that as many releases as possible open it.
const FIRST_VERSION: u32 = 1;
const LATEST_VERSION: u32 = 2;
const LARGEST_SCORE_OF_FIRST_VERSION: i32 = 1_000_000;

fn version(alphabet: &Alphabet, motifs: &[Motif]) -> u32 {
    let has_large_score = |matrix: &Matrix| {
        matrix.scores.iter().any(|score| score.abs() > LARGEST_SCORE_OF_FIRST_VERSION)
    };
    let is_new = |motif: &Motif| motif.is_regex() || motif.matrix().is_some_and(has_large_score);
    let is_new = alphabet.unknown() == Unknown::Prosite || motifs.iter().any(is_new);
    if is_new { LATEST_VERSION } else { FIRST_VERSION }
}

/// Bytes as a string, each the character of the same number.
struct Latin1<'a>(Cow<'a, [u8]>);

impl Serialize for Latin1<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&join(self.0.iter().map(|&byte| char::from(byte)), ""))
    }
}

impl FromJson for Latin1<'_> {
    fn from_json(value: Value) -> Result<Self> {
        let text = String::from_json(value)?;
        if text.chars().any(|c| u8::try_from(c).is_err()) {
            return Err(Error::format("a letter is a character from U+0000 to U+00FF"));
        }
        Ok(Latin1(try_collect(text.chars().map(|c| c as u8))?.into()))
    }
}

// These borrow when they are written, and own when they are read.

#[derive(Serialize)]
struct StoredAlphabet<'a> {
    name: Cow<'a, str>,
    letters: Latin1<'a>,
    unknown: Cow<'a, str>,
}

#[derive(Default, Serialize)]
struct StoredMotif<'a> {
    name: Cow<'a, str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    other_names: Vec<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pattern: Option<Latin1<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    regex: Option<Latin1<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_repeat: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mismatches: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edits: Option<u32>,
    /// Each range's first and last position, from 1.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    protect: Vec<[u32; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    matrix: Option<StoredMatrix<'a>>,
}

#[derive(Serialize)]
struct StoredMatrix<'a> {
    scores: Cow<'a, [i32]>,
    background: Cow<'a, [f64]>,
    threshold: Option<i32>,
}

impl FromJson for StoredAlphabet<'_> {
    fn from_json(value: Value) -> Result<Self> {
        let mut name = None::<String>;
        let mut letters = None;
        let mut unknown = None::<String>;
        value.for_each_member(|key, value| match key {
            "name" => value.read_into(&mut name),
            "letters" => value.read_into(&mut letters),
            "unknown" => value.read_into(&mut unknown),
            _ => Ok(()),
        })?;
        Ok(StoredAlphabet {
            name: required(name, "name")?.into(),
            letters: required(letters, "letters")?,
            unknown: required(unknown, "unknown")?.into(),
        })
    }
}

impl FromJson for StoredMotif<'_> {
    fn from_json(value: Value) -> Result<Self> {
        let mut name = None::<String>;
        let mut pattern = None;
        let mut matrix = None;
        let mut mismatches = None;
        let mut edits = None;
        let mut protect = None;
        let mut regex = None;
        let mut max_repeat = None;
        let mut other_names = None::<Vec<String>>;
        value.for_each_member(|key, value| match key {
            "name" => value.read_into(&mut name),
            "other_names" => value.read_into(&mut other_names),
            "pattern" => value.read_into(&mut pattern),
            "regex" => value.read_into(&mut regex),
            "max_repeat" => value.read_into(&mut max_repeat),
            "mismatches" => value.read_into(&mut mismatches),
            "edits" => value.read_into(&mut edits),
            "protect" => value.read_into(&mut protect),
            "matrix" => value.read_into(&mut matrix),
            _ => Ok(()),
        })?;
        // A member may be missing or null, and `flatten` makes those the same.
        Ok(StoredMotif {
            name: required(name, "name")?.into(),
            other_names: try_collect(other_names.into_iter().flatten().map(Cow::from))?,
            pattern: pattern.flatten(),
            regex: regex.flatten(),
            max_repeat: max_repeat.flatten(),
            mismatches: mismatches.flatten(),
            edits: edits.flatten(),
            protect: protect.unwrap_or_default(),
            matrix: matrix.flatten(),
        })
    }
}

impl FromJson for StoredMatrix<'_> {
    fn from_json(value: Value) -> Result<Self> {
        let mut scores = None::<Vec<_>>;
        let mut background = None::<Vec<_>>;
        let mut threshold = None;
        value.for_each_member(|key, value| match key {
            "scores" => value.read_into(&mut scores),
            "background" => value.read_into(&mut background),
            "threshold" => value.read_into(&mut threshold),
            _ => Ok(()),
        })?;
        Ok(StoredMatrix {
            scores: required(scores, "scores")?.into(),
            background: required(background, "background")?.into(),
            threshold: threshold.flatten(),
        })
    }
}

/// Opens the object and writes the shared members. The caller goes on with `,\n`.
pub(crate) fn write_header(
    out: &mut impl Write,
    kind: &str,
    alphabet: &Alphabet,
    motifs: &[Motif],
) -> io::Result<()> {
    let version = version(alphabet, motifs);
    write!(out, "{{\n\"type\": \"motifdfa.{kind}\",\n\"version\": {version},\n\"alphabet\": ")?;
    let unknown = alphabet.unknown().name();
    let letters = Latin1(alphabet.letters().into());
    json::write(
        out,
        &StoredAlphabet { name: alphabet.name().into(), letters, unknown: unknown.into() },
    )?;
    out.write_all(b",\n\"motifs\": [")?;
    for (index, motif) in motifs.iter().enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        json::write(out, &store(motif).map_err(|_| io::ErrorKind::OutOfMemory)?)?;
    }
    out.write_all(b"\n]")
}

fn store(motif: &Motif) -> Result<StoredMotif<'_>, Refused> {
    let mut stored = StoredMotif { name: motif.name().into(), ..StoredMotif::default() };
    stored.other_names = try_collect(motif.other_names().map(Cow::from))?;
    stored.other_names.dedup();
    match motif.body() {
        Body::Pattern(pattern) => {
            let member = if motif.is_regex() { &mut stored.regex } else { &mut stored.pattern };
            *member = Some(Latin1(pattern.text().into()));
            stored.max_repeat = pattern.regex.and_then(|regex| regex.max_repeat);
            stored.protect =
                try_collect(pattern.protected.iter().map(|range| [range.start + 1, range.end]))?;
            match pattern.distance {
                Distance::Mismatches(count) => stored.mismatches = Some(count.into()),
                Distance::Edits(count) => stored.edits = Some(count.into()),
            }
        }
        Body::Matrix(matrix) => {
            let scores = Cow::from(&matrix.scores);
            let background = Cow::from(&matrix.background);
            stored.matrix = Some(StoredMatrix { scores, background, threshold: matrix.threshold });
        }
    }
    Ok(stored)
}

/// Checks that `document` holds a `kind` in a known version, and reads the shared members.
pub(crate) fn read_header(document: &Document, kind: &str) -> Result<(Alphabet, Vec<Motif>)> {
    document.get("type", |found: String| match found.strip_prefix("motifdfa.") == Some(kind) {
        true => Ok(()),
        false => {
            Err(Error::format(format_args!("the type is {}, not 'motifdfa.{kind}'", quote(found))))
        }
    })?;
    document.get("version", |version: u32| match version {
        FIRST_VERSION..=LATEST_VERSION => Ok(()),
        _ => Err(Error::format(format_args!(
            "format version {version} is unknown; this release reads up to {LATEST_VERSION}"
        ))),
    })?;
    let alphabet = document.get("alphabet", load_alphabet)?;
    let meter = document.meter();
    let mut motifs = Buf::new(meter);
    document.for_each("motifs", |stored| {
        let motif = load(stored, &alphabet, meter).map_err(|error| error.in_motif(motifs.len()))?;
        meter.charge(motif.memory_usage() - size_of::<Motif>())?;
        motifs.push(motif)
    })?;
    Ok((alphabet, motifs.into_vec()))
}

fn load_alphabet(stored: StoredAlphabet) -> Result<Alphabet> {
    let letters = &*stored.letters.0;
    let alphabet = [Alphabet::dna(), Alphabet::protein(), Alphabet::from_letters(letters)?]
        .into_iter()
        .find(|alphabet| alphabet.name() == stored.name && alphabet.letters() == letters)
        .ok_or_else(|| {
            Error::format(format_args!("no alphabet {} has these letters", quote(&*stored.name)))
        })?;
    let policy = Unknown::ALL.into_iter().find(|policy| policy.name() == stored.unknown);
    let policy = policy.ok_or_else(|| {
        let other = quote(&*stored.unknown);
        Error::format(format_args!("'unknown' is break, mismatch or prosite, not {other}"))
    })?;
    Ok(alphabet.with_unknown(policy))
}

fn load(stored: StoredMotif, alphabet: &Alphabet, meter: &Meter) -> Result<Motif> {
    let mut motif = match (stored.pattern, stored.regex, stored.matrix) {
        (Some(pattern), _, None) => Motif::from_pattern(alphabet, pattern.0)?,
        (None, Some(regex), None) => {
            let motif = Motif::from_regex(alphabet, regex.0, stored.max_repeat)?;
            meter.tick(motif.memory_usage())?;
            motif
        }
        (None, _, Some(StoredMatrix { scores, background, threshold })) => {
            check_distribution(&background, "the background")?;
            if background.len() != alphabet.letters().len() {
                return Err(Error::format("the background needs a frequency for each letter"));
            }
            // No threshold means that no word matches, and none reaches this one.
            let cutoff = Cutoff::Threshold(threshold.unwrap_or(i32::MAX));
            let matrix = Matrix::new(alphabet, &scores, background.into_owned())?;
            Motif::from_matrix(alphabet, with_threshold(matrix, cutoff, meter)?)?
        }
        _ => return Err(Error::format("a motif has either a 'pattern', a 'regex' or a 'matrix'")),
    };
    for (done, [from, to]) in stored.protect.into_iter().enumerate() {
        // Each call copies the ranges before it.
        meter.tick(4 * done)?;
        motif.protect(from, to)?;
    }
    // After the protected positions, which decide how many edits are allowed.
    match (stored.mismatches, stored.edits) {
        (None, None) => {}
        (Some(mismatches), None) => _ = motif.set_mismatches(mismatches)?,
        (None, Some(edits)) => _ = motif.set_edits(edits)?,
        _ => return Err(Error::format("a motif has 'mismatches' or 'edits', not both")),
    }
    if motif.name() != stored.name || !stored.other_names.is_empty() {
        let names = [&stored.name].into_iter().chain(&stored.other_names);
        motif.set_names(&try_collect(names.map(|name| &**name))?)?;
    }
    Ok(motif)
}

impl Motif {
    /// Writes the motif as JSON, with its alphabet.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn to_json(&self, mut out: impl Write) -> io::Result<()> {
        write_header(&mut out, "motif", self.alphabet(), std::slice::from_ref(self))?;
        out.write_all(b"\n}\n")
    }

    /// Loads what [`to_json`](Motif::to_json) wrote, plain or gzipped.
    ///
    /// # Errors
    /// If it is anything else, or exceeds the budget.
    pub fn from_json(data: &[u8], budget: &Budget) -> Result<Motif> {
        let meter = &budget.meter(Task::Read);
        let text = text::decode(data, meter)?;
        let (_, motifs) = read_header(&Document::new(&text, meter)?, "motif")?;
        let [motif] =
            motifs.try_into().map_err(|_| Error::format("'motifs' must have one entry"))?;
        Ok(motif)
    }
}
