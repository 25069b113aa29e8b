//! The size of a graph's line graph, its usual wait, and its activity over time.

use serde::Serialize;
use utoipa::ToSchema;

use super::EDGE_SECONDS;
use super::waits::{median_wait, median_wait_memory};
use crate::centrality::walk;
use crate::error::Result;
use crate::graph::{Buckets, EdgeView, Time};
use crate::params::{JobParams, JobSpec};
use crate::progress::Progress;
use crate::service::Service;
use crate::service::budget::Waiter;
use crate::service::ids::GraphId;

/// Figures of a graph under one transition time.
#[derive(Serialize, ToSchema)]
pub(crate) struct Stats {
    /// The most distinct arrival times at one node.
    max_arrival_times: u64,
    /// The most distinct departure times at one node.
    max_start_times: u64,
    /// Directed edges: an undirected one counts twice.
    line_graph_nodes: u64,
    /// Pairs of edges that a walk can take one after the other.
    line_graph_edges: u64,
    /// The median time from the latest earlier edge into a node to an edge out of it, over at most 10,000 edges that
    /// are spread evenly: a first value for `half_life` or `time_scale`. It is null if nothing is passed on.
    #[schema(required)]
    median_wait: Option<Time>,
    /// Edges over time, in spans of equal length.
    activity: Vec<Activity>,
}

/// The edges that leave at `from` or later, and before `to`.
#[derive(Serialize, ToSchema)]
struct Activity {
    from: Time,
    to: Time,
    edges: u64,
}

impl Service {
    /// `params` holds `delta`, if it was given.
    pub async fn stats(&self, id: &GraphId, params: &JobParams, buckets: u32) -> Result<Stats> {
        let version = self.store.graph(id).await?.version;
        let scope = JobSpec::resolve(params, &version.summary)?.scope;
        let permit = self.thread_permit("stats", EDGE_SECONDS * version.summary.edges as f64).await?;
        let work = walk::line_graph_memory(version.summary.shape(), &scope)
            .max(median_wait_memory(version.summary.nodes));
        let (graph, reservation) = self.store.load_graph(&version, work, Waiter::Request).await?;
        permit
            .run(move |progress| {
                let _reservation = reservation;
                stats(&graph.view(&scope), buckets, progress)
            })
            .await
    }
}

fn stats(edges: &EdgeView<'_>, buckets: u32, progress: &Progress) -> Result<Stats> {
    let (line_graph, buckets) = (walk::line_graph(edges, progress)?, Buckets::over(edges, buckets));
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
