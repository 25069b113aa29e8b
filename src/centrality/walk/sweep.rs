//! One pass through time: an arc reads what its node holds when it leaves, and makes a deposit
//! when it arrives. Forward this counts the walks that end with each arc; backward, those that start.

use super::arcs::{Ends, LOOKAHEAD, Way};
use super::block::Block;
use super::ledger::{Decaying, Ledger, Sums, Waiting};
use super::number::{Attempt, Number};
use super::route::Route;
use super::simd;
use super::tape::{Event, Instants, Span};
use crate::centrality::Weighting;
use crate::graph::NodeId;
use crate::graph::memory::prefetch;
use crate::progress::Progress;

/// What arcs deposit, and what becomes of what they read.
pub(super) trait Flow<N> {
    /// If arcs pass on what they read, the share that they pass on.
    fn alpha(&self) -> Option<f64>;
    fn leave(&mut self, arc: usize, held: N);
    fn brings(&self, arc: usize) -> N;
}

/// Counts walks of any length: an arc brings itself, and `alpha` of what it read.
pub(super) struct Onward<'a, N> {
    pub held: &'a mut [N],
    pub alpha: N,
}

impl<N: Number> Flow<N> for Onward<'_, N> {
    fn alpha(&self) -> Option<f64> {
        Some(self.alpha.over(N::ONE))
    }

    #[inline(always)]
    fn leave(&mut self, arc: usize, held: N) {
        self.held[arc] = held;
    }

    #[inline(always)]
    fn brings(&self, arc: usize) -> N {
        N::ONE.plus(self.alpha.times(self.held[arc]))
    }
}

/// A backward [`Onward`] over the results of a forward one, which it turns into scores as it
/// overwrites them. It needs one array where two sweeps at once need two.
pub(super) struct Scoring<'a, N> {
    pub onward: Onward<'a, N>,
    pub tails: Ends<'a>,
    pub scores: &'a mut [N],
}

impl<N: Number> Flow<N> for Scoring<'_, N> {
    fn alpha(&self) -> Option<f64> {
        self.onward.alpha()
    }

    #[inline(always)]
    fn leave(&mut self, arc: usize, ahead: N) {
        let held = std::mem::replace(&mut self.onward.held[arc], ahead);
        let score = &mut self.scores[self.tails.of(arc)];
        *score = score.plus(held.times(self.onward.brings(arc)));
    }

    #[inline(always)]
    fn brings(&self, arc: usize) -> N {
        self.onward.brings(arc)
    }
}

/// Takes given weights one step: the product with the line graph's matrix, less its alpha.
pub(super) struct OneStep<'a, N> {
    pub given: &'a [N],
    pub held: &'a mut [N],
}

impl<N: Number> Flow<N> for OneStep<'_, N> {
    fn alpha(&self) -> Option<f64> {
        None
    }

    #[inline(always)]
    fn leave(&mut self, arc: usize, held: N) {
        self.held[arc] = held;
    }

    #[inline(always)]
    fn brings(&self, arc: usize) -> N {
        self.given[arc]
    }
}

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
        self.route.play(self.way, instants, self.progress, &mut |spans| {
            self.batch(spans, ledger, &mut flow, &mut block)
        })
    }

    #[inline(never)]
    fn batch<N: Number>(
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
            match span.event {
                Event::Leave => {
                    for (first, nodes) in leaving.columns() {
                        for edge in span.edges(way) {
                            look_ahead(ledger, nodes, way, edge, Event::Leave);
                            latest = ledger.read(nodes[edge].index(), span.time);
                            flow.leave(first + edge, latest);
                        }
                    }
                }
                Event::Arrive => {
                    for (first, nodes) in arriving.columns() {
                        for edge in span.edges(way) {
                            look_ahead(ledger, nodes, way, edge, Event::Arrive);
                            ledger.deposit(nodes[edge].index(), span.time, flow.brings(first + edge));
                        }
                    }
                }
                Event::Block => self.block(span, ledger, flow, block)?,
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

#[inline(always)]
fn look_ahead<N>(ledger: &impl Ledger<N>, nodes: &[NodeId], way: Way, edge: usize, event: Event) {
    prefetch(nodes, way.ahead(edge, 8 * LOOKAHEAD));
    if let Some(node) = nodes.get(way.ahead(edge, LOOKAHEAD)) {
        ledger.expect(node.index());
    }
    if let Some(node) = nodes.get(way.ahead(edge, LOOKAHEAD / 4)) {
        ledger.expect_soon(node.index(), event);
    }
}
