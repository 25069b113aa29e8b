//! Wakes those who wait on jobs: workers, `wait` requests and event streams, on every replica.

use std::time::Duration;

use sqlx::query;
use tokio::sync::broadcast;

use super::Catalog;
use crate::service::ids::JobId;

/// PostgreSQL's notification channel.
pub(super) const CHANNEL: &str = "walkrank";

/// The job that was queued, ended or deleted, or `None` for several.
#[derive(Clone)]
pub(super) struct Change(Option<JobId>);

impl Change {
    #[cfg(feature = "cluster")]
    pub fn from_payload(payload: &str) -> Self {
        Self(JobId::parse(payload).ok())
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
        let changed = async {
            while let Ok(Change(Some(changed))) = self.0.recv().await
                && job.is_some_and(|job| *job != changed)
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

    pub(super) async fn notify(&self, job: Option<&JobId>) {
        self.changes.send(Change(job.cloned()));
        if self.is_shared() {
            let notify =
                query("SELECT 1 FROM pg_notify($1, $2)").bind(CHANNEL).bind(job.map_or("", JobId::as_str));
            self.database.read(notify).await.ok();
        }
    }
}
