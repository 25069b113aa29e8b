//! Periodic maintenance: requeues the jobs of dead replicas, deletes jobs past their retention, and removes
//! orphan files.

use std::sync::Arc;
use std::time::Duration;

use crate::error::Result;
use crate::service::Service;

const SECOND: Duration = Duration::from_secs(1);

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
        let remove_orphans = every(3600 * SECOND, || store.remove_orphans());
        self.stopping.run_until_cancelled(async { tokio::join!(recover, expire, remove_orphans) }).await;
    }
}

/// A task that fails has logged why, and is tried again after its period.
async fn every<F: Future<Output = Result<()>>>(period: Duration, task: impl Fn() -> F) {
    loop {
        task().await.ok();
        tokio::time::sleep(period).await;
    }
}
