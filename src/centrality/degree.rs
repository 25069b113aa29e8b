//! The degrees: how many temporal edges, or how much weight, reach or leave a node, and how many
//! neighbours it has.

use super::adjacency::{Adjacency, each_arc};
use super::measure::Direction;
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{EdgeView, NodeId, Scope, Score, Scores, Shape};
use crate::progress::Progress;

/// Weights times 2 to the minus this cannot overflow when all of a graph's are added.
const HEADROOM: i32 = 64;

pub(super) fn memory(shape: Shape, scope: &Scope) -> u64 {
    let sums = bytes_of::<f64>(shape.nodes);
    if scope.weighted { sums + sums + bytes_of::<Score>(shape.nodes) } else { sums }
}

pub(super) fn scores(edges: &EdgeView<'_>, direction: Direction, progress: &Progress) -> Result<Scores> {
    let Some(weights) = edges.weights() else {
        return sums(edges, direction, progress, |_| 1.0).map(Scores::Plain);
    };
    let plain = sums(edges, direction, progress, |edge| weights[edge])?;
    if plain.iter().all(|&sum| sum == 0.0 || sum.is_normal()) {
        return Ok(Scores::Plain(plain));
    }
    let scaled = sums(edges, direction, progress, |edge| weights[edge] * 2f64.powi(-HEADROOM))?;
    let score = |(plain, scaled): (f64, f64)| match plain.is_finite() {
        true => Score::new(plain, 0.0),
        false => Score::new(scaled, HEADROOM.into()),
    };
    Ok(Scores::Wide(plain.into_iter().zip(scaled).map(score).collect()))
}

fn sums(
    edges: &EdgeView<'_>,
    direction: Direction,
    progress: &Progress,
    weight: impl Fn(usize) -> f64,
) -> Result<Vec<f64>> {
    let mut sums = vec![0.0; edges.nodes];
    each_arc(edges, edges.scope.directed, progress, |arc| {
        let node = match direction {
            Direction::In => arc.target,
            Direction::Out => arc.source,
        };
        sums[node.index()] += weight(arc.edge);
    })?;
    Ok(sums)
}

pub(super) fn static_memory(shape: Shape, scope: &Scope) -> u64 {
    bytes_of::<f64>(shape.nodes) + Adjacency::flatten_memory(shape.nodes, shape.arcs(scope))
}

/// The number of each node's distinct out-neighbours.
pub(super) fn static_scores(edges: &EdgeView<'_>, progress: &Progress) -> Result<Vec<f64>> {
    let graph = Adjacency::flatten(edges, edges.scope.directed, progress)?;
    Ok((0..edges.nodes as u32).map(|node| graph.of(NodeId(node)).len() as f64).collect())
}
