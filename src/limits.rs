//! Fixed limits. Input past one is refused at once; a later release may raise them.

/// The most columns of a table: 255 letters, and the unknown one.
pub(crate) const MAX_LETTERS: usize = 256;
/// The most letters that one alternative of a pattern may match.
pub(crate) const MAX_PATTERN_LENGTH: usize = 1_000_000;
/// The longest regular expression.
pub(crate) const MAX_REGEX_BYTES: usize = 100_000;
/// Its most steps, once repeated groups are written out.
pub(crate) const MAX_REGEX_STEPS: usize = 300_000;
/// How deep its groups, classes, repeats, alternations and concatenations may nest, all counted.
pub(crate) const MAX_REGEX_NESTING: u32 = 100;
/// The most mismatches or edits. The scanner counts them in bytes.
pub(crate) const MAX_ERRORS: u32 = 250;
/// The most motifs in one builder or file.
pub(crate) const MAX_MOTIFS: usize = 100_000_000;
/// The most columns of a table of patterns.
pub(crate) const MAX_TABLE_COLUMNS: usize = 1000;
/// The most columns of a matrix.
pub(crate) const MAX_MATRIX_WIDTH: usize = 500;
/// The most that the largest magnitudes of a matrix's columns may add up to. The difference of two
/// words' scores is then within 30 bits.
pub(crate) const MAX_SCORE: i32 = 500_000_000;
/// The highest order of a Markov model.
pub(crate) const MAX_ORDER: u32 = 5;
/// The longest header of a sequence. A longer one means a file that has lost its line ends.
pub(crate) const MAX_HEADER_BYTES: usize = 1 << 20;
