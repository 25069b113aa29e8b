//! Bringing graphs back into memory, within the budget.

use std::sync::Arc;

use super::files::FileKind;
use super::records::Version;
use super::{Store, codec};
use crate::error::{Code, Error, Result};
use crate::graph::{Nodes, TemporalGraph, join, join_as_read, join_memory, join_nodes, join_nodes_memory};
use crate::service::budget::{CacheItem, CacheKey, Reservation, Reserved, Waiter};
use crate::service::ids::WriteId;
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
        &self,
        version: &Version,
        work: u64,
        waiter: Waiter,
    ) -> Result<(LoadedGraph, Reservation)> {
        if let Some(found) = self.loaded(&version.key(), work) {
            return Ok(found);
        }
        let segments = self.segments(version).await?;
        let (files, summary) = (self.files.clone(), version.summary);
        let joining = if segments.len() > 1 { join_memory(&summary) } else { 0 };
        let footprint = Footprint { kept: summary.bytes(), loading: summary.bytes() + joining };
        let read = move || {
            let read = |segment: &WriteId| {
                let nodes = codec::read_nodes(files.read(FileKind::Labels, segment)?)?;
                codec::read_edges(files.read(FileKind::Edges, segment)?, nodes, &summary)
            };
            let graph = join_as_read(segments.iter().map(read), summary.bytes(), TemporalGraph::bytes, join)?;
            check_count(graph.edges.len(), summary.edges)
                .and(check_count(graph.labels.len(), summary.nodes))?;
            Ok(Arc::new(graph))
        };
        let loaded = self.load(version.key(), footprint, work, waiter, read).await;
        // Only a job that has not ended keeps the edges of a replaced graph.
        if waiter == Waiter::Request { self.unless_retired(version, loaded).await } else { loaded }
    }

    /// A file that went with its graph while it was being read is not damaged.
    async fn unless_retired<T>(&self, version: &Version, outcome: Result<T>) -> Result<T> {
        let has_failed =
            outcome.as_ref().is_err_and(|error| matches!(error.code(), Code::Internal | Code::Unavailable));
        if has_failed && !self.catalog.is_current(&version.lineage).await? {
            Err(just_replaced())
        } else {
            outcome
        }
    }

    /// The labels and attributes of a version, without its edges, and their memory.
    pub async fn load_nodes(&self, version: &Version) -> Result<(Nodes, Reservation)> {
        let kept = version.summary.node_bytes();
        if let Some((graph, reservation)) = self.loaded::<Arc<TemporalGraph>>(&version.key(), kept) {
            return Ok((graph.nodes(), reservation));
        }
        let (read, bytes) = self.node_reader(version).await?;
        let mut reservation = self.budget.reserve(bytes, Waiter::Request).await?;
        self.unless_retired(version, blocking(move || Ok((read()?, reservation.split(kept)))).await).await
    }

    /// A blocking read of a version's labels and attributes, which outlive its edges, and the most bytes that it takes.
    pub async fn node_reader(
        &self,
        version: &Version,
    ) -> Result<(impl FnOnce() -> Result<Nodes> + use<>, u64)> {
        let loaded = self.budget.cached::<Arc<TemporalGraph>>(&version.key()).map(|graph| graph.nodes());
        let (files, segments, bytes) =
            (self.files.clone(), self.segments(version).await?, version.summary.node_bytes());
        let count = version.summary.nodes;
        let joining = if segments.len() > 1 { join_nodes_memory(&version.summary) } else { 0 };
        let read = move || {
            loaded.map(Ok).unwrap_or_else(|| {
                let parts =
                    segments.iter().map(|segment| codec::read_nodes(files.read(FileKind::Labels, segment)?));
                let nodes = join_as_read(parts, bytes, Nodes::bytes, |parts| Ok(join_nodes(parts)))?;
                check_count(nodes.labels.len(), count).map(|()| nodes)
            })
        };
        Ok((read, bytes + joining))
    }

    async fn segments(&self, version: &Version) -> Result<Vec<WriteId>> {
        let segments = self.catalog.segments(version).await?;
        if segments.is_empty() {
            return Err(if self.catalog.is_current(&version.lineage).await? {
                lacks_segments()
            } else {
                just_replaced()
            });
        }
        Ok(segments)
    }

    /// The usual case of [`Store::load`], which needs no query and no wait.
    pub(super) fn loaded<T: Send + Sync + 'static>(
        &self,
        key: &CacheKey,
        work: u64,
    ) -> Option<(Arc<Reserved<T>>, Reservation)> {
        Some((self.budget.cached(key)?, self.budget.try_admit(work)?))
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

fn just_replaced() -> Error {
    Error::new(Code::Conflict, "The graph has just been replaced or deleted. Read it again.")
}

/// A graph must not be ranked without a segment whose row is damaged.
fn check_count(found: usize, expected: u64) -> Result<()> {
    if found as u64 == expected { Ok(()) } else { Err(lacks_segments()) }
}

fn lacks_segments() -> Error {
    Error::internal("The catalog is damaged: it lacks some segments of this graph. Run walkrank check.")
}
