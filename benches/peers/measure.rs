//! Timing, and printing tables.

use std::hint::black_box;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// The seconds after which a peer that builds an automaton is stopped.
pub const PEER_LIMIT: u32 = 10;

/// Why a peer has no figure.
pub type Outcome<T> = Result<T, String>;

/// The seconds that a run takes, over as many runs as fill 20 ms.
pub fn one_batch<T>(mut work: impl FnMut() -> T) -> f64 {
    let (start, mut runs) = (Instant::now(), 0);
    while start.elapsed().as_millis() < 20 {
        // The clock is read ever more rarely, so that it costs a short run nothing.
        (0..=runs / 4).for_each(|_| drop(black_box(work())));
        runs += runs / 4 + 1;
    }
    start.elapsed().as_secs_f64() / f64::from(runs)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median of the batches that fill half a second: at least three, unless they are slow.
pub fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let (start, mut times) = (Instant::now(), Vec::new());
    while start.elapsed().as_secs_f64() < if times.len() < 3 { 2.0 } else { 0.5 } {
        times.push(one_batch(&mut work));
    }
    median(times)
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
