//! Rankings of rolling windows of time.
//!
//! Each window is computed afresh, as a job with its `from` and `to` would be, but among only the
//! nodes of its own edges and the few that would fill the list up with scores of 0.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{NodeRanking, RankingRow, simulate};
use crate::centrality::{self, Renumbering};
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{Labels, NodeId, RestrictedGraph, Scope, Scores, Summary, Time};
use crate::params::{Method, Windows};
use crate::progress::Progress;

/// The ranking of one stretch of time.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct Window {
    pub from: Time,
    pub to: Time,
    /// The edges that leave and arrive within the window, and that the job keeps.
    pub edges: u64,
    /// Its first nodes, as a job with this `from` and `to` ranks them.
    pub ranking: Vec<RankingRow>,
}

impl Window {
    /// The bytes that windows take once they are parsed from `json_bytes` of JSON.
    pub fn memory(json_bytes: u64) -> u64 {
        /// A row with its label's allocation is at most this many times as large as its JSON.
        const EXPANSION: u64 = 2;
        EXPANSION * json_bytes
    }
}

/// The bytes of a copy of one window's edges, and of the kept rows both as values and as JSON.
pub(super) fn memory(windows: &Windows, scope: &Scope, graph: &Summary) -> Result<u64> {
    /// A row as JSON, without its label.
    const JSON_ROW_BYTES: u64 = 128;
    let rows = windows.count_in(scope, graph)? as u64 * graph.nodes.min(windows.keep.into());
    let labels = rows * graph.label_bytes.div_ceil(graph.nodes.max(1));
    let (as_values, as_json) = (bytes_of::<RankingRow>(rows) + labels, rows * JSON_ROW_BYTES + labels);
    Ok(graph.label_bytes + graph.edge_bytes + as_values + as_json)
}

/// Ranks each window of `scope`, whose open ends are the graph's first departure and last arrival.
pub(crate) fn rank_windows(
    restricted: &RestrictedGraph<'_>,
    scope: &Scope,
    method: &Method,
    windows: &Windows,
    progress: &Progress,
) -> Result<Vec<Window>> {
    let graph = restricted.graph;
    let whole = graph.view(&Scope { from: None, to: None, ..*scope });
    let first = scope.from.or_else(|| whole.times.first().map(|&time| graph.clock.time(time)));
    let (Some(first), Some(last)) = (first, scope.to.or_else(|| whole.last_arrival())) else {
        return Ok(Vec::new());
    };
    let count = windows.count(first, last)?;
    let keep = windows.keep as usize;
    let padding = first_by_label(&graph.labels, keep);
    let mut renumbering = Renumbering::new(graph.labels.len());

    let rank_window = |index: usize| {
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
        for node in nodes {
            labels.push(graph.labels.get(node));
        }
        let ranking = NodeRanking::new(Arc::new(labels), scores);
        let ranking = ranking.top(keep).into_iter().map(|(node, rank)| ranking.row(node, rank)).collect();
        progress.report(1.0)?;
        Ok(Window { from, to, edges: edges.len() as u64, ranking })
    };
    (0..count).map(rank_window).collect()
}

/// Windows are stored without attributes. This gives their rows those of the job's `ranking`.
pub(crate) fn add_attributes(windows: &mut [Window], ranking: &NodeRanking) {
    let labels = windows.iter().flat_map(|window| &window.ranking).map(|row| row.node.as_str());
    let nodes = ranking.labels().find_all(labels);
    for (row, node) in windows.iter_mut().flat_map(|window| &mut window.ranking).zip(nodes) {
        row.attributes = node.map(|node| ranking.attributes().of(node)).unwrap_or_default();
    }
}

/// The first `count` nodes by label. They pad the ranking of a window in which too few nodes score above 0.
fn first_by_label(labels: &Arc<Labels>, count: usize) -> Vec<NodeId> {
    let all_tied = NodeRanking::new(Arc::clone(labels), Scores::Plain(vec![0.0; labels.len()]));
    all_tied.top(count).into_iter().map(|(node, _)| node).collect()
}
