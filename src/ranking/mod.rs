//! From scores to ranks.
//!
//! Scores are compared to 12 significant digits. Equal ones share a rank (1, 2, 2, 4) and are listed by
//! label. Most requests want the first few nodes, so all are sorted only when a deep page is asked for.

mod agreement;
mod compute;
mod csv;
mod effort;
mod groups;
mod label_order;
mod order;
mod output;
mod plan;
mod rounding;
mod row;
mod search;
mod selection;
mod simulate;
#[cfg(test)]
mod tests;
mod timeline;

use std::sync::{Arc, OnceLock};

use crate::graph::arrays::bytes_of;
use crate::graph::{Attributes, Labels, NodeId, Nodes, Score, Scores};
pub(crate) use agreement::{TopSize, compare, compare_memory};
pub(crate) use compute::{Findings, check, job_memory, needs_check, reading_memory, run};
pub(crate) use csv::escape_formula;
pub(crate) use effort::job_seconds;
pub(crate) use groups::{Group, groups, groups_memory};
pub(crate) use label_order::compare as compare_labels;
use order::OrderEntry;
pub(crate) use output::{CHUNK_BYTES, OutputFormat, RankingOutput, STREAM_BYTES};
pub(crate) use plan::{PlanOutput, StrategyOutput};
pub(crate) use row::{CompactRow, RankingRow};
pub(crate) use selection::{RankedId, Selection, find_nodes, parse_k, unknown_node};
pub(crate) use timeline::{StoredTimeline, Window, rank_windows};

/// A page that ends within this many rows is selected; a deeper one sorts all nodes, once.
const MAX_SELECTED_ROWS: usize = 4096;

/// The nodes of a graph in order of their scores. It has one label for each score.
#[derive(Debug)]
pub(crate) struct NodeRanking {
    labels: Arc<Labels>,
    attributes: Arc<Attributes>,
    scores: Scores,
    order: OnceLock<Vec<OrderEntry>>,
}

impl NodeRanking {
    /// A ranking of nodes without attributes.
    pub fn new(labels: Arc<Labels>, scores: Scores) -> Self {
        Self::of(Nodes { labels, ..Nodes::default() }, scores)
    }

    pub fn of(Nodes { labels, attributes }: Nodes, scores: Scores) -> Self {
        Self { labels, attributes, scores, order: OnceLock::new() }
    }

    /// The most bytes that a ranking holds, its labels and attributes aside.
    pub fn memory(nodes: u64, wide: bool) -> u64 {
        let scores = if wide { bytes_of::<Score>(nodes) } else { bytes_of::<f64>(nodes) };
        scores + bytes_of::<OrderEntry>(nodes)
    }

    pub fn labels(&self) -> &Arc<Labels> {
        &self.labels
    }

    pub fn attributes(&self) -> &Attributes {
        &self.attributes
    }

    pub fn scores(&self) -> &Scores {
        &self.scores
    }

    pub fn len(&self) -> usize {
        self.scores.len()
    }

    /// The first `k` nodes with their ranks.
    pub fn top(&self, k: usize) -> Vec<(NodeId, u64)> {
        match self.order.get() {
            Some(order) => slice(order, 0, k),
            None => slice(&order::best(&self.labels, &self.scores, k), 0, k),
        }
    }

    /// Up to `k` nodes with their ranks, after the first `offset`.
    pub fn page(&self, offset: usize, k: usize) -> Vec<(NodeId, u64)> {
        let end = offset.saturating_add(k).min(self.len());
        if end <= offset {
            Vec::new()
        } else if end <= MAX_SELECTED_ROWS {
            self.top(end).split_off(offset)
        } else {
            slice(self.sorted(), offset, k)
        }
    }

    /// Every node with its rank, in order. The first call sorts them.
    pub fn sorted(&self) -> &[OrderEntry] {
        self.order.get_or_init(|| order::all(&self.labels, &self.scores))
    }

    /// The node and rank of each label that the graph has.
    pub fn find(&self, labels: &[String]) -> Vec<Option<(NodeId, u64)>> {
        let found = self.labels.find_all(labels.iter().map(String::as_str));
        let nodes: Vec<NodeId> = found.iter().flatten().copied().collect();
        let mut ranks = order::ranks(&self.scores, &nodes).into_iter();
        found.into_iter().map(|node| Some((node?, ranks.next()?))).collect()
    }

    pub fn row(&self, node: NodeId, rank: u64) -> RankingRow {
        self.expand(self.compact_row(node, rank))
    }

    pub fn compact_row(&self, node: NodeId, rank: u64) -> CompactRow {
        CompactRow::new(node, rank, self.scores.get(node))
    }

    pub fn expand(&self, row: CompactRow) -> RankingRow {
        row.expand(&self.labels, &self.attributes)
    }

    /// The most bytes that [`NodeRanking::page`] takes for a page that ends after `end` rows, its result included.
    pub fn page_memory(nodes: u64, end: u64) -> u64 {
        order::memory(if end <= MAX_SELECTED_ROWS as u64 { nodes.min(2 * end) } else { nodes })
    }
}

fn slice(places: &[OrderEntry], offset: usize, k: usize) -> Vec<(NodeId, u64)> {
    places.iter().skip(offset).take(k).map(|&(node, rank)| (node, rank.into())).collect()
}
