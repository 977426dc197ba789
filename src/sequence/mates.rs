//! Whether two reads are a pair.

use crate::error::{Error, Result};
use crate::wording::quote;

/// Whether two names are the same, apart from a last digit that numbers the mates. After `.` and `_`
/// only 1 and 2 count as such, since the serial numbers of reads stand there too.
fn are_mates(first: &[u8], second: &[u8]) -> bool {
    match (first, second) {
        _ if first == second => true,
        ([stem @ .., a], [other_stem @ .., b]) if stem == other_stem => match stem.last() {
            Some(b'/') => a.is_ascii_digit() && b.is_ascii_digit(),
            Some(b'.' | b'_') => matches!([a, b], [b'1', b'2'] | [b'2', b'1']),
            _ => false,
        },
        _ => false,
    }
}

/// `names` are those of the records with this number in the two files, unless one has ended.
pub(super) fn check(number: u64, names: [Option<&[u8]>; 2]) -> Result<()> {
    let lonely = |name: &[u8], file: &str| {
        let name = quote(name);
        Error::format(format_args!(
            "record {number} ({name}) has no mate: the {file} file has ended"
        ))
    };
    match names {
        [Some(first), None] => Err(lonely(first, "second")),
        [None, Some(second)] => Err(lonely(second, "first")),
        [Some(first), Some(second)] if !are_mates(first, second) => {
            let (first, second) = (quote(first), quote(second));
            Err(Error::format(format_args!(
                "record {number} is {first} in the first file, but {second} in the second"
            )))
        }
        _ => Ok(()),
    }
}
