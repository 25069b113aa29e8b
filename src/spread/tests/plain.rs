//! The model as its definition states it, on a list of arcs with exact times.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::graph::{RestrictedGraph, Scope, Time};
use crate::progress::Progress;
use crate::spread::{SimulationParams, StartTime};

pub struct PlainArc {
    pub source: usize,
    pub target: usize,
    pub leaves: Time,
    pub arrives: Time,
    pub weight: f64,
}

pub struct PlainModel {
    pub nodes: usize,
    pub arcs: Vec<PlainArc>,
    /// Each way in which a run can start, all equally likely: its nodes, and when each is reached.
    pub starts: Vec<Vec<(usize, Time)>>,
}

impl PlainModel {
    pub fn new(graph: &RestrictedGraph<'_>, scope: &Scope, params: &SimulationParams) -> Self {
        let all = graph.graph.view(scope);
        let kept = graph.view(scope, &Progress::default()).unwrap();
        let mut arcs = Vec::new();
        for edge in 0..kept.len() {
            let ends = [kept.sources[edge].index(), kept.targets[edge].index()];
            let time = kept.time_of(edge);
            for [source, target] in
                [ends, [ends[1], ends[0]]].into_iter().take(if scope.directed { 1 } else { 2 })
            {
                let weight = kept.weights().map_or(1.0, |weights| weights[edge]);
                arcs.push(PlainArc {
                    source,
                    target,
                    leaves: kept.clock.time(time),
                    arrives: kept.arrival(time, edge),
                    weight,
                });
            }
        }
        let mut first_edges = BTreeMap::new();
        for edge in (0..all.len()).rev() {
            first_edges.extend([all.sources[edge], all.targets[edge]].map(|node| (node, all.time_of(edge))));
        }
        let sets: Vec<Vec<_>> = match graph.start_nodes() {
            Some(cases) => vec![cases.iter().collect()],
            None => first_edges.keys().map(|&node| vec![node]).collect(),
        };
        let first = all.times[0];
        let last = all.times[all.times.len() - 1];
        let ticks: Vec<Option<i64>> = match params.start {
            StartTime::FirstEdge => vec![None],
            StartTime::Random => (first..=last).map(Some).collect(),
        };
        let mut starts = Vec::new();
        for (set, tick) in sets.iter().flat_map(|set| ticks.iter().map(move |tick| (set, tick))) {
            let kept = set.iter().filter(|&&node| graph.exclude().is_none_or(|excluded| !excluded.has(node)));
            let time = |node| all.clock.time(tick.or(first_edges.get(node).copied()).unwrap_or(first));
            starts.push(kept.map(|node| (node.index(), time(node))).collect());
        }
        Self { nodes: all.nodes, arcs, starts }
    }

    /// When each node is reached, if the `passing` arcs pass it on and each node is infectious for its `lengths`.
    pub fn reach(&self, start: &[(usize, Time)], passing: &[bool], lengths: &[f64]) -> Vec<Option<Time>> {
        let mut reached = vec![None; self.nodes];
        let mut coming = Vec::from_iter(start.iter().map(|&(node, time)| (time, node)));
        while let Some(&(now, node)) = coming.iter().filter(|&&(_, node)| reached[node].is_none()).min() {
            reached[node] = Some(now);
            for (arc, _) in
                self.arcs.iter().zip(passing).filter(|&(arc, &passes)| passes && arc.source == node)
            {
                if now <= arc.leaves && (arc.leaves - now).to_f64() <= lengths[node] {
                    coming.push((arc.arrives, arc.target));
                }
            }
        }
        reached
    }

    fn chance(arc: &PlainArc, transmission: f64) -> f64 {
        1.0 - (1.0 - transmission).powf(arc.weight)
    }

    /// The chance of reaching each node with no recovery, summed over all subsets of the arcs.
    pub fn exact_chances(&self, transmission: f64) -> Vec<f64> {
        let mut chances = vec![0.0; self.nodes];
        for subset in 0..1u32 << self.arcs.len() {
            let passing = Vec::from_iter((0..self.arcs.len()).map(|arc| subset >> arc & 1 == 1));
            let factors = self.arcs.iter().map(|arc| Self::chance(arc, transmission)).zip(&passing);
            let chance: f64 =
                factors.map(|(chance, &passes)| if passes { chance } else { 1.0 - chance }).product();
            for start in &self.starts {
                let reached = self.reach(start, &passing, &vec![f64::INFINITY; self.nodes]);
                for (sum, _) in chances.iter_mut().zip(reached).filter(|(_, time)| time.is_some()) {
                    *sum += chance / self.starts.len() as f64;
                }
            }
        }
        chances
    }

    /// The same with recovery, from runs that toss a coin for every arc.
    pub fn sampled_chances(&self, transmission: f64, mean: f64, runs: u32, rng: &mut Rng) -> Vec<f64> {
        let mut counts = vec![0; self.nodes];
        for _ in 0..runs {
            let passing =
                Vec::from_iter(self.arcs.iter().map(|arc| rng.f64() < Self::chance(arc, transmission)));
            let lengths = Vec::from_iter((0..self.nodes).map(|_| -mean * (1.0 - rng.f64()).ln()));
            let reached = self.reach(&self.starts[rng.usize(..self.starts.len())], &passing, &lengths);
            counts.iter_mut().zip(reached).for_each(|(count, time)| *count += u32::from(time.is_some()));
        }
        counts.into_iter().map(|count| f64::from(count) / f64::from(runs)).collect()
    }
}
