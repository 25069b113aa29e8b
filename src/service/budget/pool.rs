//! The threads for work that a request asks for directly. It is bounded like jobs, and stops when its client leaves.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::Semaphore;

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::service::catalog::{Queue, queue_full};
use crate::service::config::Config;
use crate::service::metrics::{Metrics, Work};
use crate::service::records::WorkSize;
use crate::service::threads::stoppable;

/// Small work has at least this many threads.
const SMALL_THREADS: usize = 8;

/// One computation for a request.
pub(crate) struct Task {
    /// Its name in the metrics.
    kind: &'static str,
    size: WorkSize,
    holds_memory: bool,
}

impl Task {
    /// One that is expected to take about `seconds`.
    pub fn new(kind: &'static str, seconds: f64) -> Self {
        Self { kind, size: WorkSize::of(seconds), holds_memory: false }
    }

    /// For a task that has its input in memory already, such as an upload.
    pub fn holding_memory(self) -> Self {
        Self { holds_memory: true, ..self }
    }
}

/// The threads for one [`WorkSize`], so that no work waits behind far larger work.
struct Lane {
    /// The [turns](ThreadPool::run) of the tasks that hold no memory yet, and of those that do.
    turns: [Semaphore; 2],
    threads: Arc<Semaphore>,
}

pub(crate) struct ThreadPool {
    lanes: [Lane; 3],
    /// These two count tasks: each holds a clone of `waiting` until it has a thread, and then one of `running`.
    waiting: Arc<()>,
    running: Arc<()>,
    queue: Queue,
    max_queued: u64,
    time_limit: Option<Duration>,
    metrics: Metrics,
}

impl ThreadPool {
    pub fn new(config: &Config, queue: Queue, metrics: Metrics) -> Self {
        let each = if config.workers == 0 { 2 } else { config.workers };
        let lane =
            |count| Lane { turns: [count; 2].map(Semaphore::new), threads: Arc::new(Semaphore::new(count)) };
        Self {
            lanes: [each.max(SMALL_THREADS), each, each].map(lane),
            waiting: Arc::default(),
            running: Arc::default(),
            queue,
            max_queued: config.max_queued_jobs,
            time_limit: config.max_job_time,
            metrics,
        }
    }

    pub fn waiting(&self) -> u64 {
        Arc::strong_count(&self.waiting) as u64 - 1
    }

    pub fn running(&self) -> u64 {
        Arc::strong_count(&self.running) as u64 - 1
    }

    /// Refuses more work while the queue is full. Waiting tasks count as queued jobs.
    pub async fn check_queue(&self) -> Result<()> {
        let queued = self.queue.depth().await? + self.waiting();
        if queued < self.max_queued { Ok(()) } else { Err(queue_full(self.max_queued)) }
    }

    /// Waits for `memory`, which loads and reserves all that `work` needs, then for a thread, and runs `work` on that.
    ///
    /// A task with a thread therefore waits for nothing more, and every task that holds memory gets a thread in the end.
    ///
    /// Before it reserves memory, a task waits for a *turn*. There are as many turns as threads, so that many waiting
    /// tasks cannot fill the budget. An upload holds memory already, and other tasks may be waiting for that memory.
    /// So uploads have separate turns.
    pub async fn run<M: Send + 'static, T: Send + 'static>(
        &self,
        task: Task,
        memory: impl Future<Output = Result<M>>,
        work: impl FnOnce(M, &Progress) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.check_queue().await?;
        let lane = &self.lanes[task.size as usize];
        let waiting = Arc::clone(&self.waiting);
        let _turn = lane.turns[usize::from(task.holds_memory)].acquire().await;
        let memory = memory.await?;
        let thread = Arc::clone(&lane.threads).acquire_owned().await.map_err(Error::internal)?;
        drop(waiting);

        let running = Arc::clone(&self.running);
        let metrics = self.metrics.clone();
        stoppable(self.time_limit, move |progress| {
            let _held = (thread, running);
            let start = Instant::now();
            let outcome = work(memory, progress);
            let status = match &outcome {
                _ if progress.is_stopped() => "stopped",
                Ok(_) => "succeeded",
                Err(_) => "failed",
            };
            metrics.work(Work::Direct, task.kind, status, start.elapsed());
            outcome
        })
        .await
    }
}
