//! Sequence files, read as a stream.

mod alignments;
mod flat;
mod format;
mod letters;
mod lines;
mod mates;
mod reader;
#[cfg(test)]
mod tests;

pub use reader::SequenceReader;
