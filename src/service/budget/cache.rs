//! Loaded graphs and results, which stay in memory until work needs their room.

use std::any::Any;
use std::collections::HashSet;
use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

use dashmap::DashMap;

use super::reservation::Reservation;
use crate::error::Result;
use crate::service::ids::WriteId;
use crate::service::records::Version;

/// Keeps the search for idle entries short.
const MAX_ENTRIES: usize = 4096;

/// Names a cached value. No entry can be stale: a growing graph knows its versions, and the rest never change.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CacheKey {
    pub lineage: WriteId,
    pub item: CacheItem,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CacheItem {
    Graph {
        version: u64,
    },
    /// The growing graph, through which a cached graph takes appends.
    Growth,
    /// By the lease of its job, and the leaderboard that the job refreshes, if any.
    Ranking(WriteId, Option<WriteId>),
    Timeline(WriteId),
    WalkWeights(WriteId),
}

impl CacheKey {
    pub fn of(version: &Version, item: CacheItem) -> Self {
        Self { lineage: version.lineage.clone(), item }
    }

    pub fn of_graph(version: &Version) -> Self {
        Self::of(version, CacheItem::Graph { version: version.number })
    }
}

impl CacheItem {
    pub fn holds_edges(&self) -> bool {
        matches!(self, Self::Graph { .. } | Self::Growth)
    }
}

struct CacheEntry {
    value: Arc<dyn Any + Send + Sync>,
    bytes: u64,
    last_used: AtomicU64,
}

/// A value with the reservation for its memory.
pub(crate) struct Reserved<T> {
    value: T,
    _reservation: Reservation,
}

impl<T> Reserved<T> {
    /// Whether anything holds it beside the cache and `this`.
    pub fn is_shared(this: &Arc<Self>) -> bool {
        Arc::strong_count(this) > 2
    }
}

impl<T> Deref for Reserved<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.value
    }
}

#[derive(Default)]
pub(crate) struct Cache {
    entries: DashMap<CacheKey, CacheEntry>,
    /// Counts the uses of entries, to tell which was used least recently.
    clock: AtomicU64,
}

impl Cache {
    pub fn get<T: Send + Sync + 'static>(&self, key: &CacheKey) -> Option<Arc<Reserved<T>>> {
        let entry = self.entries.get(key)?;
        entry.last_used.store(self.clock.fetch_add(1, SeqCst), SeqCst);
        Arc::clone(&entry.value).downcast().ok()
    }

    /// Caches `value` until its memory is needed.
    pub fn insert<T: Send + Sync + 'static>(
        &self,
        key: CacheKey,
        value: T,
        reservation: Reservation,
    ) -> Arc<Reserved<T>> {
        if self.entries.len() >= MAX_ENTRIES {
            for (_, key, _) in self.idle().into_iter().take(MAX_ENTRIES / 8) {
                self.entries.remove(&key);
            }
        }
        let bytes = reservation.bytes();
        let last_used = self.clock.fetch_add(1, SeqCst).into();
        let held = Arc::new(Reserved { value, _reservation: reservation });
        self.entries.insert(key, CacheEntry { value: held.clone(), bytes, last_used });
        held
    }

    /// Takes a value out of the cache to change it, unless somebody other than the caller holds it too.
    pub fn reclaim<T>(
        &self,
        key: &CacheKey,
        held: Arc<Reserved<T>>,
    ) -> Result<(T, Reservation), Arc<Reserved<T>>> {
        self.entries.remove_if(key, |_, entry| {
            std::ptr::addr_eq(Arc::as_ptr(&entry.value), Arc::as_ptr(&held)) && !Reserved::is_shared(&held)
        });
        Arc::try_unwrap(held).map(|Reserved { value, _reservation }| (value, _reservation))
    }

    pub fn lineages(&self) -> HashSet<WriteId> {
        self.entries.iter().map(|entry| entry.key().lineage.clone()).collect()
    }

    /// The cached items of a lineage.
    pub fn items_of(&self, lineage: &WriteId) -> Vec<CacheItem> {
        let entries = self.entries.iter().filter(|entry| entry.key().lineage == *lineage);
        entries.map(|entry| entry.key().item.clone()).collect()
    }

    /// Evicts the chosen items of a lineage. Their memory is freed on a blocking thread.
    pub fn evict(&self, lineage: &WriteId, chosen: impl Fn(&CacheItem) -> bool) {
        let keys = self
            .items_of(lineage)
            .into_iter()
            .filter(chosen)
            .map(|item| CacheKey { lineage: lineage.clone(), item });
        let entries: Vec<_> = keys.filter_map(|key| self.entries.remove(&key)).collect();
        tokio::task::spawn_blocking(move || drop(entries));
    }

    pub(super) fn remove(&self, key: &CacheKey) {
        self.entries.remove(key);
    }

    /// The entries that nobody uses, least recently used first, each with its last use and its bytes.
    pub(super) fn idle(&self) -> Vec<(u64, CacheKey, u64)> {
        let unused = self.entries.iter().filter(|entry| Arc::strong_count(&entry.value) == 1);
        let mut idle: Vec<_> =
            unused.map(|entry| (entry.last_used.load(SeqCst), entry.key().clone(), entry.bytes)).collect();
        idle.sort_unstable_by_key(|&(last_used, ..)| last_used);
        idle
    }
}
