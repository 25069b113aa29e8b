//! Begins and ends a write, and removes the files of one that failed.

use std::sync::Arc;
use std::time::Duration;

use crate::error::Result;
use crate::service::catalog::{Catalog, Database, Inventory};
use crate::service::files::{Area, Files, SEGMENT_FILES};
use crate::service::ids::{JobId, WriteId};

/// The error of a failed write should not wait long for its cleanup, which a store that is down would make it do.
const DISCARD_TIMEOUT: Duration = Duration::from_secs(3);

#[derive(Clone)]
pub(crate) struct Writes {
    database: Arc<Database>,
    inventory: Inventory,
    files: Files,
}

impl Writes {
    pub fn new(catalog: &Catalog, files: &Files) -> Self {
        Self {
            database: catalog.database.clone(),
            inventory: catalog.inventory.clone(),
            files: files.clone(),
        }
    }

    /// Announces a write, before its first file.
    pub async fn begin(&self, write: &WriteId) -> Result<()> {
        self.database.check_room().await?;
        self.files.mark(Area::Pending, write.as_str()).await
    }

    /// Ends a write after its commit, and before it is acknowledged.
    pub async fn end(&self, write: &WriteId) {
        self.files.delete(&self.files.path(Area::Pending, write.as_str())).await;
    }

    /// Ends or discards the write of a segment, and passes its outcome on.
    pub async fn settle<T>(&self, write: &WriteId, outcome: Result<T>) -> Result<T> {
        match outcome {
            Ok(_) => self.end(write).await,
            Err(_) => self.discard(write, None, &SEGMENT_FILES).await,
        }
        outcome
    }

    /// Removes these `kinds` of file of a write that seems to have failed: the result of `job`, or else a segment.
    /// A commit can take effect and still report an error, so the catalog is asked first.
    pub async fn discard(&self, write: &WriteId, job: Option<&JobId>, kinds: &[&str]) {
        let discard = async {
            let Ok(is_committed) = self.inventory.is_committed(write, job).await else { return };
            if is_committed
                || self.files.delete_all(kinds.iter().map(|kind| write.file(kind)).collect()).await
            {
                self.end(write).await;
            }
        };
        let limit = if self.files.is_exclusive { Duration::MAX } else { DISCARD_TIMEOUT };
        tokio::time::timeout(limit, discard).await.ok();
    }

    /// Whether the catalog or the file store is down as a whole, so that waiting may help.
    pub async fn has_outage(&self) -> bool {
        self.database.ping().await.is_err() || self.files.is_down().await
    }
}
