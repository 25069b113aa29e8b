//! Whole graphs: reading their rows, and uploading, replacing, renaming and deleting them.

use std::sync::Arc;

use futures_util::Stream;
use jiff::Timestamp;
use tokio_util::sync::CancellationToken;

use super::loading::GraphLoader;
use crate::error::Result;
use crate::graph::{Summary, TemporalGraph};
use crate::ingest::ParsedFile;
use crate::service::budget::{CacheItem, CacheKey, Reservation, UploadReservation};
use crate::service::catalog::GraphTable;
use crate::service::files::codec;
use crate::service::gc::Collector;
use crate::service::ids::{EntityTag, GraphId, WriteId};
use crate::service::records::{GraphRecord, Page, Precondition, SegmentNote, UploadInfo, Version};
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
        let ParsedFile { graph, read_as, warnings, .. } = upload.parsed;
        let write = WriteId::generate();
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
            etag: EntityTag::of(&write),
            created_at: Timestamp::now(),
        };
        Self { record, graph: Arc::new(graph), reservation: upload.reservation.into_fixed() }
    }
}

pub(crate) struct Graphs {
    pub(super) table: GraphTable,
    pub(super) loader: GraphLoader,
    collector: Arc<Collector>,
    stopping: CancellationToken,
}

impl Graphs {
    pub fn new(
        table: GraphTable,
        loader: GraphLoader,
        collector: Arc<Collector>,
        stopping: CancellationToken,
    ) -> Self {
        Self { table, loader, collector, stopping }
    }

    pub async fn get(&self, id: &GraphId) -> Result<GraphRecord> {
        self.table.get(id).await
    }

    pub async fn find(&self, id: &GraphId) -> Result<Option<GraphRecord>> {
        self.table.find(id).await
    }

    pub async fn list(&self, after: Option<&str>, limit: usize) -> Result<Page<GraphRecord>> {
        self.table.list(after, limit).await
    }

    /// The graph as it is now, and then after each write.
    pub fn follow(&self, id: GraphId) -> impl Stream<Item = GraphRecord> + use<> {
        let table = self.table.clone();
        let read = move |id| {
            let table = table.clone();
            async move { table.get(&id).await }
        };
        self.table.changes().follow(id, self.stopping.clone(), read, |graph: &GraphRecord| graph.etag.clone())
    }

    /// Fails if a write with this condition would. It works on a graph whose row is damaged.
    pub async fn check(&self, id: &GraphId, condition: &Precondition) -> Result<()> {
        condition.check(self.table.etag(id).await?.as_ref())
    }

    /// Stores a graph under `id`, and says whether it replaced another.
    pub async fn put(
        self: &Arc<Self>,
        id: GraphId,
        upload: Upload,
        condition: Precondition,
    ) -> Result<(GraphRecord, bool)> {
        detached(
            self,
            |this| async move { this.begin_lineage(&mut NewLineage::of(id, upload), &condition).await },
        )
        .await
    }

    /// Writes and commits a graph, caches it, and says whether it replaced another.
    pub(super) async fn begin_lineage(
        &self,
        new: &mut NewLineage,
        condition: &Precondition,
    ) -> Result<(GraphRecord, bool)> {
        let NewLineage { record, graph, reservation } = new;
        let GraphLoader { segments, budget, .. } = &self.loader;
        let write = &record.version.lineage;
        let commit = async {
            let segment =
                segments.write(write, codec::write_upload(graph, &SegmentNote::of(record, write))?).await?;
            self.table.put(record.clone(), &segment, condition).await
        };
        let (record, replaced) = segments.writes.settle(write, commit.await).await?;
        budget.cache.insert(
            CacheKey::of_graph(&record.version),
            Arc::clone(graph),
            reservation.split(u64::MAX),
        );
        // The graph is announced only now, so that a leaderboard finds it in memory.
        self.table.announce(&record.id).await;
        if let Some(old) = &replaced {
            budget.cache.evict(old, |item| item.holds_edges() || matches!(item, CacheItem::WalkWeights(_)));
            self.collector.collect(old).await;
        }
        Ok((record, replaced.is_some()))
    }

    /// The graph keeps its version, and gets another entity tag.
    pub async fn rename(
        self: &Arc<Self>,
        id: GraphId,
        name: String,
        condition: Precondition,
    ) -> Result<GraphRecord> {
        detached(self, |this| async move { this.table.rename(&id, name, &condition).await }).await
    }

    /// Deletes a graph with its leaderboards and jobs, which stop if they are running.
    pub async fn delete(self: &Arc<Self>, id: GraphId, condition: Precondition) -> Result<()> {
        detached(self, |this| async move {
            let (lineage, jobs) = this.table.delete(&id, &condition).await?;
            this.loader.budget.cache.evict(&lineage, |_| true);
            this.collector.collect(&lineage).await;
            this.collector.remove_results(&jobs).await;
            Ok(())
        })
        .await
    }
}
