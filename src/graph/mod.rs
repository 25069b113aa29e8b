//! The temporal graph in memory: labels, a clock, and edge columns sorted by time.

mod buckets;
mod edges;
mod labels;
pub(crate) mod memory;
mod scores;
mod summary;
mod time;
mod view;

use std::sync::Arc;

pub(crate) use buckets::Buckets;
pub(crate) use edges::Edges;
pub(crate) use labels::Labels;
pub(crate) use scores::{Score, Scores};
pub(crate) use summary::Summary;
pub(crate) use time::{Clock, Time, TimeUnit};
pub(crate) use view::{Delta, EdgeView, Scope, Transit};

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

/// A network of timestamped edges. It never changes once it is built.
#[derive(Debug)]
pub struct Graph {
    /// One label for every node number that `edges` uses, and perhaps more.
    pub(crate) labels: Arc<Labels>,
    pub(crate) edges: Edges,
    pub(crate) clock: Clock,
    /// An undirected edge is stored once.
    pub(crate) directed: bool,
}

/// The counts that the memory of a computation follows, known without loading the graph.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub nodes: u64,
    pub edges: u64,
    /// Distinct departure times.
    pub times: u64,
}

impl Graph {
    /// The scope of every edge, as it was uploaded.
    pub(crate) fn whole(&self) -> Scope {
        let delta =
            if self.edges.transitions.is_some() { Delta::Own } else { Delta::Uniform(self.clock.tick()) };
        Scope { from: None, to: None, delta, directed: self.directed }
    }

    /// Bytes of memory that the graph holds.
    pub(crate) fn bytes(&self) -> u64 {
        self.labels.bytes() + self.edges.bytes()
    }

    /// A graph on the nodes `0..nodes` from `(source, target, time)` rows in any order,
    /// with each row's own transition time if `transitions` is given. Self-loops are dropped.
    #[cfg(test)]
    pub(crate) fn from_rows(nodes: u32, rows: &[(u32, u32, i64)], transitions: Option<&[u64]>) -> Self {
        let mut order: Vec<usize> = (0..rows.len()).filter(|&i| rows[i].0 != rows[i].1).collect();
        order.sort_by_key(|&i| rows[i].2);
        let mut edges = Edges::new(transitions.is_some());
        for i in order {
            edges.push(NodeId(rows[i].0), NodeId(rows[i].1), rows[i].2, transitions.map_or(0, |all| all[i]));
        }
        let mut labels = Labels::default();
        for node in 0..nodes {
            labels.push(&node.to_string());
        }
        Self { labels: Arc::new(labels), edges, clock: Clock::default(), directed: true }
    }
}
