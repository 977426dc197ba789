//! All that the planner and the scanner know of engines.

use std::cell::Cell;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::candidates::Candidates;
use crate::budget::Meter;
use crate::construct::Job;
use crate::error::{Error, Result};
use crate::scan::codes::Packing;
use crate::scan::kernel::Kernel;
use crate::scan::probe::{ProbeId, Probes};
use crate::scan::window::Window;

/// The search that is being planned.
pub(in crate::scan) struct Setting<'a> {
    pub(in crate::scan) job: Job<'a>,
    pub(in crate::scan) probes: &'a Probes,
    pub(in crate::scan) kernel: Kernel,
    pub(in crate::scan) packing: Packing,
    /// The letters that are expected, in all the texts together.
    pub(in crate::scan) letters: f64,
    pub(in crate::scan) meter: &'a Meter<'a>,
    /// The bytes of the budget that are kept for what is built after the shared engines.
    pub(in crate::scan) bytes_kept: usize,
    /// The bytes of the shared engines that are built so far.
    pub(in crate::scan) bytes_built: Cell<usize>,
    /// The kind that gets every probe which it can take, and leaves nothing to another. Only tests
    /// name one.
    pub(in crate::scan) forced: Option<&'static str>,
}

impl Setting<'_> {
    /// What a shared engine may take.
    pub(in crate::scan) fn spare_bytes(&self) -> usize {
        self.meter.bytes_left().saturating_sub(self.bytes_kept)
    }
}

/// What an engine would cost, with the verifying of its false candidates. Hits cost the same under
/// every engine, and are left out.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::scan) struct Cost {
    /// Nanoseconds for building it.
    pub(in crate::scan) prepare: f64,
    /// Nanoseconds for each letter of text.
    pub(in crate::scan) per_letter: f64,
    /// The peak while it is built. Only a [shared](Role::Shared) engine needs to say.
    pub(in crate::scan) bytes: f64,
}

impl Cost {
    pub(in crate::scan) fn total(self, letters: f64) -> f64 {
        self.prepare + letters * self.per_letter
    }
}

impl std::ops::Add for Cost {
    type Output = Cost;

    fn add(self, other: Cost) -> Cost {
        Cost {
            prepare: self.prepare + other.prepare,
            per_letter: self.per_letter + other.per_letter,
            bytes: self.bytes + other.bytes,
        }
    }
}

/// How the planner deals with a kind of engine.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::scan) enum Role {
    /// Each probe costs the same whatever others there are, and takes little memory. The planner
    /// prices one probe at a time, and builds one engine for all that the kind has won. If that
    /// fails, so does the search.
    Separate,
    /// One pass serves many probes. Building may turn out to cost more than it is worth, and is
    /// then given up. A build is allowed only a few times its estimated `prepare` and `bytes`, so
    /// neither may be left at 0.
    Shared,
    /// It finds what has `<` or `>`, which the others leave out.
    Anchored,
}

/// A kind of engine, which has looked at one search.
pub(in crate::scan) trait Kind {
    /// What one engine for all of `probes` would cost, found without building anything. None if it
    /// cannot take them.
    ///
    /// Unless it is anchored, it is asked only about probes that have
    /// [alternatives](crate::scan::probe::Probe::alternatives), and need find only those.
    fn estimate(&self, probes: &[ProbeId]) -> Option<Cost>;

    /// For probes that have an estimate. Leaves what the engine keeps charged to `meter`, with any
    /// part of its [`Demands`] that grows faster than a word for each probe.
    fn build(&self, probes: &[ProbeId], meter: &Meter) -> Result<Box<dyn Engine>>;
}

/// For a build whose choices go by the spare memory, if that has shrunk since the estimate.
pub(super) fn no_longer_fits() -> Error {
    Error::limit("the engine no longer fits the budget")
}

/// A kind's entry in the list of all.
pub(in crate::scan) struct Listing {
    /// For descriptions, and for the tests that force it.
    pub(in crate::scan) name: &'static str,
    pub(in crate::scan) role: Role,
    /// It is called once for every search, whether the kind is then used or not.
    pub(in crate::scan) survey: for<'a> fn(&'a Setting<'a>) -> Result<Box<dyn Kind + 'a>>,
}

/// What an engine asks of each scanner.
#[derive(Clone, Copy, Default)]
pub(in crate::scan) struct Demands {
    /// Words that are its own. They are 0 at first, and whenever the window is cleared.
    pub(in crate::scan) state: usize,
    /// Words that all engines take turns in.
    pub(in crate::scan) scratch: usize,
    /// Room for candidates: at least the most that it names at one end, repeated ones included. A stretch
    /// of one letter cannot be shortened, so the scanner panics if it overflows.
    pub(in crate::scan) candidates: usize,
    /// Whether it reads [`Window::symbols`].
    pub(in crate::scan) symbols: bool,
    /// Letters that must have come before it can search those in front of them.
    pub(in crate::scan) lookahead: usize,
    /// If starting on a stretch is costly: the letters that it would like in one, and the fewest
    /// that are worth starting on while more may come.
    pub(in crate::scan) stretch: usize,
    pub(in crate::scan) fewest: usize,
}

/// The next letters to search. The window holds at least the longest hit's length before them. An
/// engine may take all of them as one text, since the verifier minds where records meet.
pub(in crate::scan) struct Stretch<'a> {
    pub(in crate::scan) probes: &'a Probes,
    pub(in crate::scan) kernel: Kernel,
    pub(in crate::scan) window: &'a Window,
    /// Indices into [`Window::codes`]. It is not empty, and at most
    /// [`LONGEST_STRETCH`](crate::scan::window::LONGEST_STRETCH) long, whatever this engine demands.
    pub(in crate::scan) range: Range<usize>,
}

/// Finds where some probes may end.
pub(in crate::scan) trait Engine: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn demands(&self) -> Demands;

    /// Whether each candidate is an occurrence, if the window's letters are taken as one text. Some
    /// then go unverified, so false is the safe answer.
    fn is_exact(&self) -> bool;

    /// Names, in any order, every occurrence whose last letter is in the stretch, and no end
    /// outside it. An end is the index after the last letter, from `range.start + 1` to `range.end`.
    ///
    /// `state` is as the previous stretch left it, and `scratch` holds anything. Once `out` has
    /// overflowed the engine may return: the scanner restores `state` and tries a shorter stretch.
    fn search(
        &self,
        stretch: &Stretch,
        state: &mut [u64],
        scratch: &mut [u32],
        out: &mut Candidates,
    );

    /// How large it is, and in what, if that is of interest.
    fn size(&self) -> Option<(usize, &'static str)> {
        None
    }
}
