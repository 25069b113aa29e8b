//! Which sections each kind of file has.
//!
//! | Kind | Sections |
//! |---|---|
//! | `labels` | UTF-8 text; where each label ends (`u64`) |
//! | `edges` | the clock's decimals (`u8`); sources, targets (`u32`); times (`i64`); run starts (`u32`); transitions (`u64`, or empty) |
//! | `scores` | doubles; pairs of mantissa and exponent. One of the two is empty. |
//! | `timeline` | JSON |

use std::sync::Arc;

use bytemuck::cast_slice;
use bytes::Bytes;

use super::format::Sections;
use crate::error::{Error, Result};
use crate::graph::{Clock, Edges, Graph, Labels, Scores, Summary};
use crate::ranking::Ranking;
use crate::timeline::Window;

/// A part of a shared value as bytes, without a copy.
fn part<T: Send + Sync + 'static>(owner: &Arc<T>, pick: fn(&T) -> &[u8]) -> Bytes {
    struct Part<T>(Arc<T>, fn(&T) -> &[u8]);
    impl<T> AsRef<[u8]> for Part<T> {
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

pub(super) fn write_edges(graph: &Arc<Graph>) -> Vec<Bytes> {
    vec![
        vec![graph.clock.decimals].into(),
        part(graph, |graph| cast_slice(&graph.edges.sources)),
        part(graph, |graph| cast_slice(&graph.edges.targets)),
        part(graph, |graph| cast_slice(&graph.edges.times)),
        part(graph, |graph| cast_slice(&graph.edges.starts)),
        part(graph, |graph| cast_slice(graph.edges.transitions.as_deref().unwrap_or_default())),
    ]
}

/// A segment of the graph that `summary` describes.
pub(super) fn read_edges(mut file: Sections, labels: Labels, summary: &Summary) -> Result<Graph> {
    let decimals = file.next()?.pop().unwrap_or_default();
    let edges = Edges {
        sources: file.next()?,
        targets: file.next()?,
        times: file.next()?,
        starts: file.next()?,
        transitions: Some(file.next()?).filter(|_| summary.transitions),
    };
    file.finish()?;
    let clock = Clock { decimals, unit: summary.unit };
    Ok(Graph { labels: Arc::new(labels), edges, clock, directed: summary.directed })
}

pub(super) fn write_scores(ranking: &Arc<Ranking>) -> Vec<Bytes> {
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
