//! What is checked before a job is queued, beyond its parameters: its memory, its nodes, its cost and the
//! sides of a backtest.

use std::sync::Arc;
use std::time::Duration;

use crate::error::{Code, Result};
use crate::graph::Summary;
use crate::job;
use crate::params::JobSpec;
use crate::service::budget::{MemoryBudget, Task, ThreadPool, Waiter};
use crate::service::graphs::GraphLoader;
use crate::service::records::{Version, WorkSize};
use crate::service::threads::blocking;

/// If the edges have not been checked after this long, the job is queued. Its worker then checks before it computes.
const EDGE_CHECK_TIMEOUT: Duration = Duration::from_secs(5);

const CHECK_SECONDS_PER_EDGE: f64 = 50e-9;

/// A job needs much memory if it takes more than one part in this many of the budget.
const MUCH_MEMORY_DIVISOR: u64 = 8;

/// What a job is expected to take.
pub(crate) struct Demand {
    /// The bytes beside its graph.
    pub work: u64,
    /// The most bytes to compute it or to read its result. A job that succeeds can be read under the same limit.
    pub peak: u64,
    pub time: WorkSize,
    needs_much_memory: bool,
}

impl Demand {
    pub fn of(spec: &JobSpec, graph: &Summary, budget: &MemoryBudget) -> Result<Self> {
        let work = job::memory(spec, graph)?;
        let computing = graph.bytes().saturating_add(work);
        Ok(Self {
            work,
            peak: computing.max(job::reading_memory(spec, graph)?),
            time: WorkSize::of(job::seconds(spec, graph)),
            needs_much_memory: computing > budget.limit / MUCH_MEMORY_DIVISOR,
        })
    }

    /// A job that will wait in line for memory is never small, so that it cannot hold up a slot for small ones.
    pub fn size(&self) -> WorkSize {
        if self.needs_much_memory { self.time.max(WorkSize::Medium) } else { self.time }
    }

    /// Even a short job waits in line if it needs much memory, since it could starve otherwise.
    pub fn waiter(&self) -> Waiter {
        if self.time == WorkSize::Large || self.needs_much_memory {
            Waiter::LargeJob
        } else {
            Waiter::QuickJob
        }
    }
}

#[derive(Clone)]
pub(crate) struct Admission {
    pub loader: GraphLoader,
    pub budget: Arc<MemoryBudget>,
    pub pool: Arc<ThreadPool>,
    /// False on a replica that only queues jobs, whose limit says nothing about that of the workers.
    pub knows_limit: bool,
}

impl Admission {
    /// Fails unless the job passes every check, and returns what it will take. `None` if its graph was replaced meanwhile.
    pub async fn admit(&self, version: &Version, spec: &JobSpec) -> Result<Option<Demand>> {
        let demand = Demand::of(spec, &version.summary, &self.budget)?;
        match self.check(version, spec, &demand).await {
            Err(error) if error.code() == Code::Conflict && !self.loader.is_current(version).await? => {
                Ok(None)
            }
            checked => checked.map(|()| Some(demand)),
        }
    }

    async fn check(&self, version: &Version, spec: &JobSpec, demand: &Demand) -> Result<()> {
        let summary = &version.summary;
        if self.knows_limit {
            self.budget.check_fits(demand.peak)?;
        }
        if spec.names_nodes() {
            let (nodes, _reservation) = self.loader.nodes(version).await?;
            let spec = spec.clone();
            blocking(move || spec.check_nodes(&nodes)).await?;
        }
        if !(self.knows_limit && job::needs_check(spec, summary)) {
            return Ok(());
        }
        let task = Task::new("admission", CHECK_SECONDS_PER_EDGE * summary.edges as f64);
        let memory = self.loader.graph(version, demand.work, Waiter::Request);
        let spec = spec.clone();
        let check = self
            .pool
            .run(task, memory, move |(graph, _reservation), progress| job::check(&graph, &spec, progress));
        tokio::time::timeout(EDGE_CHECK_TIMEOUT, check).await.unwrap_or(Ok(()))
    }
}
