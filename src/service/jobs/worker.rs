//! One attempt at a job: computing it, storing its result, and what follows from each kind of failure.

use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use dashmap::DashMap;
use tokio_util::sync::CancellationToken;

use super::admission::Demand;
use crate::error::{Code, Error, Result};
use crate::graph::TemporalGraph;
use crate::job;
use crate::params::{JobParams, JobSpec};
use crate::progress::Progress;
use crate::service::budget::{MemoryBudget, Reservation};
use crate::service::catalog::{Backoff, Queue};
use crate::service::gc::Collector;
use crate::service::graphs::GraphLoader;
use crate::service::ids::{JobId, WriteId};
use crate::service::metrics::{Metrics, Work};
use crate::service::records::{JobRecord, JobResult, WorkSize};
use crate::service::results::{Produced, Results};
use crate::service::threads::time_limited;

/// How often a running job renews its lease, and so learns of a cancel that it was not told of.
const HEARTBEAT: Duration = Duration::from_millis(400);

/// The wait before another try at a store that fails. It doubles with each of a job's failures.
const FIRST_BACKOFF: Duration = Duration::from_secs(1);
const MAX_FAILURES: u32 = 5;

/// The progress of the jobs that this process is running.
pub(crate) type RunningJobs = DashMap<JobId, Progress>;

/// Computes claimed jobs, and the refreshes of leaderboards.
pub(crate) struct Worker {
    pub queue: Queue,
    pub loader: GraphLoader,
    pub results: Results,
    pub collector: Arc<Collector>,
    pub budget: Arc<MemoryBudget>,
    pub running: Arc<RunningJobs>,
    pub metrics: Metrics,
    pub stopping: CancellationToken,
    pub time_limit: Option<Duration>,
}

/// One try at a job.
struct JobAttempt<'a> {
    worker: &'a Worker,
    job: JobRecord,
    lease: WriteId,
    progress: Progress,
    abandoned: CancellationToken,
}

impl Worker {
    pub async fn attempt(&self, job: JobRecord, lease: WriteId) {
        let (progress, abandoned) = Default::default();
        JobAttempt { worker: self, job, lease, progress, abandoned }.run().await;
    }
}

impl JobAttempt<'_> {
    async fn run(&self) {
        let worker = self.worker;
        let job = &self.job;
        let start = Instant::now();
        if job.leaderboard.is_none() {
            worker.running.insert(job.id.clone(), self.progress.clone());
        }
        let status = match worker.stopping.run_until_cancelled(self.run_to_end()).await {
            Some(status) => status,
            None => {
                self.progress.stop();
                self.requeue(None).await
            }
        };
        // Another attempt may have begun here already.
        worker.running.remove_if(&job.id, |_, progress| progress.is_same(&self.progress));

        let params = JobParams::from_json(job.params.get().as_bytes()).unwrap_or_default();
        let measure = params.get("measure").unwrap_or_default();
        let took = start.elapsed();
        let graph = job.graph.as_str();
        let ms = took.as_millis() as u64;
        if job.leaderboard.is_none() {
            worker.metrics.work(Work::Job, measure, status, took);
            return tracing::info!(job = %job.id, %graph, measure, status, ms, "job");
        }
        worker.metrics.work(Work::Refresh, measure, status, took);
        // A feed may have many refreshes each second.
        if status != "succeeded" {
            tracing::info!(%graph, version = job.version.number, measure, status, ms, "leaderboard");
        }
    }

    /// Returns how the attempt ended.
    async fn run_to_end(&self) -> &'static str {
        let Worker { results, collector, .. } = self.worker;
        let mut names = Vec::new();
        let produced = {
            let mut producing = pin!(self.produce(&mut names));
            tokio::select! {
                produced = &mut producing => produced,
                () = self.heartbeat() => {
                    self.progress.stop();
                    self.abandoned.cancel();
                    // The worker is not free until its thread has ended. The result is discarded below.
                    producing.await
                }
            }
        };
        let status = match produced {
            _ if self.abandoned.is_cancelled() => "canceled",
            Ok((produced, work)) => match self.finish(Ok((&produced.result, &names))).await {
                Ok(true) => {
                    results.writes.end(&self.lease).await;
                    results.keep(&self.job, &self.lease, produced, work).await.ok();
                    "succeeded"
                }
                Ok(false) => "canceled",
                Err(error) => self.fail(error).await,
            },
            Err(error) if error.code() == Code::Unavailable => self.retry_later(error).await,
            Err(error) => self.fail(error).await,
        };
        if status != "succeeded" && !names.is_empty() {
            results.writes.discard(&self.lease, Some(&self.job.id), &names).await;
        }
        collector.collect(&self.job.version.lineage).await;
        status
    }

    /// Waits for room, loads the graph, computes, and writes the outputs. It sets their `names` before it writes,
    /// so that the files can be discarded after a failure.
    async fn produce(&self, names: &mut Vec<&'static str>) -> Result<(Produced, Reservation)> {
        let Worker { loader, results, budget, time_limit, .. } = self.worker;
        let spec = self.job.spec()?;
        let demand = Demand::of(&spec, &self.job.version.summary, budget)?;
        budget.check_fits(demand.peak)?;
        let loading = loader.graph(&self.job.version, demand.work, demand.waiter());
        let (graph, work) =
            self.abandoned.run_until_cancelled(loading).await.ok_or_else(Progress::stopped)??;
        let _counted = (demand.time == WorkSize::Large).then(|| budget.count_large_job());
        let progress = self.progress.clone();

        let computing = move || compute(&graph, &spec, &progress);
        let produced = time_limited(*time_limit, &self.progress, computing).await?;
        *names = produced.names();
        results.write(&self.lease, &produced).await?;
        Ok((produced, work))
    }

    /// Renews the lease, and returns once it is lost: the job was canceled, deleted or given to another
    /// worker.
    async fn heartbeat(&self) {
        let queue = &self.worker.queue;
        let mut changes = queue.changes();
        loop {
            changes.wait(Some(&self.job.id), HEARTBEAT).await;
            if let Ok(false) = queue.renew(&self.job.id, &self.lease, self.progress.fraction()).await {
                return;
            }
        }
    }

    /// Records the outcome, retrying while the catalog is down, and says whether the lease still held.
    async fn finish(&self, outcome: Result<(&JobResult, &[&str]), &Error>) -> Result<bool> {
        loop {
            match self.worker.queue.finish(&self.job.id, &self.lease, outcome).await {
                // A failure takes little room, and there is no smaller outcome to fall back on.
                Err(error)
                    if error.code() == Code::Unavailable
                        || error.code() == Code::StorageFull && outcome.is_err() =>
                {
                    tokio::time::sleep(FIRST_BACKOFF).await;
                }
                finished => return finished,
            }
        }
    }

    async fn fail(&self, error: Error) -> &'static str {
        let mut finished = self.finish(Err(&error)).await;
        if finished.is_err() {
            // The database may have rejected the result for text outside its encoding. The error can hold such text too.
            let ascii = error.to_string().replace(|c: char| !c.is_ascii(), "?");
            finished = self.finish(Err(&Error::new(error.code(), ascii))).await;
        }
        match finished {
            Ok(true) => "failed",
            Ok(false) => "canceled",
            Err(_) => "lost",
        }
    }

    /// After a storage error. A job waits out an outage, however long. If the store is up, the fault is the job's own.
    async fn retry_later(&self, error: Error) -> &'static str {
        if self.worker.results.writes.has_outage().await {
            return self.requeue(Some(Backoff { wait: FIRST_BACKOFF, is_failure: false })).await;
        }
        if self.job.failures + 1 < MAX_FAILURES {
            return self
                .requeue(Some(Backoff { wait: FIRST_BACKOFF * (1 << self.job.failures), is_failure: true }))
                .await;
        }
        self.fail(
            error.with(|fault| {
                fault.detail = format!("The job failed {MAX_FAILURES} times. {}", fault.detail)
            }),
        )
        .await
    }

    /// It retries while the catalog fails. If the service stops first, the job is recovered as after a crash.
    async fn requeue(&self, backoff: Option<Backoff>) -> &'static str {
        let Worker { queue, stopping, .. } = self.worker;
        while queue
            .release(&self.job.id, &self.lease, backoff)
            .await
            .is_err_and(|error| error.code() != Code::Internal)
            && !stopping.is_cancelled()
        {
            tokio::time::sleep(FIRST_BACKOFF).await;
        }
        "requeued"
    }
}

fn compute(graph: &TemporalGraph, spec: &JobSpec, progress: &Progress) -> Result<Produced> {
    #[cfg(test)]
    assert_ne!(spec.params.get("tag"), Some("panic"), "a test has asked for this");
    let started = Instant::now();
    Produced::new(job::compute(graph, spec, progress)?, started)
}
