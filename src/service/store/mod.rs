//! Graphs and results by id: a catalog of rows, immutable files, and loading them into the cache.
//!
//! A write leaves a marker, puts its files, which are synced, commits the catalog row that names them, removes the
//! marker, and only then answers. [`survey`] says what becomes of the files if it is cut off, or if the row is lost.

mod appends;
mod backup;
mod catalog;
mod check;
mod cleanup;
mod codec;
mod download;
mod faults;
mod file_errors;
mod files;
mod format;
mod graphs;
mod growing;
mod import;
mod leaderboards;
mod loading;
mod locks;
mod merge;
mod mismatch;
mod open;
mod records;
mod recover;
mod results;
#[cfg(feature = "cluster")]
mod s3;
mod segments;
mod survey;
mod sweep;
#[cfg(test)]
pub(crate) mod tests;
mod trim;

use std::path::PathBuf;

use super::budget::{CacheKey, MemoryBudget};
use super::ids::{GraphId, WriteId};
use crate::error::Result;
pub(crate) use backup::BackupReport;
pub(crate) use catalog::{Backoff, Catalog, JobFilter, Page, queue_full};
pub(crate) use check::CheckReport;
pub(crate) use graphs::Upload;
pub(crate) use loading::LoadedGraph;
use locks::KeyedLocks;
pub(crate) use records::{
    GraphRecord, JobRecord, JobResult, LeaderboardRecord, Precondition, Status, Version, WorkSize,
};
pub(crate) use results::JobOutput;

pub(crate) struct Store {
    pub catalog: Catalog,
    pub budget: std::sync::Arc<MemoryBudget>,
    /// Where uploads that need to seek are spooled.
    pub spool_dir: PathBuf,
    files: files::Files,
    /// Whether no other process can be writing files.
    owns_files: bool,
    cleanup: cleanup::CleanupState,
    loading: KeyedLocks<CacheKey>,
    /// Held by an append or a trim while it commits.
    appending: KeyedLocks<GraphId>,
    /// By lineage. It is taken after `appending`.
    growing: KeyedLocks<WriteId>,
    merges: merge::MergeQueue,
    _lock: Option<std::fs::File>,
}

impl Store {
    /// Whether both the catalog and the files answer.
    pub async fn ping(&self) -> Result<()> {
        tokio::try_join!(self.catalog.ping(), async {
            self.files.ping().await.map_err(file_errors::storage_error)
        })
        .map(drop)
    }

    /// Whether the catalog or the file store is down as a whole, so that waiting may help.
    pub async fn has_outage(&self) -> bool {
        self.catalog.ping().await.is_err() || self.files.is_down().await
    }
}
