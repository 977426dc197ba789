//! Timing, and printing tables.

use std::hint::black_box;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// The seconds after which a peer that builds an automaton is stopped.
pub const PEER_LIMIT: u32 = 10;

/// Why a peer has no figure.
pub type Outcome<T> = Result<T, String>;

/// The median seconds of as many runs as fit in half a second: at least three, unless they are slow.
pub fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let mut batch = |size: usize| {
        let start = Instant::now();
        (0..size).for_each(|_| drop(black_box(work())));
        start.elapsed().as_secs_f64() / size as f64
    };
    let first = batch(1);
    if first > 2.0 {
        return first;
    }
    // The clock is too coarse for a few microseconds, so those are timed in batches.
    let size = (1e-3 / first).ceil() as usize;
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < 3 || start.elapsed().as_secs_f64() < 0.5 {
        times.push(batch(size));
    }
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// What a program prints, if it ends within `limit` seconds.
pub fn output(words: &[&str], folder: &Path, limit: u32) -> Outcome<String> {
    let mut command = Command::new("timeout");
    command.arg(limit.to_string()).args(words).current_dir(folder).stdin(Stdio::null());
    let output = command.output().map_err(|_| "not run: `timeout` is missing")?;
    match output.status.code() {
        Some(0) => Ok(String::from_utf8_lossy(&output.stdout).into()),
        Some(124) => Err(format!("over {limit} s")),
        Some(127) => Err("missing".into()),
        _ => Err("failed".into()),
    }
}

/// What this program prints when it is run again with `arguments`.
pub fn in_child(arguments: &[&str], limit: u32) -> Outcome<String> {
    let itself = std::env::current_exe().unwrap();
    output(&[&[itself.to_str().unwrap()], arguments].concat(), Path::new("."), limit)
}

/// Three digits.
pub fn figure(value: f64) -> String {
    format!("{value:.*}", [100.0, 10.0].iter().filter(|&&bound| value < bound).count())
}

pub fn time(seconds: f64) -> String {
    match seconds {
        ..1e-3 => figure(seconds * 1e6) + " µs",
        ..1.0 => figure(seconds * 1e3) + " ms",
        _ => figure(seconds) + " s",
    }
}

/// A peer's time, and how many times ours that is.
pub fn beside(ours: f64, theirs: &Outcome<f64>) -> String {
    theirs.as_ref().map_or_else(String::clone, |theirs| {
        format!("{} ({}×)", time(*theirs), figure(theirs / ours))
    })
}

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

pub fn row(cells: &[&dyn std::fmt::Display]) {
    println!("| {} |", cells.iter().map(ToString::to_string).collect::<Vec<_>>().join(" | "));
}

/// Whether there is real data. If not, says that `what` is left out.
pub fn has_data(what: &str) -> bool {
    let is_present = crate::support::data::is_present();
    if !is_present {
        row(&[&what, &"skipped: MOTIFDFA_DATA is not set"]);
    }
    is_present
}
