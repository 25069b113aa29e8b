//! Explaining a node and drawing its walks, which both need the weights of the job's walks.

use std::sync::Arc;

use super::answers::Insights;
use crate::centrality::Walk;
use crate::centrality::walk::WalkWeights;
use crate::error::Result;
use crate::graph::{NodeId, Scope, Score, Summary};
use crate::insights::node_of_job::{self, NodeOfJob};
use crate::insights::{Held, TimeNotation, explanation, walks};
use crate::progress::Progress;
use crate::ranking::{self, IntoJson, LazyJson, STREAM_BYTES};
use crate::service::budget::{CacheItem, CacheKey, Task};
use crate::service::records::JobRecord;
use crate::service::threads::blocking;

impl Insights {
    pub async fn explain(&self, job: &JobRecord, label: String, k: usize, buckets: u32) -> Result<LazyJson> {
        let explain = move |of: NodeOfJob<'_>, score, progress: &Progress| {
            explanation::explain(of, score, k, buckets, progress)
        };
        self.on_node("explanation", job, label, explanation::memory, explain).await
    }

    pub async fn walks(
        &self,
        job: &JobRecord,
        label: String,
        count: u32,
        seed: u64,
        times: &TimeNotation,
    ) -> Result<LazyJson> {
        let times = times.writer(&job.version.summary)?;
        let memory = |degree, graph: &Summary, scope: &Scope, walk: &Walk| {
            walks::memory(count, degree, graph, scope, walk)
        };
        let draw =
            move |of: NodeOfJob<'_>, _, progress: &Progress| walks::draw(of, count, seed, times, progress);
        self.on_node("walks", job, label, memory, draw).await
    }

    /// Runs `work` on the node `label` and its score. `memory(degree, …)` is the most that it takes for a node with
    /// that many edges. The weights are cached, so that asking about another node of the same job is quick.
    async fn on_node<T: IntoJson>(
        &self,
        kind: &'static str,
        job: &JobRecord,
        label: String,
        memory: impl FnOnce(u64, &Summary, &Scope, &Walk) -> u64,
        work: impl FnOnce(NodeOfJob<'_>, Score, &Progress) -> Result<Held<T>> + Send + 'static,
    ) -> Result<LazyJson> {
        let spec = job.spec()?;
        let summary = job.version.summary;
        let walk = node_of_job::walk_of(&spec)?;
        let key = CacheKey::of(&job.version, CacheItem::WalkWeights(job.succeeded()?.1.clone()));
        let cached = || self.budget.cache.get::<WalkWeights>(&key);
        let loading = async {
            let (node, score) = self.find_node(job, label).await?;
            let (graph, _) = self.edges_of(job, 0).await?;
            let degree = blocking(move || Ok(node_of_job::degree(&graph, node))).await?;
            let bytes =
                spec.view_memory(&summary) + memory(degree, &summary, &spec.scope, &walk) + STREAM_BYTES;
            // Cached weights are not held during the wait for memory, so they may be evicted. Then they are made again.
            if cached().is_some() {
                let edges = self.edges_of(job, bytes).await?;
                if let Some(weights) = cached() {
                    return Ok((node, score, edges, Some(weights)));
                }
            }
            let sweeps = WalkWeights::memory(summary.shape(), &spec.scope, &walk);
            Ok((node, score, self.edges_of(job, bytes + sweeps).await?, cached()))
        };
        let task = Task::new(kind, node_of_job::seconds(&spec, &summary, walk));
        let cache = Arc::clone(&self.budget.cache);
        let key = key.clone();
        let spec = spec.clone();
        self.pool
            .run(task, loading, move |(node, score, (graph, mut reservation), known), progress| {
                let edges = &spec.view(&graph, progress)?;
                let weights = match known {
                    Some(weights) => weights,
                    None => {
                        let weights = WalkWeights::new(edges, &walk, progress)?;
                        let kept = reservation.split(weights.bytes());
                        cache.insert(key, weights, kept)
                    }
                };
                let Held { answer, bytes } =
                    work(NodeOfJob { node, graph: &graph, edges, weights: &weights }, score, progress)?;
                Ok(answer.into_json().holding((Arc::clone(&graph), reservation.split(bytes + STREAM_BYTES))))
            })
            .await
    }

    async fn find_node(&self, job: &JobRecord, label: String) -> Result<(NodeId, Score)> {
        let (ranking, _) = self.results.ranking(job, 0).await?;
        blocking(move || {
            let (node, _) = ranking::find_nodes(&ranking, &[label])?[0];
            Ok((node, ranking.scores().get(node)))
        })
        .await
    }
}
