//! Wakes those who wait on jobs and graphs: workers, `wait` requests and event streams, on every replica.

use std::time::Duration;

use sqlx::query;
use tokio::sync::broadcast;

use super::Catalog;
use crate::service::ids::{GraphId, JobId};

/// PostgreSQL's notification channel.
pub(super) const CHANNEL: &str = "walkrank";
const GRAPH_PREFIX: &str = "graph:";

#[derive(Clone)]
pub(super) enum Change {
    /// It was queued, ended or deleted.
    Job(JobId),
    /// Its version or one of its leaderboards has changed.
    Graph(GraphId),
    Several,
}

impl Change {
    fn payload(&self) -> String {
        match self {
            Self::Job(job) => job.to_string(),
            Self::Graph(graph) => format!("{GRAPH_PREFIX}{graph}"),
            Self::Several => String::new(),
        }
    }

    #[cfg(feature = "cluster")]
    pub fn from_payload(payload: &str) -> Self {
        match payload.strip_prefix(GRAPH_PREFIX) {
            Some(graph) => Self::Graph(GraphId(graph.into())),
            None => JobId::parse(payload).map_or(Self::Several, Self::Job),
        }
    }
}

#[derive(Clone)]
pub(super) struct Notifier(broadcast::Sender<Change>);

impl Default for Notifier {
    fn default() -> Self {
        Self(broadcast::Sender::new(1024))
    }
}

impl Notifier {
    pub fn send(&self, change: Change) {
        // It fails only when nobody listens.
        self.0.send(change).ok();
    }
}

/// Receives the changes from the moment it is made: make it first, then read the catalog.
pub(crate) struct Changes(broadcast::Receiver<Change>);

impl Changes {
    /// Waits until `job`, or with `None` any job, may have changed, or until `timeout`.
    pub async fn wait(&mut self, job: Option<&JobId>, timeout: Duration) {
        self.until(|change| matches!(change, Change::Job(id) if job.is_none_or(|job| job == id)), timeout)
            .await;
    }

    /// The same for a graph and its leaderboards.
    pub async fn wait_for_graph(&mut self, graph: Option<&GraphId>, timeout: Duration) {
        self.until(
            |change| matches!(change, Change::Graph(id) if graph.is_none_or(|graph| graph == id)),
            timeout,
        )
        .await;
    }

    async fn until(&mut self, matters: impl Fn(&Change) -> bool, timeout: Duration) {
        let changed = async {
            while self
                .0
                .recv()
                .await
                .is_ok_and(|change| !matches!(change, Change::Several) && !matters(&change))
            {}
        };
        tokio::time::timeout(timeout, changed).await.ok();
        // The caller reads the catalog next, which covers any other notification so far.
        self.0 = self.0.resubscribe();
    }
}

impl Catalog {
    pub fn changes(&self) -> Changes {
        Changes(self.changes.0.subscribe())
    }

    /// Of one job, or with `None` of anything.
    pub(super) async fn notify(&self, job: Option<&JobId>) {
        self.announce(job.cloned().map_or(Change::Several, Change::Job)).await;
    }

    pub async fn notify_graph(&self, graph: &GraphId) {
        self.announce(Change::Graph(graph.clone())).await;
    }

    async fn announce(&self, change: Change) {
        let payload = self.is_shared().then(|| change.payload());
        self.changes.send(change);
        if let Some(payload) = payload {
            self.database
                .read(query("SELECT 1 FROM pg_notify($1, $2)").bind(CHANNEL).bind(payload))
                .await
                .ok();
        }
    }
}
