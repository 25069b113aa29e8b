//! From a graph and parameters to scores: one file or folder for each measure.

mod adjacency;
mod betweenness;
mod degree;
mod links;
mod measure;
mod pagerank;
mod parallel;
mod random_walk;
mod renumber;
mod static_closeness;
mod temporal_closeness;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod walk;

pub(crate) use links::links;
pub(crate) use measure::{Algorithm, Counting, Direction, Katz, Measure, Sampling, Step, Walk, Weighting};
pub(crate) use renumber::Renumbering;

use crate::error::Result;
use crate::graph::{Delta, EdgeView, Scope, Scores, Shape};
use crate::progress::Progress;

/// The scores of a measure, and how they were reached.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub scores: Scores,
    /// For the measures that count walks. Never [`Algorithm::Auto`].
    pub algorithm: Option<Algorithm>,
    pub iterations: Option<u32>,
    /// Whether the scores come from a sample of the source nodes.
    pub estimate: bool,
}

/// Scores every node. Under every measure, a node without edges scores 0.
pub(crate) fn compute(edges: &EdgeView<'_>, measure: &Measure, progress: &Progress) -> Result<Outcome> {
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
        Measure::InDegree => degree::scores(edges, Direction::In, progress),
        Measure::OutDegree => degree::scores(edges, Direction::Out, progress),
        Measure::TemporalCloseness => on_active_nodes(edges, progress, temporal_closeness::scores),
        Measure::StaticCloseness => on_active_nodes(edges, progress, static_closeness::scores),
        Measure::TemporalBetweenness(sampling) => shortest_paths(betweenness::Paths::Temporal, sampling),
        Measure::StaticBetweenness(sampling) => shortest_paths(betweenness::Paths::Static, sampling),
        Measure::RandomWalkBetweenness => on_active_nodes(edges, progress, random_walk::scores),
    }?;
    progress.report(1.0)?;
    Ok(Outcome { scores: Scores::Plain(scores), algorithm: None, iterations: None, estimate })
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

/// What the memory of a measure over pairs of nodes follows.
#[derive(Clone, Copy)]
struct Size {
    /// Nodes with an edge.
    nodes: u64,
    edges: u64,
    /// Edges, an undirected one counted both ways.
    arcs: u64,
}

/// The most bytes that [`compute`] and its view take, the scores included and the graph not.
pub(crate) fn memory(shape: Shape, scope: &Scope, measure: &Measure) -> u64 {
    let arcs = shape.edges * if scope.directed { 1 } else { 2 };
    let size = Size { nodes: shape.nodes.min(2 * shape.edges), edges: shape.edges, arcs };
    let renumbered = Renumbering::memory(shape);
    let working = match measure {
        Measure::TemporalWalk(_) | Measure::TemporalKatz(_) => return walk::memory(shape, scope, measure),
        Measure::InDegree | Measure::OutDegree => 0,
        Measure::TemporalPagerank { .. } => 16 * shape.nodes,
        Measure::TemporalCloseness => renumbered + temporal_closeness::memory(size),
        Measure::StaticCloseness => renumbered + static_closeness::memory(size),
        Measure::TemporalBetweenness(_) | Measure::StaticBetweenness(_) => {
            renumbered + betweenness::memory(size)
        }
        Measure::RandomWalkBetweenness => renumbered + random_walk::memory(size),
    };
    let view_is_copied = scope.delta == Delta::Own && scope.to.is_some();
    let view = if view_is_copied { 16 * shape.edges + 12 * shape.times } else { 0 };
    8 * shape.nodes + working + view
}
