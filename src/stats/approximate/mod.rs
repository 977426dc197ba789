//! The approximate method, for motifs whose automata are too large.
//!
//! The count's mean and variance need only the chance of an occurrence, and of two at each distance. Each
//! of those is a dynamic program over the motif's columns. They then fix a compound Poisson law, as in Kopp
//! and Vingron 2017, "An improved compound Poisson model for the number of motif hits in DNA sequences".
//!
//! Each module below imports only from those before it.

mod background;
mod scorer;
mod thinning;

mod event;

mod moments;

mod law;

#[cfg(test)]
mod tests;

pub(super) use law::CompoundPoisson;
pub(super) use scorer::Scorers;
