//! Periodic maintenance: requeues the jobs of dead replicas, deletes jobs past their retention, merges segments, sweeps
//! the files, and looks after SQLite's log and the room in reserve.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::error::Result;
use crate::service::Service;

const SECOND: Duration = Duration::from_secs(1);
const SWEEP_PERIOD: Duration = Duration::from_secs(3600);
/// The same while files are waiting to be removed, as after a backup.
const CATCH_UP_PERIOD: Duration = Duration::from_secs(10);
const CHECKPOINT_PERIOD: Duration = Duration::from_secs(60);

impl Service {
    pub async fn run_maintenance(self: Arc<Self>) {
        let store = &self.store;
        let recover = async {
            if store.catalog.is_shared() {
                every(2 * SECOND, || store.catalog.recover_jobs()).await;
            }
        };
        let expire = async {
            if let Some(retention) = self.config.job_retention {
                every((retention / 4).clamp(SECOND / 4, 60 * SECOND), || store.expire_jobs(retention)).await;
            }
        };
        let sweep = async {
            let mut last = store.has_swept_at_start().then(Instant::now);
            loop {
                let is_due = match last.map(|last| last.elapsed()) {
                    Some(since) if since < SWEEP_PERIOD => {
                        since > CATCH_UP_PERIOD && store.needs_sweep().await
                    }
                    _ => true,
                };
                if is_due {
                    store.sweep().await.ok();
                    last = Some(Instant::now());
                }
                tokio::time::sleep(SECOND).await;
            }
        };
        let checkpoint = async {
            tokio::time::sleep(CHECKPOINT_PERIOD).await;
            every(CHECKPOINT_PERIOD, || async {
                store.catalog.checkpoint().await.and(store.catalog.check_room().await)
            })
            .await;
        };
        let tidy = every(CATCH_UP_PERIOD, || async {
            store.forget_spent_tombstones().await.and(store.evict_retired().await)
        });
        // A process that was killed may have left an older result beside the newest.
        let outdated = every(CHECKPOINT_PERIOD, || store.remove_outdated_runs(None));
        let periodic = async { tokio::join!(recover, expire, sweep, checkpoint, tidy, outdated) };
        tokio::join!(self.stopping.run_until_cancelled(periodic), store.keep_merging(&self.stopping));
    }
}

/// A task that fails has logged why, and is tried again after its period.
async fn every<F: Future<Output = Result<()>>>(period: Duration, task: impl Fn() -> F) {
    loop {
        task().await.ok();
        tokio::time::sleep(period).await;
    }
}
