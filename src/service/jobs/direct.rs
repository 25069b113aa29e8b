//! Work that a request asks for directly: bounded like jobs, and stopped when its client leaves.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::error::{Error, Result};
use crate::job::{self, Findings};
use crate::params::{JobParams, JobSpec};
use crate::progress::Progress;
use crate::ranking::{NodeRanking, RankedId, RankingOutput, STREAM_BYTES, Selection};
use crate::service::Service;
use crate::service::budget::Reservation;
use crate::service::metrics::Metrics;
use crate::service::store::{Status, Upload, WorkSize, queue_full};
use crate::service::threads::stoppable;

/// Small work has at least this many threads.
const SMALL_THREADS: usize = 8;

pub(crate) struct DirectPool {
    /// By [`WorkSize`], so that no work waits behind far larger work.
    threads: [Arc<Semaphore>; 3],
    /// Every request that waits for a thread holds a clone of the first, and every one that has a thread, of the second.
    waiting: Arc<()>,
    running: Arc<()>,
}

impl DirectPool {
    pub fn new(workers: usize) -> Self {
        let each = if workers == 0 { 2 } else { workers };
        let threads = [each.max(SMALL_THREADS), each, each].map(|threads| Arc::new(Semaphore::new(threads)));
        Self { threads, waiting: Arc::default(), running: Arc::default() }
    }

    pub fn waiting(&self) -> u64 {
        Arc::strong_count(&self.waiting) as u64 - 1
    }

    pub fn running(&self) -> u64 {
        Arc::strong_count(&self.running) as u64 - 1
    }
}

/// A permit to compute on one blocking thread.
pub(crate) struct ThreadPermit {
    held: (OwnedSemaphorePermit, Arc<()>),
    kind: &'static str,
    limit: Option<Duration>,
    metrics: Metrics,
}

impl ThreadPermit {
    pub async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let Self { held, kind, limit, metrics } = self;
        stoppable(limit, move |progress| {
            let (start, outcome) = (Instant::now(), work(progress));
            let status = match &outcome {
                _ if progress.is_stopped() => "stopped",
                Ok(_) => "succeeded",
                Err(_) => "failed",
            };
            metrics.direct(kind, status, start.elapsed());
            drop(held);
            outcome
        })
        .await
    }
}

/// The rows of a ranking that was computed for one request, and the memory that they hold.
pub(crate) struct DirectRanking {
    pub output: RankingOutput,
    pub ranking: NodeRanking,
    pub places: Vec<RankedId>,
    pub reservation: Reservation,
}

impl Service {
    /// Refuses more work while the queue is full. Waiting requests count as queued jobs.
    pub async fn check_queue(&self) -> Result<()> {
        let queued = self.store.catalog.count_jobs(Status::Queued).await?;
        if queued + self.direct.waiting() >= self.config.max_queued_jobs {
            return Err(queue_full(self.config.max_queued_jobs));
        }
        Ok(())
    }

    /// For work that is expected to take about `seconds`. `kind` names it in the metrics.
    pub async fn thread_permit(&self, kind: &'static str, seconds: f64) -> Result<ThreadPermit> {
        self.check_queue().await?;
        let _waiting = Arc::clone(&self.direct.waiting);
        let threads = Arc::clone(&self.direct.threads[WorkSize::of(seconds) as usize]);
        let held =
            (threads.acquire_owned().await.map_err(Error::internal)?, Arc::clone(&self.direct.running));
        Ok(ThreadPermit { held, kind, limit: self.config.max_job_time, metrics: self.metrics.clone() })
    }

    /// Ranks an upload without storing anything.
    pub async fn rank(
        &self,
        upload: Upload,
        params: JobParams,
        selection: Selection,
    ) -> Result<DirectRanking> {
        let Upload { parsed, summary, mut reservation, .. } = upload;
        let spec = JobSpec::resolve_unstored(&params, &summary)?;
        let rows = NodeRanking::memory(summary.nodes, true) + selection.memory(summary.nodes) + STREAM_BYTES;
        let memory = summary.bytes() + job::memory(&spec, &summary)?.max(rows);
        // Reserve memory before taking a thread permit. The reverse order can deadlock: an upload ahead of
        // us in the memory queue may need that permit to finish.
        reservation.claim(memory).await?;
        let seconds = job::seconds(&spec, &summary);
        let work = move |progress: &Progress| {
            reservation.grow_to(memory, progress)?;
            let mut reservation = reservation.into_fixed();
            let Findings { ranking, simulation, notes, .. } = job::compute(&parsed.graph, &spec, progress)?;
            let (places, matches) = selection.pick(&ranking)?;
            let output = RankingOutput {
                matches,
                simulation,
                read_as: Some(parsed.read_as),
                warnings: Some(
                    parsed.warnings.into_iter().chain(notes.into_iter().map(Into::into)).collect(),
                ),
                csv_header: selection.csv_header(&ranking),
                ..RankingOutput::new(spec.params.to_json()?, summary.nodes, &selection)
            };
            Ok(DirectRanking {
                output,
                ranking,
                places,
                reservation: reservation.split(summary.node_bytes() + rows),
            })
        };
        self.thread_permit("rank", seconds).await?.run(work).await
    }
}
