//! Chores: the jobs of dead replicas, jobs past their retention, and orphan files.

use std::sync::Arc;
use std::time::Duration;

use super::Service;
use crate::error::Result;

const SECOND: Duration = Duration::from_secs(1);

impl Service {
    pub(super) async fn keep_tidy(self: Arc<Self>) {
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
        let sweep = every(3600 * SECOND, || store.sweep());
        self.stopping.run_until_cancelled(async { tokio::join!(recover, expire, sweep) }).await;
    }
}

/// A chore that fails has logged why, and is simply tried again in its turn.
async fn every<F: Future<Output = Result<()>>>(period: Duration, chore: impl Fn() -> F) {
    loop {
        chore().await.ok();
        tokio::time::sleep(period).await;
    }
}
