//! The motifs of a builder, which it shares with all that it builds.

use std::ops::Deref;

use super::storage::Motif;
use crate::error::Result;
use crate::memory::{Shared, try_share, try_with_capacity};

/// An empty list allocates nothing, so making a builder cannot fail.
#[derive(Clone, Debug, Default)]
pub(crate) struct MotifList(Option<Shared<Vec<Motif>>>);

impl MotifList {
    pub(crate) fn new(motifs: Vec<Motif>) -> Result<MotifList> {
        Ok(MotifList(Some(try_share(motifs)?)))
    }

    /// The list to add to. It is copied first if anything else holds it.
    pub(crate) fn make_mut(&mut self) -> Result<&mut Vec<Motif>> {
        if !self.0.as_ref().is_some_and(Shared::is_unique) {
            let mut copies = try_with_capacity(self.len())?;
            for motif in self.iter() {
                copies.push(motif.try_clone()?);
            }
            *self = MotifList::new(copies)?;
        }
        Ok(self.0.as_mut().and_then(Shared::get_mut).expect("nothing else holds it"))
    }
}

impl Deref for MotifList {
    type Target = [Motif];

    #[inline]
    fn deref(&self) -> &[Motif] {
        self.0.as_ref().map_or(&[], |motifs| motifs)
    }
}
