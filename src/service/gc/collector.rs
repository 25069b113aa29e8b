//! Removes the files of what was deleted or replaced. Whatever fails here is left to the next sweep.

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use crate::error::Result;
use crate::service::budget::{Cache, CacheItem};
use crate::service::catalog::{Catalog, Inventory, JobsOfLineage, SegmentTable};
use crate::service::files::{Area, Files, SEGMENT_FILES};
use crate::service::ids::WriteId;
use crate::service::records::{DeletedJob, SegmentRecord};

/// A backup that has not renewed its hold for this long has died.
pub(crate) const HOLD_LIFETIME: Duration = Duration::from_secs(120);

pub(crate) struct Collector {
    segments: SegmentTable,
    inventory: Inventory,
    files: Files,
    cache: Arc<Cache>,
    /// Whether some files could not be removed, so that a sweep should come soon.
    pub(super) is_behind: AtomicBool,
    /// The tombstones whose files are known to be gone. A feed makes too many to leave them to the sweep.
    spent_tombstones: Mutex<Vec<String>>,
}

impl Collector {
    pub fn new(catalog: &Catalog, files: &Files, cache: Arc<Cache>) -> Self {
        Self {
            segments: catalog.segments.clone(),
            inventory: catalog.inventory.clone(),
            files: files.clone(),
            cache,
            is_behind: AtomicBool::default(),
            spent_tombstones: Mutex::default(),
        }
    }

    /// Asks for a sweep soon, because some files may have been given up and not removed.
    pub fn ask_for_sweep(&self) {
        self.is_behind.store(true, SeqCst);
    }

    /// Removes the files of a replaced or deleted graph that none of its jobs needs.
    pub async fn collect(&self, lineage: &WriteId) {
        match self.segments.release(lineage).await {
            Ok(released) => _ = self.remove_released(released).await,
            Err(_) => self.ask_for_sweep(),
        }
    }

    /// Removes what belonged to jobs that the catalog no longer has, and says whether their own files are gone.
    pub async fn remove_results(&self, jobs: &[DeletedJob]) -> bool {
        let (leases, lineages): (HashSet<_>, HashSet<_>) =
            jobs.iter().map(|job| (job.lease.as_ref(), &job.lineage)).unzip();
        let names = jobs.iter().flat_map(|job| {
            job.lease.iter().flat_map(|lease| job.outputs.iter().map(|output| lease.file(output)))
        });
        let are_gone = self.remove_released(names.collect()).await;
        for lineage in lineages {
            self.cache.evict(lineage, |item| {
                matches!(item, CacheItem::Ranking(of, _) | CacheItem::Timeline(of) | CacheItem::WalkWeights(of) if leases.contains(&Some(of)))
            });
            self.collect(lineage).await;
        }
        are_gone
    }

    /// Removes the files of segments that a merged one has replaced.
    pub async fn remove_segments(&self, segments: &[SegmentRecord]) {
        let names = segments.iter().flat_map(|segment| SEGMENT_FILES.map(|kind| segment.id.file(kind)));
        if self.remove_released(names.collect()).await {
            self.note_removed(segments.iter().map(|segment| &segment.id));
        }
    }

    /// Records that the files of these writes are gone, so that their tombstones can be forgotten.
    pub fn note_removed<'a>(&self, writes: impl Iterator<Item = &'a WriteId>) {
        self.spent_tombstones
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(writes.map(WriteId::to_string));
    }

    pub async fn forget_spent_tombstones(&self) -> Result<()> {
        let spent =
            std::mem::take(&mut *self.spent_tombstones.lock().unwrap_or_else(PoisonError::into_inner));
        self.inventory.forget_tombstones(&spent).await
    }

    /// Evicts the cached parts of replaced graphs that no job needs. Another replica may have replaced them.
    pub async fn evict_retired(&self) -> Result<()> {
        let mut cached = self.cache.lineages();
        if !cached.is_empty() {
            self.segments.current_lineages().await?.iter().for_each(|current| _ = cached.remove(current));
        }
        for lineage in cached {
            let JobsOfLineage { any, unfinished } = self.segments.jobs_of(&lineage).await?;
            self.cache.evict(&lineage, |item| !any || !unfinished && item.holds_edges());
        }
        Ok(())
    }

    /// Deletes files that the catalog has given up, unless a backup is under way. Says whether they are gone.
    ///
    /// A backup takes its hold and then its snapshot. So if there is no hold now, no snapshot to come has these files.
    pub(super) async fn remove_released(&self, names: Vec<String>) -> bool {
        let are_gone = names.is_empty() || !self.is_held().await && self.files.delete_all(names).await;
        self.is_behind.fetch_or(!are_gone, SeqCst);
        are_gone
    }

    pub(super) async fn is_held(&self) -> bool {
        let Ok(holds) = self.files.list(&self.files.folder(Area::Holds)).await else { return true };
        holds.iter().any(|hold| !is_older_than(hold.last_modified.into(), HOLD_LIFETIME))
    }
}

pub(super) fn is_older_than(time: SystemTime, age: Duration) -> bool {
    time.elapsed().is_ok_and(|elapsed| elapsed > age)
}
