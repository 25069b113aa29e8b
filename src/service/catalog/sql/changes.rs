//! Wakes those who wait on jobs and graphs: workers, `wait` requests and event streams, on every replica.

use std::time::Duration;

use futures_util::{Stream, stream};
use tokio::sync::broadcast;
use tokio_util::sync::CancellationToken;

use crate::error::{Code, Result};
use crate::service::ids::{GraphId, JobId};

/// How often a waiter polls the catalog, in case a notification was lost.
pub(crate) const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// PostgreSQL's notification channel.
pub(super) const CHANNEL: &str = "walkrank";
const GRAPH_PREFIX: &str = "graph:";

#[derive(Clone)]
pub(crate) enum Change {
    /// It was queued, ended or deleted.
    Job(JobId),
    /// Its version or one of its leaderboards has changed.
    Graph(GraphId),
    Several,
}

impl Change {
    pub fn payload(&self) -> String {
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
    pub fn subscribe(&self) -> Changes {
        Changes(self.0.subscribe())
    }

    pub fn send(&self, change: Change) {
        // It fails only when nobody listens.
        self.0.send(change).ok();
    }
}

/// The changes since it was made, or last waited on.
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

    /// What `read` gives of a graph now, and then whenever its `key` changes, until it is deleted or the service stops.
    /// The stream outlasts an outage. A slow follower skips states, so nothing piles up for it.
    pub fn follow<T, K: PartialEq, F: Future<Output = Result<T>>>(
        self,
        graph: GraphId,
        stopping: CancellationToken,
        read: impl Fn(GraphId) -> F + Clone,
        key: fn(&T) -> K,
    ) -> impl Stream<Item = T> {
        stream::unfold(
            (self, None, graph, stopping, read),
            move |(mut changes, shown, graph, stopping, read)| async move {
                let mut must_wait = shown.is_some();
                loop {
                    if std::mem::replace(&mut must_wait, true) {
                        stopping
                            .run_until_cancelled(changes.wait_for_graph(Some(&graph), POLL_INTERVAL))
                            .await?;
                    }
                    match read(graph.clone()).await {
                        Ok(state) if shown != Some(key(&state)) => {
                            let shown = Some(key(&state));
                            return Some((state, (changes, shown, graph, stopping, read)));
                        }
                        Err(error) if error.code() != Code::Unavailable => return None,
                        Ok(_) | Err(_) => {}
                    }
                }
            },
        )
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
