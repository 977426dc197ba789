//! The exact method.

pub(super) mod chain;
mod complex;
pub(super) mod contour;
pub(super) mod dp;
mod generating;
pub(super) mod moments;
#[cfg(test)]
mod tests;

use super::{Statistics, Tails, model};
