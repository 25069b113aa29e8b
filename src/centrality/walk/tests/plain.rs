//! The definition, four times over and with no regard for speed: every walk listed, the paper's
//! quadratic stream, and the explicit line graph with a dense solve in doubles or in logarithms.
//!
//! Weights are natural logarithms, so that they have any range without the kernels' wide numbers.

use std::collections::BTreeMap;

use crate::centrality::measure::{Counting, Step, Walk, Weighting};
use crate::graph::{Delta, NodeQuery, Restrictions, Scope, TemporalGraph, Time};

/// The logarithm of each node's score.
pub(super) type LogScores = Vec<f64>;

#[derive(Clone, Copy)]
pub(super) struct PlainArc {
    pub tail: usize,
    pub head: usize,
    pub leaves: Time,
    pub arrives: Time,
    /// The position of its edge among those that are kept.
    pub edge: usize,
    pub weight: f64,
    /// Whether a walk may start with it, and end with it.
    pub may_start: bool,
    pub may_end: bool,
}

/// A way to find the weight of the walks that end with each arc.
pub(super) type Method<'a> = &'a dyn Fn(&Plain, Step) -> Vec<f64>;

pub(super) struct Plain {
    pub nodes: usize,
    pub arcs: Vec<PlainArc>,
    max_wait: Option<Time>,
    backtracking: bool,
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
        Self::restricted(graph, scope, &Restrictions::default(), super::AUTO)
    }

    /// Node sets must be lists of labels.
    pub fn restricted(
        graph: &TemporalGraph,
        scope: &Scope,
        restrictions: &Restrictions,
        counting: Counting,
    ) -> Self {
        let is_in = |set: &Option<NodeQuery>, node: usize| match set.as_ref()? {
            NodeQuery::Labels(labels) => Some(labels.contains(&node.to_string())),
            NodeQuery::Attributes(_) => panic!("the graphs of these tests have no attributes"),
        };
        let edges = &graph.edges;
        let mut arcs = Vec::new();
        let mut kept = Vec::<(usize, usize, Time)>::new();
        for (moment, &time) in edges.times.iter().enumerate() {
            for edge in edges.moment(moment) {
                let transition = match (scope.delta, &edges.optional.transitions) {
                    (Delta::Uniform(delta), _) => delta,
                    (Delta::Own, own) => graph.clock.time(own.as_ref().map_or(1, |own| own[edge])),
                };
                let source = edges.sources[edge].index();
                let target = edges.targets[edge].index();
                let leaves = graph.clock.time(time);
                let arrives = graph.clock.time(time) + transition;
                let weight = edges.optional.weights.as_ref().map_or(1.0, |weights| weights[edge]);
                let ways = &[(source, target), (target, source)][..if scope.directed { 1 } else { 2 }];
                let repeats = |gap| {
                    kept.iter().any(|&(from, to, left)| ways.contains(&(from, to)) && leaves - left < gap)
                };
                if scope.from.is_some_and(|from| leaves < from)
                    || scope.to.is_some_and(|to| to < arrives)
                    || restrictions.min_weight.is_some_and(|least| weight < least)
                    || [source, target].iter().any(|&node| is_in(&restrictions.exclude, node) == Some(true))
                    || restrictions.min_gap.is_some_and(repeats)
                {
                    continue;
                }
                arcs.extend(ways.iter().map(|&(tail, head)| PlainArc {
                    tail,
                    head,
                    leaves,
                    arrives,
                    edge: kept.len(),
                    weight: if scope.weighted { weight } else { 1.0 },
                    may_start: is_in(&restrictions.from_nodes, tail).unwrap_or(true),
                    may_end: is_in(&restrictions.to_nodes, head).unwrap_or(true),
                }));
                kept.push((source, target, leaves));
            }
        }
        Self {
            nodes: graph.labels.len(),
            arcs,
            max_wait: counting.max_wait,
            backtracking: counting.backtracking,
        }
    }

    /// The same arcs with time running backward: walks that started with an arc now end with it.
    pub fn mirrored(&self) -> Self {
        let mirror = |arc: &PlainArc| PlainArc {
            tail: arc.head,
            head: arc.tail,
            leaves: Time::ZERO - arc.arrives,
            arrives: Time::ZERO - arc.leaves,
            may_start: arc.may_end,
            may_end: arc.may_start,
            ..*arc
        };
        Self { arcs: self.arcs.iter().map(mirror).collect(), ..*self }
    }

    /// The arcs that a walk can take just before `arc`, each with the wait between the two.
    pub fn before(&self, arc: usize) -> impl Iterator<Item = (usize, Time)> {
        let PlainArc { tail, head, leaves, .. } = self.arcs[arc];
        let fits = move |(_, other): &(usize, &PlainArc)| {
            other.head == tail
                && other.arrives <= leaves
                && self.max_wait.is_none_or(|most| leaves - other.arrives <= most)
                && (self.backtracking || other.tail != head)
        };
        self.arcs.iter().enumerate().filter(fits).map(move |(index, other)| (index, leaves - other.arrives))
    }

    /// For each pair of consecutive arcs, the weight of the walks that pass through their node by them.
    pub fn passages(&self, params: &Walk, method: Method<'_>) -> Vec<(PlainArc, PlainArc, f64)> {
        let ending = method(self, params.incoming);
        let starting = method(&self.mirrored(), params.outgoing);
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

    /// Every walk of up to `most` arcs that ends with `last`, from there backward, with its weight.
    pub fn walks_ending_with(&self, last: usize, step: Step, most: u32) -> Vec<(Vec<usize>, f64)> {
        let mut open = vec![(vec![last], self.arcs[last].weight.ln())];
        let mut walks = Vec::new();
        while let Some((arcs, weight)) = open.pop() {
            let first = arcs[arcs.len() - 1];
            open.extend(self.before(first).filter(|_| arcs.len() < most as usize).map(|(earlier, wait)| {
                let factor =
                    self.arcs[earlier].weight.ln() + step.alpha.ln() + log_weight(step.weighting, wait);
                ([&arcs[..], &[earlier]].concat(), weight + factor)
            }));
            walks.extend(self.arcs[first].may_start.then_some((arcs, weight)));
        }
        walks
    }

    /// Lists every walk of up to `most` arcs.
    pub fn enumerated(&self, step: Step, most: u32) -> Vec<f64> {
        let total =
            |last| log_sum(self.walks_ending_with(last, step, most).into_iter().map(|(_, weight)| weight));
        (0..self.arcs.len()).map(total).collect()
    }

    /// Eliminates the arcs of the line graph one by one, in logarithms. `None` if the walks diverge.
    pub fn eliminated(&self, step: Step) -> Option<Vec<f64>> {
        const NOTHING: f64 = f64::NEG_INFINITY;
        let size = self.arcs.len();
        let mut rows = vec![vec![NOTHING; size + 1]; size];
        for (index, (arc, row)) in self.arcs.iter().zip(&mut rows).enumerate() {
            row[size] = if arc.may_start { arc.weight.ln() } else { NOTHING };
            for (earlier, wait) in self.before(index) {
                row[earlier] = arc.weight.ln() + step.alpha.ln() + log_weight(step.weighting, wait);
            }
        }
        for pivot in 0..size {
            let cycles =
                Some(std::mem::replace(&mut rows[pivot][pivot], NOTHING)).filter(|&cycles| cycles < 0.0)?;
            rows[pivot].iter_mut().for_each(|entry| *entry -= (-cycles.exp_m1()).ln());
            let known = rows[pivot].clone();
            for row in rows.iter_mut().filter(|row| row[pivot] > NOTHING) {
                let through = std::mem::replace(&mut row[pivot], NOTHING);
                let terms = row.iter_mut().zip(&known).filter(|&(_, &known)| known > NOTHING);
                terms.for_each(|(entry, known)| *entry = log_sum([*entry, through + known]));
            }
        }
        Some(rows.iter().map(|row| row[size]).collect())
    }

    /// The paper's Stream: each arc rescans all that has arrived at its node. Strict walks only, with no
    /// weights or restrictions on walks.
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

    /// The paper's DlgMa: (I − A)⁻¹·1, with A the matrix of the line graph. No weights or node sets.
    pub fn inverted(&self, step: Step) -> Vec<f64> {
        self.solve(step).expect("the walks diverge").into_iter().map(f64::ln).collect()
    }

    /// The alpha from which the walks diverge, or 1 if that is less.
    pub fn alpha_limit(&self) -> f64 {
        let mut low = 0.0;
        let mut high = 1.0;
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
            row[arc] = 1.0;
            row[size] = 1.0;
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
