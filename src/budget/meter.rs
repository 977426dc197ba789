//! What a call has spent, and the errors for spending too much.

use std::cell::Cell;
use std::fmt;
use std::time::{Duration, Instant};

use super::progress::{Callback, Progress};
use crate::error::{Error, ErrorKind, Result};
use crate::wording::display;

/// Under a millisecond of work, and enough that reading the clock costs nothing.
const STEPS_BETWEEN_POLLS: u64 = 1 << 17;
/// A callback may be costly, as when it must take an interpreter's lock.
const TIME_BETWEEN_CALLS: Duration = Duration::from_millis(10);

/// What a meter is paying for, so that its error can say what to change.
#[derive(Clone, Copy)]
pub(crate) enum Task {
    Read,
    Threshold,
    Build,
    Check,
    Search,
    Align,
    Pair,
    Statistics,
    Export,
}

impl Task {
    fn activity_and_remedy(self) -> (&'static str, &'static str) {
        match self {
            Task::Read => ("reading the input", ", or split the input"),
            Task::Threshold => ("scoring the matrix", ", or use a narrower matrix"),
            Task::Build => (
                "building the automaton",
                ", or use fewer errors, shorter wildcard runs, a higher threshold or fewer motifs",
            ),
            Task::Check => ("checking the automaton", ""),
            Task::Search => ("preparing the search", ", or use fewer motifs"),
            Task::Align => ("aligning a hit", ", or use narrower gaps"),
            Task::Pair => ("keeping the primers' sites", ", or use longer primers or fewer errors"),
            Task::Statistics => (
                "computing statistics",
                ", or use a smaller motif, a lower model order or a smaller count",
            ),
            Task::Export => ("writing the text", ""),
        }
    }
}

/// The running account of one call.
pub(crate) struct Meter<'b> {
    max_bytes: usize,
    max_steps: u64,
    progress: Option<&'b Callback>,
    task: Task,
    bytes: Cell<usize>,
    steps: Cell<u64>,
    next_poll: Cell<u64>,
    states: Cell<u64>,
    last_call: Cell<Option<Instant>>,
}

impl<'b> Meter<'b> {
    pub(super) fn new(
        max_bytes: usize,
        max_steps: u64,
        progress: Option<&'b Callback>,
        task: Task,
    ) -> Self {
        Meter {
            max_bytes,
            max_steps,
            progress,
            task,
            bytes: Cell::new(0),
            steps: Cell::new(0),
            next_poll: Cell::new(0),
            states: Cell::new(0),
            last_call: Cell::new(None),
        }
    }

    /// Runs `work` on a separate account of at most `bytes` and `steps`. None if that is too little.
    /// The caller charges for what it keeps.
    pub(crate) fn attempt<T>(
        &self,
        bytes: usize,
        steps: u64,
        work: impl FnOnce(&Meter) -> Result<T>,
    ) -> Result<Option<T>> {
        let trial = Meter::new(bytes.min(self.bytes_left()), steps, self.progress, self.task);
        trial.last_call.set(self.last_call.get());
        let outcome = work(&trial);
        self.last_call.set(trial.last_call.get());
        match outcome {
            Err(error) if !matches!(error.kind(), ErrorKind::Limit | ErrorKind::OutOfMemory) => {
                Err(error)
            }
            outcome => self.tick(trial.steps.get() as usize).map(|()| outcome.ok()),
        }
    }

    pub(crate) fn bytes_left(&self) -> usize {
        self.max_bytes - self.bytes.get()
    }

    pub(crate) fn steps_left(&self) -> u64 {
        self.max_steps.saturating_sub(self.steps.get())
    }

    /// Fails unless `bytes` more would fit.
    pub(crate) fn expect_bytes(&self, bytes: usize) -> Result<()> {
        if bytes > self.bytes_left() { Err(self.out_of_bytes()) } else { Ok(()) }
    }

    /// Fails at once if work of a known size would fail later.
    pub(crate) fn expect_steps(&self, steps: f64) -> Result<()> {
        if steps > self.steps_left() as f64 { Err(self.out_of_time()) } else { Ok(()) }
    }

    pub(crate) fn charge(&self, bytes: usize) -> Result<()> {
        self.expect_bytes(bytes)?;
        self.bytes.set(self.bytes.get() + bytes);
        Ok(())
    }

    pub(crate) fn release(&self, bytes: usize) {
        self.bytes.set(self.bytes.get() - bytes);
    }

    #[inline]
    pub(crate) fn set_states(&self, states: usize) {
        self.states.set(states as u64);
    }

    #[inline]
    pub(crate) fn tick(&self, steps: usize) -> Result<()> {
        self.steps.set(self.steps.get() + steps as u64);
        if self.steps.get() >= self.next_poll.get() { self.poll() } else { Ok(()) }
    }

    /// Calls the callback if that is due. Work whose time the budget does not bound calls this itself.
    #[cold]
    pub(crate) fn poll(&self) -> Result<()> {
        self.next_poll.set(self.steps.get() + STEPS_BETWEEN_POLLS);
        let is_due =
            || self.last_call.get().is_none_or(|last| last.elapsed() >= TIME_BETWEEN_CALLS);
        if let Some(callback) = self.progress.filter(|_| is_due()) {
            if callback
                .cancels(Progress { states: self.states.get(), bytes: self.bytes.get() as u64 })
            {
                return Err(Error::new(ErrorKind::Cancelled, "cancelled by the progress callback"));
            }
            self.last_call.set(Some(Instant::now()));
        }
        if self.steps.get() > self.max_steps { Err(self.out_of_time()) } else { Ok(()) }
    }

    pub(crate) fn out_of_bytes(&self) -> Error {
        self.exhausted("the")
    }

    fn out_of_time(&self) -> Error {
        self.exhausted("the time that goes with the")
    }

    #[cold]
    fn exhausted(&self, what: &str) -> Error {
        let (activity, remedy) = self.task.activity_and_remedy();
        let reached = display(|f| match self.states.get() {
            0 => Ok(()),
            states => write!(f, " after {states} states"),
        });
        Error::limit(format_args!(
            "{activity} exceeds {what} memory budget of {}{reached}; raise the budget{remedy}",
            Size(self.max_bytes)
        ))
        .over_budget()
    }
}

struct Size(usize);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match [(30, "GiB"), (20, "MiB"), (10, "KiB")].iter().find(|(bits, _)| self.0 >> bits > 0) {
            Some((bits, unit)) => write!(f, "{:.1} {unit}", self.0 as f64 / f64::from(1 << bits)),
            None => write!(f, "{} bytes", self.0),
        }
    }
}
