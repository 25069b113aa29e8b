//! Which sections each kind of file has.
//!
//! | Kind | Sections |
//! |---|---|
//! | `labels` | UTF-8 text; where each label ends (`u64`). For each table of attributes: from version 4, its version and its number of attributes (`u32`), and the node of each row (`u32`, empty if they are in order); text and ends of the unmatched labels; and for each attribute its name, whether it replaces (`u8`), text and ends of its values, and a code for each row (`u32`) |
//! | `edges` | from version 3, a [`SegmentNote`] as JSON; the clock's decimals (`u8`); from version 4, the stamps, as pairs of a version and a number of edges (`u32`), empty if all are of one version; sources, targets (`u32`); times (`i64`); where each moment starts (`u32`); each optional column in the order of its declaration, empty if absent |
//! | `scores` | doubles; pairs of mantissa and exponent. One of the two is empty. From version 5, for each further column: its name, and its doubles |
//! | any other | as the [`Output`](crate::job::Output) of that name says |

use std::io::BufReader;
use std::sync::Arc;

use bytes::Bytes;

use super::format::{STREAM_BUFFER, Sections};
use crate::error::{Code, Error, Result};
use crate::graph::{
    AttributeTable, Attributes, ColumnSet, Edges, Labels, Nodes, OptionalColumn, Scores, SectionReader,
    Segment, StampedEdges, Stamps, TemporalGraph,
};
use crate::job::{Output, StoredTimeline, shared_bytes};
use crate::ranking::NodeRanking;
use crate::service::records::SegmentNote;

/// The sections of a segment's two files.
pub(crate) struct SegmentSections {
    pub labels: Vec<Bytes>,
    pub edges: Vec<Bytes>,
}

pub(crate) fn write_upload(graph: &Arc<TemporalGraph>, note: &SegmentNote) -> Result<SegmentSections> {
    Ok(SegmentSections {
        labels: write_nodes(&graph.labels, AttributeTable::of(&graph.attributes).as_slice()),
        edges: write_edges(note, graph.clock.decimals, Bytes::new(), graph, |graph| &graph.edges)?,
    })
}

pub(crate) fn write_segment(segment: &Arc<Segment>, note: &SegmentNote) -> Result<SegmentSections> {
    let stamps = shared_bytes(segment, |segment| segment.stamped.stamps.section());
    Ok(SegmentSections {
        labels: write_nodes(&segment.labels, &segment.tables),
        edges: write_edges(note, segment.stamped.decimals, stamps, segment, |segment| {
            &segment.stamped.edges
        })?,
    })
}

fn write_nodes(labels: &Arc<Labels>, tables: &[AttributeTable]) -> Vec<Bytes> {
    let of_labels = (0..2).map(|index| shared_bytes(labels, move |labels| labels.sections()[index]));
    let of_tables = tables.iter().cloned().map(Arc::new).flat_map(|table| {
        (0..table.sections().count()).map(move |index| {
            shared_bytes(&table, move |table| table.sections().nth(index).unwrap_or_default())
        })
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
    let section =
        |index| shared_bytes(owner, move |owner| edges(owner).sections().nth(index).unwrap_or_default());
    let head = [serde_json::to_vec(note).map_err(Error::internal)?.into(), vec![decimals].into(), stamps];
    Ok(head.into_iter().chain((0..edges(owner).sections().count()).map(section)).collect())
}

/// A segment of this many `versions`, without its edges.
pub(crate) fn read_nodes(mut file: Sections, versions: u32) -> Result<Segment> {
    let labels = Arc::new(Labels::read(&mut file)?);
    let mut tables = Vec::new();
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
pub(crate) fn read_note(file: &mut Sections) -> Result<Option<SegmentNote>> {
    Ok(if file.version >= 3 { serde_json::from_slice(&file.next::<u8>()?).ok() } else { None })
}

/// Edges with these optional `columns`, or with `None` those that are not empty in the file.
pub(crate) fn read_edges(mut file: Sections, columns: Option<ColumnSet>) -> Result<StampedEdges> {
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

pub(crate) fn write_scores(ranking: &Arc<NodeRanking>) -> Vec<Bytes> {
    let scores = shared_bytes(ranking, |ranking| ranking.scores().as_bytes());
    let mut sections = match ranking.scores() {
        Scores::Plain(_) => vec![scores, Bytes::new()],
        Scores::Wide(_) => vec![Bytes::new(), scores],
    };
    for (index, column) in ranking.columns().iter().enumerate() {
        sections.push(column.name.clone().into());
        sections.push(shared_bytes(ranking, move |ranking| {
            bytemuck::cast_slice(&ranking.columns()[index].values)
        }));
    }
    sections
}

/// `nodes` is called last, since the scores of a leaderboard are deleted as soon as it has newer ones.
pub(crate) fn read_scores(mut file: Sections, nodes: impl FnOnce() -> Result<Nodes>) -> Result<NodeRanking> {
    let plain = file.next()?;
    let wide = file.next()?;
    let mut columns = Vec::new();
    while file.has_next() {
        columns.push((file.next_text()?, file.next()?));
    }
    file.finish()?;
    let ranking =
        NodeRanking::of(nodes()?, if wide.is_empty() { Scores::Plain(plain) } else { Scores::Wide(wide) });
    Ok(columns.into_iter().fold(ranking, |ranking, (name, values)| ranking.with_column(name, values)))
}

pub(crate) fn read_output<T: Output>(mut file: Sections) -> Result<T> {
    match T::read(&mut file) {
        Err(error) if error.code() != Code::Internal => Err(error),
        // If the sections make no sense, a wrong checksum is the better explanation.
        output => file.verify().and(output),
    }
}

/// A timeline from before version 3, whose nodes have these `labels`.
pub(crate) fn read_json_timeline(mut file: Sections, labels: &Labels) -> Result<StoredTimeline> {
    let timeline =
        StoredTimeline::from_json(BufReader::with_capacity(STREAM_BUFFER, file.next_stream()?), labels);
    let timeline = timeline.map_err(|error| file.failure(error))?;
    file.finish().map(|()| timeline)
}
