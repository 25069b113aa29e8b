//! The links among a few nodes, for drawing them.

use foldhash::{HashMap, HashMapExt};

use crate::graph::{EdgeView, NodeId, NodeSet, Shape, hash_table_memory};

/// The most bytes that [`links`] takes among `listed` nodes, its result included.
pub(crate) fn links_memory(shape: Shape, listed: u64) -> u64 {
    let links = shape.edges.min(listed.saturating_mul(listed));
    NodeSet::memory(shape.nodes)
        + hash_table_memory::<(NodeId, u32)>(listed as usize, 0)
        + hash_table_memory::<((u32, u32), LinkTotals)>(links as usize, 0)
}

/// The temporal edges from one node to another.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LinkTotals {
    pub edges: u64,
    /// The sum of their weights, if those count. It may be infinite.
    pub weight: Option<f64>,
}

/// The totals of each pair of `nodes`, ordered as `nodes` is by source and then by target. An undirected
/// pair appears once, from the node that is listed first.
pub(crate) fn links(edges: &EdgeView<'_>, nodes: &[NodeId]) -> Vec<(NodeId, NodeId, LinkTotals)> {
    let positions: HashMap<NodeId, u32> = nodes.iter().copied().zip(0..).collect();
    // Nearly every edge fails this test, which stays in the cache at one bit a node.
    let listed = NodeSet::new(edges.nodes, nodes.iter().copied());

    let mut totals = HashMap::<_, LinkTotals>::new();
    for (edge, (source, target)) in edges.sources.iter().zip(&*edges.targets).enumerate() {
        if listed.has(*source) && listed.has(*target) {
            let from = positions[source];
            let to = positions[target];
            let pair = if edges.scope.directed || from < to { (from, to) } else { (to, from) };
            let link = totals.entry(pair).or_default();
            link.edges += 1;
            link.weight = edges.weights().map(|weights| link.weight.unwrap_or(0.0) + weights[edge]);
        }
    }
    let mut totals: Vec<_> = totals.into_iter().collect();
    totals.sort_unstable_by_key(|&(pair, _)| pair);
    totals.into_iter().map(|((from, to), link)| (nodes[from as usize], nodes[to as usize], link)).collect()
}
