//! What a sweep asks of an accumulator.

use crate::centrality::walk::arithmetic::number::CountResult;
use crate::centrality::walk::order::events::Event;

/// The walks that have arrived at each node. An arriving arc *deposits* the weight of its walks. Times are
/// in ticks and never go back. The arc matters only where walks must not backtrack.
pub(in crate::centrality::walk) trait Accumulator<N> {
    fn deposit(&mut self, node: usize, arc: usize, time: u64, weight: N);

    /// The sum of the node's deposits that `arc` can carry on, each weighted by how long it has waited.
    fn read(&mut self, node: usize, arc: usize, time: u64) -> N;

    /// Forgets every deposit.
    fn clear(&mut self);

    /// Prefetches the node's state.
    fn prefetch(&self, node: usize);

    /// Prefetches what the node's state points to, shortly before `event`. Its state was prefetched earlier.
    fn prefetch_entries(&self, _node: usize, _for: Event) {}

    /// Prefetches the state of an edge, which may not exist.
    fn prefetch_edge(&self, _edge: usize) {}
}

/// Work that is compiled once for each accumulator, so that its inner loop has no dispatch.
pub(in crate::centrality::walk) trait WithAccumulator<N> {
    fn run(self, accumulator: &mut impl Accumulator<N>) -> CountResult<()>;
}
