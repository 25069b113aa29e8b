//! Adding edges, or a table of nodes, to a graph.

use std::sync::Arc;
use std::time::Duration;

use super::growing::{LoadedGraph, LockedGrowth};
use super::lineages::{Graphs, NewLineage, Upload};
use super::loading::GraphLoader;
use super::merge::MergeQueue;
use crate::error::{Code, Error, Result};
use crate::graph::{BatchSize, GrowingGraph, Segment, join_memory};
use crate::ingest::{ParsedFile, Warning};
use crate::service::budget::{CacheItem, Waiter};
use crate::service::catalog::AppendOutcome;
use crate::service::files::{SEGMENT_FILES, codec};
use crate::service::ids::{EntityTag, GraphId, WriteId};
use crate::service::locks::KeyedLocks;
use crate::service::records::{GraphRecord, Precondition, SegmentNote, SegmentRecord, Version};
use crate::service::threads::{blocking, detached};

/// How often an append asks whether another replica's trim is done.
const TRIM_POLL: Duration = Duration::from_millis(25);

/// What one append brings.
pub(crate) struct Append {
    pub batch: Arc<Segment>,
    pub warnings: Vec<Warning>,
    /// The graph's new name.
    pub name: Option<String>,
}

/// Changes graphs in place: by appends here, and by trims in [`trim`](super::trim).
pub(crate) struct Feeds {
    pub(super) graphs: Arc<Graphs>,
    pub(super) loader: GraphLoader,
    /// Held by an append or a trim while it commits.
    pub(super) appending: KeyedLocks<GraphId>,
    merges: Arc<MergeQueue>,
}

impl Feeds {
    pub fn new(graphs: Arc<Graphs>, merges: Arc<MergeQueue>) -> Self {
        Self { loader: graphs.loader.clone(), graphs, appending: KeyedLocks::default(), merges }
    }

    /// Adds what was read for the graph `base`, which may have grown or been trimmed since.
    pub async fn append(
        self: &Arc<Self>,
        base: GraphRecord,
        upload: Upload,
        condition: Precondition,
    ) -> Result<GraphRecord> {
        detached(self, |this| async move {
            let ParsedFile { graph, warnings, .. } = upload.parsed;
            let append = Append { batch: Arc::new(graph.into()), warnings, name: upload.name };
            let appended = this.write_append(base, &append, &condition).await;
            drop(upload.reservation);
            appended
        })
        .await
    }

    /// Stores what was read as a new graph, and says whether it is one. If another request has just made the graph, it
    /// is appended.
    pub async fn create_or_append(
        self: &Arc<Self>,
        id: GraphId,
        upload: Upload,
        condition: Precondition,
    ) -> Result<(GraphRecord, bool)> {
        detached(self, |this| async move {
            let name = upload.name.clone();
            let mut new = NewLineage::of(id, upload);
            let if_absent = Precondition { if_none_match: Some("*".into()), if_match: None };
            match this.graphs.begin_lineage(&mut new, &if_absent).await {
                Err(error) if error.code() == Code::VersionMismatch => {}
                created => return created.map(|(record, _)| (record, true)),
            }
            let base = this.graphs.get(&new.record.id).await?;
            let kind = |GraphRecord { version: Version { summary, .. }, origin, .. }: &GraphRecord| {
                (summary.directed, summary.unit, summary.columns, origin.read_as.bipartite)
            };
            if kind(&base) != kind(&new.record) {
                let detail = "The graph was created, with another kind of edges, while this file was read. Send it again.";
                return Err(Error::new(Code::Conflict, detail));
            }
            let batch = Arc::new(Arc::unwrap_or_clone(new.graph).into());
            let append = Append { batch, warnings: new.record.origin.warnings, name };
            Ok((this.write_append(base, &append, &condition).await?, false))
        }).await
    }

    /// The files are written before the lock is taken, so that appends sync side by side.
    async fn write_append(
        &self,
        mut base: GraphRecord,
        append: &Append,
        condition: &Precondition,
    ) -> Result<GraphRecord> {
        let segments = &self.loader.segments;
        let mut guard = None;
        loop {
            let write = WriteId::generate();
            let commit = async {
                let sections = codec::write_segment(&append.batch, &SegmentNote::of(&base, &write))?;
                let segment = segments.write(&write, sections).await?;
                if guard.is_none() {
                    guard = Some(self.appending.lock(&base.id).await);
                }
                self.commit_append(&base, append, &segment, condition).await
            };
            match commit.await {
                // The files name their lineage, so after a trim they are written again.
                Ok(trimmed) if trimmed.etag != EntityTag::of(&write) => {
                    segments.writes.discard(&write, None, &SEGMENT_FILES).await;
                    base = trimmed;
                }
                outcome => {
                    drop(guard);
                    return segments.writes.settle(&write, outcome).await;
                }
            }
        }
    }

    /// Returns the graph with this segment. If it has been trimmed since `base`, it is returned without the segment.
    pub async fn commit_append(
        &self,
        base: &GraphRecord,
        append: &Append,
        segment: &SegmentRecord,
        condition: &Precondition,
    ) -> Result<GraphRecord> {
        // A replace, a new name or another replica can change the graph before the commit. Then this starts over.
        loop {
            let current = self.graphs.get(&base.id).await?;
            condition.check(Some(&current.etag))?;
            if current.version.lineage != base.version.lineage {
                let was_trimmed = current.created_at.as_microsecond() == base.created_at.as_microsecond();
                let detail = "The graph was replaced while this file was read. Send it again.";
                return if was_trimmed { Ok(current) } else { Err(Error::new(Code::Conflict, detail)) };
            }
            let grown = self.growth_for_append(&current, &append.batch).await;
            match self.loader.segments.unless_retired(&current.version, grown).await {
                Ok(Some((locked, graph))) => {
                    if let Some(next) = self.try_append(current, locked, graph, append, segment).await? {
                        return Ok(next);
                    }
                }
                Err(error) if error.code() != Code::Conflict => return Err(error),
                Ok(None) | Err(_) => {}
            }
        }
    }

    /// The growing graph at just this version, with room for a batch. `None` if the graph has moved on.
    async fn growth_for_append(
        &self,
        current: &GraphRecord,
        batch: &Segment,
    ) -> Result<Option<(LockedGrowth, LoadedGraph)>> {
        let GraphLoader { growth, budget, .. } = &self.loader;
        let version = &current.version;
        let size = BatchSize::of(batch);
        let waiter = Waiter::Request;
        let work = |growing: &GrowingGraph, _: &LoadedGraph| growing.add_memory(&size);
        let found = match growth.lock(version, waiter, budget.nothing(), work).await {
            Ok(Some(found)) => Some(found),
            Err(error) if error.code() != Code::InsufficientMemory => return Err(error),
            absent => {
                // The cached graph may be too large only because of its history and its pending appends.
                // Reload it from disk and try again.
                budget.cache.evict(&version.lineage, |item| absent.is_err() && *item == CacheItem::Growth);
                let room = GrowingGraph::first_add_memory(&version.summary, &size);
                budget.check_fits(version.summary.bytes() + batch.bytes() + room)?;
                let (_pinned, room) = self.loader.read_graph(version, room, waiter).await?;
                growth.lock(version, waiter, room, work).await?
            }
        };
        let is_current = |growing: &GrowingGraph| {
            (growing.newest, growing.summary.edges) == (version.number, version.summary.edges)
        };
        match found {
            Some(found) if is_current(found.0.get()?) => return Ok(Some(found)),
            found => drop(found),
        }
        // Memory is ahead of the row that was read. If that row is still the newest, the catalog has lost commits,
        // and the versions in memory must go.
        if self.graphs.table.etag(&current.id).await?.as_ref() == Some(&current.etag) {
            budget.cache.evict(&version.lineage, CacheItem::holds_edges);
        }
        Ok(None)
    }

    async fn try_append(
        &self,
        current: GraphRecord,
        locked: LockedGrowth,
        graph: LoadedGraph,
        append: &Append,
        segment: &SegmentRecord,
    ) -> Result<Option<GraphRecord>> {
        let batch = Arc::clone(&append.batch);
        let (addition, mut locked) =
            blocking(move || Ok((locked.get()?.plan(&graph, &batch)?, locked))).await?;
        let summary = addition.summary;
        let segment = segment.after(current.version.number);
        // Unless the whole fits, it could be stored but never loaded again.
        self.loader.budget.check_fits(summary.bytes() + join_memory(&summary))?;

        let version =
            Version { number: *segment.versions.end(), summary, lineage: current.version.lineage.clone() };
        let mut next = GraphRecord { etag: EntityTag::of(&segment.id), version, ..current.clone() };
        next.origin.warnings.retain(|old| append.warnings.iter().all(|new| new.code != old.code));
        next.origin.warnings.extend(append.warnings.iter().cloned());
        // A fix is for sending its file again, which now would add its edges twice or replace those of the others.
        next.origin.warnings.iter_mut().for_each(|warning| warning.fixes.clear());
        next.origin.name = append.name.clone().unwrap_or(next.origin.name);
        next.origin.note_attributes(&addition.attributes, append.batch.labels.len() == 0);
        match self.graphs.table.append_segment(&current, &next, &segment).await? {
            AppendOutcome::Committed => {}
            AppendOutcome::Overtaken => return Ok(None),
            AppendOutcome::HeldBack => {
                drop(locked);
                tokio::time::sleep(TRIM_POLL).await;
                return Ok(None);
            }
        }
        let batch = Arc::clone(&append.batch);
        // The append is stored. If this fails, the graph is read from its files again.
        blocking(move || locked.change(|growing| growing.add(&batch, addition))).await.ok();
        self.merges.note(&next.id);
        Ok(Some(next))
    }
}
