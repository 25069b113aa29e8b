//! Which rows of a ranking are wanted: a page, some nodes, or a search.

use super::{NodeRanking, label_order};
use crate::error::{Code, Error, Result, excerpt};
use crate::graph::NodeId;
use crate::graph::arrays::bytes_of;
use crate::parse;

/// A node with its rank.
pub(crate) type RankedId = (NodeId, u64);

/// Which rows are wanted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub k: usize,
    pub offset: usize,
    /// Only these, if there are any.
    pub nodes: Vec<String>,
    /// Only labels that hold this text, in any case.
    pub search: Option<String>,
}

/// The number of rows `k`, which may be `all`.
pub(crate) fn parse_k(name: &str, text: &str) -> Result<usize> {
    match parse::count(name, text, 1..=u64::MAX) {
        Ok(k) => Ok(k.try_into().unwrap_or(usize::MAX)),
        Err(_) if text == "all" => Ok(usize::MAX),
        Err(_) => Err(parse::invalid(name, text, "a whole number from 1, or all")),
    }
}

impl Selection {
    pub fn is_filtered(&self) -> bool {
        !self.nodes.is_empty() || self.search.is_some()
    }

    /// The memory that [`Selection::pick`] takes among this many nodes.
    pub fn memory(&self, nodes: u64) -> u64 {
        let rows = if self.search.is_some() { nodes } else { nodes.min(self.k as u64) };
        bytes_of::<RankedId>(rows)
    }

    /// The rows, and how many pass the filter if there is one.
    pub fn pick(&self, ranking: &NodeRanking) -> Result<(Vec<RankedId>, Option<u64>)> {
        if !self.is_filtered() {
            return Ok((ranking.page(self.offset, self.k), None));
        }
        let mut places = if self.nodes.is_empty() {
            ranking.page(0, usize::MAX)
        } else {
            find_nodes(ranking, &self.nodes)?
        };
        if let Some(search) = self.search.as_deref().map(str::to_lowercase) {
            let holds: Vec<bool> =
                ranking.labels().iter().map(|(_, label)| label.to_lowercase().contains(&search)).collect();
            places.retain(|(node, _)| holds[node.index()]);
        }
        let matches = places.len() as u64;
        Ok((places.into_iter().skip(self.offset).take(self.k).collect(), Some(matches)))
    }
}

/// The places of the named nodes, each once, in the order of the ranking.
pub(crate) fn find_nodes(ranking: &NodeRanking, labels: &[String]) -> Result<Vec<RankedId>> {
    let unknown = |label: &str| {
        let detail = format!("The graph has no node {:?}. Labels are matched exactly.", excerpt(label));
        Error::new(Code::NotFound, detail).with(|fault| fault.param = Some("node".into()))
    };
    let found = ranking
        .find(labels)
        .into_iter()
        .zip(labels)
        .map(|(place, label)| place.ok_or_else(|| unknown(label)));
    let mut places = found.collect::<Result<Vec<_>>>()?;
    let label = |node| ranking.labels().get(node);
    places.sort_by(|a, b| a.1.cmp(&b.1).then_with(|| label_order::compare(label(a.0), label(b.0))));
    places.dedup();
    Ok(places)
}
