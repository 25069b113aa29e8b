//! The public [`Ranking`]: its top nodes, one node by label, or all of them in order.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::insights::{Explanation, Group, Network, Walk, checked_count};
use super::node::RankedNode;
use super::progress::Progress;
use crate::error::{Error, Note};
use crate::graph::{LabelIndex, NodeId};
use crate::insights::{RankedGraph, TimeWriter, groups};
use crate::ranking::NodeRanking;
use crate::spread::SimulationSummary;

/// The nodes of a graph in order of score. Those with equal scores share a rank and are listed by label.
///
/// It shares its graph's edges, to explain its scores by. They stay in memory until both are dropped.
pub struct Ranking {
    ranked: RankedGraph,
    /// For [`Ranking::get`]: the node of each label, and the rank of each node.
    lookup: OnceLock<(LabelIndex, Vec<u32>)>,
    simulation: Option<SimulationSummary>,
    notes: Vec<Note>,
}

/// An iterator over the nodes of a [`Ranking`], from the highest score to the lowest.
#[derive(Clone)]
pub struct RankedNodes {
    ranking: Arc<NodeRanking>,
    positions: Range<usize>,
}

impl Ranking {
    pub(super) fn new(ranked: RankedGraph, simulation: Option<SimulationSummary>, notes: Vec<Note>) -> Self {
        Self { ranked, lookup: OnceLock::new(), simulation, notes }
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
        self.ranked
            .ranking
            .page(0, k)
            .into_iter()
            .map(|(node, rank)| ranked_node(&self.ranked.ranking, node, rank))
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
        let labels = self.ranked.ranking.labels();
        let (index, ranks) = self.lookup.get_or_init(|| {
            let mut ranks = vec![0; labels.len()];
            self.ranked.ranking.sorted().iter().for_each(|&(node, rank)| ranks[node.index()] = rank);
            (LabelIndex::of(labels), ranks)
        });
        let node = index.find(labels, label)?;
        Some(ranked_node(&self.ranked.ranking, node, ranks[node.index()].into()))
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
        RankedNodes { ranking: Arc::clone(&self.ranked.ranking), positions: 0..self.ranked.ranking.len() }
    }

    /// Splits a node's `temporal_walk` score by where its walks come from, where they go, and when they leave, in at
    /// most `buckets` spans of time. The first explanation or walk takes about as long as the ranking did.
    ///
    /// ```
    /// # use walkrank::{Graph, Progress};
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2), ("b", "c", 3), ("b", "d", 4)], &[])?;
    /// let why = graph.rank(&[])?.explain("b", 10, &Progress::new())?;
    /// assert_eq!(why.sources, [("a".into(), 1.0)]);
    /// assert_eq!(why.targets[0].0, "c");
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the ranking is by another measure, the graph has no such node, or `buckets` is not from 1 to 10,000.
    pub fn explain(&self, node: &str, buckets: u32, progress: &Progress) -> Result<Explanation, Error> {
        self.ranked
            .explain(node, usize::MAX, checked_count("buckets", buckets)?, &progress.0)
            .map(Explanation::new)
    }

    /// Draws `k` walks through a node, each in proportion to its part in the node's `temporal_walk` score, so one may
    /// come twice. The same `seed` draws the same walks. A node that scores 0 has none.
    ///
    /// ```
    /// # use walkrank::{Graph, Progress};
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2), ("b", "c", 3), ("b", "d", 4)], &[])?;
    /// let walks = graph.rank(&[])?.walks("b", 3, 0, &Progress::new())?;
    /// assert_eq!((walks.len(), walks[0].incoming[0].source.as_str()), (3, "a"));
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the ranking is by another measure, the graph has no such node, or `k` is not from 1 to 10,000.
    pub fn walks(&self, node: &str, k: u32, seed: u64, progress: &Progress) -> Result<Vec<Walk>, Error> {
        let drawn =
            self.ranked.walks(node, checked_count("k", k)?, seed, TimeWriter::default(), &progress.0)?;
        drawn.walks.map(Walk::new).collect()
    }

    /// The first `k` nodes and the links among them, for drawing.
    ///
    /// ```
    /// # use walkrank::{Graph, Progress};
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2), ("b", "c", 3), ("b", "d", 4)], &[])?;
    /// let network = graph.rank(&[])?.network(3, &Progress::new())?;
    /// let link = &network.links[0];
    /// assert_eq!((link.source.as_str(), link.target.as_str(), link.edges), ("b", "c", 2));
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is canceled.
    pub fn network(&self, k: usize, progress: &Progress) -> Result<Network, Error> {
        self.ranked.network(k, &progress.0).map(Network::new)
    }

    /// The scores added up by the values of the attribute `by`, the largest share first.
    ///
    /// ```
    /// # use walkrank::Graph;
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2), ("b", "c", 3), ("b", "d", 4)], &[])?;
    /// let groups = graph.with_attribute("role", [("b", "nurse")])?.rank(&[])?.groups("role")?;
    /// assert_eq!((groups[0].value.as_deref(), groups[0].share), (Some("nurse"), 1.0));
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the nodes have no such attribute.
    pub fn groups(&self, by: &str) -> Result<Vec<Group>, Error> {
        Ok(groups::groups(Arc::clone(&self.ranked.ranking), by, usize::MAX)?.groups.map(Group::new).collect())
    }
}

impl fmt::Debug for Ranking {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ranking")
            .field("nodes", &self.ranked.ranking.len())
            .field("top", &self.top(3))
            .finish()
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
    RankedNode::new(ranking.row(node, rank))
}
