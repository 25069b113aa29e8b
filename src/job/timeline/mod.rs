//! Rankings of rolling windows of time.
//!
//! Each window is computed afresh, as a job with its `from` and `to` would be, but among only the
//! nodes of its own edges and the few that would fill the list up with scores of 0.

mod stored;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::simulate;
use crate::centrality::{self, Renumbering};
use crate::error::Result;
use crate::graph::{Labels, NodeId, RestrictedGraph, Scope, Scores, Summary, Time};
use crate::params::{Method, Windows};
use crate::progress::Progress;
use crate::ranking::{CompactRow, NodeRanking};
pub(crate) use stored::StoredTimeline;

/// The bytes of a copy of one window's edges and labels, of putting its top in order, and of the kept rows.
pub(super) fn memory(windows: &Windows, scope: &Scope, graph: &Summary) -> Result<u64> {
    let top =
        NodeRanking::memory(graph.nodes, false) + NodeRanking::page_memory(graph.nodes, windows.keep.into());
    Ok(graph.label_bytes + graph.edge_bytes + top + StoredTimeline::memory(windows, scope, graph)?)
}

/// Ranks each window of `scope`, whose open ends are the graph's first departure and last arrival.
pub(super) fn rank_windows(
    restricted: &RestrictedGraph<'_>,
    scope: &Scope,
    method: &Method,
    windows: &Windows,
    progress: &Progress,
) -> Result<StoredTimeline> {
    let graph = restricted.graph;
    let whole = graph.view(&Scope { from: None, to: None, ..*scope });
    let first = scope.from.or_else(|| whole.times.first().map(|&time| graph.clock.time(time)));
    let (Some(first), Some(last)) = (first, scope.to.or_else(|| whole.last_arrival())) else {
        return Ok(StoredTimeline::default());
    };
    let count = windows.count(first, last)?;
    let keep = windows.keep as usize;
    let padding = first_by_label(&graph.labels, keep);
    let mut renumbering = Renumbering::new(graph.labels.len());

    let mut timeline = StoredTimeline::with_capacity(count, keep.min(graph.labels.len()));
    for index in 0..count {
        let progress = progress.part(index as f64 / count as f64, (index + 1) as f64 / count as f64);
        let from = first + Time(windows.step.0 * index as i128);
        let to = last.min(from + windows.window);
        let edges = restricted.view(&Scope { from: Some(from), to: Some(to), ..*scope }, &progress)?;
        let (scores, nodes) = match method {
            Method::Centrality(measure) => {
                let (edges, nodes) = renumbering.apply(&edges, &padding, &progress)?;
                (centrality::compute(&edges, measure, &progress)?.scores, nodes)
            }
            Method::Simulation(params) => {
                simulate::window(restricted, &edges, params, (&mut renumbering, &padding), &progress)?
            }
        };
        let mut labels = Labels::default();
        for &node in &nodes {
            labels.push(graph.labels.get(node));
        }
        let ranking = NodeRanking::new(Arc::new(labels), scores);
        let row = |(node, rank): (NodeId, u64)| {
            CompactRow::new(nodes[node.index()], rank, ranking.scores().get(node))
        };
        timeline.push(from, to, edges.len() as u64, ranking.top(keep).into_iter().map(row));
        progress.report(1.0)?;
    }
    Ok(timeline)
}

/// The first `count` nodes by label. They pad the ranking of a window in which too few nodes score above 0.
fn first_by_label(labels: &Arc<Labels>, count: usize) -> Vec<NodeId> {
    let all_tied = NodeRanking::new(Arc::clone(labels), Scores::Plain(vec![0.0; labels.len()]));
    all_tied.top(count).into_iter().map(|(node, _)| node).collect()
}
