//! Periodic work: it requeues the jobs of dead replicas, deletes old jobs, merges segments, sweeps the files, and looks
//! after SQLite's log and the room in reserve.

use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use tokio_util::sync::CancellationToken;

use super::catalog::Catalog;
use super::gc::{Collector, Sweeper};
use super::graphs::Merger;
use super::jobs::Worker;
use super::leaderboards::Leaderboards;
use super::records::DeletedJob;
use crate::error::Result;

const SECOND: Duration = Duration::from_secs(1);
const MINUTE: Duration = Duration::from_secs(60);

pub(crate) struct Maintenance {
    pub catalog: Catalog,
    pub collector: Arc<Collector>,
    pub sweeper: Sweeper,
    pub merger: Merger,
    pub worker: Arc<Worker>,
    pub leaderboards: Arc<Leaderboards>,
}

impl Maintenance {
    pub async fn at_start(&self) -> Result<()> {
        self.catalog.queue.recover().await?;
        self.sweeper.sweep_at_start().await?;
        // On a full disk the service still starts, so that things can be read and deleted.
        self.catalog.database.check_room().await.ok();
        Ok(())
    }

    pub async fn run(self: Arc<Self>, retention: Option<Duration>, stopping: CancellationToken) {
        let Catalog { database, jobs, queue, .. } = &self.catalog;
        let recover = async {
            if database.is_shared() {
                every(2 * SECOND, || queue.recover()).await;
            }
        };
        let expire = every(SECOND / 2, || self.delete_jobs(|| jobs.delete_expired()));
        let retain = async {
            let Some(retention) = retention else { return };
            let ended_before = || Timestamp::now().checked_sub(retention).unwrap_or(Timestamp::MIN);
            every((retention / 4).clamp(SECOND / 4, MINUTE), || {
                self.delete_jobs(|| jobs.delete_ended(ended_before()))
            })
            .await;
        };
        let checkpoint = async {
            tokio::time::sleep(MINUTE).await;
            every(MINUTE, || async { database.checkpoint().await.and(database.check_room().await) }).await;
        };
        let tidy = every(10 * SECOND, || async {
            self.collector.forget_spent_tombstones().await.and(self.collector.evict_retired().await)
        });
        // A process that was killed may have left an older result beside the newest.
        let outdated = every(MINUTE, || self.leaderboards.remove_outdated(None));
        let sweep = self.sweeper.keep_sweeping();
        let periodic = async { tokio::join!(recover, expire, retain, sweep, checkpoint, tidy, outdated) };
        tokio::join!(stopping.run_until_cancelled(periodic), self.merger.keep_merging(&stopping));
    }

    /// Calls `delete_batch` until it finds no more jobs, and removes their files.
    async fn delete_jobs<F: Future<Output = Result<Vec<DeletedJob>>>>(
        &self,
        delete_batch: impl Fn() -> F,
    ) -> Result<()> {
        loop {
            let deleted = delete_batch().await?;
            if deleted.is_empty() {
                return Ok(());
            }
            self.collector.remove_results(&deleted).await;
        }
    }
}

/// A task that fails has logged why, and is tried again after its period.
async fn every<F: Future<Output = Result<()>>>(period: Duration, task: impl Fn() -> F) {
    loop {
        task().await.ok();
        tokio::time::sleep(period).await;
    }
}
