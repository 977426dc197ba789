//! What the compiler and the system do not do by themselves. None of it changes a result.

use std::mem::MaybeUninit;

/// How many items ahead to prefetch: about the misses that a core can have in flight.
pub(crate) const AHEAD: usize = 16;

/// Has the system map the pages of `spare` now. One call costs half as much as a fault on each.
pub(super) fn map_pages<T>(_spare: &mut [MaybeUninit<T>]) {
    // The grain is a multiple of every common page size, and enough to be worth a call. Before
    // Linux 5.14 the advice fails, and the pages come one by one.
    #[cfg(target_os = "linux")]
    advise(_spare, 64 << 10, libc::MADV_POPULATE_WRITE);
}

/// Asks for pages of 2 MiB, with which a look-up far from the last seldom misses the page table.
pub(super) fn use_huge_pages<T>(_spare: &mut [MaybeUninit<T>]) {
    #[cfg(target_os = "linux")]
    advise(_spare, 2 << 20, libc::MADV_HUGEPAGE);
}

/// The same for all of a vector's block. The system takes a tenth of a second to free a gigabyte of small
/// pages, for which a cancelled call would have to wait, and a tenth of that for huge ones.
pub(super) fn use_huge_pages_throughout<T>(_items: &mut Vec<T>) {
    #[cfg(target_os = "linux")]
    {
        // SAFETY: it only reads a setting.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) }.max(1) as usize;
        // Advice for a part would split the mapping, which `realloc` could then no longer move in one
        // piece, and would copy. So it starts at the page with the allocator's header.
        let block = _items.as_mut_ptr().cast::<u8>();
        let before = block.addr() % page;
        let length = before + _items.capacity() * size_of::<T>();
        // SAFETY: each of these pages has some of the block, and the advice changes none of their bytes.
        unsafe { libc::madvise(block.wrapping_sub(before).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

/// Gives `advice` on the largest part of `spare` that starts and ends at multiples of `grain`.
#[cfg(target_os = "linux")]
fn advise<T>(spare: &mut [MaybeUninit<T>], grain: usize, advice: libc::c_int) {
    let start = spare.as_mut_ptr().cast::<u8>();
    let skipped = start.addr().wrapping_neg() % grain;
    let length = size_of_val(spare).saturating_sub(skipped) / grain * grain;
    if length > 0 {
        // SAFETY: the range lies in `spare`, and neither advice changes any of its bytes.
        unsafe { libc::madvise(start.add(skipped).cast(), length, advice) };
    }
}

/// A bit for each of `lanes` that equals `wanted`, the first lane's lowest.
#[inline]
pub(super) fn equal_lanes(lanes: &[u32; 8], wanted: u32) -> u32 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE2, and the two loads cover the array exactly.
    unsafe {
        use std::arch::x86_64::*;
        let halves = lanes.as_ptr().cast::<__m128i>();
        let wanted = _mm_set1_epi32(wanted as i32);
        let low = _mm_cmpeq_epi32(_mm_loadu_si128(halves), wanted);
        let high = _mm_cmpeq_epi32(_mm_loadu_si128(halves.add(1)), wanted);
        // Each lane is 0 or -1, and stays so as it is narrowed to a byte.
        let bytes = _mm_packs_epi16(_mm_packs_epi32(low, high), _mm_setzero_si128());
        _mm_movemask_epi8(bytes) as u32
    }
    #[cfg(not(target_arch = "x86_64"))]
    lanes.iter().rev().fold(0, |bits, &lane| bits << 1 | u32::from(lane == wanted))
}

/// Starts loading `items[index]`, which need not exist, into the cache.
#[inline]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let _address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and cannot fault, and every x86-64 CPU has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}
