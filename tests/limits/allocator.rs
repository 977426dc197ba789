//! An allocator that keeps an account for each thread, and can refuse.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy)]
pub struct Account {
    live: isize,
    pub peak: isize,
    pub calls: usize,
    /// Larger requests fail.
    largest: usize,
}

const FRESH: Account = Account { live: 0, peak: 0, calls: 0, largest: usize::MAX };

thread_local! {
    static ACCOUNT: Cell<Account> = const { Cell::new(FRESH) };
}

/// Runs `work` with requests above `largest` refused, and checks that it frees all it allocates.
pub fn watch(largest: usize, work: impl FnOnce()) -> Account {
    ACCOUNT.set(Account { largest, ..FRESH });
    work();
    let account = ACCOUNT.replace(FRESH);
    assert_eq!(account.live, 0, "bytes leaked");
    account
}

/// Whether a block may change from `old` to `new` bytes.
fn resize(old: usize, new: usize) -> bool {
    let mut account = ACCOUNT.get();
    // A failing test prints a backtrace, and would hang if the memory for that were refused.
    let is_allowed = new <= account.largest || std::thread::panicking();
    if is_allowed {
        account.live += new as isize - old as isize;
        ACCOUNT.set(Account {
            peak: account.peak.max(account.live),
            calls: account.calls + 1,
            ..account
        });
    }
    is_allowed
}

struct Watched;

// SAFETY: every call goes on to the system's allocator unchanged, or fails.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if resize(0, layout.size()) {
            // SAFETY: passed on from the caller.
            unsafe { System.alloc(layout) }
        } else {
            std::ptr::null_mut()
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if resize(layout.size(), size) {
            // SAFETY: passed on from the caller.
            unsafe { System.realloc(block, layout, size) }
        } else {
            std::ptr::null_mut()
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        resize(layout.size(), 0);
        // SAFETY: passed on from the caller.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watched = Watched;
