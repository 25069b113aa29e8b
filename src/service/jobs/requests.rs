//! What a client asks of jobs: to queue, read, await, follow, cancel and delete them.

use std::sync::Arc;
use std::time::Duration;

use futures_util::{Stream, stream};
use tokio::time::Instant;
use tokio_util::sync::CancellationToken;

use super::admission::Admission;
use super::worker::{RunningJobs, Worker};
use crate::error::{Code, Error, Result};
use crate::params::{JobParams, JobSpec};
use crate::service::catalog::{Catalog, JobTable, NewJob, POLL_INTERVAL, Queue};
use crate::service::gc::Collector;
use crate::service::graphs::Graphs;
use crate::service::ids::{GraphId, JobId, not_found};
use crate::service::records::{JobFilter, JobRecord, Page, Status};
use crate::service::threads::detached;

/// How often an event stream polls the progress.
const EVENT_PERIOD: Duration = Duration::from_millis(200);

pub(crate) struct JobRequest {
    pub params: JobParams,
    /// The version of the graph. `None` is the newest.
    pub version: Option<u64>,
    /// How long the job may go unread before it is deleted. `None` is for ever.
    pub lifetime: Option<Duration>,
    pub reuse: Reuse,
}

/// Whether a request may be answered with an existing job.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reuse {
    Never,
    IfPossible,
    /// The client may only read, so it gets an existing job or nothing, and it changes no job's lifetime.
    Only,
}

pub(crate) struct Jobs {
    table: JobTable,
    queue: Queue,
    graphs: Arc<Graphs>,
    admission: Admission,
    collector: Arc<Collector>,
    running: Arc<RunningJobs>,
    stopping: CancellationToken,
    max_queued: u64,
}

impl Jobs {
    pub fn new(
        catalog: &Catalog,
        graphs: Arc<Graphs>,
        admission: Admission,
        worker: &Worker,
        max_queued: u64,
    ) -> Self {
        Self {
            table: catalog.jobs.clone(),
            queue: catalog.queue.clone(),
            graphs,
            admission,
            collector: worker.collector.clone(),
            running: worker.running.clone(),
            stopping: worker.stopping.clone(),
            max_queued,
        }
    }

    /// The jobs that wait, on all replicas.
    pub async fn count_queued(&self) -> Result<u64> {
        self.queue.depth().await
    }

    /// The jobs that this process is running.
    pub fn count_running(&self) -> u64 {
        self.running.len() as u64
    }

    /// Checks the parameters against the graph, and queues a job or finds one. Says whether the job is new.
    pub async fn submit(
        self: &Arc<Self>,
        graph: GraphId,
        request: JobRequest,
    ) -> Result<(Arc<JobRecord>, bool)> {
        detached(self, |this| async move {
            loop {
                if let Some(submitted) = this.try_submit(&graph, &request).await? {
                    return Ok(submitted);
                }
            }
        })
        .await
    }

    /// `None` if the graph or its jobs have changed meanwhile.
    async fn try_submit(
        &self,
        graph: &GraphId,
        request: &JobRequest,
    ) -> Result<Option<(Arc<JobRecord>, bool)>> {
        let JobRequest { ref params, version, lifetime, reuse } = *request;
        let version = &self.graphs.version(graph, version).await?;
        let spec = &JobSpec::resolve(params, &version.summary)?;
        let is_unique = reuse != Reuse::Never;
        if is_unique && let Some(job) = self.table.find_same(version, &spec.params.to_json()?).await? {
            let job = match reuse {
                Reuse::IfPossible if job.expiry.is_some() => self.table.prolong(&job.id, lifetime).await?,
                _ => Some(self.noting_read(job).await),
            };
            return Ok(job.map(|job| (job, false)));
        }
        if reuse == Reuse::Only {
            let detail = "No job with these parameters exists on this version of the graph, and the read key may not queue one. Use api_key for this.";
            return Err(Error::new(Code::Forbidden, detail));
        }
        let Some(demand) = self.admission.admit(version, spec).await? else { return Ok(None) };
        let job = NewJob { graph, version, spec, size: demand.size(), lifetime, is_unique };
        Ok(self.queue.enqueue(job, self.max_queued).await?.map(|job| (Arc::new(job), true)))
    }

    /// Finds a job for a client. That counts as a read, so the job does not expire yet.
    pub async fn read(&self, id: &JobId) -> Result<Arc<JobRecord>> {
        Ok(self.noting_read(self.table.get(id).await?).await)
    }

    /// The newest succeeded job that matches, which counts as read.
    pub async fn read_newest(&self, filter: JobFilter) -> Result<Option<Arc<JobRecord>>> {
        let Some(job) = self.table.newest_succeeded(filter).await? else { return Ok(None) };
        Ok(Some(self.noting_read(job).await))
    }

    /// Records that a job which expires was read. A failure is ignored, so that reads work on a read-only database.
    async fn noting_read(&self, job: Arc<JobRecord>) -> Arc<JobRecord> {
        if job.expiry.is_some_and(|expiry| expiry.should_record_read()) {
            self.table.prolong(&job.id, Some(Duration::ZERO)).await.ok();
        }
        job
    }

    /// Being listed does not keep a job from expiring.
    pub async fn list(
        &self,
        filter: &JobFilter,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Page<JobRecord>> {
        self.table.list(filter, after, limit).await
    }

    /// The job once it has ended, or after `timeout`, or when the service stops. It counts as read all the while.
    pub async fn wait(&self, id: &JobId, timeout: Duration) -> Result<Arc<JobRecord>> {
        let mut changes = self.queue.changes();
        let deadline = Instant::now() + timeout;
        loop {
            let job = self.read(id).await?;
            let left = deadline - Instant::now();
            if job.status.has_ended() || left.is_zero() || self.stopping.is_cancelled() {
                return Ok(job);
            }
            let period = job.expiry.map_or(POLL_INTERVAL, |expiry| POLL_INTERVAL.min(expiry.lifetime / 4));
            self.stopping.run_until_cancelled(changes.wait(Some(id), left.min(period))).await;
        }
    }

    /// The job as it is now, then whenever it has moved on, until it ends or the service stops.
    pub fn follow(self: &Arc<Self>, job: Arc<JobRecord>) -> impl Stream<Item = Arc<JobRecord>> + use<> {
        stream::unfold((Arc::clone(self), job, None), |(jobs, mut job, shown)| async move {
            while shown.is_some() {
                if job.status.has_ended() || jobs.stopping.is_cancelled() {
                    return None;
                }
                job = jobs.wait(&job.id, EVENT_PERIOD).await.ok()?;
                if shown != Some((job.status, jobs.progress(&job))) {
                    break;
                }
            }
            let shown = Some((job.status, jobs.progress(&job)));
            Some((Arc::clone(&job), (jobs, job, shown)))
        })
    }

    /// A job that runs in this process is ahead of its row in the catalog.
    pub fn progress(&self, job: &JobRecord) -> f64 {
        let local = self.running.get(&job.id).filter(|_| job.status == Status::Running);
        local.map_or(job.progress, |progress| progress.fraction())
    }

    /// A job that has already ended stays as it is.
    pub async fn cancel(self: &Arc<Self>, id: JobId) -> Result<Arc<JobRecord>> {
        detached(self, |this| async move {
            let canceled = this.table.cancel(&id).await?;
            let job = this.read(&id).await?;
            if canceled {
                this.collector.collect(&job.version.lineage).await;
                if job.started_at.is_none() {
                    tracing::info!(job = %id, graph = %job.graph, status = "canceled", "job");
                }
            }
            Ok(job)
        })
        .await
    }

    /// Deletes a job with its result. It stops if it is running.
    pub async fn delete(self: &Arc<Self>, id: JobId) -> Result<()> {
        detached(self, |this| async move {
            let job = this.table.delete(&id).await?.ok_or_else(|| not_found("job", id.as_str()))?;
            this.collector.remove_results(&[job]).await;
            Ok(())
        })
        .await
    }
}
