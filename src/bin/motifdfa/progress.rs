//! The progress line on a terminal. It appears only once the work has taken a while.

use std::io::{self, IsTerminal, Read};
use std::ops::ControlFlow;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};
use motifdfa::Budget;

const QUIET: Duration = Duration::from_millis(400);

/// Standard error has one last line, so the program has one bar.
static BAR: LazyLock<ProgressBar> = LazyLock::new(ProgressBar::hidden);

static IS_COUNTING: AtomicBool = AtomicBool::new(false);

fn set_style(template: &str) {
    BAR.set_style(
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner()),
    );
}

fn reveal() {
    if BAR.is_hidden() && BAR.elapsed() > QUIET && io::stderr().is_terminal() {
        BAR.set_draw_target(ProgressDrawTarget::stderr());
    }
}

/// Takes the line off the screen until there is more to report.
pub fn clear() {
    if !BAR.is_hidden() {
        BAR.finish_and_clear();
        BAR.set_draw_target(ProgressDrawTarget::hidden());
        let position = BAR.position();
        BAR.reset();
        BAR.set_position(position);
    }
}

/// A budget that shows its progress.
pub fn budget(max_memory: usize) -> Budget {
    let mut budget = Budget::new(max_memory);
    if io::stderr().is_terminal() {
        BAR.reset_elapsed();
        budget.set_progress(|progress| {
            if BAR.elapsed() > QUIET {
                set_style("{spinner} {elapsed} {msg}");
                reveal();
                BAR.set_message(format!(
                    "{} states, {}",
                    HumanCount(progress.states),
                    HumanBytes(progress.bytes)
                ));
            }
            ControlFlow::Continue(())
        });
    }
    budget
}

/// From now on, the line shows how many of so many things are done.
pub fn begin_counting(things: &'static str, total: usize) {
    set_style("{wide_bar} {pos}/{len} {msg} {eta}");
    BAR.set_length(total as u64);
    BAR.set_position(0);
    BAR.set_message(things);
    IS_COUNTING.store(true, Ordering::Relaxed);
}

pub fn count_one() {
    if IS_COUNTING.load(Ordering::Relaxed) {
        reveal();
        BAR.inc(1);
    }
}

/// A file that shows how much of it has been read.
pub struct Watched<R>(R);

impl<R> Watched<R> {
    pub fn new(source: R, name: String, size: Option<u64>) -> Watched<R> {
        set_style(if size.is_some() {
            "{msg} {wide_bar} {bytes}/{total_bytes} {eta}"
        } else {
            "{spinner} {msg} {bytes}"
        });
        BAR.set_length(size.unwrap_or(u64::MAX));
        BAR.set_position(0);
        BAR.set_message(name);
        Watched(source)
    }
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        reveal();
        BAR.inc(count as u64);
        Ok(count)
    }
}
