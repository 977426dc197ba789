//! Sequence files, read as a stream.

mod letters;
mod lines;
mod reader;
#[cfg(test)]
mod tests;

pub use reader::SequenceReader;
