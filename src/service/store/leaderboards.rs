//! Storing and deleting leaderboards, and keeping only their newest results.

use std::sync::Arc;

use serde_json::value::RawValue;

use super::Store;
use super::records::{JobRecord, LeaderboardRecord, Version};
use crate::error::{Code, Error, Result};
use crate::params::JobParams;
use crate::service::ids::{GraphId, WriteId};
use crate::service::threads::detached;

impl Store {
    pub async fn leaderboard(&self, graph: &GraphId, name: &str) -> Result<LeaderboardRecord> {
        match self.catalog.leaderboard(graph, name).await? {
            Some(board) => Ok(board),
            None => Err(self.no_leaderboard(graph, name).await),
        }
    }

    async fn no_leaderboard(&self, graph: &GraphId, name: &str) -> Error {
        let detail = format!(
            "The graph {graph} has no leaderboard {name:?}. GET /v1/graphs/{graph}/leaderboards lists them."
        );
        self.graph(graph).await.err().unwrap_or_else(|| Error::new(Code::NotFound, detail))
    }

    /// Says whether the name is new.
    pub async fn put_leaderboard(
        self: Arc<Self>,
        graph: GraphId,
        name: String,
        params: JobParams,
    ) -> Result<bool> {
        detached(async move {
            let (is_new, runs) = self.catalog.put_leaderboard(&graph, &name, &params).await?;
            self.remove_results(&runs).await;
            Ok(is_new)
        })
        .await
    }

    /// A run that is under way stops.
    pub async fn delete_leaderboard(self: Arc<Self>, graph: GraphId, name: String) -> Result<()> {
        detached(async move {
            let Some(runs) = self.catalog.delete_leaderboard(&graph, &name).await? else {
                return Err(self.no_leaderboard(&graph, &name).await);
            };
            self.remove_results(&runs).await;
            Ok(())
        })
        .await
    }

    /// Starts a run of a leaderboard under `lease`, unless none is due on this version.
    pub async fn start_run(
        &self,
        board: &LeaderboardRecord,
        version: &Version,
        params: &RawValue,
        lease: &WriteId,
    ) -> Result<Option<JobRecord>> {
        let Some((run, interrupted)) = self.catalog.start_run(board, version, params, lease).await? else {
            return Ok(None);
        };
        self.remove_results(&interrupted).await;
        Ok(Some(run))
    }

    /// Deletes the results that newer ones have replaced: of one graph's leaderboards, or with `None` of all.
    pub async fn remove_outdated_runs(&self, graph: Option<&GraphId>) -> Result<()> {
        let runs = self.catalog.delete_outdated_runs(graph).await?;
        if self.remove_results(&runs).await {
            self.note_removed(runs.iter().filter_map(|run| run.lease.as_ref()));
        }
        Ok(())
    }
}
