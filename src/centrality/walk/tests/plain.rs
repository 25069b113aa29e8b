//! The definition, three times over and with no regard for speed: every walk listed, the paper's
//! quadratic stream, and the explicit line graph with a dense solve.
//!
//! Weights are natural logarithms, so that they have any range without the kernels' wide numbers.

use std::collections::BTreeMap;

use crate::centrality::measure::{Step, Walk, Weighting};
use crate::graph::{Delta, Scope, TemporalGraph, Time};

/// The logarithm of each node's score.
pub(super) type LogScores = Vec<f64>;

#[derive(Clone, Copy)]
pub(super) struct PlainArc {
    pub tail: usize,
    pub head: usize,
    pub leaves: Time,
    pub arrives: Time,
}

/// A way to find the weight of the walks that end with each arc.
pub(super) type Method<'a> = &'a dyn Fn(&Plain, Step) -> Vec<f64>;

pub(super) struct Plain {
    pub nodes: usize,
    pub arcs: Vec<PlainArc>,
}

pub(super) fn log_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let terms = Vec::from_iter(terms);
    let top = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    if top.is_finite() { top + terms.iter().map(|term| (term - top).exp()).sum::<f64>().ln() } else { top }
}

pub(super) fn log_weight(weighting: Weighting, wait: Time) -> f64 {
    match weighting {
        Weighting::Length => 0.0,
        Weighting::WaitingTime { time_scale } => -(wait.to_f64() / time_scale).ln_1p(),
        Weighting::Exponential { half_life } => -wait.to_f64() / half_life * std::f64::consts::LN_2,
    }
}

impl Plain {
    pub fn new(graph: &TemporalGraph, scope: &Scope) -> Self {
        let (edges, mut arcs) = (&graph.edges, Vec::new());
        for (run, &time) in edges.times.iter().enumerate() {
            for edge in edges.run(run) {
                let transition = match (scope.delta, &edges.optional.transitions) {
                    (Delta::Uniform(delta), _) => delta,
                    (Delta::Own, own) => graph.clock.time(own.as_ref().map_or(1, |own| own[edge])),
                };
                let (tail, head) = (edges.sources[edge].index(), edges.targets[edge].index());
                let (leaves, arrives) = (graph.clock.time(time), graph.clock.time(time) + transition);
                if scope.from.is_none_or(|from| from <= leaves) && scope.to.is_none_or(|to| arrives <= to) {
                    arcs.push(PlainArc { tail, head, leaves, arrives });
                    arcs.extend((!scope.directed).then_some(PlainArc {
                        tail: head,
                        head: tail,
                        leaves,
                        arrives,
                    }));
                }
            }
        }
        Self { nodes: graph.labels.len(), arcs }
    }

    /// The same arcs with time running backward: walks that started with an arc now end with it.
    pub fn mirrored(&self) -> Self {
        let mirror = |arc: &PlainArc| PlainArc {
            tail: arc.head,
            head: arc.tail,
            leaves: Time::ZERO - arc.arrives,
            arrives: Time::ZERO - arc.leaves,
        };
        Self { nodes: self.nodes, arcs: self.arcs.iter().map(mirror).collect() }
    }

    /// The arcs that a walk can take just before `arc`, each with the wait between the two.
    pub fn before(&self, arc: usize) -> impl Iterator<Item = (usize, Time)> {
        let PlainArc { tail, leaves, .. } = self.arcs[arc];
        let fits = move |(_, other): &(usize, &PlainArc)| other.head == tail && other.arrives <= leaves;
        self.arcs.iter().enumerate().filter(fits).map(move |(index, other)| (index, leaves - other.arrives))
    }

    /// For each pair of consecutive arcs, the weight of the walks that pass through their node by them.
    pub fn passages(&self, params: &Walk, method: Method<'_>) -> Vec<(PlainArc, PlainArc, f64)> {
        let (ending, starting) = (method(self, params.incoming), method(&self.mirrored(), params.outgoing));
        let mut passages = Vec::new();
        for (second, starting) in starting.into_iter().enumerate() {
            for (first, wait) in self.before(second) {
                let weight = ending[first] + log_weight(params.middle, wait) + starting;
                passages.push((self.arcs[first], self.arcs[second], weight));
            }
        }
        passages
    }

    pub fn scores(&self, params: &Walk, method: Method<'_>) -> LogScores {
        let mut terms = vec![Vec::new(); self.nodes];
        self.passages(params, method).into_iter().for_each(|(arc, _, weight)| terms[arc.head].push(weight));
        terms.into_iter().map(log_sum).collect()
    }

    /// Lists every walk of up to `most` arcs.
    pub fn enumerated(&self, step: Step, most: u32) -> Vec<f64> {
        let walks_ending_with = |last| {
            let (mut open, mut weights) = (vec![(last, 1, 0.0)], Vec::new());
            while let Some((first, length, weight)) = open.pop() {
                weights.push(weight);
                open.extend(self.before(first).filter(|_| length < most).map(|(earlier, wait)| {
                    (earlier, length + 1, weight + step.alpha.ln() + log_weight(step.weighting, wait))
                }));
            }
            log_sum(weights)
        };
        (0..self.arcs.len()).map(walks_ending_with).collect()
    }

    /// The paper's Stream: each arc rescans all that has arrived at its node. Strict walks only.
    pub fn streamed(&self, step: Step) -> Vec<f64> {
        let mut order = Vec::from_iter(self.arcs.iter().enumerate());
        order.sort_by_key(|(_, arc)| arc.leaves);
        let mut arrived = vec![BTreeMap::<Time, f64>::new(); self.nodes];
        let mut weights = vec![0.0; self.arcs.len()];
        for (index, arc) in order {
            let earlier = arrived[arc.tail].range(..=arc.leaves);
            let waited =
                earlier.map(|(&time, weight)| weight + log_weight(step.weighting, arc.leaves - time));
            weights[index] = log_sum([0.0, step.alpha.ln() + log_sum(waited)]);
            let sum = arrived[arc.head].entry(arc.arrives).or_insert(f64::NEG_INFINITY);
            *sum = log_sum([*sum, weights[index]]);
        }
        weights
    }

    /// The paper's DlgMa: (I − A)⁻¹·1, with A the matrix of the line graph.
    pub fn inverted(&self, step: Step) -> Vec<f64> {
        self.solve(step).expect("the walks diverge").into_iter().map(f64::ln).collect()
    }

    /// The alpha from which the walks diverge, or 1 if that is less.
    pub fn alpha_limit(&self) -> f64 {
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..30 {
            let alpha = f64::midpoint(low, high);
            let converges = self.solve(Step { alpha, weighting: Weighting::Length }).is_some();
            *(if converges { &mut low } else { &mut high }) = alpha;
        }
        high
    }

    /// Gauss–Jordan elimination, in which all pivots are positive exactly if the series converges.
    fn solve(&self, step: Step) -> Option<Vec<f64>> {
        let size = self.arcs.len();
        let mut rows = vec![vec![0.0; size + 1]; size];
        for (arc, row) in rows.iter_mut().enumerate() {
            (row[arc], row[size]) = (1.0, 1.0);
            for (earlier, wait) in self.before(arc) {
                row[earlier] = -step.alpha * log_weight(step.weighting, wait).exp();
            }
        }
        for pivot in 0..size {
            let known = Some(rows[pivot].clone()).filter(|row| row[pivot] > 0.0)?;
            for (_, row) in
                rows.iter_mut().enumerate().filter(|(arc, row)| *arc != pivot && row[pivot] != 0.0)
            {
                let factor = row[pivot] / known[pivot];
                row.iter_mut().zip(&known).for_each(|(entry, known)| *entry -= factor * known);
                row[pivot] = 0.0;
            }
        }
        Some(rows.iter().enumerate().map(|(arc, row)| row[size] / row[arc]).collect())
    }
}
