//! The accumulator of the `length` weighting.

use super::Accumulator;
use crate::centrality::walk::number::Number;
use crate::graph::arrays::{bytes_of, prefetch, zeroed};

/// k(w) = 1: a running sum.
pub(in crate::centrality::walk) struct LengthAccumulator<N>(Vec<N>);

impl<N: Number> LengthAccumulator<N> {
    pub fn new(nodes: usize) -> Self {
        Self(zeroed(nodes))
    }

    pub fn memory(nodes: u64) -> u64 {
        bytes_of::<N>(nodes)
    }
}

impl<N: Number> Accumulator<N> for LengthAccumulator<N> {
    #[inline(always)]
    fn deposit(&mut self, node: usize, _: u64, weight: N) {
        self.0[node] = self.0[node].plus(weight);
    }

    #[inline(always)]
    fn read(&mut self, node: usize, _: u64) -> N {
        self.0[node]
    }

    fn clear(&mut self) {
        self.0.fill(N::ZERO);
    }

    #[inline(always)]
    fn prefetch(&self, node: usize) {
        prefetch(&self.0, node);
    }
}
