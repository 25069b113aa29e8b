//! Removing the files of what was deleted, replaced or never stored. Whatever fails here, the next sweep makes good.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use jiff::Timestamp;
use strum::VariantArray;

use super::Store;
use super::catalog::JobsOfLineage;
use super::files::{Area, FileKind};
use super::records::{DeletedJob, SegmentRecord};
use crate::error::Result;
use crate::service::budget::CacheItem;
use crate::service::ids::{JobId, WriteId};

/// A backup that has not renewed its hold for this long has died.
pub(super) const HOLD_LIFETIME: Duration = Duration::from_secs(120);
/// The error of a failed write should not wait long for its cleanup, which a store that is down would make it do.
const DISCARD_TIMEOUT: Duration = Duration::from_secs(3);

#[derive(Default)]
pub(super) struct CleanupState {
    /// Whether some files could not be removed, so that a sweep should come soon.
    pub is_behind: AtomicBool,
    /// As the last sweep counted them.
    pub files_set_aside: AtomicU64,
    /// The tombstones whose files are known to be gone. A feed makes too many to leave them to the sweep.
    spent_tombstones: Mutex<Vec<String>>,
}

impl Store {
    /// Announces a write, before its first file.
    pub(super) async fn begin_write(&self, write: &WriteId) -> Result<()> {
        self.catalog.check_room().await?;
        self.files.mark(Area::Pending, write.as_str()).await
    }

    /// After its commit, and before it is acknowledged.
    pub async fn end_write(&self, write: &WriteId) {
        self.files.delete(&self.files.path(Area::Pending, write.as_str())).await;
    }

    /// Ends the write of a segment, and passes its outcome on.
    pub(super) async fn settle<T>(&self, write: &WriteId, outcome: Result<T>) -> Result<T> {
        match outcome {
            Ok(_) => self.end_write(write).await,
            Err(_) => self.discard(write, None).await,
        }
        outcome
    }

    /// Removes the files of a write that seems to have failed: the result of `job`, or else a segment. A commit can take
    /// effect and still report an error, so the catalog is asked first.
    pub async fn discard(&self, write: &WriteId, job: Option<&JobId>) {
        let discard = async {
            let Ok(is_committed) = self.catalog.is_committed(write, job).await else { return };
            if is_committed
                || self
                    .files
                    .delete_all(FileKind::VARIANTS.iter().map(|kind| kind.name(write)).collect())
                    .await
            {
                self.end_write(write).await;
            }
        };
        let limit = if self.owns_files { Duration::MAX } else { DISCARD_TIMEOUT };
        tokio::time::timeout(limit, discard).await.ok();
    }

    /// Removes the files of a replaced or deleted graph that none of its jobs needs.
    pub async fn collect_garbage(&self, lineage: &WriteId) {
        let Ok(released) = self.catalog.release_segments(lineage).await else {
            return self.cleanup.is_behind.store(true, SeqCst);
        };
        let edges = released.edges.iter().map(|segment| FileKind::Edges.name(segment));
        self.remove_released(
            edges.chain(released.labels.iter().map(|segment| FileKind::Labels.name(segment))).collect(),
        )
        .await;
    }

    /// Removes what belonged to jobs that the catalog no longer has, and says whether their own files are gone.
    pub(super) async fn remove_results(&self, jobs: &[DeletedJob]) -> bool {
        let (leases, lineages): (HashSet<_>, HashSet<_>) =
            jobs.iter().map(|job| (job.lease.as_ref(), &job.lineage)).unzip();
        let names = jobs
            .iter()
            .flat_map(|job| job.lease.iter().flat_map(|lease| job.files.iter().map(|kind| kind.name(lease))));
        let are_gone = self.remove_released(names.collect()).await;
        for lineage in lineages {
            self.budget.evict(lineage, |item| {
                matches!(item, CacheItem::Ranking(of, _) | CacheItem::Timeline(of) | CacheItem::WalkWeights(of) if leases.contains(&Some(of)))
            });
            self.collect_garbage(lineage).await;
        }
        are_gone
    }

    /// Removes the files of segments that a merged one has replaced.
    pub(super) async fn remove_segments(&self, segments: &[SegmentRecord]) {
        let names = segments
            .iter()
            .flat_map(|segment| [FileKind::Labels, FileKind::Edges].map(|kind| kind.name(&segment.id)));
        if self.remove_released(names.collect()).await {
            self.note_removed(segments.iter().map(|segment| &segment.id));
        }
    }

    /// For writes that have ended, and whose files are gone.
    pub(super) fn note_removed<'a>(&self, writes: impl Iterator<Item = &'a WriteId>) {
        self.cleanup
            .spent_tombstones
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(writes.map(WriteId::to_string));
    }

    pub async fn forget_spent_tombstones(&self) -> Result<()> {
        let spent = std::mem::take(
            &mut *self.cleanup.spent_tombstones.lock().unwrap_or_else(PoisonError::into_inner),
        );
        self.catalog.forget_tombstones(&spent).await
    }

    /// Evicts what is cached of replaced graphs and that no job can ask for, as after another replica's trim.
    pub async fn evict_retired(&self) -> Result<()> {
        let mut cached = self.budget.cached_lineages();
        if !cached.is_empty() {
            self.catalog.current_lineages().await?.iter().for_each(|current| _ = cached.remove(current));
        }
        for lineage in cached {
            let JobsOfLineage { any, unfinished } = self.catalog.jobs_of(&lineage).await?;
            self.budget.evict(&lineage, |item| !any || !unfinished && item.holds_edges());
        }
        Ok(())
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

    /// Deletes files that the catalog has given up, unless a backup is under way. Says whether they are gone.
    ///
    /// A backup takes its hold and then its snapshot. So if there is no hold now, no snapshot to come has these files.
    pub(super) async fn remove_released(&self, names: Vec<String>) -> bool {
        let are_gone = names.is_empty() || !self.is_held().await && self.files.delete_all(names).await;
        self.cleanup.is_behind.fetch_or(!are_gone, SeqCst);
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
