//! Claiming queued jobs and running them.

use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;
use serde::Serialize;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;

use super::POLL_INTERVAL;
use crate::error::{Code, Error, Result};
use crate::graph::{Scores, TemporalGraph};
use crate::params::{JobParams, JobSpec};
use crate::progress::Progress;
use crate::ranking::{self, Findings};
use crate::service::Service;
use crate::service::budget::{Reservation, Waiter};
use crate::service::ids::WriteId;
use crate::service::store::{JobOutput, JobRecord, JobResult};
use crate::service::threads::blocking;

/// How often a running job renews its lease, and so learns of a cancel that it was not told of.
const HEARTBEAT: Duration = Duration::from_millis(400);
/// The wait before another try at a store that is down or full.
const BACKOFF: Duration = Duration::from_secs(1);

/// One try at a job.
struct JobAttempt<'a> {
    service: &'a Service,
    job: JobRecord,
    lease: WriteId,
    progress: Progress,
    abandoned: CancellationToken,
}

impl Service {
    /// Claims a job whenever a worker is free and the queue has one.
    pub async fn dispatch(self: Arc<Self>) {
        let workers = Arc::new(Semaphore::new(self.config.workers));
        let mut changes = self.store.catalog.changes();
        while let Some(Ok(worker)) =
            self.stopping.run_until_cancelled(Arc::clone(&workers).acquire_owned()).await
        {
            let lease = WriteId::generate();
            let Ok(Some(job)) = self.store.catalog.claim(&lease).await else {
                self.stopping.run_until_cancelled(changes.wait(None, POLL_INTERVAL)).await;
                continue;
            };
            let service = Arc::clone(&self);
            self.tasks.spawn(async move {
                service.attempt(job, lease).await;
                drop(worker);
            });
        }
    }

    pub(super) async fn attempt(&self, job: JobRecord, lease: WriteId) {
        let (progress, abandoned) = Default::default();
        JobAttempt { service: self, job, lease, progress, abandoned }.run().await;
    }
}

impl JobAttempt<'_> {
    async fn run(&self) {
        let (service, job, start) = (self.service, &self.job, Instant::now());
        service.running.insert(job.id.clone(), self.progress.clone());
        let status = match service.stopping.run_until_cancelled(self.run_to_end()).await {
            Some(status) => status,
            None => {
                self.progress.stop();
                self.requeue().await
            }
        };
        service.running.remove(&job.id);

        let params = JobParams::from_json(job.params.get().as_bytes()).unwrap_or_default();
        let (measure, took) = (params.get("measure").unwrap_or_default(), start.elapsed());
        service.metrics.job(measure, status, took);
        tracing::info!(job = %job.id, graph = %job.graph, measure, status, ms = took.as_millis() as u64, "job");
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
            Ok((output, work)) if self.finish(Ok(&output.result)).await => {
                store.cache_ranking(&self.job, &self.lease, output, work).await.ok();
                store.collect_garbage(lineage).await;
                return "succeeded";
            }
            Err(error) if error.code() == Code::Unavailable && !self.abandoned.is_cancelled() => {
                tokio::time::sleep(BACKOFF).await;
                self.requeue().await
            }
            Err(error) if self.finish(Err(&error)).await => "failed",
            _ => "canceled",
        };
        store.discard(lineage, &self.lease).await;
        store.collect_garbage(lineage).await;
        status
    }

    /// Waits for room, loads the graph, computes, and writes the result's files.
    async fn produce(&self) -> Result<(JobOutput, Reservation)> {
        let (store, spec, progress) = (&self.service.store, self.job.spec()?, self.progress.clone());
        let work = ranking::job_memory(&spec, &self.job.version.summary)?;
        let loading = store.load_graph(&self.job.version, work, Waiter::Job);
        let (graph, work) =
            self.abandoned.run_until_cancelled(loading).await.ok_or_else(Progress::stopped)??;
        let output = blocking(move || compute(&graph, &spec, &progress)).await?;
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
    async fn finish(&self, outcome: Result<&JobResult, &Error>) -> bool {
        loop {
            match self.service.store.catalog.finish(&self.job.id, &self.lease, outcome).await {
                Ok(finished) => return finished,
                Err(_) => tokio::time::sleep(BACKOFF).await,
            }
        }
    }

    /// If the catalog is down, the job returns to the queue when its lease expires.
    async fn requeue(&self) -> &'static str {
        self.service.store.catalog.release(&self.job.id, &self.lease).await.ok();
        "requeued"
    }
}

fn compute(graph: &TemporalGraph, spec: &JobSpec, progress: &Progress) -> Result<JobOutput> {
    #[cfg(test)]
    assert_ne!(spec.params.get("tag"), Some(super::tests::PANIC));
    let start = Instant::now();
    let whole = if spec.windows.is_some() { 0.3 } else { 1.0 };
    let findings = ranking::run(graph, spec, &progress.part(0.0, whole))?;
    let method = findings.window_method(spec);
    let Findings { ranking, algorithm, iterations, estimate, simulation, plan } = findings;
    let timeline = spec.windows.as_ref().map(|windows| {
        let restricted = spec.restrictions.on(graph)?;
        to_json(&ranking::rank_windows(
            &restricted,
            &spec.scope,
            &method,
            windows,
            &progress.part(whole, 1.0),
        )?)
    });
    let (timeline, plan) = (timeline.transpose()?, plan.as_ref().map(to_json).transpose()?);
    let top = ranking.top(JobResult::TOP).into_iter().map(|(node, rank)| ranking.row(node, rank)).collect();
    let result = JobResult {
        algorithm,
        compute_seconds: start.elapsed().as_secs_f64(),
        iterations,
        estimate,
        wide: matches!(ranking.scores(), Scores::Wide(_)),
        timeline_bytes: timeline.as_ref().map(|json| json.len() as u64),
        plan_bytes: plan.as_ref().map(|json| json.len() as u64),
        simulation,
        top,
    };
    Ok(JobOutput { result, ranking: Arc::new(ranking), timeline, plan })
}

fn to_json(value: &impl Serialize) -> Result<Bytes> {
    serde_json::to_vec(value).map(Bytes::from).map_err(Error::internal)
}
