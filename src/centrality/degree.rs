//! In-degree and out-degree: how many temporal edges reach or leave a node.

use super::adjacency::each_arc;
use super::measure::Direction;
use crate::error::Result;
use crate::graph::EdgeView;
use crate::progress::Progress;

pub(super) fn scores(edges: &EdgeView<'_>, direction: Direction, progress: &Progress) -> Result<Vec<f64>> {
    let mut degrees = vec![0.0; edges.nodes];
    each_arc(edges, edges.scope.directed, progress, |arc| {
        let node = match direction {
            Direction::In => arc.target,
            Direction::Out => arc.source,
        };
        degrees[node.index()] += 1.0;
    })?;
    Ok(degrees)
}
