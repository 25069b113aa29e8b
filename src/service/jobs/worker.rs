//! One attempt at a job: computing it, storing its result, and what follows from each kind of failure.

use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;

use tokio_util::sync::CancellationToken;

use crate::error::{Code, Error, Result};
use crate::graph::{Scores, TemporalGraph};
use crate::job::{self, Findings};
use crate::params::{JobParams, JobSpec};
use crate::progress::Progress;
use crate::service::Service;
use crate::service::budget::{Reservation, Waiter};
use crate::service::ids::WriteId;
use crate::service::store::{Backoff, JobOutput, JobRecord, JobResult, WorkSize};
use crate::service::threads::time_limited;

/// How often a running job renews its lease, and so learns of a cancel that it was not told of.
const HEARTBEAT: Duration = Duration::from_millis(400);

/// The wait before another try at a store that fails. It doubles with each of a job's failures.
const FIRST_BACKOFF: Duration = Duration::from_secs(1);
const MAX_FAILURES: u32 = 5;

/// One try at a job.
struct JobAttempt<'a> {
    service: &'a Service,
    job: JobRecord,
    lease: WriteId,
    progress: Progress,
    abandoned: CancellationToken,
}

impl Service {
    pub(super) async fn attempt(&self, job: JobRecord, lease: WriteId) {
        let (progress, abandoned) = Default::default();
        JobAttempt { service: self, job, lease, progress, abandoned }.run().await;
    }
}

impl JobAttempt<'_> {
    async fn run(&self) {
        let (service, job, start) = (self.service, &self.job, Instant::now());
        if job.leaderboard.is_none() {
            service.running.insert(job.id.clone(), self.progress.clone());
        }
        let status = match service.stopping.run_until_cancelled(self.run_to_end()).await {
            Some(status) => status,
            None => {
                self.progress.stop();
                self.requeue(None).await
            }
        };
        // Another attempt may have begun here already.
        service.running.remove_if(&job.id, |_, progress| progress.is_same(&self.progress));

        let params = JobParams::from_json(job.params.get().as_bytes()).unwrap_or_default();
        let (measure, took) = (params.get("measure").unwrap_or_default(), start.elapsed());
        let (graph, ms) = (job.graph.as_str(), took.as_millis() as u64);
        if job.leaderboard.is_none() {
            service.metrics.job(measure, status, took);
            return tracing::info!(job = %job.id, %graph, measure, status, ms, "job");
        }
        service.metrics.leaderboard(measure, status, took);
        // A feed may have many runs each second.
        if status != "succeeded" {
            tracing::info!(%graph, version = job.version.number, measure, status, ms, "leaderboard");
        }
    }

    /// Returns how the attempt ended.
    async fn run_to_end(&self) -> &'static str {
        let (store, lineage) = (&self.service.store, &self.job.version.lineage);
        let mut producing = pin!(self.produce());
        let produced = tokio::select! {
            produced = &mut producing => produced,
            () = self.heartbeat() => {
                self.progress.stop();
                self.abandoned.cancel();
                // The worker is not free until its thread has ended. The result is discarded below.
                producing.await
            }
        };
        let status = match produced {
            _ if self.abandoned.is_cancelled() => "canceled",
            Ok((output, work)) => match self.finish(Ok(&output.result)).await {
                Ok(true) => {
                    store.end_write(&self.lease).await;
                    store.cache_ranking(&self.job, &self.lease, output, work).await.ok();
                    store.collect_garbage(lineage).await;
                    return "succeeded";
                }
                Ok(false) => "canceled",
                Err(error) => self.fail(error).await,
            },
            Err(error) if error.code() == Code::Unavailable => self.retry_later(error).await,
            Err(error) => self.fail(error).await,
        };
        store.discard(&self.lease, Some(&self.job.id)).await;
        store.collect_garbage(lineage).await;
        status
    }

    /// Waits for room, loads the graph, computes, and writes the result's files.
    async fn produce(&self) -> Result<(JobOutput, Reservation)> {
        let (store, summary) = (&self.service.store, &self.job.version.summary);
        let (spec, progress) = (self.job.spec()?, self.progress.clone());
        let work = job::memory(&spec, summary)?;
        self.service.check_job_fits(&spec, summary, work)?;
        let is_large = WorkSize::of(job::seconds(&spec, summary)) == WorkSize::Large;

        let waits_in_line = is_large || self.service.needs_much_memory(summary, work);
        let loading = store.load_graph(
            &self.job.version,
            work,
            if waits_in_line { Waiter::LargeJob } else { Waiter::QuickJob },
        );
        let (graph, work) =
            self.abandoned.run_until_cancelled(loading).await.ok_or_else(Progress::stopped)??;
        let _counted = is_large.then(|| store.budget.count_large_job());
        let computing = move || compute(&graph, &spec, &progress);
        let output = time_limited(self.service.config.max_job_time, &self.progress, computing).await?;
        store.write_result(&self.lease, &output).await?;
        Ok((output, work))
    }

    /// Renews the lease, and returns once it is lost: the job was canceled, deleted or given to another
    /// worker.
    async fn heartbeat(&self) {
        let catalog = &self.service.store.catalog;
        let mut changes = catalog.changes();
        loop {
            changes.wait(Some(&self.job.id), HEARTBEAT).await;
            if let Ok(false) = catalog.renew(&self.job.id, &self.lease, self.progress.fraction()).await {
                return;
            }
        }
    }

    /// Records the outcome, retrying while the catalog is down, and says whether the lease still held.
    async fn finish(&self, outcome: Result<&JobResult, &Error>) -> Result<bool> {
        loop {
            match self.service.store.catalog.finish(&self.job.id, &self.lease, outcome).await {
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
            // The database may reject what it rejected in the result: text outside its encoding.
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
        if self.service.store.has_outage().await {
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
        let Service { store, stopping, .. } = self.service;
        while store
            .catalog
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

fn compute(graph: &TemporalGraph, spec: &JobSpec, progress: &Progress) -> Result<JobOutput> {
    #[cfg(test)]
    assert_ne!(spec.params.get("tag"), Some(super::tests::PANIC));
    let start = Instant::now();
    let Findings { ranking, algorithm, iterations, estimate, simulation, timeline, plan, .. } =
        job::compute(graph, spec, progress)?;
    let timeline = timeline.map(Arc::new);
    let plan =
        plan.map(|plan| serde_json::to_vec(&plan).map(Bytes::from).map_err(Error::internal)).transpose()?;
    let top = ranking.top(JobResult::TOP).into_iter().map(|(node, rank)| ranking.row(node, rank)).collect();
    let result = JobResult {
        algorithm,
        compute_seconds: start.elapsed().as_secs_f64(),
        iterations,
        estimate,
        wide: matches!(ranking.scores(), Scores::Wide(_)),
        timeline_bytes: timeline
            .as_ref()
            .map(|timeline| timeline.sections().iter().map(|bytes| bytes.len() as u64).sum()),
        compact_timeline: true,
        plan_bytes: plan.as_ref().map(|json| json.len() as u64),
        simulation,
        top,
    };
    Ok(JobOutput { result, ranking: Arc::new(ranking), timeline, plan })
}
