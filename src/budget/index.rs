//! Numbering of distinct keys.
//!
//! A general hash table would do, except that it cannot be cancelled while it rehashes, which at
//! the sizes met here takes seconds.

use super::{Buf, Meter};
use crate::error::{Error, Result};

const EMPTY: Slot = Slot { hash: 0, id: u32::MAX };
const FIRST_SLOTS: usize = 64;

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    id: u32,
}

#[inline]
pub(crate) fn hash_words(words: impl IntoIterator<Item = u32>) -> u32 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64, word| (hash.rotate_left(29) ^ u64::from(word)).wrapping_mul(ODD);
    (words.into_iter().fold(ODD, mix) >> 32) as u32
}

/// Finds the numbers of keys that the caller stores. Open addressing, at most 5/8 full.
pub(crate) struct Index<'m> {
    slots: Buf<'m, Slot>,
    len: usize,
}

impl<'m> Index<'m> {
    pub(crate) fn new(meter: &'m Meter<'m>) -> Self {
        Index { slots: Buf::new(meter), len: 0 }
    }

    /// The number of the key with this hash for which `is_key` holds; `fresh` if it is new.
    #[inline]
    pub(crate) fn find_or_insert(
        &mut self,
        hash: u32,
        fresh: usize,
        mut is_key: impl FnMut(usize) -> bool,
    ) -> Result<usize> {
        if self.len * 8 >= self.slots.len() * 5 {
            self.grow()?;
        }
        let mask = self.slots.len() - 1;
        let mut at = hash as usize & mask;
        loop {
            let slot = &mut self.slots[at];
            if slot.id == EMPTY.id {
                if fresh >= EMPTY.id as usize {
                    return Err(too_many());
                }
                *slot = Slot { hash, id: fresh as u32 };
                self.len += 1;
                return Ok(fresh);
            }
            if slot.hash == hash && is_key(slot.id as usize) {
                return Ok(slot.id as usize);
            }
            at = (at + 1) & mask;
        }
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let meter = self.slots.meter();
        let mut slots = Buf::filled(meter, (self.slots.len() * 2).max(FIRST_SLOTS), EMPTY)?;
        let mask = slots.len() - 1;
        for piece in self.slots.chunks(1 << 12) {
            meter.tick(piece.len())?;
            for slot in piece.iter().filter(|slot| slot.id != EMPTY.id) {
                let mut at = slot.hash as usize & mask;
                while slots[at].id != EMPTY.id {
                    at = (at + 1) & mask;
                }
                slots[at] = *slot;
            }
        }
        self.slots = slots;
        Ok(())
    }
}

#[cold]
fn too_many() -> Error {
    Error::limit("more states than 32 bits can number; use fewer errors or smaller motifs")
}

/// Distinct lists of numbers, numbered in order of arrival.
pub(crate) struct ListSet<'m> {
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
        let is_new = |id| list(items, ends, id) == new;
        let id = index.find_or_insert(hash_words(new.iter().copied()), ends.len(), is_new)?;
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
    &items[id.checked_sub(1).map_or(0, |previous| ends[previous])..ends[id]]
}
