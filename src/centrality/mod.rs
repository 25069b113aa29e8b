//! From a graph and parameters to scores: one file or folder for each measure.

mod adjacency;
mod betweenness;
mod degree;
mod links;
mod measure;
mod outcome;
mod pagerank;
mod parallel;
mod random_walk;
mod renumber;
mod static_closeness;
mod temporal_closeness;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod walk;

use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{EdgeView, Scope, Scores, Shape};
use crate::progress::Progress;
pub(crate) use adjacency::{Adjacency, TimedArc, each_arc};
pub(crate) use links::{LinkTotals, links, links_memory};
pub(crate) use measure::{
    Algorithm, Counting, Direction, Katz, Measure, Sampling, Step, Walk, Weighting, WeightingName,
};
pub(crate) use outcome::Outcome;
pub(crate) use parallel::max_threads;
use renumber::ActiveShape;
pub(crate) use renumber::Renumbering;

/// Scores every node. Under every measure, a node without edges scores 0.
pub(crate) fn compute(edges: &EdgeView<'_>, measure: &Measure, progress: &Progress) -> Result<Outcome> {
    let finish = |scores, estimate| {
        progress.report(1.0).map(|()| Outcome { scores, algorithm: None, iterations: None, estimate })
    };
    let mut estimate = false;
    let mut shortest_paths = |paths, sampling| {
        on_active_nodes(edges, progress, |edges, progress| {
            let scores;
            (scores, estimate) = betweenness::scores(edges, paths, sampling, progress)?;
            Ok(scores)
        })
    };
    let scores = match *measure {
        Measure::TemporalWalk(ref params) => return walk::centrality(edges, params, progress),
        Measure::TemporalKatz(ref params) => return walk::katz(edges, params, progress),
        Measure::TemporalPagerank { damping, beta } => pagerank::scores(edges, damping, beta, progress),
        Measure::InDegree => return finish(degree::scores(edges, Direction::In, progress)?, false),
        Measure::OutDegree => return finish(degree::scores(edges, Direction::Out, progress)?, false),
        Measure::StaticDegree => degree::static_scores(edges, progress),
        Measure::TemporalCloseness => on_active_nodes(edges, progress, temporal_closeness::scores),
        Measure::StaticCloseness => on_active_nodes(edges, progress, static_closeness::scores),
        Measure::TemporalBetweenness(sampling) => shortest_paths(betweenness::Paths::Temporal, sampling),
        Measure::StaticBetweenness(sampling) => shortest_paths(betweenness::Paths::Static, sampling),
        Measure::RandomWalkBetweenness => on_active_nodes(edges, progress, random_walk::scores),
    }?;
    finish(Scores::Plain(scores), estimate)
}

/// Whether [`check_cost`] can fail on a graph of this shape.
pub(crate) fn may_cost_too_much(shape: Shape, scope: &Scope, measure: &Measure) -> bool {
    measure.walks().is_some_and(|(counting, weightings)| {
        walk::may_cost_too_much(shape.arcs(scope), counting, &weightings)
    })
}

/// Fails at once where [`compute`] would refuse a job for the time that it takes.
pub(crate) fn check_cost(edges: &EdgeView<'_>, measure: &Measure, progress: &Progress) -> Result<()> {
    measure
        .walks()
        .map_or(Ok(()), |(counting, weightings)| walk::check_cost(edges, counting, &weightings, progress))
}

/// About how long [`compute`] takes on one core, to within a factor of a few.
pub(crate) fn seconds(shape: Shape, scope: &Scope, measure: &Measure) -> f64 {
    let nodes = shape.max_active_nodes() as f64;
    let arcs = shape.arcs(scope) as f64;
    let nanoseconds = match measure {
        Measure::TemporalWalk(params) => walk::nanoseconds(arcs, params.counting, &params.weightings()),
        Measure::TemporalKatz(params) => walk::nanoseconds(arcs, params.counting, &[params.step.weighting]),
        Measure::TemporalPagerank { .. } | Measure::InDegree | Measure::OutDegree | Measure::StaticDegree => {
            10.0 * arcs
        }
        Measure::TemporalCloseness | Measure::StaticCloseness => 2.0 * nodes * arcs,
        Measure::TemporalBetweenness(sampling) | Measure::StaticBetweenness(sampling) => {
            10.0 * sampling.map_or(nodes, |sampling| nodes.min(sampling.samples.into())) * arcs
        }
        Measure::RandomWalkBetweenness => nodes.powi(3) + 10.0 * nodes * arcs,
    };
    nanoseconds / 1e9
}

/// Runs a measure over pairs of nodes without the nodes that have no edge in view.
fn on_active_nodes(
    edges: &EdgeView<'_>,
    progress: &Progress,
    measure: impl FnOnce(&EdgeView<'_>, &Progress) -> Result<Vec<f64>>,
) -> Result<Vec<f64>> {
    let (active, nodes) = Renumbering::new(edges.nodes).apply(edges, &[], progress)?;
    let mut scores = vec![0.0; edges.nodes];
    for (node, score) in nodes.into_iter().zip(measure(&active, progress)?) {
        scores[node.index()] = score;
    }
    Ok(scores)
}

/// The most bytes that [`compute`] takes beside its view, the scores included.
pub(crate) fn memory(shape: Shape, scope: &Scope, measure: &Measure) -> u64 {
    let active = ActiveShape { nodes: shape.max_active_nodes(), edges: shape.edges, arcs: shape.arcs(scope) };
    let scores = bytes_of::<f64>(shape.nodes);
    let on_active_nodes =
        |measure: fn(ActiveShape) -> u64| scores + Renumbering::memory(shape) + measure(active);
    match measure {
        Measure::TemporalWalk(params) => walk::centrality_memory(shape, scope, params),
        Measure::TemporalKatz(params) => walk::katz_memory(shape, scope, params),
        Measure::InDegree | Measure::OutDegree => degree::memory(shape, scope),
        Measure::StaticDegree => degree::static_memory(shape, scope),
        Measure::TemporalPagerank { .. } => scores + pagerank::memory(shape.nodes),
        Measure::TemporalCloseness => on_active_nodes(temporal_closeness::memory),
        Measure::StaticCloseness => on_active_nodes(static_closeness::memory),
        Measure::TemporalBetweenness(_) | Measure::StaticBetweenness(_) => {
            on_active_nodes(betweenness::memory)
        }
        Measure::RandomWalkBetweenness => on_active_nodes(random_walk::memory),
    }
}
