//! The growing graph of a lineage in the cache: locking it, catching it up with the catalog, and taking versions from it.
//!
//! The growing graph and its base are two entries of the cache. If either is evicted, the files are read again.
//! Nobody waits for memory under the lock. Whoever lacks memory releases the lock, waits, and starts over.

use std::cmp::Ordering;
use std::sync::Arc;

use tokio::sync::OwnedMutexGuard;

use super::segments::{SegmentParts, SegmentReader, Segments, checked};
use crate::error::{Code, Error, Result};
use crate::graph::{BatchSize, GrowingGraph, TemporalGraph};
use crate::service::budget::{CacheItem, CacheKey, MemoryBudget, Reservation, Reserved, Waiter};
use crate::service::ids::WriteId;
use crate::service::locks::KeyedLocks;
use crate::service::records::Version;
use crate::service::threads::blocking;

/// Segments of up to this many bytes, or of half the graph's, are added to it. Otherwise it is read again.
const CATCH_UP_BYTES: u64 = 1 << 20;
/// A graph whose history outgrows both this and twice its own bytes is read again, without that history.
const HISTORY_BYTES: u64 = 16 << 20;

pub(crate) type LoadedGraph = Arc<Reserved<Arc<TemporalGraph>>>;

/// A growing graph that is out of the cache until this is dropped.
pub(super) struct LockedGrowth {
    /// `None` if there is none yet, or a change to it has failed.
    growing: Option<GrowingGraph>,
    /// Its own bytes, and room to work in.
    reservation: Reservation,
    lineage: WriteId,
    budget: Arc<MemoryBudget>,
    _guard: OwnedMutexGuard<()>,
}

impl Drop for LockedGrowth {
    fn drop(&mut self) {
        let Some(growing) = self.growing.take() else { return };
        let is_kept = growing.history_bytes() <= HISTORY_BYTES.max(2 * growing.summary.bytes());
        let reservation = self.reservation.split(growing.bytes());
        self.budget.cache.insert(self.key(CacheItem::Growth), growing, reservation);
        if !is_kept {
            self.budget.cache.evict(&self.lineage, CacheItem::holds_edges);
        }
    }
}

impl LockedGrowth {
    fn key(&self, item: CacheItem) -> CacheKey {
        CacheKey { lineage: self.lineage.clone(), item }
    }

    fn cached_graph(&self, version: u64) -> Option<LoadedGraph> {
        self.budget.cache.get(&self.key(CacheItem::Graph { version }))
    }

    pub fn get(&self) -> Result<&GrowingGraph> {
        self.growing.as_ref().ok_or_else(lost_growth)
    }

    /// If `change` fails or panics, the growing graph is dropped.
    pub fn change<T>(&mut self, change: impl FnOnce(&mut GrowingGraph) -> Result<T>) -> Result<T> {
        let mut growing = self.growing.take().ok_or_else(lost_growth)?;
        change(&mut growing).inspect(|_| self.growing = Some(growing))
    }

    /// Drops it with its base, so that the graph is read from its files next.
    pub fn forget(mut self) {
        self.budget.cache.evict(&self.lineage, CacheItem::holds_edges);
        let growing = self.growing.take();
        tokio::task::spawn_blocking(move || drop(growing));
    }

    /// Reserves `work` bytes of room if they are free now, and says whether it did. It fails if they can never fit.
    fn try_room(&mut self, base: &TemporalGraph, work: u64, waiter: Waiter) -> Result<bool> {
        let total = work.saturating_add(self.growing.as_ref().map_or(0, GrowingGraph::bytes));
        self.budget.check_fits(total.saturating_add(base.bytes()))?;
        let more = total.saturating_sub(self.reservation.bytes());
        Ok(more == 0 || self.budget.try_admit(more, waiter).map(|more| self.reservation.join(more)).is_some())
    }

    /// Adds what `reader` brings, after making the growing graph if there is none. It blocks.
    fn catch_up(
        &mut self,
        (base, version): (&TemporalGraph, u64),
        reader: Option<SegmentReader>,
    ) -> Result<()> {
        self.growing.get_or_insert_with(|| GrowingGraph::new(base, version));
        for batch in reader.into_iter().flatten() {
            let batch = batch?;
            let addition = self.get()?.plan(base, &batch)?;
            self.change(|growing| growing.add(&batch, addition))?;
        }
        Ok(())
    }

    /// Makes `version` from the base, caches it and returns it. It blocks. It returns `None` if the base must be copied,
    /// because a reader has just taken hold of it, and there is no room for the copy.
    fn take_version(
        &mut self,
        base: LoadedGraph,
        version: &Version,
        work: u64,
    ) -> Result<Option<LoadedGraph>> {
        let growing = self.get()?;
        let summary = &version.summary;
        let oldest = growing.oldest;
        let base_version = growing.base_version;
        let graph = match version.number.cmp(&base_version) {
            Ordering::Equal => return Ok(Some(base)),
            Ordering::Less => growing.rewind(&base, version.number, summary),
            Ordering::Greater => {
                let has_room = self.reservation.bytes()
                    >= growing.bytes() + deriving_memory(growing, &base, version, work);
                let owned = match self
                    .budget
                    .cache
                    .reclaim(&self.key(CacheItem::Graph { version: base_version }), base)
                {
                    Ok((graph, reservation)) => {
                        self.reservation.join(reservation);
                        Arc::unwrap_or_clone(graph)
                    }
                    Err(shared) if has_room => growing.copy_base(&shared),
                    Err(_) => return Ok(None),
                };
                self.change(|growing| growing.advance(owned, version.number, summary))?
            }
        };
        let base_version = self.get()?.base_version;
        self.budget.cache.evict(&self.lineage, |item| {
            matches!(*item, CacheItem::Graph { version } if version >= oldest && version != base_version)
        });
        Ok(Some(self.budget.cache.insert(
            CacheKey::of_graph(version),
            checked(graph, summary)?,
            self.reservation.split(summary.bytes()),
        )))
    }
}

/// The bytes beside a growing graph and its base that taking `version` from it needs, and then `work`.
fn deriving_memory(growing: &GrowingGraph, base: &LoadedGraph, version: &Version, work: u64) -> u64 {
    let summary = &version.summary;
    let (kept, peak) = match version.number.cmp(&growing.base_version) {
        Ordering::Equal => (0, 0),
        Ordering::Less => (summary.bytes(), growing.rewind_memory(summary)),
        Ordering::Greater => {
            let reused = if Reserved::is_shared(base) { 0 } else { base.bytes() };
            (summary.bytes().saturating_sub(reused), growing.advance_memory(base, summary))
        }
    };
    kept.saturating_add(peak.max(work))
}

fn lost_growth() -> Error {
    Error::internal("A graph in memory was given up after an error. Try again.")
}

#[derive(Clone)]
pub(crate) struct Growth {
    segments: Segments,
    budget: Arc<MemoryBudget>,
    /// By lineage.
    locks: Arc<KeyedLocks<WriteId>>,
}

impl Growth {
    pub fn new(segments: Segments, budget: Arc<MemoryBudget>) -> Self {
        Self { segments, budget, locks: Arc::default() }
    }

    /// A version that is made from another in memory, and `work` bytes of room beside it. `None` if it must be read.
    pub async fn derive(
        &self,
        version: &Version,
        work: u64,
        waiter: Waiter,
    ) -> Result<Option<(LoadedGraph, Reservation)>> {
        loop {
            if self.budget.cache.get::<Arc<TemporalGraph>>(&CacheKey::of_graph(version)).is_some() {
                return Ok(self.budget.try_load(&CacheKey::of_graph(version), work, waiter));
            }
            let need =
                |growing: &GrowingGraph, base: &LoadedGraph| deriving_memory(growing, base, version, work);
            let (mut locked, base) = match self.lock(version, waiter, self.budget.nothing(), need).await {
                Ok(Some(found)) => found,
                Err(error) if error.code() != Code::InsufficientMemory => return Err(error),
                Ok(None) | Err(_) => return Ok(None),
            };
            let version = version.clone();
            let derive = move || {
                let graph = locked.take_version(base, &version, work)?;
                Ok(graph.map(|graph| (graph, locked.reservation.split(work))))
            };
            if let Some(derived) = blocking(derive).await? {
                return Ok(Some(derived));
            }
        }
    }

    /// The growing graph of a lineage and its base, once it has `version` and the bytes of room that `work` asks for.
    /// `room` counts towards those. `None` if nothing in memory leads to that version.
    pub(super) async fn lock(
        &self,
        version: &Version,
        waiter: Waiter,
        mut room: Reservation,
        work: impl Fn(&GrowingGraph, &LoadedGraph) -> u64,
    ) -> Result<Option<(LockedGrowth, LoadedGraph)>> {
        loop {
            let mut locked = self.take_growth(&version.lineage, room).await;
            let Some((base, base_version)) = self.base_for(&mut locked, version.number) else {
                return Ok(None);
            };
            let newest = locked.growing.as_ref().map_or(base_version, |growing| growing.newest);
            let reader = match newest < version.number {
                true => {
                    let parts = SegmentParts::All(version.summary.columns);
                    Some(self.segments.reader(&version.lineage, newest + 1..=version.number, parts).await?)
                }
                false => None,
            };
            let segments = reader.as_ref().map_or(&[][..], SegmentReader::segments);
            let bytes = segments.iter().map(|segment| segment.bytes).sum::<u64>();
            if segments.iter().any(|segment| segment.bytes == 0)
                || bytes > CATCH_UP_BYTES.max(base.bytes() / 2)
            {
                locked.forget();
                return Ok(None);
            }
            let missing = BatchSize::of_files(bytes);
            let mut needed = match &locked.growing {
                None => Some(GrowingGraph::first_add_memory(&version.summary, &missing)),
                Some(growing) => reader.is_some().then(|| growing.add_memory(&missing)),
            };
            if let Some(bytes) = needed
                && locked.try_room(&base, bytes, waiter)?
            {
                let base = Arc::clone(&base);
                let reader = reader.map(SegmentReader::reading_whole_segments);
                locked =
                    blocking(move || locked.catch_up((&base, base_version), reader).map(|()| locked)).await?;
                needed = None;
            }
            let needed = match needed {
                Some(bytes) => bytes,
                None => match work(locked.get()?, &base) {
                    bytes if locked.try_room(&base, bytes, waiter)? => return Ok(Some((locked, base))),
                    bytes => bytes,
                },
            };
            drop((locked, base));
            room = self.budget.reserve(needed, waiter).await?;
        }
    }

    async fn take_growth(&self, lineage: &WriteId, room: Reservation) -> LockedGrowth {
        let _guard = self.locks.lock(lineage).await;
        let budget = Arc::clone(&self.budget);
        let mut locked =
            LockedGrowth { growing: None, reservation: room, lineage: lineage.clone(), budget, _guard };
        let key = locked.key(CacheItem::Growth);
        if let Some((growing, reservation)) =
            self.budget.cache.get(&key).and_then(|held| self.budget.cache.reclaim(&key, held).ok())
        {
            locked.growing = Some(growing);
            locked.reservation.join(reservation);
        }
        locked
    }

    /// The graph in memory that `version` can be made from, and its own version.
    fn base_for(&self, locked: &mut LockedGrowth, version: u64) -> Option<(LoadedGraph, u64)> {
        if let Some(growing) = &locked.growing {
            if let Some(base) = locked.cached_graph(growing.base_version) {
                return (growing.oldest <= version).then_some((base, growing.base_version));
            }
            let orphan = locked.growing.take();
            tokio::task::spawn_blocking(move || drop(orphan));
        }
        let cached = self.budget.cache.items_of(&locked.lineage).into_iter().filter_map(|item| match item {
            CacheItem::Graph { version: cached } if cached <= version => Some(cached),
            _ => None,
        });
        let newest = cached.max()?;
        Some((locked.cached_graph(newest)?, newest))
    }
}
