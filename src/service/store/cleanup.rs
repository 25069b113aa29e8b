//! Removing the files that no row of the catalog needs.

use std::collections::HashSet;
use std::path::Path;
use std::time::{Duration, SystemTime};

use jiff::Timestamp;

use super::Store;
use super::files::FileKind;
use super::records::JobRecord;
use crate::error::Result;
use crate::service::budget::CacheItem;
use crate::service::ids::WriteId;
use crate::service::threads::blocking;

/// A file that no row names may be one that is about to be committed. After this long it is not.
const GRACE: Duration = Duration::from_secs(24 * 3600);

impl Store {
    /// Removes the files of a replaced or deleted graph that none of its jobs needs. If that fails,
    /// [`Store::remove_orphans`] does it later.
    pub async fn collect_garbage(&self, lineage: &WriteId) {
        let Ok(released) = self.catalog.release_segments(lineage).await else { return };
        for segment in &released.edges {
            self.files.delete(&FileKind::Edges.name(segment)).await;
        }
        for segment in &released.labels {
            self.files.delete(&FileKind::Labels.name(segment)).await;
        }
    }

    /// Removes what belonged to jobs that the catalog no longer has.
    pub(super) async fn remove_results(&self, jobs: &[JobRecord]) {
        for job in jobs {
            let Ok((result, lease)) = job.succeeded() else { continue };
            self.budget.evict(&job.version.lineage, |item| {
                matches!(item, CacheItem::Ranking(of) | CacheItem::Timeline(of) | CacheItem::WalkWeights(of) if of == lease)
            });
            self.files.delete(&FileKind::Scores.name(lease)).await;
            for (kind, bytes) in
                [(FileKind::Timeline, result.timeline_bytes), (FileKind::Plan, result.plan_bytes)]
            {
                if bytes.is_some() {
                    self.files.delete(&kind.name(lease)).await;
                }
            }
        }
        for lineage in jobs.iter().map(|job| &job.version.lineage).collect::<HashSet<_>>() {
            self.collect_garbage(lineage).await;
        }
    }

    /// Passes the outcome of a write on, and removes its files if it failed.
    pub(super) async fn or_discard<T>(
        &self,
        lineage: &WriteId,
        write: &WriteId,
        outcome: Result<T>,
    ) -> Result<T> {
        if outcome.is_err() {
            self.discard(lineage, write).await;
        }
        outcome
    }

    /// Removes the files of a write that seems to have failed. A commit can take effect and still
    /// report an error, so the catalog is asked first.
    pub async fn discard(&self, lineage: &WriteId, write: &WriteId) {
        let Ok(needed) = self.catalog.needed_files(Some(lineage)).await else { return };
        for name in FileKind::ALL.map(|kind| kind.name(write)) {
            if !needed.contains(&name) {
                self.files.delete(&name).await;
            }
        }
    }

    /// Deletes the jobs that ended more than `retention` ago.
    pub async fn expire_jobs(&self, retention: Duration) -> Result<()> {
        let Ok(before) = Timestamp::now().checked_sub(retention) else { return Ok(()) };
        loop {
            let jobs = self.catalog.delete_ended_jobs(before).await?;
            if jobs.is_empty() {
                return Ok(());
            }
            self.remove_results(&jobs).await;
        }
    }

    /// Removes orphan files at start-up, if nobody else can be writing any.
    pub async fn remove_orphans_at_start(&self) -> Result<()> {
        if self.owns_files { self.remove_orphans_older_than(None).await } else { Ok(()) }
    }

    /// Removes the orphan files that are too old to be part of a write.
    pub async fn remove_orphans(&self) -> Result<()> {
        self.remove_orphans_older_than(Some(GRACE)).await
    }

    async fn remove_orphans_older_than(&self, grace: Option<Duration>) -> Result<()> {
        let is_old = move |modified: SystemTime| {
            grace.is_none_or(|grace| modified.elapsed().is_ok_and(|age| age > grace))
        };
        for lineage in self.catalog.retired_lineages().await? {
            self.collect_garbage(&lineage).await;
        }
        let (files, needed) = (self.files.list().await?, self.catalog.needed_files(None).await?);
        for file in files.iter().filter(|file| is_old(file.last_modified.into())) {
            if let Some(name) = file.location.filename().filter(|&name| !needed.contains(name)) {
                tracing::info!(file = name, "removing an orphan file");
                self.files.delete(name).await;
            }
        }
        let Some(folder) = self.files.local.clone() else { return Ok(()) };
        blocking(move || {
            remove_half_written(&folder, is_old);
            Ok(())
        })
        .await
    }
}

/// object_store writes a local file as `NAME#1` and renames it, and does not list such names.
fn remove_half_written(folder: &Path, is_old: impl Fn(SystemTime) -> bool) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let is_staged = entry.file_name().to_string_lossy().contains('#');
        if is_staged && entry.metadata().and_then(|metadata| metadata.modified()).is_ok_and(&is_old) {
            std::fs::remove_file(entry.path()).ok();
        }
    }
}
