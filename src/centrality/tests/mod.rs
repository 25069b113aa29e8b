//! The comparison measures against plain versions of their definitions, and what they all promise.

mod paths;
mod promises;
mod static_graph;

use fastrand::Rng;

use super::*;
use crate::graph::{Delta, TemporalGraph, Time};

pub(crate) fn whole(time: i64) -> Time {
    Time(Time::ONE.0 * i128::from(time))
}

pub(crate) fn every_measure() -> [Measure; 13] {
    let counting = Counting {
        algorithm: Algorithm::Auto,
        epsilon: 0.001,
        max_length: None,
        max_wait: None,
        backtracking: true,
    };
    let step = Step { alpha: 0.1, weighting: Weighting::Exponential { half_life: 2.0 } };
    let sampling = Some(Sampling { samples: 3, seed: 5 });
    [
        Measure::TemporalWalk(Walk { incoming: step, outgoing: step, middle: step.weighting, counting }),
        Measure::TemporalKatz(Katz { step, direction: Direction::In, counting }),
        Measure::TemporalPagerank { damping: 0.85, beta: 0.5 },
        Measure::TemporalCloseness,
        Measure::TemporalBetweenness(None),
        Measure::TemporalBetweenness(sampling),
        Measure::InDegree,
        Measure::OutDegree,
        Measure::StaticDegree,
        Measure::StaticBetweenness(None),
        Measure::StaticBetweenness(sampling),
        Measure::StaticCloseness,
        Measure::RandomWalkBetweenness,
    ]
}

/// Directed or not, with ties and repeated rows, and with transition times of at least `shortest`:
/// the edges' own, or one for all that may be a fraction. Times may be negative or near 1.7e18.
pub(crate) fn random_graph(rng: &mut Rng, nodes: u32, rows: usize, shortest: u64) -> (TemporalGraph, Scope) {
    let origin = [0, -5, 1_700_000_000_000_000_000][rng.usize(..3)];
    let span = rng.i64(1..15);
    let mut edges = vec![(0, 1, origin); 2];
    edges.extend((2..rows).map(|_| (rng.u32(..nodes), rng.u32(..nodes), origin + rng.i64(0..span))));
    let transitions: Vec<u64> = edges.iter().map(|_| rng.u64(shortest..4)).collect();
    let graph = TemporalGraph::from_rows(nodes, &edges, Some(&transitions));
    let delta = match rng.u8(..4) {
        0 => Delta::Own,
        1 => Delta::Uniform(Time(Time::ONE.0 * 3 / 2)),
        _ => Delta::Uniform(whole(shortest as i64)),
    };
    (graph, Scope { from: None, to: None, delta, directed: rng.bool(), weighted: false })
}

fn outcome(graph: &TemporalGraph, scope: &Scope, measure: Measure) -> Result<Outcome> {
    compute(&graph.view(scope), &measure, &Progress::default())
}

fn scores(graph: &TemporalGraph, scope: &Scope, measure: Measure) -> Vec<f64> {
    match outcome(graph, scope, measure).unwrap().scores {
        Scores::Plain(scores) => scores,
        Scores::Wide(_) => panic!("{measure:?} gave wide scores"),
    }
}

/// An expected 0 has to be exact.
#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    let close =
        found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= 1e-11 * expected);
    assert!(close, "found {found:?}, expected {expected:?}");
}
