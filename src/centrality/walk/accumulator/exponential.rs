//! The accumulator of the `exponential` weighting.

use bytemuck::Zeroable;

use super::Accumulator;
use crate::centrality::walk::number::Number;
use crate::graph::arrays::{bytes_of, prefetch, zeroed};

/// k(w) = 2^(−w / half-life): a sum, and the time that it was last decayed to.
pub(in crate::centrality::walk) struct ExponentialAccumulator<N> {
    sums: Vec<(N, u64)>,
    halvings_per_tick: f64,
    slack: f64,
}

impl<N: Number> ExponentialAccumulator<N> {
    /// `half_life` and `slack` are in ticks.
    pub fn new(nodes: usize, half_life: f64, slack: f64) -> Self {
        Self { sums: zeroed(nodes), halvings_per_tick: half_life.recip(), slack }
    }

    pub fn memory(nodes: u64) -> u64 {
        bytes_of::<(N, u64)>(nodes)
    }
}

impl<N: Number> Accumulator<N> for ExponentialAccumulator<N> {
    #[inline(always)]
    fn deposit(&mut self, node: usize, time: u64, weight: N) {
        let (sum, since) = self.sums[node];
        self.sums[node] = (sum.halved((time - since) as f64 * self.halvings_per_tick).plus(weight), time);
    }

    #[inline(always)]
    fn read(&mut self, node: usize, time: u64) -> N {
        let (sum, since) = self.sums[node];
        sum.halved(((time - since) as f64 + self.slack) * self.halvings_per_tick)
    }

    fn clear(&mut self) {
        self.sums.fill(Zeroable::zeroed());
    }

    #[inline(always)]
    fn prefetch(&self, node: usize) {
        prefetch(&self.sums, node);
    }
}
