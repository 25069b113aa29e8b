//! Which sections each kind of file has.
//!
//! | Kind | Sections |
//! |---|---|
//! | `labels` | UTF-8 text; where each label ends (`u64`). With attributes: the same two for the unmatched labels; and for each attribute its name, whether it replaces (`u8`), the same two for its values, and a code for each row (`u32`) |
//! | `edges` | the clock's decimals (`u8`); sources, targets (`u32`); times (`i64`); run starts (`u32`); each optional column in the order of its declaration, empty if absent |
//! | `scores` | doubles; pairs of mantissa and exponent. One of the two is empty. |
//! | `timeline`, `plan` | JSON |

use std::sync::Arc;

use bytes::Bytes;
use serde::de::DeserializeOwned;

use super::format::Sections;
use crate::error::{Error, Result};
use crate::graph::{Attributes, Clock, Edges, Labels, Nodes, Scores, SectionReader, Summary, TemporalGraph};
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

pub(super) fn write_edges(graph: &Arc<TemporalGraph>) -> Vec<Bytes> {
    let section = |index| part(graph, move |graph| graph.edges.sections().nth(index).unwrap_or_default());
    let decimals = Bytes::from(vec![graph.clock.decimals]);
    [decimals].into_iter().chain((0..graph.edges.sections().count()).map(section)).collect()
}

/// A segment of the graph that `summary` describes.
pub(super) fn read_edges(
    mut file: Sections,
    Nodes { labels, attributes }: Nodes,
    summary: &Summary,
) -> Result<TemporalGraph> {
    let decimals = file.next()?.pop().unwrap_or_default();
    let edges = Edges::read(&mut file, summary.columns)?;
    file.finish()?;
    let clock = Clock { decimals, unit: summary.unit };
    Ok(TemporalGraph { labels, attributes, edges, clock, directed: summary.directed })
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
