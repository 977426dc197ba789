//! Timing, and printing tables.

use std::hint::black_box;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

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
    if first > 5.0 {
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

/// What a command prints.
pub fn output(command: &mut Command) -> Outcome<String> {
    let output = command.stdin(Stdio::null()).output().map_err(|_| "missing")?;
    if output.status.success() {
        Ok(String::from_utf8_lossy(&output.stdout).into())
    } else {
        Err("failed".into())
    }
}

/// What this program prints when it is run again with `arguments`.
pub fn in_child(arguments: &[&str], limit: Duration) -> Outcome<String> {
    let mut child = Command::new(std::env::current_exe().unwrap())
        .args(arguments)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() && start.elapsed() < limit {
        std::thread::sleep(Duration::from_millis(20));
    }
    child.kill().unwrap();
    let output = child.wait_with_output().unwrap();
    match output.status.code() {
        Some(0) => Ok(String::from_utf8_lossy(&output.stdout).into()),
        None if start.elapsed() >= limit => Err(format!("over {} s", limit.as_secs())),
        _ => Err("failed".into()),
    }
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
