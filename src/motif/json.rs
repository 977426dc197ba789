//! What all the JSON formats share: a type, a version, an alphabet and motifs.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::matrix::{Cutoff, Matrix, check_distribution};
use super::{Body, Distance, Motif};
use crate::alphabet::{Alphabet, Unknown};
use crate::budget::{Buf, Meter};
use crate::error::{Error, Result};
use crate::text::json::Document;
use crate::text::{from_latin1, to_latin1};
use crate::wording::quote;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct StoredAlphabet {
    name: String,
    letters: String,
    unknown: String,
}

#[derive(Default, Serialize, Deserialize)]
struct StoredMotif {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pattern: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mismatches: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edits: Option<u32>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    protect: Vec<(u32, u32)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    matrix: Option<StoredMatrix>,
}

#[derive(Serialize, Deserialize)]
struct StoredMatrix {
    scores: Vec<i32>,
    background: Vec<f64>,
    threshold: Option<i32>,
}

/// Opens the object and writes the shared members. The caller goes on with `,\n`.
pub(crate) fn write_header(
    out: &mut impl Write,
    kind: &str,
    alphabet: &Alphabet,
    motifs: &[Motif],
) -> io::Result<()> {
    write!(out, "{{\n\"type\": \"motifdfa.{kind}\",\n\"version\": {VERSION},\n\"alphabet\": ")?;
    let unknown = if alphabet.unknown() == Unknown::Break { "break" } else { "mismatch" };
    let (name, letters) = (alphabet.name().into(), from_latin1(alphabet.letters()));
    serde_json::to_writer(&mut *out, &StoredAlphabet { name, letters, unknown: unknown.into() })?;
    out.write_all(b",\n\"motifs\": [")?;
    for (index, motif) in motifs.iter().enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *out, &store(motif))?;
    }
    out.write_all(b"\n]")
}

fn store(motif: &Motif) -> StoredMotif {
    let mut stored = StoredMotif { name: motif.name().into(), ..StoredMotif::default() };
    match motif.body() {
        Body::Pattern(pattern) => {
            stored.pattern = Some(from_latin1(pattern.text()));
            stored.protect = pattern.protected.iter().map(|r| (r.start + 1, r.end)).collect();
            match pattern.distance {
                Distance::Mismatches(count) => stored.mismatches = Some(count.into()),
                Distance::Edits(count) => stored.edits = Some(count.into()),
            }
        }
        Body::Matrix(matrix) => {
            let (scores, background) = (matrix.scores.clone(), matrix.background.clone());
            stored.matrix = Some(StoredMatrix { scores, background, threshold: matrix.threshold });
        }
    }
    stored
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
        VERSION => Ok(()),
        _ => Err(Error::format(format_args!(
            "format version {version} is unknown; this release reads {VERSION}"
        ))),
    })?;
    let (alphabet, meter) = (document.get("alphabet", load_alphabet)?, document.meter());
    let mut motifs = Buf::new(meter);
    document.for_each("motifs", |stored| {
        let motif = load(stored, &alphabet, meter).map_err(|error| error.in_motif(motifs.len()))?;
        meter.charge(motif.memory_usage() - size_of::<Motif>())?;
        motifs.push(motif)
    })?;
    Ok((alphabet, motifs.into_vec()))
}

fn load_alphabet(stored: StoredAlphabet) -> Result<Alphabet> {
    let letters = to_latin1(&stored.letters)?;
    let alphabet = [Alphabet::dna(), Alphabet::protein(), Alphabet::from_letters(&letters)?]
        .into_iter()
        .find(|alphabet| alphabet.name() == stored.name && alphabet.letters() == letters)
        .ok_or_else(|| {
            Error::format(format_args!("no alphabet {} has these letters", quote(stored.name)))
        })?;
    match &*stored.unknown {
        "break" => Ok(alphabet),
        "mismatch" => Ok(alphabet.with_unknown(Unknown::Mismatch)),
        other => {
            Err(Error::format(format_args!("'unknown' is break or mismatch, not {}", quote(other))))
        }
    }
}

fn load(stored: StoredMotif, alphabet: &Alphabet, meter: &Meter) -> Result<Motif> {
    let mut motif = match (stored.pattern, stored.matrix) {
        (Some(pattern), None) => Motif::from_pattern(alphabet, to_latin1(&pattern)?)?,
        (None, Some(StoredMatrix { scores, background, threshold })) => {
            check_distribution(&background, "the background")?;
            if background.len() != alphabet.letters().len() {
                return Err(Error::format("the background needs a frequency for each letter"));
            }
            let cutoff = Cutoff::Threshold(threshold.unwrap_or(i32::MAX));
            let matrix = Matrix::new(alphabet, &scores, background, cutoff, meter)?;
            Motif::from_matrix(alphabet, matrix)?
        }
        _ => return Err(Error::format("a motif has either a 'pattern' or a 'matrix'")),
    };
    for (done, (from, to)) in stored.protect.into_iter().enumerate() {
        meter.tick(4 * done)?;
        motif.protect(from, to)?;
    }
    match (stored.mismatches, stored.edits) {
        (None, None) => &mut motif,
        (Some(mismatches), None) => motif.set_mismatches(mismatches)?,
        (None, Some(edits)) => motif.set_edits(edits)?,
        _ => return Err(Error::format("a motif has 'mismatches' or 'edits', not both")),
    };
    if motif.name() != stored.name {
        motif.set_name(&stored.name)?;
    }
    Ok(motif)
}
