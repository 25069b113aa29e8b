//! What each node holds of the walks that have reached it: a small state for each weighting.

mod exponentials;
mod hubs;
mod waiting;

use bytemuck::Zeroable;

pub(super) use waiting::Waiting;
#[cfg(test)]
pub(super) use waiting::busy_from;

use super::number::Number;
use super::tape::Event;
use crate::graph::memory::{prefetch, zeroed};

/// Weights deposited at nodes over time. Times are in ticks and never go back.
pub(super) trait Ledger<N> {
    fn deposit(&mut self, node: usize, time: u64, weight: N);

    /// The sum of the node's deposits, each weighted by how long it has waited.
    fn read(&mut self, node: usize, time: u64) -> N;

    /// Forgets every deposit.
    fn clear(&mut self);

    /// A hint that the node comes up in a while.
    fn expect(&self, node: usize);

    /// A hint that the node, expected before, is about to come up.
    fn expect_soon(&self, _node: usize, _for: Event) {}
}

/// k(w) = 1: a running sum.
pub(super) struct Sums<N>(Vec<N>);

impl<N: Number> Sums<N> {
    pub fn new(nodes: usize) -> Self {
        Self(zeroed(nodes))
    }
}

impl<N: Number> Ledger<N> for Sums<N> {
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
    fn expect(&self, node: usize) {
        prefetch(&self.0, node);
    }
}

/// k(w) = 2^(−w / half-life): a sum, and the time that it was last decayed to.
pub(super) struct Decaying<N> {
    sums: Vec<(N, u64)>,
    halvings_per_tick: f64,
    slack: f64,
}

impl<N: Number> Decaying<N> {
    /// `half_life` and `slack` are in ticks.
    pub fn new(nodes: usize, half_life: f64, slack: f64) -> Self {
        Self { sums: zeroed(nodes), halvings_per_tick: half_life.recip(), slack }
    }
}

impl<N: Number> Ledger<N> for Decaying<N> {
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
    fn expect(&self, node: usize) {
        prefetch(&self.sums, node);
    }
}
