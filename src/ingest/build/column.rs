//! Grows the columns of a graph whose size is not known.
//!
//! The first touch of each small page costs more than parsing the edges that fill it. So a long column
//! moves to huge pages, with far more room than it needs: room that is never touched takes no memory.

use bytemuck::Zeroable;

use crate::graph::Edges;
use crate::graph::memory::{HUGE_PAGE, untouched};

/// A column of fewer bytes grows as any vector does.
const LONG: usize = 1 << 18;
/// The least room of a long column, in bytes. Allocators map this much afresh, and so need not clear it.
const ROOM: usize = 32 << 20;

pub(super) fn extend<T: Zeroable + Copy>(column: &mut Vec<T>, items: impl ExactSizeIterator<Item = T>) {
    if moves(column, items.len()) {
        let mut roomy = untouched((4 * (column.len() + items.len())).max(ROOM / size_of::<T>()));
        roomy.clear();
        roomy.extend_from_slice(column);
        *column = roomy;
    }
    column.extend(items);
}

/// The memory that adding `rows` may take beside the edges: a copy of one column, and the last page of each.
pub(super) fn scratch_bytes(edges: &Edges, rows: usize) -> u64 {
    fn copy<T>(column: &Vec<T>, rows: usize) -> (usize, usize) {
        let is_moved = moves(column, rows);
        let is_long = is_moved || column.capacity() * size_of::<T>() >= ROOM;
        (if is_moved { size_of_val(column.as_slice()) } else { 0 }, if is_long { HUGE_PAGE } else { 0 })
    }
    let transitions = edges.transitions.as_ref().map_or((0, 0), |column| copy(column, rows));
    let columns = [
        copy(&edges.sources, rows),
        copy(&edges.targets, rows),
        copy(&edges.times, rows),
        copy(&edges.starts, rows),
        transitions,
    ];
    let (copies, pages) =
        columns.into_iter().fold((0, 0), |(most, sum), (copy, page)| (copy.max(most), sum + page));
    (copies + pages) as u64
}

fn moves<T>(column: &Vec<T>, more: usize) -> bool {
    column.len() + more > column.capacity() && column.len() * size_of::<T>() >= LONG
}
