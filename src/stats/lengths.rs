//! The lengths of the random texts.

use crate::budget::{Buf, Meter, sort_by_key};
use crate::error::{Error, Result};

/// Counts and lengths stay exact in a double.
const MAX_TOTAL: u64 = 1 << 53;

/// The texts of one length. C reads it as two numbers.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Group {
    pub(super) length: u64,
    pub(super) texts: u64,
}

#[derive(Debug)]
pub(super) struct Lengths {
    /// Their lengths are positive, and rise.
    pub(super) groups: Vec<Group>,
    pub(super) total: u64,
}

impl Lengths {
    pub(super) fn of_each(lengths: &[u64], meter: &Meter) -> Result<Lengths> {
        let mut sorted = Buf::collect(meter, lengths.iter().copied())?;
        sort_by_key(&mut sorted, meter, &|&length| length)?;
        let group = |equal: &[u64]| Group { length: equal[0], texts: equal.len() as u64 };
        Lengths::of_groups(sorted.chunk_by(u64::eq).map(group), meter)
    }

    /// They must come by rising length.
    pub(super) fn of_groups(groups: impl Iterator<Item = Group>, meter: &Meter) -> Result<Lengths> {
        let groups = Buf::collect(meter, groups.filter(|group| group.length > 0))?.into_vec();
        let letters = groups.iter().map(|group| group.length.saturating_mul(group.texts));
        let total = letters.fold(0, u64::saturating_add);
        if total > MAX_TOTAL {
            return Err(Error::limit(format_args!(
                "the texts may have {MAX_TOTAL} letters in all"
            )));
        }
        Ok(Lengths { groups, total })
    }

    pub(super) fn longest(&self) -> u64 {
        self.groups.last().map_or(0, |group| group.length)
    }
}
