//! The periodic pass over all files. It finishes what the collector left undone, and sets aside what the catalog does not know.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant, SystemTime};

use jiff::Timestamp;

use super::collector::{Collector, HOLD_LIFETIME, is_older_than};
use super::survey::{SetAsideFile, Survey, name_of, write_of};
use crate::error::Result;
use crate::service::catalog::Catalog;
use crate::service::files::{Area, Files};
use crate::service::threads::blocking;

const PERIOD: Duration = Duration::from_secs(3600);
/// The period while files are waiting to be removed, as after a backup.
const CATCH_UP_PERIOD: Duration = Duration::from_secs(10);
const DAY: Duration = Duration::from_secs(24 * 3600);
/// No write takes this long.
const GRACE: Duration = DAY;
pub(crate) const SET_ASIDE_DAYS: u32 = 14;

pub(crate) struct Sweeper {
    catalog: Catalog,
    files: Files,
    collector: Arc<Collector>,
    /// As the last sweep counted them.
    files_set_aside: AtomicU64,
}

impl Sweeper {
    pub fn new(catalog: &Catalog, files: &Files, collector: Arc<Collector>) -> Self {
        Self { catalog: catalog.clone(), files: files.clone(), collector, files_set_aside: 0.into() }
    }

    /// Sweeps at start-up, if nobody else can be writing any file.
    pub async fn sweep_at_start(&self) -> Result<()> {
        if self.files.is_exclusive { self.sweep_older_than(None).await } else { Ok(()) }
    }

    /// Sweeps for ever, while writes may be under way.
    pub async fn keep_sweeping(&self) {
        let mut last = self.files.is_exclusive.then(Instant::now);
        loop {
            let since = last.map_or(PERIOD, |last| last.elapsed());
            let is_behind = since > CATCH_UP_PERIOD && self.collector.is_behind.load(SeqCst);
            if since >= PERIOD || is_behind && !self.collector.is_held().await {
                self.sweep_older_than(Some(GRACE)).await.ok();
                last = Some(Instant::now());
            }
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
    }

    pub fn files_set_aside(&self) -> u64 {
        self.files_set_aside.load(SeqCst)
    }

    async fn sweep_older_than(&self, grace: Option<Duration>) -> Result<()> {
        let is_old = move |modified: SystemTime| grace.is_none_or(|grace| is_older_than(modified, grace));
        // A standby may lag, and must not be believed about which files are known.
        self.catalog.database.ping().await?;
        self.collector.is_behind.store(false, SeqCst);
        for lineage in self.catalog.segments.retired_lineages().await? {
            self.collector.collect(&lineage).await;
        }
        // Only the tombstones from before the listing are sure to have all their files in it.
        let tombstones = self.catalog.inventory.tombstones().await?;
        let Survey { missing, released, pending, markers, unknown, .. } =
            Survey::of(&self.catalog.inventory, &self.files).await?;
        if self.collector.remove_released(released).await {
            self.catalog.inventory.forget_tombstones(&tombstones).await.ok();
        }
        for marker in markers.iter().filter(|marker| is_old(marker.last_modified.into())) {
            let own = pending.iter().map(name_of).filter(|name| write_of(name) == name_of(marker));
            if self.files.delete_all(own.map(String::from).collect()).await {
                self.files.delete(&marker.location).await;
            }
        }
        for file in unknown.iter().filter(|file| self.files.is_exclusive || is_old(file.last_modified.into()))
        {
            // A file that cannot be moved, as on a full disk, is safe where it is.
            SetAsideFile::put(&self.files, &file.location, name_of(file), file.size, false).await.ok();
        }
        self.review_set_aside(&missing).await?;
        for hold in self.files.list(&self.files.folder(Area::Holds)).await? {
            if is_older_than(hold.last_modified.into(), HOLD_LIFETIME) {
                self.files.delete(&hold.location).await;
            }
        }
        let Some(folder) = self.files.on_disk(&self.files.folder(Area::Files)) else { return Ok(()) };
        blocking(move || {
            remove_half_written(&folder, is_old);
            Ok(())
        })
        .await
    }

    /// Brings back the files that are `missing`, as after a catalog is restored, deletes the expired, and reports the rest.
    async fn review_set_aside(&self, missing: &HashSet<String>) -> Result<()> {
        let mut left = 0;
        for SetAsideFile { file, name, since, is_reviewed } in SetAsideFile::list(&self.files).await? {
            if missing.contains(&name) {
                tracing::info!(file = name, "bringing back a file that was set aside");
                self.files.rename(&file.location, file.size, &self.files.path(Area::Files, &name)).await?;
            } else if since.is_some_and(|since| {
                Timestamp::now().as_second() - since.as_second() > (DAY * SET_ASIDE_DAYS).as_secs() as i64
            }) {
                tracing::warn!(file = name, "deleting a file that was set aside {SET_ASIDE_DAYS} days ago");
                self.files.delete(&file.location).await;
            } else {
                left += u64::from(!is_reviewed);
            }
        }
        // Another catalog's files are never moved, but in a data folder they are just as lost.
        left += self.files.misplaced_files().await?.len() as u64;

        self.files_set_aside.store(left, SeqCst);
        if left > 0 {
            tracing::warn!(
                files = left,
                folder = %self.files.folder(Area::SetAside),
                "files that the catalog does not know are set aside for {SET_ASIDE_DAYS} days, so it may have lost rows: run walkrank check"
            );
        }
        Ok(())
    }
}

/// object_store writes a local file as `NAME#1` and renames it, and does not list such names.
fn remove_half_written(folder: &Path, is_old: impl Fn(SystemTime) -> bool) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name();
        let is_staged =
            name.to_string_lossy().split_once('#').is_some_and(|(_, number)| number.parse::<u32>().is_ok());
        if is_staged && entry.metadata().and_then(|metadata| metadata.modified()).is_ok_and(&is_old) {
            std::fs::remove_file(entry.path()).ok();
        }
    }
}
