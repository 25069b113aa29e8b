//! The tuned kernels against [`plain`] versions of the definition, on seeded graphs.

mod divergence;
mod drawing;
mod explanation;
mod focused;
mod katz;
mod non_strict;
mod numbers;
mod plain;
mod strict;

use fastrand::Rng;
use strum::VariantArray;

use super::*;
use crate::centrality::tests::{random_graph, whole};
use crate::centrality::{Algorithm, Counting, Step, Weighting, WeightingName};
use crate::graph::{Delta, NodeId, Scope, Scores, TemporalGraph, Time};
use focused::FocusedCase;
use plain::{LogScores, Plain};

type TestEdge = (u32, u32, i64);

const AUTO: Counting = Counting {
    algorithm: Algorithm::Auto,
    epsilon: 0.001,
    max_length: None,
    max_wait: None,
    backtracking: true,
};
const APPROX: Counting = Counting {
    algorithm: Algorithm::Approx,
    epsilon: 1e-13,
    max_length: None,
    max_wait: None,
    backtracking: true,
};

const WEIGHTINGS: [Weighting; WeightingName::VARIANTS.len()] = [
    Weighting::Length,
    Weighting::WaitingTime { time_scale: 2.5 },
    Weighting::Exponential { half_life: 3.0 },
];

/// The same step on both sides of the node.
fn walk(alpha: f64, weighting: Weighting) -> Walk {
    let step = Step { alpha, weighting };
    Walk { incoming: step, outgoing: step, middle: weighting, counting: AUTO }
}

/// Three weightings and two alphas, each drawn apart.
fn random_walk(rng: &mut Rng, largest_alpha: f64) -> Walk {
    let mut step = || Step {
        alpha: largest_alpha * [1.0, 1.0, 0.3, 0.01, 0.0][rng.usize(..5)],
        weighting: WEIGHTINGS[rng.usize(..WEIGHTINGS.len())],
    };
    Walk { incoming: step(), outgoing: step(), middle: step().weighting, counting: AUTO }
}

fn seeded(cases: u64) -> impl Iterator<Item = Rng> {
    (0..cases).map(Rng::with_seed)
}

/// Half of the time, cuts `scope` down to a stretch of time, which may hold no edge.
fn random_window(rng: &mut Rng, graph: &TemporalGraph, scope: Scope) -> Scope {
    let from = whole(graph.edges.times[0] + rng.i64(-1..5));
    let to = from + Time(Time::ONE.0 / 2 * rng.i128(0..30));
    if rng.bool() { scope } else { Scope { from: Some(from), to: Some(to), ..scope } }
}

/// Half of the rows touch one of four hubs, of which each is half as busy as the one before.
fn graph_with_hubs(rng: &mut Rng, rows: usize, span: i64) -> (TemporalGraph, Scope) {
    let origin = [0, -span / 2, 1_700_000_000_000_000_000][rng.usize(..3)];
    let node = |rng: &mut Rng| if rng.bool() { rng.u8(1..16).trailing_zeros() } else { rng.u32(4..60) };
    let rows: Vec<TestEdge> = (0..rows).map(|_| (node(rng), node(rng), origin + rng.i64(0..span))).collect();
    let transitions: Vec<u64> = rows.iter().map(|_| rng.u64(1..9)).collect();
    let graph = TemporalGraph::from_rows(60, &rows, Some(&transitions));
    let deltas = [Delta::Own, Delta::Uniform(Time::ONE), Delta::Uniform(Time(Time::ONE.0 * 7 / 3))];
    (
        graph,
        Scope { from: None, to: None, delta: deltas[rng.usize(..3)], directed: rng.bool(), weighted: false },
    )
}

/// `links` at time 0, with a transition time of 0.
fn at_one_time(links: impl IntoIterator<Item = (u32, u32)>, directed: bool) -> (TemporalGraph, Scope) {
    let rows: Vec<TestEdge> = links.into_iter().map(|(source, target)| (source, target, 0)).collect();
    let nodes = rows.iter().map(|row| row.0.max(row.1) + 1).max().unwrap();
    let scope = Scope { from: None, to: None, delta: Delta::Uniform(Time::ZERO), directed, weighted: false };
    (TemporalGraph::from_rows(nodes, &rows, None), scope)
}

fn outcome(graph: &TemporalGraph, scope: &Scope, params: &Walk) -> Result<Outcome> {
    centrality(&graph.view(scope), params, &Progress::default())
}

fn scores(graph: &TemporalGraph, scope: &Scope, params: &Walk) -> LogScores {
    logarithms(&outcome(graph, scope, params).unwrap().scores)
}

fn logarithms(scores: &Scores) -> LogScores {
    let ln = |score: Score| score.mantissa.ln() + score.exponent * std::f64::consts::LN_2;
    (0..scores.len() as u32).map(|node| ln(scores.get(NodeId(node)))).collect()
}

/// To a relative 1e-9. An expected 0 has to be exact.
#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], case: impl std::fmt::Debug) {
    assert_eq!(found.len(), expected.len());
    for (node, (found, expected)) in found.iter().zip(expected).enumerate() {
        let close = found == expected || (found - expected).abs() <= 1e-9;
        assert!(close, "node {node} has e^{found} and not e^{expected} in {case:?}");
    }
}
