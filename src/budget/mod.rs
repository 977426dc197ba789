//! Limits on memory and time, progress and cancellation.
//!
//! A [`Budget`] is the caller's setting. Each call turns it into a [`Meter`], and keeps whatever
//! can grow in a [`Buf`], which charges the meter and allocates fallibly. Loops `tick` the meter,
//! which polls the callback and bounds the time of work that needs little memory.

mod buf;
mod hints;
mod index;
mod lists;
mod meter;
mod progress;
mod setting;
mod sort;

pub(crate) use buf::Buf;
pub(crate) use hints::{AHEAD, prefetch};
pub(crate) use index::{Index, hash_words, random_key};
pub(crate) use lists::{ListSet, Lists};
pub(crate) use meter::{Meter, Task};
pub use progress::Progress;
pub use setting::Budget;
pub(crate) use sort::sort_by_key;
