//! Why a node has its temporal walk score.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::LazyJson;
use super::walk_weights::NodeOfJob;
use crate::centrality::walk::Shares;
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{Buckets, NodeId, Scope, Summary, Time};
use crate::ranking;
use crate::service::Service;
use crate::service::ids::JobId;
use crate::service::store::LoadedGraph;

/// A node's score, split three ways. Each whole list adds up to 1; for a score of 0 they are empty.
#[derive(Default, Serialize, ToSchema)]
pub(crate) struct Explanation {
    node: String,
    /// Null outside the range of a double.
    #[schema(required)]
    score: Option<f64>,
    /// Null for a score of 0.
    #[schema(required)]
    log10_score: Option<f64>,
    /// The share of the walks that leave to the neighbour that they came from; 0 for a score of 0.
    #[schema(minimum = 0, maximum = 1)]
    returning: f64,
    /// By the neighbour that walks arrive from, largest first.
    sources: Vec<NeighbourShare>,
    /// By the neighbour that walks leave to, largest first.
    targets: Vec<NeighbourShare>,
    /// By when walks leave, in order of time. Spans in which none leaves are left out.
    times: Vec<TimeShare>,
}

/// The part of a score that goes through one neighbour.
#[derive(Serialize, ToSchema)]
struct NeighbourShare {
    node: String,
    share: f64,
}

/// The part of a score that leaves at `from` or later, and before `to`.
#[derive(Serialize, ToSchema)]
struct TimeShare {
    from: Time,
    to: Time,
    share: f64,
}

impl Service {
    /// The [`Explanation`] of a node's score.
    pub async fn explain(&self, id: &JobId, label: String, k: usize, buckets: u32) -> Result<LazyJson> {
        let explain = move |NodeOfJob { node, row, graph, edges, weights, progress }: NodeOfJob<'_>| {
            let Shares { sources, targets, times, returning } = Shares::of(weights, edges, node, progress)?;
            let times = by_span(&times, Buckets::over(edges, buckets));
            let neighbours = (sources.len().min(k) + targets.len().min(k)) as u64;
            let held = bytes_of::<(NodeId, f64)>(neighbours) + bytes_of::<TimeShare>(times.capacity() as u64);
            let lists = [
                ("sources", largest(sources, k, Arc::clone(graph))),
                ("targets", largest(targets, k, Arc::clone(graph))),
                ("times", LazyJson::list(times.into_iter().map(|span| LazyJson::of(&span)))),
            ];
            let head = Explanation {
                node: row.node,
                score: row.score,
                log10_score: row.log10_score,
                returning,
                ..Explanation::default()
            };
            Ok((LazyJson::object(&head, lists), held))
        };
        let memory = |degree, graph: &Summary, scope: &Scope, walk: &_| {
            Shares::memory(degree, graph.shape(), scope, walk)
        };
        self.on_node("explanation", id, label, memory, explain).await
    }
}

fn largest(mut shares: Vec<(NodeId, f64)>, k: usize, graph: LoadedGraph) -> LazyJson {
    let label = |node| graph.labels.get(node);
    shares.sort_unstable_by(|a, b| {
        b.1.total_cmp(&a.1).then_with(|| ranking::compare_labels(label(a.0), label(b.0)))
    });
    shares.truncate(k);
    shares.shrink_to_fit();
    LazyJson::list(shares.into_iter().map(move |(node, share)| {
        LazyJson::of(&NeighbourShare { node: graph.labels.get(node).into(), share })
    }))
}

fn by_span(shares: &[(Time, f64)], buckets: Buckets) -> Vec<TimeShare> {
    let spans = shares.chunk_by(|a, b| buckets.index(a.0) == buckets.index(b.0)).map(|span| {
        let (from, to) = buckets.bounds(buckets.index(span[0].0));
        TimeShare { from, to, share: span.iter().map(|(_, share)| share).sum() }
    });
    spans.collect()
}
