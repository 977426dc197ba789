//! Timing the two programs of one point.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::measure::{Cost, median};
use crate::support::run::program;

/// Shorter runs are made three times.
const LONG_RUN_SECONDS: f64 = 0.5;

pub struct Point<'a> {
    pub peer: &'a str,
    pub text: &'a str,
    pub letters: usize,
    pub length: usize,
    pub errors: usize,
    pub motifs: usize,
}

/// The median cost of `motifdfa scan`, and its rows.
pub fn ours(arguments: &str, folder: &Path) -> (Cost, String) {
    let arguments: Vec<&str> = ["scan"].into_iter().chain(arguments.split(' ')).collect();
    let run = || Cost::of(&program(), &arguments, folder, &folder.join("ours")).unwrap();
    let mut cost = run();
    if cost.seconds < LONG_RUN_SECONDS {
        cost.seconds = median(vec![cost.seconds, run().seconds, run().seconds]);
    }
    (cost, fs::read_to_string(folder.join("ours")).unwrap())
}

pub struct Theirs {
    pub seconds: f64,
    /// False if it was stopped. Its rows are then those so far.
    pub has_finished: bool,
    pub rows: String,
}

/// Runs a peer once, for at most `limit` seconds. None if it refuses the job.
pub fn theirs(command: &str, limit: f64, folder: &Path) -> Option<Theirs> {
    let mut timed = Command::new("timeout");
    timed.arg(format!("{limit:.2}")).args(command.split(' ')).current_dir(folder);
    timed.stdout(File::create(folder.join("theirs")).unwrap()).stderr(Stdio::null());
    let start = Instant::now();
    let status = timed.status().unwrap().code();
    let seconds = start.elapsed().as_secs_f64();
    assert_ne!(status, Some(127), "not on the path: {command}");
    let mut rows = fs::read_to_string(folder.join("theirs")).unwrap();
    rows.truncate(rows.rfind('\n').map_or(0, |last| last + 1));
    matches!(status, Some(0 | 124)).then_some(Theirs {
        seconds,
        has_finished: status == Some(0),
        rows,
    })
}

pub fn print(point: Point, hits: usize, cost: Cost, theirs: Option<&Theirs>) {
    let Point { peer, text, letters, length, errors, motifs } = point;
    let theirs = theirs
        .map_or("\t".into(), |theirs| format!("{:.4}\t{}", theirs.seconds, theirs.has_finished));
    println!(
        "{peer}\t{text}\t{letters}\t{length}\t{errors}\t{motifs}\t{hits}\t{:.4}\t{:.0}\t{theirs}",
        cost.seconds, cost.megabytes
    );
}

pub fn fields(row: &str) -> Vec<&str> {
    row.split('\t').collect()
}
