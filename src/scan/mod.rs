//! Searching texts.
//!
//! ```text
//! bytes -> codes -> engines name candidates -> the verifier makes hits -> selection -> the caller
//!          window   engine/, by the planner     verify/                    best, starts, summary, pcr
//! ```
//!
//! No engine misses a hit, and only the verifier decides what a hit looks like. So results depend
//! neither on the plan nor on the CPU. Each module below imports only from those before it.

mod columns;
mod hit;
mod kernel;
mod scope;

mod codes;
mod myers;
mod record;

mod probe;
mod window;

mod align;
mod engine;
mod verify;

mod plan;

mod finder;
mod planner;
mod pvalues;

mod best;
mod searcher;
mod starts;

mod pipeline;
mod summary;

mod batch;

mod running;

mod hits;

mod scanner;

mod pcr;

#[cfg(test)]
mod calibration;
#[cfg(test)]
mod tests;

pub(crate) use batch::{Records, Request};
pub use hit::Hit;
pub use hits::{BatchHits, Hits};
pub use pcr::{Pcr, Product, Products};
pub use scanner::{Fed, Scanner};
pub use scope::{Scope, Topology};
pub use searcher::Searcher;
pub use summary::Assignment;
