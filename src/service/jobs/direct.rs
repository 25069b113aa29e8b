//! Work that a request asks for directly: bounded like jobs, and stopped when its client leaves.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::error::{Error, Result};
use crate::params::{JobParams, JobSpec};
use crate::progress::Progress;
use crate::ranking::{self, Findings, NodeRanking, RankedId, RankingOutput, Selection};
use crate::service::Service;
use crate::service::budget::Reservation;
use crate::service::store::{Status, Upload, queue_full};
use crate::service::threads::stoppable;

pub(crate) struct DirectPool {
    threads: Arc<Semaphore>,
    /// Every request that waits for a thread holds a clone.
    waiting: Arc<()>,
}

impl DirectPool {
    pub fn new(workers: usize) -> Self {
        Self {
            threads: Arc::new(Semaphore::new(if workers == 0 { 2 } else { workers })),
            waiting: Arc::default(),
        }
    }
}

/// A permit to compute on one blocking thread.
pub(crate) struct ThreadPermit(OwnedSemaphorePermit);

impl ThreadPermit {
    pub async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        stoppable(move |progress| {
            let _permit = self.0;
            work(progress)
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
        let waiting = Arc::strong_count(&self.direct.waiting) as u64 - 1;
        if queued + waiting >= self.config.max_queued_jobs {
            return Err(queue_full(self.config.max_queued_jobs));
        }
        Ok(())
    }

    pub async fn thread_permit(&self) -> Result<ThreadPermit> {
        self.check_queue().await?;
        let _waiting = Arc::clone(&self.direct.waiting);
        Ok(ThreadPermit(Arc::clone(&self.direct.threads).acquire_owned().await.map_err(Error::internal)?))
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
        let rows = NodeRanking::memory(summary.nodes, true) + selection.memory(summary.nodes);
        let memory = summary.bytes() + ranking::job_memory(&spec, &summary)?.max(rows);
        // Reserve memory before taking a thread permit. The reverse order can deadlock: an upload ahead of
        // us in the memory queue may need that permit to finish.
        reservation.claim(memory).await?;
        let work = move |progress: &Progress| {
            reservation.grow_to(memory, progress)?;
            let mut reservation = reservation.into_fixed();
            let Findings { ranking, simulation, .. } = ranking::run(&parsed.graph, &spec, progress)?;
            let (places, matches) = selection.pick(&ranking)?;
            let output = RankingOutput {
                matches,
                simulation,
                read_as: Some(parsed.read_as),
                warnings: Some(parsed.warnings),
                csv_attributes: selection.csv_attributes(&ranking),
                ..RankingOutput::new(spec.params.to_json()?, summary.nodes, &selection)
            };
            Ok(DirectRanking {
                output,
                ranking,
                places,
                reservation: reservation.split(summary.node_bytes() + rows),
            })
        };
        self.thread_permit().await?.run(work).await
    }
}
