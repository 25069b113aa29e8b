//! Writing whole graphs: upload, replace and delete.

use std::sync::Arc;

use jiff::Timestamp;

use super::records::{GraphRecord, Precondition, SegmentNote, UploadInfo, Version};
use super::{Store, codec};
use crate::error::Result;
use crate::graph::{Summary, TemporalGraph};
use crate::ingest::ParsedFile;
use crate::service::budget::{CacheItem, Reservation, UploadReservation};
use crate::service::ids::{GraphId, WriteId, not_found};
use crate::service::threads::detached;

/// A file that has been read, with the memory that it holds.
pub(crate) struct Upload {
    pub parsed: ParsedFile,
    pub summary: Summary,
    pub reservation: UploadReservation,
    pub name: Option<String>,
}

/// A graph that is about to begin a lineage.
pub(super) struct NewLineage {
    /// Its version is settled as it is committed.
    pub record: GraphRecord,
    pub graph: Arc<TemporalGraph>,
    pub reservation: Reservation,
}

impl NewLineage {
    pub fn of(id: GraphId, upload: Upload) -> Self {
        let (ParsedFile { graph, read_as, warnings, .. }, write) = (upload.parsed, WriteId::generate());
        let attributes = graph.attributes.names().map(str::to_owned).collect();
        let record = GraphRecord {
            origin: UploadInfo {
                name: upload.name.unwrap_or_else(|| id.to_string()),
                read_as,
                warnings,
                attributes,
            },
            id,
            version: Version { lineage: write.clone(), number: 1, summary: upload.summary },
            etag: write,
            created_at: Timestamp::now(),
        };
        Self { record, graph: Arc::new(graph), reservation: upload.reservation.into_fixed() }
    }
}

impl Store {
    pub async fn graph(&self, id: &GraphId) -> Result<GraphRecord> {
        self.catalog.graph(id).await?.ok_or_else(|| not_found("graph", id.as_str()))
    }

    /// Stores a graph under `id`, and says whether it replaced another.
    pub async fn put_graph(
        self: Arc<Self>,
        id: GraphId,
        upload: Upload,
        condition: Precondition,
    ) -> Result<(GraphRecord, bool)> {
        detached(async move { self.begin_lineage(&mut NewLineage::of(id, upload), &condition).await }).await
    }

    /// Writes and commits a graph, caches it, and says whether it replaced another.
    pub(super) async fn begin_lineage(
        &self,
        new: &mut NewLineage,
        condition: &Precondition,
    ) -> Result<(GraphRecord, bool)> {
        let NewLineage { record, graph, reservation } = new;
        let commit = async {
            let sections = codec::write_upload(graph, &SegmentNote::of(record, &record.etag))?;
            let segment = self.write_segment(&record.etag, sections).await?;
            self.catalog.put_graph(record.clone(), &segment, condition).await
        };
        let (record, replaced) = self.settle(&record.etag, commit.await).await?;
        self.budget.cache(record.version.key(), Arc::clone(graph), reservation.split(u64::MAX));
        // Only now, so that a leaderboard finds the graph in memory.
        self.catalog.notify_graph(&record.id).await;
        if let Some(old) = &replaced {
            self.budget.evict(old, |item| item.holds_edges() || matches!(item, CacheItem::WalkWeights(_)));
            self.collect_garbage(old).await;
        }
        Ok((record, replaced.is_some()))
    }

    /// Deletes a graph with its leaderboards and jobs, which stop if they are running.
    pub async fn delete_graph(self: Arc<Self>, id: GraphId, condition: Precondition) -> Result<()> {
        detached(async move {
            let (lineage, jobs) = self.catalog.delete_graph(&id, &condition).await?;
            self.budget.evict(&lineage, |_| true);
            self.collect_garbage(&lineage).await;
            self.remove_results(&jobs).await;
            Ok(())
        })
        .await
    }
}
