//! The weightings. Each has an *accumulator*: a small state for each node that sums the walks which
//! have arrived there, each multiplied by k(wait).
//!
//! The rest of the kernel matches on no weighting, so a new one adds its file here and an arm to
//! each `match` below.

mod exponential;
mod exponential_sum;
mod hubs;
mod length;
mod waiting_time;

use super::arcs::TimeDirection;
use super::event_order::EventOrder;
use super::events::Event;
use super::number::{CountResult, Number};
use super::simd;
use crate::centrality::measure::Weighting;
use crate::progress::Progress;
use exponential::ExponentialAccumulator;
use length::LengthAccumulator;
pub(super) use waiting_time::WaitingTimeAccumulator;
#[cfg(test)]
pub(super) use waiting_time::hub_threshold;

/// The walks that have arrived at each node. An arriving arc *deposits* the weight of its walks. Times are
/// in ticks and never go back.
pub(super) trait Accumulator<N> {
    fn deposit(&mut self, node: usize, time: u64, weight: N);

    /// The sum of the node's deposits, each weighted by how long it has waited.
    fn read(&mut self, node: usize, time: u64) -> N;

    /// Forgets every deposit.
    fn clear(&mut self);

    /// Prefetches the node's state.
    fn prefetch(&self, node: usize);

    /// Prefetches what the node's state points to, shortly before `event`. Its state was prefetched earlier.
    fn prefetch_entries(&self, _node: usize, _for: Event) {}
}

/// Work that is compiled once for each accumulator, so that its inner loop has no dispatch.
pub(super) trait WithAccumulator<N> {
    fn run(self, accumulator: &mut impl Accumulator<N>) -> CountResult<()>;
}

pub(super) enum AnyAccumulator<N> {
    Length(LengthAccumulator<N>),
    WaitingTime(Box<WaitingTimeAccumulator>),
    Exponential(ExponentialAccumulator<N>),
}

impl<N: Number> AnyAccumulator<N> {
    /// An empty accumulator for a sweep over `order`.
    pub fn new(
        weighting: Weighting,
        order: &EventOrder<'_>,
        direction: TimeDirection,
        progress: &Progress,
    ) -> CountResult<Self> {
        let (nodes, ticks) = (order.edges.nodes, order.edges.clock.ticks_per_unit());
        Ok(match weighting {
            Weighting::Length => Self::Length(LengthAccumulator::new(nodes)),
            Weighting::WaitingTime { time_scale } => {
                let (scale, silent) = (time_scale * ticks, progress.part(0.0, 0.0));
                let accumulator =
                    WaitingTimeAccumulator::new::<N>(order, direction, scale, simd::widest(), &silent)?;
                Self::WaitingTime(Box::new(accumulator))
            }
            Weighting::Exponential { half_life } => {
                Self::Exponential(ExponentialAccumulator::new(nodes, half_life * ticks, order.slack()))
            }
        })
    }

    /// The most bytes, if `arcs` arrive at up to `times` distinct times.
    pub fn memory(weighting: Weighting, nodes: u64, arcs: u64, times: u64) -> u64 {
        match weighting {
            Weighting::Length => LengthAccumulator::<N>::memory(nodes),
            Weighting::WaitingTime { .. } => WaitingTimeAccumulator::memory::<N>(nodes, arcs, times),
            Weighting::Exponential { .. } => ExponentialAccumulator::<N>::memory(nodes),
        }
    }

    pub fn run(&mut self, work: impl WithAccumulator<N>) -> CountResult<()> {
        match self {
            Self::Length(accumulator) => work.run(accumulator),
            Self::WaitingTime(accumulator) => work.run(&mut **accumulator),
            Self::Exponential(accumulator) => work.run(accumulator),
        }
    }
}

/// `walks · k(wait)` for a single wait, in ticks of which the graph's unit has `ticks_per_unit`.
#[inline]
pub(super) fn after_wait<N: Number>(
    weighting: Weighting,
    walks: N,
    wait: impl FnOnce() -> f64,
    ticks_per_unit: f64,
) -> N {
    match weighting {
        Weighting::Length => walks,
        Weighting::WaitingTime { time_scale } => {
            walks.times(N::of(1.0 / (1.0 + wait() / (time_scale * ticks_per_unit))))
        }
        Weighting::Exponential { half_life } => walks.halved(wait() / (half_life * ticks_per_unit)),
    }
}
