//! Statistics, edges, groups, the network of top nodes, and timelines.

use std::sync::Arc;

use crate::error::{Code, Error, Result};
use crate::insights::edges::{EdgeCursor, EdgeScan};
use crate::insights::network::{self, TopRows};
use crate::insights::stats::{self, Stats};
use crate::insights::{Held, TimeNotation, groups, timeline};
use crate::params::{JobParams, JobSpec};
use crate::progress::Progress;
use crate::ranking::{IntoJson, LazyJson, NodeRanking, STREAM_BYTES};
use crate::service::budget::{MemoryBudget, Reservation, Task, ThreadPool, Waiter};
use crate::service::graphs::{GraphLoader, LoadedGraph};
use crate::service::records::{JobRecord, Version};
use crate::service::results::{LoadedRanking, Results};
use crate::service::threads::blocking;

pub(crate) struct Insights {
    pub loader: GraphLoader,
    pub results: Results,
    pub budget: Arc<MemoryBudget>,
    pub pool: Arc<ThreadPool>,
}

impl Insights {
    /// `params` holds `delta`, if it was given.
    pub async fn stats(&self, version: &Version, params: &JobParams, buckets: u32) -> Result<Stats> {
        let scope = JobSpec::resolve(params, &version.summary)?.scope;
        let task = Task::new("stats", stats::seconds(&version.summary));
        let memory = self.loader.graph(version, stats::memory(&version.summary, &scope), Waiter::Request);
        self.pool
            .run(task, memory, move |(graph, _reservation), progress| {
                stats::stats(&graph, &scope, buckets, progress)
            })
            .await
    }

    /// The scan, and what must be held while it is read. `period` holds `from` and `to`, if they were given.
    pub async fn edges(
        &self,
        version: &Version,
        labels: Vec<String>,
        period: &JobParams,
        after: Option<EdgeCursor>,
        times: &TimeNotation,
    ) -> Result<(EdgeScan, (LoadedGraph, Reservation))> {
        let scope = JobSpec::resolve(period, &version.summary)?.scope;
        let times = times.writer(&version.summary)?;
        let work = EdgeScan::memory(&version.summary) + STREAM_BYTES;
        let (graph, reservation) = self.loader.graph(version, work, Waiter::Request).await?;
        blocking(move || {
            Ok((EdgeScan::new(Arc::clone(&**graph), &scope, &labels, after, times)?, (graph, reservation)))
        })
        .await
    }

    /// The first `most` groups of a job.
    pub async fn groups(&self, job: &JobRecord, by: String, most: usize) -> Result<LazyJson> {
        job.succeeded()?;
        let task = Task::new("groups", groups::seconds(job.version.summary.nodes));
        let memory = async {
            let work = groups::memory(&self.results.ranking(job, 0).await?.0, &by)?;
            self.results.ranking(job, work + STREAM_BYTES).await
        };
        let by = by.clone();
        let group = move |(ranking, reservation): (LoadedRanking, _), _: &Progress| {
            Ok(groups::groups(Arc::clone(&**ranking), &by, most)?.into_json().holding((ranking, reservation)))
        };
        self.pool.run(task, memory, group).await
    }

    /// The network of a job's first `k` nodes.
    pub async fn network(&self, job: &JobRecord, k: usize) -> Result<LazyJson> {
        let spec = job.spec()?;
        let summary = job.version.summary;
        let k = summary.nodes.min(k as u64);
        let rows = TopRows::memory(k, job.succeeded()?.0.column_count());
        let work = rows + network::memory(&spec, &summary, k) + STREAM_BYTES;
        let memory = async {
            let (ranking, reservation) =
                self.results.ranking(job, NodeRanking::page_memory(summary.nodes, k) + rows).await?;
            let top = blocking(move || Ok(TopRows::of(&ranking, k as usize))).await?;
            // No reservation is held while the graph is awaited. The rows count again in that of the graph.
            drop(reservation);
            Ok((top, self.edges_of(job, work).await?))
        };
        let task = Task::new("network", network::seconds(&summary, k));
        self.pool
            .run(task, memory, move |(top, (graph, mut reservation)), progress| {
                let Held { answer, bytes } = network::network(&graph, &spec, top, progress)?;
                Ok(answer.into_json().holding((graph, reservation.split(rows + bytes + STREAM_BYTES))))
            })
            .await
    }

    /// The first `k` rows of each of a job's windows: of all nodes, or of `labels` if there are any.
    pub async fn timeline(
        &self,
        job: &JobRecord,
        labels: Vec<String>,
        k: usize,
        times: &TimeNotation,
    ) -> Result<LazyJson> {
        let times = times.writer(&job.version.summary)?;
        let (stored, ranking, reservation) = self.results.timeline(job, STREAM_BYTES).await?;
        blocking(move || {
            let answer = timeline::timeline(stored, ranking.nodes(), &labels, k, times);
            Ok(answer.into_json().holding((ranking, reservation)))
        })
        .await
    }

    /// The graph that a finished job ranked, unless it has been replaced, and `work` bytes beside it.
    pub(super) async fn edges_of(&self, job: &JobRecord, work: u64) -> Result<(LoadedGraph, Reservation)> {
        if !self.loader.is_current(&job.version).await? {
            let detail = format!(
                "The graph {} was replaced or trimmed after this job, and this needs the edges that it had then. Queue the job again.",
                job.graph
            );
            return Err(Error::new(Code::Conflict, detail));
        }
        self.loader.graph(&job.version, work, Waiter::Request).await
    }
}
