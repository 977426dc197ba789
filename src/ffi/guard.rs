//! The panic guard that every export goes through, and the checks on arguments.

use std::borrow::Cow;
use std::ffi::CStr;
use std::io;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;

use libc::c_char;

use super::results::*;
use crate::budget::{Buf, Task};
use crate::error::{Error, Result};
use crate::memory::try_box;
use crate::{Budget, StateId};

/// Runs `body`. If it panics, the result is `fallback` of the panic's message.
fn guard<T>(body: impl FnOnce() -> T, fallback: impl FnOnce(&str) -> T) -> T {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|payload| {
        // A panic carries a `String` if its message was formatted, and a `&str` if not.
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let literal = payload.downcast_ref::<&str>().copied();
        fallback(formatted.or(literal).unwrap_or("a panic"))
    })
}

/// For an export without a status: the value of `body`, or else `neutral`.
pub(super) fn value<T: Copy>(neutral: T, body: impl FnOnce() -> Option<T>) -> T {
    guard(|| body().unwrap_or(neutral), |_| neutral)
}

/// For an export that frees.
pub(super) fn free<T>(handle: Option<Box<T>>) {
    guard(|| drop(handle), |_| ());
}

/// For an export with a status.
pub(super) fn status(
    error: Option<&mut *mut mdfa_error>,
    body: impl FnOnce() -> Result<()>,
) -> mdfa_status {
    let failure = guard(
        || body().err().map(|cause| (status_of(cause.kind()), cause)),
        |panic| {
            // No `ErrorKind` means a bug, so the cause is only there for its message.
            let cause = Error::argument(format_args!("a bug in motifdfa: {panic}"));
            Some((MDFA_ERROR_INTERNAL, cause))
        },
    );
    let (status, handle) = match failure {
        None => (MDFA_OK, ptr::null_mut()),
        // A handle that the caller does not take would never be freed.
        Some((status, _)) if error.is_none() => return status,
        Some((status, cause)) => match mdfa_error::raw(cause) {
            Some(handle) => (status, handle),
            None => (MDFA_ERROR_OUT_OF_MEMORY, mdfa_error::no_memory()),
        },
    };
    if let Some(error) = error {
        *error = handle;
    }
    status
}

/// For an export with a status that makes an object.
pub(super) fn create<T>(
    out: Option<&mut *mut T>,
    error: Option<&mut *mut mdfa_error>,
    body: impl FnOnce() -> Result<T>,
) -> mdfa_status {
    status(error, || {
        let out = output(out)?;
        *out = Box::into_raw(try_box(body()?)?);
        Ok(())
    })
}

/// Sets an output handle to NULL, where it stays unless the call succeeds.
pub(super) fn output<T>(out: Option<&mut *mut T>) -> Result<&mut *mut T> {
    let out = required(out, "an output")?;
    *out = ptr::null_mut();
    Ok(out)
}

pub(super) fn required<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| Error::argument(format_args!("{name} is NULL")))
}

pub(super) fn or_default<T: Clone + Default>(given: Option<&T>) -> Cow<'_, T> {
    given.map_or_else(Cow::default, Cow::Borrowed)
}

pub(super) fn unknown_constant(what: &str, value: u32) -> Error {
    Error::argument(format_args!("{value} is not a known {what}"))
}

pub(super) fn check_flags(flags: u32, known: u32) -> Result<()> {
    let unknown = flags & !known;
    if unknown == 0 { Ok(()) } else { Err(unknown_constant("flag", unknown)) }
}

/// Whether there is anything to read, given that NULL is an empty buffer only with length 0.
fn check_buffer<T>(items: *const T, count: usize, name: &str) -> Result<bool> {
    if count == 0 {
        return Ok(false);
    }
    if items.is_null() {
        return Err(Error::argument(format_args!("{name} is NULL, but its length is {count}")));
    }
    let most_items = isize::MAX as usize / size_of::<T>();
    if !items.is_aligned() || count > most_items {
        return Err(Error::argument(format_args!(
            "{name} is misaligned, or longer than any array can be"
        )));
    }
    Ok(true)
}

/// # Safety
/// `items` is NULL or points to `count` values that stay unchanged during the call.
pub(super) unsafe fn slice<'a, T>(items: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    Ok(if check_buffer(items, count, name)? {
        // SAFETY: the pointer is checked, and the caller vouches for what is behind it.
        unsafe { std::slice::from_raw_parts(items, count) }
    } else {
        &[]
    })
}

/// # Safety
/// `items` is NULL or points to `count` values that nothing else uses during the call.
pub(super) unsafe fn slice_mut<'a, T>(
    items: *mut T,
    count: usize,
    name: &str,
) -> Result<&'a mut [T]> {
    Ok(if check_buffer(items, count, name)? {
        // SAFETY: the pointer is checked, and the caller vouches for what is behind it.
        unsafe { std::slice::from_raw_parts_mut(items, count) }
    } else {
        &mut []
    })
}

/// An array for results, whose entries the caller need not have set.
///
/// # Safety
/// `items` is NULL or has room for `count` values that nothing else uses during the call.
pub(super) unsafe fn uninit<'a, T>(
    items: *mut T,
    count: usize,
    name: &str,
) -> Result<&'a mut [MaybeUninit<T>]> {
    // SAFETY: passed on from the caller; any bytes are a `MaybeUninit`.
    unsafe { slice_mut(items.cast(), count, name) }
}

/// The array, with `value` in every entry.
///
/// # Safety
/// `items` is NULL or has room for `count` values that nothing else uses during the call.
pub(super) unsafe fn filled<'a, T: Copy>(
    items: *mut T,
    count: usize,
    value: T,
    name: &str,
) -> Result<&'a mut [T]> {
    // SAFETY: passed on from the caller.
    unsafe { uninit(items, count, name) }?.fill(MaybeUninit::new(value));
    // SAFETY: likewise, and the entries now have values.
    unsafe { slice_mut(items, count, name) }
}

/// # Safety
/// As for [`slice`].
pub(super) unsafe fn bytes<'a>(text: *const c_char, length: usize, name: &str) -> Result<&'a [u8]> {
    // SAFETY: passed on from the caller.
    unsafe { slice(text.cast(), length, name) }
}

/// # Safety
/// As for [`slice`].
pub(super) unsafe fn states<'a>(
    states: *const u32,
    count: usize,
    name: &str,
) -> Result<&'a [StateId]> {
    // SAFETY: passed on from the caller; a `StateId` is a transparent `u32`.
    unsafe { slice(states.cast(), count, name) }
}

/// # Safety
/// `text` is NULL or ends in a NUL.
pub(super) unsafe fn string<'a>(text: *const c_char, name: &str) -> Result<&'a CStr> {
    required((!text.is_null()).then_some(()), name)?;
    // SAFETY: it is not NULL, and the caller vouches for the NUL.
    Ok(unsafe { CStr::from_ptr(text) })
}

/// A borrowed array's address, with its length in `length`, which is 0 if there is no array. None for
/// an empty array too, and if there is no place for the length.
pub(super) fn lend<T>(items: Option<&[T]>, length: Option<&mut usize>) -> Option<*const T> {
    let length = length?;
    *length = items.map_or(0, <[T]>::len);
    items.filter(|items| !items.is_empty()).map(<[T]>::as_ptr)
}

/// A writer that keeps the reason for its failure. An `io::Error` would allocate to hold it.
struct Collected<'m> {
    bytes: Buf<'m, u8>,
    failure: Option<Error>,
}

impl io::Write for Collected<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let ticked = self.bytes.meter().tick(bytes.len());
        match ticked.and_then(|()| self.bytes.extend_from_slice(bytes)) {
            Ok(()) => Ok(bytes.len()),
            Err(failure) => {
                self.failure = Some(failure);
                Err(io::ErrorKind::Other.into())
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Collects what `write` writes, within the budget.
pub(super) fn written(
    budget: Option<&Budget>,
    write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>,
) -> Result<mdfa_buffer> {
    let budget = or_default(budget);
    let meter = budget.meter(Task::Export);
    let mut out = Collected { bytes: Buf::new(&meter), failure: None };
    if write(&mut out).is_err() {
        // Unless its writer fails, an export can only lack memory.
        return Err(out.failure.unwrap_or(Error::OUT_OF_MEMORY));
    }
    out.bytes.push(0)?;
    Ok(mdfa_buffer { bytes_and_nul: out.bytes.into_vec() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_or_the_neutral_value() {
        let (mut error, mut out) = (ptr::null_mut(), ptr::dangling_mut::<u8>());
        assert_eq!(
            create(Some(&mut out), Some(&mut error), || panic!("oops")),
            MDFA_ERROR_INTERNAL
        );
        assert!(out.is_null());
        // SAFETY: `create` has just boxed it.
        let error = unsafe { Box::from_raw(error) };
        assert_eq!(error.cause.to_string(), "a bug in motifdfa: oops");
        assert_eq!(value(7, || panic!("oops")), 7);
    }
}
