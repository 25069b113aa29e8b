//! Which sections each kind of file has.
//!
//! | Kind | Sections |
//! |---|---|
//! | `labels` | UTF-8 text; where each label ends (`u64`). For each table of attributes: from version 4, its version and its number of attributes (`u32`), and the node of each row (`u32`, empty if they are in order); text and ends of the unmatched labels; and for each attribute its name, whether it replaces (`u8`), text and ends of its values, and a code for each row (`u32`) |
//! | `edges` | from version 3, a [`SegmentNote`] as JSON; the clock's decimals (`u8`); from version 4, the stamps, as pairs of a version and a number of edges (`u32`), empty if all are of one version; sources, targets (`u32`); times (`i64`); run starts (`u32`); each optional column in the order of its declaration, empty if absent |
//! | `scores` | doubles; pairs of mantissa and exponent. One of the two is empty. |
//! | `timeline` | the windows and the rows of a [`StoredTimeline`]; before version 3, JSON |
//! | `plan` | JSON |

use std::io::BufReader;
use std::sync::Arc;

use bytes::Bytes;
use serde::de::DeserializeOwned;

use super::format::{STREAM_BUFFER, Sections};
use super::records::SegmentNote;
use crate::error::{Error, Result};
use crate::graph::{
    AttributeTable, Attributes, ColumnSet, Edges, Labels, OptionalColumn, Scores, SectionReader, Segment,
    StampedEdges, Stamps, TemporalGraph,
};
use crate::job::StoredTimeline;
use crate::ranking::NodeRanking;

/// A part of a shared value as bytes, without a copy.
fn part<T: Send + Sync + 'static>(owner: &Arc<T>, pick: impl Fn(&T) -> &[u8] + Send + 'static) -> Bytes {
    struct Part<T, F>(Arc<T>, F);
    impl<T, F: Fn(&T) -> &[u8]> AsRef<[u8]> for Part<T, F> {
        fn as_ref(&self) -> &[u8] {
            (self.1)(&self.0)
        }
    }
    Bytes::from_owner(Part(Arc::clone(owner), pick))
}

/// The sections of a segment's two files.
pub(super) struct SegmentSections {
    pub labels: Vec<Bytes>,
    pub edges: Vec<Bytes>,
}

pub(super) fn write_upload(graph: &Arc<TemporalGraph>, note: &SegmentNote) -> Result<SegmentSections> {
    Ok(SegmentSections {
        labels: write_nodes(&graph.labels, AttributeTable::of(&graph.attributes).as_slice()),
        edges: write_edges(note, graph.clock.decimals, Bytes::new(), graph, |graph| &graph.edges)?,
    })
}

pub(super) fn write_segment(segment: &Arc<Segment>, note: &SegmentNote) -> Result<SegmentSections> {
    let stamps = part(segment, |segment| segment.stamped.stamps.section());
    Ok(SegmentSections {
        labels: write_nodes(&segment.labels, &segment.tables),
        edges: write_edges(note, segment.stamped.decimals, stamps, segment, |segment| {
            &segment.stamped.edges
        })?,
    })
}

fn write_nodes(labels: &Arc<Labels>, tables: &[AttributeTable]) -> Vec<Bytes> {
    let of_labels = (0..2).map(|index| part(labels, move |labels| labels.sections()[index]));
    let of_tables = tables.iter().cloned().map(Arc::new).flat_map(|table| {
        (0..table.sections().count())
            .map(move |index| part(&table, move |table| table.sections().nth(index).unwrap_or_default()))
    });
    of_labels.chain(of_tables).collect()
}

fn write_edges<T: Send + Sync + 'static>(
    note: &SegmentNote,
    decimals: u8,
    stamps: Bytes,
    owner: &Arc<T>,
    edges: fn(&T) -> &Edges,
) -> Result<Vec<Bytes>> {
    let section = |index| part(owner, move |owner| edges(owner).sections().nth(index).unwrap_or_default());
    let head = [serde_json::to_vec(note).map_err(Error::internal)?.into(), vec![decimals].into(), stamps];
    Ok(head.into_iter().chain((0..edges(owner).sections().count()).map(section)).collect())
}

/// A segment of this many `versions`, without its edges.
pub(super) fn read_nodes(mut file: Sections, versions: u32) -> Result<Segment> {
    let (labels, mut tables) = (Arc::new(Labels::read(&mut file)?), Vec::new());
    if file.version < 4 {
        tables.extend(AttributeTable::of(&Arc::new(Attributes::read(&mut file, usize::MAX)?)));
    }
    while file.has_next() {
        tables.push(AttributeTable::read(&mut file)?);
    }
    file.finish()?;
    Ok(Segment { versions, labels, tables, stamped: StampedEdges::default() })
}

/// Reads the start of a file of edges. Older files have no note.
pub(super) fn read_note(file: &mut Sections) -> Result<Option<SegmentNote>> {
    Ok(if file.version >= 3 { serde_json::from_slice(&file.next::<u8>()?).ok() } else { None })
}

/// Edges with these optional `columns`, or with `None` those that are not empty in the file.
pub(super) fn read_edges(mut file: Sections, columns: Option<ColumnSet>) -> Result<StampedEdges> {
    /// The columns that every graph has.
    const REQUIRED_SECTIONS: usize = 4;
    if file.version >= 3 {
        file.skip()?;
    }
    let decimals = file.next()?.pop().unwrap_or_default();
    let stamps = if file.version >= 4 { Stamps::read(&mut file)? } else { Stamps::default() };
    let is_there = |column: OptionalColumn| {
        file.lengths().get(REQUIRED_SECTIONS + column as usize).is_some_and(|&bytes| bytes > 0)
    };
    let columns = columns.unwrap_or_else(|| ColumnSet::from_fn(is_there));
    let edges = Edges::read(&mut file, columns)?;
    file.finish()?;
    Ok(if stamps.bytes() == 0 {
        StampedEdges::of(edges, decimals)
    } else {
        StampedEdges { edges, decimals, stamps }
    })
}

pub(super) fn write_scores(ranking: &Arc<NodeRanking>) -> Vec<Bytes> {
    let scores = part(ranking, |ranking| ranking.scores().as_bytes());
    match ranking.scores() {
        Scores::Plain(_) => vec![scores, Bytes::new()],
        Scores::Wide(_) => vec![Bytes::new(), scores],
    }
}

pub(super) fn read_scores(mut file: Sections) -> Result<Scores> {
    let (plain, wide) = (file.next()?, file.next()?);
    file.finish()?;
    Ok(if wide.is_empty() { Scores::Plain(plain) } else { Scores::Wide(wide) })
}

pub(super) fn read_json<T: DeserializeOwned>(mut file: Sections) -> Result<T> {
    let json = file.next::<u8>()?;
    file.finish()?;
    serde_json::from_slice(&json).map_err(Error::internal)
}

pub(super) fn write_timeline(timeline: &Arc<StoredTimeline>) -> Vec<Bytes> {
    (0..2).map(|index| part(timeline, move |timeline| timeline.sections()[index])).collect()
}

pub(super) fn read_timeline(mut file: Sections) -> Result<StoredTimeline> {
    let timeline = StoredTimeline::read(&mut file)?;
    file.finish().map(|()| timeline)
}

/// A timeline from before version 3, whose nodes have these `labels`.
pub(super) fn read_json_timeline(mut file: Sections, labels: &Labels) -> Result<StoredTimeline> {
    let timeline =
        StoredTimeline::from_json(BufReader::with_capacity(STREAM_BUFFER, file.next_stream()?), labels);
    let timeline = timeline.map_err(|error| file.failure(error))?;
    file.finish().map(|()| timeline)
}
