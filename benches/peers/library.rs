//! A scanner through the C ABI of a shared library, which may be that of an earlier release.

use std::ffi::{CStr, CString, c_void};
use std::path::{Path, PathBuf};
use std::ptr::null_mut;

use crate::workload::Workload;

type Handle = *mut c_void;
/// Room for an `mdfa_hit`.
type Hit = [u64; 4];
type Feed = unsafe extern "C" fn(
    Handle,
    *const u8,
    usize,
    *mut Hit,
    usize,
    *mut usize,
    *mut usize,
    Handle,
) -> i32;
type Finish = unsafe extern "C" fn(Handle, *mut Hit, usize, *mut usize, Handle) -> i32;
type Batch = unsafe extern "C" fn(
    Handle,
    *const *const u8,
    *const usize,
    usize,
    Handle,
    *mut Hit,
    *mut usize,
    usize,
    *mut usize,
    Handle,
) -> i32;

const CAPACITY: usize = 1024;

/// A function of a shared library, if both exist.
///
/// # Safety
/// `F` is the function's type.
pub unsafe fn function<F>(library: &CStr, name: &CStr) -> Option<F> {
    // SAFETY: both names end in a NUL, and the caller vouches for the type.
    unsafe {
        let library = libc::dlopen(library.as_ptr(), libc::RTLD_NOW);
        let address =
            if library.is_null() { null_mut() } else { libc::dlsym(library, name.as_ptr()) };
        (!address.is_null()).then(|| std::mem::transmute_copy(&address))
    }
}

/// This build's.
pub fn ours() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name("libmotifdfa.so")
}

/// The one beside the program that `MOTIFDFA_BASELINE` names.
pub fn baseline() -> Option<PathBuf> {
    Some(Path::new(&std::env::var_os("MOTIFDFA_BASELINE")?).with_file_name("libmotifdfa.so"))
}

/// For DNA's forward strand. Nothing is ever freed.
pub struct Scanner {
    handle: Handle,
    feed: Feed,
    finish: Finish,
    batch: Option<Batch>,
    hits: Vec<Hit>,
    records: Vec<usize>,
}

impl Scanner {
    pub fn new(library: &Path, workload: &Workload) -> Scanner {
        let library = CString::new(library.to_str().unwrap()).unwrap();
        macro_rules! call {
            ($name:literal, $($argument:expr => $kind:ty),*) => {
                let call: unsafe extern "C" fn($($kind,)* Handle) -> i32 = function(&library, $name).unwrap();
                assert_eq!(call($($argument,)* null_mut()), 0);
            };
        }
        let [mut dna, mut builder, mut motif, mut searcher, mut handle]: [Handle; 5] =
            [null_mut(); 5];
        // SAFETY: the types are those of motifdfa.h.
        unsafe {
            call!(c"mdfa_alphabet_new", 0 => u32, 0 => u32, &mut dna => *mut Handle);
            call!(c"mdfa_builder_new", dna => Handle, &mut builder => *mut Handle);
            for text in &workload.patterns {
                call!(c"mdfa_motif_from_pattern", dna => Handle, text.as_ptr() => *const u8, text.len() => usize, &mut motif => *mut Handle);
                if workload.edits {
                    call!(c"mdfa_motif_set_edits", motif => Handle, workload.errors => u32);
                } else {
                    call!(c"mdfa_motif_set_mismatches", motif => Handle, workload.errors => u32);
                }
                call!(c"mdfa_builder_add", builder => Handle, motif => Handle);
            }
            call!(c"mdfa_searcher_new", builder => Handle, null_mut() => Handle, &mut searcher => *mut Handle);
            call!(c"mdfa_scanner_new", searcher => Handle, &mut handle => *mut Handle);
            Scanner {
                handle,
                feed: function(&library, c"mdfa_scanner_feed").unwrap(),
                finish: function(&library, c"mdfa_scanner_finish").unwrap(),
                batch: function(&library, c"mdfa_scanner_batch_hits"),
                hits: vec![Hit::default(); CAPACITY],
                records: vec![0; CAPACITY],
            }
        }
    }

    /// The number of hits in a record that comes in chunks.
    pub fn feed<'a>(&mut self, chunks: impl IntoIterator<Item = &'a [u8]>) -> u64 {
        let (hits, mut total, mut consumed, mut count) = (self.hits.as_mut_ptr(), 0, 0, CAPACITY);
        for mut rest in chunks {
            while !rest.is_empty() {
                // SAFETY: the buffers have the lengths given.
                unsafe {
                    (self.feed)(
                        self.handle,
                        rest.as_ptr(),
                        rest.len(),
                        hits,
                        CAPACITY,
                        &mut consumed,
                        &mut count,
                        null_mut(),
                    )
                };
                (total, rest) = (total + count, &rest[consumed..]);
            }
        }
        loop {
            // SAFETY: the buffer has the length given.
            unsafe { (self.finish)(self.handle, hits, CAPACITY, &mut count, null_mut()) };
            total += count;
            if count < CAPACITY {
                return total as u64;
            }
        }
    }

    /// The number of hits in some records. Listing them for C is part of the work.
    pub fn batch(&mut self, records: &[&[u8]]) -> u64 {
        let (batch, mut total, mut count) = (self.batch.unwrap(), 0, CAPACITY);
        let starts: Vec<*const u8> = records.iter().map(|record| record.as_ptr()).collect();
        let lengths: Vec<usize> = records.iter().map(|record| record.len()).collect();
        let (hits, places) = (self.hits.as_mut_ptr(), self.records.as_mut_ptr());
        while count == CAPACITY {
            // SAFETY: the buffers have the lengths given.
            unsafe {
                batch(
                    self.handle,
                    starts.as_ptr(),
                    lengths.as_ptr(),
                    records.len(),
                    null_mut(),
                    hits,
                    places,
                    CAPACITY,
                    &mut count,
                    null_mut(),
                )
            };
            total += count;
        }
        total as u64
    }
}
