//! Which sections each kind of file has.
//!
//! | Kind | Sections |
//! |---|---|
//! | `labels` | UTF-8 text; where each label ends (`u64`) |
//! | `edges` | the clock's decimals (`u8`); sources, targets (`u32`); times (`i64`); run starts (`u32`); each optional column in the order of its declaration, empty if absent |
//! | `scores` | doubles; pairs of mantissa and exponent. One of the two is empty. |
//! | `timeline` | JSON |

use std::sync::Arc;

use bytemuck::cast_slice;
use bytes::Bytes;

use super::format::Sections;
use crate::error::{Error, Result};
use crate::graph::{Clock, Edges, Labels, Scores, SectionReader, Summary, TemporalGraph};
use crate::ranking::{NodeRanking, Window};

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

pub(super) fn write_labels(labels: &Arc<Labels>) -> Vec<Bytes> {
    vec![part(labels, |labels| labels.text.as_bytes()), part(labels, |labels| cast_slice(&labels.ends))]
}

pub(super) fn read_labels(mut file: Sections) -> Result<Labels> {
    let (text, ends) = (file.next()?, file.next()?);
    file.finish()?;
    Ok(Labels { text: String::from_utf8(text).map_err(Error::internal)?, ends })
}

pub(super) fn write_edges(graph: &Arc<TemporalGraph>) -> Vec<Bytes> {
    let section = |index| part(graph, move |graph| graph.edges.sections().nth(index).unwrap_or_default());
    let decimals = Bytes::from(vec![graph.clock.decimals]);
    [decimals].into_iter().chain((0..graph.edges.sections().count()).map(section)).collect()
}

/// A segment of the graph that `summary` describes.
pub(super) fn read_edges(mut file: Sections, labels: Labels, summary: &Summary) -> Result<TemporalGraph> {
    let decimals = file.next()?.pop().unwrap_or_default();
    let edges = Edges::read(&mut file, summary.columns)?;
    file.finish()?;
    let clock = Clock { decimals, unit: summary.unit };
    Ok(TemporalGraph { labels: Arc::new(labels), edges, clock, directed: summary.directed })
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

pub(super) fn read_timeline(mut file: Sections) -> Result<Vec<Window>> {
    let json = file.next::<u8>()?;
    file.finish()?;
    serde_json::from_slice(&json).map_err(Error::internal)
}
