//! Upper estimates of the working memory, from the counts of a graph alone.
//!
//! Each is the larger of the two attempts: doubles on two threads, and wide numbers on one.

use super::ledger::Waiting;
use crate::centrality::{Algorithm, Counting, Measure, Walk, Weighting};
use crate::graph::{Delta, Scope, Shape, Time};

const PLAIN: u64 = 8;
const WIDE: u64 = 16;

/// Batches, tables and the stack of a second thread.
const FIXED: u64 = 256 << 10;

/// The bytes that a walk or Katz job needs beside the graph, its scores included. 0 for other measures.
pub(crate) fn memory(shape: Shape, scope: &Scope, measure: &Measure) -> u64 {
    match measure {
        Measure::TemporalWalk(params) => {
            let job = Job::new(shape, scope, params.counting);
            let forward = |size| {
                let reads_again = job.in_rounds || params.middle != params.incoming.weighting;
                let middle = if reads_again { job.step(params.middle, size) + job.arcs * size } else { 0 };
                job.count(params.incoming.weighting, size).max(middle)
            };
            let backward = |size| job.count(params.outgoing.weighting, size);
            let kept = if job.in_rounds { job.arcs * WIDE } else { 0 };
            let plain = forward(PLAIN) + backward(PLAIN);
            job.route + plain.max(forward(WIDE)).max(kept + backward(WIDE) + job.nodes * WIDE)
        }
        Measure::TemporalKatz(params) => {
            let job = Job::new(shape, scope, params.counting);
            job.route + job.count(params.step.weighting, WIDE)
        }
        _ => 0,
    }
}

pub(super) fn to_explain(shape: Shape, scope: &Scope, params: &Walk) -> u64 {
    let job = Job::new(shape, scope, params.counting);
    let counts = |size| [params.incoming, params.outgoing].map(|step| job.count(step.weighting, size));
    let shares = |size| job.step(params.middle, size).max(job.arcs * (size + PLAIN) + job.nodes * size);
    let ([ending, starting], [wide_ending, wide_starting]) = (counts(PLAIN), counts(WIDE));
    let plain = (ending + starting).max(2 * (job.arcs * PLAIN + shares(PLAIN)));
    let wide =
        wide_ending.max(job.arcs * WIDE + wide_starting).max(job.arcs * (2 * WIDE + PLAIN) + shares(WIDE));
    job.route + plain.max(wide)
}

struct Job {
    nodes: u64,
    arcs: u64,
    /// The route, and the view where it is a copy.
    route: u64,
    /// The most distinct times at which arcs can arrive.
    arrival_times: u64,
    /// The most edges that can be in one block, and their arcs.
    block_edges: u64,
    block_arcs: u64,
    in_rounds: bool,
}

impl Job {
    fn new(shape: Shape, scope: &Scope, counting: Counting) -> Self {
        let per_edge = if scope.directed { 1 } else { 2 };
        let own = scope.delta == Delta::Own;
        let copy = if own && scope.to.is_some() { 2 * (16 * shape.edges + 12 * shape.times) } else { 0 };
        let has_blocks =
            (own || scope.delta == Delta::Uniform(Time::ZERO)) && counting.algorithm != Algorithm::Stream;
        let block_edges = if has_blocks { (shape.edges + 1).saturating_sub(shape.times) } else { 0 };
        Self {
            nodes: shape.nodes,
            arcs: shape.edges * per_edge,
            route: FIXED + copy + if own { 16 * shape.edges } else { 0 },
            arrival_times: if own { shape.edges } else { shape.times },
            block_edges,
            block_arcs: block_edges * per_edge,
            in_rounds: counting.max_length.is_some() || counting.algorithm == Algorithm::Approx,
        }
    }

    /// One sweep: what each arc reads, and the ledger.
    fn step(&self, weighting: Weighting, size: u64) -> u64 {
        self.arcs * size
            + match weighting {
                Weighting::Length => self.nodes * size,
                Weighting::Exponential { .. } => self.nodes * (size + 8),
                Weighting::WaitingTime { .. } => {
                    self.nodes * size + Waiting::memory(self.nodes, self.arcs, self.arrival_times)
                }
            }
    }

    /// The largest block that the counts allow: its graph, the search for components, and a solver.
    fn block(&self, size: u64) -> u64 {
        if self.block_edges == 0 {
            return 0;
        }
        let (members, circling) = (self.nodes.min(2 * self.block_edges), self.nodes.min(self.block_arcs));
        let graph = self.nodes * 4 + self.block_edges * 12 + self.block_arcs * 8;
        graph + members * (36 + 4 * size) + circling * (size + 8 * PLAIN)
    }

    /// Counting the walks one way. Rounds meet blocks only before they start, to check convergence.
    fn count(&self, weighting: Weighting, size: u64) -> u64 {
        let block = self.block(size);
        let sweep = self.step(weighting, size);
        if self.in_rounds { block.max(sweep + 2 * self.arcs * size) } else { block + sweep }
    }
}
