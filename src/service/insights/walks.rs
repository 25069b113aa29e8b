//! Explaining a node and drawing its walks, which both need the weights of the job's walks.

use std::sync::Arc;

use crate::centrality::Walk;
use crate::centrality::walk::WalkWeights;
use crate::error::Result;
use crate::graph::{NodeId, Scope, Score, Summary};
use crate::insights::node_of_job::{self, NodeOfJob};
use crate::insights::{Held, TimeNotation, explanation, walks};
use crate::progress::Progress;
use crate::ranking::{self, IntoJson, LazyJson, STREAM_BYTES};
use crate::service::Service;
use crate::service::budget::CacheItem;
use crate::service::ids::JobId;
use crate::service::store::JobRecord;
use crate::service::threads::blocking;

impl Service {
    pub async fn explain(&self, id: &JobId, label: String, k: usize, buckets: u32) -> Result<LazyJson> {
        let job = self.store.job(id).await?;
        let explain = move |of: NodeOfJob<'_>, score, progress: &Progress| {
            explanation::explain(of, score, k, buckets, progress)
        };
        self.on_node("explanation", &job, label, explanation::memory, explain).await
    }

    pub async fn walks(
        &self,
        id: &JobId,
        label: String,
        count: u32,
        seed: u64,
        times: &TimeNotation,
    ) -> Result<LazyJson> {
        let job = self.store.job(id).await?;
        let times = times.writer(&job.version.summary)?;
        let memory = |degree, graph: &Summary, scope: &Scope, walk: &Walk| {
            walks::memory(count, degree, graph, scope, walk)
        };
        let draw =
            move |of: NodeOfJob<'_>, _, progress: &Progress| walks::draw(of, count, seed, times, progress);
        self.on_node("walks", &job, label, memory, draw).await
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
        let key = job.version.key_of(CacheItem::WalkWeights(job.succeeded()?.1.clone()));
        let permit = self.thread_permit(kind, node_of_job::seconds(&spec, &summary, walk)).await?;
        let (node, score) = self.find_node(job, label).await?;
        let (graph, _) = self.edges_of(job, 0).await?;
        let degree = blocking(move || Ok(node_of_job::degree(&graph, node))).await?;

        let budget = Arc::clone(&self.store.budget);
        let known = budget.cached::<WalkWeights>(&key);
        let sweeps =
            if known.is_some() { 0 } else { WalkWeights::memory(summary.shape(), &spec.scope, &walk) };
        let bytes =
            spec.view_memory(&summary) + sweeps + memory(degree, &summary, &spec.scope, &walk) + STREAM_BYTES;
        let (graph, mut reservation) = self.edges_of(job, bytes).await?;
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
                let Held { answer, bytes } =
                    work(NodeOfJob { node, graph: &graph, edges, weights: &weights }, score, progress)?;
                Ok(answer.into_json().holding((Arc::clone(&graph), reservation.split(bytes + STREAM_BYTES))))
            })
            .await
    }

    async fn find_node(&self, job: &JobRecord, label: String) -> Result<(NodeId, Score)> {
        let (ranking, _) = self.store.load_ranking(job, 0).await?;
        blocking(move || {
            let (node, _) = ranking::find_nodes(&ranking, &[label])?[0];
            Ok((node, ranking.scores().get(node)))
        })
        .await
    }
}
