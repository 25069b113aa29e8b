//! Writing graphs: upload, replace, append and delete.

use std::sync::Arc;

use jiff::Timestamp;

use super::files::Kind;
use super::loading::join_bytes;
use super::{
    GraphId, GraphRecord, Growing, Item, Origin, Precondition, Store, Version, Waiter, WriteId, codec,
    not_found,
};
use crate::error::{Code, Error, Result};
use crate::graph::{Graph, Summary};
use crate::ingest::{self, Reading};
use crate::task::{blocking, detached};

/// A file that has been read, with the memory that it holds.
pub(crate) struct Upload {
    pub reading: Reading,
    pub summary: Summary,
    pub share: Growing,
    pub name: Option<String>,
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
            let Reading { graph, read_as, warnings } = upload.reading;
            let (graph, segment, share) = (Arc::new(graph), WriteId::generate(), upload.share.settle());
            let record = GraphRecord {
                origin: Origin { name: upload.name.unwrap_or_else(|| id.to_string()), read_as, warnings },
                id,
                version: Version { lineage: segment.clone(), number: 1, summary: upload.summary },
                etag: segment.clone(),
                created_at: Timestamp::now(),
            };
            let commit = async {
                self.write_segment(&segment, &graph).await?;
                self.catalog.put_graph(record, &condition).await
            };
            let (record, replaced) = self.or_discard(&segment, &segment, commit.await).await?;
            self.memory.keep(record.version.key(), graph, share);
            if let Some(old) = &replaced {
                self.memory.forget(old, |item| matches!(item, Item::Graph { .. } | Item::Explainer(_)));
                self.collect(old).await;
            }
            Ok((record, replaced.is_some()))
        })
        .await
    }

    /// Adds edges that were read for the graph `base`, which may have grown since.
    pub async fn append(
        self: Arc<Self>,
        base: GraphRecord,
        upload: Upload,
        condition: Precondition,
    ) -> Result<GraphRecord> {
        detached(async move {
            let Reading { graph, warnings, .. } = upload.reading;
            let (added, segment) = (Arc::new(graph), WriteId::generate());
            let commit = async {
                self.write_segment(&segment, &added).await?;
                let _turn = self.appending.take(&base.id).await;
                // Only another replica can get in between, and then this starts over.
                loop {
                    let current = self.graph(&base.id).await?;
                    condition.check(Some(&current))?;
                    if current.version.lineage != base.version.lineage {
                        let detail = "The graph was replaced while these edges were read. Send them again.";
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
            let appended = self.or_discard(&base.version.lineage, &segment, commit.await).await;
            drop(upload.share);
            appended
        })
        .await
    }

    async fn try_append(
        &self,
        current: &GraphRecord,
        mut next: GraphRecord,
        added: &Arc<Graph>,
        added_summary: &Summary,
    ) -> Result<Option<GraphRecord>> {
        let work = join_bytes(&current.version.summary) + join_bytes(added_summary);
        // Unless the whole fits, it could be stored but never loaded again.
        self.memory.check_fits(current.version.summary.bytes() + added_summary.bytes() + work)?;
        let (old, mut share) = self.load_graph(&current.version, work, Waiter::Request).await?;
        let added = Arc::clone(added);
        let (joined, summary) = blocking(move || {
            let joined = ingest::join(&[&old, &added])?;
            let summary = Summary::of(&joined);
            Ok((Arc::new(joined), summary))
        })
        .await?;
        next.version = Version { number: current.version.number + 1, summary, ..next.version };
        if !self.catalog.append_segment(&current.etag, &next).await? {
            return Ok(None);
        }
        self.memory.forget(&next.version.lineage, |item| matches!(item, Item::Graph { .. }));
        self.memory.keep(next.version.key(), joined, share.split(summary.bytes()));
        Ok(Some(next))
    }

    /// Deletes a graph with its jobs, which stop if they are running.
    pub async fn delete_graph(self: Arc<Self>, id: GraphId, condition: Precondition) -> Result<()> {
        detached(async move {
            let (lineage, jobs) = self.catalog.delete_graph(&id, &condition).await?;
            self.memory.forget(&lineage, |_| true);
            self.collect(&lineage).await;
            self.remove_results(&jobs).await;
            Ok(())
        })
        .await
    }

    async fn write_segment(&self, segment: &WriteId, graph: &Arc<Graph>) -> Result<()> {
        let (labels, edges) = tokio::join!(
            self.files.write(Kind::Labels, segment, codec::write_labels(&graph.labels)),
            self.files.write(Kind::Edges, segment, codec::write_edges(graph)),
        );
        labels.and(edges)
    }
}
