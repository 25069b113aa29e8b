//! Hints that make random access to large arrays cheaper. None of them changes a result.

use bytemuck::Zeroable;

pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// Fetching the pages of a larger array takes too long to do without a look at whether to stop.
const MOST_FETCHED: usize = 256 << 20;

/// `len` zeros that will all be used. Their pages are fetched together, which is cheaper than a fault
/// for each, or two where a page is read before it is written.
pub(crate) fn zeroed<T: Zeroable>(len: usize) -> Vec<T> {
    let mut items = untouched(len);
    if (1 << 16..=MOST_FETCHED).contains(&size_of_val(items.as_slice())) {
        // In pieces, because other threads cannot allocate meanwhile.
        items.chunks_mut(HUGE_PAGE / size_of::<T>()).for_each(|piece| advise(piece, Advice::Fetch));
    }
    items
}

/// `len` zeros, on huge pages where the system grants them on request. They take memory once they are used.
pub(crate) fn untouched<T: Zeroable>(len: usize) -> Vec<T> {
    let mut items = bytemuck::zeroed_vec(len);
    advise(&mut items, Advice::HugePages);
    items
}

enum Advice {
    /// One page fault and one TLB entry then serve 2 MiB, not 4 KiB.
    HugePages,
    Fetch,
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)] // Page faults otherwise take as long as a sweep.
fn advise<T>(items: &mut [T], advice: Advice) {
    let (page, advice) = match advice {
        Advice::HugePages => (HUGE_PAGE, libc::MADV_HUGEPAGE),
        Advice::Fetch => (4096, libc::MADV_POPULATE_WRITE),
    };
    let start = items.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(page);
    let bytes = size_of_val(items).saturating_sub(skipped) / page * page;
    if bytes > 0 {
        // SAFETY: the range lies within `items`, and neither advice changes its contents.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast(), bytes, advice) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise<T>(_: &mut [T], _: Advice) {}

/// Starts to fetch `items[index]` into the cache. The index may be out of bounds.
#[inline(always)]
#[allow(unsafe_code)] // A sweep over millions of nodes otherwise waits for memory at every edge.
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it never faults, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
