//! Why a node has its temporal walk score.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::cost::Held;
use super::node_of_job::NodeOfJob;
use crate::centrality::Walk;
use crate::centrality::walk::Shares;
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{Buckets, Labels, NodeId, Scope, Score, Summary, Time};
use crate::progress::Progress;
use crate::ranking::json::json_from_fields;
use crate::ranking::{self, LazyList};

/// A node's score, split three ways. Each whole list adds up to 1; for a score of 0 they are empty.
#[derive(ToSchema)]
pub(crate) struct Explanation {
    pub node: String,
    /// Null outside the range of a double.
    #[schema(required)]
    pub score: Option<f64>,
    /// Null for a score of 0.
    #[schema(required)]
    pub log10_score: Option<f64>,
    /// The share of the walks that leave to the neighbour that they came from; 0 for a score of 0.
    #[schema(minimum = 0, maximum = 1)]
    pub returning: f64,
    /// By the neighbour that walks arrive from, largest first.
    #[schema(value_type = Vec<NeighbourShare>)]
    pub sources: LazyList<NeighbourShare>,
    /// By the neighbour that walks leave to, largest first.
    #[schema(value_type = Vec<NeighbourShare>)]
    pub targets: LazyList<NeighbourShare>,
    /// By when walks leave, in order of time. Spans in which none leaves are left out.
    #[schema(value_type = Vec<TimeShare>)]
    pub times: LazyList<TimeShare>,
}

json_from_fields!(Explanation { node, score, log10_score, returning, sources, targets, times });

/// The part of a score that goes through one neighbour.
#[derive(Serialize, ToSchema)]
pub(crate) struct NeighbourShare {
    pub node: String,
    pub share: f64,
}

/// The part of a score that leaves at `from` or later, and before `to`.
#[derive(Serialize, ToSchema)]
pub(crate) struct TimeShare {
    pub from: Time,
    pub to: Time,
    pub share: f64,
}

/// The most bytes that [`explain`] takes for a node with `degree` edges, beside the job's view and weights.
pub(crate) fn memory(degree: u64, graph: &Summary, scope: &Scope, walk: &Walk) -> u64 {
    Shares::memory(degree, graph.shape(), scope, walk)
}

/// Splits the node's `score` among its `k` largest sources and targets, and among at most `buckets` spans of time.
pub(crate) fn explain(
    of: NodeOfJob<'_>,
    score: Score,
    k: usize,
    buckets: u32,
    progress: &Progress,
) -> Result<Held<Explanation>> {
    let Shares { sources, targets, times, returning } = Shares::of(of.weights, of.edges, of.node, progress)?;
    let times = by_span(&times, Buckets::over(of.edges, buckets));
    let neighbours = (sources.len().min(k) + targets.len().min(k)) as u64;
    let bytes = bytes_of::<(NodeId, f64)>(neighbours) + bytes_of::<TimeShare>(times.capacity() as u64);
    let labels = &of.graph.labels;
    let answer = Explanation {
        node: labels.get(of.node).into(),
        score: score.value(),
        log10_score: score.log10(),
        returning,
        sources: largest(sources, k, Arc::clone(labels)),
        targets: largest(targets, k, Arc::clone(labels)),
        times: LazyList::new(times.into_iter()),
    };
    Ok(Held { answer, bytes })
}

fn largest(mut shares: Vec<(NodeId, f64)>, k: usize, labels: Arc<Labels>) -> LazyList<NeighbourShare> {
    shares.sort_unstable_by(|a, b| {
        b.1.total_cmp(&a.1).then_with(|| ranking::compare_labels(labels.get(a.0), labels.get(b.0)))
    });
    shares.truncate(k);
    shares.shrink_to_fit();
    LazyList::new(
        shares.into_iter().map(move |(node, share)| NeighbourShare { node: labels.get(node).into(), share }),
    )
}

fn by_span(shares: &[(Time, f64)], buckets: Buckets) -> Vec<TimeShare> {
    let spans = shares.chunk_by(|a, b| buckets.index(a.0) == buckets.index(b.0)).map(|span| {
        let (from, to) = buckets.bounds(buckets.index(span[0].0));
        TimeShare { from, to, share: span.iter().map(|(_, share)| share).sum() }
    });
    spans.collect()
}
