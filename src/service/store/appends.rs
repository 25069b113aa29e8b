//! Adding edges, or a table of nodes, to a graph.

use std::sync::Arc;
use std::time::Duration;

use super::catalog::AppendOutcome;
use super::graphs::{NewLineage, Upload};
use super::growing::LockedGrowth;
use super::loading::LoadedGraph;
use super::records::{GraphRecord, Precondition, SegmentNote, SegmentRecord, Version};
use super::{Store, codec};
use crate::error::{Code, Error, Result};
use crate::graph::{BatchSize, GrowingGraph, Segment, join_memory};
use crate::ingest::{ParsedFile, Warning};
use crate::service::budget::{CacheItem, Reservation, Waiter};
use crate::service::ids::{GraphId, WriteId};
use crate::service::threads::{blocking, detached};

/// How often an append asks whether another replica's trim is done.
const TRIM_POLL: Duration = Duration::from_millis(25);

/// What one append brings.
pub(super) struct Append {
    pub batch: Arc<Segment>,
    pub warnings: Vec<Warning>,
    /// The graph's new name.
    pub name: Option<String>,
}

impl Store {
    /// Adds what was read for the graph `base`, which may have grown or been trimmed since.
    pub async fn append(
        self: Arc<Self>,
        base: GraphRecord,
        upload: Upload,
        condition: Precondition,
    ) -> Result<GraphRecord> {
        detached(async move {
            let ParsedFile { graph, warnings, .. } = upload.parsed;
            let append = Append { batch: Arc::new(graph.into()), warnings, name: upload.name };
            let appended = self.write_append(base, &append, &condition).await;
            drop(upload.reservation);
            appended
        })
        .await
    }

    /// Stores what was read as a new graph, and says whether it is one. If another request has just made the graph, it
    /// is appended.
    pub async fn create_or_append(
        self: Arc<Self>,
        id: GraphId,
        upload: Upload,
        condition: Precondition,
    ) -> Result<(GraphRecord, bool)> {
        detached(async move {
            let (name, mut new) = (upload.name.clone(), NewLineage::of(id, upload));
            let if_absent = Precondition { if_none_match: Some("*".into()), if_match: None };
            match self.begin_lineage(&mut new, &if_absent).await {
                Err(error) if error.code() == Code::VersionMismatch => {}
                created => return created.map(|(record, _)| (record, true)),
            }
            let base = self.graph(&new.record.id).await?;
            let kind = |GraphRecord { version: Version { summary, .. }, origin, .. }: &GraphRecord| {
                (summary.directed, summary.unit, summary.columns, origin.read_as.bipartite)
            };
            if kind(&base) != kind(&new.record) {
                let detail = "The graph was created, with another kind of edges, while this file was read. Send it again.";
                return Err(Error::new(Code::Conflict, detail));
            }
            let batch = Arc::new(Arc::unwrap_or_clone(new.graph).into());
            let append = Append { batch, warnings: new.record.origin.warnings, name };
            Ok((self.write_append(base, &append, &condition).await?, false))
        })
        .await
    }

    /// The files are written before the lock is taken, so that appends sync side by side.
    async fn write_append(
        self: &Arc<Self>,
        mut base: GraphRecord,
        append: &Append,
        condition: &Precondition,
    ) -> Result<GraphRecord> {
        let mut guard = None;
        loop {
            let write = WriteId::generate();
            let commit = async {
                let sections = codec::write_segment(&append.batch, &SegmentNote::of(&base, &write))?;
                let segment = self.write_segment(&write, sections).await?;
                if guard.is_none() {
                    guard = Some(self.appending.lock(&base.id).await);
                }
                self.commit_append(&base, append, &segment, condition).await
            };
            match commit.await {
                // The files name their lineage, so after a trim they are written again.
                Ok(trimmed) if trimmed.etag != write => {
                    self.discard(&write, None).await;
                    base = trimmed;
                }
                outcome => {
                    drop(guard);
                    return self.settle(&write, outcome).await;
                }
            }
        }
    }

    /// Returns the graph with this segment, or as it is if it has been trimmed since `base`.
    pub(super) async fn commit_append(
        self: &Arc<Self>,
        base: &GraphRecord,
        append: &Append,
        segment: &SegmentRecord,
        condition: &Precondition,
    ) -> Result<GraphRecord> {
        // Only a replace, or another replica, can get in between, and then this starts over.
        loop {
            let current = self.graph(&base.id).await?;
            condition.check(Some(&current.etag))?;
            if current.version.lineage != base.version.lineage {
                let was_trimmed = current.created_at.as_microsecond() == base.created_at.as_microsecond();
                let detail = "The graph was replaced while this file was read. Send it again.";
                return if was_trimmed { Ok(current) } else { Err(Error::new(Code::Conflict, detail)) };
            }
            let grown = self.growth_for_append(&current, &append.batch).await;
            match self.unless_retired(&current.version, grown).await {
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
        self: &Arc<Self>,
        current: &GraphRecord,
        batch: &Segment,
    ) -> Result<Option<(LockedGrowth, LoadedGraph)>> {
        let (version, size, waiter) = (&current.version, BatchSize::of(batch), Waiter::Request);
        let work = |growing: &GrowingGraph, _: &LoadedGraph| growing.add_memory(&size);
        let found = match self.lock_growth(version, waiter, Reservation::empty(&self.budget), work).await {
            Ok(Some(found)) => Some(found),
            Err(error) if error.code() != Code::InsufficientMemory => return Err(error),
            absent => {
                // Read afresh, it has no history and nothing pending, and may fit.
                self.budget.evict(&version.lineage, |item| absent.is_err() && *item == CacheItem::Growth);
                let room = GrowingGraph::first_add_memory(&version.summary, &size);
                self.budget.check_fits(version.summary.bytes() + batch.bytes() + room)?;
                let (_pinned, room) = self.read_graph(version, room, waiter).await?;
                self.lock_growth(version, waiter, room, work).await?
            }
        };
        let is_current = |growing: &GrowingGraph| {
            (growing.newest, growing.summary.edges) == (version.number, version.summary.edges)
        };
        match found {
            Some(found) if is_current(found.0.get()?) => return Ok(Some(found)),
            found => drop(found),
        }
        // Unless another replica has appended, the catalog has lost commits, and memory holds versions that it lacks.
        if self.catalog.etag(&current.id).await?.as_ref() == Some(&current.etag) {
            self.budget.evict(&version.lineage, CacheItem::holds_edges);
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
        let (summary, segment) = (addition.summary, segment.after(current.version.number));
        // Unless the whole fits, it could be stored but never loaded again.
        self.budget.check_fits(summary.bytes() + join_memory(&summary))?;

        let version = Version { number: *segment.versions.end(), summary, lineage: current.version.lineage };
        let mut next = GraphRecord { etag: segment.id.clone(), version, ..current };
        next.origin.warnings.retain(|old| append.warnings.iter().all(|new| new.code != old.code));
        next.origin.warnings.extend(append.warnings.iter().cloned());
        next.origin.name = append.name.clone().unwrap_or(next.origin.name);
        next.origin.note_attributes(&addition.attributes, append.batch.labels.len() == 0);
        match self.catalog.append_segment(&current.etag, &next, &segment).await? {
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
