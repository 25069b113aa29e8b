//! The links among a few nodes, for drawing them.

use foldhash::{HashMap, HashMapExt};

use crate::graph::arrays::bytes_of;
use crate::graph::{EdgeView, NodeId, Shape};

/// The most bytes that [`links`] takes beside its result.
pub(crate) fn links_memory(shape: Shape) -> u64 {
    bytes_of::<u64>(shape.nodes.div_ceil(u64::BITS.into()))
}

/// How many temporal edges join each pair of `nodes`, ordered as `nodes` is by source and then by
/// target. An undirected pair appears once, from the node that is listed first.
pub(crate) fn links(edges: &EdgeView<'_>, nodes: &[NodeId]) -> Vec<(NodeId, NodeId, u64)> {
    let positions: HashMap<NodeId, usize> = nodes.iter().copied().zip(0..).collect();
    // Nearly every edge fails this test, which stays in the cache at one bit a node.
    let mut listed = vec![0u64; edges.nodes.div_ceil(64)];
    for node in nodes.iter().filter(|node| node.index() < edges.nodes) {
        listed[node.index() / 64] |= 1 << (node.0 % 64);
    }
    let is_listed = |node: &NodeId| listed[node.index() / 64] >> (node.0 % 64) & 1 == 1;

    let mut counts = HashMap::new();
    for (source, target) in edges.sources.iter().zip(&*edges.targets) {
        if is_listed(source) && is_listed(target) {
            let (from, to) = (positions[source], positions[target]);
            let pair = if edges.scope.directed || from < to { (from, to) } else { (to, from) };
            *counts.entry(pair).or_insert(0) += 1;
        }
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_unstable();
    counts.into_iter().map(|((from, to), count)| (nodes[from], nodes[to], count)).collect()
}
