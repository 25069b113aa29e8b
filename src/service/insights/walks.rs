//! Walks through a node, drawn in proportion to their part in its score.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::LazyJson;
use super::edges::{CompactEdge, EdgeRow};
use super::walk_weights::NodeOfJob;
use crate::centrality::walk::{MAX_SIDE, WalkDraw, WalkEdge};
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{Scope, Summary};
use crate::service::Service;
use crate::service::ids::JobId;

#[derive(Default, Serialize, ToSchema)]
#[schema(as = Walks)]
pub(crate) struct DrawnWalks {
    /// Each is drawn on its own, so one may come twice. None for a score of 0.
    walks: Vec<WalkView>,
}

/// A walk through the node. Each edge points the way that the walk takes it.
#[derive(Serialize, ToSchema)]
#[schema(as = Walk)]
struct WalkView {
    /// The edges up to the node, in order of time.
    incoming: Vec<EdgeRow>,
    /// The edges from the node on, in order of time.
    outgoing: Vec<EdgeRow>,
    /// Whether a side had more than the 20 edges nearest the node that it keeps.
    cut: bool,
}

impl Service {
    /// The [`DrawnWalks`] through a node.
    pub async fn walks(&self, id: &JobId, label: String, count: u32, seed: u64) -> Result<LazyJson> {
        let held = bytes_of::<CompactEdge>(u64::from(count) * 2 * MAX_SIDE as u64);
        let memory = |degree, graph: &Summary, scope: &Scope, walk: &_| {
            held + WalkDraw::memory(count.into(), degree, graph.shape(), scope, walk)
        };
        let draw = move |NodeOfJob { node, graph, edges, weights, progress, .. }: NodeOfJob<'_>| {
            let side = |side: &[WalkEdge]| -> Vec<CompactEdge> {
                side.iter()
                    .map(|&WalkEdge { source, target, edge }| {
                        CompactEdge::new(edges, edge, edges.time_of(edge), [source, target])
                    })
                    .collect()
            };
            let walks = WalkDraw { weights, edges, progress }.through(node, count as usize, seed)?;
            let walks: Vec<_> = walks
                .iter()
                .map(|walk| ([side(&walk.incoming), side(&walk.outgoing)], walk.is_cut))
                .collect();
            let graph = Arc::clone(graph);
            let walks = walks.into_iter().map(move |(sides, cut)| {
                let [incoming, outgoing] =
                    sides.map(|side| side.into_iter().map(|edge| edge.expand(&graph)).collect());
                LazyJson::of(&WalkView { incoming, outgoing, cut })
            });
            Ok((LazyJson::object(&DrawnWalks::default(), [("walks", LazyJson::list(walks))]), held))
        };
        self.on_node("walks", id, label, memory, draw).await
    }
}
