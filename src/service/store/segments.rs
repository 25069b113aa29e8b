//! Writing and reading the two files of a segment.

use std::ops::RangeInclusive;
use std::sync::Arc;

use tokio::runtime::Handle;

use super::Store;
use super::codec::{self, SegmentSections};
use super::files::FileKind;
use super::records::SegmentRecord;
use crate::error::{Code, Error, Result};
use crate::graph::{ColumnSet, Segment};
use crate::service::ids::WriteId;

/// What is wanted of a segment.
#[derive(Clone, Copy)]
pub(super) enum SegmentParts {
    Nodes,
    /// Its edges too, which have these optional columns.
    All(ColumnSet),
    /// Its edges too, with the optional columns that its file has.
    AsStored,
}

/// Reads consecutive versions of a lineage, a segment at a time. It blocks.
pub(super) struct SegmentReader {
    store: Arc<Store>,
    lineage: WriteId,
    parts: SegmentParts,
    /// The versions that are left, and their segments.
    next: u64,
    last: u64,
    segments: std::vec::IntoIter<SegmentRecord>,
    /// Whether the versions after `last` are cut off, if a merged segment brings any.
    stops_at_last: bool,
}

impl Store {
    /// Begins the write `id`, and returns its segment once both files are durable.
    pub(super) async fn write_segment(
        &self,
        id: &WriteId,
        sections: SegmentSections,
    ) -> Result<SegmentRecord> {
        self.begin_write(id).await?;
        let (labels, edges) = tokio::join!(
            self.files.write(FileKind::Labels, id, sections.labels),
            self.files.write(FileKind::Edges, id, sections.edges),
        );
        Ok(SegmentRecord::new(id.clone(), labels? + edges?))
    }

    /// It blocks.
    pub(super) fn read_segment(&self, record: &SegmentRecord, parts: SegmentParts) -> Result<Segment> {
        let versions = record.version_count().try_into().map_err(|_| lacks_segments())?;
        let nodes = codec::read_nodes(self.files.read(FileKind::Labels, &record.id)?, versions)?;
        let columns = match parts {
            SegmentParts::Nodes => return Ok(nodes),
            SegmentParts::All(columns) => Some(columns),
            SegmentParts::AsStored => None,
        };
        Ok(Segment {
            stamped: codec::read_edges(self.files.read(FileKind::Edges, &record.id)?, columns)?,
            ..nodes
        })
    }

    /// A reader of these `versions`. With 0 as the first, they start at the upload.
    pub(super) async fn segment_reader(
        self: &Arc<Self>,
        lineage: &WriteId,
        versions: RangeInclusive<u64>,
        parts: SegmentParts,
    ) -> Result<SegmentReader> {
        let segments = self.catalog.segments(lineage, versions.clone()).await?;
        let Some(first) = segments.first() else {
            return Err(if self.catalog.is_current(lineage).await? {
                lacks_segments()
            } else {
                just_replaced()
            });
        };
        let (start, last) = versions.into_inner();
        let next = if start == 0 { *first.versions.start() } else { start };
        let (store, lineage) = (Arc::clone(self), lineage.clone());
        Ok(SegmentReader {
            store,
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
            match self.store.read_segment(&record, self.parts) {
                Ok(segment) => {
                    let (first, end) = record.versions.into_inner();
                    let end = 1 + if self.stops_at_last { end.min(self.last) } else { end };
                    let start = std::mem::replace(&mut self.next, end);
                    return Ok(segment.cut((start - first) as u32..(end - first) as u32));
                }
                Err(error) => {
                    let now = self.store.catalog.segments(&self.lineage, self.next..=self.last);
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

pub(super) fn just_replaced() -> Error {
    Error::new(Code::Conflict, "The graph has just been replaced, trimmed or deleted. Read it again.")
}

pub(super) fn lacks_segments() -> Error {
    Error::internal("The catalog is damaged: it lacks some segments of this graph. Run walkrank check.")
}
