//! Waiting for a graph or a leaderboard to move on.
//!
//! A follower is told the state, not each change. One that is slow skips versions, and nothing piles up for it.

use std::sync::Arc;
use std::time::Duration;

use futures_util::{Stream, stream};
use tokio::time::Instant;

use super::POLL_INTERVAL;
use crate::error::{Code, Error, Result};
use crate::service::Service;
use crate::service::ids::GraphId;
use crate::service::store::{GraphRecord, LeaderboardRecord};

impl Service {
    /// The leaderboard once it has ranked `version` or a later one, for at most `timeout`. It does not wait after a run
    /// on such a version has failed.
    pub async fn wait_for_leaderboard(
        &self,
        graph: &GraphId,
        name: &str,
        version: u64,
        timeout: Duration,
    ) -> Result<LeaderboardRecord> {
        let (mut changes, deadline) = (self.store.catalog.changes(), Instant::now() + timeout);
        loop {
            let (board, left) = (self.store.leaderboard(graph, name).await?, deadline - Instant::now());
            let (ranked, failed) = board.versions();
            if ranked >= Some(version) {
                return Ok(board);
            }
            if failed >= Some(version) || left.is_zero() || self.stopping.is_cancelled() {
                return Err(not_ranked(&board, version));
            }
            self.stopping
                .run_until_cancelled(changes.wait_for_graph(Some(graph), left.min(POLL_INTERVAL)))
                .await;
        }
    }

    /// The graph as it is now, and then after each write.
    pub fn follow_graph(self: Arc<Self>, id: GraphId) -> impl Stream<Item = GraphRecord> {
        let read = |service: Arc<Self>, id| async move { service.store.graph(&id).await };
        self.follow_state(id, read, |graph| graph.etag.clone())
    }

    /// The leaderboard as it is now, and then after each run.
    pub fn follow_leaderboard(
        self: Arc<Self>,
        graph: GraphId,
        name: String,
    ) -> impl Stream<Item = LeaderboardRecord> {
        let read = move |service: Arc<Self>, graph| {
            let name = name.clone();
            async move { service.store.leaderboard(&graph, &name).await }
        };
        self.follow_state(graph, read, |board| (board.id.clone(), board.versions()))
    }

    /// What `read` gives whenever its `key` changes, until that is deleted or the service stops. It outlasts an outage.
    fn follow_state<T, K: PartialEq, F: Future<Output = Result<T>>>(
        self: Arc<Self>,
        graph: GraphId,
        read: impl Fn(Arc<Self>, GraphId) -> F + Clone,
        key: fn(&T) -> K,
    ) -> impl Stream<Item = T> {
        stream::unfold((self.store.catalog.changes(), None), move |(mut changes, shown)| {
            let (service, graph, read) = (Arc::clone(&self), graph.clone(), read.clone());
            async move {
                let mut must_wait = shown.is_some();
                loop {
                    if std::mem::replace(&mut must_wait, true) {
                        service
                            .stopping
                            .run_until_cancelled(changes.wait_for_graph(Some(&graph), POLL_INTERVAL))
                            .await?;
                    }
                    match read(Arc::clone(&service), graph.clone()).await {
                        Ok(state) if shown != Some(key(&state)) => {
                            let shown = Some(key(&state));
                            return Some((state, (changes, shown)));
                        }
                        Err(error) if error.code() != Code::Unavailable => return None,
                        Ok(_) | Err(_) => {}
                    }
                }
            }
        })
    }
}

fn not_ranked(board: &LeaderboardRecord, version: u64) -> Error {
    let state = match board.versions().0 {
        Some(ranked) => format!("has ranked version {ranked} of its graph, and not yet version {version}"),
        None => "has no ranking yet".into(),
    };
    let advice = match &board.failed {
        Some((version, fault)) => format!("Its run on version {version} failed: {}", fault.detail),
        None => "Wait for it with wait=60.".into(),
    };
    Error::new(Code::NotReady, format!("The leaderboard {state}. {advice}"))
}
