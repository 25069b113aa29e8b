//! A job's life: queued in the catalog, claimed by a worker, computed, stored and read.
//!
//! On tokio's threads run one dispatcher, a task for each claimed job, and periodic maintenance; they only
//! wait and talk to the catalog. Each computation has a blocking thread. `workers` jobs run at once, and a few quick
//! ones beside them. Leaderboards have slots of their own. What a request asks for directly runs on a second pool.

mod admission;
mod direct;
mod dispatch;
mod following;
mod leaderboards;
mod maintenance;
#[cfg(test)]
mod tests;
mod worker;

use std::sync::Arc;
use std::time::Duration;

use futures_util::{Stream, stream};
use tokio::time::Instant;

use super::Service;
use super::ids::{GraphId, JobId};
use super::store::{JobRecord, Status};
use super::threads::detached;
use crate::error::Result;
use crate::params::{JobParams, JobSpec};

pub(crate) use direct::{DirectPool, DirectRanking};

/// How often a waiter polls the catalog, in case a notification was lost.
pub(super) const POLL_INTERVAL: Duration = Duration::from_secs(1);
/// How often an event stream polls the progress.
const EVENT_PERIOD: Duration = Duration::from_millis(200);

impl Service {
    /// Checks the parameters against the graph as it is now, and queues a job on that version.
    pub async fn queue(self: Arc<Self>, graph: GraphId, params: JobParams) -> Result<JobRecord> {
        detached(async move {
            loop {
                let (graph, spec) =
                    self.admitted(&graph, |summary| JobSpec::resolve(&params, summary)).await?;
                let size = self.size_of(&spec, &graph.version.summary)?;
                if let Some(job) =
                    self.store.catalog.enqueue(&graph, &spec, size, self.config.max_queued_jobs).await?
                {
                    return Ok(job);
                }
            }
        })
        .await
    }

    /// A job that has already ended stays as it is.
    pub async fn cancel(self: Arc<Self>, id: JobId) -> Result<Arc<JobRecord>> {
        detached(async move {
            let canceled = self.store.catalog.cancel_job(&id).await?;
            let job = self.store.job(&id).await?;
            if canceled {
                self.store.collect_garbage(&job.version.lineage).await;
                if job.started_at.is_none() {
                    tracing::info!(job = %id, graph = %job.graph, status = "canceled", "job");
                }
            }
            Ok(job)
        })
        .await
    }

    /// The job once it has ended, or after `timeout`, or when the service stops.
    pub async fn wait(&self, id: &JobId, timeout: Duration) -> Result<Arc<JobRecord>> {
        let (mut changes, deadline) = (self.store.catalog.changes(), Instant::now() + timeout);
        loop {
            let (job, left) = (self.store.job(id).await?, deadline - Instant::now());
            if job.status.has_ended() || left.is_zero() || self.stopping.is_cancelled() {
                return Ok(job);
            }
            self.stopping.run_until_cancelled(changes.wait(Some(id), left.min(POLL_INTERVAL))).await;
        }
    }

    /// The job as it is now, then whenever it has moved on, until it ends or the service stops.
    pub fn follow(self: Arc<Self>, job: Arc<JobRecord>) -> impl Stream<Item = Arc<JobRecord>> {
        stream::unfold((self, job, None), |(service, mut job, shown)| async move {
            while shown.is_some() {
                if job.status.has_ended() || service.stopping.is_cancelled() {
                    return None;
                }
                job = service.wait(&job.id, EVENT_PERIOD).await.ok()?;
                if shown != Some((job.status, service.progress(&job))) {
                    break;
                }
            }
            let shown = Some((job.status, service.progress(&job)));
            Some((Arc::clone(&job), (service, job, shown)))
        })
    }

    /// A job that runs in this process is ahead of its row in the catalog.
    pub fn progress(&self, job: &JobRecord) -> f64 {
        let local = self.running.get(&job.id).filter(|_| job.status == Status::Running);
        local.map_or(job.progress, |progress| progress.fraction())
    }

    pub fn running_jobs(&self) -> u64 {
        self.running.len() as u64
    }
}
