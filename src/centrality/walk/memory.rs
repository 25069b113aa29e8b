//! Upper estimates of the working memory, from the counts of a graph alone.
//!
//! Each part has its own estimate beside it. This file adds up those that are alive at once, and takes
//! the larger of two cases: doubles on two threads, and wide numbers on one.

use super::accumulator::{AccumulatorShape, AnyAccumulator};
use super::arithmetic::number::Number;
use super::block::Block;
use super::iteration;
use super::order::event_order::EventOrder;
use super::rules::{StepRules, SumMethod};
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

/// The bytes that [`crate::centrality::walk::WalkWeights::new`] needs beside its view.
pub(super) fn both_sides_memory(shape: Shape, scope: &Scope, params: &Walk) -> u64 {
    let sizes = WalkSizes::new(shape, scope, params.counting);
    let incoming = params.incoming.weighting;
    let outgoing = params.outgoing.weighting;
    let plain = sizes.count::<f64>(incoming) + sizes.count::<f64>(outgoing);
    let wide =
        sizes.count::<Score>(incoming).max(bytes_of::<Score>(sizes.arcs) + sizes.count::<Score>(outgoing));
    sizes.shared + plain.max(wide)
}

/// The bytes that one sweep in wide numbers needs beside its view and the weights that it is given.
pub(super) fn wide_sweep_memory(
    shape: Shape,
    scope: &Scope,
    counting: Counting,
    weighting: Weighting,
) -> u64 {
    let sizes = WalkSizes::new(shape, scope, counting);
    sizes.shared + sizes.sweep::<Score>(weighting)
}

struct WalkSizes {
    nodes: u64,
    arcs: u64,
    /// The bytes that all sweeps share.
    shared: u64,
    accumulator: AccumulatorShape,
    counting: Counting,
    /// The largest block that the counts allow. It has no edges where there can be no block.
    block: Shape,
    block_arcs: u64,
    weighted: bool,
    is_iterative: bool,
}

impl WalkSizes {
    fn new(shape: Shape, scope: &Scope, counting: Counting) -> Self {
        let has_own_transitions = scope.delta == Delta::Own;
        let has_blocks = (has_own_transitions || scope.delta == Delta::Uniform(Time::ZERO))
            && counting.algorithm.allows_non_strict();
        // Each of the remaining moments has at least one edge.
        let block = Shape {
            edges: if has_blocks { (shape.edges + 1).saturating_sub(shape.times) } else { 0 },
            ..shape
        };
        Self {
            nodes: shape.nodes,
            arcs: shape.arcs(scope),
            shared: FIXED_BYTES + EventOrder::memory(shape, scope) + StepRules::memory(shape.edges, counting),
            accumulator: AccumulatorShape {
                nodes: shape.nodes,
                edges: shape.edges,
                arcs: shape.arcs(scope),
                arrival_times: if has_own_transitions { shape.edges } else { shape.times },
            },
            counting,
            weighted: scope.weighted,
            block,
            block_arcs: block.arcs(scope),
            is_iterative: counting.is_iterative(),
        }
    }

    /// One sweep: `held` for each arc, and the accumulator.
    fn sweep<N: Number>(&self, weighting: Weighting) -> u64 {
        let [limited, unlimited] = SumMethod::possible(weighting, self.counting)
            .map(|method| AnyAccumulator::<N>::memory(weighting, method, self.accumulator));
        bytes_of::<N>(self.arcs) + limited.max(unlimited)
    }

    /// Counting the walks in one direction. Iterations meet blocks only before they start, to check convergence.
    fn count<N: Number>(&self, weighting: Weighting) -> u64 {
        let block = Block::<N>::memory(self.block, self.block_arcs, self.weighted);
        let sweep = self.sweep::<N>(weighting);
        if self.is_iterative { block.max(sweep + iteration::memory::<N>(self.arcs)) } else { block + sweep }
    }

    /// Counting the incoming walks, and sweeping them again if the middle weighting needs that.
    fn incoming<N: Number>(&self, params: &Walk) -> u64 {
        let sweeps_again = self.is_iterative || params.middle != params.incoming.weighting;
        let middle = if sweeps_again { self.sweep::<N>(params.middle) + bytes_of::<N>(self.arcs) } else { 0 };
        self.count::<N>(params.incoming.weighting).max(middle)
    }
}
