//! One pass through time: an arc reads what its node holds when it leaves, and makes a deposit
//! when it arrives. Forward this counts the walks that end with each arc; backward, those that start.

use super::arcs::{Ends, LOOKAHEAD, Way};
use super::block::Block;
use super::flow::Flow;
use super::ledger::{Decaying, Ledger, Sums, Waiting};
use super::number::{Attempt, Number};
use super::route::Route;
use super::simd;
use super::tape::{Event, Instants, Span};
use crate::centrality::Weighting;
use crate::graph::NodeId;
use crate::progress::Progress;

/// The state of this many nodes stays in the cache.
const CACHED_NODES: usize = 1 << 15;

enum AnyLedger<N> {
    Length(Sums<N>),
    Exponential(Decaying<N>),
    WaitingTime(Box<Waiting>),
}

/// Sweeps one way under one weighting, as often as needed.
pub(super) struct Sweeper<'a, N> {
    route: &'a Route<'a>,
    way: Way,
    ledger: AnyLedger<N>,
    used: bool,
}

impl<'a, N: Number> Sweeper<'a, N> {
    pub fn new(route: &'a Route<'a>, way: Way, weighting: Weighting, progress: &Progress) -> Attempt<Self> {
        let (nodes, ticks) = (route.edges.nodes, route.edges.clock.ticks_per_unit());
        let ledger = match weighting {
            Weighting::Length => AnyLedger::Length(Sums::new(nodes)),
            Weighting::Exponential { half_life } => {
                AnyLedger::Exponential(Decaying::new(nodes, half_life * ticks, route.slack()))
            }
            Weighting::WaitingTime { time_scale } => {
                let silent = progress.part(0.0, 0.0);
                let ledger = Waiting::new::<N>(route, way, time_scale * ticks, simd::widest(), &silent)?;
                AnyLedger::WaitingTime(Box::new(ledger))
            }
        };
        Ok(Self { route, way, ledger, used: false })
    }

    pub fn sweep(&mut self, flow: impl Flow<N>, progress: &Progress) -> Attempt<()> {
        let pass = Pass { route: self.route, way: self.way, clear: self.used, progress };
        self.used = true;
        match &mut self.ledger {
            AnyLedger::Length(ledger) => pass.run(ledger, flow),
            AnyLedger::Exponential(ledger) => pass.run(ledger, flow),
            AnyLedger::WaitingTime(ledger) => pass.run(&mut **ledger, flow),
        }
    }
}

struct Pass<'a> {
    route: &'a Route<'a>,
    way: Way,
    clear: bool,
    progress: &'a Progress,
}

impl Pass<'_> {
    fn run<N: Number>(&self, ledger: &mut impl Ledger<N>, mut flow: impl Flow<N>) -> Attempt<()> {
        if self.clear {
            ledger.clear();
        }
        let instants = if flow.alpha().is_some() { Instants::Together } else { Instants::ArriveFirst };
        let mut block = Block::new();
        self.route.play(self.way, instants, self.progress, &mut |spans| match self.route.edges.scope.directed
        {
            true => self.batch::<N, false>(spans, ledger, &mut flow, &mut block),
            false => self.batch::<N, true>(spans, ledger, &mut flow, &mut block),
        })
    }

    #[inline(never)]
    fn batch<N: Number, const MUTUAL: bool>(
        &self,
        spans: &[Span],
        ledger: &mut impl Ledger<N>,
        flow: &mut impl Flow<N>,
        block: &mut Block<N>,
    ) -> Attempt<()> {
        let (edges, way) = (self.route.edges, self.way);
        let (leaving, arriving) = (Ends::leaving(edges, way), Ends::arriving(edges, way));
        let mut latest = N::ZERO;
        for span in spans {
            // One arc alone cannot go on from itself, so it needs no block.
            let alone = span.event == Event::Block && !MUTUAL && span.end - span.start == 1;
            if span.leaves() || alone {
                for edge in span.edges(way) {
                    for (first, nodes) in leaving.sides::<MUTUAL>() {
                        look_ahead(ledger, nodes, way, edge, Event::Leave);
                        latest = ledger.read(nodes[edge].index(), span.time);
                        flow.leave(first + edge, latest);
                    }
                }
            }
            if let Some(time) = span.arrival().or(alone.then_some(span.time)) {
                for edge in span.edges(way) {
                    for (first, nodes) in arriving.sides::<MUTUAL>() {
                        look_ahead(ledger, nodes, way, edge, Event::Arrive);
                        ledger.deposit(nodes[edge].index(), time, flow.brings(first + edge));
                    }
                }
            } else if span.event == Event::Block {
                self.block(span, ledger, flow, block)?;
            }
        }
        // Not needed for a right answer, but it spares the rest of a sweep that has overflowed.
        latest.in_range().map(drop)
    }

    /// An arc that takes no time reads what its node held before, plus what the block brings there.
    #[inline(never)]
    fn block<N: Number>(
        &self,
        span: &Span,
        ledger: &mut impl Ledger<N>,
        flow: &mut impl Flow<N>,
        block: &mut Block<N>,
    ) -> Attempt<()> {
        let (edges, progress) = (self.route.edges, self.progress);
        // Fetching ahead pays only across short runs. Within a long one, the fetches overlap anyway.
        let fetched = if edges.nodes > CACHED_NODES { LOOKAHEAD } else { 0 };
        for edge in span.edges(self.way).take(fetched).map(|edge| self.way.ahead(edge, LOOKAHEAD)) {
            for node in [edges.sources.get(edge), edges.targets.get(edge)].into_iter().flatten() {
                ledger.expect(node.index());
                block.graph.expect(*node);
            }
        }
        block.graph.load(edges, span.start as usize..span.end as usize, self.way, progress)?;
        let holds = |node: NodeId| ledger.read(node.index(), span.time);
        let (graph, earlier, brought) = block.solve(flow.alpha().unwrap_or_default(), holds, progress)?;
        let held = |position: u32| earlier[position as usize].plus(brought[position as usize]);
        for link in &graph.links {
            progress.check()?;
            flow.leave(link.edge as usize, held(link.from));
            if graph.mutual {
                flow.leave(edges.len() + link.edge as usize, held(link.to));
            }
        }
        for (node, &weight) in graph.nodes().iter().zip(brought).filter(|&(_, &weight)| weight != N::ZERO) {
            progress.check()?;
            ledger.deposit(node.index(), span.time, weight.in_range()?);
        }
        Ok(())
    }
}

/// Asks for the state of the nodes that come up after `edge`.
#[inline(always)]
fn look_ahead<N>(ledger: &impl Ledger<N>, nodes: &[NodeId], way: Way, edge: usize, event: Event) {
    if let Some(node) = nodes.get(way.ahead(edge, LOOKAHEAD)) {
        ledger.expect(node.index());
    }
    if let Some(node) = nodes.get(way.ahead(edge, LOOKAHEAD / 4)) {
        ledger.expect_soon(node.index(), event);
    }
}
