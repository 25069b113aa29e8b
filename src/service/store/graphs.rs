//! Writing graphs: upload, replace, append and delete.

use std::sync::Arc;

use jiff::Timestamp;

use super::files::FileKind;
use super::records::{GraphRecord, Precondition, SegmentNote, UploadInfo, Version};
use super::{Store, codec};
use crate::error::{Code, Error, Result};
use crate::graph::{Summary, TemporalGraph, append_memory, join, join_memory};
use crate::ingest::ParsedFile;
use crate::service::budget::{CacheItem, UploadReservation, Waiter};
use crate::service::ids::{GraphId, WriteId, not_found};
use crate::service::threads::{blocking, detached};

/// A file that has been read, with the memory that it holds.
pub(crate) struct Upload {
    pub parsed: ParsedFile,
    pub summary: Summary,
    pub reservation: UploadReservation,
    pub name: Option<String>,
    /// If it is being recovered: the segment that it is. Those files are neither written nor discarded.
    pub stored: Option<WriteId>,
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
        detached(async move {
            let ParsedFile { graph, read_as, warnings } = upload.parsed;
            let (graph, segment, reservation) = (
                Arc::new(graph),
                upload.stored.clone().unwrap_or_else(WriteId::generate),
                upload.reservation.into_fixed(),
            );
            let is_new = upload.stored.is_none();
            let record = GraphRecord {
                origin: UploadInfo {
                    name: upload.name.unwrap_or_else(|| id.to_string()),
                    read_as,
                    warnings,
                    attributes: graph.attributes.names().map(str::to_owned).collect(),
                },
                id,
                version: Version { lineage: segment.clone(), number: 1, summary: upload.summary },
                etag: segment.clone(),
                created_at: Timestamp::now(),
            };
            let commit = async {
                if is_new {
                    self.write_segment(&segment, &graph, &record).await?;
                }
                self.catalog.put_graph(record, &condition).await
            };
            let (record, replaced) =
                if is_new { self.settle(&segment, commit.await).await? } else { commit.await? };
            self.budget.cache(record.version.key(), graph, reservation);
            if let Some(old) = &replaced {
                self.budget
                    .evict(old, |item| matches!(item, CacheItem::Graph { .. } | CacheItem::WalkWeights(_)));
                self.collect_garbage(old).await;
            }
            Ok((record, replaced.is_some()))
        })
        .await
    }

    /// Adds edges, or a table of nodes, that were read for the graph `base`, which may have grown since.
    pub async fn append(
        self: Arc<Self>,
        base: GraphRecord,
        upload: Upload,
        condition: Precondition,
    ) -> Result<GraphRecord> {
        detached(async move {
            let ParsedFile { graph, warnings, .. } = upload.parsed;
            let (added, segment) = (Arc::new(graph), upload.stored.clone().unwrap_or_else(WriteId::generate));
            let is_new = upload.stored.is_none();
            let commit = async {
                if is_new {
                    self.write_segment(&segment, &added, &base).await?;
                }
                let _guard = self.appending.lock(&base.id).await;
                // Only another replica can get in between, and then this starts over.
                loop {
                    let current = self.graph(&base.id).await?;
                    condition.check(Some(&current.etag))?;
                    if current.version.lineage != base.version.lineage {
                        let detail = "The graph was replaced while this file was read. Send it again.";
                        return Err(Error::new(Code::Conflict, detail));
                    }
                    let mut next = GraphRecord { etag: segment.clone(), ..current.clone() };
                    next.origin.warnings.retain(|old| warnings.iter().all(|new| new.code != old.code));
                    next.origin.warnings.extend(warnings.iter().cloned());
                    next.origin.name = upload.name.clone().unwrap_or(next.origin.name);
                    if let Some(next) = self.try_append(&current, next, &added, &upload.summary).await? {
                        return Ok(next);
                    }
                }
            };
            let appended = if is_new { self.settle(&segment, commit.await).await } else { commit.await };
            drop(upload.reservation);
            appended
        })
        .await
    }

    async fn try_append(
        &self,
        current: &GraphRecord,
        mut next: GraphRecord,
        added: &Arc<TemporalGraph>,
        added_summary: &Summary,
    ) -> Result<Option<GraphRecord>> {
        let work = append_memory(&current.version.summary, added_summary);

        self.budget.check_fits(current.version.summary.bytes() + added_summary.bytes() + work)?;
        let (old, mut reservation) = self.load_graph(&current.version, work, Waiter::Request).await?;
        let (is_node_table, added) = (added.labels.len() == 0, Arc::clone(added));
        let (joined, summary) = blocking(move || {
            let joined = join(&[&old, &added])?;
            let summary = Summary::of(&joined);
            Ok((Arc::new(joined), summary))
        })
        .await?;
        // Unless the whole fits, it could be stored but never loaded again.
        self.budget.check_fits(summary.bytes() + join_memory(&summary))?;
        next.origin.note_attributes(&joined.attributes, is_node_table);
        next.version = Version { number: current.version.number + 1, summary, ..next.version };
        if !self.catalog.append_segment(&current.etag, &next).await? {
            return Ok(None);
        }
        self.budget.evict(&next.version.lineage, |item| matches!(item, CacheItem::Graph { .. }));
        self.budget.cache(next.version.key(), joined, reservation.split(summary.bytes()));
        Ok(Some(next))
    }

    /// Deletes a graph with its jobs, which stop if they are running.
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

    /// `graph` is the upload of `record`, or an append to it.
    async fn write_segment(
        &self,
        segment: &WriteId,
        graph: &Arc<TemporalGraph>,
        record: &GraphRecord,
    ) -> Result<()> {
        let Version { lineage, summary, .. } = &record.version;
        let note = SegmentNote {
            graph: record.id.to_string(),
            lineage: lineage.to_string(),
            directed: summary.directed,
            unit: summary.unit,
            origin: (segment == lineage).then(|| record.origin.clone()),
        };
        self.begin_write(segment).await?;
        let (labels, edges) = tokio::join!(
            self.files.write(FileKind::Labels, segment, codec::write_nodes(&graph.nodes())),
            self.files.write(FileKind::Edges, segment, codec::write_edges(graph, &note)?),
        );
        labels.and(edges)
    }
}
