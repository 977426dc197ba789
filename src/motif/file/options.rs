//! What a reader has been told.

use crate::alphabet::Alphabet;
use crate::motif::Scoring;

#[derive(Clone, Debug)]
pub(super) struct Options {
    pub(super) alphabet: Alphabet,
    pub(super) has_header: Option<bool>,
    pub(super) regex: bool,
    pub(super) pairs: bool,
    pub(super) max_repeat: Option<u32>,
    pub(super) scoring: Scoring,
    pub(super) integer_scores: bool,
    pub(super) real_scores: bool,
    /// Empty for all motifs.
    pub(super) wanted: Vec<String>,
}

impl Options {
    pub(super) fn new(alphabet: &Alphabet) -> Options {
        Options {
            alphabet: alphabet.clone(),
            has_header: None,
            regex: false,
            pairs: false,
            max_repeat: None,
            scoring: Scoring::default(),
            integer_scores: false,
            real_scores: false,
            wanted: Vec::new(),
        }
    }

    pub(super) fn wants_scores(&self) -> bool {
        self.integer_scores || self.real_scores
    }
}
