//! The temporal graph in memory: labels, attributes, a clock, and edge columns sorted by time.

pub(crate) mod arrays;
mod attributes;
mod buckets;
mod column;
mod edges;
mod growth;
mod join;
mod label_index;
mod labels;
mod node_set;
mod optional;
mod pairs;
mod restrictions;
mod scores;
pub(crate) mod sort;
mod summary;
#[cfg(test)]
mod tests;
mod trim;
mod view;

use std::sync::Arc;

pub(crate) use crate::time::{Clock, Time, TimeUnit};
pub(crate) use attributes::{AttributeColumn, AttributeOutline, Attributes, ValueCode};
pub(crate) use buckets::Buckets;
pub(crate) use column::SectionReader;
pub(crate) use edges::{Edges, refine_run, too_fine};
pub(crate) use growth::{BatchSize, GrowingGraph};
#[cfg(any(test, fuzzing))]
pub(crate) use join::join;
pub(crate) use join::{
    AttributePart, AttributeTable, Segment, StampedEdges, Stamps, join_attributes, join_attributes_memory,
    join_memory, join_nodes_memory,
};
pub(crate) use label_index::{HashedLabels, LabelIndex, hash_table_memory};
pub(crate) use labels::Labels;
pub(crate) use node_set::{AttributeFilter, NodeQuery, NodeSet};
pub(crate) use optional::{ColumnSet, OptionalColumn, OptionalColumns, OptionalValues};
pub(crate) use pairs::PairNumbers;
pub(crate) use restrictions::{RestrictedGraph, Restrictions};
pub(crate) use scores::{Score, Scores};
pub(crate) use summary::Summary;
pub(crate) use trim::{trim, trim_memory};
pub(crate) use view::{Delta, EdgeView, Scope, TransitionTicks};

/// A node's number within one graph version: dense, from 0.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::Pod, bytemuck::Zeroable,
)]
#[repr(transparent)]
pub(crate) struct NodeId(pub u32);

impl NodeId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One version of a network of timestamped edges. It never changes while it is shared.
#[derive(Clone, Debug)]
pub(crate) struct TemporalGraph {
    /// One label for every node number that `edges` uses, and perhaps more.
    pub labels: Arc<Labels>,
    pub attributes: Arc<Attributes>,
    pub edges: Edges,
    pub clock: Clock,
    /// An undirected edge is stored once.
    pub directed: bool,
}

/// What is known of a graph's nodes without its edges. Rankings share it with their graph.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nodes {
    pub labels: Arc<Labels>,
    pub attributes: Arc<Attributes>,
}

impl Nodes {
    pub fn bytes(&self) -> u64 {
        self.labels.bytes() + self.attributes.bytes()
    }
}

/// The counts that the memory of a computation follows, known without loading the graph.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub nodes: u64,
    pub edges: u64,
    /// Distinct departure times.
    pub times: u64,
    pub columns: ColumnSet,
}

impl Shape {
    /// The most nodes that can have an edge: each edge has two ends.
    pub fn max_active_nodes(self) -> u64 {
        self.nodes.min(2 * self.edges)
    }

    /// The edges, with an undirected one counted both ways.
    pub fn arcs(self, scope: &Scope) -> u64 {
        if scope.directed { self.edges } else { 2 * self.edges }
    }
}

impl TemporalGraph {
    /// The scope of every edge, as it was uploaded.
    pub fn whole(&self) -> Scope {
        let delta = if self.edges.optional.transitions.is_some() {
            Delta::Own
        } else {
            Delta::Uniform(self.clock.tick())
        };
        Scope {
            from: None,
            to: None,
            delta,
            directed: self.directed,
            weighted: self.edges.optional.weights.is_some(),
        }
    }

    pub fn nodes(&self) -> Nodes {
        Nodes { labels: Arc::clone(&self.labels), attributes: Arc::clone(&self.attributes) }
    }

    /// Bytes of memory that the graph holds.
    pub fn bytes(&self) -> u64 {
        self.nodes().bytes() + self.edges.bytes()
    }

    /// A graph on the nodes `0..nodes` from `(source, target, time)` rows in any order,
    /// with each row's own transition time if `transitions` is given. Self-loops are dropped.
    #[cfg(test)]
    pub fn from_rows(nodes: u32, rows: &[(u32, u32, i64)], transitions: Option<&[u64]>) -> Self {
        let mut order: Vec<usize> = (0..rows.len()).filter(|&i| rows[i].0 != rows[i].1).collect();
        order.sort_by_key(|&i| rows[i].2);
        let mut edges = Edges::default();
        edges.optional.transitions = transitions.map(|all| order.iter().map(|&i| all[i]).collect());
        for i in order {
            let (source, target, time) = rows[i];
            edges.sources.push(NodeId(source));
            edges.targets.push(NodeId(target));
            if edges.times.last() == Some(&time) {
                edges.starts.pop();
            } else {
                edges.times.push(time);
            }
            edges.starts.push(edges.len() as u32);
        }
        let mut labels = Labels::default();
        for node in 0..nodes {
            labels.push(&node.to_string());
        }
        Self {
            labels: Arc::new(labels),
            attributes: Arc::default(),
            edges,
            clock: Clock::default(),
            directed: true,
        }
    }
}
