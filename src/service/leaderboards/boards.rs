//! Putting, reading, following and deleting leaderboards.

use std::sync::Arc;

use futures_util::Stream;
use tokio::time::Instant;
use tokio_util::sync::CancellationToken;

use crate::error::{Code, Error, Result};
use crate::params::{JobParams, JobSpec};
use crate::ranking::{RankingOutput, Selection};
use crate::service::catalog::{Catalog, GraphTable, JobTable, LeaderboardTable, POLL_INTERVAL};
use crate::service::gc::Collector;
use crate::service::ids::GraphId;
use crate::service::jobs::{Admission, Worker};
use crate::service::records::{LeaderboardRecord, Page};
use crate::service::results::RankingRows;
use crate::service::threads::detached;

pub(crate) struct Leaderboards {
    pub(super) table: LeaderboardTable,
    pub(super) graphs: GraphTable,
    pub(super) worker: Arc<Worker>,
    pub(super) collector: Arc<Collector>,
    pub(super) stopping: CancellationToken,
    jobs: JobTable,
    admission: Admission,
}

impl Leaderboards {
    pub fn new(catalog: &Catalog, admission: Admission, worker: Arc<Worker>) -> Self {
        Self {
            table: catalog.leaderboards.clone(),
            graphs: catalog.graphs.clone(),
            collector: worker.collector.clone(),
            stopping: worker.stopping.clone(),
            worker,
            jobs: catalog.jobs.clone(),
            admission,
        }
    }

    pub async fn get(&self, graph: &GraphId, name: &str) -> Result<LeaderboardRecord> {
        match self.table.find(graph, name).await? {
            Some(board) => Ok(board),
            None => Err(self.not_found(graph, name).await),
        }
    }

    async fn not_found(&self, graph: &GraphId, name: &str) -> Error {
        let detail = format!(
            "The graph {graph} has no leaderboard {name:?}. GET /v1/graphs/{graph}/leaderboards lists them."
        );
        self.graphs.get(graph).await.err().unwrap_or_else(|| Error::new(Code::NotFound, detail))
    }

    pub async fn list(
        &self,
        graph: &GraphId,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Page<LeaderboardRecord>> {
        self.table.list(graph, after, limit).await
    }

    /// Checks the parameters against the graph as it is now, and says whether the name is new.
    pub async fn put(self: &Arc<Self>, graph: GraphId, name: String, params: JobParams) -> Result<bool> {
        loop {
            let version = self.graphs.get(&graph).await?.version;
            let spec = JobSpec::resolve_leaderboard(&params, &version.summary)?;
            if self.admission.admit(&version, &spec).await?.is_some() {
                break;
            }
        }
        detached(self, |this| async move {
            let (is_new, refreshes) = this.table.put(&graph, &name, &params).await?;
            this.collector.remove_results(&refreshes).await;
            Ok(is_new)
        })
        .await
    }

    /// A refresh that is under way stops.
    pub async fn delete(self: &Arc<Self>, graph: GraphId, name: String) -> Result<()> {
        detached(self, |this| async move {
            let Some(refreshes) = this.table.delete(&graph, &name).await? else {
                return Err(this.not_found(&graph, &name).await);
            };
            this.collector.remove_results(&refreshes).await;
            Ok(())
        })
        .await
    }

    /// Waits until `deadline` for a ranking of `version` or a later one. It stops waiting if a refresh on such a
    /// version fails.
    pub async fn wait(
        &self,
        graph: &GraphId,
        name: &str,
        version: u64,
        deadline: Instant,
    ) -> Result<LeaderboardRecord> {
        let mut changes = self.graphs.changes();
        loop {
            let board = self.get(graph, name).await?;
            let (ranked, failed) = board.versions();
            if ranked >= Some(version) {
                return Ok(board);
            }
            let left = deadline - Instant::now();
            if failed >= Some(version) || left.is_zero() || self.stopping.is_cancelled() {
                return Err(not_ranked(&board, version));
            }
            self.worker
                .stopping
                .run_until_cancelled(changes.wait_for_graph(Some(graph), left.min(POLL_INTERVAL)))
                .await;
        }
    }

    /// The leaderboard as it is now, and then after each refresh.
    pub fn follow(
        self: &Arc<Self>,
        graph: GraphId,
        name: String,
    ) -> impl Stream<Item = LeaderboardRecord> + use<> {
        let this = Arc::clone(self);
        let read = move |graph| {
            let this = Arc::clone(&this);
            let name = name.clone();
            async move { this.get(&graph, &name).await }
        };
        let key = |board: &LeaderboardRecord| (board.id.clone(), board.versions());
        self.graphs.changes().follow(graph, self.stopping.clone(), read, key)
    }

    /// The selected rows, of which there are none if the first refresh has failed. It returns `None` before the first
    /// refresh has ended, and if a newer ranking has replaced this one while it was read.
    pub async fn rows(
        &self,
        board: &LeaderboardRecord,
        selection: Selection,
    ) -> Result<Option<(RankingOutput, RankingRows)>> {
        match &board.ranked {
            Some(refresh) => match self.worker.results.rows(refresh, selection).await {
                Err(_) if self.jobs.find(&refresh.id).await?.is_none() => Ok(None),
                found => found.map(|(output, rows)| Some((RankingOutput { job: None, ..output }, rows))),
            },
            None if board.failed.is_some() => {
                let output = RankingOutput::new(board.params.to_given_json()?, 0, &selection);
                Ok(Some((output, Box::new([].into_iter()))))
            }
            None => Ok(None),
        }
    }
}

fn not_ranked(board: &LeaderboardRecord, version: u64) -> Error {
    let state = match board.versions().0 {
        Some(ranked) => format!("has ranked version {ranked} of its graph, and not yet version {version}"),
        None => "has no ranking yet".into(),
    };
    let advice = match &board.failed {
        Some((version, fault)) => format!("Its refresh on version {version} failed: {}", fault.detail),
        None => "Wait for it with wait=60.".into(),
    };
    Error::new(Code::NotReady, format!("The leaderboard {state}. {advice}"))
}
