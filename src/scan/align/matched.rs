//! What a pattern is aligned with.

/// A hit's letters as its motif reads.
#[derive(Clone, Copy)]
pub(in crate::scan) struct Matched<'a> {
    pub(in crate::scan) codes: &'a [u8],
    /// Whether the record has nothing before them, and whether it has nothing after them.
    pub(in crate::scan) is_at_start: bool,
    pub(in crate::scan) is_at_end: bool,
}
