//! Walks through a node, drawn in proportion to their part in its score.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::cost::Held;
use super::edges::{CompactEdge, EdgeRow};
use super::node_of_job::NodeOfJob;
use super::times::TimeWriter;
use crate::centrality::Walk;
use crate::centrality::walk::{MAX_SIDE, WalkDraw, WalkEdge};
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{Scope, Summary};
use crate::progress::Progress;
use crate::ranking::LazyList;
use crate::ranking::json::json_from_fields;

#[derive(ToSchema)]
#[schema(as = Walks)]
pub(crate) struct DrawnWalks {
    /// Each is drawn on its own, so one may come twice. None for a score of 0.
    #[schema(value_type = Vec<WalkView>)]
    pub walks: LazyList<WalkView>,
}

json_from_fields!(DrawnWalks { walks });

/// A walk through the node. Each edge points the way that the walk takes it.
#[derive(Serialize, ToSchema)]
#[schema(as = Walk)]
pub(crate) struct WalkView {
    /// The edges up to the node, in order of time.
    pub incoming: Vec<EdgeRow>,
    /// The edges from the node on, in order of time.
    pub outgoing: Vec<EdgeRow>,
    /// Whether a side had more than the 20 edges nearest the node that it keeps.
    pub cut: bool,
}

/// The most bytes that [`draw`] takes for a node with `degree` edges, beside the job's view and weights.
pub(crate) fn memory(count: u32, degree: u64, graph: &Summary, scope: &Scope, walk: &Walk) -> u64 {
    answer_memory(count) + WalkDraw::memory(count.into(), degree, graph.shape(), scope, walk)
}

fn answer_memory(count: u32) -> u64 {
    bytes_of::<CompactEdge>(u64::from(count) * 2 * MAX_SIDE as u64)
}

/// Draws `count` walks through the node. The same `seed` draws the same walks.
pub(crate) fn draw(
    of: NodeOfJob<'_>,
    count: u32,
    seed: u64,
    times: TimeWriter,
    progress: &Progress,
) -> Result<Held<DrawnWalks>> {
    let NodeOfJob { node, graph, edges, weights } = of;
    let compact = |&WalkEdge { source, target, edge }: &WalkEdge| {
        CompactEdge::new(edges, edge, edges.time_of(edge), [source, target])
    };
    let side = |side: &[WalkEdge]| Vec::from_iter(side.iter().map(compact));
    let walks = WalkDraw { weights, edges, progress }.through(node, count as usize, seed)?;
    let walks: Vec<_> =
        walks.iter().map(|walk| ([side(&walk.incoming), side(&walk.outgoing)], walk.is_cut)).collect();

    let labels = Arc::clone(&graph.labels);
    let clock = graph.clock;
    let walks = walks.into_iter().map(move |(sides, cut)| {
        let [incoming, outgoing] =
            sides.map(|side| side.into_iter().map(|edge| edge.expand(&labels, clock, &times)).collect());
        WalkView { incoming, outgoing, cut }
    });
    Ok(Held { answer: DrawnWalks { walks: LazyList::new(walks) }, bytes: answer_memory(count) })
}
