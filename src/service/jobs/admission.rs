//! What is checked before a job is queued, beyond its parameters: its memory, its node sets and its cost.

use std::time::Duration;

use crate::error::Result;
use crate::params::JobSpec;
use crate::service::Service;
use crate::service::budget::Waiter;
use crate::service::store::Version;
use crate::service::threads::blocking;
use crate::{centrality, ranking};

/// If the cost is not known after this long, the job is queued. Its worker then checks before it computes.
const COST_CHECK_TIMEOUT: Duration = Duration::from_secs(5);

impl Service {
    pub(super) async fn admit(&self, version: &Version, spec: &JobSpec) -> Result<()> {
        let summary = &version.summary;
        // The limit of a replica that only queues says nothing about its workers.
        let knows_limit = self.config.workers > 0 || !self.store.catalog.is_shared();
        let work = ranking::job_memory(spec, summary)?;
        if knows_limit {
            self.store.budget.check_fits(summary.bytes().saturating_add(work))?;
        }
        if spec.restrictions.has_node_sets() {
            let ((nodes, _reservation), restrictions) =
                (self.store.load_nodes(version).await?, spec.restrictions.clone());
            blocking(move || restrictions.check(&nodes)).await?;
        }
        if knows_limit && centrality::may_cost_too_much(summary.shape(), &spec.scope, &spec.measure) {
            let check =
                tokio::time::timeout(COST_CHECK_TIMEOUT, self.check_cost(version, spec.clone(), work));
            return check.await.unwrap_or(Ok(()));
        }
        Ok(())
    }

    async fn check_cost(&self, version: &Version, spec: JobSpec, work: u64) -> Result<()> {
        let permit = self.thread_permit().await?;
        let (graph, reservation) = self.store.load_graph(version, work, Waiter::Request).await?;
        permit
            .run(move |progress| {
                let _reservation = reservation;
                centrality::check_cost(&spec.view(&graph, progress)?, &spec.measure, progress)
            })
            .await
    }
}
