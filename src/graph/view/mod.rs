//! The edges that one computation sees: a stretch of time, a transition time and a direction.

pub(super) mod buckets;
pub(super) mod pairs;
pub(super) mod restrictions;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::arrays::bytes_of;
use super::column::filtered;
use super::edges::Edges;
use super::edges::optional::OptionalSlices;
use super::node_id::NodeId;
use super::nodes::node_set::NodeSet;
use super::scope::{Delta, Scope};
use super::shape::Shape;
use super::temporal::TemporalGraph;
use crate::time::{Clock, Time};

/// The nodes at which walks must start and end, where that is not every node.
#[derive(Clone, Debug, Default)]
pub(crate) struct WalkEnds {
    pub from: Option<Arc<NodeSet>>,
    pub to: Option<Arc<NodeSet>>,
}

impl WalkEnds {
    /// The same sets under new numbers. `old` lists the old number of each new one.
    pub fn renumbered(&self, old: &[NodeId]) -> Self {
        let renumber = |set: &Arc<NodeSet>| Arc::new(set.renumbered(old));
        Self { from: self.from.as_ref().map(renumber), to: self.to.as_ref().map(renumber) }
    }
}

/// A [`Delta`] in ticks.
#[derive(Clone, Copy, Debug)]
pub(crate) enum TransitionTicks<'a> {
    /// A walk can go on `ticks` after the departure, and has by then waited `slack` of a tick.
    Uniform { ticks: u64, slack: f64 },
    /// One for each edge of the view.
    Own(&'a [u64]),
}

/// The edges within a [`Scope`], in moments as in [`Edges`]. It may have none.
#[derive(Clone, Debug)]
pub(crate) struct EdgeView<'a> {
    /// Node numbers are below this.
    pub nodes: usize,
    pub scope: Scope,
    pub clock: Clock,
    pub sources: Cow<'a, [NodeId]>,
    pub targets: Cow<'a, [NodeId]>,
    pub times: Cow<'a, [i64]>,
    /// Positions in the whole graph: `starts[0]` is the view's edge 0.
    pub starts: Cow<'a, [u32]>,
    /// It has transition times only if the scope uses the edges' own.
    pub optional: OptionalSlices<'a>,
    pub walk_ends: WalkEnds,
    /// The transition time of every edge that has none of its own, as in [`TransitionTicks::Uniform`].
    uniform: (u64, f64),
}

impl EdgeView<'_> {
    /// The bytes that [`TemporalGraph::view`] takes: 0 unless it has to copy the edges.
    pub fn memory(shape: Shape, scope: &Scope) -> u64 {
        if scope.delta == Delta::Own && scope.to.is_some() { Self::copy_memory(shape) } else { 0 }
    }

    /// The bytes that [`EdgeView::filter`] takes.
    pub fn copy_memory(shape: Shape) -> u64 {
        Edges::memory(shape.edges, shape.times, shape.columns) + bytes_of::<bool>(shape.edges)
    }

    pub fn len(&self) -> usize {
        self.sources.len()
    }

    /// The edges that leave at `times[moment]`.
    #[inline]
    pub fn moment(&self, moment: usize) -> Range<usize> {
        (self.starts[moment] - self.starts[0]) as usize..(self.starts[moment + 1] - self.starts[0]) as usize
    }

    /// The departure of `edge`, by a binary search.
    pub fn time_of(&self, edge: usize) -> i64 {
        self.times[self.starts.partition_point(|&start| (start - self.starts[0]) as usize <= edge) - 1]
    }

    /// The edges' weights, if they have any and those count.
    pub fn weights(&self) -> Option<&[f64]> {
        self.optional.weights.as_deref().filter(|_| self.scope.weighted)
    }

    /// Each time with the edges that leave at it.
    pub fn moments(&self) -> impl DoubleEndedIterator<Item = (i64, Range<usize>)> + ExactSizeIterator {
        self.times.iter().enumerate().map(|(moment, &time)| (time, self.moment(moment)))
    }

    #[inline]
    pub fn transition_ticks(&self) -> TransitionTicks<'_> {
        let (ticks, slack) = self.uniform;
        self.optional
            .transitions
            .as_deref()
            .map_or(TransitionTicks::Uniform { ticks, slack }, TransitionTicks::Own)
    }

    /// Whole ticks from the departure of `edge` until a walk can go on.
    #[inline]
    pub fn transition(&self, edge: usize) -> u64 {
        match self.transition_ticks() {
            TransitionTicks::Uniform { ticks, .. } => ticks,
            TransitionTicks::Own(transitions) => transitions[edge],
        }
    }

    /// When `edge`, which leaves at `time`, arrives.
    pub fn arrival(&self, time: i64, edge: usize) -> Time {
        match self.scope.delta {
            Delta::Uniform(delta) => self.clock.time(time) + delta,
            Delta::Own => self.clock.time(i128::from(time) + i128::from(self.transition(edge))),
        }
    }

    /// Whether every transition time is above 0.
    pub fn is_strict(&self) -> bool {
        match self.transition_ticks() {
            TransitionTicks::Uniform { ticks, .. } => ticks > 0,
            TransitionTicks::Own(transitions) => !transitions.contains(&0),
        }
    }

    /// When the last edge arrives.
    pub fn last_arrival(&self) -> Option<Time> {
        match self.scope.delta {
            Delta::Uniform(delta) => self.times.last().map(|&last| self.clock.time(last) + delta),
            Delta::Own => self
                .moments()
                .flat_map(|(time, moment)| {
                    moment.map(move |edge| i128::from(time) + i128::from(self.transition(edge)))
                })
                .max()
                .map(|ticks| self.clock.time(ticks)),
        }
    }

    /// A copy with only the edges for which `keep(time, edge)` is true. It is called in order of time.
    pub fn filter(&self, mut keep: impl FnMut(i64, usize) -> bool) -> EdgeView<'static> {
        let mut kept = Vec::with_capacity(self.len());
        let mut times = Vec::with_capacity(self.times.len());
        let mut starts = Vec::with_capacity(self.starts.len());
        let mut count = 0;
        for (time, moment) in self.moments() {
            let start = count;
            kept.extend(moment.map(|edge| keep(time, edge)).inspect(|&is_kept| count += u32::from(is_kept)));
            if count > start {
                times.push(time);
                starts.push(start);
            }
        }
        starts.push(count);
        EdgeView {
            sources: filtered(&self.sources, &kept).into(),
            targets: filtered(&self.targets, &kept).into(),
            optional: self.optional.filtered(&kept),
            times: times.into(),
            starts: starts.into(),
            walk_ends: self.walk_ends.clone(),
            ..*self
        }
    }

    /// A copy with only the `picked` edges, which are in ascending order. It takes time only for those.
    pub fn pick(&self, picked: &[usize]) -> EdgeView<'static> {
        let mut times = Vec::new();
        let mut starts = Vec::new();
        for (position, time) in (0..).zip(picked.iter().map(|&edge| self.time_of(edge))) {
            if times.last() != Some(&time) {
                times.push(time);
                starts.push(position);
            }
        }
        starts.push(picked.len() as u32);
        EdgeView {
            sources: picked.iter().map(|&edge| self.sources[edge]).collect(),
            targets: picked.iter().map(|&edge| self.targets[edge]).collect(),
            optional: self.optional.picked(picked),
            times: times.into(),
            starts: starts.into(),
            walk_ends: self.walk_ends.clone(),
            ..*self
        }
    }

    /// The same edges with other endpoints, which are numbered below `nodes`. Walks may end anywhere.
    pub fn with_endpoints<'a>(
        &'a self,
        nodes: usize,
        [sources, targets]: [Cow<'a, [NodeId]>; 2],
    ) -> EdgeView<'a> {
        EdgeView {
            nodes,
            sources,
            targets,
            optional: self.optional.borrowed(),
            times: Cow::Borrowed(&self.times),
            starts: Cow::Borrowed(&self.starts),
            walk_ends: WalkEnds::default(),
            ..*self
        }
    }
}

impl TemporalGraph {
    /// The edges within `scope`. They are borrowed, unless `to` cuts through their own transitions.
    pub fn view(&self, scope: &Scope) -> EdgeView<'_> {
        let edges = &self.edges;
        let clock = self.clock;
        let (uses_own, delta) = match (scope.delta, &edges.optional.transitions) {
            (Delta::Uniform(delta), _) => (false, delta),
            (Delta::Own, None) => (false, clock.tick()),
            (Delta::Own, Some(_)) => (true, Time::ZERO),
        };
        let moments_before = |tick: i128| edges.times.partition_point(|&time| i128::from(time) < tick);
        let first = scope.from.map_or(0, |from| moments_before(clock.ceil(from)));
        let end =
            scope.to.map_or(edges.times.len(), |to| moments_before(clock.floor(to - delta) + 1)).max(first);
        let range = edges.starts[first] as usize..edges.starts[end] as usize;
        let ticks = clock.ceil(delta);
        let slack = (clock.time(ticks) - delta).0 as f64 / clock.tick().0 as f64;
        let mut optional = edges.optional.slices(range.clone());
        optional.transitions.take_if(|_| !uses_own);
        let view = EdgeView {
            nodes: self.labels.len(),
            scope: *scope,
            clock,
            sources: edges.sources[range.clone()].into(),
            targets: edges.targets[range].into(),
            times: edges.times[first..end].into(),
            starts: edges.starts[first..=end].into(),
            optional,
            walk_ends: WalkEnds::default(),
            uniform: (ticks.try_into().unwrap_or(u64::MAX), slack),
        };
        match scope.to.map(|to| clock.floor(to)) {
            Some(last) if uses_own => {
                view.filter(|time, edge| i128::from(time) + i128::from(view.transition(edge)) <= last)
            }
            _ => view,
        }
    }
}
