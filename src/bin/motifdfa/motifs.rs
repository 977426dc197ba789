//! From the shared options to a builder.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clap::ArgMatches;
use motifdfa::{Alphabet, Budget, Builder, Motif, MotifFile, MotifReader, Scoring};

use crate::fields::escape;
use crate::messages::{OverBudget, file_name, tell, warn};
use crate::options::{Answer, Score, Shared, Strands};

/// What is left of `budget` while `bytes` are held outside the call that gets it.
pub fn less(budget: &Budget, bytes: usize) -> Budget {
    // A little is within the allowance for the program itself, and keeps messages to round sizes.
    const ALLOWANCE: usize = 1 << 20;
    let bytes = bytes.saturating_sub(ALLOWANCE);
    budget.clone().set_max_memory(budget.max_memory().saturating_sub(bytes)).clone()
}

/// A whole file, or standard input for `-`.
pub fn read_file(path: &Path, budget: &Budget) -> Result<Vec<u8>> {
    let (source, size): (Box<dyn Read>, u64) = if path == Path::new("-") {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        (Box::new(file), size)
    };
    let most = budget.max_memory() as u64;
    ensure!(size <= most, OverBudget("the file"));
    let mut data = Vec::new();
    data.try_reserve_exact(size as usize)?;
    // A pipe has no size, so one byte too many is what shows that it is too long.
    source.take(most.saturating_add(1)).read_to_end(&mut data)?;
    ensure!(data.len() as u64 <= most, OverBudget("the file"));
    Ok(data)
}

/// Also tells the user its notes.
pub fn read_motif_file(reader: &MotifReader, path: &Path, budget: &Budget) -> Result<MotifFile> {
    let file = read_file(path, budget).and_then(|data| Ok(reader.read(&data, budget)?));
    let file = file.with_context(|| file_name(path))?;
    file.notes.iter().for_each(|note| tell("note", &format!("{}: {note}", file_name(path))));
    Ok(file)
}

/// Fails unless each name that `--name` has asked for is some motif's.
pub fn expect_named(names: &[String], motifs: &[Motif]) -> Result<()> {
    if let Some(name) = names.iter().find(|name| !motifs.iter().any(|motif| motif.is_called(name)))
    {
        bail!(
            "--name: no motif in the files has the name or accession '{}'",
            escape(name.as_bytes())
        );
    }
    Ok(())
}

pub fn tell_remarks(remarks: &[String]) {
    for remark in remarks {
        let (kind, message) = remark.split_once(": ").unwrap_or(("note", remark));
        tell(kind, message);
    }
}

/// Also says whether `background` suits matrices. That matters only once one turns up, since a text
/// model, which it may also be, is allowed frequencies of 0.
fn reader(options: &Shared, background: Option<&[f64]>) -> Result<(MotifReader, Result<()>)> {
    let mut scoring = Scoring::default();
    if let Some(pseudocount) = options.pseudocount {
        scoring.set_pseudocount(pseudocount).context("--pseudocount")?;
    }
    if let Some(pvalue) = options.pvalue {
        scoring.set_pvalue(pvalue).context("--pvalue")?;
    }
    match options.score {
        Some(Score::Absolute(bits)) => {
            ensure!(bits.abs() <= 1e6, "--score: a score is a number within ±1000000, not {bits}");
            // "At least this many bits", without a step up for the product's rounding error.
            scoring.set_threshold((bits * 1000.0 - 1e-6).ceil() as i32);
        }
        Some(Score::Percent(percent)) => {
            scoring.set_relative_threshold(percent / 100.0).context("--score")?;
        }
        None => {}
    }
    let alphabet = options.alphabet()?;
    let mut suits_matrices = Ok(());
    if let Some(background) = background {
        motifdfa::Model::from_frequencies(&alphabet, background).context("--background")?;
        suits_matrices = scoring.set_background(background).map(drop).context("--background");
    }
    let mut reader = MotifReader::new(&alphabet);
    reader
        .set_format(options.file_format.as_deref())?
        .set_header(options.header.map(|answer| answer == Answer::Yes))
        .set_regex(options.regex)
        .set_max_repeat(options.max_repeat)
        .set_scoring(&scoring)
        .set_integer_scores(options.integer_scores)
        .set_real_scores(options.scores);
    for name in &options.name {
        reader.select(name);
    }
    Ok((reader, suits_matrices))
}

fn allow_errors(options: &Shared, motif: &mut Motif) -> motifdfa::Result<()> {
    options.protect.iter().try_for_each(|&(from, to)| motif.protect(from, to).map(drop))?;
    match options.edits {
        Some(edits) => motif.set_edits(edits).map(drop),
        None => motif.set_mismatches(options.mismatches.unwrap_or(0)).map(drop),
    }
}

/// A builder with the motifs in the order of the command line.
pub fn load(
    options: &Shared,
    given: &ArgMatches,
    background: Option<&[f64]>,
    strands: Strands,
    budget: &Budget,
) -> Result<Builder> {
    load_with_formats(options, given, background, strands, budget).map(|(builder, _)| builder)
}

/// Where some neighbouring motifs came from.
pub struct Origin {
    /// That of their file; none for a pattern on the command line.
    pub format: Option<&'static str>,
    pub motif_count: usize,
}

enum Source<'a> {
    Pattern(&'a OsStr),
    File(&'a Path),
}

/// The patterns and files, in the order of the command line.
fn sources<'a>(options: &'a Shared, given: &ArgMatches) -> Vec<Source<'a>> {
    let places = |id| given.indices_of(id).into_iter().flatten();
    let patterns = places("pattern").zip(options.pattern.iter().map(|text| Source::Pattern(text)));
    let files = places("file").zip(options.file.iter().map(|path| Source::File(path)));
    let mut placed: Vec<_> = patterns.chain(files).collect();
    placed.sort_unstable_by_key(|&(place, _)| place);
    placed.into_iter().map(|(_, source)| source).collect()
}

/// `number` is the motif's among all, from 1, for the error.
fn parse_pattern(
    options: &Shared,
    alphabet: &Alphabet,
    text: &OsStr,
    number: usize,
) -> Result<Motif> {
    let motif = match options.regex {
        true => Motif::from_regex(alphabet, text.as_encoded_bytes(), options.max_repeat),
        false => Motif::from_pattern(alphabet, text.as_encoded_bytes()),
    };
    motif.with_context(|| {
        let hint = if Path::new(text).is_file() { " (a file? give it with -f)" } else { "" };
        format!("motif {number}{hint}")
    })
}

pub fn load_with_formats(
    options: &Shared,
    given: &ArgMatches,
    background: Option<&[f64]>,
    strands: Strands,
    budget: &Budget,
) -> Result<(Builder, Vec<Origin>)> {
    let alphabet = options.alphabet()?;
    let (reader, suits_matrices) = reader(options, background)?;

    let mut builder = Builder::new(&alphabet);
    let mut origins = Vec::new();
    // The bytes of the motifs so far, which the next file cannot have.
    let mut held = 0;
    for source in sources(options, given) {
        let (format, mut motifs) = match source {
            Source::Pattern(text) => {
                let number = builder.motifs().len() + 1;
                (None, vec![parse_pattern(options, &alphabet, text, number)?])
            }
            Source::File(path) => {
                let file = read_motif_file(&reader, path, &less(budget, held))?;
                (Some(file.format), file.motifs)
            }
        };
        origins.push(Origin { format, motif_count: motifs.len() });
        motifs
            .iter_mut()
            .filter(|motif| !motif.is_matrix())
            .try_for_each(|motif| allow_errors(options, motif))?;
        held += motifs.iter().map(Motif::memory_usage).sum::<usize>();
        builder.add_all(motifs)?;
    }
    builder.set_both_strands(options.both_strands(strands));

    let motifs = builder.motifs();
    expect_named(&options.name, motifs)?;
    let allows_errors = options.mismatches.or(options.edits).is_some_and(|errors| errors > 0)
        || !options.protect.is_empty();
    if allows_errors && motifs.iter().all(Motif::is_matrix) {
        bail!("-m, -e and --protect are for patterns; a matrix takes --pvalue or --score");
    }
    if motifs.iter().any(Motif::is_matrix) {
        suits_matrices?;
    } else if options.pvalue.or(options.pseudocount).is_some() || options.score.is_some() {
        warn("--pvalue, --score and --pseudocount are for matrices, and there is none");
    }
    tell_remarks(&builder.remarks(budget)?);
    Ok((builder, origins))
}
