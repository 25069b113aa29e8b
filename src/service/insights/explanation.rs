//! Why a node has its temporal walk score.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use crate::centrality::Measure;
use crate::centrality::walk::{Explainer, Shares};
use crate::error::{Error, Result};
use crate::graph::{Buckets, EdgeView, Labels, NodeId, Time};
use crate::ranking::{self, RankingRow};
use crate::service::Service;
use crate::service::budget::CacheItem;
use crate::service::ids::JobId;
use crate::service::store::JobRecord;
use crate::service::threads::blocking;

/// A node's score, split three ways. Each whole list adds up to 1; for a score of 0 they are empty.
#[derive(Serialize, ToSchema)]
pub(crate) struct Explanation {
    node: String,
    /// Null outside the range of a double.
    #[schema(required)]
    score: Option<f64>,
    /// Null for a score of 0.
    #[schema(required)]
    log10_score: Option<f64>,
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
    /// The result of the sweeps is cached, so that explaining another node of the same job is quick.
    pub async fn explain(&self, id: &JobId, label: String, k: usize, buckets: u32) -> Result<Explanation> {
        let job = self.store.job(id).await?;
        let spec = job.spec()?;
        let Measure::TemporalWalk(walk) = spec.measure else {
            return Err(Error::invalid_parameter(
                "measure",
                "Only a temporal_walk job has explanations. Queue one for this graph.",
            ));
        };
        let key = job.version.key_of(CacheItem::Explainer(job.succeeded()?.1.clone()));
        let permit = self.thread_permit().await?;
        let (node, row) = self.find_node(&job, label).await?;

        let (budget, summary) = (Arc::clone(&self.store.budget), job.version.summary);
        let known = budget.cached::<Explainer>(&key);
        let sweeps = if known.is_some() { 0 } else { Explainer::memory(summary.shape(), &spec.scope, &walk) };
        let work = EdgeView::memory(summary.shape(), &spec.scope) + sweeps + Shares::memory(summary.nodes);
        let (graph, mut reservation) = self.edges_of(&job, work).await?;
        permit
            .run(move |progress| {
                let edges = graph.view(&spec.scope);
                let explainer = match known {
                    Some(explainer) => explainer,
                    None => {
                        let explainer = Explainer::new(&edges, &walk, progress)?;
                        let kept = reservation.split(explainer.bytes());
                        budget.cache(key, explainer, kept)
                    }
                };
                let shares = explainer.explain(&edges, node);
                Ok(Explanation {
                    node: row.node,
                    score: row.score,
                    log10_score: row.log10_score,
                    sources: largest(shares.sources, k, &graph.labels),
                    targets: largest(shares.targets, k, &graph.labels),
                    times: by_span(&shares.times, Buckets::over(&edges, buckets)),
                })
            })
            .await
    }

    async fn find_node(&self, job: &JobRecord, label: String) -> Result<(NodeId, RankingRow)> {
        let (ranking, _) = self.store.load_ranking(job, 0).await?;
        blocking(move || {
            let (node, rank) = ranking::find_nodes(&ranking, &[label])?[0];
            Ok((node, ranking.row(node, rank)))
        })
        .await
    }
}

fn largest(mut shares: Vec<(NodeId, f64)>, k: usize, labels: &Labels) -> Vec<NeighbourShare> {
    shares.sort_by(|a, b| {
        b.1.total_cmp(&a.1).then_with(|| ranking::compare_labels(labels.get(a.0), labels.get(b.0)))
    });
    shares
        .into_iter()
        .take(k)
        .map(|(node, share)| NeighbourShare { node: labels.get(node).into(), share })
        .collect()
}

fn by_span(shares: &[(Time, f64)], buckets: Buckets) -> Vec<TimeShare> {
    let spans = shares.chunk_by(|a, b| buckets.index(a.0) == buckets.index(b.0)).map(|span| {
        let (from, to) = buckets.bounds(buckets.index(span[0].0));
        TimeShare { from, to, share: span.iter().map(|(_, share)| share).sum() }
    });
    spans.collect()
}
