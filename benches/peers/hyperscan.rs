//! Hyperscan, loaded at run time so that the benchmarks build without it.

use std::ffi::{CStr, CString, c_void};
use std::ptr::{null, null_mut};

use libc::c_char;

use crate::measure::Outcome;

const DOTALL: u32 = 2;
const MODE_BLOCK: u32 = 1;
const HAMMING_DISTANCE: u64 = 16;

/// `hs_expr_ext_t`.
#[repr(C)]
struct Extension {
    flags: u64,
    unused_offsets: [u64; 3],
    edit_distance: u32,
    hamming_distance: u32,
}

type Handle = *mut c_void;
type OnMatch = unsafe extern "C" fn(u32, u64, u64, u32, *mut u64) -> i32;
type Compile = unsafe extern "C" fn(
    *const *const c_char,
    *const u32,
    *const u32,
    *const *const Extension,
    u32,
    u32,
    *const c_void,
    *mut Handle,
    *mut Handle,
) -> i32;
type AllocateScratch = unsafe extern "C" fn(Handle, *mut Handle) -> i32;
type Scan = unsafe extern "C" fn(Handle, *const u8, u32, u32, Handle, OnMatch, *mut u64) -> i32;

/// # Safety
/// `F` is the function's type.
unsafe fn function<F>(name: &CStr) -> Outcome<F> {
    // SAFETY: passed on from the caller.
    unsafe { crate::library::function(c"libhs.so.5", name) }.ok_or("missing".into())
}

unsafe extern "C" fn count(_: u32, _: u64, _: u64, _: u32, total: *mut u64) -> i32 {
    // SAFETY: `Database::count` passes its own counter.
    unsafe { *total += 1 };
    0
}

/// A block-mode database for this CPU that reports ends only, which is Hyperscan's fastest mode.
pub struct Database {
    database: Handle,
    scratch: Handle,
    scan: Scan,
}

impl Database {
    pub fn new(regexes: &[String], mismatches: u32) -> Outcome<Database> {
        let owned: Vec<CString> =
            regexes.iter().map(|regex| CString::new(&**regex).unwrap()).collect();
        let texts: Vec<*const c_char> = owned.iter().map(|regex| regex.as_ptr()).collect();
        let extension = Extension {
            flags: HAMMING_DISTANCE,
            unused_offsets: [0; 3],
            edit_distance: 0,
            hamming_distance: mismatches,
        };
        let extensions =
            vec![if mismatches > 0 { &raw const extension } else { null() }; texts.len()];
        let (flags, ids): (Vec<u32>, Vec<u32>) =
            (0..texts.len() as u32).map(|id| (DOTALL, id)).unzip();
        let (mut database, mut scratch, mut error) = (null_mut(), null_mut(), null_mut());
        // SAFETY: the types are those of hs_compile.h and hs_runtime.h, and the arrays are equally long.
        unsafe {
            let compile: Compile = function(c"hs_compile_ext_multi")?;
            if compile(
                texts.as_ptr(),
                flags.as_ptr(),
                ids.as_ptr(),
                extensions.as_ptr(),
                ids.len() as u32,
                MODE_BLOCK,
                null(),
                &mut database,
                &mut error,
            ) != 0
            {
                return Err("refused".into());
            }
            assert_eq!(
                function::<AllocateScratch>(c"hs_alloc_scratch")?(database, &mut scratch),
                0
            );
            Ok(Database { database, scratch, scan: function(c"hs_scan")? })
        }
    }

    pub fn count(&self, text: &[u8]) -> u64 {
        let mut total = 0;
        // SAFETY: the database and its scratch space are never freed, and serve one thread.
        let status = unsafe {
            (self.scan)(
                self.database,
                text.as_ptr(),
                text.len() as u32,
                0,
                self.scratch,
                count,
                &mut total,
            )
        };
        assert_eq!(status, 0);
        total
    }
}
