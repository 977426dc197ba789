//! Sequence files, read as a stream, and files of regions in them.

mod alignments;
mod flat;
mod format;
mod letters;
mod lines;
mod mates;
mod reader;
mod regions;
#[cfg(test)]
mod tests;

pub use reader::SequenceReader;
pub use regions::RegionFile;
