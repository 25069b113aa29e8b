//! Harmonic temporal closeness (Oettershagen and Mutzel, 2020): the sum of 1 / duration of the
//! fastest path to each other node, from its first departure to its last arrival.
//!
//! Of all the paths that have reached a node, only the one that set out last can begin a fastest
//! path onwards. So one sweep in time order, carrying that latest start, finds every duration from
//! a source. Eight sources share a sweep, and an edge that helps none of them costs one comparison.

use std::array;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::adjacency::{each_arc, refill};
use super::parallel::{Tasks, max_threads};
use super::renumber::ActiveShape;
use crate::error::{Error, Result};
use crate::graph::arrays::bytes_of;
use crate::graph::{Delta, EdgeView, NodeId, TransitionTicks};
use crate::progress::{Progress, STRIDE};

const LANES: usize = 8;

/// For each source, the moment in which a path left it, or [`NEVER`].
type Starts = [i32; LANES];
const NEVER: i32 = -1;

/// Paths that are crossing an edge: when and where they arrive, and when they started.
type InTransit = Reverse<(i64, NodeId, Starts)>;

pub(super) fn memory(ActiveShape { nodes, arcs, .. }: ActiveShape) -> u64 {
    let senders_and_scores = bytes_of::<(NodeId, i64)>(nodes) + bytes_of::<f64>(nodes);
    let sweep = bytes_of::<Starts>(nodes) + bytes_of::<[f64; LANES]>(nodes) + bytes_of::<InTransit>(arcs);
    senders_and_scores + max_threads() as u64 * sweep
}

pub(super) fn scores(edges: &EdgeView<'_>, progress: &Progress) -> Result<Vec<f64>> {
    if !edges.is_strict() {
        return Err(Error::invalid_parameter(
            "delta",
            "temporal_closeness divides by the duration of a path, so every edge must take some time. \
             Pass a delta above 0.",
        ));
    }
    // In order of their first edge, so that each sweep can begin as late as possible.
    let mut senders = Vec::new();
    let mut has_sent = vec![false; edges.nodes];
    each_arc(edges, edges.scope.directed, &progress.part(0.0, 0.0), |arc| {
        if !std::mem::replace(&mut has_sent[arc.source.index()], true) {
            senders.push((arc.source, arc.time));
        }
    })?;
    let batches: &Vec<_> = &senders.chunks(LANES).collect();
    let mut scores = vec![0.0; edges.nodes];
    let start = || {
        let mut sweep = ClosenessSweep::new(edges);
        move |batch: usize| sweep.closeness(batches[batch], progress)
    };
    Tasks::new(batches.len(), 4 * edges.len()).run(progress, start, |batch, sums| {
        for ((source, _), sum) in batches[batch].iter().zip(sums) {
            scores[source.index()] = sum;
        }
    })?;
    Ok(scores)
}

struct ClosenessSweep<'a> {
    edges: &'a EdgeView<'a>,
    /// A transition time that all edges share, in the graph's unit. It may be a fraction of a tick,
    /// so it is left out of `fastest` and added at the end.
    shared_transition: Option<f64>,
    sources: [NodeId; LANES],
    /// For each node, the latest starts among the paths that have arrived.
    latest: Vec<Starts>,
    /// For each node, the shortest durations so far, in ticks.
    fastest: Vec<[f64; LANES]>,
    in_transit: BinaryHeap<InTransit>,
}

impl<'a> ClosenessSweep<'a> {
    fn new(edges: &'a EdgeView<'a>) -> Self {
        let shared_transition = match (edges.transition_ticks(), edges.scope.delta) {
            (TransitionTicks::Own(_), _) => None,
            (TransitionTicks::Uniform { .. }, Delta::Uniform(delta)) => Some(delta.to_f64()),
            (TransitionTicks::Uniform { .. }, Delta::Own) => Some(edges.clock.tick().to_f64()),
        };
        Self {
            edges,
            shared_transition,
            sources: Default::default(),
            latest: Vec::new(),
            fastest: Vec::new(),
            in_transit: BinaryHeap::new(),
        }
    }

    /// `sources` come with the times of their first edges, in that order. Spare lanes repeat the last.
    fn closeness(&mut self, sources: &[(NodeId, i64)], progress: &Progress) -> Result<[f64; LANES]> {
        let edges = self.edges;
        refill(&mut self.latest, edges.nodes, [NEVER; LANES], progress)?;
        refill(&mut self.fastest, edges.nodes, [f64::INFINITY; LANES], progress)?;
        self.in_transit.clear();
        self.sources = array::from_fn(|lane| sources[lane.min(sources.len() - 1)].0);
        for moment in edges.times.partition_point(|&time| time < sources[0].1)..edges.times.len() {
            self.arrive(edges.times[moment], progress)?;
            for edge in edges.moment(moment) {
                if edge % STRIDE == 0 {
                    progress.check()?;
                }
                self.cross(edges.sources[edge], edges.targets[edge], moment, edge);
                if !edges.scope.directed {
                    self.cross(edges.targets[edge], edges.sources[edge], moment, edge);
                }
            }
        }
        Ok(self.finish())
    }

    #[inline]
    fn arrive(&mut self, now: i64, progress: &Progress) -> Result<()> {
        while let Some(&Reverse((arrival, node, starts))) = self.in_transit.peek()
            && arrival <= now
        {
            progress.check()?;
            let latest = &mut self.latest[node.index()];
            *latest = array::from_fn(|lane| latest[lane].max(starts[lane]));
            self.in_transit.pop();
        }
        Ok(())
    }

    #[inline(always)]
    fn cross(&mut self, from: NodeId, to: NodeId, moment: usize, edge: usize) {
        let here = &self.latest[from.index()];
        let there = &self.latest[to.index()];
        let starts: Starts =
            array::from_fn(|lane| if self.sources[lane] == from { moment as i32 } else { here[lane] });
        if (0..LANES).fold(false, |any, lane| any | (starts[lane] > there[lane])) {
            self.relax(starts, to, moment, edge);
        }
    }

    /// Sends paths along `edge`, some of which started later than any that has reached its end.
    fn relax(&mut self, starts: Starts, to: NodeId, moment: usize, edge: usize) {
        let times = &*self.edges.times;
        let transition = self.edges.transition(edge);
        let own_transition = if self.shared_transition.is_some() { 0.0 } else { transition as f64 };
        for (fastest, start) in self.fastest[to.index()].iter_mut().zip(starts) {
            if start != NEVER {
                *fastest = fastest.min(times[moment].abs_diff(times[start as usize]) as f64 + own_transition);
            }
        }
        if let Some(arrival) = times[moment].checked_add_unsigned(transition) {
            self.in_transit.push(Reverse((arrival, to, starts)));
        }
    }

    /// Sums over the nodes.
    fn finish(&mut self) -> [f64; LANES] {
        for (lane, source) in self.sources.iter().enumerate() {
            self.fastest[source.index()][lane] = f64::INFINITY;
        }
        let per_unit = self.edges.clock.ticks_per_unit();
        let last = self.shared_transition.unwrap_or(0.0);
        let mut sums = [0.0; LANES];
        for fastest in &self.fastest {
            sums = array::from_fn(|lane| sums[lane] + 1.0 / (fastest[lane] / per_unit + last));
        }
        sums
    }
}
