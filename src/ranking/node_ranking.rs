//! The scores of a graph's nodes, and their order.

use std::sync::{Arc, OnceLock};

use super::order::{self, OrderEntry};
use super::rounding::RoundedScore;
use super::row::{CompactRow, RankingRow};
use crate::graph::arrays::bytes_of;
use crate::graph::{Attributes, Labels, NodeId, Nodes, Score, Scores};

/// A page that ends within this many rows is selected; a deeper one sorts all nodes, once.
pub(super) const MAX_SELECTED_ROWS: usize = 4096;

/// A further figure for each node beside its score, such as a p-value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NumericColumn {
    /// The name of its field in a row. It must differ from the names that every row has.
    pub name: String,
    /// By node number. NaN stands for null.
    pub values: Vec<f64>,
}

impl NumericColumn {
    /// The name and the value at `index`, as a row holds them. JSON has no infinity, so that is null too.
    pub fn field(&self, index: usize) -> (String, Option<f64>) {
        (self.name.clone(), self.values.get(index).copied().filter(|value| value.is_finite()))
    }
}

/// The nodes of a graph in order of their scores. It has one label for each score.
#[derive(Debug)]
pub(crate) struct NodeRanking {
    labels: Arc<Labels>,
    attributes: Arc<Attributes>,
    scores: Scores,
    columns: Vec<NumericColumn>,
    order: OnceLock<Vec<OrderEntry>>,
}

impl NodeRanking {
    /// A ranking of nodes without attributes.
    pub fn new(labels: Arc<Labels>, scores: Scores) -> Self {
        Self::of(Nodes { labels, ..Nodes::default() }, scores)
    }

    pub fn of(Nodes { labels, attributes }: Nodes, scores: Scores) -> Self {
        Self { labels, attributes, scores, columns: Vec::new(), order: OnceLock::new() }
    }

    /// Adds a column with one of `values` for each node. Rows list their columns in the order of adding.
    pub fn with_column(mut self, name: impl Into<String>, values: Vec<f64>) -> Self {
        debug_assert_eq!(values.len(), self.len());
        self.columns.push(NumericColumn { name: name.into(), values });
        self
    }

    pub fn columns(&self) -> &[NumericColumn] {
        &self.columns
    }

    pub fn nodes(&self) -> Nodes {
        Nodes { labels: Arc::clone(&self.labels), attributes: Arc::clone(&self.attributes) }
    }

    /// The most bytes that a ranking holds, its labels, attributes and columns aside.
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

    /// Whether all nodes share one rank.
    pub fn is_all_tied(&self) -> bool {
        let mut scores = (0..self.len() as u32).map(|node| RoundedScore::of(self.scores(), NodeId(node)));
        let first = scores.next();
        scores.all(|score| Some(score) == first)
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
        let columns = self.columns.iter().map(|column| column.field(row.node.index())).collect();
        RankingRow { columns, ..row.expand(&self.labels, &self.attributes) }
    }

    /// The most bytes that [`NodeRanking::page`] takes for a page that ends after `end` rows, its result included.
    pub fn page_memory(nodes: u64, end: u64) -> u64 {
        order::memory(if end <= MAX_SELECTED_ROWS as u64 { nodes.min(2 * end) } else { nodes })
    }
}

fn slice(places: &[OrderEntry], offset: usize, k: usize) -> Vec<(NodeId, u64)> {
    places.iter().skip(offset).take(k).map(|&(node, rank)| (node, rank.into())).collect()
}
