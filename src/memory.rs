//! Allocation that may be refused.
//!
//! The standard library aborts the process when the system refuses memory. Whatever a C caller can
//! reach allocates through this file instead, or through a [`Buf`](crate::budget::Buf) if it can
//! grow large. `clippy.toml` lists the calls that are avoided for that reason.

use std::alloc::{self, Layout};
use std::fmt::{self, Write};
use std::mem::ManuallyDrop;

/// A reference count whose making, unlike that of the standard one, can fail.
pub(crate) type Shared<T> = triomphe::Arc<T>;

/// The system would not give memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Refused;

type Result<T> = std::result::Result<T, Refused>;

impl From<std::collections::TryReserveError> for Refused {
    fn from(_: std::collections::TryReserveError) -> Refused {
        Refused
    }
}

pub(crate) fn try_share<T>(value: T) -> Result<Shared<T>> {
    Shared::try_new(value).map_err(|_| Refused)
}

pub(crate) fn try_box<T>(value: T) -> Result<Box<T>> {
    // Only a vector can ask for memory without aborting.
    let mut items = try_with_capacity(1)?;
    items.push(value);
    let only = Box::into_raw(items.into_boxed_slice()).cast::<T>();
    // SAFETY: a slice of one item has the layout of that item.
    Ok(unsafe { Box::from_raw(only) })
}

pub(crate) fn try_with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    Ok(items)
}

pub(crate) fn try_filled<T: Copy>(length: usize, value: T) -> Result<Vec<T>> {
    let mut items = try_with_capacity(length)?;
    items.resize(length, value);
    Ok(items)
}

/// The result has no spare capacity, so it becomes a boxed slice without another allocation.
pub(crate) fn try_concat<T: Clone>(parts: &[&[T]]) -> Result<Vec<T>> {
    let mut items = try_with_capacity(parts.iter().map(|part| part.len()).sum())?;
    parts.iter().for_each(|part| items.extend_from_slice(part));
    Ok(items)
}

pub(crate) fn try_extend<T: Clone>(items: &mut Vec<T>, more: &[T]) -> Result<()> {
    items.try_reserve(more.len())?;
    items.extend_from_slice(more);
    Ok(())
}

pub(crate) fn try_collect<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let mut items = items.into_iter();
    let mut collected = try_with_capacity(items.size_hint().0)?;
    items.try_for_each(|item| collected.try_push(item))?;
    Ok(collected)
}

/// Fails unless the system would give `bytes` now. It goes in front of a call into a crate that
/// aborts when it is refused memory, with a bound on what that call takes.
pub(crate) fn expect_room(bytes: usize) -> Result<()> {
    // The compiler would leave out an allocation that is never used.
    std::hint::black_box(try_with_capacity::<u8>(bytes)?);
    Ok(())
}

/// The text as a string. A `Display` that fails counts as a refusal too.
pub(crate) fn try_format(text: impl fmt::Display) -> Result<String> {
    struct Growing(String);

    impl Write for Growing {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            self.0.try_reserve(piece.len()).map_err(|_| fmt::Error)?;
            self.0.push_str(piece);
            Ok(())
        }
    }

    let mut out = Growing(String::new());
    write!(out, "{text}").map_err(|_| Refused)?;
    Ok(out.0)
}

/// What a vector can do without aborting.
pub(crate) trait TryVec<T> {
    fn try_push(&mut self, item: T) -> Result<()>;

    /// Gives back the spare capacity, if the allocator will.
    fn try_shrink(&mut self);
}

impl<T> TryVec<T> for Vec<T> {
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_reserve(1)?;
        self.push(item);
        Ok(())
    }

    fn try_shrink(&mut self) {
        let length = self.len();
        let bytes = size_of_val(self.as_slice());
        // `realloc` takes no size of 0. A new vector has no block, so it returns below.
        if length == 0 {
            *self = Vec::new();
        }
        let Ok(layout) = Layout::array::<T>(self.capacity()) else { return };
        if bytes == layout.size() {
            return;
        }
        // SAFETY: a vector's block comes from the global allocator with this layout. The new size
        // is smaller, and not 0.
        let block = unsafe { alloc::realloc(self.as_mut_ptr().cast(), layout, bytes) };
        if !block.is_null() {
            // SAFETY: the block holds the items, and has room for exactly that many.
            let shrunk = unsafe { Vec::from_raw_parts(block.cast(), length, length) };
            // The old vector's block is gone, so it must not be dropped.
            let _ = ManuallyDrop::new(std::mem::replace(self, shrunk));
        }
    }
}
