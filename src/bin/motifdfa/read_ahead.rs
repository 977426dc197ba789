//! Reading tasks so that a fault in the input is reported only after the records in front of it.

use anyhow::Result;

/// Gathers records into tasks.
pub trait Gather {
    type Task;

    /// Reads on until a task is full or the input ends. A failure keeps the records before it.
    fn fill(&mut self) -> Result<()>;

    /// Hands out what has been read, unless that is no whole record.
    fn take(&mut self) -> Option<Self::Task>;
}

pub struct ReadAhead<G> {
    pub gatherer: G,
    /// What stopped the reading. It waits until there is nothing left to hand out.
    failure: Option<anyhow::Error>,
}

impl<G: Gather> ReadAhead<G> {
    /// Reads the first task's worth, which tells how large the input is.
    pub fn new(mut gatherer: G) -> Self {
        let failure = gatherer.fill().err();
        ReadAhead { gatherer, failure }
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn next(&mut self) -> Result<Option<G::Task>> {
        if !self.has_failed() {
            self.failure = self.gatherer.fill().err();
        }
        if let Some(task) = self.gatherer.take() {
            return Ok(Some(task));
        }
        self.failure.take().map_or(Ok(None), Err)
    }
}
