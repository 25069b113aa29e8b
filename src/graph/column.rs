//! What every per-edge array can do, whatever the type of its values.

use bytemuck::Pod;

use super::arrays::GrowthCost;
use crate::error::Result;

/// One value for each edge.
pub(super) trait Column {
    fn bytes_per_edge(&self) -> usize;

    fn growth_cost(&self, more: usize) -> GrowthCost;

    /// Reorders whole runs: run `r` is `starts[r]..starts[r + 1]`, and `order` lists the runs.
    fn gather(&mut self, order: &[u32], starts: &[u32]);

    /// Drops the values of the edges for which `keep` is false.
    fn keep_only(&mut self, keep: &[bool]);

    fn reserve_exact(&mut self, more: usize);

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

    fn gather(&mut self, order: &[u32], starts: &[u32]) {
        let mut gathered = Vec::with_capacity(self.len());
        for &run in order {
            match &self[starts[run as usize] as usize..starts[run as usize + 1] as usize] {
                &[only] => gathered.push(only),
                values => gathered.extend_from_slice(values),
            }
        }
        *self = gathered;
    }

    fn keep_only(&mut self, keep: &[bool]) {
        let mut keep = keep.iter();
        self.retain(|_| keep.next() == Some(&true));
    }

    fn reserve_exact(&mut self, more: usize) {
        Vec::reserve_exact(self, more);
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
