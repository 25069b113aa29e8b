//! Dropping a graph's oldest edges. What is left is written as a new lineage, so to older jobs it is a replace.

use std::sync::Arc;
use std::time::Duration;

use super::appends::Feeds;
use super::lineages::NewLineage;
use crate::error::{Code, Error, Result};
use crate::graph::{Summary, Time, trim, trim_memory};
use crate::params;
use crate::service::budget::Waiter;
use crate::service::ids::{EntityTag, GraphId, WriteId};
use crate::service::records::{GraphRecord, Precondition, Version};
use crate::service::threads::{blocking, detached};

/// How long other replicas hold their appends back after a trim's last sign of life.
const HOLD: Duration = Duration::from_secs(5);

impl Feeds {
    /// Drops the edges that leave earlier than `before`, which is a time as the graph writes them. Appends wait meanwhile.
    pub async fn trim(
        self: &Arc<Self>,
        id: GraphId,
        before: String,
        condition: Precondition,
    ) -> Result<GraphRecord> {
        detached(self, |this| async move { this.trim_attached(&id, &before, &condition).await }).await
    }

    /// The work of [`Feeds::trim`], which a test can cut off at any step.
    pub async fn trim_attached(
        &self,
        id: &GraphId,
        before: &str,
        condition: &Precondition,
    ) -> Result<GraphRecord> {
        let _guard = self.appending.lock(id).await;
        loop {
            let lineage = self.graph_to_trim(id, before, condition).await?.0.version.lineage;
            self.graphs.table.hold_appends(&lineage, HOLD).await?;
            let renew = async {
                loop {
                    tokio::time::sleep(HOLD / 4).await;
                    self.graphs.table.hold_appends(&lineage, HOLD).await.ok();
                }
            };
            // An append may have come in before the hold.
            let attempt = async {
                let (current, start) = self.graph_to_trim(id, before, condition).await?;
                match self.try_trim(current, start).await {
                    Err(error) if matches!(error.code(), Code::VersionMismatch | Code::Conflict) => Ok(None),
                    trimmed => trimmed.map(Some),
                }
            };
            let outcome = tokio::select! {
                outcome = attempt => outcome,
                never = renew => never,
            };
            if outcome.is_err() {
                self.graphs.table.hold_appends(&lineage, Duration::ZERO).await.ok();
            }
            if let Some(trimmed) = outcome? {
                return Ok(trimmed);
            }
        }
    }

    async fn graph_to_trim(
        &self,
        id: &GraphId,
        before: &str,
        condition: &Precondition,
    ) -> Result<(GraphRecord, Time)> {
        let graph = self.graphs.get(id).await?;
        condition.check(Some(&graph.etag))?;
        let clock = graph.version.summary.clock();
        let start = params::instant("before", before, clock)?;
        let last = graph.version.summary.last;
        if start > last {
            let detail = format!(
                "before is {before}, and the last edge leaves at {}, so no edge would be left. Nothing was changed. \
                 Give an earlier time, or delete the graph.",
                clock.show(last)
            );
            return Err(Error::invalid_parameter("before", detail));
        }
        Ok((graph, start))
    }

    async fn try_trim(&self, current: GraphRecord, start: Time) -> Result<GraphRecord> {
        let work = trim_memory(&current.version.summary);
        let (whole, mut reservation) = self.loader.graph(&current.version, work, Waiter::Request).await?;
        let unchanged = Precondition::unchanged(&current.etag);
        let cut = move || {
            let graph = trim(&whole, start);
            let write = WriteId::generate();
            let version = Version { lineage: write.clone(), summary: Summary::of(&graph), ..current.version };
            let mut record = GraphRecord { version, etag: EntityTag::of(&write), ..current };
            record.origin.note_attributes(&graph.attributes.outline(), false);
            Ok(NewLineage { reservation: reservation.split(graph.bytes()), graph: Arc::new(graph), record })
        };
        Ok(self.graphs.begin_lineage(&mut blocking(cut).await?, &unchanged).await?.0)
    }
}
