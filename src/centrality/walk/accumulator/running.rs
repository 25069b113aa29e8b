//! The accumulator of `length` and `exponential`: one running sum for each node.

use bytemuck::Zeroable;

use super::decay::{Decay, DecayingSum};
use super::interface::Accumulator;
use crate::centrality::walk::arithmetic::number::Number;
use crate::graph::arrays::{bytes_of, prefetch, zeroed};

pub(in crate::centrality::walk) struct RunningAccumulator<N, D: Decay> {
    sums: Vec<DecayingSum<N, D>>,
    decay: D,
}

impl<N: Number, D: Decay> RunningAccumulator<N, D> {
    pub fn new(nodes: usize, decay: D) -> Self {
        Self { sums: zeroed(nodes), decay }
    }

    pub fn memory(nodes: u64) -> u64 {
        bytes_of::<DecayingSum<N, D>>(nodes)
    }
}

impl<N: Number, D: Decay> Accumulator<N> for RunningAccumulator<N, D> {
    #[inline(always)]
    fn deposit(&mut self, node: usize, _: usize, time: u64, weight: N) {
        self.sums[node].deposit(self.decay, time, weight);
    }

    #[inline(always)]
    fn read(&mut self, node: usize, _: usize, time: u64) -> N {
        self.sums[node].read(self.decay, time)
    }

    fn clear(&mut self) {
        self.sums.fill(Zeroable::zeroed());
    }

    #[inline(always)]
    fn prefetch(&self, node: usize) {
        prefetch(&self.sums, node);
    }
}
