//! Temporal PageRank (Rozenshtein and Gionis, 2016): where random walks that respect time are found.
//!
//! Every edge starts a walk at its source. Of the walks waiting there, the part `beta` waits on;
//! the rest take the edge with probability `damping`. Edges of one time count in upload order.

use super::adjacency::each_arc;
use crate::error::Result;
use crate::graph::EdgeView;
use crate::graph::arrays::bytes_of;
use crate::progress::Progress;

#[derive(Clone, Copy, Default)]
struct Walks {
    visits: f64,
    waiting: f64,
}

pub(super) fn memory(nodes: u64) -> u64 {
    bytes_of::<Walks>(nodes)
}

pub(super) fn scores(edges: &EdgeView<'_>, damping: f64, beta: f64, progress: &Progress) -> Result<Vec<f64>> {
    let mut nodes = vec![Walks::default(); edges.nodes];
    each_arc(edges, edges.scope.directed, progress, |arc| {
        let source = &mut nodes[arc.source.index()];
        let waiting = source.waiting + (1.0 - damping);
        source.visits += 1.0 - damping;
        source.waiting = beta * waiting;
        let target = &mut nodes[arc.target.index()];
        target.visits += damping * waiting;
        target.waiting += damping * (1.0 - beta) * waiting;
    })?;
    let total: f64 = nodes.iter().map(|node| node.visits).sum();
    let share = |visits: f64| if visits > 0.0 { (visits / total).max(f64::MIN_POSITIVE) } else { 0.0 };
    Ok(nodes.iter().map(|node| share(node.visits)).collect())
}
