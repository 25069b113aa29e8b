//! Hints that make random access to large arrays cheaper. None of them changes a result.

use bytemuck::Zeroable;

/// `len` zeros, on huge pages where the system grants them on request.
pub(crate) fn zeroed<T: Zeroable>(len: usize) -> Vec<T> {
    let mut items = bytemuck::zeroed_vec(len);
    advise_huge_pages(&mut items);
    items
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)] // One page fault and one TLB entry then serve 2 MiB, not 4 KiB.
fn advise_huge_pages<T>(items: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = items.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let bytes = size_of_val(items).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if bytes > 0 {
        // SAFETY: the range lies within `items`, and this advice leaves its contents as they are.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast(), bytes, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise_huge_pages<T>(_: &mut [T]) {}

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
