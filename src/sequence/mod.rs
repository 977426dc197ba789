//! Sequence files, read as a stream, and files of regions in them.

mod alignments;
mod batch;
mod flat;
mod format;
mod letters;
mod lines;
mod mates;
mod name;
mod reader;
mod regions;
#[cfg(test)]
mod tests;

pub(crate) use batch::Batch;
pub use reader::SequenceReader;
pub use regions::RegionFile;
