//! Who hears of a call's progress, and can cancel it.

use std::ffi::c_void;
use std::ops::ControlFlow;
use std::sync::Arc;

type Closure = dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync;
/// Takes its data, the states and the bytes, and returns 0 to go on.
pub(super) type ForeignFn = unsafe extern "C" fn(*mut c_void, u64, u64) -> i32;

#[derive(Clone)]
pub(super) enum Callback {
    Closure(Arc<Closure>),
    /// C's is not wrapped in a closure, since an `Arc` aborts if its memory is refused.
    Foreign {
        function: ForeignFn,
        data_address: usize,
    },
}

impl Callback {
    pub(super) fn cancels(&self, progress: Progress) -> bool {
        match *self {
            Callback::Closure(ref closure) => closure(&progress).is_break(),
            Callback::Foreign { function, data_address } => {
                let data = std::ptr::with_exposed_provenance_mut(data_address);
                // SAFETY: the caller of `set_foreign_progress` has vouched for this call.
                unsafe { function(data, progress.states, progress.bytes) != 0 }
            }
        }
    }
}

/// How far a call has got.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// States made so far in the current phase.
    pub states: u64,
    /// Bytes of the budget in use.
    pub bytes: u64,
}
