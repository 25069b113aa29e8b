//! Everything that needs tokio: the HTTP routes, the job queue, the store and the memory budget.

mod budget;
mod config;
mod connections;
mod http;
mod ids;
mod insights;
mod jobs;
mod metrics;
mod server;
mod store;
mod system;
mod threads;

use std::sync::Arc;

use dashmap::DashMap;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::error::Result;
use crate::progress::Progress;
pub(crate) use config::{Config, SETTINGS};
pub(crate) use http::openapi_yaml;
use ids::JobId;
use jobs::DirectPool;
use metrics::Metrics;
pub(crate) use server::{backup, check, import, serve};
use store::Store;

/// Everything that a running service shares.
pub(crate) struct Service {
    pub config: Config,
    pub store: Arc<Store>,
    pub metrics: Metrics,
    /// Set when the process is asked to exit.
    pub stopping: CancellationToken,
    running: DashMap<JobId, Progress>,
    pub direct: DirectPool,
    tasks: TaskTracker,
}

impl Service {
    /// Opens the store, takes up interrupted work, and starts the workers.
    pub async fn start(config: Config) -> Result<Arc<Self>> {
        let store = Store::open(&config).await?;
        store.catalog.recover_jobs().await?;
        store.sweep_at_start().await?;
        // On a full disk the service still starts, so that things can be read and deleted.
        store.catalog.check_room().await.ok();
        let service = Arc::new(Self {
            direct: DirectPool::new(config.workers),
            config,
            store,
            metrics: Metrics::default(),
            stopping: CancellationToken::new(),
            running: DashMap::new(),
            tasks: TaskTracker::new(),
        });
        service.tasks.spawn(Arc::clone(&service).dispatch());
        service.tasks.spawn(Arc::clone(&service).keep_leaderboards_current());
        service.tasks.spawn(Arc::clone(&service).run_maintenance());
        Ok(service)
    }

    /// Puts running jobs back in the queue, and closes the catalog.
    pub async fn stop(&self) {
        self.stopping.cancel();
        self.tasks.close();
        self.tasks.wait().await;
        self.store.catalog.close().await;
    }
}
