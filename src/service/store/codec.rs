//! Which sections each kind of file has.
//!
//! | Kind | Sections |
//! |---|---|
//! | `labels` | UTF-8 text; where each label ends (`u64`). With attributes: the same two for the unmatched labels; and for each attribute its name, whether it replaces (`u8`), the same two for its values, and a code for each row (`u32`) |
//! | `edges` | from version 3, a [`SegmentNote`] as JSON; the clock's decimals (`u8`); sources, targets (`u32`); times (`i64`); run starts (`u32`); each optional column in the order of its declaration, empty if absent |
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
    Attributes, Clock, ColumnSet, Edges, Labels, Nodes, OptionalColumn, Scores, SectionReader, Summary,
    TemporalGraph,
};
use crate::ranking::{NodeRanking, StoredTimeline};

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

pub(super) fn write_nodes(Nodes { labels, attributes }: &Nodes) -> Vec<Bytes> {
    let of_labels = (0..2).map(|index| part(labels, move |labels| labels.sections()[index]));
    let of_attributes = (0..attributes.sections().count()).map(|index| {
        part(attributes, move |attributes| attributes.sections().nth(index).unwrap_or_default())
    });
    of_labels.chain(of_attributes).collect()
}

pub(super) fn read_nodes(mut file: Sections) -> Result<Nodes> {
    let (labels, attributes) = (Labels::read(&mut file)?, Attributes::read(&mut file)?);
    file.finish()?;
    Ok(Nodes { labels: Arc::new(labels), attributes: Arc::new(attributes) })
}

pub(super) fn write_edges(graph: &Arc<TemporalGraph>, note: &SegmentNote) -> Result<Vec<Bytes>> {
    let section = |index| part(graph, move |graph| graph.edges.sections().nth(index).unwrap_or_default());
    let head =
        [serde_json::to_vec(note).map_err(Error::internal)?, vec![graph.clock.decimals]].map(Bytes::from);
    Ok(head.into_iter().chain((0..graph.edges.sections().count()).map(section)).collect())
}

/// Reads the start of a file of edges. Older files have no note.
pub(super) fn read_note(file: &mut Sections) -> Result<Option<SegmentNote>> {
    Ok(if file.version >= 3 { serde_json::from_slice(&file.next::<u8>()?).ok() } else { None })
}

/// A segment of the graph that `summary` describes.
pub(super) fn read_edges(mut file: Sections, nodes: Nodes, summary: &Summary) -> Result<TemporalGraph> {
    read_note(&mut file)?;
    let mut graph = read_columns(file, nodes, summary.columns)?;
    (graph.clock.unit, graph.directed) = (summary.unit, summary.directed);
    Ok(graph)
}

/// A segment that the catalog does not describe. Without a note it is taken as directed. Without edges it has no
/// optional columns.
pub(super) fn read_stray_edges(mut file: Sections, nodes: Nodes) -> Result<TemporalGraph> {
    /// The decimals, and the four columns that every graph has.
    const REQUIRED_SECTIONS: usize = 5;
    let note = read_note(&mut file)?;
    let is_there = |column: OptionalColumn| {
        file.lengths().get(REQUIRED_SECTIONS + column as usize).is_some_and(|&bytes| bytes > 0)
    };
    let columns = ColumnSet::from_fn(is_there);
    let mut graph = read_columns(file, nodes, columns)?;
    (graph.clock.unit, graph.directed) = note.map_or((None, true), |note| (note.unit, note.directed));
    Ok(graph)
}

fn read_columns(
    mut file: Sections,
    Nodes { labels, attributes }: Nodes,
    columns: ColumnSet,
) -> Result<TemporalGraph> {
    let decimals = file.next()?.pop().unwrap_or_default();
    let edges = Edges::read(&mut file, columns)?;
    file.finish()?;
    Ok(TemporalGraph { labels, attributes, edges, clock: Clock { decimals, unit: None }, directed: true })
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
