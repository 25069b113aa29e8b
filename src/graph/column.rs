//! What every per-edge array can do, whatever the type of its values.

use bytemuck::Pod;

use super::arrays::{GrowthCost, LOOKAHEAD, prefetch, zeroed};
use crate::error::Result;

/// One value for each edge.
pub(super) trait Column {
    fn bytes_per_edge(&self) -> usize;

    fn growth_cost(&self, more: usize) -> GrowthCost;

    /// Reorders whole moments: the one that starts at `origins[m]` moves to `starts[m]..starts[m + 1]`.
    fn gather(&mut self, origins: &[u32], starts: &[u32]);

    /// Drops the values of the edges for which `keep` is false.
    fn keep_only(&mut self, keep: &[bool]);

    /// Makes room in an empty column for `len` values that are about to be written.
    fn allocate(&mut self, len: usize);

    fn truncate(&mut self, len: usize);

    fn shrink_to_fit(&mut self);

    fn clear(&mut self);
}

impl<T: Pod> Column for Vec<T> {
    fn bytes_per_edge(&self) -> usize {
        size_of::<T>()
    }

    fn growth_cost(&self, more: usize) -> GrowthCost {
        GrowthCost::of(self, more)
    }

    fn gather(&mut self, origins: &[u32], starts: &[u32]) {
        let mut gathered = zeroed(self.len());
        for (moment, (&origin, bounds)) in origins.iter().zip(starts.windows(2)).enumerate() {
            prefetch(self, origins.get(moment + LOOKAHEAD).map_or(0, |&ahead| ahead as usize));
            let origin = origin as usize;
            let start = bounds[0] as usize;
            let length = (bounds[1] - bounds[0]) as usize;
            match length {
                1 => gathered[start] = self[origin],
                _ => gathered[start..start + length].copy_from_slice(&self[origin..origin + length]),
            }
        }
        *self = gathered;
    }

    fn keep_only(&mut self, keep: &[bool]) {
        let mut keep = keep.iter();
        self.retain(|_| keep.next() == Some(&true));
    }

    fn allocate(&mut self, len: usize) {
        *self = zeroed(len);
        Vec::clear(self);
    }

    fn truncate(&mut self, len: usize) {
        Vec::truncate(self, len);
    }

    fn shrink_to_fit(&mut self) {
        Vec::shrink_to_fit(self);
    }

    fn clear(&mut self) {
        Vec::clear(self);
    }
}

/// A copy of the values of the edges for which `keep` is true.
pub(super) fn filtered<T: Copy>(values: &[T], keep: &[bool]) -> Vec<T> {
    let mut kept = Vec::with_capacity(keep.iter().filter(|&&keep| keep).count());
    kept.extend(values.iter().zip(keep).filter_map(|(&value, &keep)| keep.then_some(value)));
    kept
}

/// A stored file, as a sequence of arrays.
pub(crate) trait SectionReader {
    fn has_next(&self) -> bool;

    fn next<T: Pod>(&mut self) -> Result<Vec<T>>;

    fn next_text(&mut self) -> Result<String>;
}
