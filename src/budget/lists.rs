//! Numbering of distinct lists.

use super::buf::Buf;
use super::index::{Index, hash_words};
use super::meter::Meter;
use crate::error::Result;

/// Distinct lists of numbers, numbered in order of arrival.
pub(crate) struct ListSet<'m> {
    /// The lists one after the other, and where each ends.
    items: Buf<'m, u32>,
    ends: Buf<'m, usize>,
    index: Index<'m>,
}

impl<'m> ListSet<'m> {
    pub(crate) fn new(meter: &'m Meter<'m>) -> Self {
        ListSet { items: Buf::new(meter), ends: Buf::new(meter), index: Index::new(meter) }
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, id: usize) -> &[u32] {
        list(&self.items, &self.ends, id)
    }

    /// The number of `new`, which is `len()` beforehand if it was not yet here.
    pub(crate) fn intern(&mut self, new: &[u32]) -> Result<usize> {
        let ListSet { items, ends, index } = self;
        items.meter().tick(16 + new.len())?;
        let hash = hash_words(new.iter().copied());
        let equals_new = |id| list(items, ends, id) == new;
        let id = index.find_or_insert(hash, ends.len(), equals_new)?;
        if id == ends.len() {
            items.extend_from_slice(new)?;
            ends.push(items.len())?;
        }
        Ok(id)
    }

    pub(crate) fn freeze(self) -> Lists {
        Lists { items: self.items.into_vec(), ends: self.ends.into_vec() }
    }
}

/// A finished [`ListSet`].
#[derive(Debug)]
pub(crate) struct Lists {
    items: Vec<u32>,
    ends: Vec<usize>,
}

impl Lists {
    pub(crate) fn get(&self, id: usize) -> &[u32] {
        list(&self.items, &self.ends, id)
    }

    pub(crate) fn heap_size(&self) -> usize {
        size_of_val(&*self.items) + size_of_val(&*self.ends)
    }
}

fn list<'a>(items: &'a [u32], ends: &[usize], id: usize) -> &'a [u32] {
    let start = id.checked_sub(1).map_or(0, |previous| ends[previous]);
    &items[start..ends[id]]
}
