//! The caller's setting.

use std::ffi::c_void;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::meter::{Meter, Task};
use super::progress::{Callback, ForeignFn, Progress};

/// A step is a few nanoseconds of work. This many are allowed per byte of the budget.
const STEPS_PER_BYTE: u64 = 4;
/// A small memory budget is not meant as a short deadline.
const FEWEST_STEPS: u64 = 1 << 30;

/// What one call may spend, and who hears of its progress.
///
/// The memory limit also bounds time: a call gets a number of steps in proportion to it.
///
/// ```
/// # use motifdfa::*;
/// let mut builder = Builder::new(&Alphabet::dna());
/// builder.add(Motif::from_pattern(&Alphabet::dna(), "AN(60)")?)?;
/// assert!(builder.build(&Budget::new(1 << 20)).unwrap_err().is_over_budget());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Budget {
    max_memory: usize,
    progress: Option<Callback>,
}

impl Budget {
    /// A budget of `max_memory` bytes. The default is 1 GiB.
    pub fn new(max_memory: usize) -> Budget {
        Budget { max_memory, progress: None }
    }

    /// Sets the limit in bytes.
    pub fn set_max_memory(&mut self, max_memory: usize) -> &mut Budget {
        self.max_memory = max_memory;
        self
    }

    /// The limit in bytes.
    pub fn max_memory(&self) -> usize {
        self.max_memory
    }

    /// Has `callback` called on the working thread: at the start, and about every 10 ms.
    /// `Break` ends the call with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    #[expect(clippy::disallowed_methods, reason = "C gets `set_foreign_progress`")]
    pub fn set_progress(
        &mut self,
        callback: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> &mut Budget {
        self.progress = Some(Callback::Closure(Arc::new(callback)));
        self
    }

    /// # Safety
    /// `function` can be called with `data` by any thread that uses the budget or a clone of it.
    pub(crate) unsafe fn set_foreign_progress(
        &mut self,
        function: Option<ForeignFn>,
        data: *mut c_void,
    ) {
        let data_address = data.expose_provenance();
        self.progress = function.map(|function| Callback::Foreign { function, data_address });
    }

    pub(crate) fn meter(&self, task: Task) -> Meter<'_> {
        let steps = (self.max_memory as u64).saturating_mul(STEPS_PER_BYTE).max(FEWEST_STEPS);
        Meter::new(self.max_memory, steps, self.progress.as_ref(), task)
    }
}

impl Default for Budget {
    fn default() -> Budget {
        Budget::new(1 << 30)
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget").field("max_memory", &self.max_memory).finish_non_exhaustive()
    }
}
