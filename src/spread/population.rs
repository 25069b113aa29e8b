//! Who can start a run, and when. That follows the edges between `from` and `to`, before any are dropped.

use crate::centrality::each_arc;
use crate::error::Result;
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::graph::{EdgeView, NodeId, NodeSet};
use crate::progress::Progress;

pub(crate) struct Population {
    /// The nodes that have an edge, in ascending order.
    pub(super) active: Vec<NodeId>,
    /// The nodes at which every run starts, if those are known.
    pub(super) cases: Option<Vec<NodeId>>,
    /// By node: when its first edge leaves, or `first` if it has none.
    pub(super) first_edges: Vec<i64>,
    /// The first and last departure.
    pub(super) first: i64,
    pub(super) last: i64,
    excluded: Option<NodeSet>,
}

impl Population {
    pub fn new(
        edges: &EdgeView<'_>,
        cases: Option<&NodeSet>,
        excluded: Option<NodeSet>,
        progress: &Progress,
    ) -> Result<Self> {
        let [first, last] = [edges.times.first(), edges.times.last()].map(|time| time.copied().unwrap_or(0));
        let mut first_edges = vec![first; edges.nodes];
        let mut has_edge = vec![false; edges.nodes];
        each_arc(edges, false, &progress.part(0.0, 0.0), |arc| {
            if !has_edge[arc.source.index()] {
                has_edge[arc.source.index()] = true;
                first_edges[arc.source.index()] = arc.time;
            }
        })?;
        let active = (0..edges.nodes as u32).map(NodeId).filter(|node| has_edge[node.index()]).collect();
        let cases = cases.map(|cases| cases.iter().collect());
        Ok(Self { active, cases, first_edges, first, last, excluded })
    }

    pub(super) fn memory(nodes: u64) -> u64 {
        let lists = 2 * VEC_GROWTH * bytes_of::<NodeId>(nodes);
        lists + bytes_of::<i64>(nodes) + bytes_of::<bool>(nodes) + NodeSet::memory(nodes)
    }

    pub(super) fn is_excluded(&self, node: NodeId) -> bool {
        self.excluded.as_ref().is_some_and(|excluded| excluded.has(node))
    }

    /// The nodes that are worth picking: those with an edge that are not excluded.
    pub(super) fn candidates(&self) -> Vec<NodeId> {
        self.active.iter().copied().filter(|&node| !self.is_excluded(node)).collect()
    }
}
