//! The size of a graph's line graph, its usual wait, and its activity over time.

use serde::Serialize;
use utoipa::ToSchema;

use super::cost::EDGE_SECONDS;
use super::waits::{median_wait, median_wait_memory};
use crate::centrality::walk;
use crate::error::Result;
use crate::graph::{Buckets, Scope, Summary, TemporalGraph, Time};
use crate::progress::Progress;

/// Figures of a graph under one transition time.
#[derive(Serialize, ToSchema)]
pub(crate) struct Stats {
    /// The most distinct arrival times at one node.
    pub max_arrival_times: u64,
    /// The most distinct departure times at one node.
    pub max_start_times: u64,
    /// Directed edges: an undirected one counts twice.
    pub line_graph_nodes: u64,
    /// Pairs of edges that a walk can take one after the other.
    pub line_graph_edges: u64,
    /// The median time from the latest earlier edge into a node to an edge out of it, over at most 10,000 edges that
    /// are spread evenly: a first value for `half_life` or `time_scale`. It is null if nothing is passed on.
    #[schema(required)]
    pub median_wait: Option<Time>,
    /// Edges over time, in spans of equal length.
    pub activity: Vec<Activity>,
}

/// The edges that leave at `from` or later, and before `to`.
#[derive(Serialize, ToSchema)]
pub(crate) struct Activity {
    pub from: Time,
    pub to: Time,
    pub edges: u64,
}

pub(crate) fn memory(graph: &Summary, scope: &Scope) -> u64 {
    walk::line_graph_memory(graph.shape(), scope).max(median_wait_memory(graph.nodes))
}

pub(crate) fn seconds(graph: &Summary) -> f64 {
    EDGE_SECONDS * graph.edges as f64
}

/// The activity has at most `buckets` spans.
pub(crate) fn stats(
    graph: &TemporalGraph,
    scope: &Scope,
    buckets: u32,
    progress: &Progress,
) -> Result<Stats> {
    let edges = &graph.view(scope);
    let line_graph = walk::line_graph(edges, progress)?;
    let buckets = Buckets::over(edges, buckets);
    let edges_before =
        |time: Time| edges.starts[edges.times.partition_point(|&ticks| edges.clock.time(ticks) < time)];
    let activity = (0..buckets.count).map(|index| {
        let (from, to) = buckets.bounds(index);
        Activity { from, to, edges: (edges_before(to) - edges_before(from)).into() }
    });
    Ok(Stats {
        max_arrival_times: line_graph.max_arrival_times,
        max_start_times: line_graph.max_start_times,
        line_graph_nodes: line_graph.nodes,
        line_graph_edges: line_graph.edges,
        median_wait: median_wait(edges, progress)?,
        activity: activity.collect(),
    })
}
