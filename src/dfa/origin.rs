//! How an automaton was made, for people who ask.

use std::fmt;

const MOST_STAGES: usize = 4;

/// The name of a construction, and the sizes of its stages. It takes no memory of its own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    route: &'static str,
    stages: [Option<Stage>; MOST_STAGES],
}

#[derive(Clone, Copy, Debug)]
struct Stage {
    counted: &'static str,
    count: usize,
}

impl Origin {
    pub(crate) const LOADED: Origin = Origin::new("none, since it was loaded");

    pub(crate) const fn new(route: &'static str) -> Origin {
        Origin { route, stages: [None; MOST_STAGES] }
    }

    /// Adds a stage.
    pub(crate) fn with(mut self, counted: &'static str, count: usize) -> Origin {
        let free = self.stages.iter_mut().find(|stage| stage.is_none());
        *free.expect("no route has more stages") = Some(Stage { counted, count });
        self
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "route: {}", self.route)?;
        self.stages
            .iter()
            .flatten()
            .try_for_each(|Stage { counted, count }| writeln!(f, "{counted}: {count}"))
    }
}
