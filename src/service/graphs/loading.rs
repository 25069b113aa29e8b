//! Bringing graphs back into memory, within the budget.

use std::sync::Arc;

use super::growing::{Growth, LoadedGraph};
use super::segments::{SegmentParts, SegmentReader, Segments, check_count, checked};
use crate::error::Result;
use crate::graph::{Nodes, Segment, TemporalGraph, join_memory, join_nodes_memory};
use crate::service::budget::{CacheKey, Footprint, MemoryBudget, Reservation, Waiter};
use crate::service::records::Version;
use crate::service::threads::blocking;

#[derive(Clone)]
pub(crate) struct GraphLoader {
    pub(super) segments: Segments,
    pub(super) growth: Growth,
    pub(super) budget: Arc<MemoryBudget>,
}

impl GraphLoader {
    pub fn new(segments: Segments, budget: Arc<MemoryBudget>) -> Self {
        Self { growth: Growth::new(segments.clone(), budget.clone()), segments, budget }
    }

    /// Whether the version's graph has been neither replaced, trimmed nor deleted since.
    pub async fn is_current(&self, version: &Version) -> Result<bool> {
        self.segments.table.is_current(&version.lineage).await
    }

    /// The graph, and `work` bytes of room beside it.
    pub async fn graph(
        &self,
        version: &Version,
        work: u64,
        waiter: Waiter,
    ) -> Result<(LoadedGraph, Reservation)> {
        if let Some(found) = self.budget.try_load(&CacheKey::of_graph(version), work, waiter) {
            return Ok(found);
        }
        let load = async {
            match self.growth.derive(version, work, waiter).await? {
                Some(derived) => Ok(derived),
                None => self.read_graph(version, work, waiter).await,
            }
        };
        // Only a job that has not ended keeps the edges of a replaced graph.
        if waiter == Waiter::Request {
            self.segments.unless_retired(version, load.await).await
        } else {
            load.await
        }
    }

    /// The same from its files, unless that very version is in memory.
    pub(super) async fn read_graph(
        &self,
        version: &Version,
        work: u64,
        waiter: Waiter,
    ) -> Result<(LoadedGraph, Reservation)> {
        let summary = version.summary;
        let reader = self
            .segments
            .reader(&version.lineage, 0..=version.number, SegmentParts::All(summary.columns))
            .await?;
        let loading = self.reading_memory(&reader, summary.bytes(), join_memory(&summary));
        let read = move || {
            let whole = Segment::flatten(reader, summary.bytes(), Some(&summary))?;
            checked(whole.into_graph(summary.directed, summary.unit), &summary)
        };
        self.budget
            .load(
                CacheKey::of_graph(version),
                Footprint { kept: summary.bytes(), loading },
                work,
                waiter,
                read,
            )
            .await
    }

    /// The most bytes that reading takes, for a result of `kept` bytes that needs `joining` more if it has several parts.
    fn reading_memory(&self, reader: &SegmentReader, kept: u64, joining: u64) -> u64 {
        let merged = reader.segments().iter().filter(|segment| segment.version_count() > 1);
        match merged.map(|segment| segment.bytes).max() {
            None if reader.segments().len() == 1 => kept,
            None => kept + joining,
            // A merged segment is read whole and then cut, so it may take far more than this version does.
            // Merges keep each segment small enough to fit.
            Some(largest) => (kept + joining).max((kept + 2 * largest).min(self.budget.limit)),
        }
    }

    /// The labels and attributes of a version, without its edges, and their memory.
    pub async fn nodes(&self, version: &Version) -> Result<(Nodes, Reservation)> {
        let kept = version.summary.node_bytes();
        let in_memory = match self.budget.try_load::<Arc<TemporalGraph>>(
            &CacheKey::of_graph(version),
            kept,
            Waiter::Request,
        ) {
            None => {
                self.segments
                    .unless_retired(version, self.growth.derive(version, kept, Waiter::Request).await)
                    .await?
            }
            loaded => loaded,
        };
        if let Some((graph, reservation)) = in_memory {
            return Ok((graph.nodes(), reservation));
        }
        let (read, bytes) = self.node_reader(version).await?;
        let mut reservation = self.budget.reserve(bytes, Waiter::Request).await?;
        self.segments
            .unless_retired(version, blocking(move || Ok((read()?, reservation.split(kept)))).await)
            .await
    }

    /// A blocking read of a version's labels and attributes, which outlive its edges, and the most bytes that it takes.
    pub async fn node_reader(
        &self,
        version: &Version,
    ) -> Result<(impl FnOnce() -> Result<Nodes> + use<>, u64)> {
        let loaded = self
            .budget
            .cache
            .get::<Arc<TemporalGraph>>(&CacheKey::of_graph(version))
            .map(|graph| graph.nodes());
        let reader = self.segments.reader(&version.lineage, 0..=version.number, SegmentParts::Nodes).await?;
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
}
