//! Large arrays: their size, and allocation and prefetch hints that make random access to them cheaper.

use bytemuck::Zeroable;

const HUGE_PAGE: usize = 2 << 20;

/// Populating a larger array takes seconds, during which a job could not be canceled.
const MAX_POPULATED_BYTES: usize = 256 << 20;

/// An array with fewer bytes grows as any vector does.
const MIN_MOVED_BYTES: usize = 1 << 18;
/// The least capacity of a moved array, in bytes. Allocators map this much afresh, and so need not clear it.
const MIN_CAPACITY_BYTES: usize = 32 << 20;
/// A moved array gets capacity for this many times its items.
const GROWTH_FACTOR: usize = 4;

/// A vector that grows by pushing has room for up to this many times its items.
pub(crate) const VEC_GROWTH: u64 = 2;

/// The bytes that `count` values of `T` take. Memory estimates are written with this.
pub(crate) const fn bytes_of<T>(count: u64) -> u64 {
    count.saturating_mul(size_of::<T>() as u64)
}

/// `len` zeros that will all be used. Their pages are populated together, which is cheaper than a page
/// fault for each, or two where a page is read before it is written.
pub(crate) fn zeroed<T: Zeroable>(len: usize) -> Vec<T> {
    let mut items = untouched(len);
    if (1 << 16..=MAX_POPULATED_BYTES).contains(&size_of_val(items.as_slice())) {
        // In pieces, because other threads cannot allocate meanwhile.
        items.chunks_mut(HUGE_PAGE / size_of::<T>()).for_each(|piece| advise(piece, Advice::Populate));
    }
    items
}

/// `len` zeros, on huge pages where the system grants them on request. They take memory once they are used.
fn untouched<T: Zeroable>(len: usize) -> Vec<T> {
    let mut items = bytemuck::zeroed_vec(len);
    advise(&mut items, Advice::HugePages);
    items
}

/// Appends to an array whose final size is not known.
///
/// The first touch of each small page costs more than parsing the edges that fill it. So a long array
/// moves to huge pages, with far more capacity than it needs: untouched capacity takes no memory.
pub(crate) fn extend<T: Zeroable + Copy>(array: &mut Vec<T>, items: impl ExactSizeIterator<Item = T>) {
    reserve(array, items.len());
    array.extend(items);
}

/// Makes room for `more` items as [`extend`] does.
pub(super) fn reserve<T: Zeroable + Copy>(array: &mut Vec<T>, more: usize) {
    if must_move(sizes(array, more)) {
        let capacity = GROWTH_FACTOR * (array.len() + more);
        let mut moved = untouched(capacity.max(MIN_CAPACITY_BYTES / size_of::<T>()));
        moved.clear();
        moved.extend_from_slice(array);
        *array = moved;
    }
}

/// The same for `more` bytes of text.
pub(super) fn reserve_text(text: &mut String, more: usize) {
    if must_move([text.len(), text.capacity(), more]) {
        let mut bytes = std::mem::take(text).into_bytes();
        reserve(&mut bytes, more);
        // The bytes are unchanged, and so still UTF-8.
        *text = String::from_utf8(bytes).unwrap_or_default();
    }
}

/// The bytes that [`extend`] takes beyond the items.
pub(super) struct GrowthCost {
    /// The old copy of an array that moves, which is freed before the next array grows.
    pub copy: usize,
    /// The unused rest of the last huge page.
    pub padding: usize,
}

impl GrowthCost {
    pub fn of<T>(array: &Vec<T>, more: usize) -> Self {
        Self::of_bytes(sizes(array, more))
    }

    pub fn of_bytes(sizes @ [length, capacity, _]: [usize; 3]) -> Self {
        let moves = must_move(sizes);
        let has_huge_pages = moves || capacity >= MIN_CAPACITY_BYTES;
        Self { copy: if moves { length } else { 0 }, padding: if has_huge_pages { HUGE_PAGE } else { 0 } }
    }
}

/// The bytes of an array's items, of its capacity, and of `more` items.
fn sizes<T>(array: &Vec<T>, more: usize) -> [usize; 3] {
    [array.len(), array.capacity(), more].map(|items| items * size_of::<T>())
}

fn must_move([length, capacity, more]: [usize; 3]) -> bool {
    length + more > capacity && length >= MIN_MOVED_BYTES
}

enum Advice {
    /// One page fault and one TLB entry then serve 2 MiB, not 4 KiB.
    HugePages,
    Populate,
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)] // Page faults otherwise take as long as a sweep.
fn advise<T>(items: &mut [T], advice: Advice) {
    let (page, advice) = match advice {
        Advice::HugePages => (HUGE_PAGE, libc::MADV_HUGEPAGE),
        Advice::Populate => (4096, libc::MADV_POPULATE_WRITE),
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

/// How many edges ahead a loop prefetches.
pub(crate) const LOOKAHEAD: usize = 32;

/// Prefetches `items[index]` into the cache. The index may be out of bounds.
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
