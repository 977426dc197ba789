//! From motifs to their occurrences: the forest, and what fills it.

mod cache;
pub(super) mod classes;
pub(super) mod collect;
mod exact;
pub(super) mod forest;
mod intervals;
pub(super) mod node;
pub(super) mod pruning;
mod reversal;
pub(super) mod shortest;
mod trie;
mod unions;
mod widen;
