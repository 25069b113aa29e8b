//! Walks through a node, drawn in proportion to their part in its score.

use serde::Serialize;
use utoipa::ToSchema;

use super::edges::EdgeRow;
use super::walk_weights::NodeOfJob;
use crate::centrality::walk::{DrawnWalk, MAX_SIDE, WalkDraw, WalkEdge};
use crate::error::Result;
use crate::graph::{Scope, Summary};
use crate::service::Service;
use crate::service::ids::JobId;

#[derive(Serialize, ToSchema)]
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
    pub async fn walks(&self, id: &JobId, label: String, count: u32, seed: u64) -> Result<DrawnWalks> {
        let memory = |degree, graph: &Summary, scope: &Scope, walk: &_| {
            let rows = EdgeRow::memory(u64::from(count) * 2 * MAX_SIDE as u64, graph);
            rows + WalkDraw::memory(count.into(), degree, graph.shape(), scope, walk)
        };
        let draw = move |NodeOfJob { node, labels, edges, weights, progress, .. }: NodeOfJob<'_>| {
            let row = |WalkEdge { source, target, edge }| {
                EdgeRow::new(labels, edges, edge, edges.time_of(edge), [source, target])
            };
            let side = |side: Vec<WalkEdge>| side.into_iter().map(row).collect();
            let view = |walk: DrawnWalk| WalkView {
                incoming: side(walk.incoming),
                outgoing: side(walk.outgoing),
                cut: walk.is_cut,
            };
            let walks = WalkDraw { weights, edges, progress }.through(node, count as usize, seed)?;
            Ok(DrawnWalks { walks: walks.into_iter().map(view).collect() })
        };
        self.on_node(id, label, memory, draw).await
    }
}
