//! Timing, and printing tables.

use std::ffi::OsStr;
use std::fs::File;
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

/// Each one's median seconds. They take turns, since a shared machine's speed drifts.
pub fn in_turns<T>(runs: &mut [impl FnMut() -> T]) -> Vec<f64> {
    const ROUNDS: usize = 7;
    let rounds = [(); ROUNDS].map(|()| runs.iter_mut().map(one_batch).collect::<Vec<f64>>());
    (0..runs.len()).map(|run| median(rounds.iter().map(|round| round[run]).collect())).collect()
}

/// What one run of a program took.
#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

impl Cost {
    /// GNU time gives the peak, since a child of this large process would be charged with ours.
    pub fn of(
        program: &Path,
        arguments: &[impl AsRef<OsStr>],
        folder: &Path,
        out: &Path,
    ) -> Outcome<Cost> {
        let mut command = Command::new("time");
        command.args(["-f", "%M"]).arg(program).args(arguments).current_dir(folder);
        command.stdout(File::create(out).unwrap());
        let start = Instant::now();
        let output = command.output().map_err(|_| "not run: GNU time is missing")?;
        let seconds = start.elapsed().as_secs_f64();
        let report = String::from_utf8_lossy(&output.stderr);
        let kibibytes = report.lines().last().and_then(|line| line.parse::<f64>().ok());
        match (output.status.code(), kibibytes) {
            (Some(0), Some(kibibytes)) => Ok(Cost { seconds, megabytes: kibibytes * 1024.0 / 1e6 }),
            (Some(127), _) => Err("missing".into()),
            _ => Err("refused".into()),
        }
    }
}

pub fn medians(runs: Vec<Outcome<Cost>>) -> String {
    match runs.into_iter().collect::<Outcome<Vec<Cost>>>() {
        Ok(costs) => {
            let seconds = median(costs.iter().map(|cost| cost.seconds).collect());
            let megabytes = median(costs.iter().map(|cost| cost.megabytes).collect());
            format!("{}, {megabytes:.0} MB", time(seconds))
        }
        Err(why) => why,
    }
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
