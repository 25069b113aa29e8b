//! The edges that one computation sees: a stretch of time, a transition time and a direction.

use std::borrow::Cow;
use std::ops::Range;

use super::{Clock, Edges, Graph, NodeId, Time};

/// How long an edge takes to cross.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Delta {
    /// The same for every edge: 0 or more, a fraction of a tick too, and at most `u64::MAX` ticks.
    Uniform(Time),
    /// The edge's own transition time; one tick in a graph that has none.
    Own,
}

/// Keeps the edges with `from` ≤ time and time + transition ≤ `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scope {
    pub from: Option<Time>,
    pub to: Option<Time>,
    pub delta: Delta,
    pub directed: bool,
}

/// A [`Delta`] in ticks.
#[derive(Clone, Debug)]
pub(crate) enum Transit<'a> {
    /// A walk can go on `ticks` after the departure, and has by then waited `slack` of a tick.
    Uniform { ticks: u64, slack: f64 },
    /// One for each edge of the view.
    Own(Cow<'a, [u64]>),
}

/// The edges within a [`Scope`], in runs as in [`Edges`]. It may have none.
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
    pub transit: Transit<'a>,
}

impl EdgeView<'_> {
    pub fn len(&self) -> usize {
        self.sources.len()
    }

    /// The edges that leave at `times[run]`.
    #[inline]
    pub fn run(&self, run: usize) -> Range<usize> {
        (self.starts[run] - self.starts[0]) as usize..(self.starts[run + 1] - self.starts[0]) as usize
    }

    /// Each time with the edges that leave at it.
    pub fn runs(&self) -> impl DoubleEndedIterator<Item = (i64, Range<usize>)> + ExactSizeIterator {
        self.times.iter().enumerate().map(|(run, &time)| (time, self.run(run)))
    }

    /// Whole ticks from the departure of `edge` until a walk can go on.
    #[inline]
    pub fn transition(&self, edge: usize) -> u64 {
        match &self.transit {
            Transit::Uniform { ticks, .. } => *ticks,
            Transit::Own(transitions) => transitions[edge],
        }
    }

    /// Whether every transition time is above 0.
    pub fn is_strict(&self) -> bool {
        match &self.transit {
            Transit::Uniform { ticks, .. } => *ticks > 0,
            Transit::Own(transitions) => !transitions.contains(&0),
        }
    }

    /// When the last edge arrives.
    pub fn last_arrival(&self) -> Option<Time> {
        match self.scope.delta {
            Delta::Uniform(delta) => self.times.last().map(|&last| self.clock.time(last) + delta),
            Delta::Own => self
                .runs()
                .flat_map(|(time, run)| {
                    run.map(move |edge| i128::from(time) + i128::from(self.transition(edge)))
                })
                .max()
                .map(|ticks| self.clock.time(ticks)),
        }
    }

    /// A copy without the edges that arrive after the tick `last`.
    fn arriving_by(&self, last: i128) -> EdgeView<'static> {
        let mut kept = Edges::new(true);
        for (time, run) in self.runs() {
            for edge in run.filter(|&edge| i128::from(time) + i128::from(self.transition(edge)) <= last) {
                kept.push(self.sources[edge], self.targets[edge], time, self.transition(edge));
            }
        }
        EdgeView {
            nodes: self.nodes,
            scope: self.scope,
            clock: self.clock,
            sources: kept.sources.into(),
            targets: kept.targets.into(),
            times: kept.times.into(),
            starts: kept.starts.into(),
            transit: Transit::Own(kept.transitions.unwrap_or_default().into()),
        }
    }
}

impl Graph {
    /// The edges within `scope`. They are borrowed, unless `to` cuts through their own transitions.
    pub(crate) fn view(&self, scope: &Scope) -> EdgeView<'_> {
        let (edges, clock) = (&self.edges, self.clock);
        let (own, delta) = match (scope.delta, &edges.transitions) {
            (Delta::Uniform(delta), _) => (None, delta),
            (Delta::Own, None) => (None, clock.tick()),
            (Delta::Own, Some(own)) => (Some(own), Time::ZERO),
        };
        let runs_before = |tick: i128| edges.times.partition_point(|&time| i128::from(time) < tick);
        let first = scope.from.map_or(0, |from| runs_before(clock.ceil(from)));
        let end =
            scope.to.map_or(edges.times.len(), |to| runs_before(clock.floor(to - delta) + 1)).max(first);
        let range = edges.starts[first] as usize..edges.starts[end] as usize;
        let ticks = clock.ceil(delta);
        let view = EdgeView {
            nodes: self.labels.len(),
            scope: *scope,
            clock,
            sources: edges.sources[range.clone()].into(),
            targets: edges.targets[range.clone()].into(),
            times: edges.times[first..end].into(),
            starts: edges.starts[first..=end].into(),
            transit: match own {
                Some(own) => Transit::Own(own[range].into()),
                None => Transit::Uniform {
                    ticks: ticks.try_into().unwrap_or(u64::MAX),
                    slack: (clock.time(ticks) - delta).0 as f64 / clock.tick().0 as f64,
                },
            },
        };
        match scope.to {
            Some(to) if own.is_some() => view.arriving_by(clock.floor(to)),
            _ => view,
        }
    }
}
