//! Bringing graphs back into memory, within the budget.

use std::sync::Arc;

use super::Store;
use super::records::Version;
use super::segments::{SegmentParts, SegmentReader, just_replaced, lacks_segments};
use crate::error::{Code, Result};
use crate::graph::{Nodes, Segment, Summary, TemporalGraph, join_memory, join_nodes_memory};
use crate::service::budget::{CacheItem, CacheKey, Reservation, Reserved, Waiter};
use crate::service::threads::blocking;

pub(crate) type LoadedGraph = Arc<Reserved<Arc<TemporalGraph>>>;

impl Version {
    pub(super) fn key(&self) -> CacheKey {
        self.key_of(CacheItem::Graph { version: self.number })
    }

    pub fn key_of(&self, item: CacheItem) -> CacheKey {
        CacheKey { lineage: self.lineage.clone(), item }
    }
}

/// The bytes that a value takes once it is loaded, and at its peak while it is being loaded.
#[derive(Clone, Copy)]
pub(super) struct Footprint {
    pub kept: u64,
    pub loading: u64,
}

impl Store {
    /// The graph, and `work` bytes of room beside it.
    pub async fn load_graph(
        self: &Arc<Self>,
        version: &Version,
        work: u64,
        waiter: Waiter,
    ) -> Result<(LoadedGraph, Reservation)> {
        if let Some(found) = self.loaded(&version.key(), work, waiter) {
            return Ok(found);
        }
        let load = async {
            match self.derive_graph(version, work, waiter).await? {
                Some(derived) => Ok(derived),
                None => self.read_graph(version, work, waiter).await,
            }
        };
        // Only a job that has not ended keeps the edges of a replaced graph.
        if waiter == Waiter::Request { self.unless_retired(version, load.await).await } else { load.await }
    }

    /// The same from its files, unless that very version is in memory.
    pub(super) async fn read_graph(
        self: &Arc<Self>,
        version: &Version,
        work: u64,
        waiter: Waiter,
    ) -> Result<(LoadedGraph, Reservation)> {
        let summary = version.summary;
        let reader = self
            .segment_reader(&version.lineage, 0..=version.number, SegmentParts::All(summary.columns))
            .await?;
        let loading = self.reading_memory(&reader, summary.bytes(), join_memory(&summary));
        let read = move || {
            let whole = Segment::flatten(reader, summary.bytes(), Some(&summary))?;
            checked(whole.into_graph(summary.directed, summary.unit), &summary)
        };
        self.load(version.key(), Footprint { kept: summary.bytes(), loading }, work, waiter, read).await
    }

    /// The most bytes that reading takes, for a result of `kept` bytes that needs `joining` more if it has several parts.
    fn reading_memory(&self, reader: &SegmentReader, kept: u64, joining: u64) -> u64 {
        let merged = reader.segments().iter().filter(|segment| segment.version_count() > 1);
        match merged.map(|segment| segment.bytes).max() {
            None if reader.segments().len() == 1 => kept,
            None => kept + joining,
            // It is read whole and then cut, and may hold far more than this version. Merges keep it small enough for that.
            Some(largest) => (kept + joining).max((kept + 2 * largest).min(self.budget.limit)),
        }
    }

    /// A file that went with its graph while it was being read is not damaged.
    pub(super) async fn unless_retired<T>(&self, version: &Version, outcome: Result<T>) -> Result<T> {
        let has_failed =
            outcome.as_ref().is_err_and(|error| matches!(error.code(), Code::Internal | Code::Unavailable));
        if has_failed && !self.catalog.is_current(&version.lineage).await? {
            Err(just_replaced())
        } else {
            outcome
        }
    }

    /// The labels and attributes of a version, without its edges, and their memory.
    pub async fn load_nodes(self: &Arc<Self>, version: &Version) -> Result<(Nodes, Reservation)> {
        let kept = version.summary.node_bytes();
        let in_memory = match self.loaded(&version.key(), kept, Waiter::Request) {
            None => {
                self.unless_retired(version, self.derive_graph(version, kept, Waiter::Request).await).await?
            }
            loaded => loaded,
        };
        if let Some((graph, reservation)) = in_memory {
            return Ok((graph.nodes(), reservation));
        }
        let (read, bytes) = self.node_reader(version).await?;
        let mut reservation = self.budget.reserve(bytes, Waiter::Request).await?;
        self.unless_retired(version, blocking(move || Ok((read()?, reservation.split(kept)))).await).await
    }

    /// A blocking read of a version's labels and attributes, which outlive its edges, and the most bytes that it takes.
    pub async fn node_reader(
        self: &Arc<Self>,
        version: &Version,
    ) -> Result<(impl FnOnce() -> Result<Nodes> + use<>, u64)> {
        let loaded = self.budget.cached::<Arc<TemporalGraph>>(&version.key()).map(|graph| graph.nodes());
        let reader = self.segment_reader(&version.lineage, 0..=version.number, SegmentParts::Nodes).await?;
        let summary = version.summary;
        let bytes = self.reading_memory(&reader, summary.node_bytes(), join_nodes_memory(&summary));
        let read = move || {
            loaded.map(Ok).unwrap_or_else(|| {
                let nodes = Segment::flatten(reader, summary.node_bytes(), Some(&summary))?.nodes();
                check_count(nodes.labels.len(), summary.nodes).map(|()| nodes)
            })
        };
        Ok((read, bytes))
    }

    /// The usual case of [`Store::load`], which needs no query and no wait.
    pub(super) fn loaded<T: Send + Sync + 'static>(
        &self,
        key: &CacheKey,
        work: u64,
        waiter: Waiter,
    ) -> Option<(Arc<Reserved<T>>, Reservation)> {
        Some((self.budget.cached(key)?, self.budget.try_admit(work, waiter)?))
    }

    /// What `key` names, from memory or else through `read`, and `work` bytes of room beside it.
    pub(super) async fn load<T: Send + Sync + 'static>(
        &self,
        key: CacheKey,
        footprint: Footprint,
        work: u64,
        waiter: Waiter,
        read: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<(Arc<Reserved<T>>, Reservation)> {
        let need = || {
            self.budget.check_fits(footprint.kept.saturating_add(work))?;
            Ok(match self.budget.cached::<T>(&key) {
                Some(loaded) => (Some(loaded), work),
                None => {
                    self.budget.check_fits(footprint.loading)?;
                    (None, footprint.loading.max(footprint.kept + work))
                }
            })
        };
        let (loaded, mut reservation) = self.budget.admit(waiter, need).await?;
        if let Some(loaded) = loaded {
            return Ok((loaded, reservation));
        }
        let _guard = self.loading.lock(&key).await;
        if let Some(loaded) = self.budget.cached(&key) {
            return Ok((loaded, reservation.split(work)));
        }
        let budget = Arc::clone(&self.budget);
        blocking(move || {
            let loaded = budget.cache(key, read()?, reservation.split(footprint.kept));
            Ok((loaded, reservation.split(work)))
        })
        .await
    }
}

/// A graph must not be ranked without a segment whose row is damaged.
pub(super) fn checked(graph: TemporalGraph, summary: &Summary) -> Result<Arc<TemporalGraph>> {
    check_count(graph.edges.len(), summary.edges).and(check_count(graph.labels.len(), summary.nodes))?;
    Ok(Arc::new(graph))
}

fn check_count(found: usize, expected: u64) -> Result<()> {
    if found as u64 == expected { Ok(()) } else { Err(lacks_segments()) }
}
