//! Builds the parts of the service, hands each what it uses, and starts and stops their background work.

use std::sync::Arc;

use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use super::budget::{MemoryBudget, ThreadPool};
use super::config::Config;
use super::gc::{Collector, Sweeper};
use super::graphs::{Feeds, GraphLoader, Graphs, Merger, Segments};
use super::insights::Insights;
use super::jobs::{Admission, Jobs, Worker};
use super::leaderboards::Leaderboards;
use super::maintenance::Maintenance;
use super::metrics::Metrics;
use super::results::Results;
use super::storage::{Access, Storage};
use crate::error::Result;

pub(crate) type App = Arc<Service>;

/// The parts that the routes call.
pub(crate) struct Service {
    pub config: Config,
    pub metrics: Metrics,
    /// Set when the process is asked to exit.
    pub stopping: CancellationToken,
    pub budget: Arc<MemoryBudget>,
    pub pool: Arc<ThreadPool>,
    pub graphs: Arc<Graphs>,
    pub feeds: Arc<Feeds>,
    pub loader: GraphLoader,
    pub results: Results,
    pub jobs: Arc<Jobs>,
    pub leaderboards: Arc<Leaderboards>,
    pub insights: Insights,
    pub maintenance: Arc<Maintenance>,
    storage: Storage,
    tasks: TaskTracker,
}

impl Service {
    /// Nothing runs yet.
    pub fn assemble(config: Config, storage: Storage) -> Self {
        let Storage { catalog, files, .. } = &storage;
        let metrics = Metrics::default();
        let stopping = CancellationToken::new();
        let budget = MemoryBudget::new(config.memory_limit);
        let pool = Arc::new(ThreadPool::new(&config, catalog.queue.clone(), metrics.clone()));
        let collector = Arc::new(Collector::new(catalog, files, budget.cache.clone()));
        let segments = Segments::new(catalog, files);
        let loader = GraphLoader::new(segments.clone(), budget.clone());
        let graphs = Arc::new(Graphs::new(
            catalog.graphs.clone(),
            loader.clone(),
            collector.clone(),
            stopping.clone(),
        ));
        let merger = Merger::new(catalog.graphs.clone(), segments, budget.clone(), collector.clone());
        let feeds = Arc::new(Feeds::new(graphs.clone(), merger.queue.clone()));
        let results = Results::new(catalog, files, loader.clone(), budget.clone());
        let insights = Insights {
            loader: loader.clone(),
            results: results.clone(),
            budget: budget.clone(),
            pool: pool.clone(),
        };

        let knows_limit = config.workers > 0 || !catalog.database.is_shared();
        let admission =
            Admission { loader: loader.clone(), budget: budget.clone(), pool: pool.clone(), knows_limit };
        let worker = Arc::new(Worker {
            queue: catalog.queue.clone(),
            loader: loader.clone(),
            results: results.clone(),
            collector: collector.clone(),
            budget: budget.clone(),
            running: Arc::default(),
            metrics: metrics.clone(),
            stopping: stopping.clone(),
            time_limit: config.max_job_time,
        });
        let jobs =
            Arc::new(Jobs::new(catalog, graphs.clone(), admission.clone(), &worker, config.max_queued_jobs));
        let leaderboards = Arc::new(Leaderboards::new(catalog, admission, worker.clone()));
        let sweeper = Sweeper::new(catalog, files, collector.clone());
        let maintenance = Arc::new(Maintenance {
            catalog: catalog.clone(),
            collector,
            sweeper,
            merger,
            worker,
            leaderboards: leaderboards.clone(),
        });
        let tasks = TaskTracker::new();
        Self {
            config,
            metrics,
            stopping,
            budget,
            pool,
            graphs,
            feeds,
            loader,
            results,
            jobs,
            leaderboards,
            insights,
            maintenance,
            storage,
            tasks,
        }
    }

    /// Opens the storage, takes up interrupted work, and starts the workers.
    pub async fn start(config: Config) -> Result<Arc<Self>> {
        let storage = Storage::open(Access::Serve, &config).await?;
        let service = Self::assemble(config, storage);
        let Self { config, maintenance, stopping, tasks, .. } = &service;
        maintenance.at_start().await?;
        if config.workers > 0 {
            tasks.spawn(maintenance.worker.clone().dispatch(config.workers, tasks.clone()));
            tasks.spawn(service.leaderboards.clone().keep_current(config.workers));
        }
        tasks.spawn(maintenance.clone().run(config.job_retention, stopping.clone()));
        Ok(Arc::new(service))
    }

    /// Fails unless both the catalog and the files answer.
    pub async fn ping(&self) -> Result<()> {
        self.storage.ping().await
    }

    /// Puts running jobs back in the queue, and closes the catalog.
    pub async fn stop(&self) {
        self.stopping.cancel();
        self.tasks.close();
        self.tasks.wait().await;
        self.storage.close().await;
    }
}
