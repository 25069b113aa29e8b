//! What is checked before a job is queued, beyond its parameters: its memory, its nodes, its cost and the
//! sides of a backtest.

use std::time::Duration;

use crate::error::{Code, Result};
use crate::graph::Summary;
use crate::job;
use crate::params::JobSpec;
use crate::service::Service;
use crate::service::budget::Waiter;
use crate::service::ids::GraphId;
use crate::service::store::{GraphRecord, Version, WorkSize};
use crate::service::threads::blocking;

/// If the edges have not been checked after this long, the job is queued. Its worker then checks before it computes.
const EDGE_CHECK_TIMEOUT: Duration = Duration::from_secs(5);

const CHECK_SECONDS_PER_EDGE: f64 = 50e-9;

impl Service {
    /// A job that will wait in line for memory is never small, so that it cannot hold up a slot for small ones.
    pub(super) fn size_of(&self, spec: &JobSpec, graph: &Summary) -> Result<WorkSize> {
        let least = if self.needs_much_memory(graph, job::memory(spec, graph)?) {
            WorkSize::Medium
        } else {
            WorkSize::Small
        };
        Ok(WorkSize::of(job::seconds(spec, graph)).max(least))
    }

    /// Short as it may be, such a job must wait in line for its memory, or it could starve.
    pub(super) fn needs_much_memory(&self, graph: &Summary, work: u64) -> bool {
        /// Much is more than one part in this many.
        const DIVISOR: u64 = 8;
        graph.bytes().saturating_add(work) > self.store.budget.limit / DIVISOR
    }

    /// The job must fit with its `work`, and so must reading its result: what succeeds can be read under the same limit.
    pub(super) fn check_job_fits(&self, spec: &JobSpec, graph: &Summary, work: u64) -> Result<()> {
        self.store
            .budget
            .check_fits(graph.bytes().saturating_add(work).max(job::reading_memory(spec, graph)?))
    }

    /// The graph as it is now, and the job that `resolve` makes for it, which has passed every check.
    pub(super) async fn admitted(
        &self,
        id: &GraphId,
        resolve: impl Fn(&Summary) -> Result<JobSpec>,
    ) -> Result<(GraphRecord, JobSpec)> {
        loop {
            let graph = self.store.graph(id).await?;
            let spec = resolve(&graph.version.summary)?;
            match self.admit(&graph.version, &spec).await {
                // The graph has just been replaced.
                Err(error)
                    if error.code() == Code::Conflict
                        && !self.store.catalog.is_current(&graph.version.lineage).await? => {}
                admitted => return admitted.map(|()| (graph, spec)),
            }
        }
    }

    async fn admit(&self, version: &Version, spec: &JobSpec) -> Result<()> {
        let summary = &version.summary;
        // The limit of a replica that only queues says nothing about its workers.
        let knows_limit = self.config.workers > 0 || !self.store.catalog.is_shared();
        let work = job::memory(spec, summary)?;
        if knows_limit {
            self.check_job_fits(spec, summary, work)?;
        }
        if spec.names_nodes() {
            let ((nodes, _reservation), spec) = (self.store.load_nodes(version).await?, spec.clone());
            blocking(move || spec.check_nodes(&nodes)).await?;
        }
        if knows_limit && job::needs_check(spec, summary) {
            let check =
                tokio::time::timeout(EDGE_CHECK_TIMEOUT, self.check_edges(version, spec.clone(), work));
            return check.await.unwrap_or(Ok(()));
        }
        Ok(())
    }

    async fn check_edges(&self, version: &Version, spec: JobSpec, work: u64) -> Result<()> {
        let permit =
            self.thread_permit("admission", CHECK_SECONDS_PER_EDGE * version.summary.edges as f64).await?;
        let (graph, reservation) = self.store.load_graph(version, work, Waiter::Request).await?;
        permit
            .run(move |progress| {
                let _reservation = reservation;
                job::check(&graph, &spec, progress)
            })
            .await
    }
}
