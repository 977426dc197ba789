//! The distribution of a motif's count in random texts.

mod answers;
mod contexts;
mod lengths;

mod model;

mod sample;

mod approximate;
mod exact;

mod adjust;
mod statistics;

pub use answers::Tails;
pub use model::Model;
pub use sample::Sample;
pub use statistics::{Approximation, Statistics, Texts};
