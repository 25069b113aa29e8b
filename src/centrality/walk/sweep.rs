//! One pass through time. When an arc leaves, it reads `held` from its tail's accumulator. When it arrives,
//! it deposits the weight of its walks at its head. Forward this counts the walks that end with each arc;
//! backward, those that start with it.

use super::accumulator::{Accumulator, AnyAccumulator, WithAccumulator};
use super::block::{Block, BlockEdge};
use super::order::arcs::{Endpoints, LOOKAHEAD, TimeDirection};
use super::order::event_order::EventOrder;
use super::order::events::{Event, EventSpan, ZeroTransitions};

use super::arithmetic::number::{CountResult, Number};
use super::recurrence::Recurrence;
use super::rules::StepRules;
use crate::centrality::measure::Weighting;
use crate::graph::NodeId;
use crate::progress::Progress;

/// The state of this many nodes stays in the cache.
const CACHED_NODES: usize = 1 << 15;

/// Sweeps in one direction under one weighting, as often as needed.
pub(super) struct Sweeper<'a, N> {
    order: &'a EventOrder<'a>,
    direction: TimeDirection,
    accumulator: AnyAccumulator<'a, N>,
    used: bool,
}

impl<'a, N: Number> Sweeper<'a, N> {
    pub fn new(
        order: &'a EventOrder<'a>,
        rules: &'a StepRules,
        direction: TimeDirection,
        weighting: Weighting,
        progress: &Progress,
    ) -> CountResult<Self> {
        let accumulator = AnyAccumulator::new(weighting, order, rules, direction, progress)?;
        Ok(Self { order, direction, accumulator, used: false })
    }

    pub fn sweep(&mut self, recurrence: impl Recurrence<N>, progress: &Progress) -> CountResult<()> {
        let pass = SweepPass { order: self.order, direction: self.direction, clear: self.used, progress };
        self.used = true;
        self.accumulator.run((pass, recurrence))
    }
}

struct SweepPass<'a> {
    order: &'a EventOrder<'a>,
    direction: TimeDirection,
    clear: bool,
    progress: &'a Progress,
}

impl<N: Number, R: Recurrence<N>> WithAccumulator<N> for (SweepPass<'_>, R) {
    fn run(self, accumulator: &mut impl Accumulator<N>) -> CountResult<()> {
        let (pass, recurrence) = self;
        pass.run(accumulator, recurrence)
    }
}

impl SweepPass<'_> {
    fn run<N: Number>(
        &self,
        accumulator: &mut impl Accumulator<N>,
        mut recurrence: impl Recurrence<N>,
    ) -> CountResult<()> {
        if self.clear {
            accumulator.clear();
        }
        let zero_transitions = if recurrence.alpha().is_some() {
            ZeroTransitions::AsBlock
        } else {
            ZeroTransitions::ArriveFirst
        };
        let mut block = Block::new();
        let is_directed = self.order.edges.scope.directed;
        self.order.for_each_batch(self.direction, zero_transitions, self.progress, &mut |spans| {
            match is_directed {
                true => self.batch::<N, false>(spans, accumulator, &mut recurrence, &mut block),
                false => self.batch::<N, true>(spans, accumulator, &mut recurrence, &mut block),
            }
        })
    }

    #[inline(never)]
    fn batch<N: Number, const UNDIRECTED: bool>(
        &self,
        spans: &[EventSpan],
        accumulator: &mut impl Accumulator<N>,
        recurrence: &mut impl Recurrence<N>,
        block: &mut Block<N>,
    ) -> CountResult<()> {
        let edges = self.order.edges;
        let direction = self.direction;
        let tails = Endpoints::tails(edges, direction);
        let heads = Endpoints::heads(edges, direction);
        let mut latest = N::ZERO;
        for span in spans {
            // One arc alone cannot go on from itself, so it needs no block.
            let alone = span.event == Event::Block && !UNDIRECTED && span.end - span.start == 1;
            if span.leaves() || alone {
                for edge in span.edges(direction) {
                    for (first, nodes) in tails.unrolled_columns::<UNDIRECTED>() {
                        look_ahead(accumulator, nodes, direction, edge, Event::Leave);
                        latest = accumulator.read(nodes[edge].index(), first + edge, span.time);
                        recurrence.record(first + edge, latest);
                    }
                }
            }
            if let Some(time) = span.arrival().or(alone.then_some(span.time)) {
                for edge in span.edges(direction) {
                    for (first, nodes) in heads.unrolled_columns::<UNDIRECTED>() {
                        look_ahead(accumulator, nodes, direction, edge, Event::Arrive);
                        accumulator.deposit(
                            nodes[edge].index(),
                            first + edge,
                            time,
                            recurrence.walk_weight(first + edge),
                        );
                    }
                }
            } else if span.event == Event::Block {
                self.block(span, accumulator, recurrence, block)?;
            }
        }
        // Not needed for a right answer, but it ends a sweep early once it has overflowed.
        latest.in_range().map(drop)
    }

    /// An arc of a block reads its tail's sum from earlier times, plus what the block adds there.
    #[inline(never)]
    fn block<N: Number>(
        &self,
        span: &EventSpan,
        accumulator: &mut impl Accumulator<N>,
        recurrence: &mut impl Recurrence<N>,
        block: &mut Block<N>,
    ) -> CountResult<()> {
        let edges = self.order.edges;
        let progress = self.progress;
        // Prefetching pays only across short moments. Within a long one, the cache misses overlap anyway.
        let prefetched = if edges.nodes > CACHED_NODES { LOOKAHEAD } else { 0 };
        for edge in
            span.edges(self.direction).take(prefetched).map(|edge| self.direction.ahead(edge, LOOKAHEAD))
        {
            for node in [edges.sources.get(edge), edges.targets.get(edge)].into_iter().flatten() {
                accumulator.prefetch(node.index());
                block.graph.prefetch(*node);
            }
        }
        block.graph.load(edges, span.start as usize..span.end as usize, self.direction, progress)?;
        // Walks in a block may always backtrack, so any arc stands for all.
        let any_arc = span.start as usize;
        let earlier_sum = |node: NodeId| accumulator.read(node.index(), any_arc, span.time);
        let (graph, earlier, block_sums) = block.solve(
            edges,
            recurrence.alpha().unwrap_or_default(),
            recurrence.factors(),
            earlier_sum,
            progress,
        )?;
        let held = |position: u32| earlier[position as usize].plus(block_sums[position as usize]);
        for &BlockEdge { from, to, edge } in &graph.edges {
            progress.check()?;
            recurrence.record(edge as usize, held(from));
            if graph.undirected {
                recurrence.record(edges.len() + edge as usize, held(to));
            }
        }
        for (node, &weight) in graph.nodes().iter().zip(block_sums).filter(|&(_, &weight)| weight != N::ZERO)
        {
            progress.check()?;
            accumulator.deposit(node.index(), any_arc, span.time, weight.in_range()?);
        }
        Ok(())
    }
}

/// Prefetches the state of the nodes that come up after `edge`.
#[inline(always)]
fn look_ahead<N>(
    accumulator: &impl Accumulator<N>,
    nodes: &[NodeId],
    direction: TimeDirection,
    edge: usize,
    event: Event,
) {
    if let Some(node) = nodes.get(direction.ahead(edge, LOOKAHEAD)) {
        accumulator.prefetch(node.index());
    }
    accumulator.prefetch_edge(direction.ahead(edge, LOOKAHEAD));
    if let Some(node) = nodes.get(direction.ahead(edge, LOOKAHEAD / 4)) {
        accumulator.prefetch_entries(node.index(), event);
    }
}
