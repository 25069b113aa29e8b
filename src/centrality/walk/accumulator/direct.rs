//! The accumulator for any weighting under `max_wait`, `backtracking=false` or both: each node lists its
//! deposits, and a read adds up those that count. [`crate::centrality::walk::cost`] bounds that work.

use bytemuck::Zeroable;

use super::interface::Accumulator;
use super::one_wait::after_wait;
use crate::centrality::measure::Weighting;
use crate::centrality::walk::arithmetic::number::Number;
use crate::centrality::walk::order::arcs::{Endpoints, TimeDirection, strides};
use crate::centrality::walk::order::event_order::EventOrder;
use crate::centrality::walk::rules::StepRules;
use crate::error::Result;
use crate::graph::arrays::{bytes_of, prefetch, zeroed};
use crate::progress::Progress;

/// Stands for the neighbour to leave out where walks may backtrack.
const NOBODY: u32 = u32::MAX;

/// A node has room from `start` on, and `live..end` are the deposits that have not expired.
#[derive(Clone, Copy, Zeroable)]
struct LiveRange {
    start: u32,
    live: u32,
    end: u32,
}

#[derive(Clone, Copy, Zeroable)]
struct ListedDeposit<N> {
    time: u64,
    weight: N,
    neighbour: u32,
}

pub(in crate::centrality::walk) struct DirectAccumulator<'a, N> {
    ranges: Vec<LiveRange>,
    deposits: Vec<ListedDeposit<N>>,
    /// The tails and the heads of the arcs, unless walks may backtrack.
    endpoints: Option<[Endpoints<'a>; 2]>,
    lifetime: Option<u64>,
    weighting: Weighting,
    slack: f64,
    ticks_per_unit: f64,
    progress: Progress,
}

impl<'a, N: Number> DirectAccumulator<'a, N> {
    pub fn new(
        order: &'a EventOrder<'a>,
        rules: &StepRules,
        direction: TimeDirection,
        weighting: Weighting,
        progress: &Progress,
    ) -> Result<Self> {
        let edges = order.edges;
        let tails = Endpoints::tails(edges, direction);
        let heads = Endpoints::heads(edges, direction);
        let mut ranges: Vec<LiveRange> = zeroed(edges.nodes);
        for stride in strides(0..heads.arcs()) {
            progress.check()?;
            stride.for_each(|arc| ranges[heads.of(arc)].end += 1);
        }
        let mut start = 0;
        for range in &mut ranges {
            start += std::mem::replace(range, LiveRange { start, live: start, end: start }).end;
        }
        Ok(Self {
            ranges,
            deposits: zeroed(heads.arcs()),
            endpoints: (!rules.backtracking).then_some([tails, heads]),
            lifetime: rules.lifetime,
            weighting,
            slack: order.slack(),
            ticks_per_unit: edges.clock.ticks_per_unit(),
            progress: progress.clone(),
        })
    }

    pub fn memory(nodes: u64, arcs: u64) -> u64 {
        bytes_of::<LiveRange>(nodes) + bytes_of::<ListedDeposit<N>>(arcs)
    }
}

impl<N: Number> Accumulator<N> for DirectAccumulator<'_, N> {
    fn deposit(&mut self, node: usize, arc: usize, time: u64, weight: N) {
        let neighbour = self.endpoints.map_or(0, |[tails, _]| tails.of(arc) as u32);
        let range = &mut self.ranges[node];
        self.deposits[range.end as usize] = ListedDeposit { time, weight, neighbour };
        range.end += 1;
    }

    fn read(&mut self, node: usize, arc: usize, time: u64) -> N {
        // A batch of reads at a hub can take minutes. After a cancel the sweep fails at the batch's end.
        if self.progress.is_stopped() {
            return N::ZERO;
        }
        let range = &mut self.ranges[node];
        let has_expired = |deposit: &&ListedDeposit<N>| {
            self.lifetime.is_some_and(|lifetime| time - deposit.time >= lifetime)
        };
        range.live +=
            self.deposits[range.live as usize..range.end as usize].iter().take_while(has_expired).count()
                as u32;

        let left_out = self.endpoints.map_or(NOBODY, |[_, heads]| heads.of(arc) as u32);
        let live = self.deposits[range.live as usize..range.end as usize].iter();
        live.filter(|deposit| deposit.neighbour != left_out).fold(N::ZERO, |sum, deposit| {
            let wait = || (time - deposit.time) as f64 + self.slack;
            sum.plus(after_wait(self.weighting, deposit.weight, wait, self.ticks_per_unit))
        })
    }

    fn clear(&mut self) {
        self.ranges.iter_mut().for_each(|range| (range.live, range.end) = (range.start, range.start));
    }

    fn prefetch(&self, node: usize) {
        prefetch(&self.ranges, node);
    }
}
