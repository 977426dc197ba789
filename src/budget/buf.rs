//! A vector that is charged to a meter and never aborts.

use std::ops::{Deref, DerefMut, RangeInclusive};

use super::hints::{map_pages, use_huge_pages, use_huge_pages_throughout};
use super::meter::Meter;
use crate::error::{Error, Result};
use crate::memory::TryVec;

/// The first allocation: the largest that allocators still serve from a per-thread cache.
const FIRST_BYTES: usize = 1000;
/// Beyond these, a block grows by an eighth. `realloc` then moves pages rather than bytes, so small
/// steps are cheap, and they keep the charge close to the need.
const MOST_BYTES_TO_DOUBLE: usize = 4 << 20;
const MOST_BYTES_TO_GROW_BY_HALF: usize = 32 << 20;
/// Bulk writes go in pieces of this many items, with a chance to cancel in between.
const PIECE: usize = 1 << 16;
/// A guess of the final size counts for at most this many times the present one.
const MOST_TIMES_AHEAD: usize = 7;
/// Smaller blocks mostly reuse pages that the allocator already has.
const FEWEST_BYTES_TO_MAP: usize = 128 << 10;
/// About a millisecond's worth.
const MAPPED_AT_ONCE: usize = 2 << 20;
/// From this size on, glibc gives every block a mapping of its own, and a huge page more is little.
const FEWEST_BYTES_OF_HUGE_PAGES: usize = 32 << 20;
/// The smallest page of any system.
const PAGE_BYTES: usize = 4096;
/// A block with a mapping of its own starts within so many bytes of a page's start, after a header.
const MOST_HEADER_BYTES: usize = 64;
/// `realloc` may copy a block that lies in the heap, with no chance to cancel. A smaller one than these
/// is soon copied. The heap seldom has room for a larger one, and moving that at each step would be slow.
pub(super) const BYTES_MOVED_IN_PIECES: RangeInclusive<usize> = 16 << 20..=128 << 20;

pub(crate) struct Buf<'m, T> {
    items: Vec<T>,
    meter: &'m Meter<'m>,
}

impl<'m, T> Buf<'m, T> {
    pub(crate) fn new(meter: &'m Meter<'m>) -> Self {
        Buf { items: Vec::new(), meter }
    }

    pub(crate) fn with_capacity(meter: &'m Meter<'m>, capacity: usize) -> Result<Self> {
        let mut buf = Buf::new(meter);
        buf.reserve_exact(capacity)?;
        Ok(buf)
    }

    pub(crate) fn collect(meter: &'m Meter<'m>, items: impl Iterator<Item = T>) -> Result<Self> {
        let mut buf = Buf::with_capacity(meter, items.size_hint().0)?;
        buf.extend(items)?;
        Ok(buf)
    }

    pub(crate) fn meter(&self) -> &'m Meter<'m> {
        self.meter
    }

    #[inline]
    pub(crate) fn reserve(&mut self, more: usize) -> Result<()> {
        if more > self.items.capacity() - self.items.len() { self.grow(more) } else { Ok(()) }
    }

    /// Makes room for `needed` items in all. If it has to grow for that, it goes as far towards
    /// `expected` as is prudent.
    pub(crate) fn reserve_ahead(&mut self, needed: usize, expected: usize) -> Result<()> {
        if needed <= self.items.capacity() {
            return Ok(());
        }
        // The allocator would copy the unused part too.
        self.shrink();
        let spare = expected.saturating_sub(needed).min(MOST_TIMES_AHEAD * needed);
        let spare = spare.min(self.meter.bytes_left() / 4 / size_of::<T>());
        self.reserve_exact(needed + spare - self.items.len())
    }

    /// Like `reserve`, for items that are sure to be written soon.
    #[inline]
    pub(crate) fn reserve_to_fill(&mut self, more: usize) -> Result<()> {
        self.reserve(more)?;
        if more * size_of::<T>() >= FEWEST_BYTES_TO_MAP { self.map_spare(more) } else { Ok(()) }
    }

    #[inline(never)]
    fn map_spare(&mut self, more: usize) -> Result<()> {
        for piece in
            self.items.spare_capacity_mut()[..more].chunks_mut(MAPPED_AT_ONCE / size_of::<T>())
        {
            self.meter.tick(size_of_val(piece) / 16)?;
            map_pages(piece);
        }
        Ok(())
    }

    #[inline(never)]
    fn grow(&mut self, more: usize) -> Result<()> {
        let (capacity, size) = (self.items.capacity(), size_of::<T>());
        let step = match capacity * size {
            ..MOST_BYTES_TO_DOUBLE => capacity,
            MOST_BYTES_TO_DOUBLE..MOST_BYTES_TO_GROW_BY_HALF => capacity / 2,
            _ => capacity / 8,
        };
        // Near the limit, leave room for the other buffers.
        let step = step.max(FIRST_BYTES / size).min(self.meter.bytes_left() / 4 / size);
        self.reserve_exact(more.max(capacity + step - self.items.len()))
    }

    pub(crate) fn reserve_exact(&mut self, more: usize) -> Result<()> {
        let wanted = self.items.len().saturating_add(more);
        if wanted <= self.items.capacity() {
            return Ok(());
        }
        let wanted_bytes = wanted.saturating_mul(size_of::<T>());
        if wanted_bytes < FEWEST_BYTES_OF_HUGE_PAGES {
            return self.set_capacity(wanted);
        }
        // Were it to end just short of a page's end, the allocator could map one more, beyond the advice.
        let whole_pages = wanted_bytes.checked_next_multiple_of(PAGE_BYTES).unwrap_or(usize::MAX);
        self.set_capacity(whole_pages.div_ceil(size_of::<T>()))?;
        use_huge_pages_throughout(&mut self.items);
        Ok(())
    }

    /// To more than it is.
    fn set_capacity(&mut self, capacity: usize) -> Result<()> {
        let is_slow_to_copy = BYTES_MOVED_IN_PIECES.contains(&size_of_val(&*self.items));
        let is_in_heap = self.items.as_ptr().addr() % PAGE_BYTES > MOST_HEADER_BYTES;
        if is_slow_to_copy && is_in_heap && capacity <= self.meter.bytes_left() / size_of::<T>() {
            return self.move_in_pieces(capacity);
        }
        let bytes = (capacity - self.items.capacity()).saturating_mul(size_of::<T>());
        self.meter.charge(bytes)?;
        self.items.try_reserve_exact(capacity - self.items.len()).map_err(|_| {
            self.meter.release(bytes);
            Error::OUT_OF_MEMORY
        })
    }

    /// To a new block. If that is refused or cancelled, nothing has changed.
    #[cold]
    fn move_in_pieces(&mut self, capacity: usize) -> Result<()> {
        let mut moved = Buf::<T>::new(self.meter);
        moved.set_capacity(capacity)?;
        let targets = moved.items.spare_capacity_mut().chunks_mut(PIECE);
        for (source, target) in self.items.chunks(PIECE).zip(targets) {
            // No tick, or where a block happens to lie would count against the budget's time.
            self.meter.poll()?;
            let target = target[..source.len()].as_mut_ptr().cast::<T>();
            // SAFETY: the two have this length, and lie in different blocks. The copies are not owned yet.
            unsafe { source.as_ptr().copy_to_nonoverlapping(target, source.len()) };
        }
        // SAFETY: all items have been copied, and the new block takes them over from the old.
        unsafe {
            moved.items.set_len(self.items.len());
            self.items.set_len(0);
        }
        *self = moved;
        Ok(())
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) -> Result<()> {
        self.reserve(1)?;
        self.items.push(item);
        Ok(())
    }

    pub(crate) fn insert(&mut self, index: usize, item: T) -> Result<()> {
        self.reserve(1)?;
        self.items.insert(index, item);
        Ok(())
    }

    pub(crate) fn extend(&mut self, mut items: impl Iterator<Item = T>) -> Result<()> {
        items.try_for_each(|item| {
            self.meter.tick(1)?;
            self.push(item)
        })
    }

    /// Like `extend`, in bulk and without a tick, for a batch of known size.
    #[inline]
    pub(crate) fn extend_batch(&mut self, items: impl ExactSizeIterator<Item = T>) -> Result<()> {
        self.reserve(items.len())?;
        self.items.extend(items);
        Ok(())
    }

    pub(crate) fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    pub(crate) fn truncate(&mut self, length: usize) {
        self.items.truncate(length);
    }

    pub(crate) fn retain(&mut self, keeps: impl FnMut(&T) -> bool) {
        self.items.retain(keeps);
    }

    pub(crate) fn clear(&mut self) {
        self.items.clear();
    }

    /// Hands the items over. They stay charged, since they live on.
    pub(crate) fn into_vec(mut self) -> Vec<T> {
        let spare = (self.items.capacity() - self.items.len()) * size_of::<T>();
        if spare > 4 * FIRST_BYTES {
            self.shrink();
        }
        std::mem::take(&mut self.items)
    }

    fn shrink(&mut self) {
        let capacity = self.items.capacity();
        self.items.try_shrink();
        self.meter.release((capacity - self.items.capacity()) * size_of::<T>());
    }
}

impl<'m, T: Copy> Buf<'m, T> {
    pub(crate) fn filled(meter: &'m Meter<'m>, length: usize, value: T) -> Result<Self> {
        let mut buf = Buf::with_capacity(meter, length)?;
        buf.resize(length, value)?;
        Ok(buf)
    }

    /// Like `filled`, for a table that will be read all over.
    pub(crate) fn filled_for_random_access(
        meter: &'m Meter<'m>,
        length: usize,
        value: T,
    ) -> Result<Self> {
        let mut buf = Buf::with_capacity(meter, length)?;
        use_huge_pages(buf.items.spare_capacity_mut());
        buf.resize(length, value)?;
        Ok(buf)
    }

    #[inline]
    pub(crate) fn resize(&mut self, length: usize, value: T) -> Result<()> {
        self.reserve_to_fill(length.saturating_sub(self.items.len()))?;
        while length > self.items.len() + PIECE {
            self.meter.tick(PIECE)?;
            self.items.resize(self.items.len() + PIECE, value);
        }
        self.items.resize(length, value);
        Ok(())
    }

    /// Like `resize`, but never shrinks.
    #[inline]
    pub(crate) fn grow_to(&mut self, length: usize, value: T) -> Result<()> {
        if length > self.items.len() { self.resize(length, value) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn extend_from_slice(&mut self, items: &[T]) -> Result<()> {
        self.reserve(items.len())?;
        self.items.extend_from_slice(items);
        Ok(())
    }
}

impl<T: PartialEq> Buf<'_, T> {
    pub(crate) fn dedup(&mut self) {
        self.items.dedup();
    }
}

impl<T> Drop for Buf<'_, T> {
    fn drop(&mut self) {
        self.meter.release(self.items.capacity() * size_of::<T>());
    }
}

impl<T> Deref for Buf<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Buf<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::rc::Rc;

    use super::*;
    use crate::budget::{Budget, Task};

    #[test]
    fn a_move_in_pieces_keeps_each_item_once_even_if_it_is_cancelled() {
        const COUNT: usize = 2 * PIECE + 1;
        for flow in [ControlFlow::Continue(()), ControlFlow::Break(())] {
            let mut budget = Budget::default();
            budget.set_progress(move |_| flow);
            let meter = budget.meter(Task::Build);
            let all_bytes = meter.bytes_left();
            let shared = Rc::new(());
            let mut buf = Buf::new(&meter);
            buf.extend_batch((0..COUNT).map(|number| (number, Rc::clone(&shared)))).unwrap();

            assert_eq!(buf.move_in_pieces(2 * COUNT).is_ok(), flow.is_continue());
            assert_eq!(buf.items.capacity() == 2 * COUNT, flow.is_continue());
            assert!(buf.iter().map(|item| item.0).eq(0..COUNT));
            assert_eq!(Rc::strong_count(&shared), 1 + COUNT);
            drop(buf);
            assert_eq!((Rc::strong_count(&shared), meter.bytes_left()), (1, all_bytes));
        }
    }
}
