//! Gives the stray segments of one lineage their rows: in their graph if it still stands, and otherwise in a new one.

use std::sync::Arc;

use jiff::Timestamp;
use object_store::path::Path;

use crate::error::{Code, Error, Result};
use crate::graph::{Segment, Summary};
use crate::ingest::ReadAs;
use crate::service::app::Service;
use crate::service::budget::Cache;
use crate::service::catalog::Catalog;
use crate::service::files::{Area, EDGES, Files, LABELS};
use crate::service::graphs::{Append, Feeds, SegmentParts, Segments};
use crate::service::ids::{EntityTag, GraphId, WriteId};
use crate::service::records::{
    GraphRecord, MergeNote, Precondition, SegmentNote, SegmentRecord, UploadInfo, Version,
};
use crate::service::storage::Storage;
use crate::service::threads::blocking;

/// A file that no row needs.
#[derive(Clone)]
pub(super) struct StrayFile {
    pub path: Path,
    pub bytes: u64,
    /// A shared stored may hold the files of another catalog that is still in use. Those are only copied.
    pub is_ours: bool,
}

pub(super) struct StraySegment {
    pub id: WriteId,
    pub labels: StrayFile,
    pub edges: StrayFile,
    pub note: Option<SegmentNote>,
}

impl StraySegment {
    pub fn merged(&self) -> Option<&MergeNote> {
        self.note.as_ref()?.merged.as_ref()
    }

    /// The upload or append that it begins with.
    pub fn first_write(&self) -> &str {
        self.merged().map_or(self.id.as_str(), |merged| &merged.first_write)
    }

    /// Its row as it was. Only a merged segment knows its versions.
    fn record(&self) -> SegmentRecord {
        SegmentRecord {
            versions: self.merged().map_or(1..=1, |merged| merged.first_version..=merged.last_version),
            first_write: WriteId(self.first_write().into()),
            ..SegmentRecord::new(self.id.clone(), self.labels.bytes + self.edges.bytes)
        }
    }
}

pub(super) struct Restorer<'a> {
    catalog: &'a Catalog,
    files: &'a Files,
    segments: Segments,
    feeds: &'a Feeds,
    cache: &'a Cache,
}

impl<'a> Restorer<'a> {
    pub fn new(Storage { catalog, files, .. }: &'a Storage, service: &'a Service) -> Self {
        Self {
            catalog,
            files,
            segments: Segments::new(catalog, files),
            feeds: &service.feeds,
            cache: &service.budget.cache,
        }
    }

    /// Stores the segments of one lineage, of which there is at least one, and says as what.
    pub(super) async fn restore(&self, segments: &[StraySegment]) -> Result<String> {
        let (mut graph, appends, caveat, mut known) = match self.own_graph(&segments[0]).await? {
            Some(graph) => (graph.clone(), segments, String::new(), graph.version.number),
            None => {
                let (graph, caveat) = self.begin_graph(&segments[0]).await?;
                (graph, &segments[1..], caveat, 0)
            }
        };
        let mut reached = segments[0].merged().filter(|_| known == 0).map_or(0, |merged| merged.last_version);
        for segment in appends {
            if segment.merged().is_some_and(|merged| merged.first_version <= reached) {
                let detail = format!(
                    "The file {} repeats some versions of another, and is left as it is.",
                    segment.edges.path
                );
                return Err(Error::new(Code::Conflict, detail));
            }
            reached = segment.merged().map_or(reached, |merged| merged.last_version);
            if segment.merged().is_some_and(|merged| merged.first_version <= known) {
                graph = self.reinstate(graph, segment).await?;
                known = graph.version.number;
            } else {
                let batch =
                    Arc::new(self.adopt(segment, SegmentParts::All(graph.version.summary.columns)).await?);
                let append = Append { batch, warnings: Vec::new(), name: None };
                graph = self
                    .feeds
                    .commit_append(&graph, &append, &segment.record(), &Precondition::default())
                    .await?;
            }
        }
        self.cache.evict(&graph.version.lineage, |_| true);
        Ok(format!("recovered: graph {}: {} edges.{caveat}", graph.id, graph.version.summary.edges))
    }

    /// The graph that `first` belongs to, unless it has had a later write: the user may have sent these edges again.
    async fn own_graph(&self, first: &StraySegment) -> Result<Option<GraphRecord>> {
        let Some(note) = &first.note else { return Ok(None) };
        // A merge brings no new edges, whatever has been written since it began.
        let mut is_merge_of_known = false;
        if let Some(merged) = &note.merged {
            let version = merged.last_version..=merged.last_version;
            let last = self.catalog.segments.of_versions(&WriteId(note.lineage.clone()), version).await?;
            is_merge_of_known = last.iter().any(|segment| merged.replaces.contains(&segment.id.0));
        }
        for id in [note.graph.clone(), format!("recovered-{}", note.lineage)] {
            if let Ok(Some(graph)) = self.catalog.graphs.find(&GraphId(id)).await
                && graph.version.lineage.as_str() == note.lineage
                && (is_merge_of_known || graph.etag.write() < first.id.as_str())
            {
                return Ok(Some(graph));
            }
        }
        Ok(None)
    }

    /// Makes a graph of one segment. Also returns what its owner should know.
    async fn begin_graph(&self, segment: &StraySegment) -> Result<(GraphRecord, String)> {
        let whole = self.adopt(segment, SegmentParts::AsStored).await?;
        let note = segment.note.as_ref();
        let (directed, unit) = note.map_or((true, None), |note| (note.directed, note.unit));
        let (summary, attributes) = blocking(move || {
            let graph = whole.into_graph(directed, unit);
            Ok((Summary::of(&graph), graph.attributes.outline().names))
        })
        .await?;
        if summary.edges == 0 {
            let detail = "It has no edges, and the graph that it was added to is gone.";
            return Err(Error::new(Code::InvalidGraph, detail));
        }
        let id = match note.and_then(|note| GraphId::parse("id", &note.graph).ok()) {
            Some(id) if self.catalog.graphs.etag(&id).await?.is_none() => id,
            _ => GraphId(format!("recovered-{}", segment.id)),
        };
        let caveat = match note {
            None => " Its file is too old to tell its graph, direction or unit of time, so it is taken as directed.".into(),
            Some(note) if note.lineage != segment.first_write() => format!(" They are only appends to the graph {}.", note.graph),
            Some(note) if note.graph != id.as_str() => format!(" Its id was {}, which is in use.", note.graph),
            Some(_) => String::new(),
        };
        let origin = note.and_then(|note| note.origin.clone()).unwrap_or_else(|| UploadInfo {
            name: id.to_string(),
            read_as: ReadAs::by_position(),
            warnings: Vec::new(),
            attributes: Vec::new(),
        });
        let mut row = segment.record();
        if self.catalog.segments.is_current(&row.first_write).await?
            || !self.catalog.segments.of_versions(&row.first_write, 0..=u64::MAX).await?.is_empty()
        {
            row.first_write = row.id.clone();
        }
        let record = GraphRecord {
            id,
            version: Version { lineage: row.first_write.clone(), number: 1, summary },
            etag: EntityTag::of(&row.id),
            created_at: Timestamp::now(),
            origin: UploadInfo { attributes, ..origin },
        };
        Ok((self.catalog.graphs.put(record, &row, &Precondition::default()).await?.0, caveat))
    }

    /// Repeats the commit of a merge that the catalog has lost, perhaps with those of its last appends.
    async fn reinstate(&self, mut graph: GraphRecord, segment: &StraySegment) -> Result<GraphRecord> {
        let row = segment.record();
        let Version { lineage, number, summary } = graph.version.clone();
        let replaced = self.catalog.segments.of_versions(&lineage, row.versions.clone()).await?;
        let merged = self.adopt(segment, SegmentParts::All(summary.columns)).await?;
        if *row.versions.end() > number {
            let earlier = self
                .catalog
                .segments
                .of_versions(&lineage, 0..=row.versions.start().saturating_sub(1))
                .await?;
            let stored = self.segments.clone();
            let whole = blocking(move || {
                let parts =
                    earlier.iter().map(|record| stored.read(record, SegmentParts::All(summary.columns)));
                let whole = Segment::flatten(parts.chain([Ok(merged)]), summary.bytes(), None)?;
                let whole = whole.into_graph(summary.directed, summary.unit);
                Ok((Summary::of(&whole), whole.attributes.outline()))
            });
            let (summary, attributes) = whole.await?;
            graph.origin.note_attributes(&attributes, false);
            graph.version.number = *row.versions.end();
            graph.version.summary = summary;
            graph.etag = EntityTag::of(&row.id);
        }
        let starts_alike =
            replaced.first().is_some_and(|first| first.versions.start() == row.versions.start());
        if starts_alike && self.catalog.segments.replace(&lineage, &replaced, &row, Some(&graph)).await? {
            return Ok(graph);
        }
        let detail = format!("The graph {} has other segments for its versions.", graph.id);
        Err(Error::new(Code::Conflict, detail))
    }

    /// Puts a segment's files in their place, and reads it.
    async fn adopt(&self, segment: &StraySegment, parts: SegmentParts) -> Result<Segment> {
        let stored = self.segments.clone();
        let files = self.files;
        let record = segment.record();
        for (kind, StrayFile { path, bytes, is_ours }) in [(LABELS, &segment.labels), (EDGES, &segment.edges)]
        {
            match files.path(Area::Files, &record.id.file(kind)) {
                place if place == *path => {}
                place if *is_ours => files.rename(path, *bytes, &place).await?,
                place => files.copy(path, *bytes, &place).await?,
            }
        }
        self.catalog.segments.forget(&record.id).await?;
        blocking(move || stored.read(&record, parts)).await
    }
}
