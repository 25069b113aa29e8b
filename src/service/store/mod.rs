//! Graphs and results by id: a catalog of rows, immutable files, and loading them into the cache.
//!
//! A write puts its files, which are synced, then commits the catalog row that names them, and only then
//! answers. A crash in between leaves orphan files, which no row names and [`cleanup`] removes.

mod catalog;
mod cleanup;
mod codec;
mod faults;
mod files;
mod format;
mod graphs;
mod import;
mod loading;
mod open;
mod records;
mod results;
#[cfg(test)]
pub(crate) mod tests;

use std::hash::{BuildHasher, Hash};
use std::path::PathBuf;

use tokio::sync::{Mutex, MutexGuard};

use super::budget::MemoryBudget;
use crate::error::Result;
pub(crate) use catalog::{Catalog, JobFilter, queue_full};
pub(crate) use graphs::Upload;
pub(crate) use loading::LoadedGraph;
pub(crate) use records::{GraphRecord, JobRecord, JobResult, Precondition, Status, Version};
pub(crate) use results::JobOutput;

pub(crate) struct Store {
    pub catalog: Catalog,
    pub budget: std::sync::Arc<MemoryBudget>,
    /// Where uploads that need to seek are spooled.
    pub spool_dir: PathBuf,
    files: files::Files,
    /// Whether no other process can be writing files.
    owns_files: bool,
    loading: KeyedLocks,
    appending: KeyedLocks,
    _lock: Option<std::fs::File>,
}

impl Store {
    /// Whether both the catalog and the files answer.
    pub async fn ping(&self) -> Result<()> {
        tokio::try_join!(self.catalog.ping(), self.files.ping()).map(drop)
    }
}

/// A lock for each key, by striping: different keys rarely share a lock.
#[derive(Default)]
struct KeyedLocks([Mutex<()>; 32], std::hash::RandomState);

impl KeyedLocks {
    async fn lock(&self, key: impl Hash) -> MutexGuard<'_, ()> {
        self.0[self.1.hash_one(key) as usize % self.0.len()].lock().await
    }
}
