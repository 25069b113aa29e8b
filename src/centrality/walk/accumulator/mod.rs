//! The weightings. Each has an *accumulator*: a small state for each node that sums the walks which
//! have arrived there, each multiplied by k(wait). `max_wait` and `backtracking=false` need other
//! accumulators, one for each [`SumMethod`].
//!
//! A new weighting adds its file here, and an arm to each `match` below and to those of [`after_wait`] and [`SumMethod::new`].

mod by_link;
mod decay;
mod direct;
mod exponential_sum;
mod hubs;
mod interface;
mod one_wait;
mod running;
mod waiting_time;
mod window;

use super::arithmetic::number::{CountResult, Number};
use super::arithmetic::simd;
use super::order::arcs::{Endpoints, TimeDirection};
use super::order::event_order::EventOrder;
use super::rules::{StepRules, SumMethod};
use crate::centrality::measure::Weighting;
use crate::progress::Progress;
use by_link::LinkAccumulator;
use decay::{Decay, ExponentialDecay, NoDecay};
use direct::DirectAccumulator;
pub(super) use interface::{Accumulator, WithAccumulator};
pub(super) use one_wait::after_wait;
use running::RunningAccumulator;
pub(super) use waiting_time::WaitingTimeAccumulator;
#[cfg(test)]
pub(super) use waiting_time::hub_threshold;
use window::WindowAccumulator;

pub(super) enum AnyAccumulator<'a, N> {
    Length(DecayAccumulator<'a, N, NoDecay>),
    Exponential(DecayAccumulator<'a, N, ExponentialDecay>),
    WaitingTime(Box<WaitingTimeAccumulator>),
    Direct(DirectAccumulator<'a, N>),
}

/// The accumulators of a weighting under which all walks decay alike.
pub(super) enum DecayAccumulator<'a, N, D: Decay> {
    Whole(RunningAccumulator<N, D>),
    Window(WindowAccumulator<N, D>),
    ByLink(LinkAccumulator<'a, N, D>),
}

/// The counts that the memory of an accumulator follows.
#[derive(Clone, Copy)]
pub(super) struct AccumulatorShape {
    pub nodes: u64,
    pub edges: u64,
    pub arcs: u64,
    /// The most distinct times at which arcs can arrive.
    pub arrival_times: u64,
}

impl<'a, N: Number> AnyAccumulator<'a, N> {
    /// An empty accumulator for a sweep over `order`.
    pub fn new(
        weighting: Weighting,
        order: &'a EventOrder<'a>,
        rules: &'a StepRules,
        direction: TimeDirection,
        progress: &Progress,
    ) -> CountResult<Self> {
        if rules.method(weighting) == SumMethod::Direct {
            return Ok(Self::Direct(DirectAccumulator::new(order, rules, direction, weighting, progress)?));
        }
        let ticks = order.edges.clock.ticks_per_unit();
        Ok(match weighting {
            Weighting::Length => {
                Self::Length(DecayAccumulator::new(NoDecay, order, rules, direction, progress))
            }
            Weighting::WaitingTime { time_scale } => {
                let scale = time_scale * ticks;
                let silent = progress.part(0.0, 0.0);
                let accumulator =
                    WaitingTimeAccumulator::new::<N>(order, direction, scale, simd::widest(), &silent)?;
                Self::WaitingTime(Box::new(accumulator))
            }
            Weighting::Exponential { half_life } => {
                let decay = ExponentialDecay::new(half_life * ticks, order.slack());
                Self::Exponential(DecayAccumulator::new(decay, order, rules, direction, progress))
            }
        })
    }

    /// The most bytes.
    pub fn memory(weighting: Weighting, method: SumMethod, shape: AccumulatorShape) -> u64 {
        match weighting {
            _ if method == SumMethod::Direct => DirectAccumulator::<N>::memory(shape.nodes, shape.arcs),
            Weighting::Length => DecayAccumulator::<N, NoDecay>::memory(method, shape),
            Weighting::WaitingTime { .. } => {
                WaitingTimeAccumulator::memory::<N>(shape.nodes, shape.arcs, shape.arrival_times)
            }
            Weighting::Exponential { .. } => DecayAccumulator::<N, ExponentialDecay>::memory(method, shape),
        }
    }

    pub fn run(&mut self, work: impl WithAccumulator<N>) -> CountResult<()> {
        match self {
            Self::Length(accumulator) => accumulator.run(work),
            Self::Exponential(accumulator) => accumulator.run(work),
            Self::WaitingTime(accumulator) => work.run(&mut **accumulator),
            Self::Direct(accumulator) => work.run(accumulator),
        }
    }
}

impl<'a, N: Number, D: Decay> DecayAccumulator<'a, N, D> {
    /// `rules` limit waits or backtracking, but not both.
    fn new(
        decay: D,
        order: &EventOrder<'_>,
        rules: &'a StepRules,
        direction: TimeDirection,
        progress: &Progress,
    ) -> Self {
        let nodes = order.edges.nodes;
        let arcs = Endpoints::tails(order.edges, direction).arcs();
        match (rules.lifetime, &rules.links) {
            (Some(lifetime), _) => {
                Self::Window(WindowAccumulator::new(nodes, arcs, lifetime, decay, progress))
            }
            (None, Some(links)) => Self::ByLink(LinkAccumulator::new(nodes, links, direction, decay)),
            (None, None) => Self::Whole(RunningAccumulator::new(nodes, decay)),
        }
    }

    fn memory(method: SumMethod, AccumulatorShape { nodes, edges, arcs, .. }: AccumulatorShape) -> u64 {
        match method {
            SumMethod::Window => WindowAccumulator::<N, D>::memory(nodes, arcs),
            SumMethod::ByLink => LinkAccumulator::<N, D>::memory(nodes, edges),
            SumMethod::Whole | SumMethod::Direct => RunningAccumulator::<N, D>::memory(nodes),
        }
    }

    fn run(&mut self, work: impl WithAccumulator<N>) -> CountResult<()> {
        match self {
            Self::Whole(accumulator) => work.run(accumulator),
            Self::Window(accumulator) => work.run(accumulator),
            Self::ByLink(accumulator) => work.run(accumulator),
        }
    }
}
