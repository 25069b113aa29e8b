//! Writing and reading the two files of a segment.

use std::ops::RangeInclusive;
use std::sync::Arc;

use tokio::runtime::Handle;

use crate::error::{Code, Error, Result};
use crate::graph::{ColumnSet, Segment, Summary, TemporalGraph};
use crate::service::catalog::{Catalog, SegmentTable};
use crate::service::files::{EDGES, Files, LABELS, codec};
use crate::service::gc::Writes;
use crate::service::ids::WriteId;
use crate::service::records::{SegmentRecord, Version};

/// What is wanted of a segment.
#[derive(Clone, Copy)]
pub(crate) enum SegmentParts {
    Nodes,
    /// Its edges too, which have these optional columns.
    All(ColumnSet),
    /// Its edges too, with the optional columns that its file has.
    AsStored,
}

/// Reads consecutive versions of a lineage, a segment at a time. It blocks.
pub(crate) struct SegmentReader {
    stored: Segments,
    lineage: WriteId,
    parts: SegmentParts,
    /// The versions that are left, and their segments.
    next: u64,
    last: u64,
    segments: std::vec::IntoIter<SegmentRecord>,
    /// Whether the versions after `last` are cut off, if a merged segment brings any.
    stops_at_last: bool,
}

#[derive(Clone)]
pub(crate) struct Segments {
    pub(super) table: SegmentTable,
    pub(super) files: Files,
    pub(super) writes: Writes,
}

impl Segments {
    pub fn new(catalog: &Catalog, files: &Files) -> Self {
        Self { table: catalog.segments.clone(), files: files.clone(), writes: Writes::new(catalog, files) }
    }

    /// Begins the write `id`, and returns its segment once both files are durable.
    pub async fn write(&self, id: &WriteId, sections: codec::SegmentSections) -> Result<SegmentRecord> {
        self.writes.begin(id).await?;
        let (labels, edges) = tokio::join!(
            self.files.write(id, LABELS, sections.labels),
            self.files.write(id, EDGES, sections.edges),
        );
        Ok(SegmentRecord::new(id.clone(), labels? + edges?))
    }

    /// It blocks.
    pub fn read(&self, record: &SegmentRecord, parts: SegmentParts) -> Result<Segment> {
        let versions = record.version_count().try_into().map_err(|_| lacks_segments())?;
        let nodes = codec::read_nodes(self.files.read(&record.id, LABELS)?, versions)?;
        let columns = match parts {
            SegmentParts::Nodes => return Ok(nodes),
            SegmentParts::All(columns) => Some(columns),
            SegmentParts::AsStored => None,
        };
        Ok(Segment { stamped: codec::read_edges(self.files.read(&record.id, EDGES)?, columns)?, ..nodes })
    }

    /// Turns a failure to read `version` into a conflict if its graph was replaced meanwhile, since its files went then.
    pub(super) async fn unless_retired<T>(&self, version: &Version, outcome: Result<T>) -> Result<T> {
        let has_failed =
            outcome.as_ref().is_err_and(|error| matches!(error.code(), Code::Internal | Code::Unavailable));
        if has_failed && !self.table.is_current(&version.lineage).await? {
            Err(just_replaced())
        } else {
            outcome
        }
    }

    /// A reader of these `versions`. With 0 as the first, they start at the upload.
    pub async fn reader(
        &self,
        lineage: &WriteId,
        versions: RangeInclusive<u64>,
        parts: SegmentParts,
    ) -> Result<SegmentReader> {
        let segments = self.table.of_versions(lineage, versions.clone()).await?;
        let Some(first) = segments.first() else {
            return Err(if self.table.is_current(lineage).await? {
                lacks_segments()
            } else {
                just_replaced()
            });
        };
        let (start, last) = versions.into_inner();
        let next = if start == 0 { *first.versions.start() } else { start };
        let stored = self.clone();
        let lineage = lineage.clone();
        Ok(SegmentReader {
            stored,
            lineage,
            parts,
            next,
            last,
            segments: segments.into_iter(),
            stops_at_last: true,
        })
    }
}

impl SegmentReader {
    /// The segments that are left.
    pub fn segments(&self) -> &[SegmentRecord] {
        self.segments.as_slice()
    }

    /// Lets it go past its last version, to the end of that one's segment.
    pub fn reading_whole_segments(self) -> Self {
        Self { stops_at_last: false, ..self }
    }

    /// If a segment has been merged away meanwhile, the rest of its versions come from the merged one.
    fn read_next(&mut self) -> Result<Segment> {
        loop {
            let record = self.segments.next().filter(|record| record.versions.contains(&self.next));
            let record = record.ok_or_else(lacks_segments)?;
            match self.stored.read(&record, self.parts) {
                Ok(segment) => {
                    let (first, end) = record.versions.into_inner();
                    let end = 1 + if self.stops_at_last { end.min(self.last) } else { end };
                    let start = std::mem::replace(&mut self.next, end);
                    return Ok(segment.cut((start - first) as u32..(end - first) as u32));
                }
                Err(error) => {
                    let now = self.stored.table.of_versions(&self.lineage, self.next..=self.last);
                    let now = Handle::current().block_on(now)?;
                    if now.first().is_none_or(|first| first.id == record.id) {
                        return Err(error);
                    }
                    self.segments = now.into_iter();
                }
            }
        }
    }
}

impl Iterator for SegmentReader {
    type Item = Result<Segment>;

    fn next(&mut self) -> Option<Self::Item> {
        (self.next <= self.last).then(|| self.read_next())
    }
}

fn just_replaced() -> Error {
    Error::new(Code::Conflict, "The graph has just been replaced, trimmed or deleted. Read it again.")
}

pub(super) fn lacks_segments() -> Error {
    Error::internal("The catalog is damaged: it lacks some segments of this graph. Run walkrank check.")
}

/// A graph must not be ranked without a segment whose row is damaged.
pub(super) fn checked(graph: TemporalGraph, summary: &Summary) -> Result<Arc<TemporalGraph>> {
    check_count(graph.edges.len(), summary.edges).and(check_count(graph.labels.len(), summary.nodes))?;
    Ok(Arc::new(graph))
}

pub(super) fn check_count(found: usize, expected: u64) -> Result<()> {
    if found as u64 == expected { Ok(()) } else { Err(lacks_segments()) }
}
