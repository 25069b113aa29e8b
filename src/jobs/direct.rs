//! Work that a request asks for directly: bounded like jobs, and stopped when its client leaves.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::Service;
use crate::error::{Error, Result};
use crate::library::{plan_once, rank_once};
use crate::params::JobParams;
use crate::progress::Progress;
use crate::ranking::Ranking;
use crate::report::{Place, Report, Selection};
use crate::store::{Reservation, Status, Upload, queue_full};
use crate::task::stoppable;

pub(super) struct Pool {
    threads: Arc<Semaphore>,
    /// Every request that waits for a thread holds a clone.
    waiting: Arc<()>,
}

impl Pool {
    pub fn new(workers: usize) -> Self {
        Self {
            threads: Arc::new(Semaphore::new(if workers == 0 { 2 } else { workers })),
            waiting: Arc::default(),
        }
    }
}

/// The right to compute on one blocking thread.
pub(super) struct Slot(OwnedSemaphorePermit);

impl Slot {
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
pub(crate) struct OneOff {
    pub report: Report,
    pub ranking: Ranking,
    pub places: Vec<Place>,
    pub share: Reservation,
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

    pub(super) async fn slot(&self) -> Result<Slot> {
        self.check_queue().await?;
        let _waiting = Arc::clone(&self.direct.waiting);
        Ok(Slot(Arc::clone(&self.direct.threads).acquire_owned().await.map_err(Error::internal)?))
    }

    /// Ranks an upload without storing anything.
    pub async fn rank(&self, upload: Upload, params: JobParams, selection: Selection) -> Result<OneOff> {
        let Upload { reading, summary, mut share, .. } = upload;
        let plan = plan_once(&params, &summary)?;
        let rows = Ranking::memory(summary.nodes, true) + selection.memory(summary.nodes);
        let memory = summary.bytes() + plan.memory.max(rows);
        // Its turn comes before its thread, which the request that it waits for may need.
        share.book(memory).await?;
        let work = move |progress: &Progress| {
            share.grow_to(memory, progress)?;
            let mut share = share.settle();
            let ranking = rank_once(&reading.graph, &plan, progress)?;
            let (places, matches) = selection.pick(&ranking)?;
            let report = Report {
                matches,
                read_as: Some(reading.read_as),
                warnings: Some(reading.warnings),
                ..Report::new(plan.params.to_json()?, summary.nodes, &selection)
            };
            Ok(OneOff { report, ranking, places, share: share.split(summary.label_bytes + rows) })
        };
        self.slot().await?.run(work).await
    }
}
