//! What explaining a node and drawing its walks share: the job's edges, and the weights of its walks.

use std::sync::Arc;

use super::LazyJson;
use crate::centrality::walk::WalkWeights;
use crate::centrality::{self, Measure, Walk};
use crate::error::{Error, Result};
use crate::graph::{EdgeView, NodeId, Scope, Summary};
use crate::params::Method;
use crate::progress::Progress;
use crate::ranking::{self, RankingRow, STREAM_BYTES};
use crate::service::Service;
use crate::service::budget::CacheItem;
use crate::service::ids::JobId;
use crate::service::store::{JobRecord, LoadedGraph};
use crate::service::threads::blocking;

/// At a hub, the work takes about this many times as long as the job.
const SWEEPS_PER_JOB: f64 = 3.0;

/// One node of a finished `temporal_walk` job.
pub(super) struct NodeOfJob<'a> {
    pub node: NodeId,
    pub row: RankingRow,
    pub graph: &'a LoadedGraph,
    pub edges: &'a EdgeView<'a>,
    pub weights: &'a WalkWeights,
    pub progress: &'a Progress,
}

impl Service {
    /// Runs `work` on the node `label`. `memory(degree, …)` is the most that it takes for a node with that many
    /// edges, and it returns an answer with the bytes that this holds. The weights are cached, so that asking about
    /// another node of the same job is quick.
    pub(super) async fn on_node(
        &self,
        kind: &'static str,
        id: &JobId,
        label: String,
        memory: impl FnOnce(u64, &Summary, &Scope, &Walk) -> u64,
        work: impl FnOnce(NodeOfJob<'_>) -> Result<(LazyJson, u64)> + Send + 'static,
    ) -> Result<LazyJson> {
        let job = self.store.job(id).await?;
        let spec = job.spec()?;
        let Method::Centrality(Measure::TemporalWalk(walk)) = spec.method else {
            let detail = "Only a temporal_walk job has explanations and walks. Queue one for this graph.";
            return Err(Error::invalid_parameter("measure", detail));
        };
        let key = job.version.key_of(CacheItem::WalkWeights(job.succeeded()?.1.clone()));
        let seconds = SWEEPS_PER_JOB
            * centrality::seconds(job.version.summary.shape(), &spec.scope, &Measure::TemporalWalk(walk));
        let permit = self.thread_permit(kind, seconds).await?;
        let (node, row) = self.find_node(&job, label).await?;
        let degree = self.degree(&job, node).await?;

        let (budget, summary) = (Arc::clone(&self.store.budget), job.version.summary);
        let known = budget.cached::<WalkWeights>(&key);
        let sweeps =
            if known.is_some() { 0 } else { WalkWeights::memory(summary.shape(), &spec.scope, &walk) };
        let bytes =
            spec.view_memory(&summary) + sweeps + memory(degree, &summary, &spec.scope, &walk) + STREAM_BYTES;
        let (graph, mut reservation) = self.edges_of(&job, bytes).await?;
        permit
            .run(move |progress| {
                let edges = &spec.view(&graph, progress)?;
                let weights = match known {
                    Some(weights) => weights,
                    None => {
                        let weights = WalkWeights::new(edges, &walk, progress)?;
                        let kept = reservation.split(weights.bytes());
                        budget.cache(key, weights, kept)
                    }
                };
                let (answer, held) =
                    work(NodeOfJob { node, row, graph: &graph, edges, weights: &weights, progress })?;
                Ok(answer.holding(reservation.split(held + STREAM_BYTES)))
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

    /// The node's edges in the whole graph, in and out.
    async fn degree(&self, job: &JobRecord, node: NodeId) -> Result<u64> {
        let (graph, _) = self.edges_of(job, 0).await?;
        let count = move |ends: &[NodeId]| ends.iter().filter(|&&end| end == node).count() as u64;
        blocking(move || Ok(count(&graph.edges.sources) + count(&graph.edges.targets))).await
    }
}
