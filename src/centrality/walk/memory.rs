//! Upper estimates of the working memory, from the counts of a graph alone.
//!
//! Each part has its own estimate beside it. This file adds up those that are alive at once, and takes
//! the larger of two cases: doubles on two threads, and wide numbers on one.

use super::accumulator::AnyAccumulator;
use super::block::Block;
use super::event_order::EventOrder;
use super::iteration;
use super::number::Number;
use crate::centrality::measure::{Counting, Katz, Walk, Weighting};
use crate::graph::arrays::bytes_of;
use crate::graph::{Delta, Scope, Score, Shape, Time};

/// Batches, tables and the stack of a second thread.
const FIXED_BYTES: u64 = 256 << 10;

/// The bytes that [`super::centrality`] needs beside its view, the scores included.
pub(crate) fn centrality_memory(shape: Shape, scope: &Scope, params: &Walk) -> u64 {
    let sizes = WalkSizes::new(shape, scope, params.counting);
    let plain = sizes.incoming::<f64>(params) + sizes.count::<f64>(params.outgoing.weighting);
    let kept = if sizes.is_iterative { bytes_of::<Score>(sizes.arcs) } else { 0 };
    let wide_outgoing =
        kept + sizes.count::<Score>(params.outgoing.weighting) + bytes_of::<Score>(sizes.nodes);
    sizes.shared + plain.max(sizes.incoming::<Score>(params)).max(wide_outgoing)
}

/// The bytes that [`super::katz()`] needs beside its view, the scores included.
pub(crate) fn katz_memory(shape: Shape, scope: &Scope, params: &Katz) -> u64 {
    let sizes = WalkSizes::new(shape, scope, params.counting);
    sizes.shared + sizes.count::<Score>(params.step.weighting)
}

/// The bytes that [`super::Explainer::new`] needs beside its view.
pub(super) fn explainer_memory(shape: Shape, scope: &Scope, params: &Walk) -> u64 {
    let sizes = WalkSizes::new(shape, scope, params.counting);
    let (incoming, outgoing) = (params.incoming.weighting, params.outgoing.weighting);
    let (plain_array, wide_array) = (bytes_of::<f64>(sizes.arcs), bytes_of::<Score>(sizes.arcs));

    let plain_counts = sizes.count::<f64>(incoming) + sizes.count::<f64>(outgoing);
    let plain_side = plain_array + sizes.shares::<f64>(params.middle);
    let wide_counts = sizes.count::<Score>(incoming).max(wide_array + sizes.count::<Score>(outgoing));
    // The weights of both sides, and the shares of the first while the second's are computed.
    let wide_shares = wide_array + wide_array + plain_array + sizes.shares::<Score>(params.middle);
    sizes.shared + plain_counts.max(plain_side + plain_side).max(wide_counts).max(wide_shares)
}

struct WalkSizes {
    nodes: u64,
    arcs: u64,
    /// The bytes that all sweeps share.
    shared: u64,
    /// The most distinct times at which arcs can arrive.
    arrival_times: u64,
    /// The largest block that the counts allow. It has no edges where there can be no block.
    block: Shape,
    block_arcs: u64,
    is_iterative: bool,
}

impl WalkSizes {
    fn new(shape: Shape, scope: &Scope, counting: Counting) -> Self {
        let has_own_transitions = scope.delta == Delta::Own;
        let has_blocks = (has_own_transitions || scope.delta == Delta::Uniform(Time::ZERO))
            && counting.algorithm.allows_non_strict();
        // Each of the remaining runs has at least one edge.
        let block = Shape {
            edges: if has_blocks { (shape.edges + 1).saturating_sub(shape.times) } else { 0 },
            ..shape
        };
        Self {
            nodes: shape.nodes,
            arcs: shape.arcs(scope),
            shared: FIXED_BYTES + EventOrder::memory(shape, scope),
            arrival_times: if has_own_transitions { shape.edges } else { shape.times },
            block,
            block_arcs: block.arcs(scope),
            is_iterative: counting.max_length.is_some() || counting.algorithm.is_iterative(),
        }
    }

    /// One sweep: `held` for each arc, and the accumulator.
    fn sweep<N: Number>(&self, weighting: Weighting) -> u64 {
        bytes_of::<N>(self.arcs)
            + AnyAccumulator::<N>::memory(weighting, self.nodes, self.arcs, self.arrival_times)
    }

    /// Counting the walks in one direction. Iterations meet blocks only before they start, to check convergence.
    fn count<N: Number>(&self, weighting: Weighting) -> u64 {
        let (block, sweep) = (Block::<N>::memory(self.block, self.block_arcs), self.sweep::<N>(weighting));
        if self.is_iterative { block.max(sweep + iteration::memory::<N>(self.arcs)) } else { block + sweep }
    }

    /// Counting the incoming walks, and sweeping them again if the middle weighting needs that.
    fn incoming<N: Number>(&self, params: &Walk) -> u64 {
        let sweeps_again = self.is_iterative || params.middle != params.incoming.weighting;
        let middle = if sweeps_again { self.sweep::<N>(params.middle) + bytes_of::<N>(self.arcs) } else { 0 };
        self.count::<N>(params.incoming.weighting).max(middle)
    }

    /// One side's shares: a sweep, and then its `held` beside the scores and the shares.
    fn shares<N: Number>(&self, middle: Weighting) -> u64 {
        self.sweep::<N>(middle).max(bytes_of::<N>(self.arcs + self.nodes) + bytes_of::<f64>(self.arcs))
    }
}
