//! The public [`Ranking`]: its top nodes, one node by label, or all of them in order.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::error::Note;
use crate::graph::{LabelIndex, NodeId};
use crate::ranking::{NodeRanking, RankingRow};
use crate::spread::SimulationSummary;

/// The nodes of a graph in order of score. Those with equal scores share a rank and are listed by label.
pub struct Ranking {
    ranking: Arc<NodeRanking>,
    /// For [`Ranking::get`]: the node of each label, and the rank of each node.
    lookup: OnceLock<(LabelIndex, Vec<u32>)>,
    simulation: Option<SimulationSummary>,
    notes: Vec<Note>,
}

/// A node's place in a [`Ranking`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RankedNode {
    /// From 1. Equal scores share a rank.
    pub rank: u64,
    /// The node's label.
    pub node: String,
    /// `None` where the score lies outside the range of a double.
    pub score: Option<f64>,
    /// `None` for a score of 0.
    pub log10_score: Option<f64>,
    /// Further figures that the job's parameters ask for, by name. Most rankings have none.
    pub columns: BTreeMap<String, Option<f64>>,
    /// The node's attributes, by name.
    pub attributes: BTreeMap<String, String>,
}

/// An iterator over the nodes of a [`Ranking`], from the highest score to the lowest.
#[derive(Clone)]
pub struct RankedNodes {
    ranking: Arc<NodeRanking>,
    positions: Range<usize>,
}

impl Ranking {
    pub(super) fn new(ranking: NodeRanking, simulation: Option<SimulationSummary>, notes: Vec<Note>) -> Self {
        Self { ranking: Arc::new(ranking), lookup: OnceLock::new(), simulation, notes }
    }

    /// Why the ranking may not be the one that was meant.
    ///
    /// ```
    /// let file = "a,b,2026-03-01\nb,c,2026-03-01\nc,d,2026-03-02\n";
    /// let graph = walkrank::Graph::read(file.as_bytes(), &[])?;
    /// assert_eq!(graph.rank(&[])?.notes()[0].code, walkrank::NoteCode::SameTimeEdges);
    /// assert!(graph.rank(&[("delta", "0")])?.notes().is_empty());
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// With `measure=simulation`: how far the runs spread.
    ///
    /// ```
    /// let graph = walkrank::Graph::from_edges([("a", "b", 1), ("b", "c", 2)], &[])?;
    /// let ranking = graph.rank(&[("measure", "simulation"), ("transmission", "1"), ("from_nodes", "a")])?;
    /// assert_eq!(ranking.simulation().map(|spread| spread.reached), Some(3.0));
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    pub fn simulation(&self) -> Option<&SimulationSummary> {
        self.simulation.as_ref()
    }

    /// The first `k` nodes. This takes one pass over the scores, and sorts only those nodes.
    ///
    /// ```
    /// let graph = walkrank::Graph::from_edges([("a", "b", 1), ("b", "c", 2)], &[])?;
    /// let top = graph.rank(&[])?.top(2);
    /// assert_eq!((top[0].node.as_str(), top[1].node.as_str()), ("b", "a"));
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    pub fn top(&self, k: usize) -> Vec<RankedNode> {
        self.ranking
            .page(0, k)
            .into_iter()
            .map(|(node, rank)| ranked_node(&self.ranking, node, rank))
            .collect()
    }

    /// The node with exactly this label. The first call sorts and indexes all nodes; later ones take constant time.
    ///
    /// ```
    /// let ranking = walkrank::Graph::from_edges([("a", "b", 1), ("b", "c", 2)], &[])?.rank(&[])?;
    /// assert_eq!(ranking.get("c").map(|c| (c.rank, c.score)), Some((2, Some(0.0))));
    /// assert_eq!(ranking.get("z"), None);
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    pub fn get(&self, label: &str) -> Option<RankedNode> {
        let labels = self.ranking.labels();
        let (index, ranks) = self.lookup.get_or_init(|| {
            let mut ranks = vec![0; labels.len()];
            self.ranking.sorted().iter().for_each(|&(node, rank)| ranks[node.index()] = rank);
            (LabelIndex::of(labels), ranks)
        });
        let node = index.find(labels, label)?;
        Some(ranked_node(&self.ranking, node, ranks[node.index()].into()))
    }

    /// Every node, in order. A `for` loop over a ranking does the same.
    ///
    /// ```
    /// let ranking = walkrank::Graph::from_edges([("a", "b", 1), ("b", "c", 2)], &[])?.rank(&[])?;
    /// assert_eq!(ranking.iter().len(), 3);
    /// assert_eq!(Vec::from_iter(ranking.iter().map(|node| node.rank)), [1, 2, 2]);
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    pub fn iter(&self) -> RankedNodes {
        RankedNodes { ranking: Arc::clone(&self.ranking), positions: 0..self.ranking.len() }
    }
}

impl fmt::Debug for Ranking {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ranking").field("nodes", &self.ranking.len()).field("top", &self.top(3)).finish()
    }
}

impl IntoIterator for &Ranking {
    type Item = RankedNode;
    type IntoIter = RankedNodes;

    fn into_iter(self) -> RankedNodes {
        self.iter()
    }
}

impl IntoIterator for Ranking {
    type Item = RankedNode;
    type IntoIter = RankedNodes;

    fn into_iter(self) -> RankedNodes {
        self.iter()
    }
}

impl RankedNodes {
    fn at(&self, position: usize) -> RankedNode {
        let (node, rank) = self.ranking.sorted()[position];
        ranked_node(&self.ranking, node, rank.into())
    }
}

impl Iterator for RankedNodes {
    type Item = RankedNode;

    fn next(&mut self) -> Option<RankedNode> {
        self.positions.next().map(|position| self.at(position))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl DoubleEndedIterator for RankedNodes {
    fn next_back(&mut self) -> Option<RankedNode> {
        self.positions.next_back().map(|position| self.at(position))
    }
}

impl ExactSizeIterator for RankedNodes {}

impl fmt::Debug for RankedNodes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RankedNodes").field("positions", &self.positions).finish_non_exhaustive()
    }
}

fn ranked_node(ranking: &NodeRanking, node: NodeId, rank: u64) -> RankedNode {
    let RankingRow { rank, node, score, log10_score, columns, attributes } = ranking.row(node, rank);
    RankedNode { rank, node, score, log10_score, columns: columns.into_iter().collect(), attributes }
}
