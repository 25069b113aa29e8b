//! Which arc a walk may take after which: `max_wait` and `backtracking`, in the form that sweeps need.

use super::order::arcs::TimeDirection;
use super::order::event_order::EventOrder;
use crate::centrality::measure::{Counting, Weighting};
use crate::error::Result;
use crate::graph::{Delta, EdgeView, PairNumbers, Time};
use crate::progress::Progress;

/// How the sum of a node's deposits is kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SumMethod {
    /// Every deposit counts for every later arc.
    Whole,
    /// Deposits expire, and all decay alike.
    Window,
    /// One neighbour's deposits are left out, and all decay alike.
    ByLink,
    /// A read adds up the deposits that count, one by one.
    Direct,
}

impl SumMethod {
    pub fn new(weighting: Weighting, limits_waits: bool, backtracking: bool) -> Self {
        let decays_alike = match weighting {
            Weighting::Length | Weighting::Exponential { .. } => true,
            Weighting::WaitingTime { .. } => false,
        };
        match (limits_waits, backtracking, decays_alike) {
            (false, true, _) => Self::Whole,
            (true, true, true) => Self::Window,
            (false, false, true) => Self::ByLink,
            (true, false, _) | (_, _, false) => Self::Direct,
        }
    }

    /// The methods that a job may use. A `max_wait` that no wait in its view exceeds is no limit.
    pub fn possible(weighting: Weighting, counting: Counting) -> [Self; 2] {
        [counting.max_wait.is_some(), false]
            .map(|limits_waits| Self::new(weighting, limits_waits, counting.backtracking))
    }
}

pub(super) struct StepRules {
    /// A deposit counts for the arcs that leave fewer than this many ticks later.
    pub lifetime: Option<u64>,
    pub backtracking: bool,
    /// Present if a sweep uses [`SumMethod::ByLink`].
    pub links: Option<LinkNumbers>,
}

impl StepRules {
    /// The rules for sweeps under any of `weightings`.
    pub fn new(
        order: &EventOrder<'_>,
        counting: Counting,
        weightings: &[Weighting],
        progress: &Progress,
    ) -> Result<Self> {
        let lifetime = counting.max_wait.and_then(|max_wait| lifetime(order, max_wait));
        let mut rules = Self { lifetime, backtracking: counting.backtracking, links: None };
        if weightings.iter().any(|&weighting| rules.method(weighting) == SumMethod::ByLink) {
            rules.links = Some(LinkNumbers::of(order.edges, progress)?);
        }
        Ok(rules)
    }

    /// The most bytes that [`StepRules::new`] takes.
    pub fn memory(edges: u64, counting: Counting) -> u64 {
        if counting.backtracking { 0 } else { PairNumbers::memory(edges) }
    }

    pub fn method(&self, weighting: Weighting) -> SumMethod {
        SumMethod::new(weighting, self.lifetime.is_some(), self.backtracking)
    }
}

/// `None` if no wait is longer than `max_wait`.
fn lifetime(order: &EventOrder<'_>, max_wait: Time) -> Option<u64> {
    let clock = order.edges.clock;
    // An arrival between two ticks is an event at the later one, by when it has already waited.
    let waited = match order.edges.scope.delta {
        Delta::Uniform(delta) => clock.time(clock.ceil(delta)) - delta,
        Delta::Own => Time::ZERO,
    };
    u64::try_from(clock.floor(max_wait - waited) + 1).ok().filter(|&lifetime| lifetime <= order.duration())
}

/// Two numbers for each pair of neighbours, which differ in the last bit: one for what each has had from the other.
pub(super) struct LinkNumbers {
    /// By edge: the link by which its source hears from its target.
    at_source: Vec<u32>,
    pub count: usize,
}

impl LinkNumbers {
    fn of(edges: &EdgeView<'_>, progress: &Progress) -> Result<Self> {
        let PairNumbers { of_edge: mut at_source, count } = PairNumbers::of(edges, false, progress)?;
        for (link, (source, target)) in at_source.iter_mut().zip(edges.sources.iter().zip(&*edges.targets)) {
            *link = 2 * *link + u32::from(source > target);
        }
        Ok(Self { at_source, count: 2 * count })
    }

    /// The link by which the tail of `arc` hears from its head: the one that the arc must leave out.
    #[inline(always)]
    pub fn back(&self, arc: usize, direction: TimeDirection) -> u32 {
        let against = arc.checked_sub(self.at_source.len());
        let is_reversed = against.is_some() ^ (direction == TimeDirection::Backward);
        self.at_source[against.unwrap_or(arc)] ^ u32::from(is_reversed)
    }

    /// The link by which the head of `arc` hears from its tail: the one that the arc adds to.
    #[inline(always)]
    pub fn along(&self, arc: usize, direction: TimeDirection) -> u32 {
        self.back(arc, direction) ^ 1
    }

    /// One of the links of `edge`, if there is such an edge.
    #[inline(always)]
    pub fn of_edge(&self, edge: usize) -> Option<u32> {
        self.at_source.get(edge).copied()
    }
}
