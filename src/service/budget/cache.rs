//! Loaded graphs and results, which stay in memory until work needs their room.

use std::any::Any;
use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

use super::{MemoryBudget, Reservation};
use crate::service::ids::WriteId;

/// Keeps the search for idle entries short.
const MAX_ENTRIES: usize = 4096;

/// Names a cached value. What it names never changes, so no entry can be stale.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CacheKey {
    pub lineage: WriteId,
    pub item: CacheItem,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CacheItem {
    Graph { version: u64 },
    Ranking(WriteId),
    Timeline(WriteId),
    WalkWeights(WriteId),
}

pub(super) struct CacheEntry {
    value: Arc<dyn Any + Send + Sync>,
    bytes: u64,
    last_used: AtomicU64,
}

/// A value with the reservation for its memory.
pub(crate) struct Reserved<T> {
    value: T,
    _reservation: Reservation,
}

impl<T> Deref for Reserved<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.value
    }
}

impl MemoryBudget {
    pub fn cached<T: Send + Sync + 'static>(&self, key: &CacheKey) -> Option<Arc<Reserved<T>>> {
        let entry = self.cache.get(key)?;
        entry.last_used.store(self.clock.fetch_add(1, SeqCst), SeqCst);
        Arc::clone(&entry.value).downcast().ok()
    }

    /// Caches `value` until its memory is needed.
    pub fn cache<T: Send + Sync + 'static>(
        &self,
        key: CacheKey,
        value: T,
        reservation: Reservation,
    ) -> Arc<Reserved<T>> {
        if self.cache.len() >= MAX_ENTRIES {
            for (_, key, _) in self.idle().into_iter().take(MAX_ENTRIES / 8) {
                self.cache.remove(&key);
            }
        }
        let (bytes, last_used) = (reservation.bytes(), self.clock.fetch_add(1, SeqCst).into());
        let held = Arc::new(Reserved { value, _reservation: reservation });
        self.cache.insert(key, CacheEntry { value: held.clone(), bytes, last_used });
        held
    }

    /// Evicts the chosen items of a lineage. Their memory is freed on a blocking thread.
    pub fn evict(&self, lineage: &WriteId, chosen: impl Fn(&CacheItem) -> bool) {
        let keys = self.cache.iter().map(|entry| entry.key().clone());
        let keys: Vec<CacheKey> = keys.filter(|key| key.lineage == *lineage && chosen(&key.item)).collect();
        let entries: Vec<_> = keys.iter().filter_map(|key| self.cache.remove(key)).collect();
        tokio::task::spawn_blocking(move || drop(entries));
    }

    /// The entries that nobody uses, least recently used first.
    pub(super) fn idle(&self) -> Vec<(u64, CacheKey, u64)> {
        let unused = self.cache.iter().filter(|entry| Arc::strong_count(&entry.value) == 1);
        let mut idle: Vec<_> =
            unused.map(|entry| (entry.last_used.load(SeqCst), entry.key().clone(), entry.bytes)).collect();
        idle.sort_unstable_by_key(|&(last_used, ..)| last_used);
        idle
    }
}
