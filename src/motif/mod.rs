//! Motifs: patterns with the errors they allow, and matrices with a threshold.
//!
//! Each row uses only the rows above it.
//!
//! | Files | Job |
//! | --- | --- |
//! | `label`, `notes` | Strands and labels; notes for the user |
//! | `steps`, `syntax`, `regex/`, `pattern`, `word` | Parsing and holding patterns |
//! | `decoration`, `advice` | Texts that do not parse as they stand |
//! | `matrix`, `convolution`, `threshold`, `pvalue`, `scoring` | Matrices and their scores |
//! | `storage`, `making`, `properties`, `list` | [`Motif`] |
//! | `remarks`, `json`, `file/` | Warnings about motifs; their stored form; other people's files |

mod advice;
mod convolution;
mod decoration;
mod file;
mod json;
mod label;
mod list;
mod making;
mod matrix;
mod notes;
mod pattern;
mod properties;
mod pvalue;
mod regex;
mod remarks;
mod scoring;
mod steps;
mod storage;
mod syntax;
mod threshold;
mod word;

pub use file::{MotifFile, MotifReader};
pub(crate) use json::{read_header, write_header};
pub use label::{Label, Strand};
pub(crate) use list::MotifList;
pub(crate) use matrix::Matrix;
pub(crate) use pattern::{Anchors, Branch, Distance, Parsed, Pattern};
pub use pvalue::Pvalues;
pub(crate) use remarks::remarks;
pub use scoring::Scoring;
pub(crate) use scoring::check_distribution;
pub(crate) use steps::{Bracket, Element, Step, outline};
pub use storage::Motif;
pub(crate) use storage::{Body, charge_motifs};
pub(crate) use syntax::Shape;
